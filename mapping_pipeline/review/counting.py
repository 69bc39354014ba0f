"""The papers that each of many phrases finds, without a pass over the corpus for each."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise, product

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.review.lexicon import searched_text
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.review.terms import Term
from mapping_pipeline.review.words import LETTERS, Phrase, fold

BLOCK_PAPERS = 2_000


def rows_found(
    terms: Sequence[Term], papers: Papers, documents: Iterable[Document]
) -> list[NDArray[np.intp]]:
    """For each term, the rows that `Finder.find` gives, without repeats and in rising order."""
    found: list[list[NDArray[np.integer]]] = [[*map(papers.naming, t.concepts)] for t in terms]
    stream, first = iter(documents), 0
    while block := [searched_text(document) for document in islice(stream, BLOCK_PAPERS)]:
        index = _WordIndex(block, first)
        for term, parts in zip(terms, found, strict=True):
            rows = index.rows_with(term.phrase, set())
            for variant, others in term.variants:
                rows |= index.rows_with(variant, rows.union(others))
            parts.append(np.fromiter(rows, np.int32))
        first += len(block)
    every = (np.unique(np.concatenate([np.zeros(0, np.intp), *parts])) for parts in found)
    return [rows[papers.is_counted[rows]] for rows in every]


class _WordIndex:
    """An inverted index of some texts, which spares trying a phrase on most of them."""

    def __init__(self, texts: list[str], first_row: int) -> None:
        self._texts = {row: (text, fold(text)) for row, text in enumerate(texts, first_row)}
        self._rows: defaultdict[str, set[int]] = defaultdict(set)
        for row, (_, folded) in self._texts.items():
            for word in set(LETTERS.findall(folded)):
                self._rows[word].add(row)
        self._words = sorted(self._rows)

    def rows_with(self, phrase: Phrase, skipped: set[int]) -> set[int]:
        forms = phrase.forms
        if not forms or not all(LETTERS.fullmatch(form) for word in forms for form in word):
            rows = set(self._texts)  # such as "C++", which the index does not hold
        else:
            rows = set.intersection(*(self._rows_with_any(word) for word in forms))
            if len(forms) == 1 and not phrase.needs_capitals:
                return rows - skipped
            for word, following in pairwise(forms):  # They may be written as one word.
                for start in map("".join, product(word, following)):
                    span = (bisect_left(self._words, end) for end in (start, f"{start}\U0010ffff"))
                    rows |= self._rows_with_any(self._words[slice(*span)])
        return {row for row in rows - skipped if any(phrase.found_in(*self._texts[row]))}

    def _rows_with_any(self, words: Iterable[str]) -> set[int]:
        return set().union(*(self._rows.get(word, ()) for word in words))
