"""Fitting a model on a sample: read it, find its terms, link it, and grow the graph."""

import zlib
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import lower_case_words
from mapping_pipeline.growth.senses import disambiguate
from mapping_pipeline.growth.terms import find_terms, fragments
from mapping_pipeline.growth.writing import grow
from mapping_pipeline.linking.concepts import Concept, folded_concepts
from mapping_pipeline.linking.linker import Linker
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.names import with_terms
from mapping_pipeline.linking.synonyms import use_synonyms, warn_of_unused
from mapping_pipeline.mapping.given import add_given, given_terms
from mapping_pipeline.mapping.model import LinkModel, Model, has_own_terms, new_extractor
from mapping_pipeline.mapping.topics import topic_phrases
from mapping_pipeline.settings import Settings
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.building.growing import grow_graph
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
    # In an order of their own, so that the corpus's order decides no tie.
    sample = sorted((one for one in documents if one.problem is None), key=_content)
    is_given, is_grown = settings.method == "given", grow_in is not None
    if is_given and sample and not any(one.keywords for one in sample):
        raise RaksError(
            "the method given needs the authors' keywords, and the corpus has none; "
            "name their column with --keywords-column, or use --method tfidf"
        )
    length = _fair_length([len(one.text) for one in sample], settings.max_characters)
    passages = extractor.split_corpus((one.title[:length], one.text[:length]) for one in sample)
    if base is None:
        assert grow_in is not None
        base = grow_graph(None, grow_in, terms={}, edges=[])
    names = whole_names(base, settings)
    use_synonyms(extractor, names, is_grown)
    passages = list(map(extractor.prepare, passages))

    # Terms are found even for a graph that is not grown, to tell how much of the corpus it knows.
    terms = find_terms(passages, keeps_all=is_grown and not has_own_terms(settings))
    if is_given:
        terms |= given_terms((one.keywords for one in sample), has_own_terms(settings))
    extractor.vocabulary, extractor.takes_any_phrase = with_terms(names, terms), True
    readings = list(extractor.fit_passages(passages))
    warn_of_unused(extractor, names, readings)
    terms -= fragments(readings)
    if is_given:
        for document, reading in zip(sample, readings, strict=True):
            add_given(reading, document.keywords)

    links = LinkModel("grown" if is_grown else "general", has_english_names=base.name is not None)
    linker = Linker(names, links.graph_kind, {}, links.has_english_names, makes_terms=True)
    senses = disambiguate(readings, linker)
    papers = [folded_concepts(own, linker.is_curated, terms)[0] for own in senses.papers]
    links.known_share = _known_share(papers, extractor, settings)
    graph = base
    if grow_in is not None:
        links.lower_case_words = lower_case_words(passages)
        graph, links.senses = grow(names, passages, senses._replace(papers=papers), terms, grow_in)
    elif _is_of_the_field(base, links.known_share):
        links.graph_kind = "field"
    else:
        links.senses = senses.by_phrase
    links.topics = topic_phrases(readings, papers, partial(_label, base, graph))
    return Model(graph, settings, extractor, links)


def _label(base: Graph, graph: Graph, concept: Concept) -> str | None:
    """The label in the final graph of a concept that was linked on the base, if it has a node."""
    node = graph.node_index(
        concept.node if isinstance(concept.node, str) else base.ids[concept.node]
    )
    return None if node is None else graph.labels[node]


def _content(document: Document) -> tuple[int, str, str, tuple[str, ...]]:
    """The checksum comes first, so that any stretch of the sorted sample is a fair one."""
    checksum = zlib.crc32(document.title.encode(errors="replace"))
    return checksum, document.title, document.text, document.keywords


def _is_of_the_field(graph: Graph, known_share: float) -> bool:
    """Whether a graph is a vocabulary of the corpus's own field, whose senses can be trusted."""
    is_narrow = graph.node_count <= LARGEST_FIELD_GRAPH
    return is_narrow and (graph.name is None or known_share >= KNOWN_SHARE_OF_A_FIELD)


def _known_share(
    papers: list[list[Concept]], extractor: KeywordExtractor, settings: Settings
) -> float:
    known = total = 0
    for concepts in papers:
        nodes = {candidate.key: node for candidate, node in concepts}
        candidates = [candidate for candidate, _ in concepts]
        for keyword in extractor.choose(candidates, settings.central, settings.keywords):
            known, total = known + isinstance(nodes[keyword.key], int), total + 1
    return round(known / max(1, total), 4)


def _fair_length(lengths: list[int], limit: int) -> int:
    """How much of each sampled text to read, so that a sample of books stays in memory."""
    while limit > 1 and sum(min(length, limit) for length in lengths) > MOST_SAMPLE_CHARACTERS:
        limit //= 2
    return limit
