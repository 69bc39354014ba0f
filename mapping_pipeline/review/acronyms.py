"""The acronyms that a corpus defines, as in "retrieval-augmented generation (RAG)"."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Set
from typing import NamedTuple

from mapping_pipeline.review.words import fold
from raks.normalise import is_acronym
from topic_extraction.acronyms import long_form_starts

AGREEMENT = 0.6
"""The share of an acronym's definitions that its main sense must have."""
_BRACKETED = re.compile(r"\(([A-Za-z][A-Za-z0-9-]{1,9})\)")
_LETTERS_A_WORD = 20


class Acronym(NamedTuple):
    """An acronym's main sense.

    Attributes:
        meaning: The key of its long form.
        is_word: Whether the corpus also uses it in lower case, as with "LED".
        others: The rows of the papers that define it as something else.
    """

    meaning: str
    is_word: bool
    others: list[int]


def definitions(text: str) -> Iterator[tuple[str, str]]:
    """Each acronym that the text defines, and its long form."""
    for match in _BRACKETED.finditer(text):
        short = match[1]
        if is_acronym(short):
            short = short.removesuffix("s")
            start = max(0, match.start() - _LETTERS_A_WORD * len(short))
            clause = re.split(r"[.,;:()]", text[start : match.start()])[-1]
            if long := _long_form(short, " ".join(clause.split()[-len(short) - 2 :])):
                yield short, long


def main_senses(
    defined: list[tuple[int, str, str]], key: Callable[[str], str], lower_case: Set[str]
) -> dict[str, Acronym]:
    """From (row, acronym, long form), the acronyms whose definitions mostly agree, by key."""
    senses: defaultdict[str, defaultdict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for row, short, long in defined:
        senses[key(short)][key(long)].add(row)
    agreed = {}
    for short, rows in senses.items():
        meaning = max(rows, key=lambda sense: len(rows[sense]))
        everyone = set().union(*rows.values())
        # Two letters stand for too many things to take one paper's word for them.
        if len(rows[meaning]) >= max(AGREEMENT * len(everyone), 2 if len(short) <= 2 else 1):
            others = sorted(everyone - rows[meaning])
            agreed[short] = Acronym(meaning, short in lower_case, others)
    return agreed


def _long_form(short: str, before: str) -> str | None:
    """The shortest run of last words that has the acronym's letters in order."""
    words = [*re.finditer(r"\w+", fold(before))]
    letters = fold(short).replace("-", "")
    first = next(long_form_starts(letters, [word[0] for word in words]), None)
    long_form = "" if first is None else before[words[first].start() :]
    return long_form if len(long_form) > len(short) + 2 else None
