"""`cluster_run`: clustering a finished run, or assigning it to another run's clusters."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, get_args

import numpy as np

from mapping_pipeline.clustering import (
    Agreement,
    ClusterModel,
    Clusters,
    Counts,
    Features,
    agreement,
    count_features,
    fit_clusters,
)
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.run.embeddings import (
    Embeddings,
    embeddings_of,
    is_auto,
    is_none,
    with_named_model,
    with_source,
)
from mapping_pipeline.run.folder import RunFolder, first_damaged
from mapping_pipeline.run.lost_corrections import warning_of_lost_corrections
from mapping_pipeline.run.reading import Run
from mapping_pipeline.run.sentence_model import SentenceModel
from mapping_pipeline.run.stored_clusters import save_clusters
from raks.errors import RaksError, check_choice
from raks.progress import Progress, no_progress

logger = logging.getLogger(__name__)

MAX_SEED = 2**32 - 1
COLUMNS_LISTED = 30
DOCUMENTS_BETWEEN_REPORTS = 500


def cluster_run(
    run: str | Path | Run,
    *,
    clusters: int | None = None,
    features: Features = "fused",
    labels: str | None = None,
    seed: int = 0,
    embeddings: Embeddings | None = None,
    reset: bool = False,
    progress: Progress = no_progress,
) -> Clusters:
    """Cluster a run's documents, and replace its clusters.csv.

    Args:
        run: A finished run, or its folder.
        clusters: How many. Default: chosen from the data.
        features: From the subgraphs (`graph`), the text (`text`), or both (`fused`).
        labels: A column of the corpus. All three feature sets are scored against it, at the same
            number of clusters. It has no effect on the clusters.
        seed: The same seed gives the same clusters.
        embeddings: Sentence vectors to join to the features. "auto", the default, takes the
            built-in encoder's where it can, and "none" does without. Or give an array or a .npy
            file with a row for each document, a sentence-transformers model's name or folder, or
            any object with `encode(texts)`.
        reset: Drop the user's corrections. Without it they stay, if the same clusters are found.
        progress: Told of each stage.

    >>> found = cluster_run("run", clusters=6, labels="field")
    >>> len(found.clusters), sorted(found.agreement)
    (6, ['fused', 'graph', 'text'])
    """
    check_cluster_options(clusters, features, seed)
    folder, embeddings = RunFolder(Run.open(run).path), with_named_model(embeddings)
    with folder.claimed():
        run = Run.open(folder.path)  # again, now that nobody can replace it
        truth = None if labels is None else _label_column(run, labels)
        counts = _embedded(run, _count(run, progress), features, embeddings, progress)
        fitted = _fit(counts, features, clusters, int(seed), progress)
        found = (None if reset else _corrected_before(run, fitted)) or fitted
        found = replace(found, _model=with_source(found.model, embeddings, counts.embeddings))
        fitted = replace(fitted, _model=found.model)
        scores = {} if truth is None else _compare(run, counts, fitted, truth, embeddings, progress)
        with warning_of_lost_corrections(folder, run.manifest, found):
            return replace(_save(run, found), agreement=scores)


def check_cluster_options(clusters: int | None, features: Features, seed: int) -> None:
    """Refuse what `cluster_run` would, so that a caller can ask before it maps."""
    check_choice("features", features, get_args(Features))
    if clusters is not None and not (isinstance(clusters, Integral) and clusters >= 1):
        raise RaksError(f"clusters must be a whole number from 1, not {clusters!r}")
    if not (isinstance(seed, Integral) and 0 <= seed <= MAX_SEED):
        raise RaksError(f"seed must be a whole number from 0 to {MAX_SEED:,}, not {seed!r}")


def scored(run: Run, found: Clusters, labels: str, progress: Progress) -> Clusters:
    """A run's stored clusters, with their agreement with a column."""
    truth, counts = _label_column(run, labels), _count(run, progress)
    embeddings = "auto" if found.features == "text" else found.model.encoder or "none"
    with RunFolder(run.path).claimed():
        return replace(found, agreement=_compare(run, counts, found, truth, embeddings, progress))


def embeddings_to_assign(trained: Run | None, given: Embeddings | None) -> Embeddings | None:
    """What new papers need to join a run's clusters. A mistake is found before they are mapped."""
    is_given = not (is_auto(given) or is_none(given))
    if trained is None or trained.clusters is None:
        if is_given:
            raise RaksError(
                "--embeddings needs a --model run that was clustered with them; "
                "for a new run, give them to raks cluster"
            )
        return None
    model = _checked_model(trained)
    if not model.embedding_size:
        if is_given:
            raise RaksError(f"{trained.path} was clustered without --embeddings; leave them out")
        return "none"
    if is_given:
        if model.encoder == BuiltInEncoder.name and isinstance(
            with_named_model(given), SentenceModel
        ):
            raise RaksError(
                f"{trained.path} was clustered with the built-in encoder; leave out --embeddings"
            )
        return with_named_model(given)
    if not model.encoder:
        raise RaksError(
            f"{trained.path} was clustered with embeddings; give --embeddings for these papers too"
        )
    if is_none(given):
        raise RaksError(
            f"{trained.path} was clustered with embeddings; leave out --embeddings none"
        )
    is_built_in = model.encoder == BuiltInEncoder.name
    return BuiltInEncoder() if is_built_in else SentenceModel(str(model.encoder))


