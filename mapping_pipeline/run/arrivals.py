"""Which records of a corpus a run has yet to take in, and under which ids."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from mapping_pipeline.corpus import Columns, CorpusSummary, fingerprint_corpus, read_corpus
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.ids import DistinctIds, spare_id
from mapping_pipeline.corpus.sources import as_paths
from mapping_pipeline.run.creating import Corpus, paths_or_documents
from mapping_pipeline.run.documents import content_digest
from mapping_pipeline.run.preparing import file_hashes, reported
from mapping_pipeline.run.reading import Run
from raks.errors import RaksError
from raks.progress import Progress, counted

logger = logging.getLogger(__name__)


class Arrivals(NamedTuple):
    """The records to add.

    Attributes:
        documents: With ids that the run does not use.
        rows: The place of each among the `offered` records that were read.
        sources: The name and SHA-256 of each input that was read.
        repeated_ids: How many of the documents had an id that was taken.
    """

    documents: list[Document]
    rows: list[int]
    offered: int
    sources: list[dict[str, str]]
    repeated_ids: int


def read_arrivals(
    run: Run, corpus: Corpus, columns: Columns | None, encoding: str | None, progress: Progress
) -> Arrivals:
    """Read a corpus, without what the run was given before."""
    paths, documents = paths_or_documents(corpus)
    sources = _unread(run, paths) if paths else {}
    if sources:
        offered = _read(run, list(sources), columns or Columns(), encoding, progress)
    else:
        offered = list(reported(documents, progress))
    if not (paths or offered):
        raise RaksError("found no documents in the corpus; give a corpus with at least one")
    rows = _rows_to_add(run, offered)
    if rows and (known := len(offered) - len(rows)):
        logger.info("Leaving out %s that the run was given before", counted(known, "record"))

    wanted, added, repeated = list(_own_ids(offered)), [], 0
    with closing(DistinctIds()) as ids:
        for document in run.documents():
            ids.claim(document.id)
        for position, row in enumerate(rows, len(run) + 1):
            own = wanted[row] or spare_id(position)
            added.append(replace(offered[row], id=ids.claim(own)))
            repeated += added[-1].id != own
    return Arrivals(added, rows, len(offered), list(sources.values()), repeated)


def _unread(run: Run, paths: list[Path]) -> dict[Path, dict[str, str]]:
    """The inputs whose bytes the run has not read, under any name, and their fingerprints."""
    known, unread = file_hashes(run.manifest.corpus.sources), {}
    for path, source in zip(as_paths(paths), fingerprint_corpus(paths), strict=True):
        if source["sha256"] not in known:
            known.add(source["sha256"])
            unread[path] = source
    return unread


def _read(
    run: Run, paths: list[Path], columns: Columns, encoding: str | None, progress: Progress
) -> list[Document]:
    """The columns that were named for the run's first files are used, if these have them."""

    def read(named: Columns) -> list[Document]:
        summary = CorpusSummary()
        documents = read_corpus(paths, named, encoding=encoding, summary=summary)
        found = list(reported(documents, progress))
        for warning in summary.warnings():
            logger.warning("%s", warning)
        return found

    said = {role: name for role, name in asdict(columns).items() if name is not None}
    if (inherited := Columns(**run.manifest.corpus.reading["columns"] | said)) != columns:
        with suppress(RaksError):
            return read(inherited)
    return read(columns)


def _rows_to_add(run: Run, offered: Sequence[Document]) -> list[int]:
    """None, if the run has every record. Else all, but for earlier corpora that come again whole.

    They do in a folder or a table that has grown. Any other repeat is kept, as `map` keeps it.
    """
    held, contents = list(map(content_digest, run.documents())), list(map(content_digest, offered))
    if set(contents) <= set(held):
        return []
    on_offer, again = Counter(contents), Counter[bytes]()
    for start, end in pairwise([0, *(corpus.documents for corpus in run.manifest.corpora)]):
        if (earlier := Counter(held[start:end])) <= on_offer:
            again += earlier
    rows = []
    for row, content in enumerate(contents):
        again[content] -= 1
        if again[content] < 0:
            rows.append(row)
    return rows


def _own_ids(documents: Sequence[Document]) -> Iterator[str]:
    """The ids as the input had them, before the reader made them distinct; empty for none."""
    seen = set()
    for position, document in enumerate(documents, 1):
        stem, _, number = document.id.rpartition("#")
        own = stem if stem in seen and number.isdigit() else document.id
        seen.add(own)
        yield "" if own == spare_id(position) else own
