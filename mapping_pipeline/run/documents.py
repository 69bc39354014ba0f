"""documents.jsonl: the run's own copy of the corpus, which every later step streams."""

import hashlib
import os
import random
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import orjson

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.duplicates import DuplicateFinder
from raks.errors import RaksError

CHUNK_SIZE, SMALLEST_CHUNK, FEWEST_CHUNKS = 100, 4, 32
CHUNK_BYTES = 1 << 20
SAMPLE_BYTES = 64 << 20


class Stored(NamedTuple):
    """The extent of a documents.jsonl."""

    documents: int
    size: int
    fingerprint: str


class Chunk(NamedTuple):
    """Consecutive lines of documents.jsonl.

    Attributes:
        start: The row of the first.
        duplicate_of: For each, the id of the earlier document that it repeats, if any.
    """

    start: int
    lines: list[bytes]
    duplicate_of: list[str | None]

    def __str__(self) -> str:
        return f"documents {self.start + 1:,} to {self.start + len(self.lines):,}"


def store_documents(documents: Iterable[Document], path: Path) -> Stored:
    """Write one line for each document."""
    digest, count = hashlib.sha256(), 0
    with path.open("wb") as stream:
        for count, document in enumerate(documents, 1):
            try:
                line = orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE)
            except TypeError as error:
                raise RaksError(f"cannot store document {count} ({error}); give text") from error
            digest.update(line)
            stream.write(line)
        stream.flush()
        os.fsync(stream.fileno())
        return Stored(count, stream.tell(), digest.hexdigest())


def parse_document(line: bytes) -> Document:
    """Turn a stored line back into its document."""
    values = orjson.loads(line)
    values["keywords"] = tuple(values["keywords"])
    return Document(**values)


def content_digest(document: Document) -> bytes:
    """A digest of a record, without what depends on its file's name or its place there."""
    fields = {name: cell for name, cell in document.fields.items() if cell and name != "folder"}
    # A whole file that could not be read has only its name to be known by.
    file = (document.problem or "").partition(": ")[0]
    name = file if document.id.startswith(file) else ""
    parts = document.title, document.text, document.keywords, fields, name
    return hashlib.sha256(orjson.dumps(parts, option=orjson.OPT_SORT_KEYS)).digest()


def stored_digests(path: Path) -> list[bytes]:
    """The `content_digest` of each document of a documents.jsonl."""
    with path.open("rb") as lines:
        return [content_digest(parse_document(line)) for line in lines]


def sample_rows(count: int, size: int, seed: int) -> set[int]:
    """Up to `size` of `count` rows, drawn uniformly."""
    return set(random.Random(seed).sample(range(count), min(size, count)))


def sample_documents(
    path: Path, count: int, size: int, seed: int, repeats: Set[int]
) -> dict[int, Document]:
    """Draw up to `size` of the file's `count` documents, but no repeats, by their rising rows.

    Fewer are drawn where documents are so long that the sample would pass SAMPLE_BYTES.
    """
    size = min(size, max(1, count * SAMPLE_BYTES // path.stat().st_size))
    rows = sample_rows(count - len(repeats), size, seed)
    with path.open("rb") as lines:
        firsts = enumerate((row, line) for row, line in enumerate(lines) if row not in repeats)
        return {row: parse_document(line) for place, (row, line) in firsts if place in rows}


def find_repeats(path: Path) -> dict[int, str]:
    """For the row of each document that repeats an earlier one, the id of that one."""
    finder = DuplicateFinder()
    with path.open("rb") as lines:
        firsts = enumerate(finder.first_of(parse_document(line)) for line in lines)
        return {row: first for row, first in firsts if first is not None}


def chunk_size(documents: int) -> int:
    """How many documents of a corpus are mapped at a time."""
    return min(CHUNK_SIZE, max(SMALLEST_CHUNK, documents // FEWEST_CHUNKS))


def read_chunks(path: Path, start: int, size: int, repeats: Mapping[int, str]) -> Iterator[Chunk]:
    """Cut the rows from `start` on into chunks of `size` documents, or fewer long ones."""

    def chunk() -> Chunk:
        return Chunk(start, lines, [repeats.get(start + row) for row in range(len(lines))])

    lines: list[bytes] = []
    held = 0
    with path.open("rb") as stream:
        for line in islice(stream, start, None):
            lines.append(line)
            held += len(line)
            if len(lines) == size or held >= CHUNK_BYTES:
                yield chunk()
                start, lines, held = start + len(lines), [], 0
    if lines:
        yield chunk()
