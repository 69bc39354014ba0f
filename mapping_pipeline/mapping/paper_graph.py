"""A paper's own graph: its ideas, the edges that its sentences state, and the stored ones.

The search opens a vocabulary's edges first, then the text's from the surest down, then the corpus's
and last those that follow from names. The levels below give that order.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.linking.concepts import Node
from mapping_pipeline.mapping.records import APPEARS_WITH, LISTED_WITH
from raks.backends.compiled import kernel
from raks.graph.store import Graph
from raks.search.induction import LOW_MASK, triples_between
from topic_extraction.relations import Relation

TEXT_LEVELS = (0.4, 1), (0.25, 2), (0.0, 3)
"""The level of a text edge, by the least strength that earns it."""
STORED_LEVELS = {"graph": 0, "corpus": 6, "name": 7}
LISTED_LEVEL = 8
NEEDLESS_LEVEL = 20
"""Of a corpus or name edge whose ends something better joins. A region cannot leave it out."""
STORED_STRENGTHS = {"graph": 3.0, "corpus": 0.0002, "name": 0.0001}
"""What a stored edge is worth in choosing keywords, beside a text edge's strength of up to 1."""
TEXT_POWER = 2.2
"""Above 1, a sure edge counts for still more against a doubtful one."""
SURE = 0.55
"""A text edge of this strength is kept even where a stronger path joins its ends."""
CONNECTOR_COST = 0.1
"""A path is worth its weakest edge, times this for each node on the way."""

Plain = dict[str, Any]
Ends = tuple[int, int]


class _Stored(NamedTuple):
    source: int
    relation: str
    target: int
    origin: str
    papers: int


class PaperGraph:
    """The edges between some nodes, which are numbered by their places in `nodes`.

    Args:
        ideas: The first of its `nodes`.
        relations: What the text says of those.
        near: Further nodes, which may join them.
    """

    def __init__(
        self,
        graph: Graph,
        ideas: Sequence[Node],
        relations: Mapping[Ends, Relation],
        near: Sequence[int] = (),
    ) -> None:
        self.idea_count = len(ideas)
        self.nodes = nodes = [*dict.fromkeys([*ideas, *near])]
        stored = sorted(_stored_edges(graph, nodes), key=_precedence)
        self._stored = [edge for edge in stored if edge.origin == "graph"]
        forest = _Forest(len(nodes))
        for edge in self._stored:
            forest.join(edge.source, edge.target)
        ranked = sorted(relations.items(), key=lambda item: -item[1].strength)
        self._text = {
            ends: one for ends, one in ranked if forest.join(*ends) or one.strength >= SURE
        }
        self._needless: list[_Stored] = []
        for edge in stored[len(self._stored) :]:
            (self._stored if forest.join(edge.source, edge.target) else self._needless).append(edge)
        self._listed: list[Ends] = []

    @cached_property
    def ties(self) -> list[list[float]]:
        """(nodes, nodes) The strength of the best path between each two, or 0 if there is none."""
        edges = [(one.source, one.target, STORED_STRENGTHS[one.origin]) for one in self._stored]
        least = STORED_STRENGTHS["corpus"]
        edges += [(*ends, max(one.strength**TEXT_POWER, least)) for ends, one in self._text.items()]
        ties = _best_paths(np.array(edges, np.float64).reshape(-1, 3), len(self.nodes))
        return ties.tolist()

    def reach(self) -> int:
        """How many of the ideas are joined to the first, itself included."""
        return 1 + sum(map(bool, self.ties[0][1 : self.idea_count]))

    def join_listed(self, keywords: Sequence[int]) -> None:
        """Join to the first of the authors' keywords each that nothing else would bring to it."""
        ties, reached = self.ties, [keywords[0]]
        for keyword in keywords[1:]:
            if not any(ties[keyword][other] for other in reached):
                self._listed.append((keyword, keywords[0]))
            reached.append(keyword)

    def needed(self, keywords: Sequence[int]) -> set[int]:
        """The nodes, less the dead ends that no path between keywords can pass."""
        pairs = {*self._text, *self._listed, *((one.source, one.target) for one in self._stored)}
        neighbours: dict[int, set[int]] = {node: set() for node in range(len(self.nodes))}
        for one, other in pairs:
            neighbours[one].add(other)
            neighbours[other].add(one)
        kept = set(neighbours)
        while ends := {n for n in kept if n not in keywords and len(neighbours[n] & kept) < 2}:
            kept -= ends
        return kept

    def edges(self, ids: Mapping[int, str], texts: Sequence[str]) -> Iterator[Plain]:
        """The extra edges between the nodes that have these ids. `texts` hold the sentences."""
        levels = {edge: STORED_LEVELS[edge.origin] for edge in self._stored}
        for edge, level in (levels | dict.fromkeys(self._needless, NEEDLESS_LEVEL)).items():
            if edge.source in ids and edge.target in ids:
                yield _edge(ids[edge.source], edge.relation, ids[edge.target], level)
        for (one, other), said in self._text.items():
            if one in ids and other in ids:
                source, label, target, sentence = said.statement()
                relation, label = (f"text:{label}", label) if label else APPEARS_WITH
                level = next(level for least, level in TEXT_LEVELS if said.strength >= least)
                sentence = _as_written(sentence, texts)
                evidence = {"label": label, "origin": "text", "sentence": sentence}
                yield _edge(ids[source], relation, ids[target], level) | evidence
        for source, target in self._listed:
            listed = _edge(ids[source], LISTED_WITH[0], ids[target], LISTED_LEVEL)
            yield listed | {"label": LISTED_WITH[1], "origin": "corpus", "papers": 1}


