"""CSV and xlsx: a row for each paper."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any
from urllib.parse import quote
from zipfile import ZipFile

from mapping_pipeline.corpus.metadata import Metadata, metadata_of
from mapping_pipeline.destination.recognition import SIGNATURE
from mapping_pipeline.export.selection import Paper, Selection
from mapping_pipeline.review.statements import Statement, statements_of
from raks.errors import RaksError
from raks.files import CsvWriter, atomic_path, atomic_write, spreadsheet_safe
from raks.progress import counted

logger = logging.getLogger(__name__)

Cell = str | int | float | None

# Each column's width in a workbook. The corpus's other columns go before the last two.
# destination/recognition.py knows our CSV by the first names and the last.
COLUMNS = {
    **{"id": 14, "title": 60, "year": 8, "authors": 30, "venue": 30, "doi": 24},
    **{"cluster": 10, "cluster_name": 34, "subtheme": 28, "firmness": 11, "outlier": 10},
    **{"duplicate_of": 15, "keywords": 50, "concepts": 50, "author_keywords": 40, "status": 10},
    **{"statements": 60, "abstract": 80},
}
CLUSTER_COLUMNS = {"cluster": 10, "name": 50, "papers": 10, "subthemes": 70, "concepts": 70}
STATEMENT_COLUMNS = {
    **{"id": 14, "title": 40, "source": 28, "label": 22, "target": 28, "sentence": 100},
    **{"in_subgraph": 14, "cluster": 10, "duplicate_of": 15},
}
OTHER_WIDTH = 18

# Excel's limits.
MOST_ROWS, MOST_COLUMNS, MOST_LINKS = 1_048_576, 16_384, 65_530
LONGEST_CELL, LONGEST_LINK = 32_767, 2_000


class Sheet:
    """The header, and the rows when it is iterated."""

    def __init__(self, papers: Selection) -> None:
        self._papers = papers
        self._others: dict[str, str] = {}
        for paper in papers:
            for key, (name, _) in _other_cells(metadata_of(paper.document)).items():
                self._others.setdefault(key, name)
        names = list(COLUMNS)
        self.header = [*names[:-2], *_free_names(self._others.values()), *names[-2:]]

    def __iter__(self) -> Iterator[list[Cell]]:
        return map(self._row, self._papers)

    def _row(self, paper: Paper) -> list[Cell]:
        document, about = paper.document, metadata_of(paper.document)
        others = _other_cells(about)
        return [
            *(document.id, document.title),
            *(about.year, "; ".join(about.authors), about.venue, about.doi),
            *(paper.cluster, paper.cluster_name, paper.subtheme),
            *(paper.firmness, "yes" if paper.is_outlier else None, paper.duplicate_of),
            *map("; ".join, (paper.keywords, paper.concepts.values(), document.keywords)),
            paper.record["status"],
            *(others[key][1] if key in others else None for key in self._others),
            "\n".join(map(_in_words, _stated(paper))),
            document.text,
        ]


def write_csv_sheet(papers: Selection, out: Path) -> None:
    """Write UTF-8 with a byte-order mark, without which Excel guesses a code page."""
    sheet = Sheet(papers)
    with atomic_write(out) as stream:
        stream.write("\ufeff")
        writer = CsvWriter(stream)
        writer.writerow(sheet.header)
        writer.writerows(sheet)


def write_workbook(papers: Selection, out: Path) -> None:
    """Write a sheet of papers and, if the run has them, sheets of clusters and statements."""
    from xlsxwriter import Workbook

    if len(papers) >= MOST_ROWS or len((sheet := Sheet(papers)).header) > MOST_COLUMNS:
        raise RaksError(
            f"a workbook holds {MOST_ROWS - 1:,} papers and {MOST_COLUMNS:,} columns, and the run "
            "has more; use --format csv"
        )
    with atomic_path(out) as temporary:
        with Workbook(temporary, {"constant_memory": True, "use_zip64": True}) as book:
            # With today's date, the same run would not give the same bytes.
            book.set_properties({"created": datetime(2000, 1, 1), "comments": papers.credit or ""})
            cut = _add_sheet(book, "Papers", sheet.header, sheet, COLUMNS)
            if papers.clusters:
                rows = _cluster_rows(papers)
                _add_sheet(book, "Clusters", list(CLUSTER_COLUMNS), rows, CLUSTER_COLUMNS)
            statements = _statement_rows(papers)
            if first := list(islice(statements, 1)):
                rows = chain(first, islice(statements, MOST_ROWS - 2))
                header = list(STATEMENT_COLUMNS)
                cut += _add_sheet(book, "Statements", header, rows, STATEMENT_COLUMNS)
                if next(statements, None):
                    logger.warning("the Statements sheet is full; the Papers sheet has them all")
        with ZipFile(temporary, "a") as archive:
            archive.comment = SIGNATURE.encode()  # A spreadsheet program drops it on saving.
    if cut:
        logger.warning("cut %s to Excel's longest; --format csv keeps all", counted(cut, "cell"))


def _other_cells(about: Metadata) -> dict[str, tuple[str, str]]:
    """Each filled cell's name and text, by a key under which `URL` and `Url` are one column."""
    cells: dict[str, tuple[str, str]] = {}
    for name, cell in about.other.items():
        key = name.casefold()
        while key in cells:  # This paper has both.
            key += "\0"
        if cell:
            cells[key] = name, cell
    return cells


