"""Checking a query's `extra`, its own nodes and edges, as far as that needs no graph."""

import reprlib
from collections.abc import Mapping
from typing import Any

import orjson

from raks.errors import RaksError

MAX_EXTRA = 100_000
"""The most extra nodes, and the most extra edges."""

Extra = Mapping[str, Any]

_REQUIRED = {"nodes": ("id",), "edges": ("source", "relation", "target")}


def checked_extra(extra: object) -> Extra:
    """A copy of a well-formed `extra`, as it would be read back from an answer's JSON."""
    if not isinstance(extra, dict):
        raise RaksError(
            f'extra must be an object with "nodes" and "edges", not {reprlib.repr(extra)}'
        )
    for kind, parts in extra.items():
        if kind not in _REQUIRED:
            raise RaksError(f'extra may have "nodes" and "edges", but not {reprlib.repr(kind)}')
        if not isinstance(parts, list | tuple):
            raise RaksError(f"extra {kind} must be a list, not {reprlib.repr(parts)}")
        if len(parts) > MAX_EXTRA:
            raise RaksError(f"{len(parts):,} extra {kind} given, but the limit is {MAX_EXTRA:,}")
    try:
        # JSON may nest only so deep, and results hold these fields two levels further down.
        copy = orjson.loads(orjson.dumps([[extra]], option=orjson.OPT_SERIALIZE_NUMPY))[0][0]
    except TypeError as error:
        raise RaksError(f"extra must hold only JSON values ({error})") from None
    for kind, parts in copy.items():
        for index, part in enumerate(parts):
            if cause := _fault(kind, part):
                raise extra_error(kind, index, cause)
    return copy


def extra_error(kind: str, index: int, cause: str) -> RaksError:
    """The error for one of the extra `nodes` or `edges`. Messages count them from 1."""
    return RaksError(f"extra {kind.removesuffix('s')} {index + 1} {cause}")


def _fault(kind: str, part: object) -> str | None:
    if not isinstance(part, dict):
        return f"must be an object, not {reprlib.repr(part)}"
    for key in _REQUIRED[kind]:
        if not (value := part.get(key)):
            return f'needs "{key}", a string that is not empty'
        if type(value) is not str:
            return f'must have a string as its "{key}", not {reprlib.repr(value)}'
    if (label := part.get("label")) is not None and type(label) is not str:
        return f'must have a string as its "label", not {reprlib.repr(label)}'
    level = part.get("level") if kind == "edges" else None
    if level is not None and (type(level) is not int or level < 0):
        return f'must have a whole number from 0 as its "level", not {reprlib.repr(level)}'
    return None
