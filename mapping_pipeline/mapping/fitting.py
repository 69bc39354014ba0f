"""Fitting a model on a sample: read it, find its terms, link it, and grow the graph."""

from collections.abc import Iterable
from pathlib import Path

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.senses import SampleSenses, disambiguate
from mapping_pipeline.growth.terms import find_terms
from mapping_pipeline.growth.writing import grow
from mapping_pipeline.linking.linker import Linker
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.names import with_terms
from mapping_pipeline.mapping.given import add_given, given_keys
from mapping_pipeline.mapping.model import LinkModel, Model, new_extractor
from mapping_pipeline.settings import Settings
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.store import Graph
from topic_extraction import KeywordExtractor

MOST_SAMPLE_CHARACTERS = 40_000_000
LARGEST_FIELD_GRAPH = 100_000
"""A graph with more nodes, such as `science`, is taken to span many fields."""
KNOWN_SHARE_OF_A_FIELD = 0.3


@without_collection()
def fit_model(
    documents: Iterable[Document],
    base: Graph | None,
    settings: Settings,
    grow_in: Path | None = None,
) -> Model:
    """Learn from a corpus, or a sample of one that fits in memory.

    With `grow_in`, the graph is grown in that folder, from the corpus alone if `base` is None.
    """
    extractor = new_extractor(settings)
    sample = [document for document in documents if document.problem is None]
    is_given = settings.method == "given"
    if is_given and sample and not any(one.keywords for one in sample):
        raise RaksError(
            "the method given needs the authors' keywords, and the corpus has none; "
            "name their column with --keywords-column, or use --method tfidf"
        )
    length = _fair_length([len(one.text) for one in sample], settings.max_characters)
    passages = extractor.split_corpus((one.title[:length], one.text[:length]) for one in sample)

    # Terms are found even for a graph that is not grown, to tell how much of the corpus it knows.
    terms = find_terms(passages)
    if is_given:
        terms.update(key for one in sample for key in given_keys(one.keywords))
    names = None if base is None else whole_names(base, settings)
    extractor.vocabulary = with_terms(names, terms)
    readings = list(extractor.fit_passages(passages))
    if is_given:
        for document, reading in zip(sample, readings, strict=True):
            add_given(reading, document.keywords)

    links = LinkModel(has_english_names=base is not None and base.name is not None)
    links.graph_kind = "general" if grow_in is None else "grown"
    linker = Linker(names, links.graph_kind, {}, links.has_english_names) if names else None
    senses = disambiguate(readings, linker, terms)
    links.known_share = _known_share(senses, extractor, settings)
    if grow_in is not None:
        graph, links.senses = grow(names, passages, senses, grow_in)
        return Model(graph, settings, extractor, links)
    assert base is not None
    if _is_of_the_field(base, links.known_share):
        links.graph_kind = "field"
    else:
        links.senses = {
            key: [sense for sense in own if sense.node >= 0]
            for key, own in senses.by_phrase.items()
        }
    return Model(base, settings, extractor, links)


def _is_of_the_field(graph: Graph, known_share: float) -> bool:
    """Whether a graph is a vocabulary of the corpus's own field, whose senses can be trusted."""
    is_narrow = graph.node_count <= LARGEST_FIELD_GRAPH
    return is_narrow and (graph.name is None or known_share >= KNOWN_SHARE_OF_A_FIELD)


def _known_share(senses: SampleSenses, extractor: KeywordExtractor, settings: Settings) -> float:
    known = total = 0
    for concepts in senses.papers:
        nodes = {candidate.key: node for candidate, node in concepts}
        candidates = [candidate for candidate, _ in concepts]
        for keyword in extractor.choose(candidates, settings.central, settings.keywords):
            known, total = known + (nodes[keyword.key] >= 0), total + 1
    return round(known / max(1, total), 4)


def _fair_length(lengths: list[int], limit: int) -> int:
    """How much of each sampled text to read, so that a sample of books stays in memory."""
    while limit > 1 and sum(min(length, limit) for length in lengths) > MOST_SAMPLE_CHARACTERS:
        limit //= 2
    return limit
