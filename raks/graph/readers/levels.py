"""Tables with a column for each level of a taxonomy. A flat list of terms has just one level."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from raks.errors import RaksError
from raks.graph.building.collector import Collector
from raks.graph.readers.batch import Batch, Entry
from raks.graph.readers.cells import BRACKETED_IRI, NO_VALUE, Table, TextTable
from raks.graph.readers.headers import Shape
from raks.graph.readers.lists import alias_separators, split_cell
from raks.graph.readers.streams import Tick

logger = logging.getLogger(__name__)

MAX_LEVELS = 64

Row = Sequence[str]
Lineage = tuple[str, ...]
"""A term's ancestors from the top down, and then the term."""

_CATCH_ALL = re.compile(r"others?|general|misc(ellaneous|\.)?|unspecified", re.IGNORECASE)
_BULLET = re.compile(r"^([-*•]|\d+[.)]|\d+ -) +")
_SEVERAL_ROWS = re.compile(r"\n.*[,;\t\n]")


def read_levels(collector: Collector, table: Table, shape: Shape, tick: Tick) -> None:
    """Add each term, with an edge to the one above it. Without ids, equal names are one node."""
    if len(shape.levels) > MAX_LEVELS:
        raise RaksError(f"{table.path} has over {MAX_LEVELS} levels, which is the limit")
    rows = [row for row in table.rows() if tuple(row) != table.header]
    separators = alias_separators(table, shape)
    width = sum(map(bool, table.header)) if table.header else table.width
    if isinstance(table, TextTable) and width == len(shape.levels) == 1:
        # Nobody quotes the commas in a list, as in "Bread, rye". Other marks part synonyms.
        line = (", " if table.delimiter == "," else "|").join
        lines = (_BULLET.sub("", line(filter(None, row))) for row in rows)
        rows = [re.split(r"[|;\t]", text, maxsplit=1) for text in lines]
        shape, separators = Shape(levels=(0,), alias_columns=(1,)), r"[|;\t]"
    elif table.header:
        names = " > ".join(cell(table.header, column) for column in shape.levels)
        logger.info("%s: the levels are %s", table.path.name, names)
    placed = list(lineages(rows, shape.levels))
    _check(table, placed, shape.levels)
    collector.skip("rows with no term", len(rows) - len(placed))

    own_ids = [re.sub(BRACKETED_IRI, r"\1", cell(row, shape.nodes.get("id"))) for _, row in placed]
    id_of = {lineage: own for (lineage, _), own in zip(placed, own_ids, strict=True) if own}
    entries, links = [], set()
    for (lineage, row), own_id in zip(placed, own_ids, strict=True):
        steps = (lineage[:depth] for depth in range(1, len(lineage) + 1))
        *above, node = (id_of.get(step) or name_of(step) for step in steps)
        node = own_id or node
        for depth, link in enumerate(pairwise([*above, node])):
            if link not in links:
                links.add(link)
                entries.append(Entry(link[0], lineage[depth], (), ""))
        aliases = [a for at in shape.alias_columns for a in split_cell(cell(row, at), separators)]
        entries.append(Entry(node, lineage[-1], aliases, cell(row, shape.nodes.get("description"))))
    batch = Batch(collector)
    batch.edges += [(child, "broader", parent) for parent, child in sorted(links)]
    batch.add_entries(entries, tick)
    collector.has_node_table |= bool(id_of)


def lineages(rows: Iterable[Row], levels: Sequence[int]) -> Iterator[tuple[Lineage, Row]]:
    """Each row that has a term. Blank cells at its start repeat those above; others are gaps."""
    above = [""] * len(levels)
    spellings: dict[tuple[str, ...], str] = {}
    for row in rows:
        cells = [" ".join(cell(row, column).split()) for column in levels]
        if len(levels) > 1:
            cells = ["" if text in NO_VALUE else text for text in cells]
        if any(cells) and not re.match(r"#(\s|#|$)", row[0]):
            indent = next(place for place, text in enumerate(cells) if text)
            above[indent:] = cells[indent:]
            for depth in range(indent, len(levels) - 1):  # "FOOD" typed once for "Food"
                folded = unicodedata.normalize("NFKC", above[depth]).casefold()
                above[depth] = spellings.setdefault((*above[:depth], folded), above[depth])
            names = [name for text in above if text for name in text.split(" > ")]
            yield tuple(names[:-1] if names[-2:-1] == names[-1:] else names), row


def name_of(lineage: Lineage) -> str:
    """A term's id, if it is given none. "Other" breads and "Other" teas are not one concept."""
    return " > ".join(lineage) if _CATCH_ALL.fullmatch(lineage[-1]) else lineage[-1]


def cell(row: Row, column: int | None) -> str:
    """A cell, which is empty if the row is too short."""
    return row[column] if column is not None and column < len(row) else ""


def _check(table: Table, placed: list[tuple[Lineage, Row]], levels: Sequence[int]) -> None:
    for lineage, row in placed:
        if len(lineage) > MAX_LEVELS:
            raise RaksError(
                f"{table.path}: {lineage[-1][:60]!r} is over {MAX_LEVELS} levels deep, which is "
                "the limit; give each term's parent in a column instead"
            )
        if any(_SEVERAL_ROWS.search(cell(row, column)) for column in levels):
            raise RaksError(
                f"{table.path}: the cell that starts {lineage[-1][:60]!r} seems to hold whole "
                "rows; look for a quotation mark that is never closed"
            )
