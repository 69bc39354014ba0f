"""The features of a pair of mentions: the words between and around them, and the two ideas.

A feature is a name, such as "before the". Most depend on one word, one mention or one pattern of
tags alone, so they are added up in those groups, and each group's total is remembered.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

from topic_extraction import lexicon as lex
from topic_extraction.clauses import MENTION, Clause, clauses
from topic_extraction.ideas import Idea
from topic_extraction.vectors import Cosines
from topic_extraction.words import Passage

FURTHEST = 6
"""A mention is paired with this many of the next ones in its sentence."""
FEWEST_FAR = 2
"""Two mentions with this many others between them are far apart."""
LONGEST_PATTERN = 4
MOST_WORDS_BETWEEN = 8
WINDOW = 4
ENDING = 3
CACHE_SIZE = 30_000
_STATE_ENDING = re.compile(r"(?:ia|sis|itis|ity|ion|ism|ment|ness|ure|[ae]nce|thy|oma|ing)$")
_CLAUSE_MARKS = lex.BEFORE_VERB + lex.AUXILIARY + lex.CONJUNCTION + lex.OTHER
_LISTED = lex.CONJUNCTION + lex.NOUN + MENTION
_WORDS = "before", "after", "earlier", "later", "word", "far word"
_GAPS = 0, 1, 2, 3, 4, 6, 8, 12, 18
_RANKS = 0, 1, 3, 6, 10, 15
_COSINES = 0.0, 0.1, 0.2, 0.3, 0.45, 0.6

Total = TypeVar("Total", float, tuple[str, ...])
"""Of some features: the sum of their weights, or for training the names themselves."""


@dataclass(slots=True)
class Pair:
    """Two mentions in a sentence.

    Attributes:
        left, right: Their places among its units.
        one, other: The numbers of their ideas.
        between: The tags of the units between them.
    """

    clause: Clause
    left: int
    right: int
    one: int
    other: int
    between: str


class PairFeatures(Generic[Total]):
    """Finds a passage's pairs of mentions, each with the `total` of its features."""

    def __init__(self, total: Callable[[Iterable[str]], Total]) -> None:
        def remembered(group: Callable[..., list[str]]) -> Callable[..., Total]:
            return lru_cache(CACHE_SIZE)(lambda *facts: total(group(*facts)))

        def of_a_word(kind: str) -> Callable[[str], Total]:
            return remembered(lambda word: [f"{kind} {word}"])

        self._word: dict[str, Callable[[str], Total]] = {kind: of_a_word(kind) for kind in _WORDS}
        self._idea: Callable[..., Total] = remembered(_of_idea)
        self._ideas: Callable[..., Total] = remembered(_of_ideas)
        self._tags: Callable[..., Total] = remembered(_of_tags)
        self._wording: Callable[..., Total] = remembered(_of_wording)
        self._first_word: Callable[..., Total] = remembered(_of_first_word)
        self._last_word: Callable[..., Total] = remembered(_of_last_word)

    def pairs(
        self, passage: Passage, ideas: Sequence[Idea], cosines: Cosines
    ) -> Iterator[tuple[Pair, Total]]:
        """Each pair of mentions of different ideas, with its total."""
        phrases = [idea.candidate for idea in ideas]
        shapes = [_shape(phrase.key, phrase.has_acronym) for phrase in phrases]
        endings = [phrase.key[-ENDING:] for phrase in phrases]
        own = [
            self._idea(rank, len(idea.spans), endings[rank], idea.candidate.in_title)
            for rank, idea in enumerate(ideas)
        ]
        found = [one for clause in clauses(passage, ideas) for one in self._in(clause, shapes)]
        # Two things that are listed together are of a kind, and seldom act on each other.
        listed = {(pair.one, pair.other) for pair, _ in found if _is_list(pair.between)}
        for pair, total in found:
            one, other = pair.one, pair.other
            is_listed = (one, other) in listed or (other, one) in listed
            likeness = bisect_left(_COSINES, cosines[one][other])
            end_alike = endings[one] == endings[other]
            total += self._ideas(shapes[one], shapes[other], likeness, end_alike, is_listed)
            yield pair, total + own[one] + own[other]

    def _in(self, clause: Clause, shapes: list[str]) -> list[tuple[Pair, Total]]:
        """A sentence's pairs, with the totals of what its words and tags give."""
        of_word, found = self._word, []
        words, tags = [unit.word for unit in clause.units], clause.tags
        mentions = [(at, unit.idea) for at, unit in enumerate(clause.units) if unit.idea >= 0]
        tails = {at: self._after(words[at + 1 : at + WINDOW]) for at, _ in mentions[1:]}
        for index, (left, one) in enumerate(mentions[:-1], 1):
            before = words[left - 1] if left else "^"
            earlier = map(of_word["earlier"], words[max(0, left - WINDOW) : left])
            lead, passed = sum(earlier, of_word["before"](before)), list[int]()
            for right, other in mentions[index : index + FURTHEST]:
                if one != other:
                    between, pattern = words[left + 1 : right], tags[left + 1 : right]
                    has_nearer = one in passed or other in passed
                    total = self._tags(pattern, len(passed), has_nearer, clause.is_title)
                    if len(between) <= LONGEST_PATTERN:
                        total += self._wording(" ".join(between), before, pattern)
                    if between:
                        kind = "word" if len(between) <= MOST_WORDS_BETWEEN else "far word"
                        total = sum(map(of_word[kind], dict.fromkeys(between)), total)
                        total += self._first_word(between[0], before, shapes[one])
                        is_near = len(passed) < FEWEST_FAR
                        total += self._last_word(between[-1], is_near, shapes[other])
                    pair = Pair(clause, left, right, one, other, pattern)
                    found.append((pair, total + lead + tails[right]))
                passed.append(other)
        return found

    def _after(self, words: list[str]) -> Total:
        """Of the words that follow a mention in its sentence."""
        nearest = self._word["after"](words[0] if words else "$")
        return sum(map(self._word["later"], words), nearest)


