"""Opening a table and deciding what its columns hold, or asking the user."""

import logging
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import shorten

from raks.errors import RaksError
from raks.graph.readers.ambiguity import (
    ENOUGH_ROWS,
    find_ambiguity,
    looks_like_header,
)
from raks.graph.readers.cells import Skip, Table, TextTable, open_table
from raks.graph.readers.headerless import guess_levels, guess_list
from raks.graph.readers.headers import Shape, header_shape, is_header
from raks.graph.readers.stated_columns import StatedColumns
from raks.graph.readers.term_columns import is_vocabulary_header, vocabulary_shape

logger = logging.getLogger(__name__)

_ID_ROLES = ("id", "source", "target")
_NAME_WORDS = ("name", "title", "label")
_MOST_TITLES_OF_A_LIST = 2
_HOW_TO_NAME = "with each column's name, or its number from 1 if there is no header"


class TableOpener:
    """Opens the tables of one build. `is_alone` if that has just one source."""

    def __init__(self, columns: Iterable[str], skip: Skip, language: str, is_alone: bool) -> None:
        # Those that name a file go first.
        self._stated = sorted(map(StatedColumns, columns), key=lambda each: not each.file_pattern)
        self._skip, self._language, self._is_alone = skip, language, is_alone
        self._lone_header: Path | None = None
        self._headerless: Path | None = None

    def open(self, path: Path, names_expected: bool) -> tuple[Table, Shape]:
        """A table and its shape. `names_expected` if it is meant to label nodes or relations."""
        stated = [each for each in self._stated if each.is_for(path)]

        def is_our_header(row: Sequence[str]) -> bool:
            return is_header(row, names_expected) or any(each.is_header(row) for each in stated)

        table = open_table(path, is_our_header, self._skip)
        for each in stated:
            # Numbers with no file name are for the tables whose header is not known.
            is_meant = each.file_pattern or not each.is_numbered or not table.header
            if is_meant and (shape := each.shape(table.header, table.width)):
                if table.header and is_header(table.header, False):
                    shape = _with_id_spaces(shape, header_shape(table.header, table.sample))
                return table, shape
        if not table.header:
            table = self._with_vocabulary_header(table)
        self._check_split_header(table)
        if not table.header:
            return self._open_headerless(table, names_expected)
        shape = header_shape(table.header, table.sample)
        if not shape.edges and not shape.is_property_graph:
            known = shape.nodes if is_header(table.header, names_expected) else {}
            # Beside edges, a node table's categories are properties of its nodes.
            with_levels = self._is_alone or not known
            terms = vocabulary_shape(
                table.header, table.sample, self._language, known, not names_expected, with_levels
            )
            if terms:
                return table, terms
        if not shape.edges:
            _check_node_columns(table, shape)
        return table, shape

    def check_all_used(self) -> None:
        """Refuse a --columns value that fitted no table, as it is probably mistyped."""
        for each in self._stated:
            if not each.is_used:
                raise RaksError(
                    f"--columns {each.text} fits no table; check the names, and give numbers "
                    "only for a table with no header"
                )

    def _with_vocabulary_header(self, table: Table) -> Table:
        """Words such as "term" and "field" are data too, so only titles may stand above them."""
        headed = open_table(table.path, is_vocabulary_header, self._skip)
        names = sum(map(bool, headed.header or ()))
        titles = headed.titles if isinstance(headed, TextTable) else []
        if names == 1:
            is_sound = len(titles) <= _MOST_TITLES_OF_A_LIST and (
                table.width == 1 or not any(sum(map(bool, row)) > 1 for row in table.sample)
            )
        else:
            is_sound = names > 1 and all(sum(map(bool, row)) != names for row in titles)
        return headed if is_sound else table

    def _open_headerless(self, table: Table, names_expected: bool) -> tuple[Table, Shape]:
        rows = list(table.rows(only_sample=True)) if isinstance(table, TextTable) else []
        if not names_expected and (guess := guess_levels(rows)):
            shape, header = guess
            _check_not_triples(table, shape, header)
            if header:
                table = open_table(table.path, lambda row: row == header, self._skip)
            return table, _announced(table, shape, "a term under its broader terms")
        terms = guess_list(rows, table.width, self._is_alone)
        if names_expected and not (terms and terms.nodes and table.width > 2):
            return table, _headerless_names(table)
        return table, _announced(table, terms, "a term") if terms else _headerless_edges(table)

    def _check_split_header(self, table: Table) -> None:
        """Neo4j lets a header have a file of its own, but only its command line pairs them up."""
        if not table.header:
            self._headerless = table.path
        elif not table.sample and any(":" in name for name in table.header):
            self._lone_header = table.path
        if self._lone_header and self._headerless:
            raise RaksError(
                f"{self._lone_header} holds only a header, and {self._headerless} has none; "
                "join each header to its rows, as with `cat HEADER ROWS > TABLE`"
            )


