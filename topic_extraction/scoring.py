"""How well a phrase describes its document. A score is the product of all these factors."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from topic_extraction.background import Background
from topic_extraction.candidates import Candidate
from topic_extraction.vectors import compare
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
    passages: Sequence[Passage],
    candidates: Sequence[Sequence[Candidate]],
    background: Background,
    vectors: NDArray[np.float64],
    distinctions: NDArray[np.float32],
    title_weight: float,
) -> None:
    """Set the `score` and `focus` of each passage's candidates.

    The arrays have a row for each passage, which `Reading` describes.
    """
    owners = np.repeat(np.arange(len(passages)), [*map(len, candidates)])
    flat = [*chain.from_iterable(candidates)]
    keys, is_sampled = [one.key for one in flat], np.array([*map(background.holds, passages)])
    rarity, closeness, others = background.describe(keys, vectors[owners], is_sampled[owners])
    likeness, specificity = compare(keys, distinctions[owners])
    merits = rarity**RARITY_POWER * (CLOSENESS_FLOOR + closeness.clip(min=0))
    merits *= (MEANING_FLOOR + likeness.clip(min=0)) ** MEANING_POWER
    merits *= specificity**SPECIFICITY_POWER
    focuses = ((MEANING_FLOOR + likeness.clip(min=0)) / USUAL_MEANING) ** FOCUS_POWER
    words = np.array([len(passage.words) for passage in passages])[owners]
    merits *= _weights(flat, others > 0, words, title_weight)
    # Rounded, so that a processor's last bit does not decide a tie.
    for one, merit, focus in zip(flat, *np.round([merits, focuses], 4).tolist(), strict=True):
        one.score, one.focus = merit, focus


def _weights(
    candidates: Sequence[Candidate],
    is_shared: NDArray[np.bool_],
    document_words: NDArray[np.int64],
    title_weight: float,
) -> NDArray[np.float64]:
    """The part of each score that comes from the phrase's mentions and its kind."""

    def each(field: str, kind: type = bool) -> NDArray[Any]:
        return np.fromiter(map(attrgetter(field), candidates), kind, len(candidates))

    mentions, is_head = each("mentions", int), each("is_head")
    counted = mentions + each("in_title") * (title_weight - 1)
    counted = counted * (1 - (1 - NESTED) * each("nested_mentions", int) / mentions)
    length = np.array([1 + one.key.count(" ") for one in candidates])
    weights = counted**MENTIONS_POWER * length**LENGTH_POWER
    weights /= 1 + each("position", int) / document_words
    is_one_word, partial = (
        np.array([" " not in one.text for one in candidates], bool),
        each("partial"),
    )
    for weight, applies in (
        (UNSHARED, ~is_shared),
        (COINED, ~is_shared & each("has_acronym")),
        (EVERYDAY, each("is_everyday")),
        (VAGUE, each("is_vague")),
        (ATTRIBUTE, is_one_word & ~is_head),
        (PART, partial),
        (MODIFYING_PART, partial & ~is_head),
        (PROPER_NAME, each("proper")),
    ):
        weights[applies] *= weight
    return weights
