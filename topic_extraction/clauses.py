"""A sentence as a short list of units: mentions of ideas, other noun phrases, and plain words."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from topic_extraction import lexicon as lex
from topic_extraction.ideas import Idea
from topic_extraction.sentences import sentences
from topic_extraction.words import STOP, Passage, Word

MENTION = "E"
"""The tag of a unit that mentions an idea."""
SUFFIX = "H"
_MODIFIERS = lex.NOMINAL + lex.FILLER + lex.NUMBER
_NOUNS = lex.NOUN + lex.PLURAL
# The tagger has no need to tell these stop words apart.
_STOP_WORD_TAGS = dict.fromkeys(("give", "made", "make", "seem", "seems", "show", "used"), lex.VERB)
_STOP_WORD_TAGS |= dict.fromkeys(("less", "more", "most", "very", "well"), lex.ADVERB)


class Unit(NamedTuple):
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
    """A sentence that mentions two ideas or more."""

    passage: Passage
    units: list[Unit]
    text: str
    is_title: bool


def clauses(passage: Passage, ideas: Sequence[Idea]) -> Iterator[Clause]:
    """The sentences in which ideas meet."""
    mentions = {
        span.first: (span.stop, number) for number, idea in enumerate(ideas) for span in idea.spans
    }
    for first, stop, text in sentences(passage):
        if len({mentions[at][1] for at in mentions.keys() & range(first, stop)}) > 1:
            units = _units(passage, first, stop, mentions)
            yield Clause(passage, units, text, stop <= passage.title_words + 1)


def _units(
    passage: Passage, place: int, end: int, mentions: dict[int, tuple[int, int]]
) -> list[Unit]:
    units: list[Unit] = []
    while place < end:
        if units and (stop := _end_of_acronym(passage.words, place, end)):
            unit = units.pop()._replace(stop=stop)
        elif passage.words[place].joined and units and place not in mentions:
            unit = _suffix(passage, place, mentions)
        else:
            unit = _phrase(passage, place, end, mentions)
        units.append(unit)
        place = unit.stop
    return units


def _end_of_acronym(words: list[Word], first: int, end: int) -> int | None:
    """Where the "(LF)" of "long form (LF)" stops, if it starts at this word."""
    if words[first].text != "(":
        return None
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
    last = max(first, place - 1)
    tag, word = tags[last].replace(lex.PLURAL, lex.NOUN), words[last]
    text = "#" if tag == lex.NUMBER else word.text.lower() if word.kind <= STOP else word.key
    return Unit(_STOP_WORD_TAGS.get(text, tag), text, first, last + 1)
