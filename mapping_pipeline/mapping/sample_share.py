"""One process's share of the sample. Each method is a step of `fit_model`, in order.

The passages stay here. A step takes what was learnt from the whole sample so far, and returns
either counts, which add up in any order, or one item for each paper.
"""

from collections import Counter
from collections.abc import Sequence, Set
from typing import NamedTuple

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import written_words
from mapping_pipeline.growth.senses import PaperSenses, senses_of
from mapping_pipeline.growth.terms import PhraseCounts, count_pieces
from mapping_pipeline.growth.uses import Use, uses_of
from mapping_pipeline.linking.concepts import Concept, Node, folded_concepts, written_key
from mapping_pipeline.linking.linker import GraphKind, Linker, Senses
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.names import with_terms
from mapping_pipeline.linking.synonyms import use_synonyms, used_synonyms
from mapping_pipeline.mapping.given import add_given
from mapping_pipeline.mapping.model import new_extractor
from mapping_pipeline.settings import Settings
from raks.graph.store import Graph
from topic_extraction import KeywordExtractor
from topic_extraction.background import Profile
from topic_extraction.model import KeywordModel
from topic_extraction.sample import Spellings

BATCH = 100


class Collected(NamedTuple):
    """A share's candidates: each paper's profile, and what the sample's words and phrases show."""

    profiles: list[Profile]
    pieces: Counter[tuple[str, bool]]
    written: Counter[str]
    synonyms: set[str]


class Linked(NamedTuple):
    """A share's concepts.

    Attributes:
        papers: Each paper's, best first.
        senses: Each phrase with each curated node that it was taken to mean.
        keywords: The papers' keywords, counted by whether the base graph has them.
    """

    papers: list[list[Use]]
    senses: set[tuple[str, Node]]
    keywords: Counter[bool]


class SampleShare:
    """Reads and links some of a sample's papers.

    Attributes:
        reader: Once all steps are done, the extractor. It keeps the passages and remembers their
            words, so it maps the papers sooner than a new one would.
    """

    reader: KeywordExtractor | None = None

    def start(self, base: Graph, settings: Settings, kind: GraphKind) -> None:
        """Load what the steps need."""
        self._settings, self._is_grown = settings, kind == "grown"
        self.extractor, self.names = new_extractor(settings), whole_names(base, settings)
        self.linker = Linker(self.names, kind, {}, base.name is not None, makes_terms=True)

    def split(self, documents: Sequence[Document], model: KeywordModel) -> Spellings:
        """Split the papers into words, in the model's language."""
        self._documents, extractor = documents, self.extractor.use(model)
        self._passages = [extractor.split(one.title, one.text) for one in documents]
        return Spellings.of(self._passages, extractor.options)

    def count_phrases(self, model: KeywordModel) -> PhraseCounts:
        """Spell out the acronyms, and count the noun phrases."""
        extractor = self.extractor.use(model)
        use_synonyms(extractor, self.names, self._is_grown)
        self._passages = [*map(extractor.prepare, self._passages)]
        texts = ((one.title, one.text) for one in self._documents)
        extractor.prepared = dict(zip(texts, self._passages, strict=True))
        return PhraseCounts.of(self._passages)

    def collect(self, terms: Set[str]) -> Collected:
        """Find each paper's candidates."""
        extractor, passages = self.extractor, self._passages
        extractor.vocabulary, extractor.takes_any_phrase = with_terms(self.names, terms), True
        self._candidates = candidates = [*map(extractor.candidates, passages)]
        return Collected(
            extractor.profiles(passages, candidates),
            count_pieces(candidates),
            written_words(passages),
            used_synonyms(extractor, self.names, candidates),
        )

    def score(self, model: KeywordModel) -> list[PaperSenses]:
        """Score the candidates, and say which curated nodes they can mean."""
        extractor, self._readings = self.extractor.use(model), []
        for start in range(0, len(self._passages), BATCH):
            batch = slice(start, start + BATCH)
            self._readings += extractor.score(self._passages[batch], self._candidates[batch])
        if self._settings.method == "given":
            for document, reading in zip(self._documents, self._readings, strict=True):
                add_given(reading, document.keywords)
        return [senses_of(reading, self.linker) for reading in self._readings]

    def link(self, senses: Senses, terms: Set[str]) -> Linked:
        """Link each paper's phrases, and then let go of all but the extractor."""
        linker, found = self.linker, Linked([], set(), Counter())
        linker.sampled = senses
        for reading in self._readings:
            linked = linker.link_all(reading)
            found.senses.update((written_key(one), n) for one, n in linked if isinstance(n, int))
            concepts = folded_concepts(linker.ranked(linked), linker.is_curated, terms)[0]
            found.papers.append(uses_of(concepts, reading))
            found.keywords.update(isinstance(node, int) for node in self._keywords(concepts))
        self.reader, self.extractor.vocabulary = self.extractor, None
        del self.names, self.linker, self._documents, self._passages
        del self._candidates, self._readings
        return found

    def _keywords(self, concepts: list[Concept]) -> list[Node]:
        nodes, settings = {one.key: node for one, node in concepts}, self._settings
        candidates = [candidate for candidate, _ in concepts]
        chosen = self.extractor.choose(candidates, settings.central, settings.keywords)
        return [nodes[keyword.key] for keyword in chosen]
