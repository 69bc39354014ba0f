"""Reading the shortest paths off the matrix, once for all the subgraphs that share them.

An edge u-v lies on a shortest path of t to v exactly if it fires at level h(v, t) - 1: had it fired
earlier, v would be nearer. Following such edges back gives an acyclic graph whose vertices are
(keyword, node) pairs. Each vertex's edges are scanned once, however many subgraphs pass through it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import inline_kernel, inner_kernel, lean_kernel, wide
from raks.backends.distances import (
    EXACT,
    FIRES,
    Distances,
    active_end,
    known_within,
    prefetch_slots,
    verdict,
)
from raks.backends.table import new_table, number

KEYWORD, NODE, LEVEL, FIRST_ARC, END_ARC = range(5)
HEAD, EDGE = range(2)
TRIPLE, SOURCE, TARGET, COUNT = range(4)

ARCS_PER_ROOT = 32
LARGEST_FIRST_GUESS = 8192
VERTICES_AHEAD = 4
SLOTS_AHEAD = 64


class Paths(NamedTuple):
    """The acyclic graph of shortest paths. Arcs point towards the keyword nodes."""

    vertices: NDArray[np.int64]
    """Rows of KEYWORD, NODE, LEVEL, FIRST_ARC, END_ARC."""
    arcs: NDArray[np.int64]
    """Rows of HEAD, a vertex, and EDGE, a row of `edges`."""
    edges: NDArray[np.int64]
    """Distinct rows of TRIPLE, SOURCE, TARGET, COUNT."""


class Walker(NamedTuple):
    """Scratch space for `walk`. A mark equals stamp[0] if the latest walk met its item."""

    stamp: NDArray[np.int64]
    vertex_marks: NDArray[np.int64]
    edge_marks: NDArray[np.int64]
    vertices: NDArray[np.int64]
    edges: NDArray[np.int64]


@inner_kernel
def trace(
    graph: Adjacency,
    counts: NDArray[np.uint32],
    distances: Distances,
    keywords: NDArray[np.int64],
    nodes: NDArray[np.int32],
) -> tuple[Paths, NDArray[np.int64]]:
    """The paths from each keywords[i] to nodes[i], and the vertex of each of these pairs.

    `counts` has, for each slot, the count that gives its weight.
    """
    roots = np.zeros(len(nodes), np.int64)
    room = min(ARCS_PER_ROOT * len(nodes), 2 * len(nodes) + LARGEST_FIRST_GUESS)
    while True:
        paths = Paths(
            np.empty((len(nodes) + room, 5), np.int64),
            np.empty((room, 2), np.int64),
            np.empty((room, 4), np.int64),
        )
        vertex_numbers, edge_numbers = new_table(len(nodes) + room), new_table(room)
        count = wide(0)
        for i in range(len(nodes)):
            roots[i] = _vertex(distances, paths, vertex_numbers, keywords[i], nodes[i], count)
            count += roots[i] == count
        vertices, arcs, edges = _follow(
            graph, counts, distances, paths, vertex_numbers, edge_numbers, count
        )
        if arcs >= 0:
            return Paths(paths.vertices[:vertices], paths.arcs[:arcs], paths.edges[:edges]), roots
        room *= 4


@lean_kernel
def _follow(
    graph: Adjacency,
    counts: NDArray[np.uint32],
    distances: Distances,
    paths: Paths,
    vertex_numbers: NDArray[np.int64],
    edge_numbers: NDArray[np.int64],
    vertex_count: int,
) -> tuple[int, int, int]:
    """Follow arcs from the listed vertices. Counts vertices, arcs (-1 if out of room) and edges."""
    vertex = arc_count = edge_count = 0
    while vertex < vertex_count:
        upcoming = paths.vertices[min(vertex + VERTICES_AHEAD, vertex_count - 1), NODE]
        prefetch_slots(graph, upcoming)
        prefetch(graph.edges, graph.offsets[upcoming])
        row = paths.vertices[vertex]
        keyword, node, level = row[KEYWORD], row[NODE], row[LEVEL]
        first = graph.offsets[node]
        end = active_end(graph, node, distances.limits[level - 1]) if level else first
        row[FIRST_ARC] = arc_count
        cells = distances.cells[keyword]
        for slot in range(first, min(first + SLOTS_AHEAD, end)):
            prefetch(cells, graph.neighbours[np.uint64(slot)])
        for slot in range(first, end):
            prefetch(cells, graph.neighbours[np.uint64(min(slot + SLOTS_AHEAD, end - 1))])
            neighbour = wide(graph.neighbours[np.uint64(slot)])
            if not known_within(distances, keyword, neighbour, level - 1):
                continue
            if verdict(distances, keyword, neighbour, level - 1) != FIRES:
                continue
            if arc_count == len(paths.arcs):
                return vertex_count, -1, edge_count
            prefetch(graph.offsets, neighbour)
            triple, inward = wide(graph.edges[slot]) >> 1, wide(graph.edges[slot]) & 1
            head = _vertex(distances, paths, vertex_numbers, keyword, neighbour, vertex_count)
            edge = number(edge_numbers, triple, edge_count)
            paths.arcs[arc_count, HEAD], paths.arcs[arc_count, EDGE] = head, edge
            paths.edges[edge, TRIPLE], paths.edges[edge, COUNT] = triple, counts[slot]
            paths.edges[edge, SOURCE + inward], paths.edges[edge, TARGET - inward] = node, neighbour
            vertex_count += head == vertex_count
            edge_count += edge == edge_count
            arc_count += 1
        row[END_ARC] = arc_count
        vertex += 1
    return vertex_count, arc_count, edge_count


@inline_kernel
def _vertex(
    distances: Distances,
    paths: Paths,
    numbers: NDArray[np.int64],
    keyword: int,
    node: int,
    unused: int,
) -> int:
    vertex = number(numbers, keyword * distances.cells.shape[1] + node, unused)
    row = paths.vertices[vertex]
    row[KEYWORD], row[NODE], row[LEVEL] = keyword, node, distances.cells[keyword, node] - EXACT
    return vertex


@inner_kernel
def new_walker(paths: Paths) -> Walker:
    """Scratch space for walks over these paths."""
    vertices, edges = len(paths.vertices), len(paths.edges)
    return Walker(
        np.zeros(1, np.int64),
        np.zeros(vertices, np.int64),
        np.zeros(edges, np.int64),
        np.zeros(vertices, np.int64),
        np.zeros(edges, np.int64),
    )


@lean_kernel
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
        vertex = walker.vertices[done]
        done += 1
        if len(barriers) and barriers[vertex]:
            continue
        for arc in range(paths.vertices[vertex, FIRST_ARC], paths.vertices[vertex, END_ARC]):
            head, edge = paths.arcs[arc, HEAD], paths.arcs[arc, EDGE]
            if walker.edge_marks[edge] != stamp:
                walker.edge_marks[edge], walker.edges[edge_count] = stamp, edge
                edge_count += 1
            if walker.vertex_marks[head] != stamp:
                walker.vertex_marks[head], walker.vertices[vertex_count] = stamp, head
                vertex_count += 1
    return vertex_count, edge_count


@inline_kernel
def weight_of(count: int, log_range: tuple[float, float]) -> float:
    """One edge's weight, given `raks.search.coarsening.log_range`."""
    return (math.log(count) - log_range[0]) / log_range[1]


@inline_kernel
def in_millionths(weight_sum: float) -> int:
    """A weight sum rounded to six decimals, which is how sums are compared."""
    return wide(np.rint(weight_sum * 1e6))
