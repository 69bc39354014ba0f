"""The public corpora that the quality benchmarks read. They are not part of the project."""

import argparse
import os
from pathlib import Path
from tempfile import TemporaryDirectory

from mapping_pipeline.corpus import Document, read_corpus
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.mapping.mapper import Mapper
from mapping_pipeline.mapping.records import Record
from mapping_pipeline.run.documents import sample_rows
from mapping_pipeline.run.graph_choice import choose_graph
from mapping_pipeline.settings import Settings
from raks.graph.store import Graph


def data_parser(description: str) -> argparse.ArgumentParser:
    """A parser whose `--data` is the folder that holds corpora/."""
    parser = argparse.ArgumentParser(description=description)
    folder = os.environ.get("RAKS_TEST_DATA")
    parser.add_argument(
        "--data", type=Path, default=folder, required=not folder, help="default: $RAKS_TEST_DATA"
    )
    return parser


def read(data: Path, name: str) -> list[Document]:
    """Every document of one file in the data folder's corpora/."""
    return list(read_corpus([data / "corpora" / name]))


def map_all(
    documents: list[Document],
    graph: str | Graph | None,
    settings: Settings,
    sample: list[Document] | None = None,
) -> list[Record]:
    """The records that `raks map` writes, or would with the model of another `sample`."""
    rows = sample_rows(len(documents), settings.sample_size, settings.seed)
    sample = sample or [documents[row] for row in rows]
    start = choose_graph(graph, settings.grow)
    with TemporaryDirectory() as folder:
        grow_in = Path(folder, "graph") if start.grows else None
        return Mapper(fit_model(sample, start.graph, settings, grow_in), "cpu").map(documents)


def print_row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_header(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")
