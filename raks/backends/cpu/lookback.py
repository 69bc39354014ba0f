"""Settling single cells beyond a keyword's horizon, by looking back from their nodes.

A node that a keyword has not reached by level l - 1 is reached at l exactly if an edge fires into
it at l - 1. That depends only on its neighbours' cells at l - 1, so the question recurses to ever
lower levels until it meets the horizons. Every answer is kept in the matrix.

Invariant: while an answer may need a keyword's paths (it is *sought*), its cells become exact only
once the matrix tells for every edge into them whether it fired, so that recovery can read the paths
off it. Where the horizons tell that already, or the keyword is no longer sought, a look-back ends
at the first edge that fires.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inline_kernel, lean_inner_kernel, wide
from raks.backends.cpu.state import State, add, improve
from raks.backends.distances import (
    BLOCK,
    EXACT,
    FIRES,
    Distances,
    active_end,
    prefetch_nodes,
    slots_within,
    verdict,
)

NODE_COST = 12
"""What it costs to find a node's edges, in edge visits."""
LOOKBACK_DIVISOR = 2
"""Look-backs give up at half the cost of a forward step: most that go on need the step anyway."""
PREFETCH_BLOCK = 16


class Question(NamedTuple):
    """Has the keyword reached the node by this level?"""

    keyword: int
    node: int
    level: int


@lean_inner_kernel
def look_back(
    graph: Adjacency, distances: Distances, state: State, thread: int, question: Question
) -> bool:
    """Learn whether a keyword reaches a node at the first level that is still in doubt.

    Gives up, returning False, once some keyword's look-backs cost too much beside a forward step.
    The stack stands in for recursion. Each frame is at a lower level, which bounds its height.
    """
    stack, height = state.stacks[thread], 0
    while True:
        if question.keyword >= 0 and _open_frame(graph, distances, stack[height], question):
            if not _add_cost(state, thread, stack[height]):
                return False
            height += 1
        if height == 0:
            return True
        question = _scan(graph, distances, state, thread, stack[height - 1])
        if question.keyword < 0:
            height -= 1
            _record(distances, state, thread, stack[height])


@inline_kernel
def _open_frame(graph: Adjacency, distances: Distances, frame: Any, question: Question) -> bool:
    """Fill in the frame, unless another thread has answered the question since it was asked."""
    keyword, node, deadline = question
    cell, horizon = int(distances.cells[keyword, node]), distances.horizons[keyword]
    if cell >= deadline:
        return False
    frame.keyword, frame.node, frame.reached = keyword, node, 0
    frame.level = max(cell, horizon) + 1
    frame.slot = graph.offsets[node]
    frame.end = active_end(graph, node, distances.limits[frame.level - 1])
    if cell > horizon:
        _prefetch_neighbours(graph, distances, keyword, frame.slot, frame.end)
    return True


@inline_kernel
def _add_cost(state: State, thread: int, frame: Any) -> bool:
    """Add a frame's cost to its keyword's. Returns False if the task is to be given up."""
    task, own = state.task[0], state.threads[thread]
    cost = NODE_COST + frame.end - frame.slot
    own.lookback_costs[frame.keyword] += cost
    step_cost = state.waves[frame.keyword].step_cost
    if own.lookback_costs[frame.keyword] * task.threads * LOOKBACK_DIVISOR > step_cost:
        task.gave_up_on = frame.keyword
    own.work += cost
    return task.gave_up_on < 0


@inline_kernel
def _scan(
    graph: Adjacency, distances: Distances, state: State, thread: int, frame: Any
) -> Question:
    """Scan a frame's remaining edges. Returns what must be answered first, or the keyword -1."""
    keyword, level = frame.keyword, frame.level - 1
    within_horizon = level <= distances.horizons[keyword]
    for first in range(frame.slot, frame.end, BLOCK):
        if within_horizon:
            slots = slots_within(graph, distances, keyword, (first, frame.end), level)
        else:
            slots = (1 << min(frame.end - first, BLOCK)) - 1
        while slots:
            slot, slots = first + trailing_zeros(slots), slots & slots - 1
            neighbour = wide(graph.neighbours[np.uint64(slot)])
            outcome = verdict(distances, keyword, neighbour, level)
            if outcome == FIRES:
                frame.reached = 1
                if not state.waves[keyword].sought or _is_known(distances, keyword, level):
                    own, unread = state.threads[thread], max(0, frame.end - first - BLOCK)
                    own.work -= unread
                    own.lookback_costs[keyword] -= unread
                    return Question(wide(-1), wide(-1), level)
            elif outcome >= 0:
                if slot // PREFETCH_BLOCK != frame.slot // PREFETCH_BLOCK:
                    _prefetch_neighbours(graph, distances, keyword, slot, frame.end)
                frame.slot = slot
                return Question(outcome, neighbour, level)
    return Question(wide(-1), wide(-1), level)


@inline_kernel
def _prefetch_neighbours(
    graph: Adjacency, distances: Distances, keyword: int, first: int, end: int
) -> None:
    """Overlap the cache misses that the next frames would otherwise suffer one by one."""
    upcoming = graph.neighbours[first : min(first + PREFETCH_BLOCK, end)]
    prefetch_nodes(graph, distances, keyword, upcoming)


@inline_kernel
def _is_known(distances: Distances, keyword: int, level: int) -> bool:
    """Whether the horizons are high enough to decide every `verdict` at this level."""
    known = True
    for other in range(len(distances.horizons)):
        if other == keyword or distances.stop_rule:
            known &= distances.horizons[other] >= level
    return known


@inline_kernel
def _record(distances: Distances, state: State, thread: int, frame: Any) -> None:
    """Store a frame's answer. A reached node enters the wave, and fires when its level comes."""
    keyword, node, level = frame.keyword, frame.node, frame.level
    old = improve(distances, state, keyword, node, EXACT + level if frame.reached else level)
    if old >= 0 and frame.reached:
        entry = add(state, state.sizes, keyword, wide(1))
        state.nodes[keyword, entry], state.due[keyword, entry] = node, level
    elif old == 0:
        own = state.threads[thread]
        if own.trail_size < state.trails.shape[1]:
            state.trails[thread, own.trail_size] = keyword * distances.cells.shape[1] + node
        own.trail_size += 1


@inline_kernel
def settle(
    graph: Adjacency, distances: Distances, state: State, thread: int, question: Question
) -> int:
    """FIRES or IDLE, after the look-backs that `verdict` needs; or a keyword if they gave up."""
    keyword, node, level = question
    while True:
        outcome = verdict(distances, keyword, node, level)
        if outcome < 0:
            return outcome
        if not look_back(graph, distances, state, thread, Question(outcome, node, level)):
            return outcome
