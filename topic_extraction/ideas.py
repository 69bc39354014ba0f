"""Folding a document's wordings of one idea, so that each mention belongs to one phrase.

"Skin eruption" and "macular skin eruption" are one idea. "Diabetes" and "type 2 diabetes" are two,
and so are two phrases that a vocabulary keeps apart.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field

from topic_extraction.candidates import Candidate, Span
from topic_extraction.english import CONTRASTING, OPPOSING

REWORDING_SHARE = 0.5
"""How much of its score a rewording adds to its idea's."""
FEWEST_USUAL, USUAL_SHARE = 3, 0.7
"""A longer wording names an idea if it holds this share of the shorter one's mentions."""


@dataclass(eq=False, slots=True)
class Idea:
    """A phrase, with the mentions of it and of its rewordings that no other idea has."""

    candidate: Candidate
    score: float
    spans: list[Span] = field(default_factory=list)
    rewordings: list[Candidate] = field(default_factory=list)


def fold(candidates: Sequence[Candidate], established: Container[str]) -> list[Idea]:
    """The ideas among candidates, which come best first. `established` holds a vocabulary's keys.

    Of two phrases that overlap in the text, the better takes the mention.
    """
    words = {one.key: frozenset(one.key.split()) for one in candidates}
    same, narrower = _compare(candidates, words, established)
    ideas: dict[str, Idea] = {}
    taken: set[int] = set()
    for candidate in candidates:
        home = next((ideas[key] for key in same[candidate.key] if key in ideas), None)
        idea = home or Idea(candidate, candidate.score)
        if home:
            _absorb(home, candidate, taken, established)
        elif _is_piece_of_one(candidate, ideas, words, narrower[candidate.key]):
            continue
        # The "diabetes" of "type 2 diabetes" is no mention of diabetes as such.
        reserved = {span.stop for other in narrower[candidate.key] for span in other.spans}
        for span in candidate.spans:
            places = range(span.first, span.stop)
            if span.stop not in reserved and taken.isdisjoint(places):
                idea.spans.append(span)
                taken.update(places)
        if idea.spans and not home:
            ideas[candidate.key] = idea
    return sorted(ideas.values(), key=lambda idea: -idea.score)


def is_opposing(modifiers: Iterable[str]) -> bool:
    """Whether normalised words, such as "non" or "false", deny what they modify."""
    return not OPPOSING.isdisjoint(modifiers)


def _absorb(idea: Idea, rewording: Candidate, taken: set[int], established: Container[str]) -> None:
    """Add a rewording, which names the idea if it is the better name."""
    idea.score += REWORDING_SHARE * rewording.score
    named = idea.candidate
    if _is_better_name(rewording, named, established):
        idea.candidate, rewording = rewording, named
        ends = {span.stop for span in idea.candidate.spans}
        for span in [span for span in idea.spans if span.stop in ends]:
            idea.spans.remove(span)
            taken.difference_update(range(span.first, span.stop))
    idea.rewordings.append(rewording)


def _is_better_name(new: Candidate, old: Candidate, established: Container[str]) -> bool:
    """The wording that a paper keeps to is best, and then a vocabulary's.

    A paper that nearly always says "large language model" means no mere language model.
    """
    short, long = sorted((new, old), key=lambda one: len(one.key))
    if _is_fixed(long) and long.mentions >= USUAL_SHARE * short.mentions:
        return long is new
    return new.key in established and old.key not in established and not new.is_everyday


def _is_piece_of_one(
    candidate: Candidate,
    ideas: dict[str, Idea],
    words: dict[str, frozenset[str]],
    narrower: list[Candidate],
) -> bool:
    """Whether a better idea has all its words, as "private equity fund" has "private equity"."""
    own = words[candidate.key]
    holders = [name for idea in ideas.values() if own <= words[name := idea.candidate.key]]
    if not holders:
        return False
    apart = [other.key for other in narrower]
    if candidate.is_everyday:  # "return" adds nothing to "bond return" and "stock return"
        apart = [key for key in apart if is_opposing(words[key])]
    return any(name not in apart for name in holders)


def _compare(
    candidates: Sequence[Candidate], words: dict[str, frozenset[str]], established: Container[str]
) -> tuple[dict[str, list[str]], dict[str, list[Candidate]]]:
    """By key, the keys that a phrase may fold into, and the longer phrases that are other ideas."""
    same: dict[str, list[str]] = defaultdict(list)
    narrower: dict[str, list[Candidate]] = defaultdict(list)
    by_head = defaultdict(list)
    for candidate in candidates:
        by_head[candidate.key.rpartition(" ")[2]].append(candidate)
    for group in by_head.values():
        for short in group if len(group) > 1 else ():
            own = words[short.key]
            longer = [one for one in group if own <= words[one.key] and one is not short]
            if not longer:
                continue
            kinds = [
                one for one in longer if not any(words[o.key] < words[one.key] for o in longer)
            ]
            stressed = [one for one in kinds if one.mentions > 1 or one.key in established]
            for one in longer:
                if (
                    _is_contrasting(words[one.key] - own)
                    or (one.key in established and short.key in established)
                    or (len(stressed) > 1 and one in stressed)  # the paper tells them apart
                ):
                    narrower[short.key].append(one)
                    continue
                same[one.key].append(short.key)
                if len(kinds) == 1 or stressed == [one]:  # or it could be short for another
                    same[short.key].append(one.key)
    for long in filter(_is_fixed, candidates):  # "motor vehicle", only in "motor vehicle crash"
        for short in candidates if long.key.count(" ") > 1 else ():
            is_piece = long.key.startswith(f"{short.key} ") and short.mentions <= long.mentions
            if is_piece and " " in short.key:
                same[long.key].append(short.key)
    return same, narrower


def _is_fixed(candidate: Candidate) -> bool:
    return candidate.is_abbreviated or candidate.mentions >= FEWEST_USUAL


def _is_contrasting(modifiers: frozenset[str]) -> bool:
    return not CONTRASTING.isdisjoint(modifiers) or any(map(str.isdigit, modifiers))
