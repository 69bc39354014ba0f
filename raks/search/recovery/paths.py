"""Reading the shortest paths off the matrix, once for all the subgraphs that share them.

An edge u-v lies on a shortest path of t to v exactly if it fires at level h(v, t) - 1: had it fired
earlier, v would be nearer. Following such edges back gives an acyclic graph whose vertices are
(keyword, node) pairs. Each vertex's edges are scanned once, however many subgraphs pass through it.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import inline_kernel, inner_kernel, lean_inner_kernel, wide
from raks.backends.distances import (
    BLOCK,
    EXACT,
    FIRES,
    Distances,
    active_end,
    prefetch_slots,
    slots_within,
    verdict,
)
from raks.backends.ragged import with_room
from raks.backends.table import first_places, new_table, number

KEYWORD, NODE, LEVEL, FIRST_ARC, END_ARC = range(5)
HEAD, SLOT = range(2)
TRIPLE, SOURCE, TARGET, COUNT = range(4)

ARCS_PER_ROOT = 4
VERTICES_AHEAD = 32


class Paths(NamedTuple):
    """The acyclic graph of shortest paths. Arcs point towards the keyword nodes."""

    vertices: NDArray[np.int64]
    """Rows of KEYWORD, NODE, LEVEL, FIRST_ARC, END_ARC."""
    arcs: NDArray[np.int64]
    """Rows of HEAD, a vertex, and SLOT."""
    edges: NDArray[np.int64]
    """Rows of TRIPLE, SOURCE, TARGET, COUNT: one for each arc, and then any further ones."""
    numbers: NDArray[np.int64]
    """The number of each row's edge, which is the first row with the same triple."""
    weights: NDArray[np.float64]
    """The weight of each row's edge."""


class Scale(NamedTuple):
    """A slot's weight is (ln(count) - low) / span."""

    counts: NDArray[np.uint32]
    low: float
    span: float


class Walker(NamedTuple):
    """Scratch space for `walk`. A mark equals stamp[0] if the latest walk met its item."""

    stamp: NDArray[np.int64]
    vertex_marks: NDArray[np.int64]
    edge_marks: NDArray[np.int64]
    vertices: NDArray[np.int64]
    edges: NDArray[np.int64]


