"""A sentence as a short list of units: mentions of ideas, other noun phrases, and plain words."""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from topic_extraction import lexicon as lex
from topic_extraction.ideas import Idea
from topic_extraction.sentences import sentences
from topic_extraction.words import STOP, Passage, Word

MENTION = "E"
"""The tag of a unit that mentions an idea."""
SUFFIX = "H"
_MODIFIERS = lex.NOMINAL + lex.FILLER + lex.NUMBER
_OPENS_A_PHRASE = lex.DETERMINER + _MODIFIERS
_NOUNS = lex.NOUN + lex.PLURAL
# The tagger has no need to tell these stop words apart.
_STOP_WORD_TAGS = dict.fromkeys(("give", "made", "make", "seem", "seems", "show", "used"), lex.VERB)
_STOP_WORD_TAGS |= dict.fromkeys(("less", "more", "most", "very", "well"), lex.ADVERB)


@dataclass(slots=True)
class Unit:
    """A word, or a noun phrase with its determiner and modifiers.

    Attributes:
        word: What stands for it in a feature: a word, a noun phrase's last, or MENTION.
        first, stop: Its words in the passage.
        idea: The number of the idea that it mentions, or -1.
        core_first, core_stop: The words of the mention itself.
    """

    tag: str
    word: str
    first: int
    stop: int
    idea: int = -1
    core_first: int = 0
    core_stop: int = 0


class Clause(NamedTuple):
    """A sentence that mentions two ideas or more. `tags` has each unit's."""

    passage: Passage
    units: list[Unit]
    tags: str
    text: str
    is_title: bool


def clauses(passage: Passage, ideas: Sequence[Idea]) -> Iterator[Clause]:
    """The sentences in which ideas meet."""
    mentions = {
        span.first: (span.stop, number) for number, idea in enumerate(ideas) for span in idea.spans
    }
    starts = sorted(mentions)
    for first, stop, text in sentences(passage):
        own = starts[bisect_left(starts, first) : bisect_left(starts, stop)]
        if len({mentions[at][1] for at in own}) > 1:
            units = _units(passage, first, stop, mentions)
            tags = "".join([unit.tag for unit in units])
            yield Clause(passage, units, tags, text, stop <= passage.title_words + 1)


def _units(
    passage: Passage, place: int, end: int, mentions: dict[int, tuple[int, int]]
) -> list[Unit]:
    units: list[Unit] = []
    words, tags = passage.words, passage.tags
    while place < end:
        word = words[place]
        if word.text == "(" and units and (stop := _end_of_acronym(words, place, end)):
            units[-1].stop = place = stop
            continue
        if word.joined and units and place not in mentions:
            unit = _suffix(passage, place, mentions)
        elif tags[place] in _OPENS_A_PHRASE or place in mentions:
            unit = _phrase(passage, place, end, mentions)
        else:
            unit = _plain(word, tags[place], place, place + 1)
        units.append(unit)
        place = unit.stop
    return units


def _end_of_acronym(words: list[Word], first: int, end: int) -> int | None:
    """Where the "(LF)" of "long form (LF)" stops, if this bracket opens one."""
    for place in range(first + 1, end):
        word = words[place]
        if word.text == ")":
            return place + 1
        if not word.capitals:
            break
    return None


def _suffix(passage: Passage, first: int, mentions: Container[int]) -> Unit:
    """The rest of a hyphenated word that starts with a mention: the "induced" of "drug-induced"."""
    stop = first + 1
    while (
        passage.tags[stop - 1] == lex.BOUND and stop < len(passage.words) and stop not in mentions
    ):
        stop += 1
    return Unit(SUFFIX, f"-{passage.words[stop - 1].key}", first, stop)


def _phrase(passage: Passage, first: int, end: int, mentions: dict[int, tuple[int, int]]) -> Unit:
    """The noun phrase that starts at a word, or else that word."""
    words, tags = passage.words, passage.tags
    place = first + (tags[first] == lex.DETERMINER and first not in mentions)
    while place < end and place not in mentions and tags[place] in _MODIFIERS:
        place += 1
    if place < end and place in mentions:
        core_stop, idea = mentions[place]
        stop = core_stop
        while (
            stop < end and stop not in mentions and tags[stop] in _NOUNS and not words[stop].joined
        ):
            stop += 1
        return Unit(MENTION, MENTION, first, stop, idea, place, core_stop)
    last = place - 1 if place > first else first
    return _plain(words[last], tags[last], first, last + 1)


def _plain(last: Word, tag: str, first: int, stop: int) -> Unit:
    """A unit that mentions no idea, from its last word."""
    text = "#" if tag == lex.NUMBER else last.text.lower() if last.kind <= STOP else last.key
    return Unit(
        _STOP_WORD_TAGS.get(text, lex.NOUN if tag == lex.PLURAL else tag), text, first, stop
    )
