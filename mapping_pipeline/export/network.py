"""A run as one network: documents, concepts, and the union of the subgraphs.

Only the concepts and their edges are held in memory. Documents are streamed.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.export.selection import Selection

Attributes = dict[str, Any]

NODE_ATTRIBUTES = {
    **dict.fromkeys(("label", "kind", "status", "central", "marginal", "cluster_name"), str),
    **dict.fromkeys(("origin", "subtheme", "duplicate_of", "doi"), str),
    **dict.fromkeys(("cluster", "documents", "as_central", "as_marginal", "year"), int),
}
EDGE_ATTRIBUTES = {
    **dict.fromkeys(("label", "kind", "relation", "origin", "sentence", "document"), str),
    **{"weight": float, "papers": int},
}
_STATED = ("label", "relation", "origin", "sentence")


class Network:
    """Nodes and edges with flat attributes, which is all that Gephi and Cytoscape take."""

    def __init__(self, papers: Selection) -> None:
        self._papers = papers
        self.credit = papers.credit
        self._labels: dict[str, str] = {}
        self._roles: Counter[tuple[str, str]] = Counter()
        self._triples: Counter[tuple[str, str, str, str]] = Counter()
        self._evidence: dict[str | tuple[str, ...], Attributes] = {}
        for paper in papers:
            results = paper.record["results"]
            nodes = _distinct_nodes(results)
            self._labels.update((node["id"], node["label"]) for node in nodes)
            self._evidence.update((node["id"], _evidence(node)) for node in nodes)
            edges = _distinct_edges(results).items()
            triples = {triple: edge for triple, edge in edges if "sentence" not in edge}
            self._evidence.update((triple, _evidence(edge)) for triple, edge in triples.items())
            if not paper.is_repeat:
                self._roles.update((node["id"], node["role"]) for node in nodes)
                self._triples.update(triples.keys())
        self._prefix = "document:"
        while any(concept.startswith(self._prefix) for concept in self._labels):
            self._prefix = "_" + self._prefix

    def nodes(self) -> Iterator[tuple[str, Attributes]]:
        """Each node's id and attributes: concepts, then documents."""
        for concept, label in self._labels.items():
            central, marginal, connector = (
                self._roles[concept, role] for role in ("central", "marginal", "connector")
            )
            uses = {"as_central": central, "as_marginal": marginal, **self._evidence[concept]}
            total = central + marginal + connector
            yield concept, {"label": label, "kind": "concept", "documents": total, **uses}
        for paper in self._papers:
            document, record, about = paper.document, paper.record, metadata_of(paper.document)
            attributes: Attributes = {
                "label": document.title or document.id,
                "kind": "document",
                "status": record["status"],
                "central": "; ".join(record["central"]),
                "marginal": "; ".join(record["marginal"]),
            }
            known = {
                **{"cluster": paper.cluster, "cluster_name": paper.cluster_name},
                **{"subtheme": paper.subtheme, "duplicate_of": paper.duplicate_of},
                **{"year": about.year, "doi": about.doi or None},
            }
            attributes |= {name: value for name, value in known.items() if value is not None}
            yield self._prefix + document.id, attributes

    def edges(self) -> Iterator[tuple[str, str, Attributes]]:
        """Each edge's ends and attributes: the shared triples, then each document's own edges."""
        for triple, count in self._triples.items():
            source, target, relation, label = triple
            about = {
                "label": label,
                "kind": "triple",
                "relation": relation,
                **self._evidence[triple],
            }
            yield source, target, {**about, "weight": float(count)}
        for document, record, is_repeat, *_ in self._papers:
            for edge in () if is_repeat else _distinct_edges(record["results"]).values():
                if "sentence" in edge:  # Merged with other papers' edges, it would lose that.
                    about = {name: edge[name] for name in _STATED}
                    about |= {"kind": "triple", "document": document.id, "weight": 1.0}
                    yield edge["source"], edge["target"], about
            for node in _distinct_nodes(record["results"]):
                about = {"label": node["role"], "kind": "mapping", "relation": node["role"]}
                yield self._prefix + document.id, node["id"], {**about, "weight": 1.0}


def _evidence(item: dict[str, Any]) -> Attributes:
    """Of a node or an edge. It has none unless the graph was grown."""
    return {name: item[name] for name in ("origin", "papers") if name in item}


def _distinct_edges(results: list[Any]) -> dict[tuple[str, str, str, str], Any]:
    edges = (edge for result in results for edge in result["edges"])
    return {(e["source"], e["target"], e["relation"], e["label"]): e for e in edges}


def _distinct_nodes(results: list[Any]) -> list[Any]:
    """A node's role follows from the keywords alone, so it is the same in every result."""
    return list({node["id"]: node for result in results for node in result["nodes"]}.values())
