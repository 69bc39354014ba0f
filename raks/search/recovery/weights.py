"""The weight sums that break ties between central graphs.

Around a hub, a million central nodes can tie, and each one's graph can hold the same thousands of
edges. Walking every graph would take their product. So a walk stops at *trunks*, the vertices that
many paths share and that have much below them. Graphs with the same trunks are weighed together:
what lies below the trunks once, and each graph's own edges on top.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.compiled import inner_kernel
from raks.backends.table import scrambled
from raks.search.recovery.paths import (
    END_ARC,
    FIRST_ARC,
    HEAD,
    LEVEL,
    Paths,
    new_walker,
    walk,
)

TRUNK_USERS = 4
"""The fewest arcs that lead into a trunk."""
TRUNK_SIZE = 64
"""The fewest arcs below a trunk, each counted once for every way down to it."""
NOT_WEIGHED = 1e12
"""Above any real sum, so a graph that the budget did not cover ranks last among its ties."""


class Trunks(NamedTuple):
    """Which vertices are trunks, and a hash of the trunks that each graph's walk stops at."""

    flags: NDArray[np.int64]
    signatures: NDArray[np.int64]


@inner_kernel
def find_trunks(paths: Paths, roots: NDArray[np.int64]) -> Trunks:
    """The trunks of the graphs whose roots are the rows of `roots`."""
    vertices = paths.vertices
    users, below = np.zeros(len(vertices), np.int64), np.zeros(len(vertices), np.int64)
    level, finished = 0, 0
    while finished < len(vertices):  # arcs lead to lower levels, so sizes can be summed upwards
        for vertex in range(len(vertices)):
            if vertices[vertex, LEVEL] == level:
                finished += 1
                for arc in range(vertices[vertex, FIRST_ARC], vertices[vertex, END_ARC]):
                    head = paths.arcs[arc, HEAD]
                    users[head] += 1
                    below[vertex] = min(below[vertex] + below[head] + 1, TRUNK_SIZE)
        level += 1
    flags, any_trunk = np.zeros(len(vertices), np.int64), False
    for vertex in range(len(vertices)):
        flags[vertex] = users[vertex] >= TRUNK_USERS and below[vertex] >= TRUNK_SIZE
        any_trunk |= flags[vertex] != 0

    walker, signatures = new_walker(paths), np.zeros(len(roots), np.int64)
    for graph in range(len(roots) if any_trunk else 0):
        for vertex in walker.vertices[: walk(paths, walker, roots[graph], flags)[0]]:
            signatures[graph] += flags[vertex] * scrambled(vertex)
    return Trunks(flags, signatures)


@inner_kernel
def weigh(
    paths: Paths,
    roots: NDArray[np.int64],
    trunks: NDArray[np.int64],
    order: NDArray[np.int64],
    sums: NDArray[np.float64],
    allowance: int,
) -> int:
    """Fill in the sums that are NOT_WEIGHED, up to an allowance of edge visits. Returns those.

    Graphs with the same trunks should be adjacent in the `order`.
    """
    own, shared = new_walker(paths), new_walker(paths)
    met = np.zeros(len(trunks), np.int64)
    shared_trunks, shared_sum, work = -1, 0.0, 0
    for graph in order:
        if work > allowance or sums[graph] != NOT_WEIGHED:
            continue
        vertex_count, edge_count = walk(paths, own, roots[graph], trunks)
        met_count, unchanged = 0, True
        for vertex in own.vertices[:vertex_count]:
            if trunks[vertex]:
                met[met_count] = vertex
                met_count += 1
        # The previous graph's trunks head `shared.vertices`, as a walk lists its roots first.
        for vertex in shared.vertices[: max(shared_trunks, 0)]:
            unchanged &= own.vertex_marks[vertex] == own.stamp[0]
        if met_count != shared_trunks or not unchanged:
            shared_edges = walk(paths, shared, met[:met_count], trunks[:0])[1]
            shared_trunks, shared_sum = met_count, 0.0
            for edge in shared.edges[:shared_edges]:
                shared_sum += paths.weights[edge]
            work += shared_edges
        own_sum = 0.0
        for edge in own.edges[:edge_count]:
            if shared.edge_marks[edge] != shared.stamp[0]:
                own_sum += paths.weights[edge]
        sums[graph] = shared_sum + own_sum
        work += vertex_count + edge_count
    return work
