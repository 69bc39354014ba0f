"""Reading lines and paragraphs, with a limit on how much of one is held in memory."""

from collections.abc import Iterable, Iterator
from typing import IO

from mapping_pipeline.corpus.limits import MAX_RECORD_CHARACTERS

_BANNER_CHARACTERS = 4_000


def bounded_lines(stream: IO[str]) -> Iterator[str]:
    """Each line. One past the limit is cut to just over it, which `is_too_long` then sees."""
    while line := stream.readline(MAX_RECORD_CHARACTERS + 1):
        rest = line
        while rest and not rest.endswith("\n"):
            rest = stream.readline(1 << 20)
        yield line


def is_too_long(line: str) -> bool:
    """Whether `bounded_lines` cut this line."""
    return len(line) > MAX_RECORD_CHARACTERS


def paragraphs(every_line: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Each run of lines that are not blank, trimmed, with the number of its first line."""
    lines: list[str] = []
    first = size = 0
    for number, line in enumerate(every_line, 1):
        if not line.isspace():
            first = first if lines else number
            if size <= MAX_RECORD_CHARACTERS:
                lines.append(line.strip())
                size += len(line)
        elif lines:
            yield first, lines
            lines, size = [], 0
    if lines:
        yield first, lines


def is_near_the_top(position: int, sample: str) -> bool:
    """Whether an export's records could start here, under a banner, a legend or a contents list.

    A paper that quotes a record usually does so further down.
    """
    return position < max(_BANNER_CHARACTERS, len(sample) // 3)
