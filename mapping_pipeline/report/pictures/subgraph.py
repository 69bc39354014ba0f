"""One result as a picture with its legend, in the same style as the page's drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from mapping_pipeline.report.pictures import rings, svg
from mapping_pipeline.report.pictures.edge_labels import ARROW_LENGTH, place_labels
from mapping_pipeline.report.subgraphs import legible_part
from mapping_pipeline.review.network import Network

BLUE, AMBER, GREEN, GREY = "#3446b8", "#d98a1c", "#1d7568", "#848c99"
SPREAD, MOST_SPREADS = 1.07, 5
"""A drawing whose labels touch is spread by this factor, a few times at most."""
MARGIN, TOP, LEGEND_LINE, SMALLEST_WIDTH = 16, 44, 20, 620
_BOXES = {
    "central": {"fill": BLUE, "stroke": BLUE},
    "marginal": {"fill": "#ffeccb", "stroke": AMBER},
    "connector": {"fill": svg.PAPER, "stroke": svg.LINE},
}
_ROLE_NAMES = {
    "central": "central keyword",
    "marginal": "marginal keyword",
    "connector": "connector",
}

Item = Mapping[str, Any]


class _Style(NamedTuple):
    """How a kind of edge is drawn. Only one that has `ink` gets a label and an arrow."""

    key: str
    stroke: str = GREY
    ink: str | None = None
    dashes: str | None = None


_STYLES = {
    "text": _Style("in the paper's words", svg.INK, svg.INK),
    "graph": _Style("from {vocabularies}", GREEN, GREEN),
    "name": _Style("from the names", ink=svg.SOFT, dashes="1.5 3"),
    "with": _Style("appears with (in one sentence)"),
    "corpus": _Style("studied together", dashes="6 3"),
    "listed": _Style("listed together by the authors", dashes="8 3 2 3"),
}
"""Of several edges on one line, the first of these kinds leads."""


class _Link(NamedTuple):
    """The edges between two nodes, as one line with the leading edge's direction."""

    ends: tuple[int, int]
    style: _Style
    lines: list[str]
    evidence: str


def draw_subgraph(title: str, result: Item, network: Network, credit: str | None) -> Markup:
    """`network` names the vocabularies of the edges."""
    nodes, edges = legible_part(result)
    links = _links(nodes, edges, network)
    lines = [_lines(node["label"] or node["id"]) for node in nodes]
    sizes = np.array(
        [(max(svg.text_width(one, 13.5) for one in own) + 18, 15 * len(own) + 10) for own in lines]
    )
    on_ring = [_ring(node, result["central_node"]) for node in nodes]
    pairs = [link.ends for link in links]
    label_sizes = np.array([_label_size(link.lines) for link in links]).reshape(-1, 2)
    tight = rings.place_on_rings(on_ring, sizes, pairs, label_sizes)
    for scale in SPREAD ** np.arange(MOST_SPREADS + 1):
        points = scale * tight
        centres, is_clear = place_labels(points, sizes, pairs, label_sizes)
        if is_clear:
            break

    radii = scale * np.array(rings.ring_radii(on_ring))
    rim = radii[rings.RIM] if rings.RIM in on_ring else 0
    core = radii[rings.CORE] + 50.0
    reach = (np.abs(points) + sizes / 2).max(axis=0)
    across, down = np.maximum(reach, np.array([1, 1 / rings.ASPECT]) * max(rim, core)) + MARGIN
    width = max(SMALLEST_WIDTH, 2 * across)
    shapes = [
        svg.element("ellipse", rx=core, ry=core / rings.ASPECT, fill="#f2f4ff"),
        svg.element(
            "ellipse", rx=rim, ry=rim / rings.ASPECT, fill="none", stroke="#f3dcbb", class_="rim"
        ),
        *(_link(link, at, points, sizes) for link, at in zip(links, centres, strict=True)),
        *map(_node, nodes, lines, points, sizes),
    ]
    keys, y = _legend(list(_keys(nodes, edges, network)), width, TOP + 2 * down + 8)
    notes = svg.wrap(f"Graph: {credit}", width - 2 * MARGIN, 9.5, 6) if credit else []
    if len(nodes) < len(result["nodes"]) or len(edges) < len(result["edges"]):
        notes.insert(0, f"A part of a subgraph of {svg.counted(len(result['nodes']), 'node')}.")
    parts = [
        svg.text(svg.shorten(title, width - 2 * MARGIN, 15), MARGIN, 22, 14, font_weight=600),
        svg.element("g", *shapes, transform=f"translate({width / 2:.0f} {TOP + down:.0f})"),
        *keys,
        *(svg.text(one, MARGIN, y + 12 * at, 9, fill=svg.SOFT) for at, one in enumerate(notes)),
    ]
    return svg.picture(title, width, y + 12 * len(notes) + 4, parts)


