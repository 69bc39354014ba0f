"""Choosing between stepping forward and looking back.

The goal is tried first by looking back. A keyword's wave steps forward only once its look-backs
have cost half as much as that step would, so neither direction does much more work than the other.

A step may itself need look-backs for other keywords, to learn which nodes have joined, and those
can call for steps in turn. Such a keyword has a lower horizon, so the pending steps never cycle.

The schedule changes only the cost of a search. Every cell holds a true statement about h.
"""

from raks.backends.adjacency import Adjacency
from raks.backends.compiled import inline_kernel, lean_kernel, wide
from raks.backends.cpu.goals import Goal, count_joined, reach_groups, update_sought
from raks.backends.cpu.lookback import LOOKBACK_DIVISOR
from raks.backends.cpu.state import JOINED, NEXT_ITEM, State, clean
from raks.backends.cpu.wave import GUESSED_ENTRY_COST, count_step_cost, move_horizon, seed, step
from raks.backends.distances import Distances
from raks.backends.ragged import Ragged

NOTHING, STEP, COUNT, REACH, FINISHED = range(5)
ALONE = -1


@lean_kernel
def run_tasks(
    graph: Adjacency,
    distances: Distances,
    state: State,
    goal: Goal,
    sources: Ragged,
    allowance: int,
    thread: int,
) -> tuple[int, int]:
    """Plan and run tasks while they fit the allowance of edge visits, if `thread` is ALONE.

    Returns the work done since the last such call, and the size of the task that did not fit, or 0
    if the goal is met. That task must be run next: a call with a thread's number does its share.
    If there are `sources`, a new exploration starts from them.

    This is the only kernel that Python calls, as each further one costs seconds to compile.
    """
    task, work = state.task[0], 0
    if len(sources.starts) > 1:
        task.kind = NOTHING
        task.stage = task.counted = task.pending_count = 0
        clean(distances, state)
        seed(distances, state, sources)
    while True:
        if thread == ALONE:
            _conclude(graph, distances, state, goal)
            for each in range(len(state.threads)):
                work += state.threads[each].work
                state.threads[each].work = 0
            _plan(graph, distances, state, goal)
            if task.kind == NOTHING:
                return work, 0
            if work + task.size > allowance:
                return work, max(task.size, 1)
        if task.kind == STEP:
            step(graph, distances, state, max(thread, 0))
        elif task.kind == COUNT:
            count_joined(graph, distances, state, max(thread, 0))
        else:
            reach_groups(graph, distances, state, goal, max(thread, 0))
        if thread != ALONE:
            return 0, 0


@inline_kernel
def _plan(graph: Adjacency, distances: Distances, state: State, goal: Goal) -> None:
    """Describe the next task, or NOTHING if the goal is met."""
    task = state.task[0]
    task.gave_up_on, task.threads = -1, 1
    state.counters[NEXT_ITEM] = state.counters[JOINED] = 0
    if goal.wanted and task.pending_count == 0:
        if task.counted >= goal.wanted or task.stage // 2 > distances.max_level:
            task.kind = FINISHED
        else:
            _prepare_count(graph, distances, state)

    if task.kind == FINISHED:
        task.kind = NOTHING
    elif task.pending_count:
        task.kind, task.keyword = STEP, task.pending[task.pending_count - 1]
        task.items, task.size = state.sizes[task.keyword], state.waves[task.keyword].step_cost
    elif goal.wanted:
        task.kind, task.items = COUNT, state.sizes[task.keyword]
        task.size = task.items * len(distances.horizons)
    else:
        task.kind, task.items, task.size = REACH, len(goal.least), 0
        for keyword in range(len(distances.horizons)):
            task.size = max(task.size, state.waves[keyword].step_cost // LOOKBACK_DIVISOR)


@inline_kernel
def _prepare_count(graph: Adjacency, distances: Distances, state: State) -> None:
    """Choose the smallest wave that is complete up to the level to count, or else queue a step.

    The count looks back from every node of that wave, for each keyword whose horizon is too low.
    If a step of such a keyword costs less than those look-backs, it is taken first.
    """
    task, waves, horizons = state.task[0], state.waves, distances.horizons
    level, whole = divmod(task.stage, 2)
    while True:
        smallest = cheapest = wide(-1)
        for keyword in range(len(horizons)):
            is_smaller = smallest < 0 or state.sizes[keyword] < state.sizes[smallest]
            if horizons[keyword] >= level and is_smaller:
                smallest = keyword
        for keyword in range(len(horizons)):
            lags = horizons[keyword] < (level if whole or smallest < 0 else level - 1)
            if lags and (cheapest < 0 or waves[keyword].step_cost < waves[cheapest].step_cost):
                cheapest = keyword
        if smallest >= 0 and (
            cheapest < 0 or waves[cheapest].step_cost > state.sizes[smallest] * GUESSED_ENTRY_COST
        ):
            task.keyword = smallest
            return
        if waves[cheapest].cost_is_counted:
            task.pending[0], task.pending_count = cheapest, 1
            return
        count_step_cost(graph, distances, state, cheapest)


@inline_kernel
def _conclude(graph: Adjacency, distances: Distances, state: State, goal: Goal) -> None:
    """Act on the outcome of the task that was just run."""
    task = state.task[0]
    if task.kind == NOTHING:
        return
    if task.gave_up_on >= 0:
        _queue_step(graph, distances, state, task.gave_up_on)
    elif task.kind == STEP:
        task.pending_count -= 1
        move_horizon(distances, state, task.keyword)
    elif task.kind == COUNT:
        task.counted = state.counters[JOINED]
        task.stage += 1
    elif update_sought(state, goal) and task.stage < distances.max_level:
        task.stage += 1
    else:
        task.kind = FINISHED


@inline_kernel
def _queue_step(graph: Adjacency, distances: Distances, state: State, keyword: int) -> None:
    """Queue a step after the keyword's look-backs gave up, unless it costs over twice the guess."""
    task, wave = state.task[0], state.waves[keyword]
    if not wave.cost_is_counted:
        guess = wave.step_cost
        count_step_cost(graph, distances, state, keyword)
        if wave.step_cost > 2 * guess:
            return
    task.pending[task.pending_count] = keyword
    task.pending_count += 1
