"""Mapping on a Dask cluster."""

import asyncio
import logging
import secrets
import subprocess
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import dask
import distributed
from distributed.utils import silence_logging_cmgr

from mapping_pipeline.mapping.sharing import Shares
from mapping_pipeline.run.documents import Chunk
from mapping_pipeline.run.workers.children import start_child, stop_child
from mapping_pipeline.run.workers.dask_worker import LOOPBACK, JobPlugin, map_chunk
from mapping_pipeline.run.workers.job import CHUNKS_AHEAD_PER_WORKER, Job, Mapped
from raks.backends.team import in_order
from raks.errors import RaksError

logger = logging.getLogger(__name__)

CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 120
SECONDS_BETWEEN_CHECKS = 2
CARRY_ON = "run the same command to carry on"


class DaskExecutor:
    """Maps chunks on the scheduler at an address, or on a loopback cluster of its own."""

    def __init__(self, scheduler: str, workers: int, scratch: Path) -> None:
        self._address = scheduler
        self._own_workers = workers
        self._scratch = scratch
        self._children: list[subprocess.Popen[bytes]] = []
        self._cleanup = ExitStack()
        self._client: distributed.Client
        self._connected = False
        self._threads = 0
        self._checked_at = self._staffed_at = -float("inf")

    def prepare(self, documents: int) -> None:
        """Connect, after starting the cluster if it is our own."""
        if self._connected:
            return
        # Dask logs tracebacks for faults that we report in a line.
        self._cleanup.enter_context(silence_logging_cmgr(logging.CRITICAL))
        if self._address == "local":
            self._address = self._start_cluster()
        _check_address(self._address)
        self._client = distributed.Client(
            self._address, timeout=CONNECT_SECONDS, set_as_default=False
        )
        self._cleanup.callback(self._client.close)
        self._connected = True

    def shares(self, rows: Sequence[int]) -> Shares:
        """The fit stays in this process: its steps need workers that keep their state."""
        return Shares()

    def map(self, job: Job, chunks: Iterator[Chunk]) -> Iterator[Mapped]:
        """Yield each chunk's result, in order. Dask maps a dead worker's chunks again."""
        name = f"raks-{secrets.token_hex(8)}"

        def submit(chunk: Chunk) -> distributed.Future:
            task = _Task(name, chunk)
            return self._client.submit(task, key=(name, chunk.start), priority=-chunk.start)

        try:
            self._client.register_plugin(JobPlugin(job), name=name)
            self._cleanup.callback(self._unregister, name)
            self._staffed_at = time.monotonic()
            yield from in_order(chunks, submit, self._collect, self._chunks_ahead)
        except ImportError as error:
            raise RaksError(
                f"the Dask cluster cannot import raks ({error}); "
                "install raks beside the scheduler and every worker"
            ) from error
        except (CancelledError, distributed.comm.CommClosedError) as error:
            raise ConnectionError(self._lost_scheduler()) from error
        except Exception as error:
            if self._client.status != "running":  # the client's own errors have no common type
                raise ConnectionError(self._lost_scheduler()) from error
            raise

    def close(self) -> None:
        """Disconnect, and end the cluster if it is our own."""
        self._cleanup.close()

    def _start_cluster(self) -> str:
        """Start a scheduler in this process and workers beside it, all on loopback alone."""
        self._cleanup.enter_context(dask.config.set({"distributed.scheduler.http.routes": []}))
        cluster = distributed.LocalCluster(
            n_workers=0,
            host=LOOPBACK,
            protocol="tcp://",
            dashboard_address=None,
            silence_logs=False,  # or it would undo our own silencing
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        )
        self._cleanup.callback(cluster.close)
        arguments = (cluster.scheduler_address, str(self._scratch.absolute()))
        for _ in range(self._own_workers):
            self._children.append(start_child(JobPlugin.__module__, *arguments))
            self._cleanup.callback(stop_child, self._children[-1])
        return cluster.scheduler_address

    def _collect(self, chunk: Chunk, future: distributed.Future) -> Mapped:
        while True:
            try:
                return future.result(timeout=SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                self._count_threads()
            except distributed.KilledWorker as error:
                raise ChildProcessError(
                    f"several Dask workers in turn died on {chunk}; see their logs, then {CARRY_ON}"
                ) from error

    def _chunks_ahead(self) -> int:
        return CHUNKS_AHEAD_PER_WORKER * max(1, self._count_threads())

    def _count_threads(self) -> int:
        """The cluster's threads, counted now and then. Fail, not hang, when it has none."""
        now = time.monotonic()
        if now - self._checked_at < SECONDS_BETWEEN_CHECKS:
            return self._threads
        is_first, had_threads = self._checked_at < 0, self._threads > 0
        self._checked_at, self._threads = now, sum(self._client.nthreads().values())
        if self._threads:
            self._staffed_at = now
        elif self._children:
            if all(child.poll() is not None for child in self._children):
                raise ChildProcessError(f"every Dask worker has died; {CARRY_ON}")
        elif now - self._staffed_at > SECONDS_WITHOUT_WORKERS:
            raise ConnectionError(
                f"the Dask scheduler at {self._address} has had no workers for "
                f"{SECONDS_WITHOUT_WORKERS} s; start some, then {CARRY_ON}"
            )
        elif is_first or had_threads:
            logger.warning("the Dask scheduler has no workers; waiting for some")
        return self._threads

    def _unregister(self, name: str) -> None:
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(name)

    def _lost_scheduler(self) -> str:
        return f"lost the Dask scheduler at {self._address}; once it is back, {CARRY_ON}"


def _check_address(address: str) -> None:
    """Ask who is there. A Client would wait for ever on another server, such as the dashboard."""

    async def ask() -> None:
        tls = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, connection_args=tls) as server:
            identity = await asyncio.wait_for(server.identity(), CONNECT_SECONDS)
        if identity["type"] != "Scheduler":
            raise ValueError(f"it is a {identity['type']}")

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            thread.submit(asyncio.run, ask()).result()
    except Exception as error:  # a stranger's bytes can break Dask's decoder in any way
        cause = str(error) or f"no answer in {CONNECT_SECONDS} s"
        raise RaksError(
            f"cannot reach a Dask scheduler at {address} ({cause}); "
            "check the address, such as tcp://HOST:8786, or use --scheduler local"
        ) from error


class _Task:
    """A chunk's task as one opaque callable, so that Dask does not search its lines for keys."""

    def __init__(self, plugin: str, chunk: Chunk) -> None:
        self._plugin, self._chunk = plugin, chunk

    def __call__(self) -> Mapped:
        return map_chunk(self._plugin, self._chunk)
