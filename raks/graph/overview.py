"""A quick look at a graph, to see whether its sources were read as they were meant."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from raks.graph.store import Graph

HUBS, SAMPLE_EDGES = 5, 5
_SAMPLED_NODES, _SAMPLED_EDGES = 10_000, 1_000
_FEWEST_NODES_TO_JUDGE = 4
_LONGEST_NAME = 50


@dataclass(frozen=True)
class Overview:
    """What stands out in a graph. It is the same for equal graphs.

    Attributes:
        hubs: The label and the number of edges of the nodes with the most edges.
        sample_edges: Labels of source, relation and target, of different relations if possible.
        warnings: Signs that a source was misread, each with its likely remedy.
    """

    hubs: list[tuple[str, int]]
    sample_edges: list[tuple[str, str, str]]
    warnings: list[str]


def overview(graph: Graph) -> Overview:
    """A graph's largest hubs, a few of its edges, and what looks wrong.

    Example:
        >>> from raks import open_graph
        >>> seen = overview(open_graph("graph"))
        >>> len(seen.hubs), len(seen.sample_edges), seen.warnings
        (5, 5, [])
    """
    degrees = np.diff(graph.adjacency.offsets)
    fewest = np.partition(degrees, -HUBS)[-HUBS] if len(degrees) > HUBS else 1
    largest = np.flatnonzero(degrees >= max(fewest, 1))
    hubs = largest[np.argsort(-degrees[largest], kind="stable")[:HUBS]].tolist()
    return Overview(
        hubs=[(_short(graph.labels[node]), int(degrees[node])) for node in hubs],
        sample_edges=_sample_edges(graph),
        warnings=_warnings(graph, isolated=int(np.count_nonzero(degrees == 0))),
    )


def _sample_edges(graph: Graph) -> list[tuple[str, str, str]]:
    offsets, neighbours, _, edges = graph.adjacency
    found: dict[int, tuple[int, int, int]] = {}
    for slot in _sample(len(edges), _SAMPLED_EDGES):
        triple, is_at_target = divmod(int(edges[slot]), 2)
        ends = int(offsets.searchsorted(slot, "right")) - 1, int(neighbours[slot])
        source, target = ends[::-1] if is_at_target else ends
        found[triple] = source, int(graph.edge_relations[triple]), target
    one_of_each = {edge[1]: edge for edge in found.values()}
    chosen = list(dict.fromkeys([*one_of_each.values(), *found.values()]))[:SAMPLE_EDGES]
    labels, relations = graph.labels, graph.relation_labels
    return [(_short(labels[s]), _short(relations[r]), _short(labels[t])) for s, r, t in chosen]


def _warnings(graph: Graph, isolated: int) -> list[str]:
    if graph.node_count < _FEWEST_NODES_TO_JUDGE:
        return []
    warnings = []
    nodes = _sample(graph.node_count, _SAMPLED_NODES)
    labels = graph.labels.take(nodes)
    codes = [a for a, b in zip(labels, graph.ids.take(nodes), strict=True) if _is_code(a, b)]
    counts = Counter(labels)
    if 2 * sum(count for count in counts.values() if count > 1) > len(labels):
        label, count = counts.most_common(1)[0]
        warnings.append(
            f"most nodes share their label with others ({count / len(labels):.0%} are called "
            f"{_short(label)!r}); if that column holds classes, name the right one with "
            "--columns id=COLUMN,label=COLUMN"
        )
    if 2 * sum(not any(map(str.isalpha, label)) for label in labels) > len(labels):
        warnings.append(
            "most labels have no letter, so no word will match; give names with --nodes"
        )
    elif 2 * len(codes) > len(labels):
        warnings.append(
            f"most labels were made from ids ({len(codes) / len(labels):.0%}, such as "
            f"{_short(codes[0])!r}), so no word will match them; add the source that names "
            "these nodes, or give names with --nodes"
        )
    if graph.edge_count and 2 * isolated > graph.node_count:
        warnings.append(
            f"most nodes have no edge ({isolated:,} of {graph.node_count:,}); "
            "check that all the sources are given, and that they use the same ids"
        )
    return warnings


def _is_code(label: str, node_id: str) -> bool:
    """Whether a label is the end of its id, and no name: "p22246", but not "Paris" or "IL6"."""
    is_from_id = node_id.replace("_", " ").rstrip("/#").endswith(label.replace("_", " "))
    return is_from_id and bool(re.search(r"\d{3}", label))


def _sample(count: int, size: int) -> list[int]:
    return np.random.default_rng(0).choice(count, min(count, size), replace=False).tolist()


def _short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
