"""What to search for one paper, and among which of the stored nodes."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.linking.concepts import (
    MOST_CONCEPTS,
    Concept,
    Node,
    stored_nodes,
)
from mapping_pipeline.linking.linker import CACHE_SIZE, Linker
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.partial import PartialLinker
from mapping_pipeline.linking.synonyms import use_synonyms
from mapping_pipeline.mapping.given import as_candidate, given_keys, given_links
from mapping_pipeline.mapping.model import Model, has_own_terms, is_lenient
from mapping_pipeline.mapping.neighbourhood import Neighbourhoods
from mapping_pipeline.mapping.region import ENOUGH_MARGINAL, RegionFinder, Scope
from mapping_pipeline.mapping.relaxation import Link
from raks.search.engine import Engine
from topic_extraction import Reading, choose_keywords
from topic_extraction.selection import repeats

MOST_MATCHES_NEAR = 50
"""Of a keyword that matches many nodes, how many join the paper's neighbourhood."""


class Plan(NamedTuple):
    """A paper's concepts, and its search.

    Attributes:
        labels: Of the concepts that the graph lacks, by id.
        unmatched: The authors' keywords that were given up, each with its reason.
    """

    concepts: list[Concept]
    guesses: list[Concept]
    labels: dict[str, str]
    unmatched: list[dict[str, str]]
    scope: Scope


class Planner:
    """Plans each paper's search on the stored edges near it."""

    spares = 6
    """Keywords to hold ready beyond the central and marginal ones."""

    def __init__(self, model: Model, engine: Engine) -> None:
        graph, settings, extractor, links = (
            model.graph,
            model.settings,
            model.extractor,
            model.links,
        )
        self._engine, self._settings, self._extractor = engine, settings, extractor
        names, is_grown = whole_names(graph, settings), links.graph_kind == "grown"
        own_terms = is_grown and has_own_terms(settings)
        extractor.vocabulary, extractor.takes_any_phrase = names.look_up, own_terms
        use_synonyms(extractor, names, is_grown)
        self._linker = Linker(
            names, links.graph_kind, links.senses, links.has_english_names, own_terms
        )
        self._resolve = (
            PartialLinker(names, extractor) if is_lenient(settings) else self._linker
        ).resolve
        background = extractor.model.background
        self._neighbourhoods = Neighbourhoods(graph, background, settings.neighbourhood)
        self._regions = RegionFinder(engine, settings)
        self._link = lru_cache(CACHE_SIZE)(self._make_link)

    def plans(self, documents: Sequence[Document], readings: Sequence[Reading]) -> list[Plan]:
        """Each paper's keywords, central ones first, and the nodes within which they are joined."""
        return [*map(self._plan, documents, readings)]

    def _plan(self, document: Document, reading: Reading) -> Plan:
        concepts, guesses = self._resolve(reading)
        links, unmatched = self._given_links(document, reading)
        if self._settings.method != "given":
            links = [self._link(one.text, node) for one, node in self._choose(concepts, guesses)]
        concepts, scope = concepts[:MOST_CONCEPTS], Scope(None, links, [], is_wider=False)
        if links and self._settings.neighbourhood:
            near = [node for link in links for node in link.stored[:MOST_MATCHES_NEAR]]
            near += stored_nodes([node for _, node in concepts])
            scope = self._regions.find(links, self._neighbourhoods.of(reading, near))
        return Plan(concepts, guesses, {}, unmatched, scope)

    def _choose(self, sure: list[Concept], guesses: list[Concept]) -> list[Concept]:
        """The keywords in order. Guesses only make up the least that a radial pattern needs."""
        settings, candidates = self._settings, [one.candidate for one in sure]
        chosen = choose_keywords(candidates, settings.central, settings.keywords + self.spares)
        for candidate, _ in guesses:
            wanted = len(chosen) < settings.central + min(settings.marginal, ENOUGH_MARGINAL)
            if wanted and not repeats(candidate, chosen):
                chosen.append(candidate)
        by_key = {one.candidate.key: one for one in sure + guesses}
        return [by_key[candidate.key] for candidate in chosen]

    def _make_link(self, keyword: str, node: Node) -> Link:
        """The keyword, pinned to its node, since a search for its words might find others."""
        graph, match = self._engine.graph, self._settings.match
        if isinstance(node, str):
            return Link(keyword, (node,), node)
        if self._searches_by_words():
            found = tuple(graph.match(keyword, match).tolist())
            if node in found and (len(found) == 1 or match == "contains"):
                return Link(keyword, found)
        return Link(keyword, (node,), graph.ids[node])

    def _searches_by_words(self) -> bool:
        return is_lenient(self._settings) or self._settings.match == "contains"

    def _given_links(
        self, document: Document, reading: Reading
    ) -> tuple[list[Link], list[dict[str, str]]]:
        keywords = document.keywords if self._settings.method == "given" else ()
        find, count = partial(self._find_given, reading), self._settings.keywords + self.spares
        return given_links(keywords, count, find, self._extractor)

    def _find_given(self, reading: Reading, keyword: str) -> Link | None:
        if self._searches_by_words():
            nodes = tuple(self._engine.graph.match(keyword, self._settings.match).tolist())
            return Link(keyword, nodes) if nodes else None
        node = self._linker.link(as_candidate(keyword, self._extractor), reading)
        is_no_term = isinstance(node, str) and not given_keys([keyword])
        return None if node is None or is_no_term else self._link(keyword, node)
