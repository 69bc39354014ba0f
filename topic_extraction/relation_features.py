"""The features of a pair of mentions: the words between and around them, and the two ideas.

A feature is a name, such as "before the". Most depend on one word, one mention or one pattern of
tags alone, so they are added up in those groups, and each group's total is remembered.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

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
_GAPS = 0, 1, 2, 3, 4, 6, 8, 12, 18
_RANKS = 0, 1, 3, 6, 10, 15
_COSINES = 0.0, 0.1, 0.2, 0.3, 0.45, 0.6

Group = Callable[..., list[str]]
Total = TypeVar("Total", float, tuple[str, ...])
"""Of some features: the sum of their weights, or for training the names themselves."""


class Pair(NamedTuple):
    """Two mentions in a sentence, by their places among its units."""

    clause: Clause
    left: int
    right: int

    @property
    def ideas(self) -> tuple[int, int]:
        """The numbers of the two ideas, in the sentence's order."""
        return self.clause.units[self.left].idea, self.clause.units[self.right].idea


class PairFeatures(Generic[Total]):
    """Finds a passage's pairs of mentions, each with the `total` of its features."""

    def __init__(self, total: Callable[[Iterable[str]], Total]) -> None:
        def remembered(features: Group) -> Callable[..., Total]:
            return lru_cache(CACHE_SIZE)(lambda *facts: total(features(*facts)))

        def of_a_word(kind: str) -> Callable[[str], Total]:
            return remembered(lambda word: [f"{kind} {word}"])

        self._total: Callable[[Iterable[str]], Total] = total
        self._word: dict[str, Callable[[str], Total]] = {
            kind: of_a_word(kind)
            for kind in ("before", "after", "earlier", "later", "word", "far word")
        }
        groups: list[Group] = [_of_idea, _of_ideas, _of_tags, _of_first_word, _of_last_word]
        self._groups: list[Callable[..., Total]] = [remembered(group) for group in groups]

    def pairs(
        self, passage: Passage, ideas: Sequence[Idea], cosines: Cosines
    ) -> Iterator[tuple[Pair, int, int, Total]]:
        """Each pair of mentions of different ideas, with those ideas' numbers and its total."""
        of_idea, of_ideas, *_ = self._groups
        phrases = [idea.candidate for idea in ideas]
        shapes = [_shape(phrase.key, phrase.has_acronym) for phrase in phrases]
        endings = [phrase.key[-ENDING:] for phrase in phrases]
        own = [
            of_idea(rank, len(idea.spans), endings[rank], idea.candidate.in_title)
            for rank, idea in enumerate(ideas)
        ]
        found = [one for clause in clauses(passage, ideas) for one in self._in(clause, shapes)]
        # Two things that are listed together are of a kind, and seldom act on each other.
        listed = {(one, other) for _, one, other, is_list, _ in found if is_list}
        for pair, one, other, _, total in found:
            is_listed = (one, other) in listed or (other, one) in listed
            likeness = bisect_left(_COSINES, cosines[one][other])
            both = of_ideas(
                shapes[one], shapes[other], likeness, endings[one] == endings[other], is_listed
            )
            yield pair, one, other, total + own[one] + own[other] + both

    def _in(
        self, clause: Clause, shapes: list[str]
    ) -> Iterator[tuple[Pair, int, int, bool, Total]]:
        """A sentence's pairs: their ideas, whether they are in a list, and what the words give."""
        of_word, total_of, (*_, of_tags, of_first, of_last) = self._word, self._total, self._groups
        words, tags = [*(unit.word for unit in clause.units), "$"], clause.tags
        places = [place for place, unit in enumerate(clause.units) if unit.idea >= 0]
        ideas = [clause.units[place].idea for place in places]
        tails = {
            at: sum(
                map(of_word["later"], words[at + 1 : min(at + WINDOW, len(tags))]),
                of_word["after"](words[at + 1]),
            )
            for at in places[1:]
        }
        for index, (left, one) in enumerate(zip(places[:-1], ideas, strict=False)):
            before = words[left - 1] if left else "^"
            earlier = map(of_word["earlier"], words[max(0, left - WINDOW) : left])
            lead, passed = sum(earlier, of_word["before"](before)), list[int]()
            for right in places[index + 1 : index + 1 + FURTHEST]:
                other = clause.units[right].idea
                if one != other:
                    between, pattern = words[left + 1 : right], tags[left + 1 : right]
                    has_nearer = one in passed or other in passed
                    total = lead + tails[right]
                    total += of_tags(pattern, len(passed), has_nearer, clause.is_title)
                    if len(between) <= LONGEST_PATTERN:
                        wording = " ".join(between)
                        total += total_of((f"words {wording}", f"tags {before} + {pattern}"))
                    if between:
                        kind = "word" if len(between) <= MOST_WORDS_BETWEEN else "far word"
                        total = sum(map(of_word[kind], dict.fromkeys(between)), total)
                        total += of_first(between[0], before, shapes[one])
                        total += of_last(between[-1], len(passed) < FEWEST_FAR, shapes[other])
                    yield Pair(clause, left, right), one, other, _is_list(pattern), total
                passed.append(other)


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
    if len(tags) <= LONGEST_PATTERN:
        features.append(f"tags {tags}")
    if tags:
        features += f"first tags {tags[:2]}", f"last tags {tags[-2:]}"
    if _is_list(tags):
        features.append("list")
    # What relates the two, once the other members of their lists are passed over.
    elif len(core := tags.strip(lex.CONJUNCTION + MENTION)) <= LONGEST_PATTERN:
        features.append(f"core {core}")
    return features + ["nearer mention"] * has_nearer + ["title"] * is_title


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
