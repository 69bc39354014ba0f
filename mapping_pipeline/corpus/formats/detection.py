"""Telling a file's format: from its content first, and from its suffix where that leaves doubt."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, NamedTuple

from mapping_pipeline.corpus.columns import Columns, is_header
from mapping_pipeline.corpus.formats import (
    bibtex,
    citations,
    delimited,
    json_records,
    pdf,
    prose,
    repeats,
    sheets,
    tagged,
    xml_records,
)
from mapping_pipeline.corpus.formats.tally import Export, read_counted
from mapping_pipeline.corpus.limits import MAX_DOCUMENT_FILE_BYTES, MAX_WORKBOOK_BYTES
from mapping_pipeline.corpus.record import NotACorpusError, Record
from mapping_pipeline.corpus.sources import ZIP_ERRORS, Source
from raks.errors import RaksError
from raks.files import as_text, sniff_sample
from raks.files.compression import check_expansion
from raks.files.decoding import OnGuess
from raks.files.layout import SAMPLE_CHARACTERS

_TABLES = {".csv", ".tsv", ".tab"}
_JSON = {".json", ".jsonl", ".ndjson"}
_BIBTEX = {".bib", ".bibtex"}
_TAGGED = {".ris", ".nbib", ".medline", ".ciw", ".isi", ".enw", ".ovd"}
_SOMETIMES_TAGGED = {".net", ".cgi"}  # from NoteExpress and Ovid, but also from much else
_XML = {".xml", ".nxml", ".tei"}
_PLAIN = {".txt", ".text", ""}
_BINARY = {".pdf", ".docx", ".parquet", ".pq", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_KNOWN = {*_TABLES, *_JSON, *_BIBTEX, *_TAGGED, *_SOMETIMES_TAGGED, *_XML, *_PLAIN, *_BINARY}
_KNOWN |= prose.MARKED_UP
_LOOKS_LIKE_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
_FENCED = re.compile(r"\s*```\w*(\n.*\n)```\s*", re.DOTALL)  # as pasted from a chat
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class ReadOptions(NamedTuple):
    """What the user said about the files, and where to report a guess, or a doubt of a file."""

    columns: Columns
    encoding: str | None
    on_guess: OnGuess
    on_doubt: Callable[[str, str], None]


def read_records(source: Source, options: ReadOptions) -> Iterator[Record]:
    """Stream a file's records with the reader that suits it."""
    if source.is_member and source.suffix not in _KNOWN and not source.suffix[1:].isdigit():
        raise NotACorpusError(f"{source.name} is of no known format")
    with source.open() as stream:
        start = stream.read(1024)
    if start.lstrip().startswith(b"%PDF-") or (source.suffix == ".pdf" and b"%PDF-" in start):
        yield pdf.read_pdf(source.label, _whole(source, MAX_DOCUMENT_FILE_BYTES))
    elif start.startswith(b"PAR1\x15"):
        with source.open() as stream:
            seekable = stream if stream.seekable() else _whole(source, MAX_WORKBOOK_BYTES)
            yield from sheets.read_parquet(source.name, seekable)
    elif start.startswith((b"PK\x03\x04", _OLD_OFFICE)):
        yield from _read_office_file(source, options.columns)
    elif source.suffix in _BINARY - {".xls"}:  # Some sites call tab-separated text .xls.
        raise RaksError(f"{source.name} is not a valid {source.suffix} file; fetch it again")
    elif source.is_member and not source.suffix and b"\0\0\0" in start:
        raise NotACorpusError(f"{source.name} is not text")
    else:
        yield from _read_text_file(source, options)


def _whole(source: Source, limit: int) -> io.BytesIO:
    """A file in memory, for the formats whose index is at the end."""
    content = io.BytesIO()
    with source.open() as stream:
        while block := stream.read(1 << 20):
            if content.tell() + len(block) > limit:
                raise RaksError(f"{source.name} is over the limit of {limit >> 20:,} MiB; split it")
            content.write(block)
    content.seek(0)
    return content


def _read_office_file(source: Source, columns: Columns) -> Iterator[Record]:
    content = _whole(source, MAX_WORKBOOK_BYTES)
    if content.read(4) != _OLD_OFFICE:
        try:
            archive = zipfile.ZipFile(content)
            expanded = sum(member.file_size for member in archive.infolist())
            check_expansion(source.name, content.getbuffer().nbytes, expanded)
            if "word/document.xml" in archive.namelist():
                yield prose.read_word(source.label, archive)
                return
        except ZIP_ERRORS as error:
            raise RaksError(f"{source.name} is damaged ({error}); fetch it again") from error
        if expanded > MAX_WORKBOOK_BYTES:
            raise RaksError(
                f"{source.name} unpacks to over the limit of {MAX_WORKBOOK_BYTES >> 20:,} MiB; "
                "save it as CSV"
            )
    content.seek(0)
    yield from sheets.read_workbook(source.name, content, columns)


