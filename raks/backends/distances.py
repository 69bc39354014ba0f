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
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import inline_kernel, wide

EXACT = 128

FIRES = -1
IDLE = -2

LINEAR_SCAN = 128
SLOTS_PER_CACHE_LINE = 16
PREFETCHED_SLOTS = 64


class Distances(NamedTuple):
    """The node-keyword matrix of one exploration, with the rules that it was made under."""

    cells: NDArray[np.uint8]
    """(keywords, nodes)"""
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
    cells, horizons = distances.cells, distances.horizons
    cell = int(cells[keyword, node])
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
        cell = int(cells[other, node])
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
def known_within(distances: Distances, keyword: int, node: int, level: int) -> bool:
    """Whether the cell is exact and at most the level. One comparison, so faster than `verdict`."""
    return (wide(distances.cells[keyword, np.uint64(node)]) ^ EXACT) <= level


@inline_kernel
def active_end(graph: Adjacency, node: int, limit: int) -> int:
    """The end of the node's slots whose count is within the limit."""
    low, high = graph.offsets[node], graph.offsets[node + 1]
    # Each step of a bisection misses the cache, so the first slots are tried in order.
    nearby = min(low + LINEAR_SCAN, high)
    while low < nearby:
        if graph.counts[np.uint64(low)] > limit:
            return low
        low += 1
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
    first = graph.offsets[node]
    end = min(first + PREFETCHED_SLOTS, graph.offsets[node + 1])
    for slot in range(first & -SLOTS_PER_CACHE_LINE, end, SLOTS_PER_CACHE_LINE):
        prefetch(graph.counts, slot)
        prefetch(graph.neighbours, slot)
