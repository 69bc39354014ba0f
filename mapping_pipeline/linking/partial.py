"""Lenient linking: every phrase gets its likeliest node, and so does a part of a name.

It serves the settings `partial_names` and `proper_names`. The evidence for a sense is its LSA
cosine with the document.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.linking.concepts import Concept
from mapping_pipeline.linking.linker import (
    DESCRIBING_NEIGHBOURS,
    MOST_NEIGHBOURS,
    MOST_SENSES,
)
from mapping_pipeline.linking.names import GraphNames
from raks.normalise import normalise, tokens
from topic_extraction import Candidate, KeywordExtractor, Reading
from topic_extraction.english import VAGUE

CACHE_SIZE = 20_000
MOST_PARTS = 16
MOST_SUPPORTERS = 8
SUPPORT = 0.25
"""Added to a sense's evidence if it has an edge to a node that the document names in full."""
NAMESAKE_PROMINENCE, PART_PROMINENCE = 0.25, 0.05
"""Times ln(1 + degree), added to the merit of a sense of a whole name, or of a part."""
WORD_COST = 0.1
"""Taken from a part's sense for each word of its label."""
MISSING_WORD_COST, MISSING_WORD_DISCOUNT = 0.4, 2.0
"""What each such word that the document lacks costs the sense's merit, and the phrase's score."""
SURE_EVIDENCE = 0.25
"""A part with less is only a guess."""
FIT_FLOOR = 0.2
"""Added to the evidence before a candidate's score is multiplied by it."""


class Profile(NamedTuple):
    """What shows the sense of a node.

    Attributes:
        neighbours: Across its rarest edges, which say the most about it.
        words: Of its label, its description and its neighbours' labels.
        vector: The sum of those words' vectors in the corpus's LSA space.
    """

    node: int
    degree: int
    neighbours: frozenset[int]
    words: frozenset[str]
    vector: NDArray[np.float64]


class Choices(NamedTuple):
    """The senses of one phrase, best connected first.

    Attributes:
        vectors: Theirs at length 1, less the phrase's own words, which would fit any sense.
        terms: For each, its prior merit and the words that its label adds to the phrase.
    """

    senses: list[Profile]
    vectors: NDArray[np.float64]
    terms: list[tuple[float, frozenset[str]]]


class Style(NamedTuple):
    """What the normaliser hides of a name: "Apple" is not "apple", nor "Wales" "Wale"."""

    proper: bool
    ends_in_s: bool

    @classmethod
    def of(cls, text: str, proper: bool) -> "Style":
        return cls(proper, proper and text.endswith("s"))


