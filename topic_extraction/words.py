"""A document as a list of words."""

import zlib
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from topic_extraction import lexicon
from topic_extraction.tagger import tag

Normaliser = Callable[[str], str]
"""Takes a phrase to the form under which it is compared: its words, joined by single spaces."""

# The kinds of word, from the least to the most telling.
BREAK, STOP, FILLER, VAGUE, CONTENT = range(5)

WORDS_FOR_FLUENCY = 80
FLUENT_SHARE = 0.2


class Word(NamedTuple):
    """A word, placed within its chunk: a run of characters between spaces."""

    key: str
    kind: int
    text: str
    start: int
    end: int
    joined: bool = False
    """Whether a hyphen ties it to the word before."""
    capitals: bool = False
    """Whether it has two or more, as an acronym does."""
    spelt_out: bool = False
    """Whether it is one of the words that an acronym in the text stands for."""
    word_class: str = lexicon.OTHER
    """What it can be, in the terms of `lexicon`."""
    name: str = ""
    """If it is spelt out, how its long form writes it."""


@dataclass(frozen=True, slots=True)
class Passage:
    """A title and a text, as words.

    Attributes:
        offsets: Where each word's chunk starts in `text`.
        title_words: How many of the words are the title's.
        tags: Each word's part of speech, as one character. Empty until it is `tagged`.
        language: The code of the language that it was split as.
    """

    text: str
    words: list[Word]
    offsets: list[int]
    title_words: int
    tags: str = ""
    language: str = "en"

    def quote(self, first: int, stop: int) -> str:
        """The words from `first` up to `stop`, as the document has them."""
        start = self.offsets[first] + self.words[first].start
        return self.text[start : self.offsets[stop - 1] + self.words[stop - 1].end]

    def word_at(self, character: int) -> int:
        """The place of the first word that starts at or after a character of `text`."""
        place = max(0, bisect_left(self.offsets, character) - 1)
        place = bisect_left(self.offsets, self.offsets[place])  # the first of that chunk
        while place < len(self.words) and self.offsets[place] + self.words[place].start < character:
            place += 1
        return place

    def terms(self, stop: int | None = None) -> list[str]:
        """The normalised words, up to `stop`, that say something of the subject."""
        return [word.key for word in self.words[:stop] if word.kind > FILLER]

    def checksum(self) -> int:
        """What a sampled document is known again by."""
        return zlib.crc32(self.text.encode(errors="replace"))

    def is_fluent(self) -> bool:
        """Whether it has the stop words that prose in its language would have."""
        kinds = [word.kind for word in self.words[:WORDS_FOR_FLUENCY]]
        return kinds.count(STOP) >= FLUENT_SHARE * len(kinds)


def tagged(passage: Passage) -> Passage:
    """The passage with its `tags`."""
    tags = tag("".join([word.word_class for word in passage.words]))
    return Passage(
        passage.text, passage.words, passage.offsets, passage.title_words, tags, passage.language
    )


FULL_STOP = Word("", BREAK, ".", 0, 0)