def assign_clusters(
    run: Run, trained: Run, embeddings: Embeddings | None, progress: Progress
) -> None:
    """Put the documents of a claimed run into another run's clusters, with no refit."""
    model = _checked_model(trained)
    counts = _embedded(run, _count(run, progress), model.features, embeddings, progress)
    _save(run, model.assign(counts))


def _corrected_before(run: Run, fitted: Clusters) -> Clusters | None:
    """The run's clusters, if they are these ones as a user has corrected them."""
    try:
        old = run.clusters
        if old is None or not old.is_edited:
            return None
        is_same = np.array_equal(old.model.centres, fitted.model.centres)
    except RaksError:  # damaged, which clustering again is the remedy for
        return None
    if not is_same:
        return None
    logger.info("Found the same clusters, and kept your corrections; --reset drops them")
    return replace(old, _vectors=fitted.stored_vectors())


def _checked_model(trained: Run) -> ClusterModel:
    source = RunFolder(trained.path)
    if damaged := first_damaged(source.cluster_model, source.cluster_model_files()):
        raise RaksError(f"{damaged} is missing or damaged; run raks cluster {trained.path} again")
    found = trained.clusters  # with the edits in its clusters.csv
    return found.model if found else ClusterModel.load(source.cluster_model)


def _count(run: Run, progress: Progress) -> Counts:
    def pairs() -> Iterator[tuple[Document, dict[str, Any]]]:
        for row, pair in enumerate(run.pairs()):
            if row % DOCUMENTS_BETWEEN_REPORTS == 0:
                progress("Counting features", row, len(run))
            yield pair

    return count_features(pairs())


def _embedded(
    run: Run, counts: Counts, features: Features, embeddings: Embeddings | None, progress: Progress
) -> Counts:
    return replace(counts, embeddings=embeddings_of(run, counts, features, embeddings, progress))


def _fit(
    counts: Counts, features: Features, clusters: int | None, seed: int, progress: Progress
) -> Clusters:
    progress(f"Clustering on {features} features", 0, None)
    return fit_clusters(counts, features, clusters, seed)


def _compare(
    run: Run,
    counts: Counts,
    fitted: Clusters,
    truth: list[str],
    embeddings: Embeddings | None,
    progress: Progress,
) -> dict[str, Agreement]:
    """Score each feature set. The user's own embeddings get a line to themselves."""
    has_embeddings = fitted.model.embedding_size > 0
    is_built_in = fitted.model.encoder == BuiltInEncoder.name and fitted.features != "text"
    # Where `auto` has just done without the encoder, a second try would only warn again.
    encodes = is_built_in or (fitted.features == "text" and is_auto(embeddings))
    name = fitted.features + (" + embeddings" if has_embeddings and not is_built_in else "")
    scores = {name: Agreement(*agreement(truth, fitted.assignments))}
    for features in get_args(Features):
        if features in scores:
            scores[features] = scores.pop(features)  # into its usual place
            continue
        embedded = _embedded(run, counts, features, "auto" if encodes else "none", progress)
        other = _fit(embedded, features, len(fitted.clusters), fitted.seed, progress)
        scores[features] = Agreement(*agreement(truth, other.assignments))
    return scores


def _label_column(run: Run, column: str) -> list[str]:
    """Each document's cell in a column, which is named exactly or else in any case."""
    names = list(dict.fromkeys(name for document in run.documents() for name in document.fields))
    alike = [name for name in names if name.strip().casefold() == column.strip().casefold()]
    if not alike:
        listed = ", ".join(map(repr, names[:COLUMNS_LISTED]))
        remedy = f"choose from {listed}" if names else "map a corpus that has one"
        raise RaksError(f"the corpus of {run.path} has no label column {column!r}; {remedy}")
    name = column if column in alike else alike[0]
    cells = [document.fields.get(name, "") for document in run.documents()]
    blank = sum(not cell.strip() for cell in cells)
    if blank == len(cells):
        raise RaksError(f"the column {name!r} of {run.path} is empty; name one that holds labels")
    if blank:
        logger.warning("%s of the documents have no %r, and are not scored", f"{blank:,}", name)
    return cells


def _save(run: Run, clusters: Clusters) -> Clusters:
    return save_clusters(RunFolder(run.path), clusters, run.documents())
