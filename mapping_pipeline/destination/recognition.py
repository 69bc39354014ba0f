"""Telling an earlier output of raks by its content.

The tests are strict about layout. Another program that saves the file lays it out its own way, and
the file is then the user's work.
"""

import csv
import re
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from mapping_pipeline import migrations

SIGNATURE = "Written by raks"
"""What a format carries where its layout alone would not tell."""

SVG_START = f'<?xml version="1.0" encoding="UTF-8"?><!-- {SIGNATURE} -->\n'

_START_BYTES = 1 << 20
_OWN_STARTS = {
    "page": r'<!doctype html>\n<html lang="en">\n<head>\n(?:<(?:meta|link) .*\n)+'
    r"<title>[^<]* · raks</title>\n",
    "graphml": r'<\?xml version="1.0" encoding="UTF-8"\?>\n<graphml .*\n<key id="graph_credit" '
    r'.*\n(?:<key .*\n)+<graph id="raks" ',
    "json": r'\{"directed":true,"multigraph":true,"graph":\{.*\},\n"nodes":\[\n',
    "vosviewer": rf'\{{"info":\{{"title":"[^"]*","description":"{SIGNATURE}',
    "csv": r"\ufeffid,title,year,authors,venue,doi,cluster,cluster_name,[^\r\n]*,abstract\n",
    "svg": re.escape(SVG_START),
}
_FEATURE_FILE = re.compile(r"matrix\.npz|(.*\.)?(?:rows|columns)\.csv|(.*\.)npz")


def is_own_output(path: Path) -> bool:
    """Whether this file is a report, a drawing or an export, as raks wrote it."""
    try:
        with path.open("rb") as stream:
            start = stream.read(_START_BYTES).decode(errors="replace")
        if start.startswith("PAR1"):
            return _is_own_parquet(path)
        if start.startswith("TY  - "):
            return _is_own_ris(path)
        if start.startswith("PK"):
            with ZipFile(path) as workbook:
                if workbook.comment == SIGNATURE.encode():
                    return True
        return any(re.match(own, start) for own in _OWN_STARTS.values()) or _is_own_features(path)
    except (OSError, ValueError, KeyError, EOFError, BadZipFile, csv.Error):
        return False


def _is_own_parquet(path: Path) -> bool:
    from pyarrow import parquet

    schema = parquet.read_schema(path)
    about = schema.metadata or {}
    is_signed = about.get(b"generator") == SIGNATURE.encode()
    return b"pandas" not in about and (is_signed or migrations.is_unsigned_table(schema.names))


def _is_own_ris(path: Path) -> bool:
    """Every record must be ours, as people join RIS files end to end."""
    with path.open("rb") as lines:
        second_lines = (next(lines, b"") for line in lines if b"TY  - " in line[:9])
        return all(line == b"DP  - raks\r\n" for line in second_lines)


def _is_own_features(path: Path) -> bool:
    """Only columns.csv is unlike anybody else's file, so it vouches for the two beside it."""
    import numpy as np

    if not (name := _FEATURE_FILE.fullmatch(path.name)):
        return False
    stem = name[1] or name[2] or ""
    header, *columns = _rows(path.with_name(f"{stem}columns.csv"))
    if header[:3] != ["name", "kind", "label"] or not all(
        len(row) == len(header) and row[0].startswith(f"{row[1]}:") for row in columns
    ):
        return False
    if path.name == f"{stem}columns.csv":
        return True
    with np.load(path.with_name(f"{stem}npz" if stem else "matrix.npz")) as matrix:
        height, width = matrix["shape"].tolist()
    if path.suffix == ".npz":
        return bool(width == len(columns))
    header, *rows = _rows(path)
    return header == ["id", "cluster", "title"] and (height, width) == (len(rows), len(columns))


def _rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))
