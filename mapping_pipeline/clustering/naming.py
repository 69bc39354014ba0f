"""Naming clusters by the concepts that set each one off from the others."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.preprocessing import normalize

from mapping_pipeline.clustering.counts import STOP_WORDS, Counts
from mapping_pipeline.clustering.features import is_vague
from mapping_pipeline.clustering.phrases import Phrases, find_phrases
from raks.normalise import normalise
from topic_extraction.english import VAGUE
from topic_extraction.vectors import meanings_of

CONCEPTS = 10
PHRASES_IN_NAME = 3
SHORTLIST = 60
COVERAGE_POWER = 1.5
"""Above 1, a phrase of many documents beats a sharper one of a few."""
COVERED_WORTH = 0.35
"""Of a document that an earlier phrase of the name covers, against 1 for one that none does."""
LEAST_GAIN = 0.02
"""A phrase must add this share of what the name's first phrase did."""
LEAST_LIFT = 2.0
"""A phrase should be this many times as common in a group as in the rest."""
SUBJECT_SHARE = 0.2
"""A phrase of this share of the other documents is the corpus's own subject."""
LAST_RESORT = 1e-4
"""What is left of the merit of a phrase that fails either of those tests."""
FRAGMENT_SHARE = 0.7
"""A phrase gives way to a longer one that holds it in this share of its documents."""
STEM_LETTERS = 6
SAME_MEANING = 0.65
"""The cosine of static vectors from which two phrases word one idea."""

Name = tuple[str, list[str]]
"""A cluster's name, and the labels of its most distinctive concepts."""


class Namer:
    """Names any split of some documents."""

    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        self._phrases = find_phrases(counts)

    def name(
        self, rows: NDArray[np.intp], groups: NDArray[np.int32], avoid: str = ""
    ) -> list[Name]:
        """A name for each group of these rows. None shares a phrase with another or `avoid`."""
        members = self._phrases.members[rows]
        everywhere, taken = members.getnnz(axis=0), set(map(normalise, avoid.split(", "))) - {""}
        drafts = [
            _Draft(self._phrases, members[groups == group], everywhere, len(rows), taken)
            for group in range(groups.max() + 1)
        ]
        for _ in range(
            PHRASES_IN_NAME
        ):  # in rounds, where a phrase goes to the group it suits best
            for draft in sorted(drafts, key=lambda draft: -draft.gains(taken).max(initial=0)):
                draft.extend(taken)
        named: dict[str, list[str]] = {}
        for group, nodes in enumerate(self._distinctive("sure", rows, groups)):
            name = ", ".join(drafts[group].chosen or self._words(rows, groups, group))
            name = name or "no keywords"
            while name in named:
                name = f"{name} ({group})"
            labels = dict.fromkeys(self._counts.labels[node] for node in nodes)
            named[name] = list(labels)[:CONCEPTS]
        return list(named.items())

    def _words(self, rows: NDArray[np.intp], groups: NDArray[np.int32], group: int) -> list[str]:
        """What names a group that has no concepts."""
        words = self._distinctive("word", rows, (groups != group).astype(np.int32), 200)
        kept = [word for word in next(words) if word not in STOP_WORDS and not is_vague(word)]
        return kept[:PHRASES_IN_NAME]

    def _distinctive(
        self, kind: str, rows: NDArray[np.intp], groups: NDArray[np.int32], most: int = 2 * CONCEPTS
    ) -> Iterator[list[str]]:
        """For each group, the keys of a block that weigh most in it and are most confined to it."""
        matrix, keys = self._counts.blocks[kind]
        members = csr_matrix((np.ones(len(rows)), (groups, np.arange(len(rows)))))
        weights = members @ (normalize(matrix[rows]) if keys else matrix[rows])
        totals = np.asarray(weights.sum(axis=0)).ravel()
        for row in weights:
            merit = row.data * np.sqrt(row.data / totals[row.indices])
            yield [keys[column] for column in row.indices[np.lexsort((row.indices, -merit))[:most]]]


