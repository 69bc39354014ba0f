"""The two things that a search wants to know: which nodes join, and how far a group of nodes is.

Both keep what they learn in the matrix, so a task that is given up loses almost nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch
from raks.backends.compiled import inline_kernel, wide
from raks.backends.cpu.lookback import Question, look_back, settle
from raks.backends.cpu.state import JOINED, State, add, take_items
from raks.backends.distances import EXACT, FIRES, IDLE, Distances, prefetch_slots, verdict
from raks.backends.interface import UNREACHED
from raks.backends.ragged import Ragged, row_of

ENTRIES_PER_CLAIM = 64


class Goal(NamedTuple):
    """What to find: `wanted` joined nodes or, if that is 0, the distances to the groups."""

    wanted: int
    groups: Ragged
    least: NDArray[np.int64]
    """(groups, keywords) The least distances found so far."""


@inline_kernel
def count_joined(graph: Adjacency, distances: Distances, state: State, thread: int) -> None:
    """List the nodes that have joined by a level that the task's keyword's horizon covers.

    A joined node has every keyword, so going through any one wave finds them all. Level l is
    counted in two stages. Stage 2l leaves out the nodes whose distance from every keyword is l.
    They rank last, yet they are most of the level and cost the most to find. Stage 2l + 1 counts
    the whole level, and runs only if the others are too few.
    """
    keyword = state.task[0].keyword
    level, whole = divmod(state.task[0].stage, 2)
    while True:
        first, last = take_items(state, wide(ENTRIES_PER_CLAIM))
        if first == last:
            return
        state.threads[thread].work += last - first
        _prefetch_entries(graph, distances, state, first, last)
        for entry in range(first, last):
            node = wide(state.nodes[keyword, entry])
            cell = distances.cells[keyword, node]
            if cell > EXACT + level or verdict(distances, keyword, node, level) == FIRES:
                continue
            if cell == EXACT + level and not whole:
                for other in range(len(distances.horizons)):
                    earlier = Question(other, node, level - 1)
                    if not _decide(graph, distances, state, thread, earlier):
                        return
            if _in_stage(distances, keyword, node, level, whole):
                outcome = settle(graph, distances, state, thread, Question(keyword, node, level))
                if outcome >= 0:
                    return
                if outcome == IDLE:
                    state.joined[whole, add(state, state.counters, wide(JOINED), wide(1))] = node


@inline_kernel
def _in_stage(distances: Distances, keyword: int, node: int, level: int, whole: int) -> bool:
    """Whether this stage counts a node of the keyword's wave, provided that it has joined."""
    admitted = whole != 0
    for other in range(len(distances.horizons)):
        admitted |= EXACT <= distances.cells[other, node] < EXACT + level
    return admitted and distances.cells[keyword, node] <= EXACT + level


@inline_kernel
def _prefetch_entries(
    graph: Adjacency, distances: Distances, state: State, first: int, last: int
) -> None:
    """Start loading the entries' cells, and their edges if they may have to be looked back from."""
    counting, (level, whole) = state.task[0].keyword, divmod(state.task[0].stage, 2)
    nodes, nearest_horizon = state.nodes[counting][first:last], level
    for keyword in range(len(distances.horizons)):
        nearest_horizon = min(nearest_horizon, distances.horizons[keyword])
        for node in nodes:
            prefetch(distances.cells, keyword * distances.cells.shape[1] + node)
    if nearest_horizon < level:
        every_node = nearest_horizon < level - 1 + whole
        for node in nodes:
            if every_node or distances.cells[counting, node] < EXACT + level:
                prefetch_slots(graph, wide(node))


def joined_nodes(state: State) -> NDArray[np.int32]:
    """The nodes of the last count that was completed, in order, whichever thread found them."""
    task = state.task[0]
    nodes = state.joined[(task["stage"].item() - 1) % 2, : task["counted"]]
    nodes.sort()
    return nodes


@inline_kernel
def reach_groups(
    graph: Adjacency, distances: Distances, state: State, goal: Goal, thread: int
) -> None:
    """Note which keywords first reach each group at the level that is the task's stage.

    Under the stop rule, no keyword can reach a group whose neighbours have all joined. One pass
    over its edges then rules out a level, however much of the graph is still unexplored.
    """
    level = state.task[0].stage
    while True:
        group, last = take_items(state, wide(1))
        if group == last:
            return
        for keyword in range(len(distances.horizons)):
            if goal.least[group, keyword] == UNREACHED:
                reached = False
                for node in row_of(goal.groups, group):
                    question = Question(keyword, wide(node), level)
                    if not _decide(graph, distances, state, thread, question):
                        return
                    reached |= distances.cells[keyword, node] == EXACT + level
                if reached:
                    goal.least[group, keyword] = level


@inline_kernel
def update_sought(state: State, goal: Goal) -> bool:
    """Mark the keywords that some group still lacks, and return whether there is one."""
    any_sought = False
    for keyword in range(goal.least.shape[1]):
        sought = False
        for group in range(len(goal.least)):
            sought |= goal.least[group, keyword] == UNREACHED
        state.waves[keyword].sought = sought
        any_sought |= sought
    return any_sought


@inline_kernel
def _decide(
    graph: Adjacency, distances: Distances, state: State, thread: int, question: Question
) -> bool:
    """Look back until the question's cell answers it. Returns False on giving up."""
    keyword, node, level = question
    while max(distances.cells[keyword, node], distances.horizons[keyword]) < level:
        if not look_back(graph, distances, state, thread, question):
            return False
    return True
