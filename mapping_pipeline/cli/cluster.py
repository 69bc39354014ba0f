"""`raks cluster`."""

import re
import shlex
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mapping_pipeline.cli import options as shared
from mapping_pipeline.cli.console import printable, progress_display
from raks.errors import RaksError
from raks.progress import counted

if TYPE_CHECKING:
    from mapping_pipeline.run import Clusters, Run

TYPICAL_SHOWN = 3
TITLE_WIDTH = 94


def command(
    run: Annotated[Path, Argument(help="The --out folder of `raks map`.", show_default=False)],
    clusters: shared.ClustersFlag = None,
    features: shared.FeaturesFlag = None,
    labels: shared.LabelsFlag = None,
    seed: shared.SeedFlag = None,
    embeddings: shared.EmbeddingsFlag = None,
    rename: Annotated[
        list[str] | None,
        Option(metavar="N=NAME", help="Rename a cluster, with no refit. It may be repeated."),
    ] = None,
    merge: Annotated[
        list[str] | None,
        Option(metavar="N,M", help="Merge clusters, with no refit. It may be repeated."),
    ] = None,
    reset: Annotated[bool, Option("--reset", help="Drop earlier corrections.")] = False,
) -> None:
    """Group a run's documents and name each group, or correct the groups."""
    from mapping_pipeline.run import Run, cluster_run, edit_clusters

    opened = Run.open(run)
    if rename or merge:
        if reset or any(one is not None for one in (clusters, features, labels, seed, embeddings)):
            raise RaksError("--rename and --merge correct the present clusters; give them alone")
        found = edit_clusters(
            opened, rename=dict(map(_renaming, rename or ())), merge=map(_merging, merge or ())
        )
    else:
        with progress_display() as progress:
            found = cluster_run(
                opened,
                clusters=clusters,
                features=features or "fused",
                labels=labels,
                seed=seed or 0,
                embeddings=embeddings,
                reset=reset,
                progress=progress,
            )
    print(printable(cluster_summary(opened, found, labels)))
    print(printable(f"Next: raks report {shlex.quote(str(run))}"))


def cluster_summary(run: "Run", found: "Clusters", labels: str | None) -> str:
    """Each cluster with its typical papers, any scores, and where the table is."""
    lines = [*_cluster_lines(run, found), *_agreement_lines(found, labels)]
    return "\n".join([*lines, f"Clusters: {run.path / 'clusters.csv'}"])


def _renaming(text: str) -> tuple[int, str]:
    if not (parts := re.fullmatch(r"\s*(-?\d{1,9})\s*=(.*)", text, re.DOTALL)):
        raise RaksError(f"--rename takes a number and a name, such as '3=Robots', not {text!r}")
    return int(parts[1]), parts[2]


def _merging(text: str) -> list[int]:
    if not re.fullmatch(r"\s*-?\d{1,9}(\s*,\s*-?\d{1,9})+\s*", text):
        raise RaksError(f"--merge takes two or more numbers, such as 1,4, not {text!r}")
    return [int(number) for number in text.split(",")]


def _cluster_lines(run: "Run", found: "Clusters") -> Iterator[str]:
    shown = {row for cluster in found.clusters for row in cluster.typical[:TYPICAL_SHOWN]}
    titles, bare = {}, 0
    for row, document in enumerate(run.documents()):
        bare += not document.text and found.assignments[row] >= 0
        if row in shown:
            titles[row] = document.title or document.id
    how_many = counted(len(found.clusters), "cluster")
    yield f"{how_many} of {counted(len(run), 'document')}, on {found.features} features:"
    yield ""
    for cluster in found.clusters:
        name = " ".join(cluster.name.split())
        yield f"{cluster.number:>2}  {name} ({counted(cluster.size, 'document')})"
        for row in cluster.typical[:TYPICAL_SHOWN]:
            yield textwrap.fill(
                titles[row], TITLE_WIDTH, initial_indent="    - ", max_lines=1, placeholder=" ..."
            )
        for theme in cluster.subthemes:
            yield f"    {cluster.number}.{theme.number}  {theme.name} ({theme.size:,})"
        yield ""
    if found.model.encoder:
        yield f"Embeddings: {found.model.encoder}"
    if unusable := int((found.assignments < 0).sum()):
        yield f"Cluster -1 holds {counted(unusable, 'document')} with no usable text."
    if outliers := int(found.outliers.sum()):
        yield f"Outliers, which are off the subject and put in their nearest cluster: {outliers:,}"
    if bare:
        yield f"No abstract, so placed by the title: {bare:,}"


def _agreement_lines(found: "Clusters", labels: str | None) -> Iterator[str]:
    if found.agreement:
        yield f"Agreement with {labels!r}, each at {counted(len(found.clusters), 'cluster')}:"
        width = max(map(len, ["features", *found.agreement]))
        yield f"  {'features':<{width}}  {'NMI':>6}  {'ARI':>6}"
        for features, score in found.agreement.items():
            yield f"  {features:<{width}}  {score.nmi:6.3f}  {score.ari:6.3f}"
        yield ""
