"""Many runs of k-means at once, and the clusters that the best of them agree on.

Papers on one subject can be split in many nearly equal ways, and which of them one run finds turns
on a few papers. What many runs have in common changes little.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.utils.extmath import randomized_svd

from mapping_pipeline.clustering.neighbours import Vectors, in_blocks
from mapping_pipeline.clustering.space import unit

SHARE_KEPT = 0.2
RUNS_ON_VOTES = 20
ROUNDS = 12
RUNS_AT_A_TIME = 60


def consensus(vectors: Vectors, clusters: int, runs: int, seed: int) -> NDArray[np.intp]:
    """Each vector's cluster, from k-means on where the tightest runs put it."""
    random = np.random.default_rng(seed)
    tightest = k_means_runs(vectors, clusters, runs, random)[: round(SHARE_KEPT * runs)]
    votes = _memberships(tightest, clusters)
    votes.data /= np.sqrt(votes.getnnz(axis=0))[votes.indices]  # to share a small cluster says more
    axes = randomized_svd(votes, min(2 * clusters, *votes.shape), n_iter=4, random_state=seed)[2].T
    return k_means_runs(unit(votes @ axes), clusters, RUNS_ON_VOTES, random)[0]


def k_means_runs(
    vectors: Vectors, clusters: int, runs: int, random: np.random.Generator
) -> NDArray[np.intp]:
    """(runs, n) Each run's clusters, the tightest run first.

    The runs share each matrix product, which is several times quicker than scikit-learn's loop.
    """
    starts = _starts(vectors, clusters, runs, random)
    blocks = in_blocks(lambda block: _refined(vectors, starts[block]), runs, RUNS_AT_A_TIME)
    found, explained = map(np.concatenate, zip(*blocks, strict=True))
    return found[np.argsort(-explained, kind="stable")]


def _refined(vectors: Vectors, starts: NDArray[np.intp]) -> tuple[NDArray[np.intp], Vectors]:
    """Each run's clusters, and the sum of squares that they explain."""
    (runs, clusters), centres = starts.shape, vectors[starts.ravel()]
    for _ in range(ROUNDS):
        closeness = vectors @ centres.T
        closeness -= (centres * centres).sum(axis=1) / 2
        found = closeness.reshape(len(vectors), runs, clusters).argmax(axis=2).T
        members = _memberships(found, clusters)
        sizes = members.getnnz(axis=0).astype(np.float32)
        centres = (members.T @ vectors) / sizes.clip(1)[:, None]
    return found, (sizes * (centres * centres).sum(axis=1)).reshape(runs, clusters).sum(axis=1)


def _starts(
    vectors: Vectors, clusters: int, runs: int, random: np.random.Generator
) -> NDArray[np.intp]:
    """(runs, clusters) Rows drawn as by k-means++, with a stronger pull to the far ones."""
    rows = [random.integers(len(vectors), size=runs)]
    distances = np.full((runs, len(vectors)), np.inf)
    while len(rows) < clusters:
        distances = np.minimum(distances, (1 - vectors[rows[-1]] @ vectors.T).clip(0))
        odds = np.square(distances).cumsum(axis=1)
        rows.append((odds >= random.random((runs, 1)) * odds[:, -1:]).argmax(axis=1))
    return np.column_stack(rows)


def _memberships(found: NDArray[np.intp], clusters: int) -> csr_matrix:
    """(n, runs × clusters) 1 where a run has a vector in a cluster."""
    runs, count = found.shape
    columns = (found.T + clusters * np.arange(runs)).ravel()
    arrays = np.ones(len(columns), np.float32), columns, runs * np.arange(count + 1)
    return csr_matrix(arrays, shape=(count, runs * clusters))
