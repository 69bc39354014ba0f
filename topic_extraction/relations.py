"""Which of a document's ideas its sentences relate, and how surely.

Each pair of mentions in a sentence is scored by logistic regression on the words between and around
them. benchmarks/train_relations.py learns the weights. Outside English, nearness alone decides.
"""

import json
import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from topic_extraction import lexicon as lex
from topic_extraction.candidates import Candidate
from topic_extraction.clauses import MENTION, Clause, Unit, clauses
from topic_extraction.ideas import Idea
from topic_extraction.languages import ENGLISH
from topic_extraction.relation_labels import label_between
from topic_extraction.vectors import meanings_of
from topic_extraction.words import Passage

WEIGHTS_FILE = Path(__file__).with_name("relation_weights.json")
FURTHEST = 6
"""A mention is paired with this many of the next ones in its sentence."""
LONGEST_PATTERN = 4
MOST_WORDS_BETWEEN = 8
LABEL_BONUS = 2.0
"""In choosing which sentence to show: how much more one counts if it gives a label."""
WINDOW = 4
ENDING = 3
_STATE_ENDING = re.compile(r"(?:ia|sis|itis|ity|ion|ism|ment|ness|ure|[ae]nce|thy|oma|ing)$")
_CLAUSE_MARKS = lex.BEFORE_VERB + lex.AUXILIARY + lex.CONJUNCTION + lex.OTHER
_GAPS = 0, 1, 2, 3, 4, 6, 8, 12, 18
_RANKS = 0, 1, 3, 6, 10, 15
_COSINES = 0.0, 0.1, 0.2, 0.3, 0.45, 0.6


class Pair(NamedTuple):
    """Two mentions in a sentence, by their places among its units."""

    clause: Clause
    left: int
    right: int

    @property
    def ideas(self) -> tuple[int, int]:
        """The numbers of the two ideas, in the sentence's order."""
        return self.clause.units[self.left].idea, self.clause.units[self.right].idea


@dataclass(eq=False, slots=True)
class Relation:
    """What a document says of two ideas.

    Attributes:
        strength: The chance that some sentence relates them.
        pairs: Each place where they meet, with its own chance.
    """

    strength: float
    pairs: list[tuple[float, Pair]]

    def statement(self) -> tuple[int, str | None, int, str]:
        """The clearest place: its first idea, a label in its words, its second, and its text."""
        labelled = ((chance, pair, label_between(*pair)) for chance, pair in self.pairs)
        _, pair, label = max(labelled, key=lambda one: one[0] * (LABEL_BONUS if one[2] else 1))
        return pair.ideas[0], label, pair.ideas[1], pair.clause.text


def find_relations(passage: Passage, ideas: Sequence[Idea]) -> dict[tuple[int, int], Relation]:
    """A relation for each two ideas that share a sentence, under their numbers in rising order."""
    weights, relations = _weights(), dict[tuple[int, int], Relation]()
    for pair, features in described_pairs(passage, ideas):
        if passage.language == ENGLISH:
            chance = 1 / (1 + math.exp(-sum([weights.get(one, 0.0) for one in features])))
        else:
            chance = 1 / (1 + pair.right - pair.left)
        one, other = sorted(pair.ideas)
        relation = relations.setdefault((one, other), Relation(0.0, []))
        relation.strength = round(1 - (1 - relation.strength) * (1 - chance), 4)
        relation.pairs.append((round(chance, 4), pair))
    return relations


def described_pairs(passage: Passage, ideas: Sequence[Idea]) -> Iterator[tuple[Pair, list[str]]]:
    """The pairs of mentions of different ideas, each with the names of its features."""
    meanings = meanings_of([idea.candidate.key for idea in ideas])
    cosines = (meanings @ meanings.T).round(3).tolist()
    traits = [_traits(idea, rank) for rank, idea in enumerate(ideas)]
    shapes = [_shape(idea.candidate) for idea in ideas]
    endings = [idea.candidate.key[-ENDING:] for idea in ideas]
    found = [*_pairs(passage, ideas)]
    # Two things that are listed together are of a kind, and seldom act on each other.
    listed = {frozenset(pair.ideas) for pair, features in found if "list" in features}
    for pair, features in found:
        one, other = pair.ideas
        features += traits[one] + traits[other] + ["listed"] * (frozenset(pair.ideas) in listed)
        features.append(f"cosine {bisect_left(_COSINES, cosines[one][other])}")
        features += [f"shapes {shapes[one]} {shapes[other]}"]
        features += ["same shape"] * (shapes[one] == shapes[other])
        features += ["same ending"] * (endings[one] == endings[other])
        if between := pair.clause.units[pair.left + 1 : pair.right]:
            features += [
                f"{shapes[one]} + {between[0].word}",
                f"{between[-1].word} + {shapes[other]}",
            ]
        yield pair, features


