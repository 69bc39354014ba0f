"""Fitting and mapping on this machine: in this process, with worker processes where they pay."""

import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any

from mapping_pipeline.concurrency import switching_often
from mapping_pipeline.mapping.sample_share import SampleShare
from mapping_pipeline.mapping.sharing import Shares
from mapping_pipeline.run.documents import Chunk, chunk_size
from mapping_pipeline.run.workers.head_start import useful_processes
from mapping_pipeline.run.workers.job import CHUNKS_AHEAD_PER_WORKER, ChunkMapper, Job, Mapped
from mapping_pipeline.run.workers.process import WorkerProcess
from raks.backends.team import in_order

SECONDS_PER_WORKER = 5

Waiting = tuple[Chunk, "Future[Mapped]"]


class LocalExecutor:
    """Works with up to `workers` processes, this one included.

    A process takes seconds to start. So unless `insist` is set, others start only for a corpus of
    some size, or once a small one has proved slow.
    """

    def __init__(self, workers: int, *, insist: bool) -> None:
        self._most, self._insist = workers, insist
        self._remaining = 0
        self._share, self._sharers, self._chunk_size = SampleShare(), 1, 1
        self._others: list[WorkerProcess] = []
        self._idle: SimpleQueue[int] = SimpleQueue()
        self._threads = ThreadPoolExecutor(workers, "raks-worker")  # they wait on the pipes
        self._waiting: list[Waiting] = []
        self._taking = threading.Lock()

    def prepare(self, documents: int) -> None:
        """Say how many documents are to come, so that workers can start in the meantime."""
        self._remaining = documents
        self._start(documents if self._insist else useful_processes(documents))

    def shares(self, rows: Sequence[int]) -> Shares:
        """Deal out the sample by chunks, so that each process can later map what it has read."""
        self._sharers, self._chunk_size = 1 + len(self._others), chunk_size(self._remaining)
        helpers = [partial(self._fit_there, other) for other in self._others]
        return Shares(self._share, helpers, [*map(self._home, rows)])

    def map(self, job: Job, chunks: Iterator[Chunk]) -> Iterator[Mapped]:
        """Yield each chunk's result, in order."""
        here = self._map_here(job)

        def submit(chunk: Chunk) -> "Future[Mapped]":
            with self._taking:
                self._waiting.append((chunk, mapped := Future[Mapped]()))
            if self._others:
                self._threads.submit(self._map_there, job)
            return mapped

        def collect(_: Chunk, mapped: "Future[Mapped]") -> Mapped:
            # This process maps while it waits for a result.
            while not mapped.done() and next(here):
                pass
            return mapped.result()

        def ahead() -> int:
            return CHUNKS_AHEAD_PER_WORKER * (1 + len(self._others)) if self._others else 1

        with switching_often():
            yield from in_order(chunks, submit, collect, ahead)

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for other in self._others:
            other.close()
        self._threads.shutdown()

    def _start(self, useful: int) -> None:
        while 1 + len(self._others) < min(self._most, useful):
            self._others.append(WorkerProcess())
            self._idle.put(len(self._others))

    def _home(self, row: int) -> int:
        """The number of the process that reads a row for the fit. This one's is 0."""
        return row // self._chunk_size % self._sharers

    def _take(self, process: int) -> Waiting | None:
        """The first waiting chunk whose papers a process has read, or else the very first."""
        with self._taking:
            if not (homes := [self._home(chunk.start) for chunk, _ in self._waiting]):
                return None
            return self._waiting.pop(homes.index(process) if process in homes else 0)

    def _fit_there(self, other: WorkerProcess, step: bytes) -> "Future[Any]":
        return self._threads.submit(other.fit, step)

    def _map_here(self, job: Job) -> Iterator[bool]:
        """Each time, map a chunk in this process if one is waiting, and say whether one was."""
        mapper, seconds = ChunkMapper(job, self._share.reader), list[float]()
        while True:
            if taken := self._take(0):
                (chunk, mapped), started = taken, time.perf_counter()
                mapped.set_result(mapper.map(chunk))
                seconds.append((time.perf_counter() - started) / len(chunk.lines))
                self._remaining -= len(chunk.lines) * (1 + len(self._others))
                if later := seconds[1:]:  # the first chunk also pays for loading
                    self._start(int(sum(later) / len(later) * self._remaining / SECONDS_PER_WORKER))
            yield taken is not None

    def _map_there(self, job: Job) -> None:
        process = self._idle.get()
        if taken := self._take(process):
            chunk, mapped = taken
            try:
                mapped.set_result(self._others[process - 1].map(job, chunk))
            except Exception as error:
                mapped.set_exception(error)
        self._idle.put(process)
