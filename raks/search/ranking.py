"""The two rounds of a search: the best central graphs, then the best radial pattern graphs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.budget import Budget
from raks.backends.distances import Distances
from raks.backends.interface import Exploration
from raks.graph.store import Graph
from raks.search.coarsening import Coarsened, log_range
from raks.search.recovery.candidates import central_graphs
from raks.search.recovery.paths import Scale
from raks.search.recovery.subgraphs import FAILS, CentralGraphs, radial_graphs
from raks.search.recovery.weights import NOT_WEIGHED
from raks.search.region import Region

DECIMALS = 6
WORK_BETWEEN_CHECKS = 20_000_000

_NO_SUMS = np.zeros(0)


class Beam(NamedTuple):
    """The central graphs that go on to the second round, with their central nodes and scores."""

    graphs: CentralGraphs
    centres: list[int]
    scores: list[int]


class Subgraph(NamedTuple):
    """A result, with numbers in the place of ids."""

    centre: int
    score: float
    central_score: int
    marginal_score: int
    edges: NDArray[np.int64]
    """Rows of triple, source, target and count."""


def best_central_graphs(
    graph: Graph | Region, edges: Coarsened, exploration: Exploration, width: int, budget: Budget
) -> Beam | None:
    """The first `width` distinct central graphs, or None if there is none."""
    wanted = width
    while True:
        joined = exploration.join(wanted)
        if not len(joined):
            return None
        beam = _best_of(graph, edges, exploration.distances(), joined, wanted, width, budget)
        if len(beam.centres) == width or len(joined) < wanted or budget.cut_by:
            return beam
        # Some graphs were repeats. Ask for as many more nodes, and at least double the surplus.
        wanted += max(width - len(beam.centres), wanted - width)


def _best_of(
    graph: Graph | Region,
    edges: Coarsened,
    distances: Distances,
    joined: NDArray[np.int32],
    wanted: int,
    width: int,
    budget: Budget,
) -> Beam:
    """Rank the `wanted` nearest joined nodes, and all that tie with them, and drop the repeats."""
    scale = _scale(graph, edges)
    arguments = edges.adjacency, scale, distances, graph.label_lengths, joined, wanted, width
    sums, allowance = _NO_SUMS, WORK_BETWEEN_CHECKS
    while True:
        graphs, columns, sums, work = central_graphs(*arguments, sums, allowance)
        budget.spend(work)
        if work <= allowance or NOT_WEIGHED not in sums or not budget.allows_more():
            return Beam(graphs, *columns.tolist())
        # Each call traces the paths again, so the calls must stay few.
        allowance = min(2 * allowance, max(budget.work_left, WORK_BETWEEN_CHECKS))


def _scale(graph: Graph | Region, edges: Coarsened) -> Scale:
    return Scale(edges.counts, *log_range(graph.min_count, graph.max_count))


def central_results(beam: Beam, k: int) -> list[Subgraph]:
    """The results of a query without marginal keywords."""
    starts, edges = beam.graphs.edges
    return [
        Subgraph(centre, float(score), score, 0, edges[starts[i] : starts[i + 1]])
        for i, (centre, score) in enumerate(zip(beam.centres[:k], beam.scores, strict=False))
    ]


def radial_results(
    graph: Graph | Region,
    edges: Coarsened,
    exploration: Exploration,
    beam: Beam,
    k: int,
    gamma: float,
) -> tuple[list[Subgraph], NDArray[np.int64]]:
    """The best radial pattern graphs, and the (beam, keywords) marginal distances behind them."""
    least = exploration.reach(beam.graphs.anchors)
    (starts, rows), ranks = radial_graphs(
        edges.adjacency, _scale(graph, edges), exploration.distances(), beam.graphs, least
    )
    bounds = starts.tolist()
    ranked = sorted(
        (round(gamma * beam.scores[i] + (1 - gamma) * marginal, DECIMALS), weight, i, marginal)
        for i, (marginal, weight) in enumerate(ranks.tolist())
        if marginal != FAILS
    )
    results = [
        Subgraph(
            beam.centres[i],
            float(score),
            beam.scores[i],
            marginal,
            rows[bounds[i] : bounds[i + 1]],
        )
        for score, _, i, marginal in ranked[:k]
    ]
    return results, least
