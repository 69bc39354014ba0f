"""Moving one keyword's horizon forward by a level.

Each node in the wave has a *due* level, the next at which it has edges to fire. Invariant: it has
fired all its edges that are active before that level, and no node is due before the horizon. So
each edge is walked once for each keyword, and a step reads only one byte for a node that is waiting
for an edge to become active.
"""

import numpy as np

from raks.backends.adjacency import Adjacency
from raks.backends.atomics import prefetch, prefetch_to_write
from raks.backends.compiled import inline_kernel, lean_inner_kernel, wide
from raks.backends.cpu.lookback import NODE_COST, Question, settle
from raks.backends.cpu.state import BATCH, NEVER, STEP_CLAIM, State, add, improve, take_items
from raks.backends.distances import EXACT, FIRES, Distances, active_end, prefetch_nodes
from raks.backends.ragged import Ragged, row_of

GUESSED_ENTRY_COST = NODE_COST + 8
HUB_DEGREE = 256
LOOKAHEAD = 32
PREFETCH_BLOCK = 64


@inline_kernel
def seed(distances: Distances, state: State, sources: Ragged) -> None:
    """Start each keyword's wave at the nodes that match it."""
    for keyword in range(len(distances.horizons)):
        nodes = row_of(sources, keyword)
        for entry, node in enumerate(nodes):
            distances.cells[keyword, node] = EXACT
            state.nodes[keyword, entry], state.due[keyword, entry] = node, 0
        state.sizes[keyword], state.waves[keyword].sought = len(nodes), 1
        move_horizon(distances, state, keyword)


@lean_inner_kernel
def move_horizon(distances: Distances, state: State, keyword: int) -> None:
    """Put the horizon at the next level at which anything fires, and guess that step's cost."""
    due = state.due[keyword][: state.sizes[keyword]]
    level, waiting = np.uint8(distances.max_level), 0
    for first_due in due:
        level = min(level, first_due)
    for first_due in due:
        waiting += first_due == level
    distances.horizons[keyword] = level
    state.waves[keyword].step_cost = waiting * GUESSED_ENTRY_COST
    state.waves[keyword].cost_is_counted = 0
    for thread in range(len(state.threads)):
        state.threads[thread].lookback_costs[keyword] = 0


@lean_inner_kernel
def count_step_cost(graph: Adjacency, distances: Distances, state: State, keyword: int) -> None:
    """Work out the step's cost from the nodes' degrees, since one hub can dwarf the guess."""
    level, size, cost = distances.horizons[keyword], state.sizes[keyword], 0
    for entry in range(size):
        prefetch(graph.offsets, state.nodes[keyword, min(entry + LOOKAHEAD, size - 1)])
        if state.due[keyword, entry] == level:
            node = wide(state.nodes[keyword, entry])
            begin, end = graph.offsets[node], graph.offsets[node + 1]
            if end - begin > HUB_DEGREE:  # for other nodes, the degree is near enough
                begin, end = _due_slots(graph, distances, keyword, node)
            cost += NODE_COST + end - begin
    state.waves[keyword].step_cost, state.waves[keyword].cost_is_counted = cost, 1


@inline_kernel
def step(graph: Adjacency, distances: Distances, state: State, thread: int) -> None:
    """Fire the edges that are due at the horizon. A step that is given up can be taken again."""
    keyword, own, batched = state.task[0].keyword, state.threads[thread], wide(0)
    level = distances.horizons[keyword]
    while True:
        first, last = take_items(state, wide(STEP_CLAIM))
        if first == last:
            break
        count = 0
        for entry in range(first, last):
            own.entries[count], own.nodes[count] = entry, state.nodes[keyword, entry]
            count += state.due[keyword, entry] == level
        for i in range(count):
            if i % PREFETCH_BLOCK == 0:
                upcoming = own.nodes[i : min(i + PREFETCH_BLOCK, count)]
                prefetch_nodes(graph, distances, keyword, upcoming)
            entry, node = own.entries[i], wide(own.nodes[i])
            outcome = settle(graph, distances, state, thread, Question(keyword, node, level))
            if outcome >= 0:
                break
            if outcome != FIRES:
                state.due[keyword, entry] = NEVER
                continue
            begin, end = _due_slots(graph, distances, keyword, node)
            state.due[keyword, entry] = _next_due(graph, distances, node, end, level)
            own.work += NODE_COST + end - begin
            while begin < end:
                size = min(end - begin, BATCH - batched)
                for j in range(size):
                    own.batch[np.uint64(batched + j)] = graph.neighbours[np.uint64(begin + j)]
                begin, batched = begin + size, batched + size
                if batched == BATCH:
                    _arrive(distances, state, thread, batched)
                    batched = wide(0)
    _arrive(distances, state, thread, batched)


@lean_inner_kernel
def _arrive(distances: Distances, state: State, thread: int, batched: int) -> None:
    """Add to the wave those nodes of the thread's batch that the keyword had not reached."""
    keyword, batch = state.task[0].keyword, state.threads[thread].batch
    level, fresh, cells = distances.horizons[keyword] + 1, wide(0), distances.cells[keyword]
    alone, arrived = state.task[0].threads == 1, EXACT + level
    for i in range(batched):
        prefetch_to_write(cells, batch[np.uint64(min(i + LOOKAHEAD, batched - 1))])
        node = np.uint32(batch[i])
        if alone:  # one thread needs no atomics, and so no branch on the cell
            is_fresh = cells[node] < EXACT
            cells[node] = np.uint8(arrived) if is_fresh else cells[node]
        else:
            is_fresh = improve(distances, state, keyword, wide(node), arrived) >= 0
        batch[np.uint64(fresh)] = node
        fresh += is_fresh
    first = add(state, state.sizes, keyword, fresh)
    nodes, due = state.nodes[keyword][first:], state.due[keyword][first:]
    for i in range(fresh):
        nodes[i], due[i] = batch[i], level


@inline_kernel
def _due_slots(graph: Adjacency, distances: Distances, keyword: int, node: int) -> tuple[int, int]:
    """The slots to fire: all the active ones of a newly reached node, or else the newly active."""
    level = distances.horizons[keyword]
    end = active_end(graph, node, distances.limits[level])
    if distances.cells[keyword, node] == EXACT + level:
        return graph.offsets[node], end
    return active_end(graph, node, distances.limits[level - 1]), end


@inline_kernel
def _next_due(graph: Adjacency, distances: Distances, node: int, slot: int, level: int) -> int:
    """The level at which the node's first unfired slot becomes active."""
    if slot < graph.offsets[node + 1]:
        for later in range(level + 1, distances.max_level):
            if graph.counts[slot] <= distances.limits[later]:
                return later
    return NEVER
