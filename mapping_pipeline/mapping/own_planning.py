"""What to search for one paper on a graph of its own: its ideas, and what its sentences say."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import Labeller, mentions_of, written_words
from mapping_pipeline.linking.concepts import (
    Concept,
    Node,
    folded_concepts,
    stored_nodes,
)
from mapping_pipeline.mapping.given import as_candidate
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.mapping.paper_graph import PaperGraph
from mapping_pipeline.mapping.planning import Plan, Planner
from mapping_pipeline.mapping.region import Scope
from mapping_pipeline.mapping.relaxation import Link
from raks.search.engine import Engine
from raks.search.extended_region import ExtendedRegion
from topic_extraction import Reading, choose_keywords
from topic_extraction.ideas import Idea
from topic_extraction.relations import find_relations
from topic_extraction.vectors import Cosines, cosines_within

IDEAS_PER_KEYWORD, FEWEST_IDEAS = 2, 12
"""How many of a paper's best ideas its graph has, if they hang together."""
FEWEST_RADIAL = 4
"""Two central and two marginal keywords."""


class OwnGraphPlanner(Planner):
    """Plans each paper's search on its own ideas, and the edges that its sentences state."""

    spares = 3  # fewer, as each is known to be within reach

    def __init__(self, model: Model, engine: Engine) -> None:
        super().__init__(model, engine)
        self._lower_case_words = frozenset(model.links.lower_case_words)

    def plans(self, documents: Sequence[Document], readings: Sequence[Reading]) -> list[Plan]:
        """Each paper's keywords, central ones first, and its graph as a region."""
        given = [*map(self._given_links, documents, readings)]
        links = [own for own, _ in given]
        found = [*map(self.ideas, readings, links)]
        concepts, ideas = [own for own, _, _ in found], [own for *_, own in found]
        labels = [*map(self._labels, readings, concepts, ideas)]
        cosines = cosines_within([[one.candidate.key for one in own.values()] for own in ideas])
        graphs = [*map(self._paper_graph, readings, ideas, cosines, links)]
        keywords = [*map(self._keywords, graphs, ideas, cosines, links)]
        scopes = [*map(self._scope, graphs, keywords, labels, documents)]
        guesses, unmatched = (own for _, own, _ in found), (own for _, own in given)
        return [*map(Plan, concepts, guesses, labels, unmatched, scopes)]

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

    def _labels(
        self, reading: Reading, concepts: list[Concept], ideas: dict[Node, Idea]
    ) -> dict[str, str]:
        """The label of each term that the stored graph lacks."""
        labeller = Labeller(partial(written_words, [reading.passage]), self._lower_case_words)
        phrases = {node: idea.candidate for node, idea in ideas.items()}
        phrases |= {node: candidate for candidate, node in concepts}
        return {
            node: labeller.label(candidate.text, [mentions_of(candidate, reading.passage)])
            for node, candidate in phrases.items()
            if isinstance(node, str)
        }

    def _paper_graph(
        self, reading: Reading, ideas: dict[Node, Idea], cosines: Cosines, given: list[Link]
    ) -> PaperGraph:
        """The first graph that joins enough ideas to the best one.

        That is one of the leading ideas, or of all, or of all with stored nodes between them.
        """
        nodes, keywords, stored = [*ideas], self._settings.keywords, self._engine.graph
        leading = min(len(nodes), max(FEWEST_IDEAS, IDEAS_PER_KEYWORD * keywords))
        for count in sorted({leading, len(nodes)}):
            relations = find_relations(reading.passage, [*ideas.values()][:count], cosines)
            graph = PaperGraph(stored, nodes[:count], relations)
            if given or not nodes or graph.reach() >= min(count, keywords):
                return graph
        if isinstance(nodes[0], int) and graph.reach() < FEWEST_RADIAL:
            near = next(self._neighbourhoods.of(reading, stored_nodes(nodes))).tolist()
            wider = PaperGraph(stored, nodes, relations, near)
            graph = wider if wider.reach() >= min(count, FEWEST_RADIAL) else graph
        return graph

    def _keywords(
        self, graph: PaperGraph, ideas: dict[Node, Idea], cosines: Cosines, given: list[Link]
    ) -> tuple[list[Link], list[Link]]:
        """The keywords, from the best part of the graph that is large enough; and those cut off."""
        settings, count = self._settings, graph.idea_count
        if given:
            graph.join_listed([graph.nodes.index(link.nodes[0]) for link in given])
        if settings.method == "given" or not ideas:
            return given, []
        candidates, ties = [idea.candidate for idea in ideas.values()][:count], graph.ties[:count]
        parts = (
            [at for at, tie in enumerate(own[:count]) if tie or at == place]
            for place, own in enumerate(ties)
        )
        part = next(parts)
        if len(part) < FEWEST_RADIAL:
            part = max([part, *parts], key=lambda own: min(len(own), FEWEST_RADIAL))
        if len(part) < len(graph.nodes):
            ties, cosines = (
                [[table[i][j] for j in part] for i in part] for table in (ties, cosines)
            )
        joined = [candidates[at] for at in part]
        chosen = choose_keywords(
            joined, settings.central, settings.keywords + self.spares, ties, cosines
        )
        lost = [one for at, one in enumerate(candidates[: settings.keywords]) if at not in part]
        nodes = {idea.candidate.key: node for node, idea in ideas.items()}
        links = [self._link(one.text, nodes[one.key]) for one in chosen + lost]
        return links[: len(chosen)], links[len(chosen) :]

    def _scope(
        self,
        graph: PaperGraph,
        keywords: tuple[list[Link], list[Link]],
        labels: dict[str, str],
        document: Document,
    ) -> Scope:
        links, lost = keywords
        if not links:
            return Scope(None, [], [], is_wider=False)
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
        stored = np.array(sorted(stored_nodes(nodes.values())), np.int32)
        region = ExtendedRegion(self._engine.graph, stored, extra, _no_stored_node)
        return Scope(region, links, lost, is_wider=len(graph.nodes) > graph.idea_count)


def _no_stored_node(node_id: str) -> None:
    """A term that the linker left as an id is known not to be in the graph."""
