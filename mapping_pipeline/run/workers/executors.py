"""Choosing where chunks are mapped."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Protocol

from mapping_pipeline.mapping.sharing import Shares
from mapping_pipeline.run.documents import Chunk
from mapping_pipeline.run.workers.job import Job, Mapped
from mapping_pipeline.run.workers.local import LocalExecutor
from raks.backends import BackendName
from raks.backends.choice import require_cuda
from raks.backends.team import core_count
from raks.errors import import_extra
from raks.graph.store import Graph
from raks.search.engine import Engine


class Executor(Protocol):
    """Somewhere to map chunks."""

    def prepare(self, documents: int) -> None:
        """Get ready for this many documents. It may be called more than once."""

    def shares(self, rows: Sequence[int]) -> Shares:
        """Who is to read each of these rows, of the documents that were prepared for, to fit."""

    def map(self, job: Job, chunks: Iterator[Chunk]) -> Iterator[Mapped]:
        """Yield each chunk's result, in order."""

    def close(self) -> None:
        """Release everything, finished or not."""


def settle_backend(graph: Graph | None, backend: BackendName) -> BackendName:
    """Settle `auto` once for all workers, and refuse an unusable GPU before any work is done.

    `graph` is None where only small parts of it are searched, for which a GPU does not pay.
    """
    if graph is None:
        if backend == "cuda":
            require_cuda()
        return "cuda" if backend == "cuda" else "cpu"
    return "cuda" if Engine(graph, backend=backend, threads=1).backend == "cuda" else "cpu"


def choose_executor(
    workers: int | None,
    threads: int | None,
    scheduler: str | None,
    backend: BackendName,
    scratch: Path,
) -> Executor:
    """An executor that has started nothing yet."""
    # Under CUDA, each worker would upload the graph to the same device.
    count = workers or (1 if backend == "cuda" else threads or core_count())
    count = min(count, threads or count)
    if scheduler is None:
        return LocalExecutor(count, insist=workers is not None)
    import_extra("distributed", "dask")
    from mapping_pipeline.run.workers.dask_client import DaskExecutor

    return DaskExecutor(scheduler, count, scratch)
