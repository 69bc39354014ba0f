"""How well a phrase describes its document. A score is the product of all these factors."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from topic_extraction.background import Background
from topic_extraction.candidates import Candidate
from topic_extraction.vectors import Vector, compare
from topic_extraction.words import Passage

MENTIONS_POWER = 0.8
LENGTH_POWER = 0.7
RARITY_POWER = 1.5
MEANING_POWER = 1.3
"""Of the cosine between the phrase's and the document's word vectors."""
SPECIFICITY_POWER = 0.8
"""Of how much the phrase's words say, by the length of their vectors."""
FOCUS_POWER, USUAL_MEANING = 1.7, 0.5
"""A phrase's `focus` is 1 where that cosine, with its floor, has the usual value."""
CLOSENESS_FLOOR, MEANING_FLOOR = 0.2, 0.15
"""Added to a cosine, so that 0 does not wipe out a score."""

# Weights, each against 1 for a phrase that is not of that kind.
NESTED = 0.4  # a mention inside a longer noun phrase
UNSHARED = 0.5  # no other sampled document uses it
COINED = 0.4  # unshared, and it holds an acronym, as a system's name does
ATTRIBUTE = 0.4  # a word that only ever stands before another noun
EVERYDAY = 0.6  # one word of the general lexicon, such as "patient"
VAGUE = 0.3  # none of its words says much
PROPER_NAME = 2.5
PART = 0.6  # only a part of a known name
MODIFYING_PART = 0.5  # a part that always has a noun after it


def score(
    candidates: Sequence[Candidate],
    passage: Passage,
    background: Background,
    vector: NDArray[np.float64],
    distinction: Vector,
    title_weight: float,
) -> None:
    """Set each candidate's `score` and `focus`. `Reading` describes the passage's two vectors."""
    keys = [one.key for one in candidates]
    rarity, closeness, others = background.describe(passage, vector, keys)
    likeness, specificity = compare(keys, distinction)
    merits = rarity**RARITY_POWER * (CLOSENESS_FLOOR + closeness.clip(min=0))
    merits *= (MEANING_FLOOR + likeness.clip(min=0)) ** MEANING_POWER
    merits *= specificity**SPECIFICITY_POWER
    focuses = ((MEANING_FLOOR + likeness.clip(min=0)) / USUAL_MEANING) ** FOCUS_POWER
    rows = zip(candidates, merits.tolist(), others.tolist(), focuses.round(4).tolist(), strict=True)
    for candidate, merit, shared, focus in rows:
        candidate.focus = focus
        if not shared:
            merit *= UNSHARED * (COINED if candidate.has_acronym else 1)
        # Rounded, so that a processor's last bit does not decide a tie.
        candidate.score = round(merit * _prominence(candidate, passage, title_weight), 4)


def _prominence(candidate: Candidate, passage: Passage, title_weight: float) -> float:
    """The part of a score that the document alone decides."""
    mentions = candidate.mentions + candidate.in_title * (title_weight - 1)
    mentions *= 1 - (1 - NESTED) * candidate.nested_mentions / candidate.mentions
    weight = mentions**MENTIONS_POWER * (1 + candidate.key.count(" ")) ** LENGTH_POWER
    weight /= 1 + candidate.position / len(passage.words)
    if candidate.is_everyday:
        weight *= EVERYDAY
    if candidate.is_vague:
        weight *= VAGUE
    if not candidate.is_head and " " not in candidate.text:
        weight *= ATTRIBUTE
    if candidate.partial:
        weight *= PART * (1 if candidate.is_head else MODIFYING_PART)
    return weight * PROPER_NAME if candidate.proper else weight
