"""One result as a picture with its legend, in the same style as the page's drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from mapping_pipeline.report.pictures import rings, svg
from mapping_pipeline.report.subgraphs import legible_part
from mapping_pipeline.review.network import Network

BLUE, AMBER = "#3446b8", "#d98a1c"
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
_DASHES = {"graph": None, "text": None, "name": "1.5 3", "corpus": "5 3"}

Item = Mapping[str, Any]


def draw_subgraph(title: str, result: Item, network: Network, credit: str | None) -> Markup:
    """`network` names the vocabularies of the edges."""
    nodes, edges = legible_part(result)
    position = {node["id"]: at for at, node in enumerate(nodes)}
    links: defaultdict[tuple[int, int], list[Item]] = defaultdict(list)
    for edge in edges:
        a, b = position[edge["source"]], position[edge["target"]]
        if a != b:
            links[(b, a) if (b, a) in links else (a, b)].append(edge)
    lines = [_lines(node["label"] or node["id"]) for node in nodes]
    sizes = np.array(
        [(max(svg.text_width(one, 13.5) for one in own) + 18, 15 * len(own) + 10) for own in lines]
    )
    on_ring = [_ring(node, result["central_node"]) for node in nodes]
    points = rings.place_on_rings(on_ring, sizes, list(links))

    radii = rings.ring_radii(on_ring)
    rim = radii[rings.RIM] if rings.RIM in on_ring else 0
    core = radii[rings.CORE] + 75.0
    reach = (np.abs(points) + sizes / 2).max(axis=0)
    across, down = np.maximum(reach, np.array([1, 1 / rings.ASPECT]) * max(rim, core)) + MARGIN
    width = max(SMALLEST_WIDTH, 2 * across)
    shapes = [
        svg.element("ellipse", rx=core, ry=core / rings.ASPECT, fill="#f2f4ff"),
        svg.element(
            "ellipse", rx=rim, ry=rim / rings.ASPECT, fill="none", stroke="#f3dcbb", class_="rim"
        ),
        *(_link(points[[*ends]], sizes[[*ends]], own) for ends, own in links.items()),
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


def _ring(node: Item, centre: str) -> int:
    if node["role"] == "marginal":
        return rings.RIM
    return rings.CORE if node["role"] == "central" or node["id"] == centre else rings.MIDDLE


def _lines(label: str) -> list[str]:
    return [svg.shorten(line, 170, 13) for line in svg.wrap(label, 104, 13, 3)] or [""]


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


def _line(origin: str, path: str) -> Markup:
    return svg.element("path", d=path, stroke=svg.SOFT, stroke_dasharray=_DASHES[origin])


def _link(points: rings.Points, sizes: rings.Points, edges: Sequence[Item]) -> Markup:
    """The first edge between two nodes, with a count of the others."""
    step, edge = points[1] - points[0], edges[0]
    tips = points + rings.exit_share(sizes + 3, step)[:, None] * (step, -step)
    (x1, y1), (x2, y2) = tips.round(1).tolist()
    origin, angle = edge.get("origin", "graph"), math.degrees(math.atan2(step[1], step[0]))
    parts = [_line(origin, f"M{x1} {y1}L{x2} {y2}")]
    label = svg.shorten(edge["label"] or edge["relation"], 150, 10.5)
    if origin == "corpus":
        label = svg.counted(edge.get("papers", 0), "paper")
    else:
        turn = f"translate({x2} {y2}) rotate({angle:.1f})"
        parts.append(svg.element("path", d="M1 0L-8 3.5V-3.5Z", transform=turn, fill=svg.SOFT))
    label += f" +{len(edges) - 1}" if len(edges) > 1 else ""
    upright = (angle + 90) % 180 - 90
    turn = f"translate({(x1 + x2) / 2:.1f} {(y1 + y2) / 2:.1f}) rotate({upright:.1f})"
    parts.append(svg.text(label, 0, -7.5, 10.5, transform=turn, text_anchor="middle"))
    return svg.element("g", *parts, class_="edge", fill=svg.SOFT)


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
    names = {
        "graph": f"from {vocabularies}",
        "name": "from the names",
        "corpus": "studied together",
    }
    for origin, name in names.items():
        if any(one.origin == origin for one in relations):
            yield _line(origin, "M0 0h20"), name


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
