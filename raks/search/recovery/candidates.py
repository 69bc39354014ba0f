"""Ranking the joined nodes as centres of central graphs.

The steps are grouped into two kernels because, on a small graph, each call from Python costs more
than the step itself.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inline_kernel, inner_kernel, kernel, wide
from raks.backends.distances import EXACT, Distances
from raks.search.recovery.paths import Paths, in_millionths, trace
from raks.search.recovery.subgraphs import CentralGraphs, distinct_graphs
from raks.search.recovery.weights import NOT_WEIGHED, find_trunks, weigh


class Candidates(NamedTuple):
    """The joined nodes that may be among the best, in the order in which they are weighed."""

    centres: NDArray[np.int32]
    roots: NDArray[np.int64]
    """(centres, keywords) The vertex of `paths` at which each keyword reaches each centre."""
    weights: NDArray[np.float64]
    """(centres,) The weight sum of each central graph, or NOT_WEIGHED."""
    paths: Paths
    trunks: NDArray[np.int64]
    """The `flags` of `raks.search.recovery.weights.Trunks`."""


@kernel
def find_candidates(
    graph: Adjacency,
    counts: NDArray[np.uint32],
    distances: Distances,
    joined: NDArray[np.int32],
    wanted: int,
    log_range: tuple[float, float],
    allowance: int,
) -> tuple[Candidates, int, int]:
    """Trace the `wanted` nearest joined nodes and all that tie with them, and start to weigh them.

    Also returns how many were weighed within the allowance of edge visits, and the visits made.
    """
    nearest, width = _nearest(distances, joined, wanted), len(distances.cells)
    keywords = np.empty(len(nearest) * width, np.int64)
    nodes = np.empty(len(keywords), np.int32)
    for i in range(len(keywords)):
        keywords[i], nodes[i] = i % width, nearest[i // width]
    paths, vertices = trace(graph, counts, distances, keywords, nodes)
    unsorted_roots = vertices.reshape(len(nearest), width)
    trunks = find_trunks(paths, unsorted_roots)

    centres, roots = np.empty(len(nearest), np.int32), np.empty((len(nearest), width), np.int64)
    weights = np.empty(len(nearest), np.float64)
    for i, row in enumerate(_order_of(trunks.signatures.reshape(len(nearest), 1))):
        centres[i], weights[i] = nearest[row], NOT_WEIGHED
        for keyword in range(width):
            roots[i, keyword] = unsorted_roots[row, keyword]
    weighed, work = weigh(paths, roots, trunks.flags, log_range, weights, allowance)
    return Candidates(centres, roots, weights, paths, trunks.flags), weighed, work


@kernel
def best_candidates(
    distances: Distances, candidates: Candidates, label_lengths: NDArray[np.int32], wanted: int
) -> tuple[CentralGraphs, NDArray[np.int64]]:
    """The first `wanted` distinct central graphs, and a row of (centre, score) for each."""
    centres = candidates.centres
    keys = np.empty((len(centres), 3), np.int64)
    for i, centre in enumerate(centres):
        keys[i, 0] = _nearness(distances, wide(centre))
        keys[i, 1] = in_millionths(candidates.weights[i])
        keys[i, 2] = wide(label_lengths[centre]) << 32 | centre  # numbers are in the order of ids
    graphs, picks = distinct_graphs(
        distances, candidates.paths, candidates.roots, _order_of(keys), wanted
    )
    rows = np.empty((len(picks), 2), np.int64)
    for i, pick in enumerate(picks):
        rows[i, 0], rows[i, 1] = centres[pick], keys[pick, 0] // (len(distances.cells) * EXACT)
    return graphs, rows


@inline_kernel
def _nearness(distances: Distances, node: int) -> int:
    """A joined node's largest distance and then its sum of distances, as one sort key."""
    largest = total = 0
    for keyword in range(len(distances.cells)):
        level = wide(distances.cells[keyword, node]) - EXACT
        largest, total = max(largest, level), total + level
    return largest * len(distances.cells) * EXACT + total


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
