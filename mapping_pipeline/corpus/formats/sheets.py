"""Spreadsheets and Parquet."""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from typing import IO

from mapping_pipeline.corpus.columns import Columns, is_header, simplified
from mapping_pipeline.corpus.formats.rows import Header
from mapping_pipeline.corpus.record import Record, missing_columns
from mapping_pipeline.corpus.values import cell_text, flat_record
from raks.errors import RaksError
from raks.files.layout import MAX_ROWS_ABOVE_HEADER
from raks.files.workbooks import visible_sheets

_PARQUET_BATCH_ROWS = 512


def read_workbook(name: str, content: IO[bytes], columns: Columns) -> Iterator[Record]:
    """The rows of every visible sheet that has a title or text column, and is no legend."""
    sheets = [
        _Sheet(sheet, ([*map(_sheet_cell, row)] for row in rows), columns)
        for sheet, rows in visible_sheets(name, content)
    ]
    tables = [sheet for sheet in sheets if sheet.header]
    for sheet in tables:
        if not any(sheet.explains(other) for other in tables if other is not sheet):
            yield from sheet.records()
    tops = [sheet.top[at:] for sheet in sheets for at in range(len(sheet.top))]
    if tops and not tables:
        (_, names), *below = max(tops, key=lambda rows: sum(map(bool, rows[0][1])))
        rows = [dict(zip(names, cells, strict=False)) for _, cells in below]
        raise missing_columns(name, list(filter(None, names)), rows)


class _Sheet:
    """A sheet's filled rows, with their numbers. The first few are looked at for a header."""

    def __init__(self, name: str, rows: Iterator[list[str]], columns: Columns) -> None:
        self._name = name
        self._rest = ((at, row) for at, row in enumerate(rows, 1) if any(map(str.strip, row)))
        self.top = list(islice(self._rest, MAX_ROWS_ABOVE_HEADER))
        headers = [(at, row) for at, row in self.top if is_header(row, columns)]
        # A caption such as "Abstracts" also passes for a header, so prefer a row of several cells.
        wide = [(at, row) for at, row in headers if sum(map(bool, row)) > 1]
        self._header_number, self.header = (wide or headers or [(0, [])])[0]

    def explains(self, other: "_Sheet") -> bool:
        """Whether one of this sheet's columns lists the other's column names, as a legend does."""
        names = set(map(simplified, other.header)) - {""}
        columns = zip_longest(*(row for _, row in self.top), fillvalue="")
        listed = max(len(names & {simplified(cell[:80]) for cell in cells}) for cells in columns)
        return listed > max(1, min(len(names), len(self.top)) / 2)

    def records(self) -> Iterator[Record]:
        header = Header(self.header)
        for number, row in chain(self.top, self._rest):
            place = f"sheet {self._name}, row {number}"
            if number > self._header_number and (record := header.record(place, row)):
                yield record


def _sheet_cell(value: object) -> str:
    return cell_text(value).replace("_x000D_", "\r").replace("\r\n", "\n").replace("\r", "\n")


def read_parquet(name: str, stream: IO[bytes]) -> Iterator[Record]:
    """Stream a Parquet file's rows."""
    import pyarrow
    from pyarrow import parquet

    try:
        table = parquet.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
        batches = table.iter_batches(_PARQUET_BATCH_ROWS, use_threads=False)
        for number, row in enumerate(chain.from_iterable(b.to_pylist() for b in batches), 1):
            yield flat_record(f"row {number}", row)
    except (pyarrow.ArrowException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise RaksError(f"{name} is not readable as Parquet ({cause}); write it again") from error
