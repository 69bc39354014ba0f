"""Workbooks, whose sheets are saved as text and then read as any other table."""

import csv
import logging
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from raks.errors import RaksError
from raks.files import sniff_table
from raks.files.compression import check_expansion
from raks.files.workbooks import visible_sheets
from raks.graph.readers.bundles import Source, is_zip, table_kind
from raks.graph.readers.headers import is_header
from raks.graph.readers.term_columns import is_vocabulary_header

logger = logging.getLogger(__name__)

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ABOUT_THE_REST = re.compile(
    r"read ?me|legend|notes?|about|info|instructions?|cover|contents|change ?log|licen[sc]e",
    re.IGNORECASE,
)


def is_workbook(path: Path) -> bool:
    """Whether a file is one of Excel's or LibreOffice's."""
    if is_zip(path):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))
    with path.open("rb") as file:
        return file.read(4) == _OLD_EXCEL


def sheet_sources(source: Source, scratch: Path) -> dict[str, Source]:
    """The visible sheets by name. If some have a known header, the others are taken for notes."""
    sheets = _saved_sheets(source.path, scratch)
    if not sheets:
        raise RaksError(f"{source.path} is empty; check the file")
    data = [name for name in sheets if not _ABOUT_THE_REST.fullmatch(name.strip())] or list(sheets)
    data = [name for name in data if _has_known_header(sheets[name])] or data
    if left_out := [name for name in sheets if name not in data]:
        message = "%s: leaving out the sheets that seem to hold notes: %s"
        logger.warning(message, source.path, ", ".join(left_out))
    if source.kind:
        return {name: source._replace(path=sheets[name]) for name in data}
    return {name: Source(sheets[name], table_kind(name), True) for name in data}


def _has_known_header(path: Path) -> bool:
    layout = sniff_table(path, lambda row: is_header(row, False) or is_vocabulary_header(row))
    return layout.header is not None


def _saved_sheets(path: Path, scratch: Path) -> dict[str, Path]:
    """Each copy has the workbook's name, by which --columns knows it."""
    if is_zip(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        check_expansion(str(path), path.stat().st_size, size)
    sheets = {}
    with path.open("rb") as file:
        for name, rows in visible_sheets(str(path), file):
            sheets[name] = copy = Path(mkdtemp(dir=scratch), path.name)
            with copy.open("w", encoding="utf-8", newline="") as text:
                writer = csv.writer(text, delimiter="\t", quoting=csv.QUOTE_ALL)
                writer.writerows(map(_as_typed, row) for row in rows if row.count("") < len(row))
    return sheets


def _as_typed(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).replace("_x000D_", "")