class _Draft:
    """One group's name, picked a phrase at a time for the documents that each adds.

    Args:
        members: The group's rows of `phrases.members`.
        everywhere: Each phrase's documents in all the groups, which have `total` in all.
        avoid: Phrases of which no wording may be used.
    """

    def __init__(
        self,
        phrases: Phrases,
        members: csr_matrix,
        everywhere: NDArray[np.int64],
        total: int,
        avoid: set[str],
    ) -> None:
        size, here = members.shape[0], members.getnnz(axis=0)
        # Some documents are added to the divisor, or a phrase of two papers would seem confined.
        merits = (
            phrases.merits * here / (everywhere + 2) * np.sqrt(everywhere / phrases.uses.clip(1))
        )
        is_subject = phrases.uses - here > SUBJECT_SHARE * max(1, phrases.members.shape[0] - size)
        is_usual = here / max(1, size) < LEAST_LIFT * (everywhere - here) / max(1, total - size)
        merits[is_subject | is_usual] *= LAST_RESORT
        columns = np.flatnonzero(here)
        scores = merits[columns] * here[columns] ** COVERAGE_POWER
        best = columns[np.argsort(-scores, kind="stable")[:SHORTLIST]]
        self._keys = [phrases.keys[column] for column in best]
        self._spellings = [phrases.spellings[column] for column in best]
        self._merits = merits[best] * ~_are_fragments(self._keys, here[best])
        self._meanings = meanings_of(self._keys)
        self._has, self._worth = members[:, best].toarray(), np.ones(size)
        self._least = 0.0
        self.chosen: list[str] = []
        for key in avoid:
            self._merits[self._wordings_of(key)] = 0
        for column in np.flatnonzero(is_subject):
            if " " in phrases.keys[column]:  # a lone "software" is in many other ideas
                self._merits[self._wordings_of(phrases.keys[column])] *= LAST_RESORT

    def gains(self, taken: set[str]) -> NDArray[np.float64]:
        """What each phrase of the shortlist would add."""
        is_free = [key not in taken for key in self._keys]
        return self._merits * is_free * (self._worth @ self._has) ** COVERAGE_POWER

    def extend(self, taken: set[str]) -> None:
        """Take the best free phrase, if it adds enough."""
        if (gains := self.gains(taken)).max(initial=0) > self._least:
            pick = int(gains.argmax())
            self.chosen.append(self._spellings[pick])
            self._least = self._least or LEAST_GAIN * gains[pick]
            self._worth[self._has[:, pick] > 0] = COVERED_WORTH
            self._merits[self._wordings_of(self._keys[pick])] = 0
            stems = _stems(self._keys[pick])
            self._merits[[not stems.isdisjoint(_stems(key)) for key in self._keys]] = 0
            taken.add(self._keys[pick])

    def _wordings_of(self, key: str) -> NDArray[np.bool_]:
        overlaps = np.fromiter((_overlap(key, other) for other in self._keys), np.bool_)
        return overlaps | (self._meanings @ meanings_of([key])[0] > SAME_MEANING)


def _stems(key: str) -> set[str]:
    """A name repeats none of these, as "microbiome, microbiota" would."""
    return {
        word[:STEM_LETTERS] for word in key.split() if word not in STOP_WORDS and word not in VAGUE
    }


def _are_fragments(keys: list[str], uses: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether each phrase mostly stands inside another, as "large language" does."""
    padded = [(f" {key} ", count) for key, count in zip(keys, uses.tolist(), strict=True)]
    found = (
        any(key in other and key != other and n >= FRAGMENT_SHARE * count for other, n in padded)
        for key, count in padded
    )
    return np.fromiter(found, np.bool_)


def _overlap(first: str, second: str) -> bool:
    """Whether one phrase has all the other's words, or its initials as a word."""
    short, long = sorted((first.split(), second.split()), key=len)
    initials = "".join(word[0] for word in long)
    return set(short) <= set(long) or (
        len(long) > 1 and not {initials, f"{initials}s"}.isdisjoint(short)
    )
