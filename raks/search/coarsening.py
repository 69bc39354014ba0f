"""From an edge's count to its weight, and from its weight to its activation level."""

import math
from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from raks.backends import MAX_LEVEL
from raks.backends.adjacency import Adjacency
from raks.graph.store import Graph


class Coarsened(NamedTuple):
    """What a search reads of a graph or region, under one alpha."""

    adjacency: Adjacency
    limits: NDArray[np.int64]
    """For each level, the largest of `adjacency.counts` that is active."""
    counts: NDArray[np.uint32]
    """(2m,) The count that gives each slot's weight. Without extra edges, the adjacency's own."""


def coarsen(graph: Graph, adjacency: Adjacency, alpha: float) -> Coarsened:
    """The adjacency of a graph, or of a part of it, in which counts give the levels too."""
    limits = count_limits(graph.min_count, graph.max_count, graph.mean_hops, alpha)
    return Coarsened(adjacency, limits, adjacency.counts)


def edge_weights(counts: ArrayLike, min_count: int, max_count: int) -> NDArray[np.float64]:
    """The logarithms of the counts, scaled to [0, 1] over the graph's range of counts."""
    distinct, places = np.unique(counts, return_inverse=True)
    low, span = log_range(min_count, max_count)
    # NumPy's logarithm varies in its last bit with the processor, which could move a level.
    logs = np.array([math.log(count) for count in distinct.tolist()])
    return ((logs - low) / span)[places]


def log_range(min_count: int, max_count: int) -> tuple[float, float]:
    """The offset and the divisor that scale ln(count). Equal counts all scale to 0."""
    if min_count >= max_count:
        return 0.0, math.inf
    return math.log(min_count), math.log(max_count) - math.log(min_count)


def activation_levels(weights: ArrayLike, mean_hops: float, alpha: float) -> NDArray[np.int64]:
    """The first level at which each edge can be walked. A half rounds up."""
    weights = np.asarray(weights, np.float64)
    rewarded = mean_hops * weights / alpha
    penalised = mean_hops * (1 + (weights - alpha) / (1 - alpha))
    return np.floor(np.where(weights <= alpha, rewarded, penalised) + 0.5).astype(np.int64)


@lru_cache(maxsize=64)
def count_limits(
    min_count: int, max_count: int, mean_hops: float, alpha: float
) -> NDArray[np.int64]:
    """For each level up to MAX_LEVEL, the largest count of an edge that is active by then.

    A search uses alpha only through this table, so changing alpha needs no rebuild of the graph.
    """

    def level_of(count: int) -> int:
        weights = edge_weights([count], min_count, max_count)
        return int(activation_levels(weights, mean_hops, alpha)[0])

    counts = range(min_count, max_count + 1)
    limits = np.full(MAX_LEVEL + 1, max_count, np.int64)
    for level in range(min(level_of(max_count), MAX_LEVEL + 1)):
        limits[level] = min_count - 1 + bisect_right(counts, level, key=level_of)
    return limits
