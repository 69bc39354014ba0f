"""The phrases that a graph knows, and the nodes that each could mean."""

import re
from collections.abc import Set
from functools import lru_cache
from itertools import accumulate

import numpy as np

from mapping_pipeline.settings import Settings
from raks.graph.evidence import NODE_ORIGINS
from raks.graph.store import Graph
from raks.normalise import normalise, singular
from raks.spelling import american
from topic_extraction import Known, Vocabulary

CACHED_PHRASES = 400_000
CACHED_WORDS = 40_000
MOST_EDGES_READ = 10_000
MOST_HOLDERS = 1_000
"""A word in more names than this is no clue to any of them."""
PREFIXES = "anti|bi|co|inter|intra|macro|meta|micro|multi|non|post|pre|pseudo|quasi|re|semi|sub|un"
_PREFIXED = re.compile(f"({PREFIXES})(.{{4,}}[^s])")


class GraphNames:
    """The extractor's vocabulary for a graph. All phrases here are normalised."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        self.graph = graph
        self.settings = settings
        self._synonyms = {
            normalise(wording): nodes
            for phrase, name in settings.synonyms.items()
            if (nodes := graph.match(name, "exact").tolist())
            for wording in (phrase, name)
        }
        self._synonym_starts = {
            start
            for phrase in self._synonyms
            for start in accumulate(phrase.split(), "{} {}".format)
        }
        self._offsets = graph.adjacency.offsets.data
        self._origins = graph.evidence.node_origins.data if graph.evidence else None
        origins = graph.evidence.relation_origins if graph.evidence else ()
        self._is_curated = np.array([origin == "graph" for origin in origins], np.bool_)
        self._endings = ["", *(f" {normalise(suffix)}" for suffix in settings.name_suffixes)]
        self._parts = settings.partial_names and settings.match != "exact"
        self._word = lru_cache(CACHED_WORDS)(self._find_word)
        self.look_up: Vocabulary = lru_cache(CACHED_PHRASES)(self._look_up)

    def degree(self, node: int) -> int:
        """The number of a node's edges."""
        return self._offsets[node + 1] - self._offsets[node]

    def is_term(self, node: int) -> bool:
        """Whether a node was taken from a corpus."""
        return self._origins is not None and NODE_ORIGINS[self._origins[node]] == "corpus"

    def is_synonym(self, phrase: str) -> bool:
        """Whether the user has said what a phrase means."""
        return phrase in self._synonyms

    def curated_neighbours(self, node: int, most: int) -> list[int]:
        """The nodes across a node's rarest curated edges, which say the most about it."""
        graph, first = self.graph, self._offsets[node]
        slots = slice(first, min(self._offsets[node + 1], first + MOST_EDGES_READ))
        neighbours = graph.adjacency.neighbours[slots]
        if graph.evidence is not None:
            relations = graph.edge_relations[graph.adjacency.edges[slots] >> 1]
            neighbours = neighbours[self._is_curated[relations]]
        return neighbours[:most].tolist()

    def named(self, phrase: str) -> list[int]:
        """The nodes that a phrase names, with every namesake."""
        graph = self.graph
        if phrase in self._synonyms:
            return self._synonyms[phrase]
        spelt = " ".join(self._word(word)[0] for word in phrase.split())
        nodes = {n for end in self._endings for n in graph.match(spelt + end, "exact").tolist()}
        if not nodes and self.settings.match == "auto" and graph.has_names([spelt], True)[0]:
            return graph.match(spelt, "auto").tolist()  # equal but for spaces
        return sorted(nodes)

    def holding(self, phrase: str) -> list[int]:
        """The nodes whose names hold a phrase."""
        spelt = " ".join(self._word(word)[0] for word in phrase.split())
        return self.graph.match(spelt, "contains").tolist()

    def _look_up(self, phrase: str) -> Known:
        if phrase in self._synonyms:
            return Known.NAME
        # Most phrases fail here, for no node has all of their words.
        shared, spellings = None, []
        for word in phrase.split():
            spelling, holders = self._word(word)
            spellings.append(spelling)
            if holders is not None:
                shared = holders if shared is None else shared & holders
        possible = shared is None or bool(shared)
        if possible or len(spellings) == 1:
            spelt = " ".join(spellings)
            loose = self.settings.match == "auto"
            if self.graph.has_names([spelt + end for end in self._endings], loose).any():
                return Known.NAME
            if shared and self._parts and (len(spellings) == 1 or self.holding(phrase)):
                return Known.PART
        return Known.START if possible or phrase in self._synonym_starts else Known.NO

    def _find_word(self, word: str) -> tuple[str, frozenset[int] | None]:
        """The graph's spelling of a word, and the nodes that hold it, unless they are too many."""
        nodes = self.graph.match(word, "contains")
        if not len(nodes) and len(respelt := self.graph.match(american(word), "contains")):
            word, nodes = american(word), respelt
        return word, frozenset(nodes.tolist()) if len(nodes) <= MOST_HOLDERS else None


def with_terms(names: GraphNames, terms: Set[str]) -> Vocabulary:
    """The vocabulary of a graph that will have these terms too."""
    begun = (start for term in terms for start in accumulate(term.split(), "{} {}".format))
    starts, curated, no, name = (
        dict.fromkeys(begun, Known.START),
        names.look_up,
        Known.NO,
        Known.NAME,
    )

    def look_up(phrase: str) -> Known:
        return name if phrase in terms else curated(phrase) or starts.get(phrase, no)

    return look_up


@lru_cache(CACHED_WORDS)
def standard(word: str) -> str:
    """A normalised word in one spelling. The normaliser misses the plural in "multicriteria"."""
    prefixed = _PREFIXED.fullmatch(word)
    return american(prefixed[1] + singular(prefixed[2]) if prefixed else word)


def folded(phrase: str) -> str:
    """What spellings of a phrase share: "multi agent" and "multiagent", "colour" and "color"."""
    return "".join(map(standard, phrase.split()))
