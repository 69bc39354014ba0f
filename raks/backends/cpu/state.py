"""The memory of a CPU exploration. It is allocated once, and cleaned only where it was written."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends import MAX_KEYWORDS, MAX_LEVEL
from raks.backends.atomics import compare_and_swap, fetch_add
from raks.backends.compiled import inline_kernel, wide
from raks.backends.distances import EXACT, Distances

NEVER = 255
"""The due level of a node that has nothing left to fire."""
BATCH = 1024
STEP_CLAIM = 256
"""The wave entries that a thread takes at once in a step."""
CELLS_PER_TRAIL_ENTRY = 64
"""Once more than one cell in this many is written, zeroing all is faster than visiting those."""

# What the schedule knows of one keyword's wave.
WAVE = np.dtype(
    [
        ("step_cost", np.int64),  # the estimated edge visits of the next step
        ("cost_is_counted", np.int64),  # whether that comes from the nodes' degrees, or is a guess
        ("sought", np.int64),  # whether an answer may yet need more of this keyword's paths
    ],
    align=True,
)
# One unfinished look-back: its question, the slots left to scan, and whether an edge has fired.
FRAME = np.dtype(
    [(name, np.int64) for name in ("keyword", "node", "level", "slot", "end", "reached")],
    align=True,
)
# What each thread keeps to itself.
THREAD = np.dtype(
    [
        ("work", np.int64),
        ("trail_size", np.int64),
        ("lookback_costs", np.int64, MAX_KEYWORDS),  # since each keyword's last step
        ("entries", np.int32, STEP_CLAIM),  # those wave entries of a step's claim that are due
        ("nodes", np.int32, STEP_CLAIM),  # and their nodes
        ("batch", np.int32, BATCH),  # neighbours that a step has fired at, but not yet marked
    ],
    align=True,
)
# The task in hand, and how far the exploration has got.
TASK = np.dtype(
    [
        ("kind", np.int64),
        ("keyword", np.int64),
        ("items", np.int64),  # the wave entries or the groups, which threads claim in turn
        ("size", np.int64),  # the most work that it can take, roughly
        ("threads", np.int64),
        ("gave_up_on", np.int64),  # the keyword whose look-backs became too costly, or -1
        ("stage", np.int64),  # how far the goal has got; see `count_joined` and `reach_groups`
        ("counted", np.int64),  # the joined nodes in the last count that was completed
        ("pending_count", np.int64),
        ("pending", np.int64, MAX_KEYWORDS),  # a stack of the keywords whose waves must step
    ],
    align=True,
)
NEXT_ITEM, JOINED = range(2)


class State(NamedTuple):
    """Everything but the matrix. A keyword's *wave* lists the nodes whose distance is known."""

    nodes: NDArray[np.int32]
    """(keywords, nodes) The waves."""
    due: NDArray[np.uint8]
    """(keywords, nodes) The next level at which each entry of a wave has edges to fire."""
    sizes: NDArray[np.int64]
    """(keywords,) The entries in each wave."""
    joined: NDArray[np.int32]
    """(2, nodes) Counts list their nodes in the rows by turns, so a cut one spoils no result."""
    waves: NDArray[np.void]
    """(keywords,) WAVE"""
    task: NDArray[np.void]
    """(1,) TASK"""
    counters: NDArray[np.int64]
    """NEXT_ITEM and JOINED, which the threads of a task share."""
    threads: NDArray[np.void]
    """(threads,) THREAD"""
    stacks: NDArray[np.void]
    """(threads, levels) FRAME"""
    trails: NDArray[np.int64]
    """(threads, room) The flat indices of the cells that hold a lower bound. No wave lists these,
    so `clean` finds them here. A thread's `trail_size` goes on counting when its room is full."""


def allocate(keywords: int, nodes: int, threads: int) -> tuple[NDArray[np.uint8], State]:
    """A clean matrix and its state. The system provides the pages only as they are touched."""
    return np.zeros((keywords, nodes), np.uint8), State(
        nodes=np.empty((keywords, nodes), np.int32),
        due=np.empty((keywords, nodes), np.uint8),
        sizes=np.zeros(keywords, np.int64),
        joined=np.empty((2, nodes), np.int32),
        waves=np.zeros(keywords, WAVE),
        task=np.zeros(1, TASK),
        counters=np.zeros(2, np.int64),
        threads=np.zeros(threads, THREAD),
        stacks=np.zeros((threads, MAX_LEVEL + 1), FRAME),
        trails=np.empty((threads, keywords * nodes // CELLS_PER_TRAIL_ENTRY), np.int64),
    )


@inline_kernel
def improve(distances: Distances, state: State, keyword: int, node: int, cell: int) -> int:
    """Raise a cell, unless it is exact or as high already. Returns its old value, or else -1.

    If several threads write the same value, only one of them gets the old value.
    """
    cells = distances.cells
    while True:
        old = cells[keyword, node]
        if old >= min(cell, EXACT):
            return -1
        if state.task[0].threads == 1:
            cells[keyword, node] = cell
            return old
        if compare_and_swap(cells, keyword * cells.shape[1] + node, old, cell):
            return old


@inline_kernel
def add(state: State, array: NDArray[np.int64], index: int, amount: int) -> int:
    """`fetch_add`, but atomic only in a shared task, as atomics are slow."""
    if state.task[0].threads > 1:
        return fetch_add(array, index, amount)
    array.flat[index] += amount
    return wide(array.flat[index] - amount)


@inline_kernel
def take_items(state: State, count: int) -> tuple[int, int]:
    """Claim the next items of the task. The range is empty when it is finished or given up."""
    task = state.task[0]
    first = add(state, state.counters, wide(NEXT_ITEM), count)
    return first, first if task.gave_up_on >= 0 else max(first, min(first + count, task.items))


@inline_kernel
def clean(distances: Distances, state: State) -> None:
    """Zero what the last exploration wrote.

    A full trail means zeroing the whole matrix, which by then costs less than the search did.
    """
    cells = distances.cells
    width = cells.shape[1]
    overflowed = False
    for thread in range(len(state.threads)):
        size = state.threads[thread].trail_size
        state.threads[thread].trail_size = 0
        overflowed |= size > state.trails.shape[1]
        for entry in range(min(size, state.trails.shape[1])):
            cells.flat[state.trails[thread, entry]] = 0
    for keyword in range(len(cells)):
        size, state.sizes[keyword] = state.sizes[keyword], 0
        row = cells[keyword]
        if size and (overflowed or size > width // CELLS_PER_TRAIL_ENTRY):
            for node in range(width):
                row[node] = 0
        else:
            for node in state.nodes[keyword][:size]:
                row[np.uint32(node)] = 0
