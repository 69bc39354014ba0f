"""The subgraph that a list of nodes induces, found without reading any hub's edges in full.

An ordinary node's edges are scanned, which finds every triple that has such a node at one end.
That leaves the triples between two hubs. A node's slots are sorted by count and then by triple,
and triples are numbered by source, so the slots are sorted by (count, source). A hub can therefore
skip ahead to the slots whose source is another listed hub.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import inline_kernel, kernel, lean_kernel, wide
from raks.backends.distances import prefetch_slots

HUB_DEGREE = 2048
"""A node with more edges than this is searched, not scanned."""
FIRST_GUESS_PER_NODE = 16
SIEVE_BYTES_PER_NODE = 64
LOOKAHEAD = 4

KEY, SOURCE, TARGET = range(3)
LOW_BITS = 31
"""A sort key has a count in its high bits, and the number of a triple or a node in these."""
LOW_MASK = 2**LOW_BITS - 1


class _Listed(NamedTuple):
    nodes: NDArray[np.int32]
    sieve: NDArray[np.uint8]
    """Set at the low bits of each node's number. It rules most other nodes out in one read."""
    hubs: NDArray[np.int32]
    """Those of the nodes that have more than `hub_degree` edges."""
    hub_degree: int


def triples_between(graph: Adjacency, nodes: NDArray[np.int32]) -> NDArray[np.int64]:
    """The triples' KEY, SOURCE and TARGET, as a (3, m) array. The ends are places in `nodes`.

    The nodes' numbers must rise.
    """
    return np.ascontiguousarray(_triples_between(graph, nodes, HUB_DEGREE))


def adjacency_of(triples: NDArray[np.int64], node_count: int) -> Adjacency:
    """The graph of such an array of triples."""
    arrays = _as_slots(triples, triples[KEY].argsort(), node_count)
    for array in arrays:  # like a stored graph's, or every kernel would be compiled again
        array.setflags(write=False)
    return Adjacency(*arrays)


@kernel
def _triples_between(
    graph: Adjacency, nodes: NDArray[np.int32], hub_degree: int
) -> NDArray[np.int64]:
    previous = -1
    for node in nodes:
        if not previous < node < len(graph.offsets) - 1:
            raise ValueError("a region's nodes must be numbers of the graph, in rising order")
        prefetch(graph.offsets, node)
        previous = node
    size = 1
    while size < SIEVE_BYTES_PER_NODE * len(nodes):
        size *= 2
    sieve, hubs, hub_count = np.zeros(size, np.uint8), np.empty(len(nodes), np.int32), 0
    for node in nodes:
        sieve[node & (size - 1)], hubs[hub_count] = 1, node
        hub_count += _degree(graph, wide(node)) > hub_degree
    listed = _Listed(nodes, sieve, hubs[:hub_count], hub_degree)
    room = FIRST_GUESS_PER_NODE * len(nodes)
    while True:
        triples = np.empty((3, room), np.int64)
        count = _collect(graph, listed, triples)
        if count <= room:
            return triples[:, :count]
        room = count


@lean_kernel
def _collect(graph: Adjacency, listed: _Listed, triples: NDArray[np.int64]) -> int:
    """Count the triples, and write down as many as fit."""
    nodes, sieve, count = listed.nodes, listed.sieve, wide(0)
    for place in range(len(nodes)):
        upcoming = wide(nodes[min(place + LOOKAHEAD, len(nodes) - 1)])
        prefetch_slots(graph, upcoming)
        prefetch(graph.edges, graph.offsets[upcoming])
        node = wide(nodes[place])
        first, end = graph.offsets[node], graph.offsets[node + 1]
        if end - first <= listed.hub_degree:
            for slot in range(first, end):
                if sieve[np.uint64(graph.neighbours[np.uint64(slot)] & (len(sieve) - 1))]:
                    count += _take(graph, listed, place, slot, triples, count)
        elif len(listed.hubs) > 1:
            slot = _next_from_hub(graph, node, first, end, listed.hubs)
            while slot < end:
                count += _take(graph, listed, place, slot, triples, count)
                slot = _next_from_hub(graph, node, slot + 1, end, listed.hubs)
    return count


