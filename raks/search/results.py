"""The subgraphs that a search returns: as typed objects, and as the JSON values behind them."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

from raks import migrations
from raks.graph.evidence import EdgeOrigin, NodeOrigin

if TYPE_CHECKING:
    import networkx

Role = Literal["central", "marginal", "connector"]
Plain = dict[str, Any]


class _Part:
    def __setstate__(self, state: Plain) -> None:
        vars(self).update(migrations.result_part(state))


@dataclass(frozen=True)
class Node(_Part):
    """A node of a result, with the keywords that it matches. One that matches both is central.

    Attributes:
        origin: `graph` or `corpus`. None on a graph that was not grown, unless the query has
            `origins`. An extra node has the origin that it was given, if any.
        attributes: Any further fields of an extra node.

    >>> from raks import Engine, open_graph
    >>> answer = Engine(open_graph("graph")).search(["computing"])
    >>> node = answer.results[0].nodes[0]
    >>> node.label, node.role, node.keywords
    ('computing', 'central', ('computing',))
    """

    id: str
    label: str
    role: Role
    keywords: tuple[str, ...]
    origin: NodeOrigin | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Edge(_Part):
    """A triple in its stored direction.

    Attributes:
        label: The relation's name.
        origin: `graph`, `name` if it follows from its nodes' names, or `corpus`. None on a graph
            that was not grown, unless the query has `origins`. An extra edge may give its own,
            such as `text` for one from a paper's sentence.
        papers: How many papers support an edge from the corpus; otherwise None.
        sentence: The sentence that an extra edge comes from, if it gives one.
        attributes: Any further fields of an extra edge.

    >>> from raks import Engine, open_graph
    >>> answer = Engine(open_graph("graph")).search(["video streaming"], ["ieee 802.11"])
    >>> [(edge.source, edge.label, edge.target) for edge in answer.results[0].edges]
    [('video streaming', 'used with', 'ieee 802.11')]
    """

    source: str
    relation: str
    target: str
    label: str
    origin: EdgeOrigin | None = None
    papers: int | None = None
    sentence: str | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict, hash=False)


_NODE_KEYS, _NODE_TYPES = {"id", "label", "role", "keywords"}, {"origin": str}
_EDGE_KEYS = {"source", "relation", "target", "label"}
_EDGE_TYPES = {"origin": str, "papers": int, "sentence": str}

# Results overlap heavily, so equal nodes and edges are made once and shared.
_node, _edge = lru_cache(1 << 14)(Node), lru_cache(1 << 14)(Edge)


@dataclass(frozen=True)
class Result:
    """A radial pattern graph. Lower scores are better. Nodes and edges are in id order.

    >>> from raks import Engine, open_graph
    >>> answer = Engine(open_graph("graph")).search(["video streaming"], ["ieee 802.11"])
    >>> result = answer.results[0]
    >>> [(node.label, node.role) for node in result.nodes]
    [('ieee 802.11', 'marginal'), ('video streaming', 'central')]
    >>> Result.from_dict(result.to_dict()) == result
    True
    >>> result.to_networkx().number_of_edges()
    1
    """

    central_node: str
    score: float
    central_score: int
    marginal_score: int
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    @classmethod
    def from_dict(cls, plain: Mapping[str, Any]) -> "Result":
        """A result from its JSON values, such as an entry of `results` in subgraphs.jsonl."""
        nodes, edges = map(_node_from, plain["nodes"]), map(_edge_from, plain["edges"])
        scores = plain["score"], plain["central_score"], plain["marginal_score"]
        return cls(plain["central_node"], *scores, tuple(nodes), tuple(edges))

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values."""
        return {
            **vars(self),
            "nodes": list(map(_fields_of, self.nodes)),
            "edges": list(map(_fields_of, self.edges)),
        }

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """The result with nodes keyed by id, edges by relation, and all else as attributes."""
        import networkx

        graph = networkx.MultiDiGraph(
            central_node=self.central_node,
            score=self.score,
            central_score=self.central_score,
            marginal_score=self.marginal_score,
        )
        graph.add_nodes_from((node.pop("id"), node) for node in map(_fields_of, self.nodes))
        graph.add_edges_from(
            (edge.pop("source"), edge.pop("target"), edge["relation"], edge)
            for edge in map(_fields_of, self.edges)
        )
        return graph


def _node_from(plain: Plain) -> Node:
    required = plain["id"], plain["label"], plain["role"], tuple(plain["keywords"])
    typed, rest = _further_fields(plain, _NODE_KEYS, _NODE_TYPES)
    return Node(*required, **typed, attributes=rest) if rest else _node(*required, **typed)


def _edge_from(plain: Plain) -> Edge:
    required = plain["source"], plain["relation"], plain["target"], plain["label"]
    typed, rest = _further_fields(plain, _EDGE_KEYS, _EDGE_TYPES)
    return Edge(*required, **typed, attributes=rest) if rest else _edge(*required, **typed)


def _further_fields(
    plain: Plain, required: Set[str], types: Mapping[str, type]
) -> tuple[Plain, Plain]:
    """Those values that have an optional field of their name and type, and the rest."""
    typed, rest = {}, {}
    if len(plain) > len(required):
        for key, value in plain.items():
            if key in required:
                continue
            if type(value) is types.get(key):
                typed[key] = value
            else:
                rest[key] = value
    return typed, rest


def _fields_of(part: Node | Edge) -> Plain:
    """The fields that are set, as JSON values."""
    fields = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in vars(part).items()
        if value is not None and name != "attributes"
    }
    return {**fields, **part.attributes}
