"""Whether something has become commoner, when the later papers also have more text to match."""

import numpy as np
from numpy.typing import NDArray
from scipy import stats

FALSE_DISCOVERY_RATE = 0.05
LEAST_Z = 2.0


class Comparison:
    """Earlier against later papers, each compared only with those of its own stratum.

    Args:
        strata: For each paper, a small number that it shares with papers that are like it.
        is_late: For each paper, whether it is of the later period.
    """

    def __init__(self, strata: NDArray[np.intp], is_late: NDArray[np.bool_]) -> None:
        self._strata, self._is_late = strata, is_late
        self._sizes = np.bincount(strata)
        self._late = np.bincount(strata[is_late], minlength=len(self._sizes))

    def z_score(self, members: NDArray[np.intp]) -> float:
        """The Cochran-Mantel-Haenszel score of these papers; 0 if nothing can be compared."""
        found, sizes = self._counts(members), self._sizes.clip(1)
        share = self._late / sizes
        variance = (found * share * (1 - share) * (sizes - found) / (sizes - 1).clip(1)).sum()
        excess = self._is_late[members].sum() - (found * share).sum()
        return float(excess / np.sqrt(variance)) if variance > 0 else 0.0

    def p_value(self, members: NDArray[np.intp]) -> float:
        """The exact chance that so many are late, if the years are shuffled in each stratum."""
        chances = np.ones(1)
        for size, late, found in zip(self._sizes, self._late, self._counts(members), strict=True):
            if found:
                own = np.exp(stats.hypergeom.logpmf(np.arange(found + 1), size, late, found))
                chances = np.convolve(chances, own)
        return min(1.0, float(chances[self._is_late[members].sum() :].sum()))

    def are_rising(self, family: list[NDArray[np.intp]]) -> list[bool]:
        """For each set of papers, whether it passes the Benjamini-Hochberg test of them all."""
        if not family:
            return []
        p_values = [self.p_value(one) if self.z_score(one) >= LEAST_Z else 1.0 for one in family]
        return list(map(bool, stats.false_discovery_control(p_values) <= FALSE_DISCOVERY_RATE))

    def _counts(self, members: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.bincount(self._strata[members], minlength=len(self._sizes))
