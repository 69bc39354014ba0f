"""The work on one chunk, which is the same in this process, a worker process or a Dask worker."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import orjson
from threadpoolctl import ThreadpoolController

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.mapper import Mapper
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.mapping.records import failed_record
from mapping_pipeline.run.documents import Chunk, parse_document
from mapping_pipeline.run.manifest import GraphStamp
from mapping_pipeline.run.summary import Summary
from mapping_pipeline.settings import stored_settings
from raks.backends import BackendName
from raks.errors import RaksError
from topic_extraction import KeywordExtractor

CHUNKS_AHEAD_PER_WORKER = 8
FAILED = "failed"
# Faults of the machine, such as MemoryError, stop the run instead: a record must be repeatable.
REPEATABLE_FAULTS = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class Job:
    """What a worker needs. It holds paths, since a memory map would be copied when sent."""

    graph: GraphStamp
    settings: dict[str, Any]
    model: Path
    backend: BackendName


class Mapped(NamedTuple):
    """A chunk's lines of subgraphs.jsonl, and their counts."""

    lines: bytes
    summary: Summary

    @classmethod
    def of(cls, records: list[dict[str, Any]]) -> "Mapped":
        """Serialise and count records."""
        lines = (orjson.dumps(record, option=orjson.OPT_APPEND_NEWLINE) for record in records)
        return cls(b"".join(lines), Summary.of(records))


class ChunkMapper:
    """Loads a job's graph and model, and maps chunks on one thread."""

    def __init__(self, job: Job, reader: KeywordExtractor | None = None) -> None:
        """`reader` is as for `Model.load`."""
        graph, settings = job.graph.open(model=job.model), stored_settings(job.settings)
        self._mapper = Mapper(Model.load(job.model, graph, settings, reader), job.backend)
        self._blas = ThreadpoolController()

    def map(self, chunk: Chunk) -> Mapped:
        """Give every document its record."""
        # A sum's rounding depends on the number of threads that share it.
        with self._blas.limit(limits=1):
            records = self._records([parse_document(line) for line in chunk.lines])
        for record, first in zip(records, chunk.duplicate_of, strict=True):
            if first is not None:
                record["duplicate_of"] = first
        return Mapped.of(records)

    def _records(self, documents: list[Document]) -> list[dict[str, Any]]:
        """Map documents, and confine a fault to the document that causes it."""
        try:
            return self._mapper.map(documents)
        except RaksError:
            raise
        except REPEATABLE_FAULTS as error:
            if len(documents) > 1:
                return [record for one in documents for record in self._records([one])]
            return [failed_record(documents[0], FAILED, f"{type(error).__name__}: {error}")]
