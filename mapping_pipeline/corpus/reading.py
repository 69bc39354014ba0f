"""Files in, documents out."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict
from itertools import chain, islice
from pathlib import Path

from mapping_pipeline.corpus.cleaning import clean_line, clean_text, valid_text
from mapping_pipeline.corpus.columns import GENERAL, Columns, Roles, find_column, find_roles
from mapping_pipeline.corpus.document import Document, admitted
from mapping_pipeline.corpus.formats import ReadOptions, read_records
from mapping_pipeline.corpus.ids import DistinctIds
from mapping_pipeline.corpus.keywords import keywords_in
from mapping_pipeline.corpus.likely_columns import likely_columns
from mapping_pipeline.corpus.limits import (
    DOCUMENT_TOO_LONG,
    MAX_DOCUMENT_CHARACTERS,
    SHOWN_TITLE_CHARACTERS,
)
from mapping_pipeline.corpus.record import NotACorpusError, Record, listed, missing_columns
from mapping_pipeline.corpus.sources import ZIP_ERRORS, CorpusPaths, Source, as_paths, find_sources
from mapping_pipeline.corpus.summary import CorpusSummary
from mapping_pipeline.corpus.values import uninvert
from raks.errors import RaksError
from raks.files.decoding import check_encoding

logger = logging.getLogger(__name__)

# JSON and tagged records omit empty cells, so it takes many records to learn a file's columns.
_RECORDS_THAT_SHOW_THE_COLUMNS = 200


def read_corpus(
    paths: CorpusPaths,
    columns: Columns = Columns(),  # noqa: B008 (it is frozen)
    *,
    encoding: str | None = None,
    summary: CorpusSummary | None = None,
) -> Iterator[Document]:
    """Stream the documents of files, folders and zip files, in order.

    Every record gives one document; one that cannot be used says why in its `problem`.

    Args:
        paths: One input or several. Each file's format is told from its content.
        columns: The columns to read, where their usual names do not find them.
        encoding: The text files' encoding, where guessing fails.
        summary: Filled in while reading. Without one, its warnings are logged at the end.

    Raises:
        RaksError: An input is missing or damaged, or has no column of text.

    Example:
        >>> paper = next(read_corpus("papers.csv"))
        >>> paper.id, paper.title
        ('ex01', 'Adaptive video streaming over crowded Wi-Fi')
    """
    if encoding:
        check_encoding(encoding)
    inputs = as_paths(paths)
    names = ", ".join(map(str, inputs))
    reading = _Reading(columns, summary)
    if_none = f"no documents found in {names}; docs/formats.md lists what can be read"
    return reading.admit(_read(inputs, reading, encoding), names, if_none)


def read_table(
    name: str, records: Iterator[Record], columns: Columns, summary: CorpusSummary | None
) -> Iterator[Document]:
    """Stream the documents of records that come from no file. Messages call them `name`."""
    reading = _Reading(columns, summary)
    documents = (_document(record, name, "", columns) for record in reading.checked(name, records))
    return reading.admit(documents, name, f"there is nothing in {name}; give at least one paper")


def _read(paths: list[Path], reading: "_Reading", encoding: str | None) -> Iterator[Document]:
    guesses, doubts = reading.summary.guessed_encodings, reading.summary.miscounted_files
    options = ReadOptions(reading.columns, encoding, guesses.__setitem__, doubts.__setitem__)
    for source in find_sources(paths):
        records = _records(source, options, reading)
        first = list(islice(records, 1))
        if len(paths) == 1 and not source.is_member:
            reading.require_named_columns(source.name)
        if first and first[0].may_be_many and not source.is_member:
            reading.summary.undivided_files.append(source.label)
        for record in chain(first, records):
            yield _document(record, source.label, source.folder, reading.columns)


class _Reading:
    """One pass over a corpus: the checks of its columns, its distinct ids and its summary."""

    def __init__(self, columns: Columns, summary: CorpusSummary | None) -> None:
        self.columns = columns
        self.summary = CorpusSummary() if summary is None else summary
        self._logs_warnings = summary is None
        self._seen_columns: dict[str, None] = {}

    def checked(self, name: str, records: Iterator[Record], label: str = "") -> Iterator[Record]:
        """One file's records, refused if none of its first records has a title or a text."""
        first = list(islice(records, _RECORDS_THAT_SHOW_THE_COLUMNS))
        names = dict.fromkeys(column for record in first for column in record.values)
        self._seen_columns.update(names)
        readable = [record for record in first if not record.problem]
        roles = [find_roles(tuple(r.values), self.columns, r.usual_names) for r in readable]
        lost = [role for role in ("title", "text") if not any(getattr(r, role) for r in roles)]
        if readable and len(lost) == 2:
            raise missing_columns(name, list(names), [record.values for record in readable])
        if readable and lost and readable[0].place and readable[0].usual_names is GENERAL:
            self._note_lost_column(label or name, lost[0], readable, roles)
        return chain(first, records)

    def _note_lost_column(
        self, file: str, role: str, records: list[Record], roles: list[Roles]
    ) -> None:
        taken = {names[0] for found in roles for names in found if names}
        rows = [{n: cell for n, cell in r.values.items() if n not in taken} for r in records]
        if any(rows):  # With no column to spare, none was lost.
            likely = likely_columns(rows, (role,)).get(role, "")
            self.summary.lost_columns.setdefault((role, likely), []).append(file)

    def require_named_columns(self, where: str) -> None:
        """Refuse a column that the user named, and that no input so far has."""
        seen = list(self._seen_columns)
        for role, name in asdict(self.columns).items():
            if name is not None and seen and not find_column(seen, name):
                raise RaksError(
                    f"there is no column {name!r} in {where}; "
                    f"give --{role}-column one of {listed(seen)}"
                )

    def admit(self, documents: Iterable[Document], where: str, if_none: str) -> Iterator[Document]:
        """Give out the documents with distinct ids, and then check the corpus as a whole."""
        position = 0
        with closing(DistinctIds()) as ids:
            for position, document in enumerate(documents, 1):
                yield admitted(document, position, ids, self.summary)
        if not position:
            raise RaksError(if_none)
        self.require_named_columns(where)
        for warning in self.summary.warnings() if self._logs_warnings else ():
            logger.warning("%s", warning)


