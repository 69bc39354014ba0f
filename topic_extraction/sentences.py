"""Where a passage's sentences start and end."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from topic_extraction.words import Passage

LONGEST_SENTENCE = 800
"""In characters. A longer run without a full stop is cut at a space."""
_END = re.compile(r"""[.!?]["”’')\]]* |[。！？] ?""")
_ABBREVIATION = re.compile(
    r"(?i:al|approx|ca|cf|dr|eqs?|figs?|inc|mrs?|prof|ref|resp|spp?|st|viz|vol|vs)|No"
    r"|(?:[^\W\d_]\.)+[^\W\d_]"
)


class Sentence(NamedTuple):
    """A sentence's words, from `first` up to `stop`, and its text."""

    first: int
    stop: int
    text: str


def sentences(passage: Passage) -> list[Sentence]:
    """The title, as one sentence, and then those of the text."""
    text, body = passage.text, passage.offsets[passage.title_words]
    starts = sorted({0, *_starts(text, body)})
    places = [*map(passage.word_at, starts), len(passage.words)]
    return [
        Sentence(*words, text[start:end].strip())
        for words, (start, end) in zip(
            pairwise(places), pairwise([*starts, len(text)]), strict=True
        )
    ]


def _starts(text: str, start: int) -> Iterator[int]:
    ends = (match.end() for match in _END.finditer(text, start) if _is_an_end(text, match))
    for end in (*ends, len(text)):
        while start < end:
            yield start
            limit = start + LONGEST_SENTENCE
            start = end if end <= limit else text.rfind(" ", start, limit) + 1 or limit


def _is_an_end(text: str, match: re.Match[str]) -> bool:
    if match[0][0] != ".":
        return True
    word = text[text.rfind(" ", 0, match.start()) + 1 : match.start()].lstrip("([")
    if _ABBREVIATION.fullmatch(word):
        return False
    # "E. coli" goes on, but some exports are all in lower case.
    return len(word) > 3 or not text[match.end() : match.end() + 1].islower()
