"""Weighting the blocks of raw features, and joining them into one sparse matrix."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils.sparsefuncs_fast import inplace_csr_row_normalize_l2

from mapping_pipeline import migrations
from mapping_pipeline.clustering.counts import STOP_WORDS, Block, Counts, label_words
from mapping_pipeline.clustering.feature_sets import BLOCK_WEIGHTS, Features
from mapping_pipeline.clustering.space import unit
from raks.errors import check_choice
from topic_extraction.lexicon import is_filler
from topic_extraction.vectors import sum_vectors

IDF_POWER = 1.6
"""Above 1, a field's own words count for more against those that every field uses."""
MOST_COLUMNS = 50_000
"""In each block; the features of the most documents are kept."""
FEWEST_TO_PRUNE = 20
"""From this many documents on, a feature must occur in two of them."""
SUBJECT_WORDS = frozenset({"bill", "fire", "interest", "mill", "mine", "system", "thick", "thin"})
"""Stop words to scikit-learn, and so to the `text` baseline, but the subjects of some papers."""

Views = dict[str, Any]
"""Matrices with a unit row for each document: sparse `features`, dense `meaning`, `embeddings`."""


@dataclass(frozen=True, eq=False)
class Featuriser:
    """Takes counts to TF-IDF rows of length 1, with the columns that it was fitted on.

    Attributes:
        weights: The length of each block's part of a row, before the row is scaled to 1.
        keys: Each block's columns.
        idf: Their inverse document frequencies, raised to `idf_power`.
    """

    weights: dict[str, float]
    keys: dict[str, list[str]] = field(repr=False)
    idf: dict[str, NDArray[np.float32]] = field(repr=False)
    idf_power: float

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(migrations.featuriser(state))

    @classmethod
    def fit(cls, counts: Counts, features: Features = "fused") -> "Featuriser":
        """Choose the columns of a feature set, and their weights. Repeats count once."""
        check_choice("features", features, get_args(Features))
        is_plain, rows = features == "text", counts.distinct
        power = 1.0 if is_plain else IDF_POWER
        unfitted = cls(dict(BLOCK_WEIGHTS[features]), {}, {}, power)
        keys, idf = {}, {}
        least = 2 if len(rows) >= FEWEST_TO_PRUNE else 1
        for kind in unfitted.weights:
            matrix, names = unfitted._block(counts, kind)
            uses = np.bincount(matrix[rows].indices, minlength=len(names))
            if kind == "word":
                uses[[w in STOP_WORDS if is_plain else _says_nothing(w) for w in names]] = 0
            commonest = np.argsort(-uses, kind="stable")[:MOST_COLUMNS]
            kept = sorted(commonest[uses[commonest] >= least].tolist(), key=names.__getitem__)
            keys[kind] = [names[column] for column in kept]
            plain = 1 + np.log((1 + len(rows)) / (1 + uses[kept]))
            idf[kind] = (plain**power).astype(np.float32)
        return replace(unfitted, keys=keys, idf=idf)

    @property
    def names(self) -> list[str]:
        """Each column's block and key, such as `word:robot` or `node:Q42`."""
        return [f"{kind}:{key}" for kind in self.weights for key in self.keys[kind]]

    def transform(self, counts: Counts) -> sparse.csr_matrix:
        """A row for each document. Features that the fit did not keep are left out."""
        parts = [self._select(kind, self._block(counts, kind)) for kind in self.weights]
        for part, weight in zip(parts, self.weights.values(), strict=True):
            inplace_csr_row_normalize_l2(part)
            part.data *= np.float32(weight)
        rows = sparse.hstack(parts, format="csr", dtype=np.float32)
        inplace_csr_row_normalize_l2(rows)
        return rows

    def views(self, counts: Counts) -> Views:
        """The features, the mean static vector of their words, and any embeddings."""
        views = {"features": self.transform(counts), "meaning": self._meaning(counts)}
        return views if counts.embeddings is None else views | {"embeddings": counts.embeddings}

    def _meaning(self, counts: Counts) -> NDArray[np.float32]:
        kind = "word" if "word" in self.weights else "node-word"
        matrix, words = self._block(counts, kind)
        idf = self.idf[kind] ** (1 / self.idf_power)
        # A word too rare to be a column still has a meaning, and weighs as the rarest that is.
        known, rarest = dict(zip(self.keys[kind], idf.tolist(), strict=True)), idf.max(initial=1)
        weights = [
            0 if word in STOP_WORDS or is_vague(word) else known.get(word, rarest) for word in words
        ]
        weighted = matrix @ sparse.diags(np.array(weights, np.float32), shape=(len(words),) * 2)
        return unit(sum_vectors(weighted, words))

    def _block(self, counts: Counts, kind: str) -> Block:
        if kind in counts.blocks:
            return counts.blocks[kind]
        nodes = counts.blocks[kind.removesuffix("-word")]
        return label_words(nodes, counts.labels)

    def _select(self, kind: str, block: Block) -> sparse.csr_matrix:
        columns = {key: column for column, key in enumerate(self.keys[kind])}
        targets = np.array([columns.get(key, -1) for key in block.keys], np.int64)
        sources = np.flatnonzero(targets >= 0)
        entries = self.idf[kind][targets[sources]], (sources, targets[sources])
        selected = block.matrix @ sparse.csr_matrix(entries, shape=(len(targets), len(columns)))
        selected.sort_indices()  # so that a row is summed in one order, whatever came before it
        return selected


def _says_nothing(word: str) -> bool:
    return word not in SUBJECT_WORDS and (word in STOP_WORDS or is_vague(word))


@lru_cache(1 << 18)
def is_vague(word: str) -> bool:
    """Whether a word, such as "propose", names no subject."""
    return is_filler(word)
