"""Telling lists of terms and taxonomies by their first rows, where no header is known."""

import re
from collections import Counter
from collections.abc import Sequence

from raks.graph.readers.ambiguity import looks_like_header
from raks.graph.readers.headers import Rows, Shape
from raks.graph.readers.levels import MAX_LEVELS, Row, cell, lineages, name_of

_IRI = re.compile(r"<\w+:\S+>|https?://\S+")
# Numbers, markup, tagged fields, code and sentences.
_NO_TERM = re.compile(r"^[\W\d]*$|^[<{]|^\w{2,4} *- |[={]|^.{120}|^(\S+ ){5,}\S+[.?!]$")
_LONGEST_MEAN_TERM = 60
_MOST_PARENTS_ON_AVERAGE = 1.3


def guess_list(rows: Rows, width: int, is_alone: bool) -> Shape | None:
    """The shape of a list of terms, perhaps with ids before them and synonyms after.

    Such columns could also be edges. Only IRIs, as in Annif's lists, leave no doubt; the others
    count only in a build's sole source.
    """
    columns = _filled_columns(rows)
    if not columns:
        return None
    first, *others = columns
    ids = columns[first]
    if 1 in (width, len(columns)):
        return Shape(levels=(first,)) if _are_terms(ids) else None
    has_iris = all(map(_IRI.fullmatch, ids)) and not any(
        _IRI.fullmatch(text) for column in others for text in columns[column]
    )
    if has_iris and 2 * len(set(columns[others[0]])) > len(rows):  # relations would repeat
        return Shape(nodes={"id": first, "label": others[0]}, levels=(others[0],))
    if not is_alone or len(set(ids)) < max(0.9 * len(rows), 2):
        return None
    has_ids = _are_codes(ids) and not _are_codes(columns[others[0]])
    label, *rest = others if has_ids else columns
    names = [text for column in (label, *rest) for text in columns[column]]
    if len(set(names)) < 0.9 * len(names) or not _are_terms(columns[label]):
        return None
    # Unlike the targets of edges, synonyms are often missing or several.
    irregular = sum(
        not all(cell(row, column) for column in rest) or bool(re.search("[|;]", "".join(row)))
        for row in rows
    )
    if (rest and 4 * irregular < len(rows)) or _starts_with_header(rows):
        return None
    return Shape(nodes={"id": first} if has_ids else {}, levels=(label,), alias_columns=tuple(rest))


def guess_levels(rows: Rows) -> tuple[Shape, Row | None] | None:
    """The shape of a table whose columns branch as a tree, and its header if it has one."""
    start = next((i for i, row in enumerate(rows[:5]) if sum(map(bool, row)) > 1), 0)
    body = rows[start + 1 :]
    columns = _filled_columns(body)
    codes = [column for column, cells in columns.items() if _are_codes(cells)]
    levels = [
        column
        for column, cells in columns.items()
        if column not in codes and sum(map(len, cells)) < _LONGEST_MEAN_TERM * len(cells)
    ]
    if len(levels) < 2:
        return None
    is_header = (
        all(cell(rows[start], column) for column in levels)
        and rows[start][levels[0]] not in columns[levels[0]]
        and bool(cell(body[0], levels[0]))
    )
    if not _is_tree(body if is_header else rows, levels):
        return None
    has_ids = codes and len(set(columns[codes[0]])) == len(body)
    shape = Shape(nodes={"id": codes[0]} if has_ids else {}, levels=tuple(levels))
    return shape, rows[start] if is_header else None


def _is_tree(rows: Rows, levels: Sequence[int]) -> bool:
    """Whether nearly every name has one parent, and the table is indented or ever more varied."""
    paths = [lineage[:MAX_LEVELS] for lineage, _ in lineages(rows, levels)]
    links = {
        (depth, path[depth - 1], name_of(path[: depth + 1]))
        for path in paths
        for depth in range(1, len(path))
    }
    roots = len({path[0] for path in paths})
    seconds = Counter(name for depth, _, name in links if depth == 1)
    thirds = {name for depth, _, name in links if depth == 2}
    if not links or len(links) > _MOST_PARENTS_ON_AVERAGE * len({name for *_, name in links}):
        return False
    # In triples, some relation is common to many sources.
    may_be_triples = len(levels) == 3 and 2 * sum(len(path) == 3 for path in paths) > len(paths)
    is_indented = 3 * sum(not cell(row, levels[0]) for row in rows) > len(rows)
    if (
        may_be_triples
        and not is_indented
        and max(seconds.values()) >= min(roots, max(2, roots / 2))
    ):
        return False
    return is_indented or roots < len(seconds) < len(thirds)


def _filled_columns(rows: Rows) -> dict[int, list[str]]:
    """The cells that are not empty, by column."""
    width = min(max(map(len, rows), default=0), MAX_LEVELS)
    columns = {at: [text for row in rows if (text := cell(row, at))] for at in range(width)}
    return {at: cells for at, cells in columns.items() if cells}


def _starts_with_header(rows: Rows) -> bool:
    return looks_like_header(
        rows[0], [[cell(r, at) for at in range(len(rows[0]))] for r in rows[1:]]
    )


def _are_codes(cells: Sequence[str]) -> bool:
    return all(re.search(r"\d", text) and " " not in text for text in cells)


def _are_terms(cells: Sequence[str]) -> bool:
    terms = (re.split(r"[|;\t]", text)[0].rpartition(" > ")[2] for text in cells)
    return 5 * sum(bool(_NO_TERM.search(term)) for term in terms) <= len(cells)
