"""The syntax of a search. report/assets/query.js reads the same in the page.

    query = any {"," any}
    any   = all {"OR" all}
    all   = one {["AND"] one}
    one   = ("NOT" | "-") one | column ":" one | "(" query ")" | years | quotation | phrase

A phrase runs on over spaces, and over brackets that are part of a name, as in "poly(lactic acid)".
"""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from mapping_pipeline.review.words import WORD, column_key
from raks.errors import RaksError

LONGEST_QUERY = 500
DEEPEST = 20
LAST_YEAR = 9999

_OPERATOR = r'(?:AND|OR|NOT)(?![^\s,()"“”])'
_MINUS = "[-–−]"
_AND, _OR = (re.compile(rf"(?={_OPERATOR}){word}") for word in ("AND", "OR"))
_NOT = re.compile(rf"(?={_OPERATOR})NOT|{_MINUS}")
_END = re.compile(r"[,)]|$")
_QUOTATION = re.compile(r'["“”]([^"“”]*)(["“”]?)')
_COLUMN = re.compile(r'([^\s:,()"“”<>=]+)(?::(\s*)|\s*(?=[<>=]))')
_YEARS = re.compile(
    r"(?:([0-9]{4})\s*(?:[-–]|\.\.|to|TO)\s*([0-9]{4})|([0-9]{4})(?:[-–]|\.\.)"
    r"|(?:[-–]|\.\.)([0-9]{4})|([<>]?=?)\s*([0-9]{4}))(?![^\s,)])"
)
_PART_OF_YEAR = re.compile(r'["“(]|NOT|[0-9]{1,3}\*')
_COMPARISON = re.compile(r"[<>]=?\s*[0-9]")
_PLAIN = re.compile(r'[^\s,()"“”]+')
_PUNCTUATION = re.compile(r'[.:;?!&+]+(?![^\s,()"“”])')
_NEXT_TERM = re.compile(rf'{_OPERATOR}|{_MINUS}[^\s\-–−]|[,)"“”]|$')
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_LOGIC = re.compile(rf'[\s()]{_OPERATOR}|["“”]')
_SEARCH_MARKS = re.compile(rf"[,:*]|[\s(]{_MINUS}\w")
# PubMed stars its main headings: "*Veterans/*psychology".
_STAR_IN_WORD = re.compile(r"(?<![\w)+*/])\*(?![A-Z])|(?<=\w\w)\*(?=[^\W\d])")


class Words(NamedTuple):
    """A phrase, and the column to look in, or "" for the title, keywords and text."""

    column: str
    text: str


class Years(NamedTuple):
    """A range with both its ends, and how it was typed."""

    first: int
    last: int
    text: str


class Operation(NamedTuple):
    """NOT has one part."""

    operator: Literal["AND", "OR", "NOT"]
    parts: tuple["Query", ...]


Query = Words | Years | Operation


def parse(query: str, columns: Sequence[str]) -> Query:
    """Read a query. `columns` has the `column_key` of each column that may stand before a colon."""
    if len(query) > LONGEST_QUERY:
        raise RaksError(f"the query has {len(query):,} characters; the most is {LONGEST_QUERY}")
    if not WORD.search(query):
        raise RaksError(f"{query!r} has no word to look for; name a concept, such as privacy")
    return _Parser(query, columns).whole()


def terms_of(query: Query) -> Iterator[Words | Years]:
    """The phrases and ranges, from left to right."""
    if isinstance(query, Operation):
        for part in query.parts:
            yield from terms_of(part)
    else:
        yield query


def name_of(term: Words | Years) -> str:
    """A term as a message shows it."""
    if isinstance(term, Years):
        return f"year:{term.text}"
    return f'{term.column}:"{term.text}"' if term.column else f'"{term.text}"'


