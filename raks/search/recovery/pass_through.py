"""The pass-through constraint: do a graph's anchors separate its marginal keyword nodes?

One union-find forest serves all the radial graphs of a query, so that each node is hashed once and
not once for each graph. A test resets only the rows that it meets.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.compiled import inline_kernel, inner_kernel, lean_inner_kernel, wide
from raks.backends.distances import Distances, is_source
from raks.backends.ragged import Ragged, row_of
from raks.backends.table import first_places
from raks.search.recovery.paths import SOURCE

MARGINAL, ANCHOR_OF, LAST_TEST, PARENT, HOLDS_MARGINAL = range(5)


class Forest(NamedTuple):
    """The nodes of some edges, renumbered as *members*."""

    members: NDArray[np.int64]
    """Rows of: whether it matches a MARGINAL keyword; the last graph that it was an ANCHOR_OF; the
    LAST_TEST that met it; and in that test, its PARENT and whether its tree HOLDS_MARGINAL ones."""
    ends: NDArray[np.int64]
    """Edge e joins the members ends[2e] and ends[2e + 1]."""
    anchors: Ragged
    """The members that are each graph's anchors."""
    tests: NDArray[np.int64]
    """(1,) The number of tests so far."""


@inner_kernel
def new_forest(distances: Distances, edges: NDArray[np.int64], anchors: Ragged) -> Forest:
    """A forest for graphs that are made of these rows of edges."""
    end_count = 2 * len(edges)
    nodes = np.empty(end_count + len(anchors.values), np.int64)
    for i in range(end_count):
        nodes[i] = edges[i // 2, SOURCE + i % 2]
    for i, anchor in enumerate(anchors.values):
        nodes[end_count + i] = anchor
    places, members = first_places(nodes), np.empty((len(nodes), 5), np.int64)
    for i, node in enumerate(nodes):
        if places[i] == i:
            members[i, MARGINAL] = is_source(distances, wide(node))
            members[i, ANCHOR_OF] = members[i, LAST_TEST] = -1
    anchors = Ragged(anchors.starts, places[end_count:])
    return Forest(members, places[:end_count], anchors, np.zeros(1, np.int64))


@inline_kernel
def take_anchors(forest: Forest, graph: int, previous: int) -> bool:
    """Get ready to test a graph. Returns whether its anchors are those of the `previous` one."""
    anchors = row_of(forest.anchors, graph)
    same = previous >= 0 and len(anchors) == len(row_of(forest.anchors, previous))
    for anchor in anchors:
        same &= forest.members[anchor, ANCHOR_OF] == previous
        forest.members[anchor, ANCHOR_OF] = graph
    return same


@inline_kernel
def touches_marginal(forest: Forest, edges: NDArray[np.int64]) -> bool:
    """Whether an end of one of the edges matches a marginal keyword."""
    touches = 0
    for edge in edges:
        for member in (forest.ends[2 * edge], forest.ends[2 * edge + 1]):
            touches |= forest.members[member, MARGINAL]
    return touches != 0


@lean_inner_kernel
def passes_through(forest: Forest, graph: int, edges: NDArray[np.int64]) -> bool:
    """Whether the graph's anchors hold a marginal keyword node, or separate two of the edges'."""
    members = forest.members
    for anchor in row_of(forest.anchors, graph):
        if members[anchor, MARGINAL]:
            return True
    forest.tests[0] += 1
    test, components = forest.tests[0], 0  # only those that hold a marginal keyword node count
    for edge in edges:
        source, target = forest.ends[2 * edge], forest.ends[2 * edge + 1]
        for member in (source, target):
            row = members[member]
            if row[LAST_TEST] != test:
                row[LAST_TEST], row[PARENT], row[HOLDS_MARGINAL] = test, member, row[MARGINAL]
                components += row[MARGINAL]
        if members[source, ANCHOR_OF] != graph and members[target, ANCHOR_OF] != graph:
            source, target = _root(members, source), _root(members, target)
            if source != target:
                kept, merged = members[min(source, target)], members[max(source, target)]
                components -= kept[HOLDS_MARGINAL] & merged[HOLDS_MARGINAL]
                kept[HOLDS_MARGINAL] |= merged[HOLDS_MARGINAL]
                merged[PARENT] = kept[PARENT]
    return components > 1


@inline_kernel
def _root(members: NDArray[np.int64], member: int) -> int:
    at = np.uint64(member)  # unsigned, to spare Numba its check for a negative index
    while np.uint64(members[at, PARENT]) != at:
        members[at, PARENT] = members[np.uint64(members[at, PARENT]), PARENT]
        at = np.uint64(members[at, PARENT])
    return wide(at)
