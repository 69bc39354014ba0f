"""What to search for one paper, and where: on a graph of its own, or on stored edges alone."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import Labeller, mentions_of
from mapping_pipeline.linking.concepts import MOST_CONCEPTS, Concept, Node, folded_concepts
from mapping_pipeline.linking.linker import CACHE_SIZE, Linker
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.partial import PartialLinker
from mapping_pipeline.linking.synonyms import use_synonyms
from mapping_pipeline.mapping.given import as_candidate, given_keys, given_links
from mapping_pipeline.mapping.model import Model, has_own_terms, is_lenient
from mapping_pipeline.mapping.neighbourhood import Neighbourhoods
from mapping_pipeline.mapping.paper_graph import PaperGraph
from mapping_pipeline.mapping.region import RegionFinder, Scope
from mapping_pipeline.mapping.relaxation import Link
from raks.search.engine import Engine
from raks.search.region import Region
from topic_extraction import Reading, choose_keywords
from topic_extraction.ideas import Idea
from topic_extraction.relations import find_relations
from topic_extraction.selection import repeats

SPARE_KEYWORDS = 6
"""Candidates to hold ready beyond the central and marginal ones."""
OWN_SPARE_KEYWORDS = 3
"""The same on a paper's own graph, where each is known to be within reach."""
MOST_MATCHES_NEAR = 50
"""Of a keyword that matches many nodes, how many join the paper's neighbourhood."""
FEWEST_RADIAL = 4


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

    spares = SPARE_KEYWORDS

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

    def plan(self, document: Document, reading: Reading) -> Plan:
        """The paper's keywords, central ones first, and the nodes within which they are joined."""
        concepts, guesses = self._resolve(reading)
        links, unmatched = self._given_links(document, reading)
        if self._settings.method != "given":
            links = [self._link(one.text, node) for one, node in self._choose(concepts, guesses)]
        concepts, scope = concepts[:MOST_CONCEPTS], Scope(None, links, [], is_wider=False)
        if links and self._settings.neighbourhood:
            near = [node for link in links for node in link.stored[:MOST_MATCHES_NEAR]]
            near += _stored([node for _, node in concepts])
            scope = self._regions.find(links, self._neighbourhoods.of(reading, near))
        return Plan(concepts, guesses, {}, unmatched, scope)

    def _choose(self, sure: list[Concept], guesses: list[Concept]) -> list[Concept]:
        """The keywords in order. Guesses only make up the least that a radial pattern needs."""
        settings, candidates = self._settings, [one.candidate for one in sure]
        chosen = choose_keywords(candidates, settings.central, settings.keywords + self.spares)
        for candidate, _ in guesses:
            wanted = len(chosen) < settings.central + min(settings.marginal, 2)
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


class OwnGraphPlanner(Planner):
    """Plans each paper's search on its own ideas, and the edges that its sentences state."""

    spares = OWN_SPARE_KEYWORDS

    def __init__(self, model: Model, engine: Engine) -> None:
        super().__init__(model, engine)
        self._lower_case_words = frozenset(model.links.lower_case_words)

    def plan(self, document: Document, reading: Reading) -> Plan:
        """The paper's keywords, central ones first, and its graph as a region."""
        links, unmatched = self._given_links(document, reading)
        concepts, guesses, ideas = self.ideas(reading, links)
        labeller = Labeller([reading.passage], self._lower_case_words)
        named = {node: idea.candidate for node, idea in ideas.items()} | {n: c for c, n in concepts}
        labels = {
            node: labeller.label(candidate.text, mentions_of(candidate, reading.passage))
            for node, candidate in named.items()
            if isinstance(node, str)
        }
        if not (links if self._settings.method == "given" else ideas):
            return Plan(concepts, guesses, labels, unmatched, Scope(None, [], [], is_wider=False))

        nodes, relations = [*ideas], find_relations(reading.passage, [*ideas.values()])
        graph, lost = PaperGraph(self._engine.graph, nodes, relations), list[Link]()
        if links:
            graph.join_listed([nodes.index(link.nodes[0]) for link in links])
        else:
            if self._is_main_idea_cut_off(graph, len(ideas)):
                wider = (
                    PaperGraph(
                        self._engine.graph, [*dict.fromkeys([*nodes, *near.tolist()])], relations
                    )
                    for near in self._neighbourhoods.of(reading, _stored(nodes))
                )
                joined = (one for one in wider if not self._is_main_idea_cut_off(one, len(ideas)))
                graph = next(joined, graph)
            links, lost = self._choose_joined(graph, ideas)
        region = self._region(graph, links, labels, document)
        scope = Scope(region, links, lost, is_wider=len(graph.nodes) > len(ideas))
        return Plan(concepts, guesses, labels, unmatched, scope)

    def ideas(
        self, reading: Reading, given: Sequence[Link] = ()
    ) -> tuple[list[Concept], list[Concept], dict[Node, Idea]]:
        """A paper's concepts, its guesses, and its ideas, of which the `given` come first."""
        linked, guesses = self._resolve(reading)
        in_text = {node: candidate for candidate, node in linked}
        forced = [
            Concept(in_text.get(node) or as_candidate(link.keyword, self._extractor), node)
            for link in given
            for node in link.nodes[:1]
        ]
        concepts, ideas = folded_concepts(linked, self._linker.is_curated, given=forced)
        return concepts, guesses, ideas

    def _searches_by_words(self) -> bool:
        return False

    def _is_main_idea_cut_off(self, graph: PaperGraph, ideas: int) -> bool:
        reached = 1 + int(np.count_nonzero(graph.ties()[0, 1:ideas]))
        return isinstance(graph.nodes[0], int) and reached < min(ideas, FEWEST_RADIAL)

    def _choose_joined(
        self, graph: PaperGraph, ideas: dict[Node, Idea]
    ) -> tuple[list[Link], list[Link]]:
        """The keywords, from the best part of the graph that is large enough; and those cut off."""
        settings, candidates = self._settings, [idea.candidate for idea in ideas.values()]
        links = {
            one.key: self._link(one.text, node) for node, one in zip(ideas, candidates, strict=True)
        }
        ties = graph.ties()[: len(ideas), : len(ideas)]
        np.fill_diagonal(ties, 1)
        sizes = np.count_nonzero(ties, axis=1).clip(max=FEWEST_RADIAL)
        part = np.flatnonzero(ties[sizes.argmax()])
        count, inner = settings.keywords + self.spares, ties[np.ix_(part, part)].round(6).tolist()
        chosen = choose_keywords([candidates[at] for at in part], settings.central, count, inner)
        lost = [one for at, one in enumerate(candidates[: settings.keywords]) if at not in part]
        return [links[one.key] for one in chosen], [links[one.key] for one in lost]

    def _region(
        self, graph: PaperGraph, links: list[Link], labels: dict[str, str], document: Document
    ) -> Region:
        needed = graph.needed([graph.nodes.index(link.nodes[0]) for link in links])
        nodes = {place: graph.nodes[place] for place in sorted(needed)}
        stored_ids = self._engine.graph.ids
        ids = {
            at: node if isinstance(node, str) else stored_ids[node] for at, node in nodes.items()
        }
        terms = [node for node in nodes.values() if isinstance(node, str)]
        extra = {
            "nodes": [{"id": node, "label": labels[node], "origin": "corpus"} for node in terms],
            "edges": list(graph.edges(ids, (document.title, document.text))),
        }
        return self._engine.region(np.array(sorted(_stored([*nodes.values()])), np.int32), extra)


def _stored(nodes: Sequence[Node]) -> list[int]:
    return [node for node in nodes if isinstance(node, int)]