@inner_kernel
def trace(
    graph: Adjacency, distances: Distances, keywords: NDArray[np.int64], nodes: NDArray[np.int32]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """The vertices and arcs from each keywords[i] to nodes[i], and the vertex of each such pair."""
    room = ARCS_PER_ROOT * len(nodes)
    vertices, arcs = np.empty((room, 5), np.int64), np.empty((room, 2), np.int64)
    roots, table = np.empty(len(nodes), np.int64), new_table(room)
    done = vertex_count = arc_count = wide(0)
    for i in range(len(nodes)):
        roots[i] = _vertex(distances, vertices, table, keywords[i], wide(nodes[i]), vertex_count)
        vertex_count += roots[i] == vertex_count
    while True:
        progress = done, vertex_count, arc_count
        done, vertex_count, arc_count = _follow(graph, distances, vertices, arcs, table, progress)
        if done == vertex_count:
            return vertices[:vertex_count], arcs[:arc_count], roots
        vertices, arcs = with_room(vertices, len(arcs) + 1), with_room(arcs, len(arcs) + 1)
        table = new_table(len(vertices))
        for i in range(vertex_count):
            _vertex(distances, vertices, table, vertices[i, KEYWORD], vertices[i, NODE], i)


@inline_kernel
def _follow(
    graph: Adjacency,
    distances: Distances,
    vertices: NDArray[np.int64],
    arcs: NDArray[np.int64],
    table: NDArray[np.int64],
    progress: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Follow arcs until there is none left, or no room.

    `progress` and the result count the finished vertices, all vertices, and the former's arcs.
    """
    done, vertex_count, arc_count = progress
    prefetched = done
    while done < vertex_count:
        if done == prefetched:
            prefetched = min(done + VERTICES_AHEAD, vertex_count)
            for upcoming in range(done, prefetched):
                prefetch(graph.offsets, vertices[upcoming, NODE])
            for upcoming in range(done, prefetched):
                prefetch_slots(graph, vertices[upcoming, NODE])
        row = vertices[done]
        keyword, node, before = row[KEYWORD], row[NODE], row[LEVEL] - 1
        first = graph.offsets[node]
        end = active_end(graph, node, distances.limits[before]) if before >= 0 else first
        row[FIRST_ARC] = arc_count
        for block in range(first, end, BLOCK):
            slots = slots_within(graph, distances, keyword, (block, end), before)
            while slots:
                slot, slots = block + trailing_zeros(slots), slots & slots - 1
                neighbour = wide(graph.neighbours[slot])
                if verdict(distances, keyword, neighbour, before) != FIRES:
                    continue
                if max(arc_count, vertex_count) == len(arcs):
                    return done, vertex_count, row[FIRST_ARC]
                head = _vertex(distances, vertices, table, keyword, neighbour, vertex_count)
                arcs[arc_count, HEAD], arcs[arc_count, SLOT] = head, slot
                vertex_count += head == vertex_count
                arc_count += 1
        row[END_ARC] = arc_count
        done += 1
    return done, vertex_count, arc_count


@inline_kernel
def _vertex(
    distances: Distances,
    vertices: NDArray[np.int64],
    table: NDArray[np.int64],
    keyword: int,
    node: int,
    unused: int,
) -> int:
    vertex = number(table, keyword * distances.cells.shape[1] + node, unused)
    row = vertices[vertex]
    row[KEYWORD], row[NODE], row[LEVEL] = keyword, node, distances.cells[keyword, node] - EXACT
    return vertex


@inner_kernel
def with_edges(
    graph: Adjacency,
    scale: Scale,
    vertices: NDArray[np.int64],
    arcs: NDArray[np.int64],
    further: NDArray[np.int64],
) -> Paths:
    """Look up the edges of what `trace` found, and number them together with `further` rows."""
    count = len(arcs) + len(further)
    edges, triples = np.empty((count, 4), np.int64), np.empty(count, np.int64)
    for arc in range(len(arcs)):
        prefetch(graph.edges, arcs[arc, SLOT])
    for vertex in range(len(vertices)):
        for arc in range(vertices[vertex, FIRST_ARC], vertices[vertex, END_ARC]):
            slot = arcs[arc, SLOT]
            triple, inward = wide(graph.edges[slot]) >> 1, wide(graph.edges[slot]) & 1
            edges[arc, TRIPLE], edges[arc, COUNT] = triple, scale.counts[slot]
            edges[arc, SOURCE + inward] = vertices[vertex, NODE]
            edges[arc, TARGET - inward] = graph.neighbours[slot]
    for i in range(len(further)):
        copy_edge(further, i, edges, len(arcs) + i)
    weights = np.empty(count, np.float64)
    for i in range(count):
        triples[i] = edges[i, TRIPLE]
        weights[i] = (math.log(edges[i, COUNT]) - scale.low) / scale.span
    return Paths(vertices, arcs, edges, first_places(triples), weights)


@inline_kernel
def copy_edge(source: NDArray[np.int64], row: int, target: NDArray[np.int64], to: int) -> None:
    """Copy one row of edges. Assigning a slice would take far longer to compile."""
    for column in range(4):
        target[to, column] = source[row, column]


@inner_kernel
def new_walker(paths: Paths) -> Walker:
    """Scratch space for walks over these paths."""
    vertices, edges = len(paths.vertices) + 1, len(paths.edges) + 1
    return Walker(
        np.zeros(1, np.int64),
        np.zeros(vertices, np.int64),
        np.zeros(edges, np.int64),
        np.zeros(vertices, np.int64),
        np.zeros(edges, np.int64),
    )


@lean_inner_kernel
def walk(
    paths: Paths, walker: Walker, roots: NDArray[np.int64], barriers: NDArray[np.int64]
) -> tuple[int, int]:
    """List in the walker the distinct vertices and edges below the roots, and count them.

    A vertex with a non-zero entry in `barriers` is listed but not followed. Pass an empty array for
    no barriers.
    """
    walker.stamp[0] += 1
    stamp, vertex_count, edge_count = walker.stamp[0], 0, 0
    for root in roots:
        walker.vertex_marks[root], walker.vertices[vertex_count] = stamp, root
        vertex_count += 1
    done = 0
    while done < vertex_count:
        vertex = np.uint64(walker.vertices[done])
        done += 1
        if len(barriers) and barriers[vertex]:
            continue
        for arc in range(paths.vertices[vertex, FIRST_ARC], paths.vertices[vertex, END_ARC]):
            head, edge = paths.arcs[np.uint64(arc), HEAD], paths.numbers[np.uint64(arc)]
            # Each is written to the list, and counted only if it is new: a branch would be slower.
            walker.edges[edge_count], walker.vertices[vertex_count] = edge, head
            edge_count += walker.edge_marks[edge] != stamp
            vertex_count += walker.vertex_marks[head] != stamp
            walker.edge_marks[edge] = walker.vertex_marks[head] = stamp
    return vertex_count, edge_count


@inline_kernel
def in_millionths(weight_sum: float) -> int:
    """A weight sum rounded to six decimals, which is how sums are compared."""
    return wide(np.rint(weight_sum * 1e6))
