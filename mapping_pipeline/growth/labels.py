"""One label for each concept, in one style: as the corpus writes it, in lower case and singular."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from raks.normalise import normalise
from topic_extraction.candidates import Candidate, Span
from topic_extraction.languages import ENGLISH
from topic_extraction.lexicon import is_common_word, is_proper_noun
from topic_extraction.words import Passage

MENTIONS_READ, MENTIONS_A_PAPER = 20, 3
LONGEST_PARTICLE = 3
USES_OF_A_NAME = 4
_CAPITALISED = re.compile(r"\b[A-Z][a-z]+\b")
_COMMON_ENDING = re.compile(
    r"....(?:al|ase|ed|emia|ic|ide|ine|ing|ism|itis|ity|ive|ol|ous|sis|tion)s?$"
)
_LAST_WORD = re.compile(r"\b[a-z]+$")
_DOUBTFUL_PLURAL = re.compile(r"(?<!iti)es$")  # "meninges" has no "meninge"
_ACRONYM_PLURAL = re.compile(r"[A-Z]{2}s$")
# Plurals whose singular is another thing, or an adjective: "human rights", "hemodynamics".
_NO_SINGULAR = re.compile(
    r"\b(?:affairs|arts|earnings|goods|humanities|media|proceedings|relations|rights|sales|savings"
    r"|(?!(?:clin|top|metr|heurist|characterist|epidem|pandem|antibiot)ics)\w+ics)$"
)


class Mention(NamedTuple):
    """A phrase, as one place in a paper writes it.

    Attributes:
        text: With any acronym's words in its place. Empty if its words come in another order.
        is_spelt_out: Whether it has such an acronym.
        is_prose: Whether the writer was free to choose its capitals.
    """

    key: str
    text: str
    is_spelt_out: bool
    is_prose: bool
    language: str


def mentions_of(candidate: Candidate, passage: Passage) -> list[Mention]:
    """A paper's first few mentions of a phrase in that wording."""
    own = [span for span in candidate.spans if span.key == candidate.key]
    return [_mention(passage, span) for span in own[:MENTIONS_A_PAPER]]


class Labeller:
    """Labels phrases in the style of some passages, which show which capitals belong to names.

    Args:
        written: Gives those passages' `written_words`. Most labels do not need them.
        words: Further words that are known to be written in lower case.
    """

    def __init__(self, written: Callable[[], Counter[str]], words: Container[str] = ()) -> None:
        self._words = words
        self._count_written = written

    @cached_property
    def _written(self) -> Counter[str]:
        return self._count_written()

    def label(self, phrase: str, papers: Sequence[Sequence[Mention]]) -> str:
        """A phrase's label, given each paper's mentions. An author's keyword may have none."""
        read = [*islice(((at, one) for at, own in enumerate(papers) for one in own), MENTIONS_READ)]
        if not read:
            return self._singular(self._lowered(phrase))
        if not (mentions := [one for _, one in read if one.text]):
            return read[0][1].key
        forms = [one.text for one in mentions if not one.is_spelt_out]
        in_prose = [one.text for one in mentions if one.is_prose and not one.is_spelt_out]
        usual = max(texts := in_prose or forms or [mentions[0].text], key=texts.count)
        is_name = in_prose and all(text.split()[-1][0].isupper() for text in in_prose)
        if is_name and len({at for at, one in read if one.text}) == 1:
            # Capitals on common words may be that one author's emphasis.
            is_name = not all(map(is_common_word, mentions[0].key.split()))
        if mentions[0].language != ENGLISH or is_name:
            return usual
        return self._singular(
            usual if usual in in_prose and not usual.istitle() else self._lowered(usual)
        )

    def _is_word(self, word: str) -> bool:
        return is_common_word(word) or word in self._words or word in self._written

    def _lowered(self, text: str) -> str:
        """The text without the capitals of words that are also written without."""
        if text.isupper() and (" " in text or len(text) > 6):
            return text.lower()

        def lowered(word: re.Match[str]) -> str:
            lower = word[0].lower()
            if self._written[word[0]] >= USES_OF_A_NAME * (1 + self._written[lower]):
                return word[0]  # "China", though there is "china"
            is_plain = self._is_word(lower) or len(lower) <= LONGEST_PARTICLE
            looks_plain = _COMMON_ENDING.search(lower) and not is_proper_noun(lower)
            return lower if is_plain or looks_plain else word[0]

        return _CAPITALISED.sub(lowered, text)

    def _singular(self, label: str) -> str:
        """The label with its last word in the singular, if that is a word and means the same."""
        if normalise(ending := label.rpartition(" ")[2]) == ending:
            return label
        if _ACRONYM_PLURAL.search(label):
            singular = label[:-1]
        elif (last := _LAST_WORD.search(label)) and not _NO_SINGULAR.search(label):
            word = normalise(last[0])
            is_word = self._is_word(word) or not _DOUBTFUL_PLURAL.search(last[0])
            singular = label[: last.start()] + word if is_word else label
        else:
            return label
        return singular if singular == label or normalise(singular) == normalise(label) else label


def written_words(passages: Iterable[Passage]) -> Counter[str]:
    """How often the texts, without their titles, write each word."""
    return Counter([word.text for one in passages for word in one.words[one.title_words :]])


def lower_case_words(written: Counter[str]) -> list[str]:
    """Those of some `written_words` beyond the lexicon that are mostly in lower case."""
    return sorted(
        word
        for word, count in written.items()
        if word.isalpha() and word.islower() and count > max(1, written[word.title()])
        if not is_common_word(word)
    )


def _mention(passage: Passage, span: Span) -> Mention:
    first, stop = span.first, span.stop
    words = passage.words[first:stop]
    is_spelt_out = any(word.spelt_out for word in words)
    if span.is_variant:
        text = ""
    elif is_spelt_out:
        pieces = (" -"[one.joined] + (one.name if one.spelt_out else one.text) for one in words)
        text = "".join(pieces)[1:]
    else:
        text = passage.quote(first, stop)
    is_prose = text.islower() or not _has_forced_capitals(passage, first, stop)
    return Mention(span.key, text, is_spelt_out, is_prose, passage.language)


def _has_forced_capitals(passage: Passage, first: int, stop: int) -> bool:
    """Whether a phrase is in the title, starts a sentence, or is the long form of an acronym."""
    words = passage.words
    is_defined = stop < len(words) and words[stop].text == "("
    return is_defined or first <= passage.title_words + 1 or words[first - 1].text in ".!?:"
