"""Linking a document's phrases to nodes: whole names, in a sense that fits, or not at all."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from mapping_pipeline.linking.concepts import (
    TERM_PREFIX,
    Concept,
    Node,
    merged,
    term_id,
    written_key,
)
from mapping_pipeline.linking.names import GraphNames
from raks.normalise import is_acronym, normalise, tokens
from topic_extraction import Candidate, Reading
from topic_extraction.languages import ENGLISH
from topic_extraction.lexicon import is_common_word, is_proper_noun
from topic_extraction.vectors import Vector, is_rare, meaning_of, unit

CACHE_SIZE = 50_000
MOST_SENSES = 16
MOST_NEIGHBOURS = 200
DESCRIBING_NEIGHBOURS = 16
"""How many of a node's neighbours show its sense."""

GraphKind = Literal["grown", "general", "field"]
"""A graph that is not grown spans many fields, or is a vocabulary of the corpus's own."""
LEAST_FIT: dict[GraphKind, float] = {"grown": 0.2, "general": 0.06, "field": -1.0}
"""What an ambiguous sense needs. It is highest where a corpus term takes those that fall short."""
CORPUS_SHARE_OF_FIT = 0.6
"""The share of a fit that comes from all the documents that use the phrase."""
LEAST_ALIAS_LIKENESS = 0.6
"""An alias with a lower cosine to its node's label is ambiguous."""

FEWEST_CONCEPTS = 28
"""On a grown graph, which has a node for most phrases, this many are kept however weak."""
LEAST_SHARE, LEAST_WORD_SHARE = 0.025, 0.12
"""Of the document's best score: what a phrase, or an everyday word, needs to be a concept, unless a
curated edge joins it to another."""
CURATED_WEIGHT = 3.2
"""An established concept outranks an author's own wording."""
GROWN_WEIGHT = 8.5
"""The same on a grown graph, where any phrase competes with it."""
LOOSE_WEIGHT = 3.5
"""There, of an everyday word with no curated edge to check its sense by."""
OWN_VOCABULARY_WEIGHT = 18.0
"""There, of a name that the user chose, in a vocabulary that they built."""
INSIDE_WEIGHT = 0.4
"""Of a word that is also in one of the paper's longer names: "breast", beside "breast cancer"."""


class Sense(NamedTuple):
    """A node that a phrase can mean.

    Attributes:
        is_ambiguous: Whether the name alone is too little evidence, so that it has to fit.
        corpus_fit: Its mean fit to the sampled documents that use the phrase, if any do.
    """

    node: int
    is_ambiguous: bool
    corpus_fit: float | None = None


Senses = Mapping[str, Sequence[Sense]]
"""The curated senses in which the sample uses each phrase that has any, by its `written_key`."""


