"""Plain LSA: the space of the `text` baseline."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.utils.extmath import randomized_svd

from mapping_pipeline import migrations
from mapping_pipeline.clustering.neighbours import Vectors, sample_rows

WIDE_DIMENSIONS = 20, 128
"""Kept to choose the number of clusters and to split them, as far as the corpus can fill them."""
DOCUMENTS_PER_DIMENSION = 10
MOST_DIMENSIONS = 300
MOST_FITTED = 20_000


@dataclass(frozen=True, eq=False)
class Space:
    """Places a document in the first `dimensions` of the (features, w) LSA `axes`."""

    axes: NDArray[np.float32]
    dimensions: int

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(migrations.lsa_space(state))

    def place(self, views: dict[str, Any]) -> tuple[Vectors, NDArray[np.float32]]:
        """Each document's unit vector, and its projection on all the axes."""
        projected = views["features"] @ self.axes
        return unit(projected[:, : self.dimensions]), projected


def dimensions_for(clusters: int) -> int:
    """Two LSA dimensions for each cluster."""
    return min(2 * clusters, MOST_DIMENSIONS)


def lsa_axes(matrix: csr_matrix, clusters: int, seed: int) -> NDArray[np.float32]:
    """(features, w) The leading right singular vectors of a sample of the rows."""
    sample = matrix[sample_rows(matrix.shape[0], MOST_FITTED, seed)]
    if not sample.nnz:
        return np.zeros((matrix.shape[1], 1), np.float32)
    wide = int(np.clip(sample.shape[0] // DOCUMENTS_PER_DIMENSION, *WIDE_DIMENSIONS))
    width = min(max(wide, dimensions_for(clusters)), *sample.shape)
    _, _, axes = randomized_svd(sample, width, n_iter=7, random_state=seed)
    return np.ascontiguousarray(axes.T, np.float32)


def unit(vectors: NDArray[np.float32]) -> Vectors:
    """The rows scaled to length 1. One that is only rounding error becomes zero."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.divide(
        vectors, lengths, out=np.zeros(vectors.shape, np.float32), where=lengths > 1e-5
    )
