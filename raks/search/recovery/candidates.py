"""Ranking the joined nodes as centres of central graphs."""

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inline_kernel, inner_kernel, kernel, wide
from raks.backends.distances import EXACT, Distances
from raks.search.recovery.paths import Scale, in_millionths, trace, with_edges
from raks.search.recovery.subgraphs import CentralGraphs, distinct_graphs
from raks.search.recovery.weights import NOT_WEIGHED, find_trunks, weigh


@kernel
def central_graphs(
    graph: Adjacency,
    scale: Scale,
    distances: Distances,
    label_lengths: NDArray[np.int32],
    joined: NDArray[np.int32],
    wanted: int,
    width: int,
    sums: NDArray[np.float64],
    allowance: int,
) -> tuple[CentralGraphs, NDArray[np.int64], NDArray[np.float64], int]:
    """The first `width` distinct graphs of the `wanted` nearest joined nodes and their ties.

    Also returns their (2, graphs) centres and scores, the candidates' weight sums, and the edge
    visits that weighing took. If those pass the allowance, the last sums are NOT_WEIGHED. To go on,
    call again with these `sums`; at first they are empty.
    """
    centres, keywords = _nearest(distances, joined, wanted), len(distances.horizons)
    ends = len(centres) * keywords
    end_keywords, end_nodes = np.empty(ends, np.int64), np.empty(ends, np.int32)
    for i in range(ends):
        end_keywords[i], end_nodes[i] = i % keywords, centres[i // keywords]
    vertices, arcs, flat_roots = trace(graph, distances, end_keywords, end_nodes)
    paths = with_edges(graph, scale, vertices, arcs, arcs[:0])
    roots = flat_roots.reshape(len(centres), keywords)

    if not len(sums):
        sums = np.empty(len(centres), np.float64)
        for i in range(len(sums)):
            sums[i] = NOT_WEIGHED
    trunks = find_trunks(paths, roots)
    order = _order_of(trunks.signatures.reshape(len(centres), 1))
    work = weigh(paths, roots, trunks.flags, order, sums, allowance)

    keys = np.empty((len(centres), 3), np.int64)
    for i, centre in enumerate(centres):
        keys[i, 0], keys[i, 1] = _nearness(distances, wide(centre)), in_millionths(sums[i])
        keys[i, 2] = wide(label_lengths[centre]) << 32 | centre  # numbers are in the order of ids
    graphs, picks = distinct_graphs(distances, paths, roots, _order_of(keys), width)
    columns = np.empty((2, len(picks)), np.int64)
    for i, pick in enumerate(picks):
        columns[0, i], columns[1, i] = centres[pick], keys[pick, 0] // (keywords * EXACT)
    return graphs, columns, sums, work


@inline_kernel
def _nearness(distances: Distances, node: int) -> int:
    """A joined node's largest distance and then its sum of distances, as one sort key."""
    largest = total = 0
    for keyword in range(len(distances.horizons)):
        level = wide(distances.cells[keyword, node]) - EXACT
        largest, total = max(largest, level), total + level
    return largest * len(distances.horizons) * EXACT + total


@inner_kernel
def _nearest(distances: Distances, joined: NDArray[np.int32], wanted: int) -> NDArray[np.int32]:
    """The `wanted` nodes with the lowest nearness, and all that tie with the last of them."""
    nearness, low, high = np.empty(len(joined), np.int32), 0, 0
    for i, node in enumerate(joined):
        nearness[i] = _nearness(distances, wide(node))
        high = max(high, nearness[i])
    while low < high:  # bisect for the lowest nearness that admits enough nodes
        middle, admitted = (low + high) >> 1, 0
        for i in range(len(nearness)):
            admitted += nearness[i] <= middle
        low, high = (low, middle) if admitted >= wanted else (middle + 1, high)
    nearest, count = np.empty(len(joined), np.int32), 0
    for i, node in enumerate(joined):
        nearest[count] = node
        count += nearness[i] <= high
    return nearest[:count]


@inner_kernel
def _order_of(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """The stable order that sorts the rows, by merging. Numba has no `lexsort`."""
    count = len(keys)
    order, merged = np.empty(count, np.int64), np.empty(count, np.int64)
    for i in range(count):
        order[i] = i
    run = 1
    while run < count:
        for start in range(0, count, 2 * run):
            middle, end = min(start + run, count), min(start + 2 * run, count)
            left, right = start, middle
            for i in range(start, end):
                if left == middle or (right < end and _precedes(keys, order[right], order[left])):
                    merged[i], right = order[right], right + 1
                else:
                    merged[i], left = order[left], left + 1
        order, merged, run = merged, order, 2 * run
    return order


@inline_kernel
def _precedes(keys: NDArray[np.int64], row: int, other: int) -> bool:
    for column in range(keys.shape[1]):
        if keys[row, column] != keys[other, column]:
            return keys[row, column] < keys[other, column]
    return False
