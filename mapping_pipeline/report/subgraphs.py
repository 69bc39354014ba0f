"""Results in the compact form that the drawing takes, cut to a size that can be read."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from mapping_pipeline.review.network import Network

MOST_NODES = 60
MOST_EDGES = 100
NODES_WITH_DETOURS = 44

Result = Mapping[str, Any]
Neighbours = dict[str, dict[str, int]]
"""For each node, its neighbours and the position of an edge to each."""


def tables_of(network: Network) -> dict[str, Any]:
    """What the numbers in the drawings stand for, so that a page stores each label once."""
    return {
        "nodes": [
            # A corpus term's id only repeats its label, and such terms are most of the nodes.
            ("" if number in network.grown else network.ids[number], label)
            for number, label in enumerate(network.labels)
        ],
        "grown": sorted(network.grown),
        "relations": [(one.label, one.kind, one.vocabulary) for one in network.relations],
        "links": list(map(tuple, network.links)),
    }


def drawable(result: Result, network: Network) -> dict[str, Any]:
    """A result with nodes as (number, role, *keywords) and edges as (place, number, place)."""
    nodes, edges = legible_part(result)
    position = {node["id"]: at for at, node in enumerate(nodes)}
    return {
        "scores": [result.get(name) for name in ("score", "central_score", "marginal_score")],
        "size": [len(result["nodes"]), len(result["edges"])],
        "centre": position[result["central_node"]],
        "nodes": [[network.node(node), node["role"], *node["keywords"]] for node in nodes],
        "edges": [
            [position[edge["source"]], network.link(edge), position[edge["target"]]]
            for edge in edges
        ],
    }


def legible_part(result: Result) -> tuple[list[Any], list[Any]]:
    """The nodes and edges to draw: all, or else a connected part that reaches every keyword.

    The limits are passed only where the keywords need it.
    """
    nodes, edges = result["nodes"], result["edges"]
    if len(nodes) <= MOST_NODES and len(edges) <= MOST_EDGES:
        return nodes, edges
    neighbours: Neighbours = defaultdict(dict)
    for at, edge in enumerate(edges):
        neighbours[edge["source"]].setdefault(edge["target"], at)
        neighbours[edge["target"]].setdefault(edge["source"], at)
    way_back = _ways_to(result["central_node"], neighbours)
    keywords = {node["id"]: node["keywords"] for node in nodes}
    kept = {result["central_node"]}
    kept_edges: set[int] = set()
    for turn, node in _in_turns({node: keywords[node] for node in way_back}):
        path = []
        while node not in kept:
            path.append(node)
            node = way_back[node]
        if turn == 0 or len(kept) + len(path) <= MOST_NODES:
            kept.update(path)
            kept_edges.update(neighbours[step][way_back[step]] for step in path)
    for node in way_back:
        # Add a connector only with two of its edges: with one, it would look like a dead end.
        joins = [at for other, at in neighbours[node].items() if other in kept]
        if node not in kept and len(joins) > 1 and len(kept) < NODES_WITH_DETOURS:
            kept.add(node)
            kept_edges.update(joins[:2])
    for at, edge in enumerate(edges):
        if len(kept_edges) < MOST_EDGES and edge["source"] in kept and edge["target"] in kept:
            kept_edges.add(at)
    return [node for node in nodes if node["id"] in kept], [edges[at] for at in sorted(kept_edges)]


def _ways_to(centre: str, neighbours: Neighbours) -> dict[str, str]:
    """Each node's next step on a shortest way to the centre, nearest node first."""
    queue, way_back = [centre], {centre: centre}
    for node in queue:
        for neighbour in neighbours[node]:
            if neighbour not in way_back:
                way_back[neighbour] = node
                queue.append(neighbour)
    return way_back


def _in_turns(keywords_of: Mapping[str, list[str]]) -> list[tuple[int, str]]:
    """(turn, node) for the nodes that match keywords. Every keyword gets one node in each turn."""
    seen: Counter[str] = Counter()
    turns = []
    for node, keywords in keywords_of.items():
        if keywords:
            turns.append((min(seen[keyword] for keyword in keywords), node))
            seen.update(keywords)
    return sorted(turns, key=lambda pair: pair[0])
