"""Trends as a shaded table: a row for each cluster or concept, and a column for each period."""

from collections.abc import Iterator, Sequence

import numpy as np
from markupsafe import Markup

from mapping_pipeline.report.groups import PALETTE, Group
from mapping_pipeline.report.pictures import svg
from mapping_pipeline.review.timeline import Series, Timeline

WIDTH, MARGIN, NAMES, LINE = 960, 16, 340, 21
MOST_PERIODS = 12
WIDEST_CELL = 72


def draw_trends(
    timeline: Timeline, groups: Sequence[Group], labels: Sequence[str], title: str | None = None
) -> Markup:
    """`labels` has the label of each concept number."""
    if not len(timeline.years):
        line = svg.text("No paper has a year, so there are no trends.", MARGIN, 20, 13)
        return svg.picture("Trends", 340, 40, [line])
    title = "Papers by year" if title is None else title
    table = _Table(timeline)
    concepts = [("concept", labels[one.number], PALETTE[0], one) for one in timeline.concepts]
    by_number = {group.number: group for group in groups if group.number >= 0}
    clusters = timeline.series({number: group.rows for number, group in by_number.items()})
    sections = {
        "Clusters": [
            ("cluster", f"{group.number} {group.name}", group.colour, series)
            for group, series in zip(by_number.values(), clusters, strict=True)
        ],
        "Rising concepts": [row for row in concepts if row[-1].is_rising],
        "Commonest concepts": [row for row in concepts if not row[-1].is_rising],
    }
    note = (
        "Numbers are papers. Along a row, a darker cell is a larger share of that period's papers."
    )
    if timeline.split:
        note += f" ▲ The share has risen since {timeline.split}."
    parts = [
        svg.text(svg.shorten(title, WIDTH - 60, 16), MARGIN, 20, 15, font_weight=600),
        svg.text(note, MARGIN, 40, fill=svg.SOFT, class_="soft"),
    ]
    y = 48
    for heading, rows in sections.items():
        if rows:
            parts += table.heading(heading, y := y + LINE + 8)
            for row in rows:
                parts += table.row(*row, y := y + LINE)
    parts += table.totals("All papers with a year", "all", timeline.totals, y := y + LINE + 8)
    if (timeline.with_abstract < timeline.totals).any():
        parts += table.totals("With an abstract", "abstract", timeline.with_abstract, y := y + LINE)
    return svg.picture(title, WIDTH, y + LINE, parts)


class _Table:
    """Years are pooled into periods of equal length, counted back from the last."""

    def __init__(self, timeline: Timeline) -> None:
        years = timeline.years
        # A few very old papers share the first period, so that they do not stretch the others.
        usual = years[np.searchsorted(timeline.totals.cumsum(), 0.02 * timeline.totals.sum())]
        length = int(years[-1] - usual) // MOST_PERIODS + 1
        back = (years[-1] - years.clip(usual)) // length
        self._periods = back.max() - back
        ends = (years[-1] - length * np.arange(back.max() + 1)[::-1]).tolist()
        starts = [int(years[0]), *(end + 1 for end in ends[:-1])]
        self._names = [
            str(end) if start == end else f"{start}–{end % 100:02d}"
            for start, end in zip(starts, ends, strict=True)
        ]
        if ends[0] - starts[0] >= length:
            self._names[0] = f"to {ends[0]}"
        self._spans = list(zip(starts, ends, strict=True))
        self._totals = self._pooled(timeline.totals)
        self._cell = min(WIDEST_CELL, (WIDTH - NAMES - MARGIN) / len(ends))

    def heading(self, name: str, y: float) -> Iterator[Markup]:
        yield svg.text(name, MARGIN, y, font_weight=600)
        for at, period in enumerate(self._names):
            yield self._text(period, at, y, fill=svg.SOFT, class_="soft")

    def totals(self, name: str, key: str, counts: np.ndarray, y: float) -> Iterator[Markup]:
        yield svg.text(name, MARGIN, y, font_weight=600)
        yield from self._counts(key, self._pooled(counts), y, font_weight=600)

    def row(self, kind: str, name: str, colour: str, series: Series, y: float) -> Iterator[Markup]:
        counts = self._pooled(series.counts)
        shares = counts / self._totals.clip(1)
        yield svg.text(svg.shorten(name, NAMES - MARGIN - 24, 12), MARGIN, y)
        if series.is_rising:
            yield svg.text("▲", NAMES - 16, y, 10, fill=PALETTE[2], class_="rising")
        for at, shade in enumerate(shares / max(shares.max(), 1e-9)):
            yield svg.element(
                "rect",
                x=NAMES + at * self._cell,
                y=y - LINE / 2,
                width=self._cell - 1,
                height=LINE - 1,
                fill=colour,
                opacity=f"{0.04 + 0.56 * shade:.2f}",
            )
        yield from self._counts(f"{kind} {series.number}", counts, y)

    def _pooled(self, counts: np.ndarray) -> np.ndarray:
        return np.bincount(self._periods, counts).astype(int)

    def _counts(self, key: str, counts: np.ndarray, y: float, **style: object) -> Iterator[Markup]:
        """Each says whose papers it counts, so that the page can list them."""
        for at, (first, last) in enumerate(self._spans):
            if counts[at] or key == "all":
                about = {"data_series": key, "data_first": first, "data_last": last}
                yield self._text(f"{counts[at]:,}", at, y, **about, **style)

    def _text(self, words: str, at: int, y: float, **style: object) -> Markup:
        x = NAMES + (at + 0.5) * self._cell
        return svg.text(words, x, y, 10.5, text_anchor="middle", **style)
