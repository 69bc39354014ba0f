"""`raks run`."""

from typing import Any

from mapping_pipeline.cli import options as shared
from mapping_pipeline.cli.cluster import cluster_summary
from mapping_pipeline.cli.console import printable, resumable_progress
from mapping_pipeline.cli.map import coverage_summary, early_workers, mapping_arguments
from mapping_pipeline.cli.report import report_summary


@shared.with_flags_of(mapping_arguments)
def command(
    mapping: dict[str, Any],
    clusters: shared.ClustersFlag = None,
    features: shared.FeaturesFlag = None,
    labels: shared.LabelsFlag = None,
    seed: shared.SeedFlag = None,
    embeddings: shared.EmbeddingsFlag = None,
) -> None:
    """Map, cluster and report a corpus, in one step.

    After an interruption, the same command carries on where it stopped. On a finished run it keeps
    the clusters and your corrections, unless a flag asks for other clusters.
    """
    flags = shared.given(
        clusters=clusters, features=features, labels=labels, seed=seed, embeddings=embeddings
    )
    with early_workers(mapping), resumable_progress() as progress:
        from mapping_pipeline.pipeline import run_pipeline

        run, found, report = run_pipeline(**mapping | flags, progress=progress)
    parts = coverage_summary(run), "", cluster_summary(run, found, labels), report_summary(report)
    print(printable("\n".join(parts)))
