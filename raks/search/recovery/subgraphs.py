"""Cutting central graphs out of the paths, and growing them into radial pattern graphs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inline_kernel, inner_kernel, kernel
from raks.backends.distances import EXACT, Distances
from raks.backends.ragged import Ragged, row_of, with_room
from raks.backends.table import new_table, number, replace, scrambled
from raks.search.recovery.paths import (
    COUNT,
    NODE,
    SOURCE,
    TARGET,
    TRIPLE,
    Paths,
    in_millionths,
    new_walker,
    trace,
    walk,
    weight_of,
)

HASH_MASK = 2**62 - 1
FAILS = -1


class CentralGraphs(NamedTuple):
    """Distinct central graphs, best first."""

    edges: Ragged
    """Rows of TRIPLE, SOURCE, TARGET, COUNT."""
    anchors: Ragged
    """Each graph's nodes that match a central keyword: V_C in the paper."""


class RadialGraphs(NamedTuple):
    """Central graphs with their marginal paths. One that lacks a keyword has no edges here."""

    edges: Ragged
    ranks: NDArray[np.int64]
    """Rows of the marginal score and the weight sum in millionths. The score is FAILS if the graph
    lacks a keyword or breaks the pass-through constraint."""


@inner_kernel
def distinct_graphs(
    distances: Distances,
    paths: Paths,
    roots: NDArray[np.int64],
    order: NDArray[np.int64],
    wanted: int,
) -> tuple[CentralGraphs, NDArray[np.int64]]:
    """The first `wanted` graphs that repeat no earlier one, and which rows of `roots` they are.

    Each row of `roots` has the vertices that one graph lies below. They are tried in `order`.
    """
    wanted = min(wanted, len(roots))
    walker, picks, kept = new_walker(paths), np.zeros(wanted, np.int64), 0
    edge_starts, anchor_starts = np.zeros(wanted + 1, np.int64), np.zeros(wanted + 1, np.int64)
    edges, anchors = np.zeros(256, np.int64), np.empty(4 * wanted, np.int32)
    holders, anchored_in = new_table(wanted), new_table(len(paths.vertices))
    for graph in order:
        if kept == wanted:
            break
        vertex_count, edge_count = walk(paths, walker, roots[graph], picks[:0])
        # Graphs with equal edges are equal; one without edges is a lone centre, and no repeat.
        # `holders` maps a hash of the edges to a kept graph. On a collision, try the next hash.
        key, repeats = 0, False
        for edge in walker.edges[:edge_count]:
            key += scrambled(edge)
        while edge_count > 0 and not repeats:
            twin = number(holders, key & HASH_MASK, kept)
            if twin == kept:
                break
            twin_edges = edges[edge_starts[twin] : edge_starts[twin + 1]]
            repeats = len(twin_edges) == edge_count
            for edge in twin_edges:
                repeats &= walker.edge_marks[edge] == walker.stamp[0]
            key += 1
        if repeats:
            continue

        edge_end, anchor_end = edge_starts[kept], anchor_starts[kept]
        edges = with_room(edges, edge_end + edge_count)
        anchors = with_room(anchors, anchor_end + vertex_count)
        for i in range(edge_count):
            edges[edge_end + i] = walker.edges[i]
        for vertex in walker.vertices[:vertex_count]:
            node = paths.vertices[vertex, NODE]
            if _matches(distances, node) and replace(anchored_in, node, kept + 1) <= kept:
                anchors[anchor_end] = node
                anchor_end += 1
        picks[kept] = graph
        kept += 1
        edge_starts[kept], anchor_starts[kept] = edge_end + edge_count, anchor_end

    rows = np.empty((edge_starts[kept], 4), np.int64)
    for i in range(len(rows)):
        _copy_edge(paths.edges[edges[i]], rows[i])
    graphs = CentralGraphs(
        Ragged(edge_starts[: kept + 1], rows),
        Ragged(anchor_starts[: kept + 1], anchors[: anchor_starts[kept]]),
    )
    return graphs, picks[:kept]


