"""From counts to named clusters."""

import logging
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from mapping_pipeline.clustering.cores import Cores
from mapping_pipeline.clustering.counts import Counts
from mapping_pipeline.clustering.feature_sets import Features
from mapping_pipeline.clustering.features import Featuriser
from mapping_pipeline.clustering.fusion import fit_fused_space
from mapping_pipeline.clustering.model import ClusterModel, Clusters
from mapping_pipeline.clustering.naming import Namer
from mapping_pipeline.clustering.neighbours import Vectors, sample_rows
from mapping_pipeline.clustering.outliers import OutlierRule
from mapping_pipeline.clustering.partition import RUNS, USUAL_COUNT, choose_count, partition
from mapping_pipeline.clustering.space import MOST_FITTED, Space, dimensions_for, lsa_axes, unit
from mapping_pipeline.clustering.themes import fit_themes
from mapping_pipeline.concurrency import in_background
from raks.errors import RaksError

logger = logging.getLogger(__name__)

MOST_CLUSTERS = 1_000


def fit_clusters(
    counts: Counts, features: Features = "fused", clusters: int | None = None, seed: int = 0
) -> Clusters:
    """Cluster every document. Cluster 0 is the largest; `clusters=None` chooses their number.

    >>> from mapping_pipeline import Run, count_features
    >>> found = fit_clusters(count_features(Run.open("run").pairs()), clusters=6)
    >>> len(found.clusters), sum(cluster.size for cluster in found.clusters)
    (6, 60)
    """
    rows = counts.distinct
    _check(len(counts), len(rows), clusters, seed)
    with threadpool_limits(1):  # sums in another order would give other clusters
        # The other thread gets a copy, as SciPy may sort a matrix in place while reading it.
        with in_background(partial(Namer, counts.take(rows))) as naming:
            model, clusters = fit_space(counts, features, clusters, seed)
            placed = model.place(counts)
            vectors, wide = placed.vectors[rows], placed.wide[rows]
            runs = 0 if isinstance(model.space, Space) else RUNS
            centres, assignments = partition(vectors, clusters, seed, runs)
        counted = np.full(len(counts), -1, np.int32)
        counted[rows] = assignments
        namer = naming.result()
        names = namer.name(np.arange(len(rows)), assignments)
        views = {name: view[rows] for name, view in placed.views.items()}
        model = replace(
            model,
            centres=centres,
            names=names,
            homes=np.arange(len(centres), dtype=np.int32),
            themes=fit_themes(namer, unit(wide), assignments, names, seed),
            cores=Cores.fit(placed.views, counted),
            outlier_rule=OutlierRule.fit(views, counts.is_short[rows], seed),
        )
        found = model.assign_placed(counts, placed)
    if len(centres) < clusters:
        logger.warning(
            "made %d clusters, not %d: the documents' %s features are too alike for more",
            *(len(centres), clusters, features),
        )
    return found


def embed(counts: Counts, features: Features = "fused", seed: int = 0) -> Vectors:
    """Each document's unit vector, for a corpus that has not been clustered."""
    if not len(counts.distinct):
        return np.zeros((len(counts), 2), np.float32)
    with threadpool_limits(1):
        return fit_space(counts, features, None, seed)[0].embed(counts)


def fit_space(
    counts: Counts, features: Features, clusters: int | None, seed: int
) -> tuple[ClusterModel, int]:
    """A model that can place documents but has no clusters yet, and how many it should have."""
    featuriser, rows = Featuriser.fit(counts, features), counts.distinct
    sample = counts.take(rows[sample_rows(len(rows), MOST_FITTED, seed)])
    size = 0 if counts.embeddings is None else counts.embeddings.shape[1]
    empty = np.zeros((0, 0), np.float32)
    # `text` alone is the plain baseline that the others are measured against.
    if features == "text" and not size:
        matrix = featuriser.transform(sample)
        axes = lsa_axes(matrix, clusters or 1, seed)
        wide = unit(matrix @ axes)
        clusters = clusters or choose_count(
            unit(wide[:, : dimensions_for(USUAL_COUNT)]), wide, seed
        )
        plain = Space(axes, dimensions_for(clusters))
        return ClusterModel(features, seed, featuriser, plain, empty), clusters
    fused, clusters = fit_fused_space(featuriser.views(sample), clusters, seed)
    return ClusterModel(features, seed, featuriser, fused, empty, embedding_size=size), clusters


def _check(documents: int, distinct: int, clusters: int | None, seed: int) -> None:
    if not documents:
        raise RaksError("there are no documents to cluster; map a corpus that has some")
    if not distinct:
        raise RaksError("no document has any text to cluster by; map a corpus that has some")
    most = min(distinct, MOST_CLUSTERS)
    if clusters is not None and not 1 <= clusters <= most:
        raise RaksError(
            f"cannot make {clusters:,} clusters of {distinct:,} documents; ask for 1 to {most:,}"
        )
    if not 0 <= seed < 2**32:
        raise RaksError(f"the seed must be from 0 to {2**32 - 1}, not {seed}")