def _pairs(passage: Passage, ideas: Sequence[Idea]) -> Iterator[tuple[Pair, list[str]]]:
    for clause in clauses(passage, ideas):
        units = clause.units
        mentions = [(place, unit.idea) for place, unit in enumerate(units) if unit.idea >= 0]
        for index, (left, one) in enumerate(mentions):
            between: list[int] = []
            for right, other in mentions[index + 1 : index + 1 + FURTHEST]:
                if one != other:
                    features = _context(units, left, right, len(between))
                    features += ["title"] * clause.is_title
                    features += ["nearer mention"] * (one in between or other in between)
                    yield Pair(clause, left, right), features
                between.append(other)


def _traits(idea: Idea, rank: int) -> list[str]:
    traits = [f"rank {bisect_left(_RANKS, rank)}", f"mentions {min(len(idea.spans), 4)}"]
    traits.append(f"ending {idea.candidate.key[-ENDING:]}")
    return traits + ["in title"] * idea.candidate.in_title


def _shape(candidate: Candidate) -> str:
    """A rough kind of term. Two drugs have one shape, and a drug and its side effect mostly two."""
    *modifiers, head = candidate.key.split()
    if not head.isalpha() or (candidate.has_acronym and not modifiers):
        return "code"
    if _STATE_ENDING.search(head):
        return "state" if modifiers else "state-word"
    if lex.is_common_word(head):
        return "phrase" if modifiers else "word"
    return "name"


def _context(units: list[Unit], left: int, right: int, others: int) -> list[str]:
    """Features of the words between two mentions, and of those around them."""
    between = units[left + 1 : right]
    tags, words = "".join([unit.tag for unit in between]), [unit.word for unit in between]
    before = units[left - 1].word if left else "^"
    after = units[right + 1].word if right + 1 < len(units) else "$"
    near = "near" if others < 2 else "far"
    features = [
        "bias",
        f"gap {bisect_right(_GAPS, len(between))}",
        f"ideas {others}",
        f"verbs {min(tags.count(lex.VERB), 3)} {near}",
        f"prepositions {min(tags.count(lex.PREPOSITION), 4)}",
        f"clauses {min(sum(map(tags.count, _CLAUSE_MARKS)), 4)}",
        f"before {before}",
        f"after {after}",
        *[f"earlier {unit.word}" for unit in units[max(0, left - WINDOW) : left]],
        *[f"later {unit.word}" for unit in units[right + 1 : right + WINDOW]],
    ]
    if len(between) <= LONGEST_PATTERN:
        features += [f"words {' '.join(words)}", f"tags {tags}", f"tags {before} + {tags}"]
    if words:
        features += [f"first {words[0]}", f"last {words[-1]}", f"around {before} + {words[0]}"]
        features += [f"first tags {tags[:2]}", f"last tags {tags[-2:]}", f"end {words[-1]} {near}"]
    if tags and not tags.strip(lex.CONJUNCTION + lex.NOUN + MENTION) and lex.CONJUNCTION in tags:
        features.append("list")
    else:  # what relates the two, once the other members of their lists are passed over
        core = tags.strip(lex.CONJUNCTION + MENTION)
        features += [f"core {core}"] * (len(core) <= LONGEST_PATTERN)
    kind = "word" if len(between) <= MOST_WORDS_BETWEEN else "far word"
    return features + [f"{kind} {word}" for word in dict.fromkeys(words)]


@cache
def _weights() -> dict[str, float]:
    return json.loads(WEIGHTS_FILE.read_bytes())["weights"]
