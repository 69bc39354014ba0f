"""A map of the corpus in two dimensions."""

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from mapping_pipeline.clustering.neighbours import Vectors, nearest_among, sample_rows
from mapping_pipeline.clustering.tsne import tsne

MOST_LANDMARKS = 2_000
FEWEST_FOR_TSNE = 8
GUIDES = 6
GUIDE_REACH = 0.08
JITTER = 0.004


def coordinates(vectors: Vectors, seed: int = 0) -> NDArray[np.float32]:
    """(n, 2) positions from 0 to 1, with similar documents close together.

    t-SNE lays out a sample, and each other document joins its nearest ones in the sample.
    """
    count = len(vectors)
    landmarks = sample_rows(count, MOST_LANDMARKS, seed)
    random = np.random.default_rng(seed)
    if len(np.unique(vectors[landmarks], axis=0)) < FEWEST_FOR_TSNE or vectors.shape[1] < 2:
        angles = 2 * np.pi * np.arange(count) / max(1, count)
        ring = 0.5 + 0.4 * (count > 1) * np.column_stack([np.cos(angles), np.sin(angles)])
        return ring.astype(np.float32)
    with threadpool_limits(1):
        placed = tsne(vectors[landmarks], seed).astype(np.float64)
    placed = (placed - placed.min(axis=0)) / np.ptp(placed, axis=0).clip(1e-12)
    guides = placed[nearest_among(vectors, vectors[landmarks], GUIDES)[0]]
    # A guide in another island would pull the document into the empty space between.
    near = np.linalg.norm(guides - guides[:, :1], axis=2) < GUIDE_REACH
    weights = (near / np.arange(1, GUIDES + 1))[:, :, None]
    points = (guides * weights).sum(axis=1) / weights.sum(axis=1)
    points += random.normal(0, JITTER, points.shape)
    points[landmarks] = placed
    return points.clip(0, 1).astype(np.float32)