def _of_idea(rank: int, mentions: int, ending: str, in_title: bool) -> list[str]:
    features = [f"rank {bisect_left(_RANKS, rank)}", f"mentions {min(mentions, 4)}"]
    return [*features, f"ending {ending}"] + ["in title"] * in_title


def _of_ideas(one: str, other: str, likeness: int, end_alike: bool, is_listed: bool) -> list[str]:
    """`one` and `other` are their shapes."""
    features = [f"shapes {one} {other}", f"cosine {likeness}"] + ["same shape"] * (one == other)
    return features + ["same ending"] * end_alike + ["listed"] * is_listed


def _of_tags(tags: str, others: int, has_nearer: bool, is_title: bool) -> list[str]:
    """`tags` are of the units between two mentions, and `others` of those are mentions too."""
    features = [
        "bias",
        f"gap {bisect_right(_GAPS, len(tags))}",
        f"ideas {others}",
        f"verbs {min(tags.count(lex.VERB), 3)} {_distance(others < FEWEST_FAR)}",
        f"prepositions {min(tags.count(lex.PREPOSITION), 4)}",
        f"clauses {min(sum(map(tags.count, _CLAUSE_MARKS)), 4)}",
    ]
    if tags:
        features += f"first tags {tags[:2]}", f"last tags {tags[-2:]}"
    if _is_list(tags):
        features.append("list")
    # What relates the two, once the other members of their lists are passed over.
    elif len(core := tags.strip(lex.CONJUNCTION + MENTION)) <= LONGEST_PATTERN:
        features.append(f"core {core}")
    return features + ["nearer mention"] * has_nearer + ["title"] * is_title


def _of_wording(words: str, before: str, tags: str) -> list[str]:
    return [f"words {words}", f"tags {tags}", f"tags {before} + {tags}"]


def _of_first_word(word: str, before: str, shape: str) -> list[str]:
    return [f"first {word}", f"around {before} + {word}", f"{shape} + {word}"]


def _of_last_word(word: str, is_near: bool, shape: str) -> list[str]:
    return [f"last {word}", f"end {word} {_distance(is_near)}", f"{word} + {shape}"]


def _distance(is_near: bool) -> str:
    return "near" if is_near else "far"


def _is_list(tags: str) -> bool:
    return lex.CONJUNCTION in tags and not tags.strip(_LISTED)


def _shape(key: str, has_acronym: bool) -> str:
    """A rough kind of term. Two drugs have one shape, and a drug and its side effect mostly two."""
    modifiers, _, head = key.rpartition(" ")
    if not head.isalpha() or (has_acronym and not modifiers):
        return "code"
    plain, modified = _shapes_with(head)
    return modified if modifiers else plain


@lru_cache(CACHE_SIZE)
def _shapes_with(head: str) -> tuple[str, str]:
    """The shape of a word alone, and that of a longer phrase which ends in it."""
    if _STATE_ENDING.search(head):
        return "state-word", "state"
    return ("word", "phrase") if lex.is_common_word(head) else ("name", "name")
