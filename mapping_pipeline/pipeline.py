"""`run_pipeline`: map, cluster and report in one step."""

import logging
from pathlib import Path
from typing import Any, NamedTuple

from mapping_pipeline.clustering import Clusters, Features
from mapping_pipeline.report import write_report
from mapping_pipeline.run import Run, cluster_run, map_corpus
from mapping_pipeline.run.creating import Corpus
from mapping_pipeline.run.creating_clusters import check_cluster_options, scored
from mapping_pipeline.run.embeddings import Embeddings, early_encoder, were_used, with_named_model
from raks.progress import Progress, no_progress

logger = logging.getLogger(__name__)


class Outcome(NamedTuple):
    """A finished run, its clusters, and the path of its report."""

    run: Run
    clusters: Clusters
    report: Path


def run_pipeline(
    corpus: Corpus,
    out: str | Path,
    *,
    clusters: int | None = None,
    features: Features | None = None,
    labels: str | None = None,
    seed: int | None = None,
    embeddings: Embeddings | None = None,
    progress: Progress = no_progress,
    **mapping: Any,
) -> Outcome:
    """Map, cluster and report a corpus, or carry on where the same call stopped.

    Clusters that the run already has are kept, with the user's corrections, unless `clusters`,
    `features`, `seed` or `embeddings` differs from what they were made with.

    Args:
        clusters, features, labels, seed, embeddings: As for `cluster_run`.
        mapping: The other arguments of `map_corpus`.

    >>> done = run_pipeline("papers.csv", "my-run", graph="graph", clusters=6)
    >>> len(done.run), len(done.clusters.clusters), done.report.name
    (60, 6, 'report.html')
    """
    check_cluster_options(clusters, features or "fused", seed or 0)
    model, embeddings = mapping.get("model"), with_named_model(embeddings)
    assigns = model is not None and Run.open(model).clusters is not None
    early = None if assigns else early_encoder(embeddings, features or "fused")
    run = map_corpus(
        corpus, out, embeddings=embeddings if assigns else early, progress=progress, **mapping
    )
    found = run.clusters
    if (
        found is not None
        and _are_as_asked(found, clusters, features, seed)
        and (assigns or embeddings is None or were_used(run, found.model, embeddings, progress))
    ):
        if not assigns:
            logger.info("Keeping its clusters; raks cluster makes them anew")
        if labels is not None:
            found = scored(run, found, labels, progress)
    else:
        if found is not None:
            logger.info("The clusters of %s were made with other options; replacing them", out)
        found = cluster_run(
            run,
            clusters=clusters,
            features=features or "fused",
            labels=labels,
            seed=seed or 0,
            embeddings=early or embeddings,
            progress=progress,
        )
    report = write_report(run, overwrite=mapping.get("overwrite", False), progress=progress)
    return Outcome(run, found, report)


def _are_as_asked(
    found: Clusters, clusters: int | None, features: Features | None, seed: int | None
) -> bool:
    return (
        features in (None, found.features)
        and seed in (None, found.seed)
        # A merged cluster keeps its centres, so they tell how many were asked for.
        and (clusters in (None, len(found.clusters)) or clusters == len(found.model.centres))
    )