def option(table: Table, columns: str) -> str:
    """The option that states a table's columns, as it would be typed."""
    return "--columns " + shlex.quote(f"{table.path.name}:{columns}")


def _with_id_spaces(stated: Shape, known: Shape) -> Shape:
    """A column keeps its id space, or its ids would not meet those of the other tables."""
    ours, theirs = stated.nodes | stated.edges, known.nodes | known.edges
    by_column = {theirs[role]: space for role, space in known.id_spaces.items() if role in theirs}
    spaces = {role: by_column[ours[role]] for role in _ID_ROLES if ours.get(role) in by_column}
    return replace(stated, id_spaces=spaces)


def _check_node_columns(table: Table, shape: Shape) -> None:
    header = table.header or ()
    remedy = option(table, "id=COLUMN,label=COLUMN")
    if not shape.is_property_graph:
        if not {"id", "label"} <= shape.nodes.keys():
            raise RaksError(
                f"{table.path} needs the columns id and label, but has "
                f"{', '.join(header)[:200]}; rename them, or pass {remedy}"
            )
        return
    label = header[shape.nodes["label"]] if "label" in shape.nodes else None
    if table.sample and not (label and any(word in label.lower() for word in _NAME_WORDS)):
        logger.warning(
            "%s has no name column, so its nodes go by %s; to choose another, pass %s",
            table.path,
            label or "their ids",
            option(table, f"id={header[shape.nodes['id']]},label=COLUMN"),
        )


def _check_not_triples(table: Table, shape: Shape, header: Sequence[str] | None) -> None:
    """Three full columns may be edges, unless a header stands above enough of a tree."""
    is_full = table.width == 3 and all(map(all, table.sample))
    if is_full and not (header and len(table.sample) > ENOUGH_ROWS):
        levels = ",".join(f"level={header[i] if header else i + 1}" for i in shape.levels)
        raise RaksError(
            f"{table.path} has no known header, and looks like the levels of a taxonomy; if so, "
            f"pass {option(table, levels)}, or if every row is an edge, "
            f"{option(table, 'source=1,relation=2,target=3')}"
        )


def _headerless_names(table: Table) -> Shape:
    rows = table.sample if isinstance(table, TextTable) else []
    if table.width == 2 and not (rows and looks_like_header(rows[0], rows[1:])):
        return Shape(nodes={"id": 0, "label": 1})
    raise RaksError(
        f"{table.path} has no header that says which columns are id and label; name them in its "
        f"first row, or pass {option(table, 'id=COLUMN,label=COLUMN')}, {_HOW_TO_NAME}"
    )


def _headerless_edges(table: Table) -> Shape:
    if table.width < 2:
        raise RaksError(
            f"{table.path} is not an edge table, a list of terms, RDF, OBO or a Wikidata dump; "
            "a table needs the columns source, relation and target, and a list the heading term"
        )
    if table.width > 3:
        raise RaksError(
            f"{table.path} has {table.width} columns and no header that says which are source, "
            f"relation and target; name them in its first row (now {_first_row(table)}), or pass "
            f"{option(table, 'source=COLUMN,relation=COLUMN,target=COLUMN')} (for a taxonomy, "
            f"level=COLUMN for each level), {_HOW_TO_NAME}"
        )
    roles = ["source", "relation", "target"] if table.width == 3 else ["source", "target"]
    if other := find_ambiguity(table.sample, may_have_header=isinstance(table, TextTable)):
        usual = ",".join(f"{role}={number}" for number, role in enumerate(roles, 1))
        raise RaksError(
            f"{table.path} has no known header, and {other.cause}; if so, pass "
            f"{option(table, other.columns)}, or if every row is an edge, {option(table, usual)}"
        )
    shape = Shape(edges={role: column for column, role in enumerate(roles)})
    return _announced(table, shape, ", ".join(roles))


def _announced(table: Table, shape: Shape, reading: str) -> Shape:
    logger.info(
        "%s has no known header, so every row is taken as %s; the first is %s",
        *(table.path.name, reading, _first_row(table)),
    )
    return shape


def _first_row(table: Table) -> str:
    return shorten(", ".join(table.sample[0]) if table.sample else "", 120)
