"""Fitting and applying a keyword model."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from topic_extraction.acronyms import spell_out
from topic_extraction.asides import mute_citations, without_translation
from topic_extraction.background import Profile
from topic_extraction.candidates import Candidate, Vocabulary, collect
from topic_extraction.languages import ENGLISH, UNSPACED, detect_language
from topic_extraction.model import RULES, KeywordModel
from topic_extraction.noun_phrases import named_phrases, noun_phrases
from topic_extraction.options import DETECT, ExtractorOptions
from topic_extraction.proper_names import mark_names
from topic_extraction.sample import Spellings, learn_spellings, learn_statistics, new_model
from topic_extraction.scoring import score
from topic_extraction.selection import choose_keywords
from topic_extraction.splitter import Splitter
from topic_extraction.synonyms import Synonyms
from topic_extraction.vectors import Vector, meanings_of_words, unit_rows
from topic_extraction.words import BREAK, Normaliser, Passage, tagged

logger = logging.getLogger(__name__)

MOST_TITLE_COPIES = 20
COMMON_MEANING_SHARE = 0.5
"""How much of the corpus's mean vector is taken from a document's."""


@dataclass(frozen=True, eq=False, slots=True)
class Reading:
    """A document's scored candidates, and what it is about.

    Attributes:
        words: Its normalised words.
        vector: Its place in the corpus's LSA space.
        meaning: Its static vector.
        distinction: The same, less what all the corpus's documents have in common.
        topics: Under LDA, the share of each of its leading topics, the dominant one first.
    """

    passage: Passage
    candidates: list[Candidate]
    words: frozenset[str]
    vector: NDArray[np.float64]
    meaning: Vector
    distinction: Vector
    topics: dict[int, float]


def lower_case(phrase: str) -> str:
    """The plainest normaliser: letters and digits in lower case, split at anything else."""
    return " ".join("".join(c if c.isalnum() else " " for c in phrase.casefold()).split())


class KeywordExtractor:
    """Ranks the phrases of a document against a corpus. Call `fit` or `load` before use.

    Args:
        normalise: Decides which phrases are the same.
        vocabulary: Limits keywords to the phrases it knows. Without one, any noun phrase will do.

    >>> paper = "Quantum computing", "We propose a novel method that corrects noisy qubits."
    >>> [keyword.text for keyword in KeywordExtractor().fit([paper]).extract(*paper)]
    ['Quantum computing', 'noisy qubits']
    """

    def __init__(
        self,
        options: ExtractorOptions | None = None,
        normalise: Normaliser = lower_case,
        vocabulary: Vocabulary | None = None,
    ) -> None:
        self.vocabulary = vocabulary
        self.takes_any_phrase = False
        """Internal: whether noun phrases that the vocabulary lacks are candidates too."""
        self.synonyms: Synonyms | None = None
        self.prepared: dict[tuple[str, str], Passage] = {}
        """Internal: by title and text, passages that need not be read again."""
        self._splitters: dict[tuple[str, str, str | None], Splitter] = {}
        self._asked = options
        self._normalise = normalise
        options = options or ExtractorOptions()
        self._adopt(KeywordModel(options), options)

    def fit(self, documents: Iterable[tuple[str, str]]) -> "KeywordExtractor":
        """Learn from (title, text) pairs, which are all held in memory. One is enough."""
        self.fit_passages(self.split_corpus(documents))
        return self

    def split_corpus(self, documents: Iterable[tuple[str, str]]) -> list[Passage]:
        """The first step of `fit`, which needs no vocabulary: learn the language and acronyms."""
        pairs = list(documents)
        self.use(new_model(self.options, pairs))
        passages = [self.split(title, text) for title, text in pairs]
        learn_spellings(self.model, [Spellings.of(passages, self.options)])
        return [*map(self.prepare, passages)]

    def prepare(self, passage: Passage) -> Passage:
        """Internal: spell out a passage's acronyms, apply the synonyms, and tag it."""
        mute_citations(passage)
        passage = spell_out(passage, self.model.acronyms)
        return tagged(self.synonyms.apply(passage) if self.synonyms else passage)

    def use_synonyms(self, names: Mapping[str, str], fold: Callable[[str], str]) -> None:
        """Internal: read each phrase as its name. `Synonyms` describes `fold`."""
        entries = {}
        for phrase, name in names.items():
            words = [word for word in self.split("", name).words if word.kind != BREAK]
            if words and (key := self._normalise(phrase)):
                entries[phrase] = key, words
        self.synonyms = Synonyms(entries, fold, self.model.acronyms) if entries else None

    def fit_passages(self, passages: Sequence[Passage]) -> Iterator[Reading]:
        """The last step of `fit`. Returns the passages' readings, each made when it is taken."""
        candidates = [*map(self.candidates, passages)]
        learn_statistics(self.model, self.profiles(passages, candidates))
        pairs = zip(passages, candidates, strict=True)
        return (self.score([passage], [own])[0] for passage, own in pairs)

    def profiles(
        self, passages: Sequence[Passage], candidates: Sequence[list[Candidate]]
    ) -> list[Profile]:
        """Internal: what a model learns from."""
        terms, checksums = [one.terms() for one in passages], map(Passage.checksum, passages)
        keys = ([one.key for one in own] for own in candidates)
        return [*map(Profile, terms, keys, self._meanings(passages, terms), checksums)]

    def extract(self, title: str, text: str, count: int = 6, central: int = 2) -> list[Candidate]:
        """A document's keywords: `central` central ones, then marginal ones, `count` in all."""
        return self.choose(self.read(title, text).candidates, central, count)

    def choose(self, candidates: Sequence[Candidate], central: int, count: int) -> list[Candidate]:
        """The same from a reading's candidates, or some of them."""
        return choose_keywords(candidates, central, count)

    def read(self, title: str, text: str) -> Reading:
        """Every candidate of a document, scored, in order of first mention."""
        return self.read_many([(title, text)])[0]

    def read_many(self, documents: Iterable[tuple[str, str]]) -> list[Reading]:
        """Internal: `read`, one stage at a time, which keeps each stage in the CPU's cache."""
        known = self.prepared
        split = [known.pop(texts) if texts in known else self.split(*texts) for texts in documents]
        passages = [one if one.tags else self.prepare(one) for one in split]
        return self.score(passages, [*map(self.candidates, passages)])

    def place(self, words: Iterable[str]) -> NDArray[np.float64]:
        """The sum of some normalised words' vectors in the corpus's LSA space."""
        return self.model.background.place(words)

    def known_phrases(self, text: str) -> list[Candidate]:
        """The candidates in a short text, unscored."""
        return self.candidates(tagged(self.split("", text)))

    def save(self, folder: str | Path) -> None:
        """Write what `fit` learnt, with the options, as JSON and NumPy arrays."""
        self.model.save(Path(folder))

    def load(self, folder: str | Path) -> "KeywordExtractor":
        """Read a saved model in place of fitting. ValueError if it is of a later version.

        An extractor that was made without options takes the model's.
        """
        model = KeywordModel.load(Path(folder), self.options)
        options = self._asked or model.options
        if options.method == "lda" and model.word_topics is None:
            raise ValueError(f"{folder} has no LDA topics; fit again with the method lda")
        if model.options != options:
            names = [n for n, v in vars(options).items() if v != getattr(model.options, n)]
            logger.warning("%s was fitted with another %s; keywords may differ", folder, names[0])
        elif model.rules != RULES:
            logger.warning("%s is from an earlier raks, and is read by today's rules", folder)
        self._adopt(model, options)
        return self

    def use(self, model: KeywordModel) -> "KeywordExtractor":
        """Internal: take a loaded model, for a caller that does its own checks."""
        self._adopt(model, self.options)
        return self

    def _adopt(self, model: KeywordModel, options: ExtractorOptions) -> None:
        self.model, self.options = model, options
        self._ignored = frozenset(map(self._normalise, options.ignore))
        # Made now, so that a language or a pipeline that spaCy lacks is refused at the start.
        self._usual = self._splitter(
            model.language if options.language == DETECT else options.language
        )

    def _splitter(self, language: str) -> Splitter:
        """Each is kept from one model to the next, for the words that it remembers."""
        key = _, asked, pipeline = language, self.options.language, self.options.spacy_model
        if key not in self._splitters:
            self._splitters[key] = Splitter(self._normalise, language, pipeline, asked == DETECT)
        return self._splitters[key]

    def split(self, title: str, text: str) -> Passage:
        """Internal: a document's words, in the model's language unless it is in another."""
        title = without_translation(title, self.model.language == ENGLISH)
        passage = self._usual.split(title, text)
        if self.options.language != DETECT or self.options.spacy_model or passage.is_fluent():
            return passage
        language = detect_language(passage.text) or passage.language
        is_usual = language == passage.language
        return passage if is_usual else self._splitter(language).split(title, text)

    def candidates(self, passage: Passage) -> list[Candidate]:
        """Internal: those of a prepared passage, unscored."""
        has_names = self.options.proper_names
        if self.vocabulary is None:
            spans = list(noun_phrases(passage))
        else:
            takes_others = self.takes_any_phrase and passage.language not in UNSPACED
            others = noun_phrases(passage) if takes_others else ()
            spans = named_phrases(passage, self.vocabulary, not has_names, others)
        if has_names:
            spans = list(mark_names(passage, spans, self.model.common_words))
        return collect(passage, [span for span in spans if span.key not in self._ignored])

    def score(
        self, passages: Sequence[Passage], candidates: Sequence[list[Candidate]]
    ) -> list[Reading]:
        """Internal: no passage's figures depend on the others, which only share NumPy's calls."""
        if not passages:
            return []
        model, terms = self.model, [passage.terms() for passage in passages]
        vectors = unit_rows(np.array([*map(self.place, terms)]))
        meanings = self._meanings(passages, terms)
        distinctions = unit_rows(meanings - COMMON_MEANING_SHARE * model.common_meaning)
        weight = self.options.title_weight
        score(passages, candidates, model.background, vectors, distinctions, weight)
        topics = map(self._topics, passages, candidates)
        words = map(frozenset, terms)
        return [*map(Reading, passages, candidates, words, vectors, meanings, distinctions, topics)]

    def _topics(self, passage: Passage, candidates: list[Candidate]) -> dict[int, float]:
        if self.model.word_topics is None or self.options.method != "lda":
            return {}
        from topic_extraction.lda import share_out

        return share_out(candidates, passage, self.model.background, self.model.word_topics)

    def _meanings(self, passages: Sequence[Passage], terms: list[list[str]]) -> Vector:
        """Documents' static vectors, in which the title has about half its usual extra weight."""
        copies = min(int(self.options.title_weight // 2), MOST_TITLE_COPIES)
        return meanings_of_words(
            own + passage.terms(passage.title_words) * copies
            for passage, own in zip(passages, terms, strict=True)
        )
