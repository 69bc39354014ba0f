"""Choosing the nodes within which a paper's keywords are searched: the fewest that join them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mapping_pipeline.mapping.neighbourhood import Nodes
from mapping_pipeline.mapping.relaxation import Link, known_nodes
from mapping_pipeline.settings import Settings
from raks.backends.adjacency import Adjacency
from raks.backends.compiled import kernel
from raks.search.engine import Engine
from raks.search.query import Query
from raks.search.region import Region

ENOUGH_MARGINAL = 2
"""A neighbourhood that joins this many marginal keywords is not widened."""
MOST_FAR_CONNECTORS = 3
"""The most nodes that may come from the whole graph to join the central keywords."""


class Scope(NamedTuple):
    """Where to search, and for what.

    Attributes:
        region: None for the whole graph.
        links: The keywords that are joined there, in their order.
        lost: Those that rank among the keywords to search, and are not joined.
        is_wider: Whether the region goes beyond the paper's first neighbourhood.
    """

    region: Region | None
    links: list[Link]
    lost: list[Link]
    is_wider: bool


class RegionFinder:
    """Tries a paper's neighbourhoods in turn, and then the whole graph for its central keywords."""

    def __init__(self, engine: Engine, settings: Settings) -> None:
        self._engine, self._settings = engine, settings
        self._options = settings.search_options()

    def find(self, links: Sequence[Link], neighbourhoods: Iterable[Nodes]) -> Scope:
        """The first region that joins the central keywords and enough others, or else the best."""
        offsets, central = self._engine.graph.adjacency.offsets.data, self._settings.central
        # No search can reach a node without edges.
        linked = [one for one in links if any(offsets[n] < offsets[n + 1] for n in one.stored)]
        linked = linked or list(links[:1])
        enough = min(len(linked), central + min(self._settings.marginal, ENOUGH_MARGINAL))

        def merit(scope: Scope) -> tuple[int, int]:
            return sum(one in scope.links for one in linked[:central]), min(
                len(scope.links), enough
            )

        scopes: list[Scope] = []
        for nodes in neighbourhoods:
            scopes.append(self._within(nodes, linked, links, is_wider=bool(scopes)))
            if merit(scopes[-1]) == (len(linked[:central]), enough):
                return scopes[-1]
        best = max(scopes, key=merit)
        if merit(best)[0] < len(linked[:central]) and (
            path := self._join_anywhere(linked[:central])
        ):
            assert best.region is not None
            wider = np.union1d(best.region.nodes, path)
            return max(best, self._within(wider, linked, links, is_wider=True), key=merit)
        return best

    def _within(
        self, nodes: Nodes, linked: list[Link], links: Sequence[Link], is_wider: bool
    ) -> Scope:
        """A region, with the keywords in the part of it that holds the best of them."""
        region, left = self._engine.region(nodes), linked
        components = _components(region.adjacency).data
        homes = {
            one: {components[at] for at in map(region.place, one.stored) if at is not None}
            for one in linked
        }
        parts: list[list[Link]] = []
        while left and len(parts) < self._settings.central:
            parts.append([one for one in left if homes[one] & homes[left[0]]] or left[:1])
            left = [one for one in left if one not in parts[-1]]
            if len(parts[-1]) > 2:
                break
        kept = parts[-1] if len(parts[-1]) > 2 else parts[0]
        lost = [one for one in links[: self._settings.keywords] if one not in kept]
        return Scope(region, kept, lost, is_wider)

    def _join_anywhere(self, central: Sequence[Link]) -> list[int]:
        """The nodes of the best central graph in the whole graph, unless it strays too far."""
        query = Query([link.keyword for link in central], options=self._options)
        results = self._engine.run(query, matches=known_nodes(central)).plain_results()
        ids = [node["id"] for node in results[0]["nodes"]] if results else []
        is_near = len(ids) <= len(central) + MOST_FAR_CONNECTORS
        return self._engine.node_numbers(ids).tolist() if is_near else []


@kernel
def _components(graph: Adjacency) -> Nodes:
    """For each node, the lowest node that some path joins it to."""
    count = len(graph.offsets) - 1
    lowest, waiting = np.full(count, -1, np.int32), np.empty(count, np.int32)
    for start in range(count):
        if lowest[start] < 0:
            lowest[start], waiting[0], height = start, start, 1
            while height:
                height -= 1
                node = waiting[height]
                for other in graph.neighbours[graph.offsets[node] : graph.offsets[node + 1]]:
                    if lowest[other] < 0:
                        lowest[other], waiting[height] = start, other
                        height += 1
    return lowest
