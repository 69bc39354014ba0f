"""JSON Lines, and JSON arrays, bare or inside a web API's answer."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from mapping_pipeline.corpus.columns import Columns, find_roles, is_header
from mapping_pipeline.corpus.formats.lines import bounded_lines, is_too_long
from mapping_pipeline.corpus.limits import (
    MAX_RECORD_CHARACTERS,
    NESTED_TOO_DEEPLY,
    RECORD_TOO_LONG,
)
from mapping_pipeline.corpus.record import Record
from mapping_pipeline.corpus.values import flat_record
from raks.errors import RaksError

# The keys under which web APIs list their records. Their values are streamed; others are loaded.
_ENVELOPES = re.compile(
    r"articles|data|docs|documents|entries|entry|hits?|items|message|notes|papers|records"
    r"|response|result(s|List)?|rows|search-results|studies|works"
)
_MAX_ENVELOPES = 4
_COMMENT = r"(?://|#).*"
_SPACE = re.compile(rf"(?:[\s,]+|{_COMMENT}\n)*")
_OPENS_OVER_LINES = re.compile(rf"{_SPACE.pattern}+(\[|\{{[ \t]*\n|\{{.*\[[ \t]*\n)")
_BLOCK = 1 << 18
# Numbers with a point stay as typed: the arXiv id 2506.00160 is not 2506.0016.
_DECODER = json.JSONDecoder(parse_float=str, strict=False)


class _UnreadableError(Exception):
    """A value could not be parsed; the message says why."""


def read_json(name: str, stream: IO[str], sample: str, columns: Columns) -> Iterator[Record]:
    """Stream the records of a JSON or JSON Lines file."""
    if not _OPENS_OVER_LINES.match(sample) and "\n{" in sample.lstrip():
        yield from _read_lines(stream, columns)
        return
    scanner = _Scanner(stream)
    if scanner.peek() not in "[{":
        raise RaksError(f"{name} does not start with [ or {{, so it is not JSON; export it again")
    try:
        while scanner.peek():
            yield from _read_value(scanner, columns, 0)
    except _UnreadableError as error:
        yield Record(scanner.place(), problem=f"{error}; nothing after this could be read")


def _read_lines(stream: IO[str], columns: Columns) -> Iterator[Record]:
    for number, line in enumerate(bounded_lines(stream), 1):
        place = f"line {number}"
        if is_too_long(line):
            yield Record(place, problem=RECORD_TOO_LONG)
        elif (line := line.strip().rstrip(",")) and not re.match(_COMMENT, line):
            try:
                yield from _records_in(place, _DECODER.decode(line), columns)
            except (ValueError, RecursionError) as error:
                yield Record(place, _salvage(line), _reason(error))


def _salvage(line: str) -> dict[str, str]:
    found = re.search(r'"id"\s*:\s*"([^"\\]{1,200})"', line[:1000])
    return {"id": found[1]} if found else {}


def _reason(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return NESTED_TOO_DEEPLY
    cause = error.msg if isinstance(error, json.JSONDecodeError) else "a number is too long"
    return f"not valid JSON ({cause.removesuffix(' at').removesuffix(' starting')})"


def _read_value(scanner: "_Scanner", columns: Columns, depth: int) -> Iterator[Record]:
    place = scanner.place()
    if scanner.take("["):
        yield from _read_array(scanner, columns)
    elif scanner.take("{"):
        rest: dict[str, Any] = {}
        streamed = False
        while not scanner.take("}"):
            key = scanner.value()
            if not (isinstance(key, str) and scanner.take(":")):
                raise _UnreadableError("not valid JSON (expecting a key and a colon)")
            is_envelope = _ENVELOPES.fullmatch(key) and not any(find_roles(tuple(rest), columns))
            if is_envelope and depth < _MAX_ENVELOPES and scanner.at_container():
                for record in _read_value(scanner, columns, depth + 1):
                    streamed = True
                    yield record
            else:
                rest[key] = scanner.value()
        if not streamed:
            yield from _records_in(place, rest, columns)
    else:
        yield from _records_in(place, scanner.value(), columns)


def _read_array(scanner: "_Scanner", columns: Columns) -> Iterator[Record]:
    while not scanner.take("]"):
        place, indent = scanner.place(), scanner.indent()
        try:
            value = scanner.value()
        except _UnreadableError as error:
            if indent is None or not scanner.skip_to(f"\n{indent}{{"):
                raise
            yield Record(place, problem=str(error))
        else:
            yield from _records_in(place, {"text": value} if type(value) is str else value, columns)


def _records_in(place: str, value: Any, columns: Columns) -> Iterator[Record]:
    """The record that a value is, or the records that it wraps."""
    if not isinstance(value, dict):
        yield Record(place, problem="the record is not a JSON object")
        return
    for item in _unwrapped(value, columns, 0) or [value]:
        yield flat_record(place, item)


def _unwrapped(value: dict[str, Any], columns: Columns, depth: int) -> list[dict[str, Any]]:
    if depth > _MAX_ENVELOPES or not value:
        return []
    inner = list(value.values())
    all_objects = all(isinstance(item, dict) for item in inner)
    if is_header(list(value), columns):
        by_column = all_objects and all(item.keys() == inner[0].keys() for item in inner)
        if by_column and all(key.isdigit() for key in inner[0]):  # pandas' default layout
            return [{name: cells[row] for name, cells in value.items()} for row in inner[0]]
        return []
    if isinstance(names := value.get("columns"), list) and isinstance(value.get("data"), list):
        rows = (row for row in value["data"] if isinstance(row, list))
        return [dict(zip(map(str, names), row, strict=False)) for row in rows]
    are_alike = all_objects and len(inner) > 1 and set(inner[0]).intersection(*inner)
    if are_alike and all(is_header(list(item), columns) for item in inner):
        return [{"id": key, **item} for key, item in value.items()]
    for key, item in value.items():
        is_list_of_objects = isinstance(item, list) and all(isinstance(one, dict) for one in item)
        if is_list_of_objects and any(is_header(list(one), columns) for one in item[:100]):
            if _ENVELOPES.fullmatch(key) or "id" not in value:
                return item
        elif isinstance(item, dict) and (found := _unwrapped(item, columns, depth + 1)):
            return found if _ENVELOPES.fullmatch(key) or len(value) == 1 else []
    return []


class _Scanner:
    """Walks through JSON text, holding one value at a time."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream
        self._text = ""
        self._at = 0
        self._line, self._counted_to = 1, 0

    def place(self) -> str:
        self.peek()
        self._count_lines()
        return f"line {self._line}"

    def peek(self) -> str:
        """The next character that is not a space, comma or comment; empty at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if len(self._text) - self._at > 256 or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, character: str) -> bool:
        found = self.peek() == character
        self._at += found
        return found

    def at_container(self) -> bool:
        """Whether an object, or an array of objects, comes next."""
        self.peek()
        return re.match(r"(\[\s*)?\{", self._text[self._at : self._at + 256]) is not None

    def indent(self) -> str | None:
        """The spaces before the next value, if it starts a line."""
        found = re.search(r"\n([ \t]*)\Z", self._text[max(0, self._at - 64) : self._at])
        return found[1] if found else None

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, self._at = _DECODER.raw_decode(self._text, self._at)
                return value
            except (ValueError, RecursionError) as error:
                ran_out = isinstance(error, json.JSONDecodeError) and (
                    error.msg.startswith("Unterminated") or error.pos > len(self._text) - 16
                )
                if ran_out and len(self._text) - self._at > MAX_RECORD_CHARACTERS:
                    raise _UnreadableError(RECORD_TOO_LONG) from error
                if not (ran_out and self._read_more()):
                    raise _UnreadableError(_reason(error)) from error

    def skip_to(self, marker: str) -> bool:
        """Move to the next `marker`, if there is one."""
        while (found := self._text.find(marker, self._at)) < 0:
            if len(self._text) - self._at > MAX_RECORD_CHARACTERS:
                self._at = len(self._text) - len(marker)
            if not self._read_more():
                return False
        self._at = found
        return True

    def _count_lines(self) -> None:
        self._line += self._text.count("\n", self._counted_to, self._at)
        self._counted_to = self._at

    def _read_more(self) -> bool:
        more = self._stream.read(max(_BLOCK, len(self._text) - self._at))
        if more:
            self._count_lines()
            keep = min(self._at, 64)  # for `indent`
            self._text = self._text[self._at - keep :] + more
            self._at = self._counted_to = keep
        return bool(more)
