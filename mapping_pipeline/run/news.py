"""What a run's latest addition brought, and whether the run has outgrown its fit."""

import hashlib
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering import ClusterModel, Clusters
from mapping_pipeline.run.documents import find_repeats
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.manifest import CorpusStamp
from mapping_pipeline.run.reading import Run

MOST_ADDED_SHARE = 0.25
"""Fitting again is advised once more than this share of the unique papers came after the fit."""
MOST_OUTLIER_SHARE = 1 / 3
"""Or once more than this share of those, and at least `FEWEST_OUTLIERS`, fit no cluster."""
FEWEST_OUTLIERS = 10


@dataclass(frozen=True)
class Added:
    """What an addition brought. Rows count from 0 in the whole run, as in `Run.to_pandas`.

    Attributes:
        rows: The new papers.
        repeats: The added records that repeat an earlier one.
        outliers: The new papers that fit no cluster. Each is still put in the nearest.
        advice: Why and how to fit again, if that would now be better.
    """

    rows: list[int] = field(default_factory=list)
    repeats: list[int] = field(default_factory=list)
    outliers: list[int] = field(default_factory=list)
    advice: str | None = None


def latest_addition(run: Run, clusters: Clusters | None) -> Added | None:
    """What the latest addition brought, in the run's present clusters. None if it has had none."""
    if not run.manifest.additions:
        return None
    is_unique = _is_unique(run)
    is_added = np.arange(len(run)) >= run.manifest.additions[-1].before.documents
    is_outlier = is_unique & (clusters.outliers if clusters else False)
    return Added(
        rows=np.flatnonzero(is_added & is_unique).tolist(),
        repeats=np.flatnonzero(is_added & ~is_unique).tolist(),
        outliers=np.flatnonzero(is_added & is_outlier).tolist(),
        advice=_advice(run, clusters, is_unique, is_outlier),
    )


def fitted_corpus(run: Run, model: ClusterModel) -> CorpusStamp:
    """The corpus as it was when these clusters were made. Later papers were only put in them."""
    centres = centres_digest(model)
    later = (addition.before for addition in run.manifest.additions if addition.centres == centres)
    return next(later, run.manifest.corpus)


def centres_digest(model: ClusterModel) -> str:
    """Tells one fit from another. A user's corrections leave it as it is."""
    return hashlib.sha256(model.centres.tobytes()).hexdigest()


def _is_unique(run: Run) -> NDArray[np.bool_]:
    if run.manifest.has_unmarked_repeats:
        repeats = find_repeats(RunFolder(run.path).documents)
        return np.array([row not in repeats for row in range(len(run))])
    return np.array(["duplicate_of" not in record for record in run.records()])


def _advice(
    run: Run, clusters: Clusters | None, is_unique: NDArray[np.bool_], is_outlier: NDArray[np.bool_]
) -> str | None:
    total, first = is_unique.sum(), run.manifest.corpora[0].documents
    start = fitted_corpus(run, clusters.model).documents if clusters else len(run)
    later, outliers = is_unique[start:].sum(), is_outlier[start:].sum()
    anew = "raks run on all the files, with a new --out,"
    remedy = (
        "Fitting again would be better: raks cluster makes new clusters, without your corrections, "
        f"and {anew} also learns the new papers' terms."
    )
    if later > MOST_ADDED_SHARE * total:
        return f"{later:,} of the {total:,} papers came after the clusters were made. {remedy}"
    if outliers >= FEWEST_OUTLIERS and outliers > MOST_OUTLIER_SHARE * later:
        return f"{outliers:,} of the {later:,} papers added since the fit suit no cluster. {remedy}"
    if (added := is_unique[first:].sum()) > MOST_ADDED_SHARE * total:
        return (
            f"{added:,} of the {total:,} papers came after the corpus's terms were learnt. "
            f"Fitting again would be better: {anew} learns theirs too."
        )
    return None
