"""Choosing among the dialects of tagged text, and reading one."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from mapping_pipeline.corpus.columns import usual_columns
from mapping_pipeline.corpus.formats.dialects import DIALECTS, Dialect
from mapping_pipeline.corpus.formats.lines import is_near_the_top
from mapping_pipeline.corpus.formats.tally import Export
from mapping_pipeline.corpus.limits import MAX_RECORD_CHARACTERS, RECORD_TOO_LONG
from mapping_pipeline.corpus.record import Record
from mapping_pipeline.corpus.section_labels import is_section_label

_NEVER = r"(?!)"
_PROSE_END = re.compile(r"[.?!:][\"”)\]]?\s*$")
_LINES_OF_EVIDENCE = 5_000
_FEWEST_TAGS_WITHOUT_PROSE = 3


def find_dialect(sample: str) -> Dialect | None:
    """Of the dialects whose mark the sample has, the one that knows the most of its lines."""
    best, most_lines = None, 0
    for dialect in DIALECTS:
        mark = re.search(rf"(?m)\n(?:{dialect.mark})", "\n" + sample)
        if not (mark and is_near_the_top(mark.start(), sample)):
            continue
        tags = list(_known_tags(sample.split("\n")[:_LINES_OF_EVIDENCE], dialect))
        is_enough = len(set(tags)) > _FEWEST_TAGS_WITHOUT_PROSE or set(tags) & {*dialect.prose}
        if is_enough and len(set(tags)) > 1 and len(tags) > most_lines:
            best, most_lines = dialect, len(tags)
    return best


def _known_tags(lines: Iterable[str], dialect: Dialect) -> Iterator[str]:
    for found in map(re.compile(dialect.line).match, lines):
        if found and found[1] in dialect.known:
            # "TI  - A title" also matches the dialects with no dash, and is no evidence for them.
            value = found.string[found.end() :].lstrip()
            if not value.startswith(("- ", "– ")):
                yield found[1]


def export_in(dialect: Dialect) -> Export:
    """The format that a dialect describes."""
    return Export(partial(_records, dialect), dialect.once)


def _records(dialect: Dialect, lines: Iterable[str]) -> Iterator[Record]:
    """Stream the records. One that lacks its first or last tag is still a record."""
    return (entry.record() for entry in _entries(lines, dialect) if entry.is_record())


def _entries(lines: Iterable[str], dialect: Dialect) -> Iterator["_Entry"]:
    tag_at = re.compile(dialect.line).match
    boundary_at = re.compile(dialect.boundary or _NEVER).match
    ignored_at = re.compile(dialect.ignored or _NEVER).match
    entry, follows_blank = _Entry(dialect), False
    for number, line in enumerate(lines, 1):
        if line.isspace():
            follows_blank = True
            continue
        if boundary_at(line):
            yield entry
            entry = _Entry(dialect)
        elif ignored_at(line):
            pass
        elif (found := tag_at(line)) and entry.accepts(found[1], line, follows_blank):
            if entry.ends_before(found[1], follows_blank):
                yield entry
                entry = _Entry(dialect)
            entry.add(number, found[1], line[found.end() :])
        else:
            entry.add(number, None, line)
        follows_blank = False
    yield entry


class _Entry:
    """The lines of one record, gathered by tag."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._first_line = self._size = 0
        self._tag = dialect.heading
        self._parts: dict[str, list[str]] = {}

    def accepts(self, tag: str, line: str, follows_blank: bool) -> bool:
        """Whether what looks like a tag here is one."""
        dialect = self._dialect
        if not dialect.has_loose_tags or tag in dialect.known:
            return True
        if self._tag not in dialect.prose:
            return bool(self._parts or not dialect.heading)
        if self._is_in_title():
            return follows_blank or tag.isupper()  # A title is one paragraph.
        return follows_blank and not (is_section_label(tag) or _PROSE_END.search(line))

    def ends_before(self, tag: str, follows_blank: bool) -> bool:
        """Whether this tag opens the next record: a starting tag, or this record's own first."""
        if tag not in self._parts:
            return False
        opens_again = follows_blank and tag == next(iter(self._parts)) and self._has_prose()
        return tag in self._dialect.starts or opens_again

    def add(self, number: int, tag: str | None, text: str) -> None:
        self._size += len(text)
        current = tag or self._tag
        if current is None or (self._size > MAX_RECORD_CHARACTERS and self._parts):
            return
        self._first_line = self._first_line or number
        if current == self._dialect.heading:  # A heading is one line.
            self._tag = None
        elif not self._interrupts_prose(current):
            self._tag = current
        parts, text = self._parts.setdefault(current, []), text.strip()
        if parts and text:
            is_item = tag not in self._dialect.prose if tag else current in self._dialect.listed
            parts.append("; " if is_item else " ")
        if text:
            parts.append(text)

    def is_record(self) -> bool:
        """Banners, search histories and tables of contents are not."""
        known = sum(tag in self._dialect.known for tag in self._parts)
        has_start = any(tag in self._parts for tag in self._dialect.starts)
        return has_start or self._has_prose() or known >= _FEWEST_TAGS_WITHOUT_PROSE

    def record(self) -> Record:
        values = {tag: "".join(parts) for tag, parts in self._parts.items()}
        for tag, debris in self._dialect.debris.items():
            if tag in values:
                values[tag] = re.sub(debris, "", values[tag])
        if self._dialect.heading and values.get("Title"):  # The heading only repeats it.
            values.pop(self._dialect.heading, None)
        problem = RECORD_TOO_LONG if self._size > MAX_RECORD_CHARACTERS else None
        return Record(f"line {self._first_line}", values, problem, self._dialect.usual_names)

    def _interrupts_prose(self, tag: str) -> bool:
        """An unknown label takes one line from a text and no more, as it may be a caption."""
        dialect = self._dialect
        is_unknown = dialect.has_loose_tags and tag not in dialect.known
        return is_unknown and self._tag in dialect.prose and not self._is_in_title()

    def _is_in_title(self) -> bool:
        return bool(usual_columns([self._tag or ""], self._dialect.usual_names.title.split()))

    def _has_prose(self) -> bool:
        return any(tag in self._parts for tag in self._dialect.prose)
