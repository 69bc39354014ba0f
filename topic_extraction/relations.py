"""Which of a document's ideas its sentences relate, and how surely.

Each pair of mentions in a sentence is scored by logistic regression on the words between and around
them. benchmarks/train_relations.py learns the weights. Outside English, nearness alone decides.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import repeat
from pathlib import Path

from topic_extraction.ideas import Idea
from topic_extraction.languages import ENGLISH
from topic_extraction.relation_features import Pair, PairFeatures
from topic_extraction.relation_labels import label_between
from topic_extraction.vectors import Cosines
from topic_extraction.words import Passage

WEIGHTS_FILE = Path(__file__).with_name("relation_weights.json")
LABEL_BONUS = 2.0
"""In choosing which sentence to show: how much more one counts if it gives a label."""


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
        labelled = (
            (round(chance, 4), pair, label_between(pair.clause, pair.left, pair.right))
            for chance, pair in self.pairs
        )
        _, pair, label = max(labelled, key=lambda one: one[0] * (LABEL_BONUS if one[2] else 1))
        return pair.one, label, pair.other, pair.clause.text


def find_relations(
    passage: Passage, ideas: Sequence[Idea], cosines: Cosines
) -> dict[tuple[int, int], Relation]:
    """A relation for each two ideas that share a sentence, under their numbers in rising order."""
    relations, is_english = dict[tuple[int, int], Relation](), passage.language == ENGLISH
    for pair, logit in _scorer().pairs(passage, ideas, cosines):
        chance = 1 / (1 + (math.exp(-logit) if is_english else pair.right - pair.left))
        ends = (pair.one, pair.other) if pair.one < pair.other else (pair.other, pair.one)
        if relation := relations.get(ends):
            relation.strength = round(1 - (1 - relation.strength) * (1 - chance), 4)
            relation.pairs.append((chance, pair))
        else:
            relations[ends] = Relation(round(chance, 4), [(chance, pair)])
    return relations


@cache
def _scorer() -> PairFeatures[float]:
    weight, zeros = json.loads(WEIGHTS_FILE.read_bytes())["weights"].get, repeat(0.0)
    return PairFeatures[float](lambda features: sum(map(weight, features, zeros)))
