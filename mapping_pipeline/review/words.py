"""Finding a phrase in a text as whole words. report/assets/words.js does the same in the page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

# Thai, Lao, kana and Han are written without spaces, so each character is a word.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_LETTER = rf"[^\W_{_UNSPACED}]"
WORD = re.compile(rf"[{_UNSPACED}]|{_LETTER}+(?:[+#]+(?!{_LETTER}))?")
LETTERS = re.compile(rf"[{_UNSPACED}]|{_LETTER}+")
_RUNS_ON = re.compile(rf"{_LETTER}{{2}}")
_GAP = r"\s\-\u2010-\u2015/_'’"
_ACCENTED = re.compile("[\u00c0-\u04ff\u1e00-\u1fff]")


def fold(text: str) -> str:
    """The text in lower case and without accents. Each character keeps its place."""
    if not text.isascii():
        text = _ACCENTED.sub(lambda letter: unicodedata.normalize("NFD", letter[0])[0], text)
    return text.lower()


def column_key(name: str) -> str:
    """A column's name as a query writes it."""
    return "_".join(fold(name).split())


@dataclass
class Phrase:
    """Words to look for, with a hyphen, a space or one of `marks` between them.

    Attributes:
        forms: For each word, the ways to write it. One that ends in * is the start of a word.
        needs_capitals: Whether a match must have two capitals, so that "US" does not find "us".
    """

    forms: Sequence[Sequence[str]]
    marks: str = ""
    needs_capitals: bool = False

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        gap = f"[{_GAP}{re.escape(self.marks)}]{{0,3}}"
        words = ("|".join(map(_form_pattern, sorted(w, key=len, reverse=True))) for w in self.forms)
        return re.compile(gap.join(f"(?:{word})" for word in words) or "(?!)")

    def found_in(self, text: str, folded: str) -> Iterator[str]:
        """Each match, as the text writes it."""
        position = 0
        while match := self._pattern.search(folded, position):
            start, position = match.span()
            found = text[start:position]
            if (start and _RUNS_ON.match(folded, start - 1)) or _RUNS_ON.match(
                folded, position - 1
            ):
                position = start + 1
            elif not self.needs_capitals or sum(map(str.isupper, found)) >= 2:
                yield found


def _form_pattern(form: str) -> str:
    """After one letter, a star is part of a name, as in "A* search"."""
    if form.endswith("*") and not re.fullmatch(r"[a-z]\*", form):
        return f"{re.escape(form[:-1])}{_LETTER}*"
    return re.escape(form)
