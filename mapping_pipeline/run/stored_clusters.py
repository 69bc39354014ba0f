"""A run's clusters, as stored: clusters.csv, clusters.json and cluster-model/."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from mapping_pipeline import migrations
from mapping_pipeline.clustering.model import VECTORS_FILE, Cluster, Clusters
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.run.folder import (
    CLUSTERS_FORMAT,
    CLUSTERS_VERSION,
    RunFolder,
    fingerprint_files,
    move_files,
)
from mapping_pipeline.run.table_edits import COLUMNS, Notes, with_table_edits
from raks.errors import RaksError
from raks.files import atomic_write, fingerprint_file, write_csv


def save_clusters(
    folder: RunFolder, clusters: Clusters, documents: Iterable[Document], notes: Notes | None = None
) -> Clusters:
    """Replace a claimed folder's clusters by these, with their model, and return them as stored.

    clusters.csv goes first and comes back last, so the clusters count as made exactly when it
    exists.
    """
    notes = notes or {}
    rows = (
        (*cells, *(column.get(row) for column in notes.values()))
        for row, cells in enumerate(_rows(clusters, documents))
    )
    write_csv(folder.staged(folder.cluster_table), [*COLUMNS.split(), *notes], rows)
    clusters.model.save(folder.staged(folder.cluster_model))
    if (vectors := clusters.stored_vectors()) is not None:
        np.save(folder.staged(folder.cluster_model) / VECTORS_FILE, vectors)
    model_files = fingerprint_files(folder.staged(folder.cluster_model))
    index = {
        "format": CLUSTERS_FORMAT,
        "format_version": CLUSTERS_VERSION,
        "features": clusters.features,
        "embeddings": clusters.model.embedded_by,
        "seed": clusters.seed,
        "clusters": [asdict(cluster) for cluster in clusters.clusters],
        "is_edited": clusters.is_edited,
        "given_names": clusters.given_names,
        "table": fingerprint_file(folder.staged(folder.cluster_table)),
        "model_files": model_files,
        "assignments": clusters.assignments.tolist(),
        "subthemes": clusters.subthemes.tolist(),
        "firmness": clusters.firmness.astype(float).round(3).tolist(),
        "outliers": np.flatnonzero(clusters.outliers).tolist(),
    }
    with atomic_write(folder.staged(folder.cluster_index)) as stream:
        stream.write(json.dumps(index))
    folder.remove_clusters()
    folder.staged(folder.cluster_index).replace(folder.cluster_index)
    move_files(folder.staged(folder.cluster_model), folder.cluster_model, model_files)
    folder.staged(folder.cluster_table).replace(folder.cluster_table)
    return replace(clusters, model_path=folder.cluster_model)


def load_clusters(folder: RunFolder, documents: int, *, strict: bool = False) -> Clusters | None:
    """The clusters of a run of this many documents, with any edits made in clusters.csv."""
    if not (folder.cluster_table.exists() and folder.cluster_index.exists()):
        return None
    index = migrations.cluster_index(folder.read_cluster_index(), documents)
    try:
        found = Clusters(
            np.array(index["assignments"], np.int32).reshape(documents),
            [_cluster(**cluster) for cluster in index["clusters"]],
            index["features"],
            index["seed"],
            folder.cluster_model,
            subthemes=np.array(index["subthemes"], np.int32).reshape(documents),
            firmness=np.array(index["firmness"], np.float32).reshape(documents),
            outliers=np.isin(np.arange(documents), index["outliers"]),
            is_edited=index["is_edited"],
            given_names=tuple(index.get("given_names", ())),
        )
        is_as_written = index["table"] == fingerprint_file(folder.cluster_table)
    except (KeyError, TypeError, ValueError) as error:
        raise RaksError(f"{folder.cluster_index} is damaged; run raks cluster again") from error
    return found if is_as_written else with_table_edits(found, folder, strict)


def _cluster(subthemes: Iterable[dict[str, Any]] = (), **fields: Any) -> Cluster:
    return Cluster(**fields, subthemes=[_cluster(**theme) for theme in subthemes])


def _rows(found: Clusters, documents: Iterable[Document]) -> Iterator[tuple[object, ...]]:
    names = found.names
    for row, document in enumerate(documents):
        number, part = int(found.assignments[row]), int(found.subthemes[row])
        theme = (part, found.clusters[number].subthemes[part].name) if part >= 0 else (None, None)
        flags = (str(flag).lower() for flag in (found.outliers[row], not document.text))
        firmness = f"{found.firmness[row]:.3f}"
        yield document.id, number, names[number], document.title, *theme, firmness, *flags
