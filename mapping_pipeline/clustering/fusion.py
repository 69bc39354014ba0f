"""The space that documents are clustered in: several views of them, smoothed over neighbours.

Each view is reduced on its own, so that a noisy one cannot take another's dimensions. Neighbours
are found before any reduction, where rare words and concepts still count.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils.extmath import randomized_svd, safe_sparse_dot

from mapping_pipeline import migrations
from mapping_pipeline.clustering.features import Views
from mapping_pipeline.clustering.neighbours import Vectors, in_blocks, whole_or_sample
from mapping_pipeline.clustering.partition import USUAL_COUNT, choose_count
from mapping_pipeline.clustering.space import MOST_DIMENSIONS, dimensions_for, unit

Array = NDArray[np.float32]

# Each view's weight in a document's own place, and in its similarity to others.
WEIGHTS = {"features": (1.0, 1.0), "meaning": (0.5, 0.6)}
WEIGHTS_WITH_EMBEDDINGS = {"features": (1.0, 1.0), "embeddings": (0.9, 2.5)}
DIMENSIONS_PER_CLUSTER = 3
FEWEST_DIMENSIONS = 80
NEIGHBOURS = 60
SMOOTHING = 3.5
ROUNDS = 5
USUAL_SIZE = 25
SAME_DOCUMENT = 0.9999
ROWS_AT_A_TIME = 500


@dataclass(frozen=True, eq=False)
class View:
    """One description of the documents, of f numbers, and its reduction to w.

    Attributes:
        weight: In a document's own place.
        link_weight: In the similarity of two documents.
        mean: (f,) Taken from a dense row first; empty for the sparse view.
        axes: (f, w)
        offset: (w,) The mean projection.
        sample: (s, f) The rows of the documents that may be neighbours.
    """

    weight: float
    link_weight: float
    mean: Array
    axes: Array
    offset: Array
    sample: Any

    def centred(self, rows: Any) -> Any:
        """Dense rows less their mean, as unit vectors. A row of zeros stays one."""
        if not self.mean.size:
            return rows
        return unit(rows - self.mean) * rows.any(axis=1, keepdims=True)

    def similarities(self, centred: Any) -> Array:
        """(rows, s) Dense cosines are squared, as even unrelated texts have sizeable ones."""
        cosines = safe_sparse_dot(centred, self.sample.T, dense_output=True)
        if self.mean.size:
            np.square(np.maximum(cosines, 0, out=cosines), out=cosines)
        return cosines


@dataclass(frozen=True, eq=False)
class FusedSpace:
    """Places any document, given a sample of s documents, in d dimensions.

    Attributes:
        dimensions: How many of each view's axes a place is made from.
        neighbours: How many of the sample a document is smoothed with.
        smoothing: Their weight together, against 1 for the document itself.
        hubness: (s,) Each one's mean similarity to the others. It is discounted, or documents of
            general words would be everyone's neighbours.
        smoothed: (s, views × dimensions) The sample's own places, after smoothing.
        offset, axes: The last reduction, to d.
    """

    views: dict[str, View]
    dimensions: int
    neighbours: int
    smoothing: float
    hubness: Array
    smoothed: Vectors
    offset: Array
    axes: Array

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(migrations.fused_space(state))

    def place(self, views: Views) -> tuple[Vectors, Array]:
        """Each document's unit vector, and its projection on all the axes of all the views."""

        def placed(block: slice) -> tuple[Vectors, Array]:
            rows = {name: view.centred(views[name][block]) for name, view in self.views.items()}
            projected = _projected(self.views, rows)
            shares = _neighbour_weights(
                _similarities(self.views, rows), self.hubness, self.neighbours
            )
            own = _joined(self.views, projected, self.dimensions)
            smoothed = unit(own + self.smoothing * (shares @ self.smoothed))
            return unit((smoothed - self.offset) @ self.axes), np.hstack([*projected.values()])

        blocks = in_blocks(placed, views["features"].shape[0], ROWS_AT_A_TIME)
        places, projections = map(np.concatenate, zip(*blocks, strict=True))
        return places, projections


def fit_fused_space(matrices: Views, clusters: int | None, seed: int) -> tuple[FusedSpace, int]:
    """The space to cluster some documents in, and the number of clusters."""
    chosen = whole_or_sample(matrices["features"].shape[0], seed)
    width = min(max(FEWEST_DIMENSIONS, DIMENSIONS_PER_CLUSTER * (clusters or 0)), MOST_DIMENSIONS)
    weights = WEIGHTS_WITH_EMBEDDINGS if "embeddings" in matrices else WEIGHTS
    views = {
        name: _fit_view(matrices[name], *weights[name], width, chosen, seed) for name in weights
    }
    sample = {name: view.sample for name, view in views.items()}
    projected = _projected(views, sample)
    similarities = _similarities(views, sample)
    space, places = _smoothed(views, projected, similarities, clusters or USUAL_COUNT)
    if clusters is None:
        clusters = choose_count(places, _joined(views, projected, width), seed)
        space, _ = _smoothed(views, projected, similarities, clusters)
    return space, clusters


