"""t-SNE of a few thousand vectors, with scikit-learn's settings.

At that size, summing over all pairs in a vectorised loop is exact, and several times quicker than
scikit-learn's Barnes-Hut tree.
"""

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors

from raks.backends.compiled import kernel

Array = NDArray[np.float32]

PERPLEXITY = 30
STEPS = 250
PHASES = (12, 0.5), (1, 0.8)
"""The exaggeration of the neighbours' pull, and the momentum, for `STEPS` steps each."""


def tsne(vectors: Array, seed: int) -> Array:
    """(n, 2) positions, starting from the two principal components."""
    count = len(vectors)
    perplexity = min(PERPLEXITY, count / 4)
    search = NearestNeighbors(n_neighbors=int(3 * perplexity + 1), algorithm="brute")
    distances, neighbours = search.fit(vectors).kneighbors()
    affinities = (_affinities(distances**2, perplexity) / (2 * count)).astype(np.float32)
    points = np.ascontiguousarray(PCA(2, random_state=seed).fit_transform(vectors).T, np.float32)
    points *= 1e-4 / points[0].std()
    rate = max(count / 12, 200)  # four times scikit-learn's, as `_gradient` leaves out that factor
    for exaggeration, momentum in PHASES:
        pulls, step, gains = exaggeration * affinities, np.zeros_like(points), np.ones_like(points)
        for _ in range(STEPS):
            gradient = _gradient(points, neighbours, pulls)
            gains = np.where(step * gradient < 0, gains + 0.2, gains * 0.8).clip(0.01)
            step = momentum * step - rate * gains * gradient
            points += step
    return points.T


def _affinities(squares: Array, perplexity: float) -> Array:
    """Gaussian weights that sum to 1 in each row, of the width that gives this perplexity."""
    excess, log_precision = squares - squares[:, :1], np.zeros((len(squares), 1), np.float32)
    for half in 16 / 2.0 ** np.arange(1, 20):  # a binary search
        scaled = excess * np.exp(log_precision)
        weights = np.exp(-scaled)
        total = weights.sum(axis=1, keepdims=True)
        entropy = np.log(total) + (weights * scaled).sum(axis=1, keepdims=True) / total
        log_precision += np.where(entropy > np.log(perplexity), half, -half)
    return weights / total


@kernel
def _gradient(points: Array, neighbours: NDArray[np.intp], affinities: Array) -> Array:
    """(2, n) A quarter of the gradient of the Kullback-Leibler divergence at (2, n) points."""
    x, y, one, count = points[0], points[1], np.float32(1), len(neighbours)
    push_x, push_y, sums = np.zeros_like(x), np.zeros_like(x), np.zeros_like(x)
    for other in range(count):
        other_x, other_y = x[other], y[other]
        for point in range(count):  # each adds to its own cells, so this loop is vectorised
            dx, dy = x[point] - other_x, y[point] - other_y
            closeness = one / (one + dx * dx + dy * dy)
            sums[point] += closeness
            push_x[point] += closeness * closeness * dx
            push_y[point] += closeness * closeness * dy
    total = sums.sum() - np.float32(count)  # a point's closeness to itself does not count
    gradient = np.zeros_like(points)
    for point in range(count):
        gradient[0, point] -= push_x[point] / total
        gradient[1, point] -= push_y[point] / total
        for place in range(neighbours.shape[1]):
            other = neighbours[point, place]
            dx, dy = x[point] - x[other], y[point] - y[other]
            pull = affinities[point, place] / (one + dx * dx + dy * dy)
            gradient[0, point] += pull * dx
            gradient[1, point] += pull * dy
            gradient[0, other] -= pull * dx
            gradient[1, other] -= pull * dy
    return gradient