def _records(source: Source, options: ReadOptions, reading: _Reading) -> Iterator[Record]:
    """A file's records. One bad file among many in a folder does not stop the rest."""
    try:
        records = reading.checked(source.name, read_records(source, options), source.label)
        first = list(islice(records, 1))
        if not first:
            reading.summary.skipped_files.append(source.label)
        yield from chain(first, records)
    except (RaksError, *ZIP_ERRORS) as error:
        if not source.is_member:
            raise
        if isinstance(error, NotACorpusError):
            reading.summary.skipped_files.append(source.label)
        else:
            cause = str(error) if isinstance(error, RaksError) else f"it is damaged ({error})"
            yield Record("", {"id": source.label}, cause.replace(source.name, "the file"))


def _document(record: Record, label: str, folder: str, columns: Columns) -> Document:
    roles = find_roles(tuple(record.values), columns, record.usual_names)
    cells = {name: cell for name, value in record.values.items() if (cell := value.strip())}
    identifier, title, text, keywords = _take_roles(cells, roles)
    problem = record.problem
    if not problem and len(title) + len(text) + len(keywords) > MAX_DOCUMENT_CHARACTERS:
        problem = DOCUMENT_TOO_LONG
    if problem:
        title, text, keywords = title[:SHOWN_TITLE_CHARACTERS], "", ""
    title, text = clean_line(title), clean_text(text)
    phrases = keywords_in(keywords) if keywords else ()
    if not (problem or title or text or phrases):
        problem = "the record has no title and no text"
    if folder:
        cells.setdefault("folder", folder)
    return Document(
        id=valid_text(" ".join(identifier.split())),
        title=title,
        text=text,
        keywords=phrases,
        fields={valid_text(name): valid_text(cell) for name, cell in cells.items()},
        problem=problem and f"{', '.join(filter(None, (label, record.place)))}: {problem}",
    )


def _take_roles(cells: dict[str, str], roles: Roles) -> list[str]:
    """Remove and return the first filled cell for each role."""
    names = [next((name for name in role if name in cells), "") for role in roles]
    taken = [uninvert(name, cells[name]) if name else "" for name in names]
    for name in names:
        cells.pop(name, None)
    return taken
