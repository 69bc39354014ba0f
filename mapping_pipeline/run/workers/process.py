"""The parent's end of one worker process, which is replaced when it dies."""

import logging
import pickle
import threading
from typing import Any

from mapping_pipeline.run.documents import Chunk
from mapping_pipeline.run.workers.children import describe_exit, stop_child
from mapping_pipeline.run.workers.head_start import start_worker
from mapping_pipeline.run.workers.job import Job, Mapped

logger = logging.getLogger(__name__)

ATTEMPTS = 3


class WorkerProcess:
    """One thread at a time may ask it for work, and any may close it."""

    def __init__(self) -> None:
        self._process = start_worker()
        self._replacing = threading.Lock()
        self._closed = False
        self._steps: list[bytes] = []

    def fit(self, step: bytes) -> Any:
        """Take its share of the sample through a step. A new process takes the earlier ones too."""
        reply = self._ask(step, "its share of the sample")
        self._steps.append(step)
        return reply

    def map(self, job: Job, chunk: Chunk) -> Mapped:
        """Map a chunk."""
        self._steps.clear()
        return self._ask(pickle.dumps((job, chunk)), str(chunk))

    def close(self) -> None:
        """End the process, whatever it is doing."""
        with self._replacing:
            self._closed = True
            stop_child(self._process)

    def _ask(self, request: bytes, subject: str) -> Any:
        requests = [request]
        for attempt in range(1, ATTEMPTS + 1):
            if replies := self._exchange(requests, subject):
                if errors := [reply for reply in replies if isinstance(reply, Exception)]:
                    raise errors[0]
                return replies[-1]
            with self._replacing:
                stop_child(self._process)
                cause = describe_exit(self._process.returncode)
                if self._closed or attempt == ATTEMPTS:
                    break
                logger.warning("a worker died (%s) on %s; starting another", cause, subject)
                self._process, requests = start_worker(), [*self._steps, request]
        raise ChildProcessError(
            f"{ATTEMPTS} workers in turn died ({cause}) on {subject}; "
            "if memory ran out, run the same command with fewer --workers to carry on"
        )

    def _exchange(self, requests: list[bytes], subject: str) -> list[Any]:
        """The process's reply to each request, or nothing if it has died."""
        there, back = self._process.stdin, self._process.stdout
        assert there is not None and back is not None
        try:
            for request in requests:
                pickle.dump((request, subject), there)
            there.flush()
            return [pickle.load(back) for _ in requests]
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return []
