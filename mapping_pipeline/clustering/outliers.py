"""Which documents are off the corpus's subject.

Reducing and smoothing draw even a stranger into some cluster, so this works on the views as they
come. A stranger is far from its 30th nearest document, even if a dozen of its kind came with it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.extmath import safe_sparse_dot

from mapping_pipeline.clustering.features import Views
from mapping_pipeline.clustering.neighbours import in_blocks, sample_rows

RANK = 30
MOST_SAMPLED = 2_000
DOCUMENTS_PER_RANK = 10
USUAL_SHARE = 0.038
DEVIATIONS = 2.2, 5.0
"""Below the median: a document within the first is never an outlier, and one past the second always
is. Between them, only the furthest `USUAL_SHARE` of the documents are."""
FEWEST_TO_JUDGE = 20
LEAST_COSINE = 0.002
LEAST_SPREAD = 0.01
ROWS_AT_A_TIME = 1_000


class OutlierRule(NamedTuple):
    """A document's likeness to the corpus, and how little of it makes an outlier.

    Attributes:
        samples: For each view that is used, the rows of some of the corpus's documents.
        rank: The place, among the nearest of those, of the one whose cosine is taken.
        weights: Of each view's log cosine in the likeness.
        floors: (2,) For a document with an abstract, and for one without, which has less to match.
    """

    samples: dict[str, Any]
    rank: int
    weights: dict[str, float]
    floors: NDArray[np.float32]

    @classmethod
    def fit(cls, views: Views, is_short: NDArray[np.bool_], seed: int) -> "OutlierRule":
        """From the views of the corpus's distinct documents."""
        if len(is_short) < FEWEST_TO_JUDGE:
            return cls({}, 0, {}, np.zeros(2, np.float32))
        chosen = sample_rows(len(is_short), MOST_SAMPLED, seed)
        names = ["embeddings"] if "embeddings" in views else ["features", "meaning"]
        samples, is_short = {name: views[name][chosen] for name in names}, is_short[chosen]
        # A document of the sample is its own nearest, hence the 1.
        rank = 1 + min(RANK, len(chosen) // DOCUMENTS_PER_RANK)
        logs = {name: _log_cosines(sample, sample, rank) for name, sample in samples.items()}
        kinds = [
            kind if kind.sum() >= FEWEST_TO_JUDGE else kind | True for kind in (~is_short, is_short)
        ]
        commoner = kinds[int(is_short.mean() > 0.5)]
        weights = {name: 1 / _spread(values[commoner]) for name, values in logs.items()}
        likeness = np.sum([weights[name] * logs[name] for name in names], axis=0)
        medians = np.array([np.median(likeness[kind]) for kind in kinds])
        spreads = np.array([_spread(likeness[kind]) for kind in kinds])
        below = (medians[is_short * 1] - likeness) / spreads[is_short * 1]
        limit = np.clip(np.quantile(below, 1 - USUAL_SHARE), *DEVIATIONS)
        return cls(samples, rank, weights, (medians - limit * spreads).astype(np.float32))

    def flags(self, views: Views, is_short: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether each document is an outlier."""
        likeness = np.zeros(len(is_short))
        for name, sample in self.samples.items():
            likeness += self.weights[name] * _log_cosines(views[name], sample, self.rank)
        return likeness < self.floors[is_short * 1]


def _log_cosines(rows: Any, sample: Any, rank: int) -> NDArray[np.float64]:
    def at_rank(block: slice) -> NDArray[np.float64]:
        cosines = safe_sparse_dot(rows[block], sample.T, dense_output=True)
        return np.partition(cosines, -rank, axis=1)[:, -rank].astype(np.float64)

    found = np.concatenate(in_blocks(at_rank, rows.shape[0], ROWS_AT_A_TIME))
    return np.log(found.clip(LEAST_COSINE))


def _spread(values: NDArray[np.float64]) -> float:
    """The standard deviation, as told by the median deviation, which outliers do not move."""
    return max(LEAST_SPREAD, 1.4826 * float(np.median(abs(values - np.median(values)))))
