"""Reading queries from JSON Lines. A run's subgraphs.jsonl is such a file."""

import sys
from collections.abc import Iterable
from dataclasses import fields, replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

import orjson

from raks.errors import RaksError
from raks.files import open_text
from raks.search.query import EmptyQuery, Query, SearchOptions

OPTIONS = [field.name for field in fields(SearchOptions)]
KEYS = ["central", "marginal", "pinned", "within", "extra", "origins", *OPTIONS]
# A note may well be called "origin" or "extras", so those alone are not taken for slips.
EASILY_MISSPELT = [key for key in KEYS if key not in ("origins", "extra")]
LONGEST_LINE = 64 * 2**20


def read_queries(path: str | PathLike[str], defaults: SearchOptions | None = None) -> list[Query]:
    """Read and check a whole file of queries, or the standard input if the path is `-`.

    A line is an object with `central`, and optionally `marginal`, `pinned`, `within`, `extra`,
    `origins` and any field of `SearchOptions`. Its other keys are kept as the query's `notes`. A
    run's record that has no keywords gives a query that has none, and whose answer says so.

    >>> _ = Path("queries.jsonl").write_text('{"id": 1, "central": ["privacy"], "k": 5}')
    >>> (query,) = read_queries("queries.jsonl")
    >>> query.central, query.options.k, query.notes
    (('privacy',), 5, {'id': 1})
    """
    return list(queries_by_line(path, defaults or SearchOptions()).values())


def queries_by_line(path: str | PathLike[str], defaults: SearchOptions) -> dict[int, Query]:
    """The queries of `read_queries`, under their line numbers."""
    if str(path) == "-":
        return _parse_lines(sys.stdin, path, defaults)
    with open_text(Path(path)) as file:
        return _parse_lines(iter(lambda: file.readline(LONGEST_LINE), ""), path, defaults)


def line_error(path: str | PathLike[str], number: int, cause: object) -> RaksError:
    """The error for a fault in one line of a file of queries."""
    return RaksError(f"{'standard input' if str(path) == '-' else path}, line {number}: {cause}")


def _parse_lines(
    lines: Iterable[str], path: str | PathLike[str], defaults: SearchOptions
) -> dict[int, Query]:
    queries = {}
    for number, line in enumerate(lines, 1):
        try:
            if len(line) >= LONGEST_LINE:
                raise RaksError(f"the line is longer than the limit of {LONGEST_LINE >> 20} MiB")
            if text := line.lstrip("\ufeff").strip():
                queries[number] = _query(orjson.loads(text), defaults)
        except orjson.JSONDecodeError as error:
            cause = f"not JSON ({error.msg}); write one object on each line"
            raise line_error(path, number, cause) from None
        except RaksError as error:
            raise line_error(path, number, error) from None
    return queries


def _query(line: Any, defaults: SearchOptions) -> Query:
    if not isinstance(line, dict):
        raise RaksError('a query is an object, such as {"central": ["a"], "marginal": ["b"]}')
    notes = {key: value for key, value in line.items() if key not in KEYS}
    is_record = "status" in line and "central" in line
    if not is_record:  # a record's keys were not typed by hand
        expected = [*EASILY_MISSPELT, "extra"] if "within" in line else EASILY_MISSPELT
        for key in notes:
            if near := get_close_matches(key.lower(), expected, 1, cutoff=0.85):
                raise RaksError(f'unknown key "{key}"; did you mean "{near[0]}"?')
    given = {key: line[key] for key in KEYS if line.get(key) is not None}
    options = replace(defaults, **{key: given.pop(key) for key in OPTIONS if key in given})
    kind = EmptyQuery if is_record and line["central"] == [] else Query
    return kind(given.pop("central", ()), options=options, notes=notes, **given)