def _links(nodes: Sequence[Item], edges: Sequence[Item], network: Network) -> list[_Link]:
    position = {node["id"]: at for at, node in enumerate(nodes)}
    between: defaultdict[frozenset[str], list[Item]] = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: [*_STYLES].index(network.relation_of(edge).kind)):
        if edge["source"] != edge["target"]:
            between[frozenset((edge["source"], edge["target"]))].append(edge)
    links = []
    for own in between.values():
        relations = list(map(network.relation_of, own))
        labels = list(dict.fromkeys(one.label for one in relations if _STYLES[one.kind].ink))
        words = " ".join(labels[:1] + [f"+{len(labels) - 1}"] * (len(labels) > 1))
        lines = [svg.shorten(line, 170, 12) for line in svg.wrap(words, 100, 12, 4)]
        ends = position[own[0]["source"]], position[own[0]["target"]]
        said = (one.get("sentence") or one["label"] or one["relation"] for one in own)
        links.append(_Link(ends, _STYLES[relations[0].kind], lines, "\n".join(said)))
    return links


def _label_size(lines: Sequence[str]) -> rings.Points:
    if not lines:
        return np.zeros(2)
    return np.array([max(svg.text_width(line, 12) for line in lines) + 6, 13 * len(lines) + 3])


def _ring(node: Item, centre: str) -> int:
    if node["role"] == "marginal":
        return rings.RIM
    return rings.CORE if node["role"] == "central" or node["id"] == centre else rings.MIDDLE


def _lines(label: str) -> list[str]:
    return [svg.shorten(line, 170, 13) for line in svg.wrap(label, 116, 13, 4)] or [""]


def _box(role: str, is_grown: bool, x: float, y: float, width: float, height: float) -> Markup:
    style = _BOXES[role] | {"stroke_dasharray": "4 2.5" if is_grown else None}
    if is_grown and role == "central":
        style |= {"stroke": svg.PAPER, "stroke_width": "2"}
    place = {"x": x - width / 2, "y": y - height / 2, "width": width, "height": height}
    return svg.element("rect", rx=min(8, height / 4), **place, **style)


def _node(node: Item, lines: Sequence[str], point: rings.Points, size: rings.Points) -> Markup:
    (x, y), role = point, node["role"]
    top = y - 7.5 * (len(lines) - 1)
    return svg.element(
        "g",
        svg.element("title", node["label"] or node["id"]),
        _box(role, node.get("origin") == "corpus", x, y, *size),
        *(svg.text(line, x, top + 15 * at, 13) for at, line in enumerate(lines)),
        class_=f"node {role}",
        fill=svg.PAPER if role == "central" else None,
        font_weight=None if role == "connector" else 600,
        text_anchor="middle",
    )


def _line(style: _Style, path: str) -> Markup:
    stroke = {"stroke": style.stroke, "stroke_dasharray": style.dashes}
    return svg.element("path", d=path, fill="none", stroke_width=1.4 if style.ink else 1, **stroke)


def _link(link: _Link, centre: rings.Points, points: rings.Points, sizes: rings.Points) -> Markup:
    """The line, with a gap for its label, and its sentence as a tooltip."""
    ends = points[[*link.ends]]
    step = ends[1] - ends[0]
    tips = ends + rings.exit_share(sizes[[*link.ends]] + 3, step)[:, None] * (step, -step)
    half = rings.exit_share(_label_size(link.lines), step) * step
    start, before, after, stop = (
        f"{x:.1f} {y:.1f}" for x, y in (tips[0], centre - half, centre + half, tips[1])
    )
    gap = f"L{before}M{after}" if link.lines else ""
    parts = [svg.element("title", link.evidence), _line(link.style, f"M{start}{gap}L{stop}")]
    if link.style.ink:
        turn = f"translate({stop}) rotate({math.degrees(math.atan2(step[1], step[0])):.1f})"
        parts.append(svg.element("path", d=f"M1 0L{1 - ARROW_LENGTH} 4V-4Z", transform=turn))
    top = centre[1] - 6.5 * (len(link.lines) - 1)
    parts += [svg.text(line, centre[0], top + 13 * at, 12) for at, line in enumerate(link.lines)]
    return svg.element("g", *parts, class_="edge", fill=link.style.ink, text_anchor="middle")


def _keys(
    nodes: Sequence[Item], edges: Sequence[Item], network: Network
) -> Iterator[tuple[Markup, str]]:
    for role, name in _ROLE_NAMES.items():
        if any(node["role"] == role for node in nodes):
            yield _box(role, False, 10, 0, 18, 12), name
    if any(node.get("origin") == "corpus" for node in nodes):
        yield _box("connector", True, 10, 0, 18, 12), "term from the corpus"
    relations = list(map(network.relation_of, edges))
    vocabularies = ", ".join(sorted({one.vocabulary for one in relations} - {""}))
    for kind, style in _STYLES.items():
        if any(one.kind == kind for one in relations):
            yield _line(style, "M0 0h20"), style.key.format(vocabularies=vocabularies)


def _legend(
    keys: Sequence[tuple[Markup, str]], width: float, y: float
) -> tuple[list[Markup], float]:
    """The keys in lines from `y` down, and where the next line would be."""
    parts, x = [], float(MARGIN)
    for sample, name in keys:
        length = svg.text_width(name, 11.5) + 42
        if x > MARGIN and x + length > width:
            x, y = MARGIN, y + LEGEND_LINE
        place = f"translate({x:.0f} {y:.0f})"
        parts.append(svg.element("g", sample, svg.text(name, 26, 0, 11.5), transform=place))
        x += length
    return parts, y + LEGEND_LINE
