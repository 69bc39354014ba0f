"""`raks add`."""

import shlex
import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mapping_pipeline.cli import options as shared
from mapping_pipeline.cli.cluster import TITLE_WIDTH
from mapping_pipeline.cli.console import printable, progress_display
from mapping_pipeline.cli.report import report_summary
from raks.progress import counted

if TYPE_CHECKING:
    from mapping_pipeline.run import Added, Run

TITLES_SHOWN = 10


def command(
    run: Annotated[Path, Argument(help="The --out folder of `raks run`.", show_default=False)],
    corpus: shared.CorpusArgument,
    embeddings: Annotated[
        str | None,
        Option(metavar="FILE.npy|MODEL", help="For these papers, if the clusters used your own."),
    ] = None,
    graph: Annotated[str | None, Option(help="The run's graph, if it has moved.")] = None,
    id_column: shared.IdColumnFlag = None,
    title_column: shared.TitleColumnFlag = None,
    text_column: shared.TextColumnFlag = None,
    keywords_column: shared.KeywordsColumnFlag = None,
    encoding: shared.EncodingFlag = None,
    workers: shared.WorkersFlag = None,
    threads: shared.AllThreadsFlag = None,
    scheduler: shared.SchedulerFlag = None,
    backend: shared.BackendFlag = None,
) -> None:
    """Take more papers into a run, keeping its clusters and your corrections.

    Adding the same papers again changes nothing. A report in the run is brought up to date.
    """
    from mapping_pipeline.corpus import Columns
    from mapping_pipeline.report import write_report
    from mapping_pipeline.run import Run, add_papers

    report = run / "report.html"
    had_report = report.exists()
    with progress_display() as progress:
        added = add_papers(
            run,
            corpus,
            columns=Columns(
                id=id_column, title=title_column, text=text_column, keywords=keywords_column
            ),
            encoding=encoding,
            embeddings=embeddings,
            graph=graph,
            workers=workers,
            threads=threads,
            scheduler=scheduler,
            backend=backend or "auto",
            progress=progress,
        )
        if had_report and not report.exists():
            write_report(run, progress=progress)
    step = "report" if (run / "clusters.csv").exists() else "cluster"
    ending = report_summary(report) if had_report else f"Next: raks {step} {shlex.quote(str(run))}"
    print(printable("\n".join([*_summary(Run.open(run), added), ending])))


def _summary(run: "Run", added: "Added") -> Iterator[str]:
    if not (records := len(added.rows) + len(added.repeats)):
        yield f"Nothing to add: {run.path} already has all these records, and is unchanged."
        return
    yield (
        f"Added {counted(records, 'record')}: {counted(len(added.rows), 'new paper')} and "
        f"{counted(len(added.repeats), 'duplicate')}. The run now has {len(run):,} records."
    )
    if taken := run.manifest.corpus.repeated_ids - run.manifest.corpora[-2].repeated_ids:
        yield f"Ids that were taken, and are kept apart as ID#2, ID#3, ...: {taken:,}"
    titles = [f"{one.id}: {one.title or one.text[:TITLE_WIDTH]}" for one in run.documents()]
    if 0 < len(added.rows) <= TITLES_SHOWN:
        yield from _listed("New:", added.rows, titles)
    if added.rows and (found := run.clusters):
        yield "\nNew papers by cluster:"
        for number, count in sorted(Counter(found.assignments[added.rows].tolist()).items()):
            yield f"{number:>4}  {found.names[number]} (+{count:,})"
        if added.outliers:
            heading = (
                f"Outliers, which fit no cluster and went to the nearest: {len(added.outliers):,}"
            )
            yield from _listed(heading, added.outliers, titles)
    if added.advice:
        yield f"\n{added.advice}"
    yield ""


def _listed(heading: str, rows: list[int], titles: list[str]) -> Iterator[str]:
    yield f"\n{heading}"
    for row in rows[:TITLES_SHOWN]:
        yield textwrap.fill(
            titles[row], TITLE_WIDTH, initial_indent="    - ", max_lines=1, placeholder=" ..."
        )
    if len(rows) > TITLES_SHOWN:
        yield f"    and {len(rows) - TITLES_SHOWN:,} more, which the report lists"
