"""`raks build`."""

import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mapping_pipeline.cli.console import progress_display, say
from mapping_pipeline.cli.info import describe


def command(
    sources: Annotated[
        list[Path],
        Argument(
            metavar="SOURCE...",
            help="Tables of edges, taxonomies or lists of terms (text, Excel, Parquet), RDF, OBO, "
            "MeSH, Wikidata dumps or the Computer Science Ontology; also compressed, or in a "
            "folder or zip file.",
        ),
    ],
    out: Annotated[Path, Option("--out", "-o", help="A new folder, or a graph to replace.")],
    nodes: Annotated[
        Path | None, Option(help="A table of id, label and optionally aliases and description.")
    ] = None,
    relations: Annotated[Path | None, Option(help="A table of id and label.")] = None,
    mean_hops: Annotated[
        float | None, Option(help="The mean hop distance. Default: sampled from the graph.")
    ] = None,
    language: Annotated[str, Option(help="The language of names, if there are several.")] = "en",
    columns: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=COLUMN,...",
            help="What a table's columns hold, by name or by number, as in "
            "source=drug,target=disease, label=term,parent=above, level=1,level=2 or "
            "names.tsv:id=1,label=2. May be repeated.",
        ),
    ] = None,
) -> None:
    """Build a graph to search."""
    from raks.graph.building import build_graph
    from raks.graph.overview import overview

    start = time.monotonic()
    with progress_display() as progress:
        graph = build_graph(
            sources,
            out,
            nodes=nodes,
            relations=relations,
            mean_hops=mean_hops,
            language=language,
            columns=columns or (),
            progress=progress,
        )
    say(f"built {out} in {time.monotonic() - start:.1f} s")
    say(describe(graph.info()))
    seen = overview(graph)
    _say_rows("hubs", [f"{label}: {edges:,}" for label, edges in seen.hubs])
    _say_rows("some edges", [f"{s} --{relation}--> {t}" for s, relation, t in seen.sample_edges])
    if not graph.edge_count:
        _say_rows("some terms", graph.labels.take(range(min(graph.node_count, 5))))
        say(
            f"a list of terms has no edges; `raks map CORPUS --graph {out} --grow` adds them "
            "from your papers, or if a column holds parents, name it: "
            "--columns label=COLUMN,parent=COLUMN"
        )
    for warning in seen.warnings:
        say(f"warning: {warning}")


def _say_rows(heading: str, rows: list[str]) -> None:
    for number, row in enumerate(rows):
        say(f"{'' if number else heading:<13}{row}")
