"""What an exploration knows about h(v, t): the state that every back end hands to recovery.

h(v, t) is the distance from keyword t to node v. A keyword's *horizon* is the level up to which
every node that it reaches is known. Each keyword and node have a cell of one byte:

    EXACT + h    h(v, t) = h
    c < EXACT    h(v, t) > max(c, horizons[t])

So every node within a keyword's horizon has an exact cell, and a cell of 0 claims nothing more.
A cell's value only rises, and an exact one is final, so threads share the matrix without locks.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import LANES, lanes_above, prefetch
from raks.backends.compiled import inline_kernel, wide

EXACT = 128

FIRES = -1
IDLE = -2

BLOCK = 48
"""The slots that a scan tests at once. Each has a bit in one integer."""
LINEAR_SCAN = 256
PREFETCHED_SLOTS = 64


class Distances(NamedTuple):
    """The node-keyword matrix of one exploration, with the rules that it was made under."""

    cells: NDArray[np.uint8]
    """(keywords, nodes) It may have spare rows and columns."""
    horizons: NDArray[np.int64]
    """(keywords,)"""
    limits: NDArray[np.int64]
    """(levels,) The largest count of an edge that is active at each level."""
    max_level: int
    stop_rule: bool


@inline_kernel
def verdict(distances: Distances, keyword: int, node: int, level: int) -> int:
    """Whether the node's active edges carry the keyword at this level.

    They do if h(node, keyword) <= level and, under the stop rule, the node has not yet joined.
    Returns FIRES or IDLE if the cells decide it. Otherwise returns the keyword whose distance to
    this node should be looked into next. Each cell is read once, as another thread may raise it.
    """
    horizons, cell = distances.horizons, wide(distances.cells[keyword, np.uint64(node)])
    if cell >= EXACT:
        if cell - EXACT > level:
            return IDLE
        if_not_joined = FIRES
    else:
        if max(cell, horizons[keyword]) >= level:
            return IDLE
        if_not_joined = keyword
    if not distances.stop_rule:
        return if_not_joined

    # The node has not joined if it lacks any other keyword. The others are asked about first: a
    # hub soon has them all, and then its edges need not be examined for this one. Of those in
    # doubt, the one whose horizon is highest is the likeliest to be lacking.
    doubt = -1
    for other in range(len(horizons)):
        if other == keyword:
            continue
        cell = wide(distances.cells[other, np.uint64(node)])
        if cell >= EXACT:
            if cell - EXACT > level:
                return if_not_joined
        elif max(cell, horizons[other]) >= level:
            return if_not_joined
        elif doubt < 0 or horizons[other] > horizons[doubt]:
            doubt = other
    # With all the others, the node either lacks this keyword or has joined.
    return IDLE if doubt < 0 else doubt


@inline_kernel
def is_source(distances: Distances, node: int) -> bool:
    """Whether the node matches one of the keywords."""
    found = False
    for keyword in range(len(distances.horizons)):
        found |= distances.cells[keyword, node] == EXACT
    return found


@inline_kernel
def slots_within(
    graph: Adjacency, distances: Distances, keyword: int, slots: tuple[int, int], level: int
) -> int:
    """Which of a range's first BLOCK slots lead to an exact cell of at most the level, as bits.

    No branch depends on a cell, so their cache misses overlap.
    """
    (first, end), cells, within = slots, distances.cells[keyword], 0
    for i in range(min(end - first, BLOCK)):
        cell = wide(cells[np.uint32(graph.neighbours[np.uint64(first + i)])])
        within |= wide(cell ^ EXACT <= level) << i
    return within


@inline_kernel
def active_end(graph: Adjacency, node: int, limit: int) -> int:
    """The end of the node's slots whose count is within the limit."""
    low, high = graph.offsets[np.uint64(node)], graph.offsets[np.uint64(node + 1)]
    # Each step of a bisection misses the cache, so the first slots are tried a cache line at once.
    nearby = min(low + LINEAR_SCAN, high, len(graph.counts) & -LANES)
    while low < nearby:
        line = low & -LANES
        inactive = lanes_above(graph.counts, line, limit) >> (low - line)
        if inactive:
            return min(low + trailing_zeros(inactive), high)
        low = min(line + LANES, high)
    while low < high:
        middle = (low + high) >> 1
        if graph.counts[middle] <= limit:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def prefetch_slots(graph: Adjacency, node: int) -> None:
    """Start loading a node's first slots, so that several nodes' cache misses overlap."""
    first = graph.offsets[np.uint64(node)]
    end = min(first + PREFETCHED_SLOTS, graph.offsets[np.uint64(node + 1)])
    for slot in range(first & -LANES, end, LANES):
        prefetch(graph.counts, slot)
        prefetch(graph.neighbours, slot)


@inline_kernel
def prefetch_nodes(
    graph: Adjacency, distances: Distances, keyword: int, nodes: NDArray[np.int32]
) -> None:
    """Start loading the nodes' slots, and the cells that `verdict` would read for the keyword."""
    for node in nodes:
        prefetch(graph.offsets, node)
        for other in range(len(distances.horizons)):
            if other == keyword or distances.stop_rule:
                prefetch(distances.cells, other * distances.cells.shape[1] + node)
    for node in nodes:
        prefetch_slots(graph, wide(node))