def _smoothed(
    views: dict[str, View], projected: dict[str, Array], similarities: Array, clusters: int
) -> tuple[FusedSpace, Vectors]:
    """A space that is sized for some number of clusters, and the sample's places in it."""
    size, hubness = len(similarities), similarities.clip(min=0).mean(axis=0)
    # One space serves all the usual numbers, so that one cluster more leaves the others alone.
    clusters = max(clusters, min(USUAL_COUNT, size // USUAL_SIZE))
    # Few enough that most lie in the document's own cluster.
    neighbours = min(NEIGHBOURS, 3 * math.isqrt(size), 2 * size // max(clusters, 4))
    shares = _neighbour_weights(similarities, hubness, neighbours)
    dimensions = DIMENSIONS_PER_CLUSTER * clusters
    own = smoothed = _joined(views, projected, dimensions)
    for _ in range(ROUNDS - 1):
        smoothed = unit(own + SMOOTHING * (shares @ smoothed))
    last = unit(own + SMOOTHING * (shares @ smoothed))
    offset = last.mean(axis=0)
    axes = _principal_axes(last - offset, dimensions_for(clusters))
    space = FusedSpace(views, dimensions, neighbours, SMOOTHING, hubness, smoothed, offset, axes)
    return space, unit((last - offset) @ axes)


def _fit_view(
    rows: Any, weight: float, link_weight: float, width: int, chosen: NDArray[np.int64], seed: int
) -> View:
    is_sparse, nothing = sparse.issparse(rows), np.zeros(0, np.float32)
    mean = nothing if is_sparse else rows.mean(axis=0)
    view = View(weight, link_weight, mean, nothing, nothing, None)
    rows = view.centred(rows)
    axes = _sparse_axes(rows, width, seed) if is_sparse else _principal_axes(rows, width)
    offset = np.asarray(rows.mean(axis=0), np.float32).ravel() @ axes
    return replace(view, axes=axes, offset=offset, sample=rows[chosen])


def _sparse_axes(rows: sparse.csr_matrix, width: int, seed: int) -> Array:
    """LSA that spends no axis on the mean, and weighs each axis by its strength above noise."""
    if not rows.nnz:
        return np.zeros((rows.shape[1], 1), np.float32)
    # A document that is like many others counts for less, so small fields get axes too.
    degrees = rows @ np.asarray(rows.sum(axis=0)).ravel() + 1
    scaled = sparse.diags(degrees**-0.5) @ rows
    _, values, axes = randomized_svd(
        scaled, min(width + 1, *rows.shape), n_iter=4, random_state=seed
    )
    noise = (scaled.data**2).sum() / rows.shape[0]
    axes = axes.T * np.sqrt((1 - noise / values.clip(1e-6) ** 2).clip(0.05))
    projected = rows @ axes
    axes = axes @ _principal_axes(projected - projected.mean(axis=0), width)
    return np.ascontiguousarray(axes, np.float32)


def _principal_axes(rows: Array, width: int) -> Array:
    """(columns, width) The directions along which the rows reach furthest, the furthest first."""
    if rows.shape[1] > min(len(rows), 1_000):
        axes = randomized_svd(rows, min(width, len(rows)), random_state=0)[2].T
    else:
        axes = np.linalg.eigh((rows.T @ rows).astype(np.float64))[1][:, ::-1][:, :width]
    return np.ascontiguousarray(axes, np.float32)


def _projected(views: dict[str, View], rows: Views) -> dict[str, Array]:
    return {
        name: (rows[name] @ view.axes - view.offset) * np.float32(view.weight**0.5)
        for name, view in views.items()
    }


def _joined(views: dict[str, View], projected: dict[str, Array], dimensions: int) -> Vectors:
    """The views' first dimensions side by side, each at its weight whatever its own length."""
    parts = [
        unit(part[:, :dimensions]) * np.float32(views[name].weight ** 0.5)
        for name, part in projected.items()
    ]
    return unit(np.hstack(parts))


def _similarities(views: dict[str, View], rows: Views) -> Array:
    """(rows, s) Negative for a document and itself, so that it is not its own neighbour."""
    total = views["features"].similarities(rows["features"])
    is_same = total > SAME_DOCUMENT
    total *= views["features"].link_weight
    for name, view in views.items():
        if name != "features":
            total += view.link_weight * view.similarities(rows[name])
    total[is_same] = -1
    return total


def _neighbour_weights(similarities: Array, hubness: Array, neighbours: int) -> sparse.csr_matrix:
    """(rows, s) Weights that sum to 1, and fall to 0 at the first document that is no neighbour."""
    nearness = similarities - hubness
    cutoff = np.partition(nearness, -neighbours - 1, axis=1)[:, -neighbours - 1, None].clip(min=0)
    rows, columns = np.nonzero(nearness > cutoff + 1e-6)
    weights = nearness[rows, columns] - cutoff[rows, 0]
    weights /= np.bincount(rows, weights)[rows]
    return sparse.csr_matrix((weights, (rows, columns)), shape=nearness.shape)
