"""Cutting central graphs out of the paths, and growing them into radial pattern graphs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inner_kernel, kernel, wide
from raks.backends.distances import EXACT, Distances, is_source
from raks.backends.ragged import Ragged, row_of, with_room
from raks.backends.table import VALUE, new_table, number, place, scrambled
from raks.search.recovery.pass_through import (
    new_forest,
    passes_through,
    take_anchors,
    touches_marginal,
)
from raks.search.recovery.paths import (
    NODE,
    Paths,
    Scale,
    copy_edge,
    in_millionths,
    new_walker,
    trace,
    walk,
    with_edges,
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
    """Central graphs with their marginal paths. One that FAILS has no edges here."""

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
    walker, picks, kept = new_walker(paths), np.zeros(wanted, np.int64), wide(0)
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
            if is_source(distances, node):
                row = place(anchored_in, node)
                if anchored_in[row, VALUE] <= kept:
                    anchored_in[row, VALUE], anchors[anchor_end] = kept + 1, node
                    anchor_end += 1
        picks[kept] = graph
        kept += 1
        edge_starts[kept], anchor_starts[kept] = edge_end + edge_count, anchor_end

    rows = np.empty((edge_starts[kept], 4), np.int64)
    for i in range(len(rows)):
        copy_edge(paths.edges, edges[i], rows, i)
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
    scale: Scale,
    distances: Distances,
    central: CentralGraphs,
    least: NDArray[np.int64],
) -> RadialGraphs:
    """Add to each central graph the shortest paths from each marginal keyword to its anchors.

    `least` has the (graphs, keywords) distances to the nearest anchors.
    """
    end_starts, keywords, nodes = _marginal_ends(distances, central.anchors, least)
    vertices, arcs, roots = trace(adjacency, distances, keywords, nodes)
    paths = with_edges(adjacency, scale, vertices, arcs, central.edges.values)
    forest, walker = new_forest(distances, paths.edges, central.anchors), new_walker(paths)
    ends = Ragged(end_starts, roots)
    central_edges = Ragged(central.edges.starts, paths.numbers[len(arcs) :])
    starts, ranks = np.zeros(len(least) + 1, np.int64), np.empty((len(least), 2), np.int64)
    rows = np.empty((256, 4), np.int64)
    previous, marginal_count, paths_pass = wide(-1), 0, False
    for graph in range(len(least)):
        end, score, weight = starts[graph], FAILS, 0.0
        if len(row_of(ends, graph)):
            # Where each keyword names one node, all graphs have the same anchors, and so paths.
            if not take_anchors(forest, graph, previous):
                marginal_count = walk(paths, walker, row_of(ends, graph), starts[:0])[1]
                marginal_edges = walker.edges[:marginal_count]
                paths_pass = passes_through(forest, graph, marginal_edges)
            previous, count = graph, marginal_count
            for edge in row_of(central_edges, graph):
                walker.edges[count] = edge
                count += walker.edge_marks[edge] != walker.stamp[0]
            # Further edges only join components, unless they bring a marginal keyword node.
            may_pass = paths_pass or touches_marginal(forest, walker.edges[marginal_count:count])
            edges = walker.edges[:count]
            if least.shape[1] == 1 or (may_pass and passes_through(forest, graph, edges)):
                rows = with_room(rows, end + count)
                for edge in edges:
                    copy_edge(paths.edges, edge, rows, end)
                    end, weight = end + 1, weight + paths.weights[edge]
                for distance in least[graph]:
                    score = max(score, distance)
        starts[graph + 1], ranks[graph, 0], ranks[graph, 1] = end, score, in_millionths(weight)
    return RadialGraphs(Ragged(starts, rows[: starts[len(least)]]), ranks)