@kernel
def _best_paths(edges: NDArray[np.float64], nodes: int) -> NDArray[np.float64]:
    """Floyd and Warshall's algorithm, on rows of two nodes and a strength."""
    ties = np.zeros((nodes, nodes))
    for row in range(len(edges)):
        one, other = int(edges[row, 0]), int(edges[row, 1])
        ties[one, other] = ties[other, one] = max(ties[one, other], edges[row, 2])
    for via in range(nodes):
        for one in range(nodes):
            if ties[via, one]:
                for other in range(nodes):
                    worth = min(ties[via, one], ties[via, other]) * CONNECTOR_COST
                    ties[one, other] = max(ties[one, other], worth)
    return ties


def _edge(source: str, relation: str, target: str, level: int) -> Plain:
    return {"source": source, "relation": relation, "target": target, "level": level}


class _Forest:
    """Kruskal's algorithm: given edges from the best down, it makes a maximum spanning forest."""

    def __init__(self, nodes: int) -> None:
        self._trees = list(range(nodes))

    def join(self, one: int, other: int) -> bool:
        """Join two nodes' trees, and say whether they were apart."""
        kept, joined = self._trees[one], self._trees[other]
        if kept != joined:
            self._trees = [kept if tree == joined else tree for tree in self._trees]
        return kept != joined


def _precedence(edge: _Stored) -> tuple[int, int, int]:
    """By origin, then between the better ideas, then on more papers."""
    return STORED_LEVELS[edge.origin], edge.source + edge.target, -edge.papers


def _stored_edges(graph: Graph, nodes: Sequence[Node]) -> Iterator[_Stored]:
    assert graph.evidence is not None
    places = {node: place for place, node in enumerate(nodes) if isinstance(node, int)}
    stored = sorted(places)
    triples = triples_between(graph.adjacency, np.array(stored, np.int32))
    for key, source, target in sorted(triples.T.tolist()):
        relation = graph.edge_relations.item(key & LOW_MASK)
        origin = graph.evidence.relation_origins[relation]
        ends, papers = (places[stored[source]], places[stored[target]]), graph.evidence.edge_papers
        yield _Stored(
            ends[0], graph.relation_ids[relation], ends[1], origin, papers.item(key & LOW_MASK)
        )


def _as_written(sentence: str, texts: Sequence[str]) -> str:
    """A sentence with the line ends and runs of spaces that it has in the document."""
    if any(sentence in text for text in texts):
        return sentence
    pattern = re.compile(r"\s+".join(map(re.escape, sentence.split())))
    return next((found[0] for text in texts if (found := pattern.search(text))), sentence)
