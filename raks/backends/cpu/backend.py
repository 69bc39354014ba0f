"""Driving the CPU kernels: small tasks run in one compiled loop, large ones on every thread."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.budget import Budget
from raks.backends.cpu.goals import Goal, joined_nodes
from raks.backends.cpu.schedule import ALONE, REACH, run_tasks
from raks.backends.cpu.state import State, allocate
from raks.backends.distances import Distances
from raks.backends.interface import UNREACHED, Terms
from raks.backends.ragged import Ragged
from raks.backends.team import Team

SHARED_TASK_SIZE = 400_000
"""A task of at least this many edge visits is worth waking the other threads for."""
WORK_BETWEEN_CHECKS = 1_000_000
USUAL_KEYWORDS = 6
LEAST_REGION_WIDTH = 256

_NO_ROWS = Ragged(np.zeros(1, np.int64), np.zeros(0, np.int32))
_NO_DISTANCES = np.zeros((0, 0), np.int64)

Memory = tuple[NDArray[np.uint8], State]


class CpuBackend:
    """Keeps one set of working memory for each exploration that runs at the same time."""

    name = "cpu"

    def __init__(self, graph: Adjacency, threads: int) -> None:
        self._graph, self._width = graph, len(graph.offsets) - 1
        self._team = Team(threads)
        self._spare: defaultdict[int, list[Memory]] = defaultdict(list)
        """Memory that is not in use, by the number of nodes that it has room for."""

    def for_region(self, graph: Adjacency) -> "CpuBackend":
        backend = CpuBackend.__new__(CpuBackend)  # it shares this one's threads and memory
        backend._graph, backend._team, backend._spare = graph, self._team, self._spare
        # Rounding the size up lets regions of about the same size use the same memory.
        backend._width = max(1 << len(graph.offsets).bit_length(), LEAST_REGION_WIDTH)
        return backend

    def explore(self, terms: Terms, budget: Budget, parallel: bool) -> "CpuExploration":
        keywords, spare = len(terms.sources.starts) - 1, self._spare[self._width]
        try:
            memory = spare.pop()
        except IndexError:
            memory = None
        if memory is None or len(memory[0]) < keywords:
            memory = allocate(max(keywords, USUAL_KEYWORDS), self._width, self._team.size)
        # The work of a shared task depends on the threads' timing, so `max_work` rules them out.
        shares = parallel and self._team.size > 1 and not budget.counts_work
        team = self._team if shares else None
        return CpuExploration(self._graph, terms, budget, team, memory, spare)


class CpuExploration:
    """See `raks.backends.interface.Exploration`. On exit, its memory goes back to `spare`."""

    def __init__(
        self,
        graph: Adjacency,
        terms: Terms,
        budget: Budget,
        team: Team | None,
        memory: Memory,
        spare: list[Memory],
    ) -> None:
        self._graph, self._budget, self._team = graph, budget, team
        self._memory, self._spare = memory, spare
        self._unseeded, limits, max_level, stop_rule = terms
        cells, self._state = memory
        horizons = np.empty(len(terms.sources.starts) - 1, np.int64)
        self._distances = Distances(cells, horizons, limits, max_level, stop_rule)

    def __enter__(self) -> "CpuExploration":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if error_type is None:  # after an interrupt, other threads may still be writing
            self._spare.append(self._memory)

    def join(self, wanted: int) -> NDArray[np.int32]:
        self._explore_until(Goal(wanted, _NO_ROWS, _NO_DISTANCES))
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
            sources, self._unseeded = self._unseeded, _NO_ROWS
            allowance = min(allowance, self._budget.work_left)
            work, next_size = run_tasks(*arguments, sources, allowance, ALONE)
            self._budget.spend(work)
            if not next_size or not self._budget.allows_more():
                return
            # A reach mostly ends far below its size, and is slower on two threads than on one.
            if self._team and next_size >= SHARED_TASK_SIZE and self._state.task["kind"] != REACH:
                self._state.task["threads"] = self._team.size
                self._team.run(run_tasks, *arguments, _NO_ROWS, 0)
            else:
                run_tasks(*arguments, _NO_ROWS, 0, 0)