class _Parser:
    """Each rule of the grammar is a method, which takes the column that it stands under."""

    def __init__(self, query: str, columns: Sequence[str]) -> None:
        self._text, self._columns = query, columns
        self._at = 0

    def whole(self) -> Query:
        query = self._list("", 0)
        if self._at < len(self._text):
            raise self._error(self._at, "this bracket closes nothing")
        return query

    def _list(self, column: str, depth: int) -> Query:
        start, parts = self._at, []
        while True:
            if not self._sees(_END):
                parts.append(self._any(column, depth))
            if not self._text.startswith(",", self._at):
                break
            self._at += 1
        if not parts:
            raise self._error(max(0, start - 1), "a word to look for is missing")
        return _joined("AND", parts)

    def _any(self, column: str, depth: int) -> Query:
        parts = [self._all(column, depth)]
        while self._takes(_OR):
            parts.append(self._all(column, depth))
        return _joined("OR", parts)

    def _all(self, column: str, depth: int) -> Query:
        parts = [self._one(column, depth)]
        while not (self._sees(_END) or self._sees(_OR)):
            if not self._takes(_PUNCTUATION):
                self._takes(_AND)
                parts.append(self._one(column, depth))
        return _joined("AND", parts)

    def _one(self, column: str, depth: int) -> Query:
        if self._sees(_END):
            raise self._error(self._at, "a word to look for is missing")
        start = self._at
        if depth > DEEPEST:
            raise self._error(start, f"a query may be nested {DEEPEST} deep")
        if self._sees(_AND) or self._sees(_OR):
            raise self._error(start, "AND and OR stand between terms; quote one that is a word")
        if column == "year" and not self._sees(_PART_OF_YEAR):
            return self._years()
        if column and self._sees(_COMPARISON):
            raise self._error(start, "only year can be compared; quote this to find it as text")
        if self._takes(_NOT):
            return Operation("NOT", (self._one(column, depth + 1),))
        if not column and (named := self._column_at(start, is_first=True)):
            self._at = named.end()
            return self._one(column_key(named[1]), depth + 1)
        if self._text[start] == "(" and not self._name_in_brackets(start, start):
            self._at += 1
            inner = self._list(column, depth + 1)
            if self._at == len(self._text):
                raise self._error(start, "this bracket is never closed")
            self._at += 1
            return inner
        if quoted := self._takes(_QUOTATION):
            if not quoted[2]:
                raise self._error(start, "this quotation mark is never closed")
            return self._words(column, *quoted.span(1))
        self._at = self._end_of_phrase(start)
        return self._words(column, start, self._at)

    def _years(self) -> Years:
        start = self._at
        if not (found := self._takes(_YEARS)):
            raise self._error(start, "write years as 2012, 2010-2015, >2012 or <=2012")
        first, last = int(found[1] or found[3] or 1), int(found[2] or found[4] or LAST_YEAR)
        if found[6]:
            sign, year = found[5], int(found[6])
            first = 1 if "<" in sign else year + (sign == ">")
            last = LAST_YEAR if ">" in sign else year - (sign == "<")
        if first > last:
            raise self._error(start, "the earlier year comes first")
        return Years(first, last, found[0])

    def _words(self, column: str, start: int, stop: int) -> Words:
        text = self._text[start:stop]
        if star := _STAR_IN_WORD.search(text):
            raise self._error(start + star.start(), "* may only close a word, as in resilien*")
        if not WORD.search(text):
            raise self._error(start, "a word to look for is missing")
        return Words(column, text.strip())

    def _end_of_phrase(self, start: int) -> int:
        at = start
        while True:
            piece = _PLAIN.match(self._text, at) or self._name_in_brackets(at, start)
            if not piece:
                return at
            at = self._after_spaces(piece.end())
            if at > piece.end() and self._starts_term(at):
                return at

    def _name_in_brackets(self, at: int, phrase: int) -> re.Match[str] | None:
        """The brackets here, if they hold no search of their own and have words beside them."""
        text = self._text
        if not (pair := _BRACKETS.match(text, at)) or _LOGIC.search(pair[0]):
            return None
        after = self._after_spaces(pair.end())
        is_joined = after == pair.end()
        runs_on = _PLAIN.match(text, after) and (
            (is_joined and text[after] == "-") or not self._starts_term(after)
        )
        if (runs_on and is_joined) or (at > phrase and not text[at - 1].isspace()):
            return pair
        return pair if (runs_on or at > phrase) and not _SEARCH_MARKS.search(pair[0]) else None

    def _starts_term(self, at: int) -> bool:
        return bool(_NEXT_TERM.match(self._text, at) or self._column_at(at, is_first=False))

    def _column_at(self, at: int, is_first: bool) -> re.Match[str] | None:
        """A column's name, or its start. Titles have colons too, so a doubtful one is text."""
        if not (named := _COLUMN.match(self._text, at)):
            return None
        key = column_key(named[1])
        if key == "year" and _YEARS.match(self._text, named.end()):
            return named
        if named[2] is None:
            return None
        if named[2]:
            return named if is_first and {key, f"{key}s"} & {*self._columns} else None
        is_known = any(name.startswith(key) for name in self._columns)
        return named if is_known and (is_first or len(key) > 2) else None

    def _after_spaces(self, at: int) -> int:
        return len(self._text) - len(self._text[at:].lstrip())

    def _sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self._at = self._after_spaces(self._at)
        return pattern.match(self._text, self._at)

    def _takes(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self._sees(pattern):
            self._at = found.end()
        return found

    def _error(self, at: int, cause: str) -> RaksError:
        marked = f"{self._text[:at][-30:]}▶{self._text[at:][:30]}"
        return RaksError(f"{cause} (character {at + 1} of the query: {' '.join(marked.split())})")


def _joined(operator: Literal["AND", "OR"], parts: list[Query]) -> Query:
    return parts[0] if len(parts) == 1 else Operation(operator, tuple(parts))
