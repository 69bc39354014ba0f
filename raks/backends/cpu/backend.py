"""Driving the CPU kernels: small tasks run in one compiled loop, large ones on every thread."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.budget import Budget
from raks.backends.cpu.goals import Goal, joined_nodes
from raks.backends.cpu.schedule import REACH, begin, run_small_tasks, run_task
from raks.backends.cpu.state import State, allocate, clean
from raks.backends.distances import Distances
from raks.backends.interface import UNREACHED, Terms
from raks.backends.ragged import Ragged
from raks.backends.team import Team

SHARED_TASK_SIZE = 400_000
"""A task of at least this many edge visits is worth waking the other threads for."""
WORK_BETWEEN_CHECKS = 1_000_000
USUAL_KEYWORDS = 6
LEAST_REGION_WIDTH = 256

_NO_GROUPS = Ragged(np.zeros(1, np.int64), np.zeros(0, np.int32))
_NO_DISTANCES = np.zeros((0, 0), np.int64)

Memory = tuple[NDArray[np.uint8], State]


class CpuBackend:
    """Keeps one set of working memory for each exploration that runs at the same time."""

    name = "cpu"

    def __init__(self, graph: Adjacency, threads: int) -> None:
        self._graph, self._width = graph, len(graph.offsets) - 1
        self._team = Team(threads)
        self._spare: defaultdict[int, list[Memory]] = defaultdict(list)
        """Clean memory, by the number of nodes that it has room for."""

    def for_region(self, graph: Adjacency) -> "CpuBackend":
        backend = CpuBackend.__new__(CpuBackend)  # it shares this one's threads and memory
        backend._graph, backend._team, backend._spare = graph, self._team, self._spare
        # Rounding the size up lets regions of about the same size use the same memory.
        backend._width = max(1 << len(graph.offsets).bit_length(), LEAST_REGION_WIDTH)
        return backend

    @contextmanager
    def explore(self, terms: Terms, budget: Budget, parallel: bool) -> Iterator["CpuExploration"]:
        keywords = len(terms.sources.starts) - 1
        cells, state = self._memory_for(keywords)
        horizons = np.empty(keywords, np.int64)
        distances = Distances(
            cells[:keywords], horizons, terms.limits, terms.max_level, terms.stop_rule
        )
        begin(distances, state, terms.sources)
        # The work of a shared task depends on the threads' timing, so `max_work` rules them out.
        shares = parallel and self._team.size > 1 and not budget.counts_work
        yield CpuExploration(self._graph, distances, state, budget, self._team if shares else None)
        # After an interrupt other threads may still be writing, so that memory is not reused.
        clean(distances, state)
        self._spare[self._width].append((cells, state))

    def _memory_for(self, keywords: int) -> Memory:
        try:
            cells, state = self._spare[self._width].pop()
            if len(cells) >= keywords:
                return cells, state
        except IndexError:
            pass
        return allocate(max(keywords, USUAL_KEYWORDS), self._width, self._team.size)


def load_large_task_kernel() -> None:
    """Load `run_task`, which only large queries call from Python. Some query must have run."""
    for signature in run_small_tasks.signatures:  # type: ignore[attr-defined]
        run_task.compile(signature)  # type: ignore[attr-defined]


class CpuExploration:
    """See `raks.backends.interface.Exploration`."""

    def __init__(
        self,
        graph: Adjacency,
        distances: Distances,
        state: State,
        budget: Budget,
        team: Team | None,
    ) -> None:
        self._graph, self._distances, self._state = graph, distances, state
        self._budget, self._team = budget, team

    def join(self, wanted: int) -> NDArray[np.int32]:
        self._explore_until(Goal(wanted, _NO_GROUPS, _NO_DISTANCES))
        return joined_nodes(self._state)

    def reach(self, groups: Ragged) -> NDArray[np.int64]:
        count = len(groups.starts) - 1
        least = np.empty((count, len(self._distances.horizons)), np.int64)
        least.fill(UNREACHED)
        self._explore_until(Goal(0, groups, least))
        return least

    def distances(self) -> Distances:
        return self._distances

    def _explore_until(self, goal: Goal) -> None:
        arguments = self._graph, self._distances, self._state, goal
        allowance = SHARED_TASK_SIZE if self._team else WORK_BETWEEN_CHECKS
        while True:
            work, next_size = run_small_tasks(*arguments, min(allowance, self._budget.work_left))
            self._budget.spend(work)
            if not next_size or not self._budget.allows_more():
                return
            # A reach mostly ends far below its size, and is slower on two threads than on one.
            if self._team and next_size >= SHARED_TASK_SIZE and self._state.task["kind"] != REACH:
                self._state.task["threads"] = self._team.size
                self._team.run(run_task, *arguments)
            else:
                run_task(*arguments, 0)
