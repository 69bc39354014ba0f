"""All that one phrase of a query stands for. report/assets/terms.js does the same in the page."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mapping_pipeline.review.lexicon import Lexicon
from mapping_pipeline.review.words import WORD, Phrase, fold

MATCHES = ("words", "acronym", "synonym", "narrower")
"""The ways to match, surest first."""
BY_WORDS, BY_ACRONYM, BY_SYNONYM, BY_NARROWER = range(len(MATCHES))
# A star before a digit is part of a name, as in "CYP2D6*4".
_TYPED_WORD = re.compile(rf"(?:{WORD.pattern})(?:\*(?![0-9]))?")


class Term(NamedTuple):
    """A phrase, ready to be looked for.

    Attributes:
        exact: Without plurals and other spellings, for a column: Adams is not Adam.
        variants: With an acronym spelt out or put in, each with the rows where it does not apply.
        concepts: For a concept's number, its way to match, as an index into MATCHES.
    """

    phrase: Phrase
    exact: Phrase
    variants: list[tuple[Phrase, list[int]]]
    concepts: dict[int, int]


class Terms:
    """Makes terms with a corpus's lexicon. `labels` has the label of each concept number."""

    def __init__(self, lexicon: Lexicon, labels: Sequence[str]) -> None:
        self._lexicon, self._labels = lexicon, labels
        self._forms: defaultdict[str, list[str]] = defaultdict(list)
        for form, key in lexicon.keys.items():
            self._forms[key].append(form)
        self._short_forms: defaultdict[str, list[str]] = defaultdict(list)
        for short, acronym in lexicon.acronyms.items():
            self._short_forms[acronym.meaning].append(short)

    def of(self, text: str) -> Term:
        """The term for a phrase as it was typed."""
        lexicon, typed = self._lexicon, _TYPED_WORD.findall(fold(text))
        words = " ".join(one if one.endswith("*") else lexicon.key(one) for one in typed).split()
        marks = "".join(sorted(set(_TYPED_WORD.sub("", text))))
        capitals = [len(word) for word in WORD.findall(text) if word.isupper() and word.isalpha()]
        is_acronym = 2 <= max(capitals, default=0) <= 4
        return Term(
            self._phrase(words, marks, is_acronym),
            Phrase([[word] for word in typed], marks),
            list(self._variants(words, marks, has_capitals=text != text.lower())),
            self._concepts(lexicon.key(text), is_acronym),
        )

    def _concepts(self, key: str, is_acronym: bool) -> dict[int, int]:
        lexicon, keys = self._lexicon, [key]
        if (acronym := lexicon.acronyms.get(key)) and (is_acronym or not acronym.is_word):
            keys.append(acronym.meaning)
        same = [number for one in keys for number in lexicon.concepts.get(one, ())]
        keys += [lexicon.key(self._labels[number]) for number in same]
        below = [number for one in keys for number in lexicon.narrower.get(one, ())]
        return dict.fromkeys(below, BY_NARROWER) | dict.fromkeys(same, BY_SYNONYM)

    def _phrase(self, words: Sequence[str], marks: str, needs_capitals: bool) -> Phrase:
        forms = [[word, *self._forms.get(word, ())] for word in words]
        return Phrase(forms, marks, needs_capitals)

    def _variants(
        self, words: list[str], marks: str, has_capitals: bool
    ) -> Iterator[tuple[Phrase, list[int]]]:
        acronyms = self._lexicon.acronyms
        for start in range(len(words)):
            for stop in range(start + 1, len(words) + 1):
                before, part, after = words[:start], " ".join(words[start:stop]), words[stop:]
                if part in acronyms and (has_capitals or not acronyms[part].is_word):
                    long = acronyms[part].meaning.split()
                    yield self._phrase(before + long + after, marks, False), []
                for short in self._short_forms.get(part, ()):
                    phrase = self._phrase(before + short.split() + after, marks, True)
                    yield phrase, acronyms[short].others
