"""`add_papers`: more papers into a finished run, with no refit."""

import logging
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering import Cluster, Clusters
from mapping_pipeline.corpus import Columns
from mapping_pipeline.run.arrivals import Arrivals, read_arrivals
from mapping_pipeline.run.creating import Corpus, map_corpus
from mapping_pipeline.run.documents import find_repeats, store_documents
from mapping_pipeline.run.embeddings import Embeddings, is_auto, is_none, rows_of
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.manifest import Addition, Manifest
from mapping_pipeline.run.news import Added, centres_digest, latest_addition
from mapping_pipeline.run.output import append_and_finish
from mapping_pipeline.run.reading import MAP_AGAIN, Run
from mapping_pipeline.run.stored_clusters import load_clusters, save_clusters
from mapping_pipeline.run.table_edits import notes_in_table
from mapping_pipeline.run.workers.job import Mapped
from raks.backends import BackendName
from raks.errors import RaksError
from raks.files import fingerprint_file
from raks.graph.store import Graph
from raks.progress import Progress, no_progress

logger = logging.getLogger(__name__)


def add_papers(
    run: str | Path | Run,
    corpus: Corpus,
    *,
    columns: Columns | None = None,
    encoding: str | None = None,
    embeddings: Embeddings | None = None,
    graph: str | Path | Graph | None = None,
    workers: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    backend: BackendName = "auto",
    progress: Progress = no_progress,
) -> Added:
    """Take more papers into a run, and into its clusters if it has any.

    Earlier papers keep their records, clusters and corrections. A repeat of one is kept, with
    `duplicate_of`, but a corpus whose every record the run has changes nothing. An interruption
    leaves the run as it was or as it will be. Its report, which is then out of date, is removed.

    Args:
        run: A finished run, or its folder.
        corpus, encoding, workers, threads, scheduler, backend, progress: As for `map_corpus`.
        columns: Default: those named for the run, if the corpus has them.
        embeddings: Of these documents, if the run was clustered with vectors that were given.
        graph: The place of the run's graph, if it has moved.

    >>> from mapping_pipeline import Document
    >>> added = add_papers("run", [Document("new", "Streaming video over Wi-Fi")])
    >>> added.rows, len(Run.open("run"))
    ([60], 61)
    """
    folder = RunFolder(Run.open(run).path)
    with folder.claimed():
        old = Run.open(folder.path)  # again, now that nobody can replace it
        arrivals = read_arrivals(old, corpus, columns, encoding, progress)
        if not arrivals.documents:
            return Added()
        if fingerprint_file(folder.documents) != old.manifest.corpus.fingerprint:
            raise RaksError(f"{folder.documents} has been edited; restore it, or {MAP_AGAIN}")
        table, clusters = _table(folder), load_clusters(folder, len(old), strict=True)
        if clusters is None and not (is_auto(embeddings) or is_none(embeddings)):
            raise RaksError(f"{old.path} has no clusters; give --embeddings to raks cluster")

        batch = map_corpus(
            arrivals.documents,
            folder.staging / "batch",
            model=old,
            embeddings=rows_of(embeddings, arrivals.rows, arrivals.offered),
            graph=graph,
            workers=workers,
            threads=threads,
            scheduler=scheduler,
            backend=backend,
            progress=progress,
        )
        new = RunFolder(folder.staging / "update")
        _join(old, clusters, arrivals, batch, new)
        if _table(folder) != table:
            raise RaksError(f"{folder.cluster_table} was edited meanwhile; add the papers again")
        folder.update(new)
        if clusters and (rule := clusters.model.outlier_rule) and not rule.samples:
            logger.warning("these clusters cannot tell outliers; raks cluster makes some that can")
        run = Run.open(folder.path)
        return latest_addition(run, run.clusters) or Added()


def _table(folder: RunFolder) -> bytes | None:
    return folder.cluster_table.read_bytes() if folder.cluster_table.is_file() else None


def _join(
    old: Run, clusters: Clusters | None, arrivals: Arrivals, batch: Run, new: RunFolder
) -> None:
    """Write the files of a run and a batch as one run, which lacks only the keyword model."""
    new.path.mkdir()
    manifest = _manifest(old, clusters, arrivals, batch, new)
    checks = old.settings.find_duplicates or old.manifest.has_unmarked_repeats
    repeats = find_repeats(new.documents) if checks else {}
    records = list(_marked(old, batch.records(), repeats))
    shutil.copyfile(RunFolder(old.path).subgraphs, new.partial)
    append_and_finish(new, manifest, old.summary, [Mapped.of(records)], no_progress)
    if clusters is not None:
        run, assigned = Run.open(new.path), batch.clusters
        assert assigned is not None
        rows = {document.id: row for row, document in enumerate(run.documents())}
        originals = np.array([rows[one.get("duplicate_of", one["id"])] for one in records])
        notes = notes_in_table(clusters, RunFolder(old.path))
        with new.claimed():
            save_clusters(new, _extended(clusters, assigned, originals), run.documents(), notes)


def _manifest(
    old: Run, clusters: Clusters | None, arrivals: Arrivals, batch: Run, new: RunFolder
) -> Manifest:
    """Store all the documents, and describe the run that has them."""
    stored = store_documents(chain(old.documents(), arrivals.documents), new.documents)
    before = old.manifest.corpus
    grown = {
        "sources": before.sources + arrivals.sources,
        "repeated_ids": before.repeated_ids + arrivals.repeated_ids,
    }
    addition = Addition(
        before=before,
        version=batch.manifest.versions.get("raks", ""),
        centres=centres_digest(clusters.model) if clusters else None,
    )
    return old.manifest.model_copy(
        update={
            "corpus": before.model_copy(update=grown | stored._asdict()),
            "graph": batch.manifest.graph,  # the same graph, where it lies now
            "additions": [*old.manifest.additions, addition],
        }
    )


def _marked(
    old: Run, records: Iterable[dict[str, Any]], repeats: dict[int, str]
) -> Iterator[dict[str, Any]]:
    """The new records, as repeats of any paper of the run. What old records say of theirs holds."""
    firsts = {one["id"]: one["duplicate_of"] for one in old.records() if "duplicate_of" in one}
    for row, record in enumerate(records, len(old)):
        record.pop("duplicate_of", None)
        if row in repeats:
            record["duplicate_of"] = firsts.get(repeats[row], repeats[row])
        yield record


def _extended(old: Clusters, new: Clusters, originals: NDArray[np.intp]) -> Clusters:
    """The old clusters with the new rows. A repeat goes with its original, even a moved one."""
    start = len(old.assignments)
    rows = np.concatenate([np.arange(start), originals])

    def joined(earlier: NDArray[Any], later: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([earlier, later])[rows]

    def grown(cluster: Cluster, members: NDArray[np.bool_]) -> Cluster:
        parts = [grown(one, members & (new.subthemes == one.number)) for one in cluster.subthemes]
        return replace(cluster, size=cluster.size + int(members.sum()), subthemes=parts)

    counts = originals == np.arange(start, len(rows))
    vectors, more = old.stored_vectors(), new.stored_vectors()
    return replace(
        old,
        assignments=joined(old.assignments, new.assignments),
        clusters=[grown(one, counts & (new.assignments == one.number)) for one in old.clusters],
        subthemes=joined(old.subthemes, new.subthemes),
        firmness=joined(old.firmness, new.firmness),
        outliers=joined(old.outliers, new.outliers),
        _vectors=None if vectors is None or more is None else joined(vectors, more),
    )
