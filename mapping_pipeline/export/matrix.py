"""The sparse feature matrix, with the names of its rows and columns."""

import io
import logging
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

from mapping_pipeline.clustering import Counts, Features, Featuriser, count_features
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.encoder_files import EncoderUnavailableError, is_switched_off
from mapping_pipeline.clustering.passages import why_unsuited
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.export.selection import Selection
from mapping_pipeline.mapping.records import Record
from mapping_pipeline.run import Run
from raks.errors import RaksError
from raks.files import CsvWriter, atomic_write
from raks.graph.store import Graph

logger = logging.getLogger(__name__)


def write_matrix(run: Run, papers: Selection, features: Features, paths: dict[str, Path]) -> None:
    """Write `matrix`, `rows` and `columns`. None replaces an old file until all are whole."""
    rows: list[tuple[str, int | None, str]] = []

    def pairs() -> Iterator[tuple[Document, Record]]:
        for paper in papers:
            rows.append((paper.document.id, paper.cluster, paper.document.title))
            yield paper.document, paper.record

    def described(name: str) -> tuple[str, str, str]:
        kind, _, key = name.partition(":")
        return name, kind, key if kind.endswith("word") else counts.labels.get(key) or label_of(key)

    counts = count_features(pairs())
    featuriser = _model_featuriser(run, features)
    if featuriser is None and len(papers) == len(run):
        featuriser = _stored_featuriser(run, features)
    featuriser = featuriser or Featuriser.fit(counts, features)
    label_of, archive = _graph_labels(run), io.BytesIO()
    sparse.save_npz(archive, featuriser.transform(counts))
    if features == "graph" and not is_switched_off():
        _add_subgraph_vectors(archive, counts)
    with (
        atomic_write(paths["matrix"], "wb") as matrix_file,
        atomic_write(paths["rows"]) as row_file,
        atomic_write(paths["columns"]) as column_file,
    ):
        matrix_file.write(archive.getbuffer())
        CsvWriter(row_file).writerows([("id", "cluster", "title"), *rows])
        columns = map(described, featuriser.names)
        CsvWriter(column_file).writerows([("name", "kind", "label"), *columns])


def _add_subgraph_vectors(archive: io.BytesIO, counts: Counts) -> None:
    """Put an array `vectors` beside the matrix's own, where SciPy overlooks it."""
    try:
        if reason := why_unsuited(counts.texts, counts.subgraphs):
            raise EncoderUnavailableError(reason)
        vectors = BuiltInEncoder().encode(counts.subgraphs)
    except EncoderUnavailableError as error:
        logger.warning("leaving out the subgraphs' vectors: %s", error)
        return
    with zipfile.ZipFile(archive, "a") as arrays, arrays.open("vectors.npy", "w") as stream:
        np.save(stream, vectors)


def _model_featuriser(run: Run, features: Features) -> Featuriser | None:
    """For a run mapped with --model, what gives the columns of that model's own export."""
    if (path := run.manifest.model.taken_from) is None:
        return None
    with suppress(RaksError):
        source = Run.open(path)
        if source.manifest.model.files == run.manifest.model.files:
            return (
                _model_featuriser(source, features)
                or _stored_featuriser(source, features)
                or Featuriser.fit(count_features(source.pairs()), features)
            )
    if (copied := _stored_featuriser(run, features)) is None:
        logger.warning("the model %s is gone or has changed, so these are not its columns", path)
    return copied


def _stored_featuriser(run: Run, features: Features) -> Featuriser | None:
    found = run.clusters
    return found.model.featuriser if found and found.features == features else None


def _graph_labels(run: Run) -> Callable[[str], str]:
    """Names a model's nodes that these papers lack. The graph is opened at the first of them."""

    @cache
    def opened() -> Graph | None:
        with suppress(RaksError):
            return run.open_graph()
        return None

    def label_of(node_id: str) -> str:
        graph = opened()
        node = None if graph is None else graph.node_index(node_id)
        return node_id if graph is None or node is None else graph.labels[node]

    return label_of
