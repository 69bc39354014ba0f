"""Counting a text export's records without its parser, so that none is lost in silence."""

import re
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, NamedTuple

from mapping_pipeline.corpus.formats.lines import bounded_lines
from mapping_pipeline.corpus.record import Record
from raks.progress import counted

_SHOWN_PLACES = 3


class Export(NamedTuple):
    """A text format whose records have places such as `line 12`.

    Attributes:
        read: Its parser, which is given the lines.
        once: Patterns, with no groups, for lines that a record has once, such as its id.
    """

    read: Callable[[Iterable[str]], Iterator[Record]]
    once: Sequence[str]


def read_counted(stream: IO[str], export: Export, warn: Callable[[str], None]) -> Iterator[Record]:
    """Stream the records, and then warn if the file's own lines tell of others."""
    marks, starts = [array("q") for _ in export.once], array("q")
    # Joining files may leave a byte-order mark at the start of a line.
    mark_at = re.compile("\ufeff?(?:" + "|".join(f"({once})" for once in export.once) + ")").match

    def lines() -> Iterator[str]:
        for number, line in enumerate(bounded_lines(stream), 1):
            if (found := mark_at(line)) and found.lastindex:
                marks[found.lastindex - 1].append(number)
            yield line

    for record in export.read(lines()):
        starts.append(int(record.place.removeprefix("line ")))
        yield record
    if doubt := _doubt(starts, marks):
        warn(doubt)


def _doubt(starts: Sequence[int], marks: Sequence[Sequence[int]]) -> str | None:
    """Where records, by their first lines, disagree with the commonest kind of mark."""
    lines = max(marks, key=len, default=())
    # With few such lines or none, the file was exported without them.
    if not starts or len(lines) == len(starts) or len(lines) <= len(starts) / 2:
        return None
    # A number above a record is outside it, and belongs to the one that follows.
    leads = lines[0] < starts[0]
    owners = Counter(bisect_right(starts, line) - 1 + leads for line in lines)
    places = [starts[max(0, at - leads)] for at, count in owners.items() if count > 1]
    places = places or [start for at, start in enumerate(starts) if not owners[at]] or [lines[-1]]
    shown = ", ".join(map(str, places[:_SHOWN_PLACES])) + ", …" * (len(places) > _SHOWN_PLACES)
    return (
        f"{counted(len(starts), 'record')} read, but its ids or numbers count {len(lines):,}; "
        f"papers may be joined, split or lost at line {shown}"
    )
