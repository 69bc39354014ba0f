"""Placing a subgraph's nodes on three rings, for a picture made without a browser.

The page has its own layout (assets/layout.js), as laying out every paper in advance would take
longer than all the rest of a report.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

CORE, MIDDLE, RIM = range(3)
ASPECT = 1.42
PLACES = 72
PASSES = 4
OVERLAP, THROUGH_NODE, CROSSING, SHORT_EDGE, LENGTH, NEAR = 1000, 40, 14, 0.4, 6e-5, 1e5
"""The weights in a layout's cost."""
EDGE_ROOM = 60
"""The length of line that should show beside a label."""
BACKWARDS = 3
"""The cost of a labelled edge that reads leftward or upward."""
GAP = 12

Points = NDArray[np.float64]


def ring_radii(rings: Sequence[int]) -> list[float]:
    """The rings' horizontal radii, with room for their nodes."""
    core, middle, rim = (rings.count(ring) for ring in (CORE, MIDDLE, RIM))
    inner = 0 if core == 1 else max(118, 26 * core)
    between = max(inner + 115, 23 * middle) if middle else inner
    return [inner, between, max(between + (110 if middle else 190), 23 * rim)]


def place_on_rings(
    rings: Sequence[int], sizes: Points, links: Sequence[tuple[int, int]], labels: Points
) -> Points:
    """(n, 2) The centre of each node's box, given its ring and its (width, height).

    `labels` has the size of each link's label.
    Each node in turn moves to the best place on its ring. The best of several starts is kept.
    """
    angles = np.linspace(0, 2 * np.pi, PLACES, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles) / ASPECT])
    places = np.array(ring_radii(rings))[list(rings), None, None] * circle
    ends, nodes = np.array(links, int).reshape(-1, 2), range(len(rings))
    random = np.random.default_rng(0)

    def cost(points: Points, *moved: int) -> float:
        return sum(_costs(node, points[[node]], points, sizes, ends, labels)[0] for node in moved)

    layouts = []
    for _ in range(max(1, min(6, 60 // len(rings)))):
        points = places[nodes, random.integers(PLACES, size=len(rings))]
        for _ in range(PASSES):
            for node in nodes:
                costs = _costs(node, places[node], points, sizes, ends, labels)
                points[node] = places[node, costs.argmin()]
        for a, b in combinations(nodes if len(rings) <= 15 else (), 2):
            swapped = points.copy()
            swapped[[a, b]] = points[[b, a]]
            if rings[a] == rings[b] and cost(swapped, a, b) < cost(points, a, b):
                points = swapped
        layouts.append(points)
    return min(layouts, key=lambda points: cost(points, *nodes))


def exit_share(size: Points, step: Points) -> Points:
    """How much of a step from the middle of a box lies inside the box, from 0 to 1."""
    return (size / 2 / np.abs(step).clip(1e-9)).min(axis=-1).clip(max=1)


def _costs(
    node: int, places: Points, points: Points, sizes: Points, ends: np.ndarray, labels: Points
) -> Points:
    """What the node adds to the layout's cost in each of these places."""
    others = np.arange(len(points)) != node
    steps = places[:, None] - points[others]
    depths = ((sizes[node] + sizes[others]) / 2 + GAP - np.abs(steps)).min(axis=2)
    costs = OVERLAP * np.where(depths > 0, 1 + depths / 10, 0).sum(axis=1)
    costs += (NEAR / ((steps**2).sum(axis=2) + 4000)).sum(axis=1)
    is_own = (ends == node).any(axis=1)
    a, b = points[ends[~is_own, 0]], points[ends[~is_own, 1]]
    here = places[:, None]
    costs += THROUGH_NODE * cuts(a, b, here, sizes[node]).sum(axis=1)
    for (source, target), label in zip(ends[is_own], labels[is_own], strict=True):
        partner = source + target - node
        there, step = points[partner], places - points[partner]
        length = np.linalg.norm(step, axis=1)
        free = length * (1 - exit_share(sizes[node], step) - exit_share(sizes[partner], step))
        free -= length * 2 * exit_share(label, step)
        if label.any():
            backwards = step.sum(axis=1) * (1 if source == node else -1)
            costs += BACKWARDS * backwards.clip(0) / length.clip(1)
        costs += LENGTH * length**2 + SHORT_EDGE * (EDGE_ROOM - free).clip(0)
        rest = others & (np.arange(len(points)) != partner)
        costs += THROUGH_NODE * cuts(here, there, points[rest], sizes[rest]).sum(axis=1)
        apart = _side(here, there, a) * _side(here, there, b) < 0
        costs += CROSSING * (apart & (_side(a, b, here) * _side(a, b, there) < 0)).sum(axis=1)
    return costs


def _side(a: Points, b: Points, point: Points) -> Points:
    line, offset = b - a, point - a
    return line[..., 0] * offset[..., 1] - line[..., 1] * offset[..., 0]


def cuts(
    a: Points, b: Points, centre: Points, size: Points, margin: float = GAP / 2
) -> NDArray[np.bool_]:
    """Whether the line from a to b passes through a box."""
    half = size / 2 + margin
    beside = (np.minimum(a, b) > centre + half) | (np.maximum(a, b) < centre - half)
    reach = (np.abs(b - a) * half[..., ::-1]).sum(axis=-1)
    return ~beside.any(axis=-1) & (np.abs(_side(a, b, centre)) < reach)
