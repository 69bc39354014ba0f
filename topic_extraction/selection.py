"""Putting scored candidates in the order in which they become keywords."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import cycle, islice

from topic_extraction.candidates import Candidate

STEM_LETTERS = 6
"""Words that share this many first letters count as one: "radiology", "radiological"."""
OVERLAP_COST = 0.7
"""The share of its score that a keyword loses if earlier ones have all its words."""
SHARE_FLOOR = 0.5
"""Added to each LDA topic share, so that a topic with no good phrase promotes no poor one."""


def choose_keywords(candidates: Sequence[Candidate], central: int, count: int) -> list[Candidate]:
    """Up to `count` keywords that do not repeat one another, the `central` ones first.

    They come by score, less a cost for words that earlier keywords have. Where the candidates have
    topic shares, the dominant topic picks the central ones, and the secondary topics take turns to
    pick the rest.
    """
    topics = len(candidates[0].topic_shares) if candidates else 0
    if topics < 2:
        rankings = [_Ranking(candidates, None)] * count
    else:
        dominant, *secondary = (_Ranking(candidates, topic) for topic in range(topics))
        rankings = [*[dominant] * central, *islice(cycle(secondary), count)]
    chosen: list[Candidate] = []
    stems: set[str] = set()
    for ranking in rankings[:count]:
        if (pick := ranking.pop(chosen, stems)) is None:
            break
        chosen.append(pick)
        stems.update(_stems(pick))
    return chosen


def repeats(candidate: Candidate, chosen: Iterable[Candidate]) -> bool:
    """Whether a candidate lies within a chosen keyword, or holds one."""
    padded = f" {candidate.key} "
    return any(
        padded in f" {other.key} " or f" {other.key} " in padded or other.text == candidate.text
        for other in chosen
    )


class _Ranking:
    """Candidates in a heap. A merit only falls, so it is brought up to date when it is on top."""

    def __init__(self, candidates: Sequence[Candidate], topic: int | None) -> None:
        self._candidates = candidates
        self._merits = [
            one.score * (1 if topic is None else SHARE_FLOOR + one.topic_shares[topic])
            for one in candidates
        ]
        self._heap = [(-self._merits[i], one.position, i) for i, one in enumerate(candidates)]
        heapq.heapify(self._heap)

    def pop(self, chosen: Sequence[Candidate], stems: set[str]) -> Candidate | None:
        while self._heap:
            stale, position, index = heapq.heappop(self._heap)
            own = _stems(candidate := self._candidates[index])
            overlap = sum(map(stems.__contains__, own)) / len(own)
            merit = self._merits[index] * (1 - OVERLAP_COST * overlap)
            if merit < -stale:
                heapq.heappush(self._heap, (-merit, position, index))
            elif not repeats(candidate, chosen):
                return candidate
        return None


def _stems(candidate: Candidate) -> list[str]:
    return [word[:STEM_LETTERS] for word in candidate.key.split(" ")]
