"""Putting scored candidates in the order in which they become keywords."""

from collections.abc import Iterable, Sequence
from operator import mul

from topic_extraction.candidates import Candidate
from topic_extraction.vectors import Cosines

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
    cosines: Cosines | None = None,
) -> list[Candidate]:
    """Up to `count` keywords that do not repeat one another, the `central` ones first.

    They come by score, less a cost for words that earlier keywords have. Where the candidates have
    topics, the dominant topic gives the central ones, and the others give the rest.

    Args:
        ties: How well each two candidates are related, from 0. A keyword's score then counts
            as far as it is tied to some earlier keyword.
        cosines: Between each two candidates. Those that are alike then count as overlapping.
    """
    stems = [[word[:STEM_LETTERS] for word in one.key.split(" ")] for one in candidates]
    chosen: list[Candidate] = []
    used: set[str] = set()
    weights, overlaps = [1.0] * len(candidates), [0.0] * len(candidates)
    # Of equal merits, the first in this order wins.
    left = sorted(range(len(candidates)), key=lambda at: candidates[at].position)
    has_topics = any(one.topic_shares for one in candidates)
    while left and len(chosen) < count:
        power = CENTRAL_TIE_POWER if len(chosen) < central else 1
        merits = [
            candidates[at].score * (weights[at] ** power * (1 - OVERLAP_COST * overlaps[at]))
            for at in left
        ]
        if has_topics:
            topical = (_topic_weight(candidates[at], chosen, central) for at in left)
            merits = [*map(mul, merits, topical)]
        pick = left.pop(merits.index(max(merits)))
        if not weights[pick] or repeats(candidates[pick], chosen):
            continue
        if ties is not None:
            weights = [*map(max, weights, ties[pick])] if chosen else [*ties[pick]]
        chosen.append(candidates[pick])
        new = {*stems[pick]} - used
        used |= new
        for at in left:
            if cosines is not None and cosines[pick][at] > UNLIKE:
                overlaps[at] = max(overlaps[at], cosines[pick][at] - UNLIKE)
            if not new.isdisjoint(stems[at]):
                shared = sum(map(used.__contains__, stems[at])) / len(stems[at])
                overlaps[at] = max(overlaps[at], shared)
    return chosen


def repeats(candidate: Candidate, chosen: Iterable[Candidate]) -> bool:
    """Whether a candidate lies within a chosen keyword, or holds one."""
    key = candidate.key
    for other in chosen:
        may_hold = key in other.key or other.key in key
        if may_hold and (f" {key} " in f" {other.key} " or f" {other.key} " in f" {key} "):
            return True
        if other.text == candidate.text:
            return True
    return False


def _topic_weight(candidate: Candidate, chosen: Sequence[Candidate], central: int) -> float:
    if not candidate.topic_shares:
        return 1.0
    topic = candidate.topic_rank
    if len(chosen) < central:
        return OFF_TOPIC if topic else 1.0
    repeated = sum(other.topic_rank == topic for other in chosen[central:])
    return USED_TOPIC**repeated if topic else OFF_TOPIC
