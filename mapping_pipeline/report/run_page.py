"""The report of a run."""

from pathlib import Path
from typing import TYPE_CHECKING

from mapping_pipeline.destination import check_destination
from mapping_pipeline.report.page import DRAWING_ASSETS, write_page
from raks.cycles import without_collection
from raks.progress import Progress, no_progress

if TYPE_CHECKING:
    from mapping_pipeline.run import Run

_ASSETS = (
    *DRAWING_ASSETS,
    *("list.css", "overview.css", "paper.css", "cluster.css", "report.css"),
    *("corpus.js", "words.js", "query.js", "terms.js", "search.js"),
    *("evidence.js", "statements.js", "map.js", "trends.js", "downloads.js"),
    *("news.js", "overview.js", "cluster.js", "paper.js", "list.js", "report.js"),
)


def write_report(
    run: "Run | str | Path",
    out: str | Path | None = None,
    *,
    overwrite: bool = False,
    progress: Progress = no_progress,
) -> Path:
    """Write a run as one HTML file that works offline, and return its path.

    The run need not be clustered, and its graph need not be at hand.

    Args:
        out: Where to write. The default is report.html in the run's folder.
        overwrite: Also replace a file that is not an earlier output of raks.

    >>> write_report("run").name
    'report.html'
    """
    from mapping_pipeline.report.content import ReportContent
    from mapping_pipeline.run import Run

    run = Run.open(run)
    path = run.path / "report.html" if out is None else Path(out)
    check_destination(path, overwrite=overwrite, run=run)
    with without_collection():
        write_page(path, "report.html", _ASSETS, content=ReportContent(run, progress))
    return path
