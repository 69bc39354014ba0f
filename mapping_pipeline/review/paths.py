"""Why two papers are together. report/assets/evidence.js does the same in the page."""

import re
from collections import defaultdict

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.review.lexicon import Lexicon, searched_text
from mapping_pipeline.review.papers import Papers

LEADING_CONCEPTS = 8
"""Paths start only from a paper's best concepts, since its last ones are often passing words."""
MOST_PATHS = 3
LONGEST_NAME = 6
LEAST_USES = 3
"""A concept that fewer papers name, and neither of the two, is likely a passing word."""
_BETWEEN_PHRASES = re.compile(r"[.,;:!?()\[\]|]")

Neighbours = dict[int, dict[int, int]]
"""For each node, its neighbours and the number of an edge to each."""


def neighbours_of(papers: Papers) -> Neighbours:
    """The edges of all subgraphs, in both directions."""
    neighbours: Neighbours = defaultdict(dict)
    for number, (source, _, target, _) in enumerate(papers.network.links):
        neighbours[source].setdefault(target, number)
        neighbours[target].setdefault(source, number)
    return neighbours


def concepts_said(papers: Papers, lexicon: Lexicon, document: Document) -> set[int]:
    """The concepts that a paper names, and all others of the run whose labels are in its text.

    A record keeps only a paper's best concepts, so it may lack one that the abstract has.
    """
    said, labels = set(papers.concepts(papers.rows[document.id])), papers.network.labels
    for clause in _BETWEEN_PHRASES.split(searched_text(document)):
        words = lexicon.key(clause).split()
        for start in range(len(words)):
            for stop in range(start + 1, min(start + LONGEST_NAME, len(words)) + 1):
                key = " ".join(words[start:stop])
                for concept in lexicon.concepts.get(key, ()):
                    # Without its capitals, "WHO" is another word.
                    label = labels[concept]
                    if lexicon.key(label) == key and (label != label.upper() or label in clause):
                        said.add(concept)
    return said


def shared_concepts(papers: Papers, lexicon: Lexicon, one: Document, other: Document) -> list[int]:
    """What both say. First come the concepts of both records, then of one; then the rarest."""
    both = concepts_said(papers, lexicon, one) & concepts_said(papers, lexicon, other)
    named = [papers.concepts(papers.rows[document.id]) for document in (one, other)]

    def rank(concept: int) -> tuple[int, bool, int, int]:
        namers, uses = sum(concept in own for own in named), int(papers.uses[concept])
        return -namers, not namers and uses < LEAST_USES, uses, concept

    by_name: dict[str, int] = {}
    for concept in sorted(both, key=rank):
        by_name.setdefault(lexicon.key(papers.network.labels[concept]), concept)
    return list(by_name.values())


def short_paths(
    papers: Papers, neighbours: Neighbours, one: int, other: int, shared: list[int]
) -> list[list[int]]:
    """The best paths of one or two edges, as nodes, between concepts that two rows do not share."""
    mine, theirs = papers.concepts(one), papers.concepts(other)
    starts = [concept for concept in mine[:LEADING_CONCEPTS] if concept not in shared]
    ends = [concept for concept in theirs[:LEADING_CONCEPTS] if concept not in shared]
    ranked = []
    for i, start in enumerate(starts):
        for j, end in enumerate(ends):
            if end in neighbours[start]:
                ranked.append((0, i + j, [start, end]))
            elif middles := neighbours[start].keys() & neighbours[end].keys() - {*mine, *theirs}:
                # A node with few edges says more about its neighbours than a hub does.
                middle = min(middles, key=lambda node: (len(neighbours[node]), node))
                ranked.append((len(neighbours[middle]), i + j, [start, middle, end]))
    return [path for *_, path in sorted(ranked, key=lambda entry: entry[:2])[:MOST_PATHS]]