class PartialLinker:
    """Picks for each phrase the node that best fits the rest of the document."""

    def __init__(self, names: GraphNames, extractor: KeywordExtractor) -> None:
        self._names = names
        self._graph = names.graph
        self._place = extractor.place
        self._words = lru_cache(CACHE_SIZE)(lambda node: tokens(self._graph.labels[node]))
        self._sense = lru_cache(CACHE_SIZE)(self._describe)
        self._choices = lru_cache(CACHE_SIZE)(self._find_choices)

    def resolve(self, reading: Reading) -> tuple[list[Concept], list[Concept]]:
        """The candidates with their nodes, best first: the sure ones, and the guesses.

        Each node occurs once, and each score is scaled by how well the node fits.
        """
        ranked = sorted(reading.candidates, key=lambda one: -one.score)
        whole = self._with_choices([one for one in ranked if not one.partial])
        parts = self._with_choices([one for one in ranked if one.partial][:MOST_PARTS])
        supporters = {choices.senses[0].node for _, choices in whole[:MOST_SUPPORTERS]}
        sure: dict[int, Concept] = {}
        guesses: dict[int, Concept] = {}
        for candidate, choices in whole + parts:
            sense, evidence, missing = _best_sense(choices, reading, supporters)
            fit = (FIT_FLOOR + max(evidence, 0)) / (1 + MISSING_WORD_DISCOUNT * missing)
            candidate.score = round(candidate.score * fit, 4)
            if sense.node in sure:
                sure[sense.node].candidate.score += candidate.score / 2
            elif not candidate.partial or evidence >= SURE_EVIDENCE + MISSING_WORD_COST * missing:
                sure[sense.node] = Concept(candidate, sense.node)
                guesses.pop(sense.node, None)
            else:
                guesses.setdefault(sense.node, Concept(candidate, sense.node))
        return _best_first(sure.values()), _best_first(guesses.values())

    def _with_choices(self, candidates: list[Candidate]) -> list[tuple[Candidate, Choices]]:
        found = []
        for one in candidates:
            style = Style.of(one.text, one.proper) if self._names.settings.proper_names else None
            if one.has_acronym and self._names.is_synonym(one.key):
                style = None  # "TV" has capitals, though "television" is no name
            choices = self._choices(one.key, one.partial, style)
            if choices.senses:
                found.append((one, choices))
        return found

    def _find_choices(self, key: str, partial: bool, style: Style | None) -> Choices:
        offsets = self._graph.adjacency.offsets
        nodes = np.array(self._names.holding(key) if partial else self._names.named(key), np.int64)
        ranked = nodes[(offsets[nodes] - offsets[nodes + 1]).argsort(kind="stable")].tolist()
        fitting = (node for node in ranked if style is None or self._is_written(node, key, style))
        senses = list(map(self._sense, islice(fitting, MOST_SENSES)))
        own = frozenset(key.split())
        terms = [self._terms(sense, own, partial) for sense in senses]
        shared = self._place(sorted(own))
        vectors = np.array([one.vector - shared * (own <= one.words) for one in senses], ndmin=2)
        return Choices(senses, vectors / np.linalg.norm(vectors, axis=1)[:, None].clip(1e-3), terms)

    def _terms(
        self, sense: Profile, own: frozenset[str], partial: bool
    ) -> tuple[float, frozenset[str]]:
        if not partial:
            return NAMESAKE_PROMINENCE * math.log1p(sense.degree), frozenset()
        label = self._words(sense.node)
        prior = PART_PROMINENCE * math.log1p(sense.degree) - WORD_COST * len(label)
        return prior, frozenset(label) - own - VAGUE

    def _is_written(self, node: int, key: str, style: Style) -> bool:
        """Whether a node's name is written like a mention."""
        label = self._graph.labels[node]
        names = [name for name in (label, *self._graph.aliases(node)) if normalise(name) == key]
        if not names:  # it was reached by a synonym, a suffix or a respelling
            return style.proper != label.islower()
        return any(Style.of(name, not name.islower()) == style for name in names)

    def _describe(self, node: int) -> Profile:
        graph = self._graph
        first, stop = graph.adjacency.offsets[node : node + 2].tolist()
        neighbours = graph.adjacency.neighbours[first : min(stop, first + MOST_NEIGHBOURS)].tolist()
        described = map(self._words, [node, *neighbours[:DESCRIBING_NEIGHBOURS]])
        words = frozenset(tokens(graph.descriptions[node])).union(*described)
        vector = self._place(sorted(words))
        return Profile(node, stop - first, frozenset(neighbours), words, vector)


def _best_sense(
    choices: Choices, reading: Reading, supporters: set[int]
) -> tuple[Profile, float, int]:
    """The sense that fits best, the evidence for it, and its words that the document lacks."""
    words, best, best_merit = reading.words, (choices.senses[0], 0.0, 0), -math.inf
    cosines = choices.vectors.dot(reading.vector).tolist()
    for sense, cosine, (prior, added) in zip(choices.senses, cosines, choices.terms, strict=True):
        if cosine + prior + SUPPORT <= best_merit:
            continue
        missing = len(added - words) if added else 0
        evidence = cosine if supporters.isdisjoint(sense.neighbours) else cosine + SUPPORT
        merit = evidence + prior - MISSING_WORD_COST * missing
        if merit > best_merit + 1e-6:
            best, best_merit = (sense, evidence, missing), merit
    return best


def _best_first(resolved: Iterable[Concept]) -> list[Concept]:
    return sorted(resolved, key=lambda one: -one.candidate.score)
