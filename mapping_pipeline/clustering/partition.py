"""k-means, and the choice of k."""

import warnings

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from mapping_pipeline.clustering.consensus import consensus, k_means_runs
from mapping_pipeline.clustering.neighbours import Vectors, nearest, sample_rows, whole_or_sample
from mapping_pipeline.clustering.space import MOST_FITTED

RESTARTS = 10
RUNS = 240
MOST_BY_CONSENSUS = 50
TRIED = (*range(2, 13), 14, 16, 19, 22, 26, 31, 40)
USUAL_COUNT = 13
"""The number of clusters that a space is sized for until the number is chosen."""
RUNS_TO_CHOOSE = 8
SMALLEST_MEAN_SIZE = 3
NEAR_BEST = 0.9
"""The share of the best modularity from which a number of clusters has a say."""
LEAST_MODULARITY = 0.1
CLEAN_CUT = 0.08
"""A split is clean if no more than this share of the links' weight crosses its borders."""
FEWEST_CLEAN = 4
"""A clean split into fewer is too coarse to be preferred."""


def partition(
    vectors: Vectors, clusters: int, seed: int, runs: int = RUNS
) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """The centres and clusters of k-means, numbered from the largest, without any empty one.

    It starts from the consensus of that many runs. With 0, it is plain k-means.
    """
    starts: dict[str, object] = {"n_init": RESTARTS}
    if runs and clusters <= MOST_BY_CONSENSUS:
        sample = vectors[whole_or_sample(len(vectors), seed)]
        agreed = consensus(sample, clusters, runs, seed)
        means = np.array([sample[agreed == one].mean(axis=0) for one in np.unique(agreed)])
        if len(means) == clusters:
            starts = {"init": means, "n_init": 1}
    sample = vectors[sample_rows(len(vectors), MOST_FITTED, seed)]
    with warnings.catch_warnings():  # about duplicates, which the caller reports in its own words
        warnings.simplefilter("ignore", ConvergenceWarning)
        centres = KMeans(clusters, random_state=seed, **starts).fit(sample).cluster_centers_
    sizes = np.bincount(closest_centres(vectors, centres))
    centres = centres[np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]]
    return centres, closest_centres(vectors, centres)


def closest_centres(
    vectors: Vectors, centres: NDArray[np.float32], metric: NDArray[np.float32] | None = None
) -> NDArray[np.int32]:
    """The row of each vector's nearest centre, after both are multiplied by any `metric`."""
    if metric is not None:
        vectors, centres = vectors @ metric, centres @ metric
    closeness = vectors @ centres.T - (centres * centres).sum(axis=1) / 2
    return closeness.argmax(axis=1).astype(np.int32)


def choose_count(vectors: Vectors, wide: Vectors, seed: int) -> int:
    """How many k-means clusters of `vectors` split the graph of nearest neighbours in `wide`.

    Many numbers usually do about as well, and a few papers decide which is the best. So this takes
    the middle of all that are near the best.
    """
    chosen = whole_or_sample(len(wide), seed)
    vectors, wide = vectors[chosen], wide[chosen]
    tried = np.array([count for count in TRIED if count * SMALLEST_MEAN_SIZE <= len(wide)])
    if not len(tried):
        return 1 if len(wide) < 4 else 2
    rows, cosines = nearest(wide, max(2, round(len(wide) ** 0.5 / 2)))
    shares = cosines.clip(min=0) / (cosines.clip(min=0).sum(dtype=np.float64) or 1)
    random = np.random.default_rng(seed)
    runs = (k_means_runs(vectors, count, RUNS_TO_CHOOSE, random) for count in tried)
    inside, by_chance = np.array(
        [[kept_inside(rows, shares, one) for one in some] for some in runs]
    ).T
    modularity = (inside - by_chance).mean(axis=0)
    if modularity.max() <= LEAST_MODULARITY:
        return 1
    # Modularity would go on to divide fields that are already well apart.
    is_clean = (tried >= FEWEST_CLEAN) & (inside[0] > 1 - CLEAN_CUT)
    if is_clean.any():
        return int(tried[((inside - by_chance)[0] * is_clean).argmax()])
    steps = np.gradient(np.log(tried)) if len(tried) > 1 else 1
    say = (modularity - NEAR_BEST * modularity.max()).clip(0) * steps
    return round(np.exp(np.average(np.log(tried), weights=say)))


def kept_inside(
    rows: NDArray[np.int32], shares: NDArray[np.float64], assignments: NDArray[np.intp]
) -> tuple[float, float]:
    """The share of the links' weight that stays within clusters, and what chance would keep."""
    sources, targets = np.repeat(assignments, rows.shape[1]), assignments[rows].ravel()
    shares, count = shares.ravel(), assignments.max() + 1
    by_chance = np.bincount(sources, shares, count) @ np.bincount(targets, shares, count)
    return float(shares[sources == targets].sum()), float(by_chance)
