"""The map of a corpus, with its clusters' names on it and in a legend."""

from collections.abc import Iterator, Sequence

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from mapping_pipeline.report.groups import PALETTE, Group
from mapping_pipeline.report.pictures import svg

WIDTH, HEIGHT, MARGIN, TOP = 960, 600, 24, 56
LEGEND_LINE = 20


def draw_map(
    corpus: str,
    points: NDArray[np.float32],
    rows: NDArray[np.intp],
    groups: Sequence[Group],
    title: str | None = None,
) -> Markup:
    """`points` is (papers, 2), from 0 to 1. Only `rows`, which leave out repeats, are shown."""
    places = points * (WIDTH - 2 * MARGIN, HEIGHT - TOP - MARGIN) + (MARGIN, TOP)
    count = svg.counted(len(rows), "paper")
    heading = f"{corpus}: {count}" if title is None else title
    note = "Similar papers lie close together. The distances between groups mean little."
    note = note if title is None else f"{count}. {note}"
    size = float(np.clip(260 / np.sqrt(max(1, len(points))), 2, 11))
    layers = groups or [Group(0, corpus, PALETTE[0], rows)]
    lines = (len(groups) + 1) // 2
    parts = [
        svg.text(svg.shorten(heading, WIDTH - 60, 16), MARGIN, 20, 15, font_weight=600),
        svg.text(note, MARGIN, 39, fill=svg.SOFT),
        *(_dots(group, places[group.rows], size) for group in layers),
        *_names(groups, places),
        *_legend(groups, lines),
    ]
    return svg.picture(title or f"Map of {corpus}", WIDTH, HEIGHT + lines * LEGEND_LINE + 8, parts)


def middle_of(points: NDArray[np.floating]) -> NDArray[np.floating]:
    """The point nearest to the median, so that a name stands on its cluster's own points."""
    return points[np.linalg.norm(points - np.median(points, axis=0), axis=1).argmin()]


def _dots(group: Group, places: NDArray[np.float64], size: float) -> Markup:
    # One path of very short lines with round ends is far smaller than a circle for each paper.
    pixels = np.unique(places.round().astype(int), axis=0).tolist()
    return svg.element(
        "path",
        svg.element("title", group.name),
        d="".join(f"M{x} {y}h.1" for x, y in pixels),
        stroke=group.colour,
        stroke_width=size,
        stroke_linecap="round",
        opacity="0.82",
    )


def _names(groups: Sequence[Group], places: NDArray[np.float64]) -> Iterator[Markup]:
    """Each name on its cluster, or just the number where the name would cover another."""
    taken: list[tuple[float, float, float]] = []
    for group in groups:
        if group.number < 0 or not len(group.rows):
            continue
        middle, y = middle_of(places[group.rows]).tolist()
        short = svg.shorten(group.name.split(", ")[0], 200, 13)
        for name in (f"{group.number} {short}", str(group.number)):
            half = svg.text_width(name, 13) / 2 + 4
            x = min(max(middle, half), WIDTH - half)
            if all(abs(x - u) > half + other or abs(y - v) > 15 for u, v, other in taken):
                break
        taken.append((x, y, half))
        style = {"text_anchor": "middle", "font_weight": 600, "stroke_linejoin": "round"}
        yield svg.text(
            name, x, y, 13, stroke=svg.PAPER, stroke_width=4, paint_order="stroke", **style
        )


def _legend(groups: Sequence[Group], lines: int) -> Iterator[Markup]:
    for at, group in enumerate(groups):
        x, y = MARGIN + at // lines * (WIDTH // 2 - 10), HEIGHT + at % lines * LEGEND_LINE + 4
        name = svg.shorten(group.name, WIDTH / 2 - 120, 12)
        yield svg.element("circle", cx=x + 5, cy=y, r=5, fill=group.colour)
        yield svg.text(f"{group.number} {name} ({len(group.rows):,})", x + 16, y)
