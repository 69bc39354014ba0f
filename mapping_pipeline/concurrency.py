"""Running compiled work and Python work side by side, on two cores."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Value = TypeVar("Value")

SWITCH_SECONDS = 1e-4
"""After each NumPy call a thread waits this long for the interpreter. The default 5 ms would
leave it waiting most of the time."""


@contextmanager
def switching_often() -> Iterator[None]:
    """Let threads that seldom need the interpreter have it soon."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


@contextmanager
def in_background(work: Callable[[], Value]) -> Iterator["Future[Value]"]:
    """Do the work on another thread, and wait for it at the end of the block."""
    with switching_often(), ThreadPoolExecutor(1) as pool:
        yield pool.submit(work)
