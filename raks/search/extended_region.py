"""A region together with a query's own nodes and edges."""

import reprlib
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raks.backends import MAX_LEVEL
from raks.backends.adjacency import Adjacency
from raks.graph import Match
from raks.graph.matching import PROMINENCE_RATIO, is_acronym
from raks.graph.names import NameIndex
from raks.graph.store import ID_PREFIX, Graph
from raks.normalise import normalise
from raks.search.coarsening import Coarsened, coarsen
from raks.search.extra import Extra, extra_error
from raks.search.induction import LOW_BITS, LOW_MASK, adjacency_of
from raks.search.region import Region

NodeIndex = Callable[[str], int | None]
Triple = tuple[int, str, int]
"""The region's number of the source, the relation's id, and the region's number of the target."""

_LEVELS_AS_LIMITS = np.arange(MAX_LEVEL + 1, dtype=np.int64)
_NEVER_ACTIVE, _FROM_COUNT = MAX_LEVEL + 1, -1


class ExtendedRegion(Region):
    """Stored and extra nodes and triples, numbered together in id order, as a graph's are.

    `nodes` and `ids` are those of the stored nodes alone.

    Attributes:
        places: The region's number for each id, stored or extra.
        stored_nodes: The graph's number for each of the region's nodes that it holds.
        extra_nodes: The given fields of each of the others, always with a label.
        triples: Every triple, by the region's number for it.
        stored_triples: The graph's number for each triple that it holds.
        extra_triples: The given fields of each extra triple. The graph may hold it too.
    """

    extra: Extra

    def __init__(
        self, graph: Graph, nodes: NDArray[np.int32], extra: Extra, node_index: NodeIndex
    ) -> None:
        """`extra` comes from `checked_extra`. `node_index` is the graph's, or a cache of it."""
        super().__init__(graph, nodes)
        self.extra = extra
        self._number_nodes(_new_nodes(extra, node_index))
        self.extra_triples = self._read_edges(node_index)
        self._number_triples()
        self._coarsened: dict[float, Coarsened] = {}

    def _number_nodes(self, new: dict[str, dict[str, Any]]) -> None:
        self.places = {node: place for place, node in enumerate(sorted([*self.ids, *new]))}
        self._stored_places = [self.places[node] for node in self.ids]
        self.stored_nodes = dict(zip(self._stored_places, self.nodes.tolist(), strict=True))
        self.extra_nodes = {self.places[node]: fields for node, fields in new.items()}

    def _read_edges(self, node_index: NodeIndex) -> dict[Triple, dict[str, Any]]:
        """As in any graph, a self-loop is left out and a repeated triple is one triple."""

        def place_by_other_id(index: int, end: str) -> int:
            node = node_index(end)
            if node is None or (place := self.place(node)) is None:
                cause = f"ends at {reprlib.repr(end)}, which is neither in within nor an extra node"
                raise extra_error("edges", index, cause)
            return place

        triples: dict[Triple, dict[str, Any]] = {}
        for index, edge in enumerate(self.extra.get("edges", ())):
            if (source := self.places.get(edge["source"])) is None:
                source = place_by_other_id(index, edge["source"])
            if (target := self.places.get(edge["target"])) is None:
                target = place_by_other_id(index, edge["target"])
            if source != target:
                triple = source, edge["relation"], target
                earlier = triples.get(triple)
                triples[triple] = {**earlier, "level": 0, **edge} if earlier else edge
        return triples

    def _number_triples(self) -> None:
        graph, places = self.graph, self._stored_places
        keys, sources, targets = self._between.tolist()
        self.stored_triples: dict[Triple, int] = {}
        rows = {}  # each triple's count and level
        relations = graph.edge_relations.data
        for key, source, target in zip(keys, sources, targets, strict=True):
            triple = places[source], graph.relation_ids[relations[key & LOW_MASK]], places[target]
            self.stored_triples[triple] = key & LOW_MASK
            rows[triple] = key >> LOW_BITS, _FROM_COUNT
        for triple, edge in self.extra_triples.items():  # the least count has the weight 0
            rows[triple] = graph.min_count, min(edge.get("level") or 0, _NEVER_ACTIVE)
        self.triples = sorted(rows)
        table = [cell for one in self.triples for cell in (*rows[one], one[0], one[2])]
        self._table = np.array(table, np.int64).reshape(-1, 4).T

    @cached_property
    def adjacency(self) -> Adjacency:
        """Every triple, with the counts that give the weights. Searches use `coarsened`."""
        return self._adjacency_by(self._table[0])

    @cached_property
    def label_lengths(self) -> NDArray[np.int32]:
        stored, extra = self.graph.label_lengths.data, self.extra_nodes
        lengths = [
            len(extra[place]["label"]) if place in extra else stored[self.stored_nodes[place]]
            for place in range(len(self.places))
        ]
        array = np.array(lengths, np.int32)
        array.setflags(write=False)
        return array

    def coarsened(self, alpha: float) -> Coarsened:
        """An extra triple's level does not follow from a count, so slots hold levels instead."""
        if alpha not in self._coarsened:
            counts, given = self._table[:2]
            limits = coarsen(self.graph, self.graph.adjacency, alpha).limits
            levels = np.where(given == _FROM_COUNT, limits.searchsorted(counts), given)
            adjacency = self._adjacency_by(levels)
            slot_counts = counts.astype(np.uint32).take(adjacency.edges >> 1)
            slot_counts.setflags(write=False)
            self._coarsened[alpha] = Coarsened(adjacency, _LEVELS_AS_LIMITS, slot_counts)
        return self._coarsened[alpha]

    def _adjacency_by(self, ranks: NDArray[np.int64]) -> Adjacency:
        triples = self._table[1:].copy()
        triples[0] = ranks << LOW_BITS | np.arange(len(ranks))
        return adjacency_of(triples, len(self.places))

    def place(self, node: int) -> int | None:
        place = super().place(node)
        return None if place is None else self._stored_places[place]

    def match(self, keyword: str, mode: Match) -> NDArray[np.int32]:
        """What `Graph.match` would find in the region, if the graph held the extra parts too."""
        node = self._node(keyword[len(ID_PREFIX) :]) if keyword.startswith(ID_PREFIX) else None
        if node is not None:
            return self._places_of([node])
        phrase = normalise(keyword)
        if mode != "contains" and (nodes := self._namesakes(keyword, phrase, mode)):
            return self._places_of(nodes)
        if mode != "exact" and phrase:
            stored = zip(self._stored_places, self._names, strict=True)
            found = [place for place, names in stored if f" {phrase} " in names]
            found += [place for place, name in self._labels.items() if f" {phrase} " in f" {name} "]
            if found:
                return np.array(sorted(found), np.int32)
        # A bare id counts only if no name in the whole graph matches.
        node = self._node(keyword)
        if node is None or (mode != "exact" and len(self._index.containing(phrase.split()))):
            return self._places_of([])
        return self._places_of([node])

    # Matching looks beyond the region, so the methods below use the graph's node numbers.
    # An extra node goes by the complement of its place, `~place`, which is negative.

    def _node(self, node_id: str) -> int | None:
        place = self.places.get(node_id)
        if place is None:
            return self.graph.node_index(node_id)
        return self.stored_nodes.get(place, ~place)

    def _places_of(self, nodes: list[int]) -> NDArray[np.int32]:
        places = {~node if node < 0 else self.place(node) for node in nodes}
        return np.array(sorted(place for place in places if place is not None), np.int32)

    def _namesakes(self, keyword: str, phrase: str, mode: Match) -> list[int]:
        """The nodes that have the keyword as a name, chosen as `match_names` chooses."""
        index, labels = self._index, self._labels.items()
        names, own = index.equal_to(phrase), [at for at, label in labels if label == phrase]
        if mode == "auto" and not (len(names) or own):
            names, unspaced = index.equal_but_for_spaces(phrase), phrase.replace(" ", "")
            own = [at for at, label in labels if label.replace(" ", "") == unspaced]
        nodes = [*index.nodes(names).tolist(), *(~place for place in own)]
        if mode == "exact" or len(nodes) < 2:
            return nodes
        if is_acronym(keyword.strip()):
            spellings = [*map(index.spelling, names.tolist())]
            spellings += [self.extra_nodes[place]["label"] for place in own]
            named = zip(nodes, spellings, strict=True)
            nodes = [node for node, name in named if is_acronym(name)] or nodes
        offsets, added = self.graph.adjacency.offsets.data, self._added_degrees
        degrees = {n: added[n] + (offsets[n + 1] - offsets[n] if n >= 0 else 0) for n in nodes}
        most = max(degrees.values())
        return [node for node, degree in degrees.items() if degree * PROMINENCE_RATIO >= most]

    @cached_property
    def _added_degrees(self) -> Counter[int]:
        new = self.extra_triples.keys() - self.stored_triples.keys()
        return Counter(self.stored_nodes.get(end, ~end) for triple in new for end in triple[::2])

    @cached_property
    def _labels(self) -> dict[int, str]:
        """The normalised label of each extra node that has a word in it."""
        labels = {place: normalise(node["label"]) for place, node in self.extra_nodes.items()}
        return {place: label for place, label in labels.items() if label}

    @property
    def _index(self) -> NameIndex:
        return NameIndex(self.graph.arrays)


def _new_nodes(extra: Extra, node_index: NodeIndex) -> dict[str, dict[str, Any]]:
    """The extra nodes by id. One without a label goes by its id, as in a graph."""
    nodes: dict[str, dict[str, Any]] = {}
    for index, given in enumerate(extra.get("nodes", ())):
        node_id = given["id"]
        node = given if given.get("label") else {**given, "label": node_id}
        if node_index(node_id) is not None:
            cause = f"has the id {reprlib.repr(node_id)}, which the graph has; list it in within"
            raise extra_error("nodes", index, cause)
        if nodes.setdefault(node_id, node) != node:
            cause = f"has the id {reprlib.repr(node_id)}, as a different extra node does"
            raise extra_error("nodes", index, cause)
    return nodes
