"""How typical documents are of their clusters, and how firmly they belong there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, vstack
from sklearn.metrics.pairwise import euclidean_distances

from mapping_pipeline.clustering.features import Views
from mapping_pipeline.clustering.neighbours import Vectors
from mapping_pipeline.clustering.space import unit

CORE_FEATURES = 2_000
ROWS_AT_A_TIME = 5_000


class Cores(NamedTuple):
    """What each cluster's documents have in common, before any reduction.

    Attributes:
        features: (centres, features) The members' mean, in its largest columns.
        meanings: (centres, dimensions) The direction of their static vectors.
    """

    features: csr_matrix
    meanings: Vectors

    @classmethod
    def fit(cls, views: Views, assignments: NDArray[np.int32]) -> "Cores":
        """From each document's views and cluster. Those in cluster -1 are left out."""
        groups = [np.flatnonzero(assignments == number) for number in range(assignments.max() + 1)]
        features = vstack([_shared(views["features"][rows]) for rows in groups], "csr")
        meanings = unit(np.array([views["meaning"][rows].mean(axis=0) for rows in groups]))
        return cls(features, meanings)

    def likeness(self, views: Views, centres: NDArray[np.int32]) -> NDArray[np.float32]:
        """How like its centre's members each document is, in both features and meaning."""
        found = np.zeros(len(centres), np.float32)
        for centre, meaning in enumerate(self.meanings):
            rows = np.flatnonzero(centres == centre)
            shared = views["features"][rows] @ self.features[centre].toarray().ravel()
            found[rows] = shared * (views["meaning"][rows] @ meaning).clip(min=0) ** 2
        return found


def _shared(rows: csr_matrix) -> csr_matrix:
    """The mean row without each column's largest value, so that no document is like itself."""
    largest = np.zeros(rows.shape[1])
    np.maximum.at(largest, rows.indices, rows.data)
    mean = (np.bincount(rows.indices, rows.data, rows.shape[1]) - largest) / rows.shape[0]
    mean[np.argsort(-mean, kind="stable")[CORE_FEATURES:]] = 0
    return csr_matrix(mean.astype(np.float32))


def margins(
    vectors: Vectors, centres: NDArray[np.float32], homes: NDArray[np.int32]
) -> NDArray[np.float32]:
    """1 − (distance to the nearest centre ÷ distance to the nearest of another cluster)².

    It is 0 on the border between two clusters, and 1 at a centre or if there is one cluster.
    """
    found = np.zeros(len(vectors), np.float32)
    for start in range(0, len(vectors), ROWS_AT_A_TIME):
        block = slice(start, start + ROWS_AT_A_TIME)
        squares = euclidean_distances(vectors[block], centres, squared=True)
        is_own = homes == homes[squares.argmin(axis=1), None]
        others = np.where(is_own, np.inf, squares).min(axis=1)
        found[block] = 1 - squares.min(axis=1) / others.clip(1e-12)
    return found.round(3)
