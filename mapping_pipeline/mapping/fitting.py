"""Fitting a model on a sample: read it, find its terms, link it, and grow the graph."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import lower_case_words
from mapping_pipeline.growth.senses import used_senses, weighed_senses
from mapping_pipeline.growth.terms import find_terms, fragments
from mapping_pipeline.growth.writing import grow
from mapping_pipeline.linking.concepts import Node
from mapping_pipeline.linking.synonyms import warn_of_unused
from mapping_pipeline.mapping.given import given_terms
from mapping_pipeline.mapping.model import LinkModel, Model, has_own_terms
from mapping_pipeline.mapping.sample_share import SampleShare
from mapping_pipeline.mapping.sharing import Shares
from mapping_pipeline.mapping.topics import topic_phrases
from mapping_pipeline.settings import Settings
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.building.growing import grow_graph
from raks.graph.store import Graph
from topic_extraction.sample import learn_spellings, learn_statistics, new_model, total

MOST_SAMPLE_CHARACTERS = 40_000_000
LARGEST_FIELD_GRAPH = 100_000
"""A graph with more nodes, such as `science`, is taken to span many fields."""
KNOWN_SHARE_OF_A_FIELD = 0.3


@without_collection()
@threadpool_limits.wrap(1)
def fit_model(
    documents: Sequence[Document],
    base: Graph | None,
    settings: Settings,
    grow_in: Path | None = None,
    shares: Shares | None = None,
) -> Model:
    """Learn from a corpus, or a sample of one that fits in memory.

    Args:
        grow_in: The folder to grow the graph in, from the corpus alone if `base` is None.
        shares: Who reads each document. The model is the same however they are shared.
    """
    sample, shares = _ordered(documents, shares or Shares(), settings)
    if base is None:
        assert grow_in is not None
        base = grow_graph(None, grow_in, terms={}, edges=[])
    links = LinkModel("grown" if grow_in else "general", has_english_names=base.name is not None)
    shares.each(SampleShare.start, base, settings, links.graph_kind)
    extractor, names, linker = shares.own.extractor, shares.own.names, shares.own.linker

    keywords = new_model(extractor.options, [(one.title, one.text) for one in sample])
    learn_spellings(keywords, shares.deal(SampleShare.split, sample, keywords))
    # Terms are found even for a graph that is not grown, to tell how much of the corpus it knows.
    keeps_all = grow_in is not None and not has_own_terms(settings)
    terms = find_terms(shares.each(SampleShare.count_phrases, keywords), keeps_all)
    if settings.method == "given":
        terms |= given_terms((one.keywords for one in sample), has_own_terms(settings))
    collected = shares.each(SampleShare.collect, terms)
    warn_of_unused(settings.synonyms, set().union(*(one.synonyms for one in collected)))
    terms -= fragments(total(one.pieces for one in collected))
    profiles = shares.gather(one.profiles for one in collected)
    learn_statistics(keywords, profiles)

    possible = shares.gather(shares.each(SampleShare.score, keywords))
    senses = weighed_senses(possible, [one.meaning for one in profiles], linker)
    linked = shares.each(SampleShare.link, senses, terms)
    senses = used_senses(senses, set().union(*(one.senses for one in linked)))
    papers = shares.gather(one.papers for one in linked)
    known = total(one.keywords for one in linked)
    links.known_share = round(known[True] / max(1, known.total()), 4)
    graph = base
    if grow_in is not None:
        written = total(one.written for one in collected)
        links.lower_case_words = lower_case_words(written)
        graph, links.senses = grow(names, papers, senses, written, terms, grow_in)
    elif _is_of_the_field(base, links.known_share):
        links.graph_kind = "field"
    else:
        links.senses = senses
    links.topics = topic_phrases(papers, partial(_label, base, graph))
    return Model(graph, settings, extractor, links)


def _ordered(
    documents: Sequence[Document], shares: Shares, settings: Settings
) -> tuple[list[Document], Shares]:
    """The readable documents, cut short, in an order that the corpus's own has no say in."""
    rows = [row for row, one in enumerate(documents) if one.problem is None]
    rows.sort(key=lambda row: _content(documents[row]))
    sample = [documents[row] for row in rows]
    if settings.method == "given" and sample and not any(one.keywords for one in sample):
        raise RaksError(
            "the method given needs the authors' keywords, and the corpus has none; "
            "name their column with --keywords-column, or use --method tfidf"
        )
    length = _fair_length([len(one.text) for one in sample], settings.max_characters)
    return (
        [Document(one.id, one.title[:length], one.text[:length], one.keywords) for one in sample],
        replace(shares, homes=[shares.homes[row] for row in rows] if shares.homes else ()),
    )


def _label(base: Graph, graph: Graph, linked: Node) -> str | None:
    """The label in the final graph of a node that was linked on the base, if it has that node."""
    node = graph.node_index(linked if isinstance(linked, str) else base.ids[linked])
    return None if node is None else graph.labels[node]


def _content(document: Document) -> tuple[int, str, str, tuple[str, ...]]:
    """The checksum comes first, so that any stretch of the sorted sample is a fair one."""
    checksum = zlib.crc32(document.title.encode(errors="replace"))
    return checksum, document.title, document.text, document.keywords


def _is_of_the_field(graph: Graph, known_share: float) -> bool:
    """Whether a graph is a vocabulary of the corpus's own field, whose senses can be trusted."""
    is_narrow = graph.node_count <= LARGEST_FIELD_GRAPH
    return is_narrow and (graph.name is None or known_share >= KNOWN_SHARE_OF_A_FIELD)


def _fair_length(lengths: list[int], limit: int) -> int:
    """How much of each sampled text to read, so that a sample of books stays in memory."""
    while limit > 1 and sum(min(length, limit) for length in lengths) > MOST_SAMPLE_CHARACTERS:
        limit //= 2
    return limit