@inline_kernel
def _take(
    graph: Adjacency, listed: _Listed, place: int, slot: int, triples: NDArray[np.int64], count: int
) -> bool:
    """Write down the triple in a slot of the node at this place, if it is this node's to report.

    A triple is reported by its target, or by its source if only the target is a hub.
    """
    neighbour, edge = wide(graph.neighbours[slot]), wide(graph.edges[slot])
    inward = edge & 1
    if not inward and _degree(graph, neighbour) <= listed.hub_degree:
        return False
    other = _place_of(listed.nodes, neighbour)
    if other == len(listed.nodes) or listed.nodes[other] != neighbour:
        return False
    if count < triples.shape[1]:
        triples[KEY, count] = wide(graph.counts[slot]) << LOW_BITS | edge >> 1
        triples[SOURCE + inward, count], triples[TARGET - inward, count] = place, other
    return True


@inline_kernel
def _place_of(nodes: NDArray[np.int32], node: int) -> int:
    """The first place that holds this node or a later one. The loop has no branch to mispredict."""
    low, size = 0, len(nodes)
    while size > 1:
        half = size >> 1
        low += half * (nodes[np.uint64(low + half - 1)] < node)
        size -= half
    return low + (nodes[np.uint64(low)] < node)


@inline_kernel
def _next_from_hub(
    graph: Adjacency, node: int, slot: int, end: int, hubs: NDArray[np.int32]
) -> int:
    """The node's first slot from here on whose source is another of the hubs, or else `end`."""
    while slot < end:
        key = _source_key(graph, node, slot)
        source = key & LOW_MASK
        place = _place_of(hubs, source)
        place += place < len(hubs) and hubs[place] == node
        # Past the last hub, LOW_MASK skips the rest of the slots that have this count.
        wanted = wide(hubs[place]) if place < len(hubs) else LOW_MASK
        if wanted == source:
            return slot
        slot = _gallop(graph, node, slot, end, key - source + wanted)
    return end


@inline_kernel
def _gallop(graph: Adjacency, node: int, slot: int, end: int, key: int) -> int:
    """The first slot after this one that has at least the key. Near ones are found soonest."""
    stride = 1
    while slot + stride < end and _source_key(graph, node, slot + stride) < key:
        slot += stride
        stride *= 2
    low, high = slot + 1, min(slot + stride, end)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if _source_key(graph, node, middle) < key else (low, middle)
    return low


@inline_kernel
def _source_key(graph: Adjacency, node: int, slot: int) -> int:
    source = wide(graph.neighbours[slot]) if graph.edges[slot] & 1 else node
    return wide(graph.counts[slot]) << LOW_BITS | source


@inline_kernel
def _degree(graph: Adjacency, node: int) -> int:
    return graph.offsets[node + 1] - graph.offsets[node]


@kernel
def _as_slots(
    triples: NDArray[np.int64], order: NDArray[np.int64], node_count: int
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.uint32], NDArray[np.uint32]]:
    """The arrays of an `Adjacency`. `order` sorts the triples by their keys."""
    offsets, size = np.zeros(node_count + 1, np.int64), 2 * len(order)
    neighbours = np.empty(size, np.int32)
    counts, edges = np.empty(size, np.uint32), np.empty(size, np.uint32)
    for i in range(len(order)):
        offsets[triples[SOURCE, i]] += 1
        offsets[triples[TARGET, i]] += 1
    for node in range(node_count):
        offsets[node + 1] += offsets[node]
    # Each offset now marks its node's end. Filling the slots backwards moves it to the start.
    for i in order[::-1]:
        for inward in range(2):
            owner = triples[SOURCE + inward, i]
            offsets[owner] -= 1
            slot = offsets[owner]
            neighbours[slot] = triples[TARGET - inward, i]
            counts[slot] = triples[KEY, i] >> LOW_BITS
            edges[slot] = 2 * (triples[KEY, i] & LOW_MASK) + inward
    return offsets, neighbours, counts, edges
