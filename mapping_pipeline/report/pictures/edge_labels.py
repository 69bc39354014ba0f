"""Placing edges' labels on their lines, as assets/labels.js does in the page."""

from collections.abc import Sequence

import numpy as np

from mapping_pipeline.report.pictures.rings import Points, cuts, exit_share

ARROW_LENGTH = 9
SHIFTS = np.array([0, -0.08, 0.08, -0.16, 0.16, -0.24, 0.24, -0.32, 0.32])
"""From the middle of an edge's free stretch outward, in shares of it."""
PASSES = 3


def place_labels(
    points: Points, sizes: Points, links: Sequence[tuple[int, int]], label_sizes: Points
) -> tuple[Points, bool]:
    """The centre of each link's label, and whether all are clear. One of size 0 is no label."""
    ends = np.array(links, int).reshape(-1, 2)
    starts, stops = points[ends[:, 0]], points[ends[:, 1]]
    steps = stops - starts
    first = exit_share(sizes[ends[:, 0]], steps)
    last = 1 - exit_share(sizes[ends[:, 1]] + ARROW_LENGTH, steps)
    shares = first[:, None] + (last - first)[:, None] * (0.5 + SHIFTS)
    places = starts[:, None] + shares[..., None] * steps[:, None]
    centres, labelled = places[:, 0].copy(), np.flatnonzero(label_sizes[:, 0])

    def clutter(link: int, spots: Points) -> Points:
        size, here = label_sizes[link], spots[:, None]
        others, lines = labelled[labelled != link], np.arange(len(ends)) != link
        gaps = np.where(np.isin(np.arange(len(points)), ends[link]), ARROW_LENGTH, 4)
        on_nodes = ((size + sizes) / 2 - np.abs(here - points)).min(axis=2) + gaps
        on_labels = ((size + label_sizes[others]) / 2 - np.abs(here - centres[others])).min(axis=2)
        depths = np.hstack([on_nodes, on_labels + 2])
        crossed = cuts(starts[lines], stops[lines], here, size, margin=1).sum(axis=1)
        return np.where(depths > 0, 4 + depths, 0).sum(axis=1) + crossed

    for link in labelled.tolist() * PASSES:
        centres[link] = places[link, (np.abs(SHIFTS) + clutter(link, places[link])).argmin()]
    return centres, not any(clutter(link, centres[[link]])[0] for link in labelled.tolist())
