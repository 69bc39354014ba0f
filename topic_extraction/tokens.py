"""Cutting text into tokens as spaCy does, with a quick path for plain words."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spacy.language import Language

LONGEST_CHUNK = 60
"""Longer runs without a space are no English words, and spaCy takes quadratic time on some."""
PLAIN_CHUNK = re.compile(r"\(?(?:[A-Za-z]+-)*(?:[A-Za-z]+\)?[,;:]?|[A-Za-z]+[a-z]\.)")
"""Words with hyphens and plain punctuation, which PIECE splits as spaCy does, but far sooner."""
PIECE = re.compile(r"\w+|\W")
INNER_MARK = re.compile(r"\w.*?[()\[\]=;—].*?\w")
"""spaCy leaves "(EEG)-based" in one piece, which would hide its brackets."""
BETWEEN_MARKS = re.compile(r"-?[()\[\]=;—]|(?:(?!-?[()\[\]=;—]).)+")
ELISION = re.compile(r"\W?[^\W\d]{1,6}['’](?=\w\w)")
"""The "l'" of French, or the "dell'" of Italian."""


class Tokeniser:
    """spaCy's tokeniser, less the cuts that would mislead the tagger."""

    def __init__(self, nlp: "Language", is_english: bool) -> None:
        self._tokenizer, self._english = nlp.tokenizer, is_english
        rules = getattr(nlp.tokenizer, "rules", None) or ()
        self._abbreviations = frozenset(rule for rule in rules if rule.endswith("."))

    def tokens(self, chunk: str) -> list[tuple[int, str]]:
        """Each token of a run of characters between spaces, with its place in the run."""
        if INNER_MARK.search(chunk) and "://" not in chunk:
            pieces = BETWEEN_MARKS.finditer(chunk)
            return [
                (piece.start() + at, text) for piece in pieces for at, text in self.tokens(piece[0])
            ]
        if not self._english and (elided := ELISION.match(chunk)):
            rest = self.tokens(chunk[elided.end() :])
            return [(0, "'"), *((elided.end() + at, text) for at, text in rest)]
        plain = PLAIN_CHUNK.fullmatch(chunk) and chunk.lstrip("(") not in self._abbreviations
        if plain or len(chunk) > LONGEST_CHUNK:  # or in a script that is written without spaces
            return [(match.start(), match[0]) for match in PIECE.finditer(chunk)]
        tokens: list[tuple[int, str]] = []
        for token in self._tokenizer(chunk.encode(errors="replace").decode()):
            text = token.text
            if text in ("#", "*") and tokens and tokens[-1][1].isalpha():  # C#, A*
                tokens[-1] = tokens[-1][0], tokens[-1][1] + text
            elif tokens and tokens[-1][1].isdigit() and text.isupper():
                tokens[-1] = tokens[-1][0], tokens[-1][1] + text  # 5G is no amount of G
            else:
                tokens.append((token.idx, "." if _is_address(text) else text))
        return tokens


def _is_address(token: str) -> bool:
    if "@" not in token and "/" not in token:
        return False
    from spacy.lang.lex_attrs import like_email, like_url

    return like_email(token) or (like_url(token) and "/" in token)
