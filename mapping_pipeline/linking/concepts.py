"""A paper's concepts: its phrases with their nodes, ranked, and folded into one for each idea."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from mapping_pipeline.linking.names import PREFIXES, standard
from raks.normalise import is_acronym
from topic_extraction import Candidate
from topic_extraction.ideas import Idea, fold
from topic_extraction.lexicon import is_common_word

MOST_CONCEPTS = 20
"""How many of a paper's best concepts are listed, searched among, and grown into the graph."""
MOST_FOLDED = 40
"""Folding leaves about half of them."""
TERM_PREFIX = "term:"
_PREFIXES = frozenset(PREFIXES.split("|"))

Node = int | str
"""A node's number in the graph, or else the id of a term that the graph lacks."""


class Concept(NamedTuple):
    """A phrase of a document, and the node that it is taken to mean."""

    candidate: Candidate
    node: Node


def stored_nodes(nodes: Iterable[Node]) -> list[int]:
    """Those of some nodes that the graph holds."""
    return [node for node in nodes if isinstance(node, int)]


def written_key(candidate: Candidate) -> str:
    """A phrase's key, in capitals where they make another word of it: "PET" is no "pet"."""
    key = candidate.key
    return (
        key.upper()
        if " " not in key and is_acronym(candidate.text) and is_common_word(key)
        else key
    )


def term_id(key: str) -> str:
    """The same in every paper, for "multi-criteria modelling" and "multicriteria modeling"."""
    *modifiers, last = map(standard, key.split(" "))
    return "".join([TERM_PREFIX, *[w if w in _PREFIXES else f"{w} " for w in modifiers], last])


def merged(concepts: Iterable[Concept]) -> list[Concept]:
    """Best first, with each node once. A second name adds its mentions and half its score."""
    by_node: dict[Node, Concept] = {}
    for concept in sorted(concepts, key=lambda one: -one.candidate.score):
        first = by_node.setdefault(concept.node, concept)
        if first is not concept:
            first.candidate.score += concept.candidate.score / 2
            first.candidate.spans += concept.candidate.spans
    return sorted(by_node.values(), key=lambda one: -one.candidate.score)


def folded_concepts(
    concepts: Sequence[Concept],
    is_curated: Callable[[Node], bool],
    new_terms: Container[str] = (),
    given: Sequence[Concept] = (),
) -> tuple[list[Concept], dict[Node, Idea]]:
    """A paper's best concepts less their rewordings, and all its ideas, best first.

    A stored concept that is only a piece of a better one stays listed, but is no idea. `new_terms`
    are about to be stored. The `given` concepts are ideas whatever else the text has.
    """
    concepts = concepts[:MOST_FOLDED]
    forced = {node for _, node in given}
    ordered = [*given, *(one for one in concepts if one.node not in forced)]
    nodes = {candidate.key: node for candidate, node in reversed(ordered)}
    established = {one.key for one, node in ordered if node in forced or is_curated(node)}
    ideas = {
        nodes[idea.candidate.key]: idea for idea in fold([one for one, _ in ordered], established)
    }
    rewordings = {one.key for idea in ideas.values() for one in idea.rewordings}
    listed = []
    for candidate, node in concepts:
        if node in ideas:
            candidate.score = ideas[node].score
        is_stored = isinstance(node, int) or candidate.key in new_terms
        if node in ideas or is_curated(node) or (is_stored and candidate.key not in rewordings):
            listed.append(Concept(candidate, node))
    listed = sorted(listed, key=lambda one: -one.candidate.score)[:MOST_CONCEPTS]
    kept = {node: ideas.get(node) or Idea(candidate, 0.0) for candidate, node in given}
    return listed, kept | ideas