def _free_names(names: Iterable[str]) -> Iterator[str]:
    """A corpus column whose name is taken, in any case, gets the prefix `corpus_`."""
    taken = set(COLUMNS)
    for name in names:
        name = " ".join(name.split())
        while name.casefold() in taken:
            name = f"corpus_{name}"
        taken.add(name.casefold())
        yield name


def _cluster_rows(papers: Selection) -> Iterator[list[Cell]]:
    counted_papers = (paper for paper in papers if not paper.is_repeat)
    parts = Counter((paper.cluster, paper.subtheme) for paper in counted_papers).most_common()
    for cluster in papers.clusters:
        own = [(name, size) for (number, name), size in parts if number == cluster.number]
        subthemes = "; ".join(f"{name} ({size})" for name, size in own if name)
        size = sum(size for _, size in own)
        yield [cluster.number, cluster.name, size, subthemes, "; ".join(cluster.concepts)]


def _stated(paper: Paper) -> list[Statement]:
    return [statement for statement in statements_of(paper.record) if statement.sentence]


def _in_words(statement: Statement) -> str:
    """On one line, as: famotidine [induced] delirium: The sentence."""
    source, label, target = (part["label"] for part in statement)
    return " ".join(f"{source} [{label}] {target}: {statement.sentence}".split())


def _statement_rows(papers: Selection) -> Iterator[list[Cell]]:
    ends = itemgetter("source", "relation", "target")
    for paper in papers:
        drawn = {ends(edge) for result in paper.record["results"] for edge in result["edges"]}
        for statement in _stated(paper):
            yield [
                *(paper.document.id, paper.document.title),
                *(part["label"] for part in statement),
                statement.sentence,
                "yes" if ends(statement.edge) in drawn else None,
                *(paper.cluster, paper.duplicate_of),
            ]


def _add_sheet(
    book: Any, name: str, header: list[str], rows: Iterable[Sequence[Cell]], widths: dict[str, int]
) -> int:
    """Returns the number of cells that were too long."""
    sheet = book.add_worksheet(name)
    bold, quoted = book.add_format({"bold": True}), book.add_format({"quote_prefix": True})
    for column, title in enumerate(header):
        sheet.set_column(column, column, widths.get(title, OTHER_WIDTH))
        _write_text(sheet, 0, column, title, bold)
    row = cut = 0
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, int | float):
                sheet.write_number(row, column, cell)
            elif cell and header[column] == "doi" and row <= MOST_LINKS and (link := _link(cell)):
                sheet.write_url(row, column, link, string=cell)
            elif cell:
                # Quoted, a formula stays text even after the user has edited its cell.
                style = None if spreadsheet_safe(cell) == cell else quoted
                cut += _write_text(sheet, row, column, cell, style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, row, len(header) - 1)
    return cut


def _link(doi: str) -> str | None:
    link = f"https://doi.org/{quote(doi)}"
    return link if len(link) <= LONGEST_LINK else None


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> bool:
    """Returns whether the text had to be cut. Excel counts UTF-16 units."""
    units = text.encode("utf-16-le")
    is_long = len(units) > 2 * LONGEST_CELL
    if is_long:
        text = units[: 2 * LONGEST_CELL - 2].decode("utf-16-le", "ignore") + "…"
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its XML.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
    return is_long
