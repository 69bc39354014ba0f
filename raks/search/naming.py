"""From subgraphs of numbers to results of JSON values, with ids, labels and origins."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from raks.graph.evidence import NODE_ORIGINS
from raks.graph.store import Graph
from raks.search.extended_region import ExtendedRegion
from raks.search.query import Query
from raks.search.ranking import Subgraph
from raks.search.region import Region
from raks.search.results import Plain

_NOT_CARRIED = frozenset(["source", "relation", "target", "label", "level"])


def named_results(
    graph: Graph,
    region: Region | None,
    query: Query,
    subgraphs: Sequence[Subgraph],
    matches: Mapping[str, NDArray[np.int32]],
) -> list[Plain]:
    """Subgraphs as JSON values. They overlap heavily, so they share each node's and edge's dict.

    With a region, the node numbers in `subgraphs` and `matches` are the region's.
    """
    if not subgraphs:
        return []
    members, used = [], set[int]()
    ends: dict[int, tuple[int, int]] = {}
    for subgraph in subgraphs:
        triples, sources, targets, _ = subgraph.edges.T.tolist()
        own = {subgraph.centre, *sources, *targets}
        used |= own
        members.append((sorted(own), sorted(triples)))
        ends.update(zip(triples, zip(sources, targets, strict=True), strict=True))
    listed = sorted(used)
    if isinstance(region, ExtendedRegion):
        nodes = _extended_nodes(region, listed, query.origins)
        edges = _extended_edges(region, ends, nodes, query.origins)
    else:
        numbers = region.nodes.take(listed).tolist() if region else listed
        nodes = dict(zip(listed, _named_nodes(graph, numbers, query.origins), strict=True))
        edges = _named_edges(graph, ends, nodes, query.origins)
    _add_keywords(nodes, matches, query.central)
    return [
        {
            "central_node": nodes[subgraph.centre]["id"],
            "score": subgraph.score,
            "central_score": subgraph.central_score,
            "marginal_score": subgraph.marginal_score,
            "nodes": [nodes[node] for node in own_nodes],
            "edges": [edges[triple] for triple in own_triples],
        }
        for subgraph, (own_nodes, own_triples) in zip(subgraphs, members, strict=True)
    ]


def _named_nodes(graph: Graph, numbers: list[int], origins: bool) -> list[Plain]:
    nodes: list[Plain] = [
        {"id": node_id, "label": label, "role": "connector", "keywords": []}
        for node_id, label in zip(graph.ids.take(numbers), graph.labels.take(numbers), strict=True)
    ]
    if graph.evidence or origins:
        codes = graph.evidence.node_origins.data if graph.evidence else None
        for node, number in zip(nodes, numbers, strict=True):
            node["origin"] = NODE_ORIGINS[codes[number]] if codes else "graph"
    return nodes


def _add_keywords(
    nodes: dict[int, Plain], matches: Mapping[str, NDArray[np.int32]], central: Sequence[str]
) -> None:
    """Give each node the keywords that it matches, and the role that follows from them."""
    for keyword, matching in matches.items():
        if len(matching) > len(nodes):  # look up the few among the many
            places = matching.searchsorted(np.fromiter(nodes, np.int32))
            matching = matching.take(places, mode="clip")
        for number in nodes.keys() & matching.tolist():
            node = nodes[number]
            node["keywords"].append(keyword)
            if node["role"] != "central":
                node["role"] = "central" if keyword in central else "marginal"


def _named_edges(
    graph: Graph, ends: Mapping[int, tuple[int, int]], nodes: Mapping[int, Plain], origins: bool
) -> dict[int, Plain]:
    relations = graph.edge_relations.take(list(ends)).tolist()
    ids = {relation: graph.relation_ids[relation] for relation in set(relations)}
    labels = {relation: graph.relation_labels[relation] for relation in ids}
    edges = {
        triple: {
            "source": nodes[source]["id"],
            "relation": ids[relation],
            "target": nodes[target]["id"],
            "label": labels[relation],
        }
        for (triple, (source, target)), relation in zip(ends.items(), relations, strict=True)
    }
    if (evidence := graph.evidence) or origins:
        for (triple, edge), relation in zip(edges.items(), relations, strict=True):
            edge["origin"] = evidence.relation_origins[relation] if evidence else "graph"
            if evidence and edge["origin"] == "corpus":
                edge["papers"] = evidence.edge_papers.item(triple)
    return edges


def _extended_nodes(region: ExtendedRegion, places: list[int], origins: bool) -> dict[int, Plain]:
    stored = {at: region.stored_nodes[at] for at in places if at in region.stored_nodes}
    nodes = dict(zip(stored, _named_nodes(region.graph, [*stored.values()], origins), strict=True))
    for place in places:
        if given := region.extra_nodes.get(place):
            node = {"id": given["id"], "label": given["label"], "role": "connector", "keywords": []}
            nodes[place] = node | given | node  # its own keys come first, and are not overwritten
    return nodes


def _extended_edges(
    region: ExtendedRegion, numbers: Iterable[int], nodes: Mapping[int, Plain], origins: bool
) -> dict[int, Plain]:
    graph, triples = region.graph, {number: region.triples[number] for number in numbers}
    stored = region.stored_triples
    ends = {stored[triple]: triple[::2] for triple in triples.values() if triple in stored}
    named, edges = _named_edges(graph, ends, nodes, origins), {}
    for number, triple in triples.items():
        source, relation, target = triple
        given = region.extra_triples.get(triple, {})
        if triple in stored:
            edge = named[stored[triple]]
        else:
            edge = {
                "source": nodes[source]["id"],
                "relation": relation,
                "target": nodes[target]["id"],
            }
        edge["label"] = given.get("label") or edge.get("label") or _relation_label(graph, relation)
        edges[number] = edge | {key: given[key] for key in given if key not in _NOT_CARRIED}
    return edges


def _relation_label(graph: Graph, relation_id: str) -> str:
    relation = graph.relation_ids.find(relation_id)
    return relation_id if relation is None else graph.relation_labels[relation]
