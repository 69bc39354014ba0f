"""Choosing an export's files and its writer.

The writers are imported when they are used, as `raks --help` imports this module.
"""

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from mapping_pipeline.clustering import Features
from mapping_pipeline.destination import check_destination
from raks.errors import RaksError, check_choice
from raks.progress import Progress, no_progress

if TYPE_CHECKING:
    from mapping_pipeline.export.selection import Selection
    from mapping_pipeline.run import Run

ExportFormat = Literal[
    "xlsx",
    "csv",
    "ris",
    "vosviewer",
    "graphml",
    "json",
    "parquet",
    "features",
    "map-svg",
    "trends-svg",
]


def export_run(
    run: "Run | str | Path",
    format: ExportFormat,
    out: str | Path,
    *,
    features: Features = "fused",
    documents: Collection[str] = (),
    query: str | None = None,
    unique: bool = False,
    title: str | None = None,
    overwrite: bool = False,
    progress: Progress = no_progress,
) -> list[Path]:
    """Write a run for other tools, and return the files written.

    Args:
        format: `xlsx`, `csv` or `ris` for the papers; `vosviewer`, `graphml` or `json` for a
            network; `parquet` for tables of every result; `features` for the sparse matrix;
            `map-svg` or `trends-svg` for a picture.
        out: A folder for `parquet` and `features`, and otherwise a file. For `features` it may
            also be a `.npz` file, and the names then go beside it.
        features: The matrix's feature set.
        documents: The ids of the documents to export. The default is all of them.
        query: Keep only the papers that this search finds, as in `Review.find`.
        unique: Leave out duplicates, as the pictures always do.
        title: A picture's heading.
        overwrite: Also replace files that are not earlier outputs of raks.

    >>> [path.name for path in export_run("run", "xlsx", "review.xlsx")]
    ['review.xlsx']
    """
    from mapping_pipeline.export.selection import Selection, chosen_ids
    from mapping_pipeline.run import Run

    check_choice("format", format, get_args(ExportFormat))
    check_choice("features", features, get_args(Features))
    run, out = Run.open(run), Path(out)
    ids = [str(documents)] if isinstance(documents, str | int) else list(map(str, documents))
    paths = _paths(format, out)
    check_destination(*paths.values(), overwrite=overwrite, run=run)
    is_chosen = bool(ids) or query is not None
    if format in ("map-svg", "trends-svg"):
        from mapping_pipeline.export.picture import Picture
        from mapping_pipeline.report import map_svg, trends_svg

        if is_chosen:
            raise RaksError(f"{format} shows the whole run; leave out --document and --query")
        progress("Drawing", 0, None)
        draw = map_svg if format == "map-svg" else trends_svg
        return [Picture(draw(run, title=title)).save(out, overwrite=overwrite)]
    if title is not None:
        raise RaksError(f"--title is for map-svg and trends-svg; leave it out for {format}")
    chosen = chosen_ids(run, ids, query, unique) if is_chosen or unique else ()
    papers = Selection(run, chosen, progress)
    if format == "parquet":
        from mapping_pipeline.export.tables import write_tables

        write_tables(papers, paths)
    elif format == "features":
        from mapping_pipeline.export.matrix import write_matrix

        write_matrix(run, papers, features, paths)
    else:
        _write_file(format, papers, out)
    return list(paths.values())


def _write_file(format: ExportFormat, papers: "Selection", out: Path) -> None:
    from mapping_pipeline.export import graph_files, ris, sheets, vosviewer

    writers = {
        "xlsx": sheets.write_workbook,
        "csv": sheets.write_csv_sheet,
        "ris": ris.write_ris,
        "vosviewer": vosviewer.write_vosviewer,
        "graphml": graph_files.write_graphml,
        "json": graph_files.write_node_link,
    }
    writers[format](papers, out)


def _paths(format: ExportFormat, out: Path) -> dict[str, Path]:
    if format not in ("parquet", "features"):
        return {"file": out}
    if format == "features" and out.suffix == ".npz" and not out.is_dir():
        names = {name: out.with_suffix(f".{name}.csv") for name in ("rows", "columns")}
        return {"matrix": out, **names}
    if out.is_file():
        raise RaksError(f"{out} is a file, and {format} is several; give --out a folder")
    if format == "features":
        return {
            name.split(".")[0]: out / name for name in ("matrix.npz", "rows.csv", "columns.csv")
        }
    return {name: out / f"{name}.parquet" for name in ("nodes", "edges", "results", "documents")}
