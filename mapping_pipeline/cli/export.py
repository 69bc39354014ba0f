"""`raks export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mapping_pipeline.cli.console import printable, progress_display
from mapping_pipeline.cli.options import OverwriteFlag
from mapping_pipeline.clustering import Features
from mapping_pipeline.export.exporting import ExportFormat, export_run


def command(
    run: Annotated[Path, Argument(help="The --out folder of `raks map`.", show_default=False)],
    format: Annotated[
        ExportFormat,
        Option(
            metavar="FORMAT",
            help="The papers: xlsx, csv, ris. A network: vosviewer, graphml, json. Every result: "
            "parquet. The sparse matrix: features. A picture: map-svg, trends-svg.",
        ),
    ],
    out: Annotated[
        Path, Option("--out", "-o", help="A folder for parquet and features; otherwise a file.")
    ],
    features: Annotated[Features, Option(help="The matrix's feature set.")] = "fused",
    document: Annotated[
        list[str] | None, Option(metavar="ID", help="Only this document. It may be repeated.")
    ] = None,
    query: Annotated[
        str | None, Option(help="Only the papers that `raks find` lists for this query.")
    ] = None,
    unique: Annotated[bool, Option("--unique", help="Leave out duplicates.")] = False,
    title: Annotated[str | None, Option(metavar="TEXT", help="A picture's heading.")] = None,
    overwrite: OverwriteFlag = False,
) -> None:
    """Write a run for Excel, Zotero, VOSviewer, Gephi or pandas."""
    with progress_display() as progress:
        paths = export_run(
            run,
            format,
            out,
            features=features,
            documents=document or (),
            query=query,
            unique=unique,
            title=title,
            overwrite=overwrite,
            progress=progress,
        )
    print(printable("\n".join(map(str, paths))))
