"""What to search for one paper on a graph of its own: its ideas, and what its sentences say."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.growth.labels import Labeller, mentions_of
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
from raks.search.region import Region
from topic_extraction import Reading, choose_keywords
from topic_extraction.ideas import Idea
from topic_extraction.relations import find_relations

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

    def plan(self, document: Document, reading: Reading) -> Plan:
        """The paper's keywords, central ones first, and its graph as a region."""
        links, unmatched = self._given_links(document, reading)
        concepts, guesses, ideas = self.ideas(reading, links)
        labels = self._labels(reading, concepts, ideas)
        if not (links if self._settings.method == "given" else ideas):
            return Plan(concepts, guesses, labels, unmatched, Scope(None, [], [], is_wider=False))
        (graph, count), lost = self._paper_graph(reading, ideas, is_given=bool(links)), list[Link]()
        if links:
            graph.join_listed([graph.nodes.index(link.nodes[0]) for link in links])
        else:
            links, lost = self._choose_joined(graph, dict(islice(ideas.items(), count)))
        region = self._region(graph, links, labels, document)
        scope = Scope(region, links, lost, is_wider=len(graph.nodes) > count)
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

    def _labels(
        self, reading: Reading, concepts: list[Concept], ideas: dict[Node, Idea]
    ) -> dict[str, str]:
        """The label of each term that the stored graph lacks."""
        labeller = Labeller([reading.passage], self._lower_case_words)
        phrases = {node: idea.candidate for node, idea in ideas.items()}
        phrases |= {node: candidate for candidate, node in concepts}
        return {
            node: labeller.label(candidate.text, mentions_of(candidate, reading.passage))
            for node, candidate in phrases.items()
            if isinstance(node, str)
        }

    def _paper_graph(
        self, reading: Reading, ideas: dict[Node, Idea], is_given: bool
    ) -> tuple[PaperGraph, int]:
        """The first graph that joins enough ideas to the best one, and how many ideas it has.

        That is one of the leading ideas, or of all, or of all with stored nodes between them.
        """
        nodes, keywords, stored = [*ideas], self._settings.keywords, self._engine.graph
        leading = min(len(nodes), max(FEWEST_IDEAS, IDEAS_PER_KEYWORD * keywords))
        for count in sorted({leading, len(nodes)}):
            relations = find_relations(reading.passage, [*ideas.values()][:count])
            graph = PaperGraph(stored, nodes[:count], relations)
            if is_given or graph.reach(count) >= min(count, keywords):
                return graph, count
        if isinstance(nodes[0], int) and graph.reach(count) < FEWEST_RADIAL:
            near = next(self._neighbourhoods.of(reading, stored_nodes(nodes))).tolist()
            wider = PaperGraph(stored, [*dict.fromkeys(nodes + near)], relations)
            graph = wider if wider.reach(count) >= min(count, FEWEST_RADIAL) else graph
        return graph, count

    def _choose_joined(
        self, graph: PaperGraph, ideas: dict[Node, Idea]
    ) -> tuple[list[Link], list[Link]]:
        """The keywords, from the best part of the graph that is large enough; and those cut off."""
        settings, candidates = self._settings, [idea.candidate for idea in ideas.values()]
        links = {
            one.key: self._link(one.text, node) for node, one in zip(ideas, candidates, strict=True)
        }
        ties = graph.ties[: len(ideas), : len(ideas)].copy()
        np.fill_diagonal(ties, 1)
        sizes = np.count_nonzero(ties, axis=1).clip(max=FEWEST_RADIAL)
        part = np.flatnonzero(ties[sizes.argmax()])
        count, inner = settings.keywords + self.spares, ties[np.ix_(part, part)].round(9).tolist()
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
        return self._engine.region(
            np.array(sorted(stored_nodes([*nodes.values()])), np.int32), extra
        )
