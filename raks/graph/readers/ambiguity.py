"""Checking that a table with no known header looks like edges: source, relation, target.

Each check looks at the first rows, and describes another likely reading.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from raks.graph.readers.headers import Rows

_WORDS = (
    "id ids uri key code name label title text type kind class category value weight "
    "score count source target src dst dest destination origin start end from to head tail left "
    "right first second parent child broader narrower hypernym hyponym super sub subject object "
    "predicate relation relationship rel property link edge node vertex entity item term word "
    "concept topic keyword description citing cited paper author user follower followee gene "
    "protein drug disease cause effect interactor col column var"
)
_HEADER_WORDS = frozenset(_WORDS.split())
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", re.IGNORECASE)
ENOUGH_ROWS = 10


class Ambiguity(NamedTuple):
    """Why a table may not be what it is taken for, and the --columns value of the other reading."""

    cause: str
    columns: str


def find_ambiguity(rows: Rows, may_have_header: bool) -> Ambiguity | None:
    """The first other likely reading of a table of two or three columns."""
    if not rows:
        return None
    if may_have_header and looks_like_header(rows[0], rows[1:]):
        roles = ["source", "relation", "target"] if len(rows[0]) == 3 else ["source", "target"]
        if _has_target_second(list(zip(*rows[1:], strict=True))):
            roles = ["source", "target"]
        return Ambiguity(
            f"its first row ({', '.join(rows[0])[:120]}) looks like a header",
            ",".join(f"{role}={name}" for role, name in zip(roles, rows[0], strict=False)),
        )
    columns = list(zip(*rows, strict=True))
    if _has_target_second(columns):
        relation = "" if _is_numeric(columns[2]) else ",relation=3"
        return Ambiguity("its second column looks like the target", "source=1,target=2" + relation)
    if _looks_like_nodes(columns):
        return Ambiguity("it looks like a list of nodes", "id=1,label=2")
    return None


def looks_like_header(first: Sequence[str], body: Rows) -> bool:
    """Whether a first row has names that no other row has, and stands out in one more way."""
    if not body:
        return False
    columns = list(zip(*body, strict=True))
    if list(first) == list(map(str, range(len(first)))):  # as pandas numbers its columns
        return not any(map(_is_numeric, columns))
    # With digits left out, so that "gene1" above "gene2" is taken for data.
    stems = {_stem(cell) for column in columns for cell in set(column)}
    if any(
        _stem(cell) in stems or not re.fullmatch(r"[#:~]? ?[^\W\d][\w .-]*", cell) for cell in first
    ):
        return False
    words = [set(re.findall("[a-z]+", _stem(cell))) for cell in first]
    if all(2 * len(each & _HEADER_WORDS) >= len(each) > 0 for each in words):
        return True
    if len(first) == 2 and _stem(first[0]) == _stem(first[1]):  # as in "airport1, airport2"
        return len(body) > 1
    if len(body) > 1 and _has_other_style(first, columns):
        return True
    if len(body) < ENOUGH_ROWS:
        return False
    in_small_letters = all(re.fullmatch(r"[a-z_]+", cell) for cell in first)
    if in_small_letters and all(_share("^[a-z_]+$", columns[end]) < 0.02 for end in (0, -1)):
        return True
    return all(len(each) < 3 for each in words) and _is_tightly_knit(body)


def _stem(cell: str) -> str:
    return re.sub(r"\d", "", re.sub("(?<=[a-z])(?=[A-Z])", " ", cell)).lower()


def _has_other_style(first: Sequence[str], columns: Sequence[Sequence[str]]) -> bool:
    """Whether the end columns hold ids, with digits or IRIs, in every row but the first."""
    enough = any if len(columns[0]) >= ENOUGH_ROWS else all
    return enough(
        all(re.search(r"\d|://", cell) for cell in columns[end])
        and not re.search(r"\d\d", first[end])
        and (len(set(map(_stem, columns[end]))) == 1 or not re.search(r"\d", first[end]))
        for end in (0, -1)
    )


def _is_tightly_knit(rows: Rows) -> bool:
    """Whether every row shares a cell with another, which makes one that shares none odd."""
    counts = Counter(cell for row in rows for cell in row)
    return all(any(counts[cell] > 1 for cell in row) for row in rows)


def _has_target_second(columns: Sequence[Sequence[str]]) -> bool:
    """Whether three columns are rather source, target, and then a relation or a weight.

    Targets tend to recur as sources, and to be more varied than relations.
    """
    if len(columns) != 3:
        return False
    sources, seconds, thirds = map(set, columns)
    if len(seconds) > max(3 * len(thirds), len(columns[0]) / 10, ENOUGH_ROWS):
        return True
    shared_by_second, shared_by_third = len(sources & seconds), len(sources & thirds)
    if _is_numeric(columns[2]) and len(seconds) > 1:
        if any("." in cell for cell in thirds) and 2 * len(seconds) > len(columns[0]):
            return not shared_by_third
        if not _is_numeric(columns[0]):
            return shared_by_second > 0
    if len(seconds) > len(thirds):
        return shared_by_second > shared_by_third
    return shared_by_second >= ENOUGH_ROWS + 4 * shared_by_third


def _looks_like_nodes(columns: Sequence[Sequence[str]]) -> bool:
    """Whether each row has an id of its own, then a text of its own, and links to no other row."""
    ids, count = set(columns[0]), len(columns[0])
    if count < 2 or len(ids) < count or len(set(columns[1])) < 0.8 * count:
        return False
    if any(len(ids.intersection(column)) > count / 10 for column in columns[1:]):
        return False
    if len(columns) == 3 and count >= 5 * ENOUGH_ROWS:
        return True  # a relation would have been repeated more
    have_digits, have_no_spaces = _share(r"\d", columns[0]) == 1, _share(" ", columns[0]) == 0
    return all(
        (have_digits and _share(r"\d", column) < 0.5)
        or (have_no_spaces and _share(" ", column) > 0.5)
        for column in columns[1:]
    )


def _share(pattern: str, cells: Sequence[str]) -> float:
    return sum(bool(re.search(pattern, cell)) for cell in cells) / len(cells)


def _is_numeric(cells: Sequence[str]) -> bool:
    return all(map(_NUMBER.fullmatch, cells))
