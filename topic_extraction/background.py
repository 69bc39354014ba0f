"""What a corpus says about its phrases: how rare each is, and what kind of document uses it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from topic_extraction.vectors import Vector, occurrences
from topic_extraction.words import Passage

DIMENSIONS = 40
DOCUMENTS_PER_DIMENSION = 8
MOST_WORDS = 30_000
PRIOR_CLOSENESS = 0.2
"""A phrase's closeness starts as if one more document had used it, at this cosine."""


class Profile(NamedTuple):
    """A sampled document's normalised words, its candidates' keys, and its static vector."""

    words: list[str]
    phrases: list[str]
    meaning: Vector
    checksum: int


@dataclass(frozen=True, eq=False)
class Background:
    """Statistics of a sample of n documents, with w words, p phrases and d LSA dimensions.

    Attributes:
        word_vectors: (w, d) Each word's IDF times its place in the LSA space.
        phrase_counts: (p,) The documents that use each phrase.
        phrase_vectors: (p, d) The sum of those documents' unit vectors.
        checksums: (n,) Of each document, so that none is counted as its own neighbour.
    """

    words: list[str]
    phrases: list[str]
    word_vectors: NDArray[np.float32]
    phrase_counts: NDArray[np.int32]
    phrase_vectors: NDArray[np.float32]
    checksums: NDArray[np.uint32]

    @classmethod
    def fit(cls, profiles: Sequence[Profile]) -> "Background":
        """Learn from some documents."""
        from sklearn.feature_extraction.text import CountVectorizer

        words, word_vectors, vectors = _latent_space([one.words for one in profiles])
        checksums = np.array([one.checksum for one in profiles], np.uint32)
        phrases = [one.phrases for one in profiles]
        if not any(phrases):
            return cls(words, [], word_vectors, np.zeros(0, np.int32), vectors[:0], checksums)
        counter = CountVectorizer(analyzer=list, dtype=np.float32)
        uses = counter.fit_transform(phrases).T.tocsr()
        counts = np.diff(uses.indptr).astype(np.int32)
        names = counter.get_feature_names_out().tolist()
        return cls(words, names, word_vectors, counts, uses @ vectors, checksums)

    def describe(
        self, phrases: Sequence[str], vectors: NDArray[np.float64], is_sampled: NDArray[np.bool_]
    ) -> tuple[NDArray[np.float64], ...]:
        """Each phrase's IDF, the mean cosine with the other documents that use it, and how many.

        The cosine is low for a phrase that is used everywhere, or only incidentally here.

        Args:
            vectors: (phrases, d) The unit vector of the document that has each phrase.
            is_sampled: (phrases,) Whether the sample `holds` that document.
        """
        rows = np.fromiter(map(self.phrase_rows.get, phrases, repeat(-1)), np.intp, len(phrases))
        seen = rows >= 0
        rows, vectors, itself = rows[seen], vectors[seen], is_sampled[seen]
        others, cosines = np.zeros(len(phrases)), np.zeros(len(phrases))
        others[seen] = self.phrase_counts[rows] - itself
        cosines[seen] = (self.phrase_vectors[rows] * vectors).sum(axis=1)
        cosines[seen] -= itself * vectors.any(axis=1)
        rarity = 1 + np.log((len(self.checksums) + 2 - is_sampled) / (others + 2))
        closeness = (cosines + PRIOR_CLOSENESS) / (others + 1)
        return rarity, closeness, others

    def holds(self, passage: Passage) -> bool:
        """Whether a document is one of the sample."""
        return passage.checksum() in self._sample

    def count_words(self, words: Iterable[str]) -> tuple[list[int], NDArray[np.float64]]:
        """The rows in `words` of some words, and how often each occurs."""
        counts = Counter(map(self.word_rows.get, words))
        del counts[None]
        return list(counts), np.array(list(counts.values()), np.float64)  # type: ignore[arg-type]

    def place(self, words: Iterable[str]) -> NDArray[np.float64]:
        """The sum of some normalised words' vectors in the LSA space."""
        rows, counts = self.count_words(words)
        return (1 + np.log(counts)).dot(self.word_vectors.take(rows, axis=0))

    def places(self, phrases: Sequence[str]) -> NDArray[np.float32]:
        """A row with the `place` of each normalised phrase."""
        known = self.word_rows
        own = [[known[word] for word in phrase.split() if word in known] for phrase in phrases]
        uses = occurrences(own, len(self.words))
        uses.sum_duplicates()
        uses.data = 1 + np.log(uses.data)
        return uses @ self.word_vectors

    @cached_property
    def word_rows(self) -> dict[str, int]:
        """Each word's row in `words`."""
        return {word: row for row, word in enumerate(self.words)}

    @cached_property
    def phrase_rows(self) -> dict[str, int]:
        """Each phrase's row in `phrases`."""
        return {phrase: row for row, phrase in enumerate(self.phrases)}

    @cached_property
    def _sample(self) -> frozenset[int]:
        return frozenset(self.checksums.tolist())


def _latent_space(
    documents: list[list[str]],
) -> tuple[list[str], NDArray[np.float32], NDArray[np.float32]]:
    """The shared words, their vectors, and the documents' unit vectors."""
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.preprocessing import normalize
    from sklearn.utils.extmath import randomized_svd
    from threadpoolctl import threadpool_limits

    frequencies = Counter(chain.from_iterable(map(set, documents)))
    commonest = sorted(frequencies, key=lambda word: (-frequencies[word], word))[:MOST_WORDS]
    words = [word for word in commonest if frequencies[word] > 1]
    dimensions = min(DIMENSIONS, len(documents) // DOCUMENTS_PER_DIMENSION, len(words))
    if dimensions < 2:
        empty = np.zeros((len(words), 0), np.float32), np.zeros((len(documents), 0), np.float32)
        return words, *empty
    tfidf = TfidfVectorizer(analyzer=list, vocabulary=words, sublinear_tf=True, dtype=np.float32)
    matrix = tfidf.fit_transform(documents)
    with threadpool_limits(1):
        _, _, axes = randomized_svd(matrix, dimensions, n_iter=4, random_state=0)
    # Take out what all the documents have in common, so that unrelated ones have a cosine near 0.
    common = normalize(np.asarray(matrix.mean(axis=0)) @ axes.T)
    axes = (axes - common.T @ (common @ axes)).T
    word_vectors = (axes * tfidf.idf_[:, None]).astype(np.float32, order="C")
    return words, word_vectors, normalize(matrix @ axes)
