"""The part of a graph that a `within` query is confined to."""

from bisect import bisect_left
from collections.abc import Hashable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.graph import Match
from raks.graph.store import ID_PREFIX, Graph
from raks.normalise import normalise
from raks.search.coarsening import Coarsened, coarsen
from raks.search.extra import Extra
from raks.search.induction import adjacency_of, triples_between


class Region:
    """Some nodes of a graph and the triples between them. Any number of queries may share it.

    Making one, and searching it, cost what its own size does and not what the graph's does.

    Attributes:
        nodes: The graph's numbers of the nodes, in rising order.
        extra, places: Empty here; see `ExtendedRegion`.
        first_rounds: Where the engine keeps central graphs, as a caller that tries several
            queries on one region mostly changes the marginal keywords alone.
    """

    extra: Extra | None = None
    places: Mapping[str, int] = MappingProxyType({})

    def __init__(self, graph: Graph, nodes: NDArray[np.int32]) -> None:
        self.graph = graph
        self.nodes = np.array(nodes, np.int32)
        self._between = triples_between(graph.adjacency, self.nodes)
        self.min_count, self.max_count = graph.min_count, graph.max_count
        self.first_rounds: dict[Hashable, Any] = {}

    @cached_property
    def adjacency(self) -> Adjacency:
        """The induced graph. Its node i is `nodes[i]`; triples keep their numbers and counts."""
        return adjacency_of(self._between, len(self.nodes))

    @cached_property
    def label_lengths(self) -> NDArray[np.int32]:
        """The length of each node's label."""
        lengths = self.graph.label_lengths.take(self.nodes)
        lengths.setflags(write=False)
        return lengths

    def coarsened(self, alpha: float) -> Coarsened:
        """The edges as a search with this alpha reads them."""
        return coarsen(self.graph, self.adjacency, alpha)

    @cached_property
    def ids(self) -> list[str]:
        """The nodes' ids, in order."""
        return self.graph.ids.take(self.nodes)

    def place(self, node: int) -> int | None:
        """The region's number for a node of the graph, if it holds the node."""
        nodes = self.nodes.data
        place = bisect_left(nodes, node)
        return place if place < len(nodes) and nodes[place] == node else None

    def match(self, keyword: str, mode: Match) -> NDArray[np.int32]:
        """The region's numbers for those nodes of `Graph.match` that it holds."""
        if (phrase := self._phrase_to_scan_for(keyword, mode)) is not None:
            found = [i for i, names in enumerate(self._names) if f" {phrase} " in names]
            # A bare id counts only if no name in the whole graph matches, so the graph must say.
            if found or (node := self.graph.node_index(keyword)) is None or node not in self.nodes:
                return np.array(found, np.int32)
        matches = self.graph.match(keyword, mode)
        places = self.nodes.searchsorted(matches)
        held = places < len(self.nodes)
        held[held] = self.nodes[places[held]] == matches[held]
        return places[held].astype(np.int32)

    def _phrase_to_scan_for(self, keyword: str, mode: Match) -> str | None:
        """The normalised keyword, if it is to be matched as a part of names.

        Millions of the graph's names may contain it, so the region reads its own names instead.
        """
        graph, node_id = self.graph, keyword.removeprefix(ID_PREFIX)
        if mode == "exact" or (node_id != keyword and graph.node_index(node_id) is not None):
            return None
        phrase = normalise(keyword)
        if not phrase or (mode == "auto" and graph.has_names([phrase], ignore_spaces=True)[0]):
            return None
        return phrase

    @cached_property
    def _names(self) -> list[str]:
        """Each node's normalised names, a line each, with a space on both sides of every word."""
        graph = self.graph
        names = ([graph.labels[node], *graph.aliases(node)] for node in self.nodes.tolist())
        return ["\n".join(f" {normalise(name)} " for name in own) for own in names]