class Linker:
    """Picks for each phrase the node that fits the document.

    A curated node's sense shows in its neighbours: "transformer" lies beside "electric power". A
    term has the sense that the corpus gives it, and is taken where no other fits.

    Args:
        is_catalogued: Whether the vocabulary is a named one, so English, and not the user's own.
        makes_terms: Whether a phrase that has no node becomes a term that the graph lacks.
    """

    def __init__(
        self,
        names: GraphNames,
        kind: GraphKind,
        sampled: Senses,
        is_catalogued: bool,
        makes_terms: bool,
    ) -> None:
        self._makes_terms = makes_terms
        terms = names.graph.ids.starting_with(TERM_PREFIX) if names.graph.evidence else range(0)
        self._stored_terms = dict(zip(names.graph.ids.take(terms), terms, strict=True))
        self._term = lru_cache(CACHE_SIZE)(self._find_term)
        self._names, self._graph, self._kind = names, names.graph, kind
        self.sampled, self._is_catalogued = sampled, is_catalogued
        self._looked_up = lru_cache(CACHE_SIZE)(self._look_up)
        self._neighbours = lru_cache(CACHE_SIZE)(
            partial(names.curated_neighbours, most=MOST_NEIGHBOURS)
        )
        self._context = lru_cache(CACHE_SIZE)(self._find_context)

    def resolve(self, reading: Reading) -> tuple[list[Concept], list[Concept]]:
        """The document's concepts, best first, each node once; and no guesses."""
        return self.ranked(self.link_all(reading)), []

    def link_all(self, reading: Reading) -> list[Concept]:
        """Each of the document's phrases that means some node."""
        linked = ((candidate, self.link(candidate, reading)) for candidate in reading.candidates)
        return [Concept(candidate, node) for candidate, node in linked if node is not None]

    def link(self, candidate: Candidate, reading: Reading) -> Node | None:
        """The node that a phrase of this document means, if any."""
        key, spans = written_key(candidate), candidate.spans
        if senses := self._senses(candidate, key):
            node = self._choose(senses, candidate.key, reading)
            if node is not None:
                return node
        if spans and spans[0].is_variant and all(span.is_variant for span in spans):
            return None
        term = self._term(key)
        return term if self._makes_terms or isinstance(term, int) else None

    def is_curated(self, node: Node) -> bool:
        """Whether a node is a vocabulary's, and no term."""
        return isinstance(node, int) and not self._names.is_term(node)

    def ranked(self, concepts: Sequence[Concept]) -> list[Concept]:
        """Weigh concepts by their nodes, and keep the telling ones, best first, each node once."""
        curated = [one for one in concepts if self.is_curated(one.node)]
        in_names = {word for one, _ in curated if " " in one.key for word in one.key.split()}
        is_grown = self._kind == "grown"
        for candidate, node in curated:
            weight = self._grown_weight(candidate, node) if is_grown else CURATED_WEIGHT
            weight *= INSIDE_WEIGHT if candidate.key in in_names else 1
            candidate.score = round(candidate.score * weight, 4)
        for candidate, _ in concepts if is_grown else ():  # any phrase at all may be among them
            candidate.score = round(candidate.score * candidate.focus, 4)
        best_first = merged(concepts)
        best, nodes = max((one.score for one, _ in best_first), default=0), {n for _, n in curated}
        fewest = FEWEST_CONCEPTS if is_grown else 0
        return best_first[:fewest] + [
            concept
            for concept in best_first[fewest:]
            if concept.candidate.score >= best * self._least_share(concept.candidate)
            or (concept.node in nodes and not nodes.isdisjoint(self._neighbours(concept.node)))
        ]

    def _grown_weight(self, candidate: Candidate, node: Node) -> float:
        if not self._is_catalogued:
            return OWN_VOCABULARY_WEIGHT
        if candidate.is_vague:  # a vocabulary of everything has "study" and "impact analysis" too
            return 1.0
        is_loose = candidate.is_everyday and not self._neighbours(node)
        return LOOSE_WEIGHT if is_loose else GROWN_WEIGHT

    def _least_share(self, candidate: Candidate) -> float:
        return LEAST_WORD_SHARE if candidate.is_everyday else LEAST_SHARE

    def senses(self, candidate: Candidate) -> Sequence[Sense]:
        """The curated nodes that a phrase can mean."""
        return self._senses(candidate, written_key(candidate))

    def _senses(self, candidate: Candidate, key: str) -> Sequence[Sense]:
        if (senses := self.sampled.get(key)) is not None:
            return senses
        return self._looked_up(candidate.key, is_acronym(candidate.text))

    def _choose(self, senses: Sequence[Sense], key: str, reading: Reading) -> int | None:
        """The ambiguous sense that fits best, if it fits; or else one that needs no evidence."""
        best, best_fit, share = None, LEAST_FIT[self._kind], CORPUS_SHARE_OF_FIT
        is_foreign = self._is_catalogued and reading.passage.language != ENGLISH
        for node, is_ambiguous, corpus_fit in senses:
            if is_foreign and self.is_curated(node):
                continue  # the German "Kind" is no kind
            if not is_ambiguous:
                return node if best is None else best
            fit = self.fit(node, key, reading.meaning)
            fit = round(fit if corpus_fit is None else fit + share * (corpus_fit - fit), 4)
            if fit > best_fit:
                best, best_fit = node, fit
        return best

    def fit(self, node: int, key: str, meaning: Vector) -> float:
        """The cosine between a document and a node's surroundings, less the phrase's own words."""
        return float(self._context(node, key).dot(meaning))

    def _look_up(self, key: str, in_capitals: bool) -> list[Sense]:
        """The ambiguous senses, and then the others; within each, the best connected first."""
        names = self._names
        if not (nodes := names.named(key)):
            return []
        nodes = sorted(nodes, key=names.degree, reverse=True)
        if names.is_synonym(key):
            return [Sense(nodes[0], False)]
        curated = [*filter(self.is_curated, nodes)]
        senses = []
        for node in curated[:MOST_SENSES]:
            if " " not in key and not self._is_written_alike(node, key, in_capitals):
                continue
            # A common word or an acronym has many senses, and anything else one.
            is_specific = (
                " " in key
                or is_proper_noun(key)
                or (is_rare(key) and not (in_capitals or is_common_word(key)))
            )
            is_plain = len(curated) == 1 and is_specific and self._is_like_its_label(node, key)
            senses.append(Sense(node, not is_plain and self._can_be_checked(node, key)))
        return sorted(senses, key=lambda sense: not sense.is_ambiguous)

    def _find_term(self, key: str) -> Node:
        """The stored term for a `written_key`, under any of its spellings; or else a new id."""
        own = term_id(key)
        if self._graph.evidence is None:
            return own
        if (node := self._stored_terms.get(own)) is not None:
            return node
        if not (nodes := self._names.named(key.lower())):
            return own
        terms = filter(self._names.is_term, nodes)
        alike = (one for one in terms if self._graph.ids[one][-1].isupper() == key.isupper())
        return next(alike, own)

    def _is_written_alike(self, node: int, key: str, in_capitals: bool) -> bool:
        """Whether capitals agree: "LED" is not "led", and "aids" is not "AIDS"."""
        if not is_common_word(key):
            return True
        written = self._graph.labels[node], *self._graph.aliases(node)
        if not (names := [name for name in written if normalise(name) == key]):
            return True
        # A vocabulary in lower case writes its acronyms so too.
        return any(
            is_acronym(name) == in_capitals or (name.islower() and not is_common_word(name))
            for name in names
        )

    def _is_like_its_label(self, node: int, key: str) -> bool:
        if (label := tokens(self._graph.labels[node])) == tuple(key.split()):
            return True
        likeness = meaning_of(label).dot(meaning_of(key.split()))
        return round(float(likeness), 4) >= LEAST_ALIAS_LIKENESS

    def _can_be_checked(self, node: int, key: str) -> bool:
        return bool(self._context(node, key).any())

    def _find_context(self, node: int, key: str) -> Vector:
        graph = self._graph
        around = self._names.curated_neighbours(node, DESCRIBING_NEIGHBOURS)
        description = graph.descriptions[node] if around else ""
        words = tokens(" ".join([*graph.labels.take([node, *around]), description]))
        own = key.split()
        context, itself = meaning_of(word for word in words if word not in own), meaning_of(own)
        # The document holds the phrase, so what the two have in common would fit any sense.
        return unit(context - context.dot(itself) * itself)
