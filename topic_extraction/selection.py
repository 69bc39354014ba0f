"""Putting scored candidates in the order in which they become keywords."""

from collections.abc import Iterable, Sequence

import numpy as np

from topic_extraction.candidates import Candidate
from topic_extraction.vectors import meanings_of

STEM_LETTERS = 6
"""Words that share this many first letters count as one: "radiology", "radiological"."""
OVERLAP_COST = 0.6
"""The share of its score that a keyword loses if earlier ones have all its words."""
UNLIKE = 0.4
"""Above this cosine two phrases start to count as overlapping, whatever their words."""
CENTRAL_TIE_POWER = 0.3
"""Below 1, since a main topic should be central even where it is only loosely tied."""
OFF_TOPIC = 0.04
"""Under LDA, the weight of a central keyword from another topic than the dominant one, and of a
marginal one from that topic."""
USED_TOPIC = 0.4
"""The weight of a marginal keyword, for each earlier one from its topic."""


def choose_keywords(
    candidates: Sequence[Candidate],
    central: int,
    count: int,
    ties: Sequence[Sequence[float]] | None = None,
) -> list[Candidate]:
    """Up to `count` keywords that do not repeat one another, the `central` ones first.

    They come by score, less a cost for words that earlier keywords have. Where the candidates have
    topics, the dominant topic gives the central ones, and the others give the rest.

    Args:
        ties: How well each two candidates are related, from 0. A keyword's score then counts
            as far as it is tied to some earlier keyword.
    """
    stems = [[word[:STEM_LETTERS] for word in one.key.split(" ")] for one in candidates]
    chosen: list[Candidate] = []
    used: set[str] = set()
    weights, likeness = [1.0] * len(candidates), [0.0] * len(candidates)
    meanings = None if ties is None else meanings_of([one.key for one in candidates])

    def merit(index: int) -> tuple[float, int]:
        one, own = candidates[index], stems[index]
        overlap = max(likeness[index], sum(map(used.__contains__, own)) / len(own))
        tie = weights[index] ** (CENTRAL_TIE_POWER if len(chosen) < central else 1)
        weight = tie * (1 - OVERLAP_COST * overlap) * _topic_weight(one, chosen, central)
        return one.score * weight, -one.position

    left = list(range(len(candidates)))
    while left and len(chosen) < count:
        left.remove(pick := max(left, key=merit))
        if weights[pick] and not repeats(candidates[pick], chosen):
            if ties is not None and meanings is not None:
                cosines = (meanings @ meanings[pick]).round(3)
                likeness = np.maximum(likeness, cosines - UNLIKE).tolist()
                weights = [*map(max, weights, ties[pick])] if chosen else [*ties[pick]]
            chosen.append(candidates[pick])
            used.update(stems[pick])
    return chosen


def repeats(candidate: Candidate, chosen: Iterable[Candidate]) -> bool:
    """Whether a candidate lies within a chosen keyword, or holds one."""
    padded = f" {candidate.key} "
    return any(
        padded in f" {other.key} " or f" {other.key} " in padded or other.text == candidate.text
        for other in chosen
    )


def _topic_weight(candidate: Candidate, chosen: Sequence[Candidate], central: int) -> float:
    if not candidate.topic_shares:
        return 1.0
    topic = candidate.topic_rank
    if len(chosen) < central:
        return OFF_TOPIC if topic else 1.0
    repeated = sum(other.topic_rank == topic for other in chosen[central:])
    return USED_TOPIC**repeated if topic else OFF_TOPIC
