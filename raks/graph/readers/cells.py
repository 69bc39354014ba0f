"""Reading the columns of a delimited or Parquet table, as batches of trimmed strings."""

import csv
import io
import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from raks.errors import RaksError
from raks.files import TableLayout, open_binary, open_text, open_utf8, sniff_table
from raks.files.layout import HeaderTest
from raks.graph.readers.streams import text_sample

logger = logging.getLogger(__name__)

MAX_ROW_BYTES = 4 << 20
SAMPLE_ROWS = 2_000
_PARQUET_BATCH_ROWS = 1 << 17
NO_VALUE = ("", "-", "–", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", "none", "nan", "NaN")
"""What people and programs write for a parent or a level that is not there."""
BRACKETED_IRI = r"^<(\w+:[^<>\s]+)>$"

Skip = Callable[[str, int], None]


class TextTable:
    """A CSV or TSV file.

    Attributes:
        header: The column names, if it has any.
        width: The number of columns.
        sample: The first rows below the header.
        titles: The rows above it.
        has_bare_tabs: Whether cells are parted by tabs, and the header has no quotation marks.
    """

    def __init__(self, path: Path, is_header: HeaderTest, skip: Skip) -> None:
        self.path, self._skip = path, skip
        self._layout = _with_spaces(path, sniff_table(path, is_header), is_header)
        self.header, self.width = self._layout.header, _filled_width(path, self._layout)
        self._uneven_rows: list[str] = []
        self._overlong_rows = 0
        lines = io.StringIO(text_sample(path)).readlines()
        above, below = lines[: self._layout.skip_lines], lines[self._layout.skip_lines :]
        self.delimiter = self._layout.delimiter
        self.titles = list(filter(any, self._parsed(above)))[:-1]
        self.has_bare_tabs = self._layout.delimiter == "\t" and '"' not in "".join(above[-1:])
        rows = islice(self._parsed(below), SAMPLE_ROWS)
        self.sample = [(row + [""] * self.width)[: self.width] for row in rows if any(row)]

    def keep_quotes(self) -> None:
        """Read quotation marks as part of the cells."""
        self._layout = replace(self._layout, quoted=False)

    def rows(self, only_sample: bool = False) -> Iterator[list[str]]:
        """The rows that are not blank, in order and of any length. With no header, all are data."""
        with io.StringIO(text_sample(self.path)) if only_sample else open_text(self.path) as text:
            lines = iter(lambda: text.readline(MAX_ROW_BYTES), "")
            start = self._layout.skip_lines if self.header else 0
            if self.header and not only_sample:
                self._skip("lines above the table", len(self.titles))
            rows = (row for row in self._parsed(islice(lines, start, None)) if any(row))
            try:
                for row in islice(rows, SAMPLE_ROWS if only_sample else None):
                    if not row[0].lower().startswith("sep="):  # Excel's note of the delimiter
                        yield row
            except csv.Error as error:
                raise RaksError(f"{self.path} is not a readable table ({error})") from error

    def batches(self, columns: Sequence[int]) -> Iterator[list[pa.Array]]:
        """The cells of these columns. Cells that a short row lacks are empty."""
        layout, names = self._layout, [str(column) for column in range(self._layout.width)]
        with open_utf8(self.path) as stream:
            above = [stream.readline().strip(b" \n\t,;") for _ in range(layout.skip_lines)]
            self._skip(
                "lines above the table", sum(map(bool, above[: -1 if self.header else None]))
            )
            if not stream.peek(1):
                return
            try:
                for batch in pyarrow.csv.open_csv(
                    stream,
                    pyarrow.csv.ReadOptions(
                        use_threads=False, block_size=MAX_ROW_BYTES, column_names=names
                    ),
                    pyarrow.csv.ParseOptions(
                        delimiter=layout.delimiter,
                        quote_char='"' if layout.quoted else False,
                        newlines_in_values=layout.quoted,
                        invalid_row_handler=self._set_aside,
                    ),
                    pyarrow.csv.ConvertOptions(
                        column_types=dict.fromkeys(names, pa.large_string()),
                        include_columns=[names[column] for column in columns],
                    ),
                ):
                    yield list(map(self._trimmed, batch.columns))
                    yield from self._evened(columns)
            except pa.ArrowInvalid as error:
                if "straddl" not in str(error):
                    raise RaksError(f"{self.path} is not a readable table ({error})") from error
                raise RaksError(
                    f"{self.path} has a row over {MAX_ROW_BYTES >> 20} MiB, which is the limit; "
                    "look for a quotation mark that is never closed"
                ) from error
        yield from self._evened(columns)

    def _trimmed(self, cells: pa.Array) -> pa.Array:
        """Strip spaces, and the quotation marks that Arrow keeps after a space, as in `a, "b"`."""
        if self._layout.quoted and pc.any(pc.starts_with(cells, ' "')).as_py():
            unquoted = pc.replace_substring_regex(cells, r'^ "(.*)" *$', r"\1")
            unescaped = pc.replace_substring(unquoted, '""', '"')
            cells = pc.if_else(pc.equal(cells, unquoted), cells, unescaped)
        return pc.utf8_trim_whitespace(cells)

    def _set_aside(self, row: pyarrow.csv.InvalidRow) -> str:
        self._uneven_rows.append(row.text)
        return "skip"

    def _evened(self, columns: Sequence[int]) -> Iterator[list[pa.Array]]:
        """The rows that Arrow refused for their number of cells, padded if they are short."""
        lines, self._uneven_rows = self._uneven_rows, []
        rows = []
        for line in lines:
            cells = next(self._parsed([line]), [])
            if any(cells[self.width :]):
                self._skip_overlong(line)
            else:
                rows.append(cells + [""] * self.width)
        if rows:
            yield [pa.array([row[column] for row in rows], pa.large_string()) for column in columns]

    def _parsed(self, lines: Iterable[str]) -> Iterator[list[str]]:
        reader = csv.reader(
            lines,
            delimiter=self._layout.delimiter,
            quoting=csv.QUOTE_MINIMAL if self._layout.quoted else csv.QUOTE_NONE,
            skipinitialspace=True,
        )
        return ([cell.strip() for cell in row] for row in reader)

    def _skip_overlong(self, line: str) -> None:
        if not self._overlong_rows:
            message = "%s: skipping rows with more than %d cells, such as %r"
            logger.warning(message, self.path, self.width, line[:80])
        self._overlong_rows += 1
        self._skip("rows with too many cells", 1)


class ParquetTable:
    """A Parquet file, with a `header`, `width` and `sample` as a TextTable has."""

    def __init__(self, path: Path, is_header: HeaderTest) -> None:
        from pyarrow import parquet

        self.path = path
        try:
            self._file = parquet.ParquetFile(path)
        except (pa.ArrowException, OSError) as error:
            raise self._unreadable(error) from error
        names = self._file.schema_arrow.names
        self._names = [name for name in names if not name.startswith("__index_level_")]
        self.header = tuple(self._names) if is_header(self._names) else None
        self.width = len(self._names)
        try:
            first = next(self._file.iter_batches(SAMPLE_ROWS, columns=self._names), None)
            rows = first.to_pylist() if first else []
        except (pa.ArrowException, OSError, ValueError) as error:
            raise self._unreadable(error) from error
        self.sample = [["" if row[n] is None else str(row[n]) for n in self._names] for row in rows]

    def batches(self, columns: Sequence[int]) -> Iterator[list[pa.Array]]:
        """The cells of these columns. A column of lists stays one."""
        names = [self._names[column] for column in columns]
        try:
            for batch in self._file.iter_batches(_PARQUET_BATCH_ROWS, columns=names):
                yield [_as_text(batch[name]) for name in names]
        except (pa.ArrowException, OSError) as error:
            raise self._unreadable(error) from error

    def rows(self) -> Iterator[list[str]]:
        """The rows in order, with lists joined by bars."""
        for batch in self.batches(range(self.width)):
            for row in zip(*(cells.to_pylist() for cells in batch), strict=True):
                yield [c if isinstance(c, str) else "|".join(filter(None, c or ())) for c in row]

    def _unreadable(self, error: Exception) -> RaksError:
        cause = str(error).splitlines()[0]
        return RaksError(f"{self.path} is not a readable Parquet table ({cause}); export it again")


Table = TextTable | ParquetTable


def is_parquet(path: Path) -> bool:
    """Whether a file starts as Parquet does, and not as text that begins with "PAR1"."""
    with open_binary(path) as stream:
        return stream.read(5) == b"PAR1\x15"


def open_table(path: Path, is_header: HeaderTest, skip: Skip) -> Table:
    """A table of either kind."""
    return ParquetTable(path, is_header) if is_parquet(path) else TextTable(path, is_header, skip)


def _as_text(cells: pa.Array) -> pa.Array:
    if pa.types.is_list(cells.type) or pa.types.is_large_list(cells.type):
        return cells.cast(pa.large_list(pa.large_string()))
    return pc.utf8_trim_whitespace(cells.cast(pa.large_string()).fill_null(""))


def _filled_width(path: Path, layout: TableLayout) -> int:
    """A table with no header may end each row with a delimiter, which adds no column."""
    if layout.header or layout.width < 3:
        return layout.width
    rows = [line for line in _first_lines(path)[layout.skip_lines :] if line]
    return layout.width - all(row.endswith(layout.delimiter) for row in rows)


def _first_lines(path: Path) -> list[str]:
    with open_text(path, None, lambda *_: None) as stream:
        return [stream.readline(1 << 12).strip(" \n") for _ in range(100)]


def _with_spaces(path: Path, layout: TableLayout, is_header: HeaderTest) -> TableLayout:
    """One column may be an outline indented by tabs, or edges with spaces between their cells."""
    if layout.width != 1:
        return layout
    lines = _first_lines(path)
    if not layout.header and sum(line.startswith("\t") for line in lines) > 1:
        return replace(layout, delimiter="\t")
    rows = [line.split(" ") for line in lines if line]
    if not rows or not all(re.fullmatch(r"\S+ \S+ \S+", line) for line in lines if line):
        return layout
    if is_header(rows[0]):
        return TableLayout(" ", False, tuple(rows[0]), lines.index(" ".join(rows[0])) + 1, 3)
    return TableLayout(" ", False, None, 0, 3)
