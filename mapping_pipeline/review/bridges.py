"""What joins two clusters: a search between their concepts, and the papers along it."""

from collections.abc import Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from mapping_pipeline.review.themes import Themes
from raks.graph.store import ID_PREFIX, Graph
from raks.search.engine import Engine
from raks.search.query import Query, SearchOptions
from raks.search.region import Region

SEARCHED_CONCEPTS = 100
"""The search keeps to this many of each cluster's concepts, unless nothing joins those."""
SIDE_CONCEPTS = 15
MOST_NODES = 14
OPTIONS = SearchOptions(
    k=1, beam=3, alpha=0.95, rule="shortest", time_limit=None, max_work=50_000_000
)


class Crossing(NamedTuple):
    """A bridge between two clusters.

    Attributes:
        result: The subgraph, or None if there is none or no graph to search.
        sides: The two clusters' own concepts in it, by number.
        concepts: Those of the subgraph, and both clusters' leading ones.
        rows: The papers on the bridge, best first.
    """

    result: dict[str, Any] | None
    sides: tuple[list[int], list[int]]
    concepts: list[int]
    rows: list[int]


class Bridges:
    """Finds bridges between the clusters of one run."""

    def __init__(self, themes: Themes, graph: Graph | None) -> None:
        self._themes, self._papers = themes, themes.papers
        self._engine = graph and Engine(graph, "cpu", threads=1)
        self._node_index = graph and cache(graph.node_index)

    def between(self, one: int, other: int) -> Crossing:
        """The same subgraph and papers, whichever cluster is given first."""
        if one > other:
            crossing = self.between(other, one)
            return crossing._replace(sides=crossing.sides[::-1])
        first, second = self._own_concepts(one, other), self._own_concepts(other, one)
        result = self._search(one, other, first, second) if first and second else None
        drawn: list[int] = []
        pairs: list[tuple[int, int]] = []
        if result:
            network = self._papers.network
            drawn = [network.node(node) for node in result["nodes"]]
            ends = [(edge["source"], edge["target"]) for edge in result["edges"]]
            pairs = [(network.numbers[source], network.numbers[target]) for source, target in ends]
        rows = self._papers_on((one, other), (first, second), drawn, pairs)
        sides = [c for c in first if c in drawn], [c for c in second if c in drawn]
        return Crossing(result, sides, sorted({*drawn, *first, *second}), rows)

    def _own_concepts(self, cluster: int, other: int) -> list[int]:
        """A cluster's leading concepts, without those that the other names as often."""
        theirs = self._themes.concepts(other)
        mine = self._themes.concepts(cluster).items()
        return list(islice((c for c, count in mine if count > theirs.get(c, 0)), SIDE_CONCEPTS))

    def _search(
        self, one: int, other: int, first: list[int], second: list[int]
    ) -> dict[str, Any] | None:
        """Each cluster's best concept is a central keyword, and its next a marginal one.

        The marginal ones are given up if they cannot be reached, or make the result too large.
        """
        if not self._engine:
            return None
        central, marginal = [first[0], second[0]], first[1:2] + second[1:2]
        near = self._near(one, other, first + second)
        stored = list(filter(self._is_stored, near))
        nodes = self._engine.node_numbers(self._papers.network.ids[concept] for concept in stored)
        if set(central) <= set(stored):
            region, reachable = self._engine.region(nodes), [c for c in marginal if c in stored]
            if result := self._fitting(central, reachable, region) or self._run(central, [], None):
                return result
        # The graph lacks a concept or a path, as it may for papers that it was not grown from.
        ids, labels = self._papers.network.ids, self._papers.network.labels
        own = [concept for concept in near if concept not in stored]
        extra = {
            "nodes": [{"id": ids[c], "label": labels[c], "origin": "corpus"} for c in own],
            "edges": self._themes.strongest_tree(near, self._papers.mentions),
        }
        return self._fitting(central, marginal, self._engine.region(nodes, extra))

    def _fitting(
        self, central: list[int], marginal: list[int], region: Region
    ) -> dict[str, Any] | None:
        result = self._run(central, marginal, region)
        if result and len(result["nodes"]) <= MOST_NODES:
            return result
        return self._run(central, [], region)

    def _near(self, one: int, other: int, leading: list[int]) -> list[int]:
        """Each cluster's best concepts, and those that both name most."""
        mine, theirs = self._themes.concepts(one), self._themes.concepts(other)
        uses = self._papers.uses
        shared = sorted(mine.keys() & theirs.keys())
        shared.sort(key=lambda concept: -mine[concept] * theirs[concept] / uses[concept])
        best = (islice(concepts, SEARCHED_CONCEPTS) for concepts in (mine, theirs, shared))
        return list(dict.fromkeys(chain(leading, *best)))

    def _is_stored(self, concept: int) -> bool:
        assert self._node_index
        return self._node_index(self._papers.network.ids[concept]) is not None

    def _run(
        self, central: list[int], marginal: list[int], region: Region | None
    ) -> dict[str, Any] | None:
        assert self._engine
        ids = self._papers.network.ids
        words = [[ID_PREFIX + ids[concept] for concept in part] for part in (central, marginal)]
        answer = self._engine.run(Query(words[0], words[1], OPTIONS), region=region)
        result = next(iter(answer.plain_results()), None)
        for node in result["nodes"] if result else ():
            node["keywords"] = [node["label"]] if node["keywords"] else []
        return result

    def _papers_on(
        self,
        clusters: tuple[int, int],
        sides: tuple[list[int], list[int]],
        drawn: list[int],
        edges: Sequence[tuple[int, int]],
    ) -> list[int]:
        """Their papers that reach over to the other cluster.

        Such a paper names a leading concept of each, or both ends of an edge of which one is
        commoner in the other cluster.
        """
        papers, themes = self._papers, self._themes
        first, second = map(papers.count_named, sides)
        is_on = (first > 0) & (second > 0) & np.isin(themes.assignments, clusters)
        for own, other in (clusters, clusters[::-1]):
            mine, theirs = themes.concepts(own), themes.concepts(other)
            for ends in edges:
                if any(theirs.get(end, 0) > mine.get(end, 0) for end in ends):
                    rows = papers.naming_both(*ends)
                    is_on[rows[themes.assignments[rows] == own]] = True
        rows = np.flatnonzero(is_on).astype(np.int32)
        merits = papers.count_named(drawn), np.minimum(first, second)
        return rows[np.lexsort([-merit[rows] for merit in merits])].tolist()
