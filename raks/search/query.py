"""What to search for, and how."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Literal, get_args

from raks.backends import MAX_KEYWORDS, MAX_LEVEL
from raks.errors import RaksError, check_choice
from raks.graph import Match
from raks.search.extra import checked_extra

Rule = Literal["paper", "shortest"]

LONGEST_KEYWORD = 10_000
MAX_BEAM = 1_000_000

_SEQUENCES = (list, tuple, Sequence)  # the usual types first, as testing for an ABC is slow


@dataclass(frozen=True)
class SearchOptions:
    """The settings of a search.

    Attributes:
        k: The most results to return.
        beam: The central graphs to try. It defaults to `k`, and is never below it.
        alpha: Between 0 and 1. The larger it is, the sooner common edges can be walked.
        gamma: From 0 to 1: the central score's share of a result's score.
        max_level: Distances above this count as infinite.
        rule: Whether marginal keywords obey the stop rule (`paper`) or not (`shortest`).
        match: How keywords find their nodes.
        time_limit: Seconds after which the search returns what it has, marked as partial.
        max_work: A limit like `time_limit`, but in edge visits, so it cuts at a repeatable point.

    >>> SearchOptions(k=5, rule="shortest").beam_width
    5
    """

    k: int = 20
    beam: int | None = None
    alpha: float = 0.5
    gamma: float = 0.5
    max_level: int = 20
    rule: Rule = "paper"
    match: Match = "auto"
    time_limit: float | None = 500.0
    max_work: int | None = None

    def __post_init__(self) -> None:
        _check_whole("k", self.k, 1, MAX_BEAM)
        _check_whole("max_level", self.max_level, 0, MAX_LEVEL)
        if self.beam is not None:
            _check_whole("beam", self.beam, 1, MAX_BEAM)
        if self.max_work is not None:
            _check_whole("max_work", self.max_work, 1, 2**62)
        if not (_is_number(self.alpha) and 0 < self.alpha < 1):
            raise RaksError(f"alpha must be a number above 0 and below 1, not {self.alpha!r}")
        if not (_is_number(self.gamma) and 0 <= self.gamma <= 1):
            raise RaksError(f"gamma must be a number from 0 to 1, not {self.gamma!r}")
        limit = self.time_limit
        if limit is not None and not (_is_number(limit) and 0 < limit <= math.inf):
            raise RaksError(f"time_limit must be a positive number of seconds, not {limit!r}")
        check_choice("rule", self.rule, get_args(Rule))
        check_choice("match", self.match, get_args(Match))

    @property
    def beam_width(self) -> int:
        """The number of central graphs that the search keeps."""
        return max(self.k, self.beam or 0)


@dataclass(frozen=True)
class Query:
    """Central keywords, marginal keywords and the settings to search them with.

    Attributes:
        pinned: The node id that a keyword stands for, where its name alone is ambiguous.
        notes: JSON values, such as an id, for the answer to repeat.
        within: Node ids. The search then sees only these nodes and the edges between them.
        origins: Whether nodes and edges state their origin even on a graph that was not grown.
        extra: The query's own `nodes` and `edges`, as JSON values. The search treats them as a
            part of the graph and of `within`, which must be given.

    >>> query = Query(["privacy"], ["clustering"], SearchOptions(k=3), notes={"id": 7})
    >>> query.central, query.options.k
    (('privacy',), 3)
    """

    central: Sequence[str]
    marginal: Sequence[str] = ()
    options: SearchOptions = field(default_factory=SearchOptions)
    pinned: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, Any] = field(default_factory=dict)
    within: Sequence[str] | None = None
    origins: bool = False
    extra: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "central", _checked_keywords("central", self.central))
        object.__setattr__(self, "marginal", _checked_keywords("marginal", self.marginal))
        if not self.central and not isinstance(self, EmptyQuery):
            raise RaksError("a query needs at least one central keyword")
        if not isinstance(self.pinned, (dict, Mapping)) or _joined(self.pinned.values()) is None:
            raise RaksError(f"pinned must map keywords to node ids, not {self.pinned!r}")
        if self.within is not None:
            object.__setattr__(self, "within", _checked_ids(self.within))
        if self.extra is not None:
            if self.within is None:
                raise RaksError("extra needs within; give an empty list to search the extra alone")
            object.__setattr__(self, "extra", checked_extra(self.extra))
        if not isinstance(self.origins, bool):
            raise RaksError(f"origins must be true or false, not {reprlib.repr(self.origins)}")


class EmptyQuery(Query):
    """Stands for a run's record that has no keywords, so that every record gets an answer."""


def _checked_keywords(side: str, keywords: object) -> tuple[str, ...]:
    if isinstance(keywords, str):
        keywords = (keywords,)
    if not isinstance(keywords, _SEQUENCES) or (text := _joined(keywords)) is None:
        raise RaksError(f"{side} must be a list of strings, not {keywords!r}")
    if len(keywords) > MAX_KEYWORDS:
        raise RaksError(f"{len(keywords)} {side} keywords given, but the limit is {MAX_KEYWORDS}")
    if len(text) <= LONGEST_KEYWORD and text.isascii():
        return tuple(keywords)
    for word in keywords:
        if len(word) > LONGEST_KEYWORD:
            raise RaksError(f"a {side} keyword is over the limit of {LONGEST_KEYWORD:,} characters")
        if word.encode(errors="replace").decode() != word:
            raise RaksError(f"the {side} keyword {word!a} is not valid text; check its encoding")
    return tuple(keywords)


def _checked_ids(ids: object) -> tuple[str, ...]:
    if isinstance(ids, str):
        return (ids,)
    if isinstance(ids, Iterable) and not isinstance(ids, Mapping):
        listed = tuple(ids)
        if _joined(listed) is not None:
            return tuple(sorted(listed)) if isinstance(ids, Set) else listed
    raise RaksError(f"within must be a list of node ids as strings, not {reprlib.repr(ids)}")


def _joined(strings: Iterable[Any]) -> str | None:
    """The strings end to end, or None if one is no string. Faster than a loop over them."""
    try:
        return "".join(strings)
    except TypeError:
        return None


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _check_whole(name: str, value: int, low: int, high: int) -> None:
    if not (_is_number(value) and isinstance(value, Integral) and low <= value <= high):
        raise RaksError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
