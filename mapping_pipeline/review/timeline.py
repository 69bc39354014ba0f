"""Papers by year, and the clusters and concepts whose share is rising."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.review.counting import rows_found
from mapping_pipeline.review.finding import Finder
from mapping_pipeline.review.rising import Comparison
from mapping_pipeline.review.terms import Term

LEAST_PAPERS = 5
"""Fewer could hardly pass the test, and would only make it harder for the others."""
MOST_TESTED = 2_000
LISTED = 15
"""Of the rising concepts, and of the commonest."""
SAME_IDEA = 0.5
"""Related concepts are one idea if this share of the commoner one's papers has both."""


class Series(NamedTuple):
    """One cluster or concept over time.

    Attributes:
        rows: Its papers that have a year.
        counts: Its papers in each year of the timeline.
        earlier: Its share of the papers before the timeline's `split`.
        later: Its share of those from then on.
        z: The z-score of the rise, among papers with as much text.
    """

    number: int
    rows: NDArray[np.intp]
    counts: NDArray[np.intp]
    earlier: float
    later: float
    z: float
    is_rising: bool


class Timeline:
    """The papers that have a year and are no repeats.

    Attributes:
        years: Those that have a paper, in rising order.
        totals: The papers in each.
        with_abstract: Those of them that have an abstract.
        split: The year that best divides the papers in half; None with fewer than two years.
        concepts: Those that rise most surely, and after them the commonest. A concept's papers
            are those that a search for its label finds.
    """

    def __init__(self, finder: Finder, documents: Iterable[Document]) -> None:
        self._finder, papers = finder, finder.papers
        years = np.array(papers.years)
        self._rows = np.flatnonzero((years > 0) & papers.is_counted)
        self.years, self._places, self.totals = np.unique(
            years[self._rows], return_inverse=True, return_counts=True
        )
        has_abstract = np.array(papers.has_abstract, bool)[self._rows]
        self.with_abstract = np.bincount(self._places[has_abstract], minlength=len(self.years))
        before = np.cumsum(self.totals)[:-1]
        self._cut = int(np.abs(2 * before - len(self._rows)).argmin()) + 1 if len(before) else 0
        self.split = int(self.years[self._cut]) if self._cut else None
        self._sizes = max(1, self.totals[: self._cut].sum()), max(1, self.totals[self._cut :].sum())
        strata = np.array(papers.strata, np.intp)[self._rows]
        self._comparison = Comparison(strata, self._places >= self._cut)
        self._terms = self._candidates() if len(self._rows) else {}
        self.concepts = self._concepts(documents) if self._terms else []

    def series(self, family: Mapping[int, NDArray[np.intp]]) -> list[Series]:
        """The series of each numbered set of rows. They are tested together."""
        places = np.full(len(self._finder.papers), -1)
        places[self._rows] = np.arange(len(self._rows))
        members = {number: places[rows][places[rows] >= 0] for number, rows in family.items()}
        tested = {number: own for number, own in members.items() if len(own) >= LEAST_PAPERS}
        passed = dict(zip(tested, self._comparison.are_rising([*tested.values()]), strict=True))
        return [self._series(one, own, passed.get(one, False)) for one, own in members.items()]

    def _series(self, number: int, members: NDArray[np.intp], has_passed: bool) -> Series:
        counts = np.bincount(self._places[members], minlength=len(self.years))
        earlier = float(counts[: self._cut].sum() / self._sizes[0])
        later = float(counts[self._cut :].sum() / self._sizes[1])
        z, is_rising = self._comparison.z_score(members), has_passed and later > earlier
        return Series(number, self._rows[members], counts, earlier, later, z, is_rising)

    def _candidates(self) -> dict[int, Term]:
        """The concepts that lead in most papers, in that order, one for each name."""
        finder = self._finder
        weights = np.asarray(finder.papers.prominence.sum(axis=0)).ravel()
        labels, by_key = finder.papers.network.labels, dict[str, int]()
        for concept in np.argsort(-weights, kind="stable")[:MOST_TESTED].tolist():
            if weights[concept] and (key := finder.lexicon.key(labels[concept])):
                by_key.setdefault(key, concept)
        return {concept: finder.terms.of(labels[concept]) for concept in by_key.values()}

    def _concepts(self, documents: Iterable[Document]) -> list[Series]:
        found = rows_found([*self._terms.values()], self._finder.papers, documents)
        every = self.series(dict(zip(self._terms, found, strict=True)))
        rising = sorted((one for one in every if one.is_rising), key=lambda one: -one.z)
        listed = self._distinct(rising, [])
        others = [one for one in every if len(one.rows) and not one.is_rising]
        return listed + sorted(self._distinct(others, listed), key=lambda one: -len(one.rows))

    def _distinct(self, ranked: list[Series], taken: list[Series]) -> list[Series]:
        """The first few ideas that are not taken, each under the fullest of its names."""
        chosen: list[Series] = []
        for one in ranked[: 5 * LISTED]:
            if any(self._is_same_idea(one, other) for other in taken):
                continue
            twins = [at for at, other in enumerate(chosen) if self._is_same_idea(one, other)]
            if not twins:
                chosen.append(one)
            elif all(self._words(chosen[at]) < self._words(one) for at in twins):
                chosen[twins[0]] = one
                chosen = [other for at, other in enumerate(chosen) if at not in twins[1:]]
        return chosen[:LISTED]

    def _is_same_idea(self, one: Series, other: Series) -> bool:
        meant = [self._terms[series.number].concepts.keys() for series in (one, other)]
        if not (self._words(one) & self._words(other) or meant[0] & meant[1]):
            return False
        both = len(np.intersect1d(one.rows, other.rows, assume_unique=True))
        return both >= SAME_IDEA * max(len(one.rows), len(other.rows))

    def _words(self, concept: Series) -> set[str]:
        return {word[0] for word in self._terms[concept.number].phrase.forms}