@inner_kernel
def _marginal_ends(
    distances: Distances, anchors: Ragged, least: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int32]]:
    """Where marginal paths end: each keyword's nearest anchors, in graphs that all of them reach.

    Returns the start of each graph's share of the ends, and the ends' keywords and nodes.
    """
    starts, room = np.zeros(len(least) + 1, np.int64), len(anchors.values) * least.shape[1]
    keywords, nodes, count = np.zeros(room, np.int64), np.empty(room, np.int32), 0
    for graph in range(len(least)):
        for keyword in range(least.shape[1]):
            if least[graph, keyword] < 0:
                count = starts[graph]
                break
            for node in row_of(anchors, graph):
                if distances.cells[keyword, node] == EXACT + least[graph, keyword]:
                    keywords[count], nodes[count] = keyword, node
                    count += 1
        starts[graph + 1] = count
    return starts, keywords[:count], nodes[:count]


@kernel
def radial_graphs(
    adjacency: Adjacency,
    counts: NDArray[np.uint32],
    distances: Distances,
    central: CentralGraphs,
    least: NDArray[np.int64],
    log_range: tuple[float, float],
) -> RadialGraphs:
    """Add to each central graph the shortest paths from each marginal keyword to its anchors.

    `least` has the (graphs, keywords) distances to the nearest anchors.
    """
    end_starts, keywords, nodes = _marginal_ends(distances, central.anchors, least)
    paths, vertices = trace(adjacency, counts, distances, keywords, nodes)
    ends, count = Ragged(end_starts, vertices), len(least)
    starts, ranks = np.zeros(count + 1, np.int64), np.empty((count, 2), np.int64)
    rows = np.empty((256, 4), np.int64)
    walker, used_in = new_walker(paths), new_table(len(central.edges.values) + len(paths.edges))
    for graph in range(count):
        end, score, weight = starts[graph], FAILS, 0.0
        if len(row_of(ends, graph)):
            edge_count = walk(paths, walker, row_of(ends, graph), starts[:0])[1]
            rows = with_room(rows, end + edge_count + len(row_of(central.edges, graph)))
            for row in row_of(central.edges, graph):
                replace(used_in, row[TRIPLE], graph + 1)
                _copy_edge(row, rows[end])
                end += 1
            for edge in walker.edges[:edge_count]:
                if replace(used_in, paths.edges[edge, TRIPLE], graph + 1) <= graph:
                    _copy_edge(paths.edges[edge], rows[end])
                    end += 1
            for row in rows[starts[graph] : end]:
                weight += weight_of(row[COUNT], log_range)
            anchors = row_of(central.anchors, graph)
            if _passes_through(distances, rows[starts[graph] : end], anchors):
                for distance in least[graph]:
                    score = max(score, distance)
        starts[graph + 1], ranks[graph, 0], ranks[graph, 1] = end, score, in_millionths(weight)
    return RadialGraphs(Ragged(starts, rows[: starts[count]]), ranks)


@inner_kernel
def _passes_through(
    distances: Distances, edges: NDArray[np.int64], anchors: NDArray[np.int32]
) -> bool:
    """Whether the anchors hold a marginal keyword node, or separate two from each other."""
    if len(distances.cells) == 1:
        return True
    # A union-find forest over the nodes, without the anchors: those all get the number 0.
    members, parents = new_table(len(edges) + 1), np.zeros(2 * len(edges) + 1, np.int64)
    for anchor in anchors:
        if _matches(distances, anchor):
            return True
        number(members, anchor, 0)
    for i in range(len(parents)):
        parents[i] = i
    for i in range(len(edges)):
        source = number(members, edges[i, SOURCE], 2 * i + 1)
        target = number(members, edges[i, TARGET], 2 * i + 2)
        if source and target:
            parents[_root(parents, target)] = _root(parents, source)
    component = 0
    for i in range(2 * len(edges)):
        node = edges[i // 2, SOURCE + i % 2]
        if _matches(distances, node):
            root = _root(parents, number(members, node, 0))
            if component and root != component:
                return True
            component = root
    return False


@inline_kernel
def _root(parents: NDArray[np.int64], member: int) -> int:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


@inline_kernel
def _matches(distances: Distances, node: int) -> bool:
    found = False
    for keyword in range(len(distances.cells)):
        found |= distances.cells[keyword, node] == EXACT
    return found


@inline_kernel
def _copy_edge(source: NDArray[np.int64], target: NDArray[np.int64]) -> None:
    for column in range(len(source)):
        target[column] = source[column]
