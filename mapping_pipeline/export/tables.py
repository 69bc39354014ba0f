"""Parquet tables that keep every result of every document apart."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import parquet

from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.destination.recognition import SIGNATURE
from mapping_pipeline.export.selection import Paper, Selection
from raks.files import atomic_path

_DOCUMENTS_IN_A_ROW_GROUP = 2_000
_TEXT, _TEXTS, _WHOLE = pa.string(), pa.list_(pa.string()), pa.int32()
_RESULT = {"document": _TEXT, "rank": _WHOLE}
SCHEMAS = {
    "nodes": {
        **_RESULT,
        "id": _TEXT,
        "label": _TEXT,
        "role": _TEXT,
        "keywords": _TEXTS,
        "origin": _TEXT,
    },
    "edges": {
        **_RESULT,
        "source": _TEXT,
        "relation": _TEXT,
        "target": _TEXT,
        "label": _TEXT,
        "origin": _TEXT,
        "papers": _WHOLE,
        "sentence": _TEXT,
    },
    "results": {
        **_RESULT,
        "central_node": _TEXT,
        "score": pa.float64(),
        "central_score": _WHOLE,
        "marginal_score": _WHOLE,
    },
    "documents": {
        **dict.fromkeys(("id", "title", "status", "reason"), _TEXT),
        "central": _TEXTS,
        "marginal": _TEXTS,
        "cluster": _WHOLE,
        "cluster_name": _TEXT,
        "subtheme": _TEXT,
        "firmness": pa.float64(),
        "outlier": pa.bool_(),
        "duplicate_of": _TEXT,
        "concepts": _TEXTS,
        "year": _WHOLE,
        "authors": _TEXTS,
        "venue": _TEXT,
        "doi": _TEXT,
    },
}


def write_tables(papers: Selection, paths: dict[str, Path]) -> None:
    """Write each table of `SCHEMAS` to its path. None replaces an old file until all are whole."""
    about = {"generator": SIGNATURE} | ({"credit": papers.credit} if papers.credit else {})
    with ExitStack() as stack:
        temporary = {name: stack.enter_context(atomic_path(paths[name])) for name in SCHEMAS}
        writers = {
            name: stack.enter_context(
                parquet.ParquetWriter(temporary[name], pa.schema(columns, about))
            )
            for name, columns in SCHEMAS.items()
        }
        remaining = iter(papers)
        while group := list(islice(remaining, _DOCUMENTS_IN_A_ROW_GROUP)):
            for name, writer in writers.items():
                rows = [row for paper in group for row in _rows(name, paper)]
                writer.write_table(pa.Table.from_pylist(rows, writer.schema))


def _rows(table: str, paper: Paper) -> Iterator[dict[str, Any]]:
    if table == "documents":
        yield {
            **paper.record,
            **paper._asdict(),
            **metadata_of(paper.document)._asdict(),
            "outlier": paper.is_outlier,
            "concepts": list(paper.concepts.values()),
        }
        return
    for rank, result in enumerate(paper.record["results"], 1):
        for item in [result] if table == "results" else result[table]:
            yield {"document": paper.document.id, "rank": rank, **item}