def _read_text_file(source: Source, options: ReadOptions) -> Iterator[Record]:
    def open_text() -> io.TextIOWrapper:
        return as_text(
            source.open(),
            source.name,
            options.encoding,
            lambda _, page: options.on_guess(source.label, page),
        )

    with open_text() as start:
        sample = start.read(SAMPLE_CHARACTERS)
    is_whole = len(sample) < SAMPLE_CHARACTERS
    if is_whole and source.suffix not in prose.MARKED_UP and (fenced := _FENCED.fullmatch(sample)):
        sample = fenced[1]
    with io.StringIO(sample) if is_whole else open_text() as stream:
        yield from _read_text(source, stream, sample, options)


def _read_text(
    source: Source, stream: IO[str], sample: str, options: ReadOptions
) -> Iterable[Record]:
    """Try the formats that announce themselves, then the exports, then tables, and last prose."""
    suffix, name, columns = source.suffix, source.name, options.columns
    warn = partial(options.on_doubt, source.label)
    if suffix in prose.MARKED_UP:
        return [prose.read_prose(source.label, suffix, stream)]
    if not sample.strip():
        is_document = source.is_member and suffix in _PLAIN
        return [Record("", {"id": source.label}, "the file is empty")] if is_document else []
    if suffix in _JSON or _LOOKS_LIKE_JSON.match(sample):
        return json_records.read_json(name, stream, sample, columns)
    if suffix in _XML or xml_records.looks_like_xml(sample):
        return xml_records.read_xml(name, source.label, stream)
    if suffix in _BIBTEX:
        return read_counted(stream, bibtex.BIBTEX, warn)
    if delimited.has_fields_by_row(sample):
        return delimited.read_fields_by_row(stream)
    # A table's cells may hold whole records of another format.
    opens_with_header = _has_table_header(sample.lstrip().partition("\n")[0], columns)
    if not opens_with_header and (export := _find_export(suffix, sample, columns)):
        return read_counted(stream, export, warn)
    if suffix in _TABLES or _has_table_header(sample, columns) or _has_even_tabs(sample):
        layout = sniff_sample(sample, partial(is_header, columns=columns), suffix)
        return delimited.read_delimited(name, stream, layout, columns)
    _refuse_unless_prose(source, sample)
    return [prose.read_prose(source.label, suffix, stream)]


def _find_export(suffix: str, sample: str, columns: Columns) -> Export | None:
    """The database's text export that the sample is of, if any."""
    if dialect := tagged.find_dialect(sample):
        return tagged.export_in(dialect)
    if suffix in _TABLES:
        return None
    if bibtex.looks_like_bibtex(sample):
        return bibtex.BIBTEX
    if citations.looks_like_scopus(sample):
        return citations.SCOPUS
    if citations.looks_like_pubmed(sample):
        return citations.PUBMED
    dialect = repeats.infer_dialect(sample, columns)
    return tagged.export_in(dialect) if dialect else None


def _refuse_unless_prose(source: Source, sample: str) -> None:
    name = source.name
    if source.suffix in _TAGGED:
        raise RaksError(f"{name} holds no RIS, MEDLINE or other tagged record; export it again")
    if source.suffix in _SOMETIMES_TAGGED:
        raise NotACorpusError(f"{name} holds no tagged record; export RIS, BibTeX or CSV instead")
    if sample.startswith("{\\rtf"):
        raise RaksError(f"{name} is in Rich Text Format; save it as plain text or .docx")
    if looks := repeats.describe_repeats(sample):
        raise RaksError(
            f"{name} looks like {looks}, in a layout that cannot be read; "
            "export RIS, BibTeX or CSV instead, or rename it to .md if it is one document"
        )


def _has_even_tabs(sample: str) -> bool:
    """Whether every line has the same number of cells, as in a table that lacks a header."""
    lines = [line.strip() for line in sample.split("\n", 50)[:-1] if line.strip()]
    tabs = {line.count("\t") for line in lines}
    return len(lines) > 2 and len(tabs) == 1 and tabs != {0}


def _has_table_header(sample: str, columns: Columns) -> bool:
    """Whether a file that may be prose has, near its top, a row of short column names."""
    for line in sample[: 1 << 14].lstrip().split("\n", 5)[:5]:
        for delimiter in "\t,;|":
            cells = [cell.strip(' "') for cell in line.split(delimiter)]
            are_names = len(cells) > 1 and all(len(cell.split()) < 8 for cell in cells)
            is_sentence = delimiter != "\t" and line.count(delimiter + " ") == len(cells) - 1
            if are_names and not is_sentence and is_header(cells, columns):
                return True
    return False
