"""The nodes near a paper, within which its subgraph is searched for.

They are its own concepts, and those of their neighbours that are nearest to it in meaning. Only a
bounded number of each concept's edges is read, so the cost does not grow with the graph.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import kernel, wide
from raks.backends.table import VALUE, new_table, place
from raks.graph.store import Graph
from raks.normalise import normalise
from topic_extraction import Reading
from topic_extraction.background import Background
from topic_extraction.vectors import DIMENSIONS, Vector, meanings_of, unit_rows

CACHED_NODES = 100_000
FLOATS_PER_CACHE_LINE = 16
ROWS_AHEAD = 2
NEIGHBOURS_READ = 32
STEPS = (2, 0.5), (1, 0.35), (1, 0.15)
"""For each neighbourhood, the edges to it and the cosine with the paper that a node needs."""
Nodes = NDArray[np.int32]


class Neighbourhoods:
    """Finds the neighbourhoods of papers in one graph."""

    def __init__(self, graph: Graph, background: Background, size: int) -> None:
        self._graph, self._background, self._size = graph, background, size
        width = DIMENSIONS + background.word_vectors.shape[1]
        self._vectors = np.empty((CACHED_NODES, width), np.float32)
        self._name = lru_cache(CACHED_NODES)(lambda node: normalise(graph.labels[node]))
        self._rows, self._used = np.zeros(graph.node_count, np.int32), 0
        """Each node's row in `_vectors`, counted from 1, or else 0."""

    def of(self, reading: Reading, concepts: Sequence[int]) -> Iterator[Nodes]:
        """The neighbourhood and then wider ones, each as sorted node numbers.

        The first adds only nodes that lie between two of the concepts. Each later one adds the
        nearest neighbours of all that it has so far.
        """
        paper = np.concatenate([reading.distinction, reading.vector]).astype(np.float32)
        paper /= 2 if len(reading.vector) else 1
        nodes = sorted(set(concepts))
        for links, least in STEPS:
            nodes = sorted(nodes + self._nearest(nodes, links, paper, least))
            yield np.array(nodes, np.int32)

    def _nearest(self, nodes: list[int], links: int, paper: Vector, least: float) -> list[int]:
        """The nearest to the paper of the nodes that have this many edges to the given ones."""
        given = np.array(nodes, np.int32)
        others = around(self._graph.adjacency, given, links, NEIGHBOURS_READ)
        others.sort()
        rows = self._rows_of(others)
        # Rounded, so that a processor's last bit does not decide a tie.
        nearness = _products(self._vectors, rows, paper).round(4)
        near = np.flatnonzero(nearness >= least)
        best = others[near[np.argsort(-nearness[near], kind="stable")[: self._size]]]
        # A namesake of a node that is already there would be another sense of it.
        by_name = {self._name(node): node for node in reversed(best.tolist())}
        return [by_name[name] for name in by_name.keys() - map(self._name, nodes)]

    def _rows_of(self, nodes: Nodes) -> NDArray[np.int32]:
        """The nodes' rows in `_vectors`, which are worked out when first needed."""
        if self._used + len(nodes) > len(self._vectors):
            self._rows, self._used = np.zeros(len(self._rows), np.int32), 0
            shape = max(CACHED_NODES, len(nodes)), self._vectors.shape[1]
            self._vectors = np.empty(shape, np.float32)
        if len(new := nodes[self._rows.take(nodes) == 0]):
            first, self._used = self._used, self._used + len(new)
            self._rows[new] = np.arange(first, self._used) + 1
            vectors, names = self._vectors[first : self._used], [*map(self._name, new.tolist())]
            vectors[:, :DIMENSIONS] = meanings_of(names)
            vectors[:, DIMENSIONS:] = self._places(names)
        return self._rows.take(nodes) - 1

    def _places(self, names: list[str]) -> NDArray[np.floating]:
        """The mean LSA vector of the documents that use each name, with its words as one more."""
        background = self._background
        places, shares = unit_rows(background.places(names)), np.full((len(names), 1), 2)
        for at, row in enumerate(map(background.phrase_rows.get, names)):
            # One paper's phrase is likely to be true of that paper alone.
            if row is not None and (papers := background.phrase_counts.item(row)) > 1:
                places[at] += background.phrase_vectors[row]
                shares[at] = 1 + papers
        return places / shares


@kernel
def around(graph: Adjacency, nodes: Nodes, links: int, most: int) -> Nodes:
    """The other nodes that at least `links` of these have in their first `most` slots."""
    met, others = new_table(len(nodes) * (most + 1)), np.empty(len(nodes) * most, np.int32)
    for node in nodes:
        prefetch(graph.neighbours, graph.offsets[node])
        met[place(met, wide(node)), VALUE] = links  # past the count at which a node is listed
    count = 0
    for node in nodes:
        first = graph.offsets[node]
        for slot in range(first, min(graph.offsets[node + 1], first + most)):
            other, is_repeat = graph.neighbours[slot], False
            for earlier in range(first, slot):
                is_repeat |= graph.neighbours[earlier] == other
            if not is_repeat:
                row = place(met, wide(other))
                met[row, VALUE] += 1
                others[count] = other
                count += met[row, VALUE] == links
    return others[:count]


@kernel
def _products(vectors: NDArray[np.float32], rows: NDArray[np.int32], paper: Vector) -> Vector:
    """`vectors[rows] @ paper`, without the copy, which would take most of the time."""
    products, width = np.empty(len(rows), np.float32), vectors.shape[1]
    for i, row in enumerate(rows):
        ahead = rows[min(i + ROWS_AHEAD, len(rows) - 1)] * width
        for cell in range(ahead, ahead + width, FLOATS_PER_CACHE_LINE):
            prefetch(vectors, cell)
        products[i] = np.dot(vectors[row], paper)
    return products
