"""Starting workers before the command has imported anything heavy, so that they load meanwhile."""

import math
import os
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from mapping_pipeline.run.workers.children import start_child, stop_child
from raks.backends.team import core_count

WORKER = "mapping_pipeline.run.workers.worker"
DOCUMENTS_FOR_ONE = 100
BYTES_A_DOCUMENT = 1_500
MOST_EARLY = 4
"""A file's size is only a hint, as it may hold a few books."""

_spares: list["subprocess.Popen[bytes]"] = []


def useful_processes(documents: int) -> int:
    """Each takes seconds to start and holds a model, so their number grows slowly."""
    return math.isqrt(documents // DOCUMENTS_FOR_ONE)


@contextmanager
def head_start(corpus: Iterable[os.PathLike[str]], most: int | None) -> Iterator[None]:
    """Start the workers that a corpus's files are likely to need, and end those left unused."""
    size = sum(map(os.path.getsize, filter(os.path.isfile, corpus)))
    processes = min(useful_processes(size // BYTES_A_DOCUMENT), most or core_count(), MOST_EARLY)
    _spares.extend(start_child(WORKER) for _ in range(processes - 1))
    try:
        yield
    finally:
        while _spares:
            stop_child(_spares.pop())


def start_worker() -> "subprocess.Popen[bytes]":
    """One that has a head start, if any is left."""
    return _spares.pop() if _spares else start_child(WORKER)
