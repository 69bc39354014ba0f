"""The corrections that a user has made in clusters.csv, with a spreadsheet or an editor."""

import csv
import io
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import orjson

from mapping_pipeline.clustering.corrections import corrected, moved
from mapping_pipeline.clustering.model import Clusters
from mapping_pipeline.run.documents import parse_document
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.garbling import Garbling
from raks.errors import RaksError
from raks.files import sniff_sample, spreadsheet_safe
from raks.files.layout import SAMPLE_CHARACTERS

logger = logging.getLogger(__name__)

COLUMNS = "id cluster cluster_name title subtheme subtheme_name firmness outlier no_abstract"
Notes = dict[str, dict[int, str]]
"""The cells of the columns that a user has added, by column and row."""


class _Line(NamedTuple):
    """A line of the table, and the row of the document that it is about."""

    line: int
    row: int
    cluster: int
    cells: dict[str, str]


def with_table_edits(found: Clusters, folder: RunFolder, strict: bool) -> Clusters:
    """The clusters as the table now has them. If it cannot be followed, a warning says why.

    With `strict` that is an error, for a caller that would write over the edits.
    """
    try:
        return _edited(found, folder)
    except (RaksError, csv.Error) as error:
        if strict:
            raise RaksError(f"the edits in {folder.cluster_table} would be lost: {error}") from None
        _warn_once(f"the edits in {folder.cluster_table} are not used: {error}")
        return found


def notes_in_table(found: Clusters, folder: RunFolder) -> Notes:
    """What the table holds beside the clusters. Loading has warned of lines that cannot be read."""
    notes: Notes = defaultdict(dict)
    with suppress(RaksError, csv.Error):
        for line in _lines(folder, found.names.values()):
            for column, cell in line.cells.items():
                if column not in COLUMNS.split() and (column or cell):
                    notes[column][line.row] = cell
    return notes


@cache
def _warn_once(message: str) -> None:
    logger.warning("%s", message)


def _edited(found: Clusters, folder: RunFolder) -> Clusters:
    names, assignments = found.names, found.assignments.copy()
    shown = {number: _plain(name) for number, name in names.items()}
    rename: dict[int, str] = {}
    for line, row, cluster, cells in _lines(folder, names.values()):
        name = cells.get("cluster_name", "")
        if cluster not in names:
            raise RaksError(
                f"line {line} has cluster {cluster}; use -1 to {len(found.clusters) - 1}"
            )
        # A line that is moved may still have its old cluster's name.
        is_new = cluster >= 0 and name not in ("", shown[cluster], shown[found.assignments[row]])
        if is_new and rename.setdefault(cluster, name) != name:
            raise RaksError(f"line {line} gives cluster {cluster} a second new name; keep one")
        assignments[row] = cluster
    if not rename and np.array_equal(assignments, found.assignments):
        return found

    merge = []
    for number in range(len(found.clusters)):
        members = found.assignments == number
        now = np.unique(assignments[members])
        if len(now) == 1 and now[0] >= 0 and number not in assignments:  # all went to one other
            merge.append((int(now[0]), number))
            rename.setdefault(int(now[0]), names[now[0]])
            assignments[members] = number
    if not np.array_equal(assignments, found.assignments):
        with folder.subgraphs.open("rb") as records:
            counted = np.array(["duplicate_of" not in orjson.loads(record) for record in records])
        found = moved(found, assignments, counted)
    return corrected(found, rename, merge)


def _lines(folder: RunFolder, names: Iterable[str]) -> Iterator[_Line]:
    """The table's lines, which may be in any order."""
    with folder.documents.open("rb") as lines:
        written = [(one.id, one.title) for one in map(parse_document, lines)]
    garbling = Garbling(str(spreadsheet_safe(cell)) for cell in chain(names, *written))
    papers = [(_plain(id_), _plain(title)) for id_, title in written]
    by_id = {id_: row for row, (id_, _) in enumerate(papers)}
    by_title = defaultdict(list)
    for place, (_, own_title) in enumerate(papers):
        by_title[own_title].append(place)
    seen: Counter[str] = Counter()
    for line, cells in _cells(folder.cluster_table, garbling):
        row, title = by_id.get(cells.get("id", "")), cells.get("title")
        # A spreadsheet rounds an id such as 2506.01230, so the title has the last word.
        if title and title in by_title and (row is None or papers[row][1] != title):
            row = by_title[title][seen[title] % len(by_title[title])]
        seen[title or ""] += 1
        if row is None:
            raise RaksError(f"line {line} is about no paper of the run; restore its id")
        if not (number := re.fullmatch(r"(-?\d{1,9})([.,]0*)?", cells.get("cluster", ""))):
            raise RaksError(f"line {line} has no cluster number; fill it in")
        yield _Line(line, row, int(number[1]), cells)


def _cells(path: Path, garbling: Garbling) -> Iterator[tuple[int, dict[str, str]]]:
    text = garbling.read(path)
    layout = sniff_sample(
        text[:SAMPLE_CHARACTERS],
        lambda cells: {"id", "cluster"} <= set(map(_column, cells)),
        path.suffix,
    )
    if layout.header is None:
        raise RaksError("it has no columns id and cluster; restore them")
    header = [_column(cell) for cell in layout.header]
    quoting = csv.QUOTE_MINIMAL if layout.quoted else csv.QUOTE_NONE
    body = islice(io.StringIO(text), layout.skip_lines, None)
    reader = csv.reader(body, delimiter=layout.delimiter, quoting=quoting)  # type: ignore[arg-type]
    for cells in reader:
        if any(plain := [_plain(garbling.restored(cell)) for cell in cells]):
            yield layout.skip_lines + reader.line_num, dict(zip(header, plain, strict=False))


def _column(cell: str) -> str:
    """One of our columns however it is spelt, or the user's own as it is."""
    name = "_".join(cell.casefold().split())
    return name if name in COLUMNS.split() else _plain(cell)


def _plain(cell: str) -> str:
    """A cell with single spaces, and without the apostrophe that kept it from being a formula."""
    is_guarded = cell.startswith("'") and spreadsheet_safe(cell[1:]) == cell
    return " ".join(cell[is_guarded:].split())
