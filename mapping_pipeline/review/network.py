"""The nodes and edges of some subgraphs, each numbered and stored once."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mapping_pipeline.mapping.records import APPEARS_WITH, LISTED_WITH

NAMED_WITH = "corpus:namedWith", "is named with"
"""In a cluster's concept graph, or on a bridge: some papers name both ends."""
_CSO = "Computer Science Ontology"
_VOCABULARIES = {"mesh": "MeSH", "nasa": "NASA Thesaurus"}
"""By the prefix of a relation's id. CSO's relations have none."""
_KINDS = {APPEARS_WITH[0]: "with", LISTED_WITH[0]: "listed", NAMED_WITH[0]: "named"}


class Relation(NamedTuple):
    """A kind of edge. Its origin is `graph`, `text`, `name` or `corpus`."""

    id: str
    label: str
    origin: str
    vocabulary: str

    @property
    def kind(self) -> str:
        """How it is drawn: as its origin, or as `with`, `listed` or `named`."""
        is_known = self.origin in ("text", "name", "corpus")
        return _KINDS.get(self.id, self.origin) if is_known else "graph"


class Link(NamedTuple):
    """An edge by its numbers, with the count of papers that supported it when it was made."""

    source: int
    relation: int
    target: int
    papers: int


class Network:
    """Numbers nodes, relations and edges in the order in which it meets them.

    Args:
        graph_name: What to call the vocabulary of a relation whose id does not say.

    Attributes:
        grown: The nodes that came from the corpus, as far as that is known.
    """

    def __init__(self, graph_name: str = "the graph") -> None:
        self._graph_name = _CSO if graph_name in ("science", "cso") else graph_name
        self.ids: list[str] = []
        self.labels: list[str] = []
        self.grown: set[int] = set()
        self.relations: list[Relation] = []
        self.links: list[Link] = []
        self.numbers: dict[str, int] = {}
        self._relations: dict[str, int] = {}
        self._links: dict[tuple[str, str, str, int], int] = {}

    def node(self, node: Mapping[str, Any]) -> int:
        """The number of anything that has an `id` and a `label`."""
        number = self.numbers.setdefault(node["id"], len(self.ids))
        if number == len(self.ids):
            self.ids.append(node["id"])
            self.labels.append(node["label"] or node["id"])
        if node.get("origin") == "corpus":
            self.grown.add(number)
        return number

    def link(self, edge: Mapping[str, Any]) -> int:
        """The number of an edge whose ends have numbers."""
        key = edge["source"], edge["relation"], edge["target"], edge.get("papers", 0)
        number = self._links.setdefault(key, len(self.links))
        if number == len(self.links):
            source, target = self.numbers[edge["source"]], self.numbers[edge["target"]]
            self.links.append(Link(source, self.relation(edge), target, key[3]))
        return number

    def add(self, result: Mapping[str, Any]) -> None:
        """Number a result's nodes and edges."""
        for node in result["nodes"]:
            self.node(node)
        for edge in result["edges"]:
            self.link(edge)

    def relation_of(self, edge: Mapping[str, Any]) -> Relation:
        """An edge's relation, with the vocabulary that it comes from, if any."""
        relation, origin = edge["relation"], edge.get("origin", "graph")
        vocabulary = _VOCABULARIES.get(relation.partition(":")[0], self._graph_name)
        label = edge["label"] or relation
        return Relation(relation, label, origin, vocabulary if origin == "graph" else "")

    def plain_edge(self, link: Link) -> dict[str, Any]:
        """An edge as a result holds it."""
        relation, label, origin, _ = self.relations[link.relation]
        ends = {"source": self.ids[link.source], "target": self.ids[link.target]}
        return ends | {
            "relation": relation,
            "label": label,
            "origin": origin,
            "papers": link.papers,
        }

    def relation(self, edge: Mapping[str, Any]) -> int:
        """The number of an edge's relation."""
        number = self._relations.setdefault(edge["relation"], len(self.relations))
        if number == len(self.relations):
            self.relations.append(self.relation_of(edge))
        return number
