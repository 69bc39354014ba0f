"""Telling a user which of their corrections go when a run's clusters are replaced."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.clustering.partition import closest_centres
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.stored_clusters import load_clusters
from raks.errors import RaksError
from raks.progress import counted

logger = logging.getLogger(__name__)


@contextmanager
def warning_of_lost_corrections(
    folder: RunFolder, old: Manifest | None, new: Clusters | None = None
) -> Iterator[None]:
    """Around the replacing of a folder's clusters: name their corrections that `new` lacks."""
    lost = []
    with suppress(RaksError, OSError):  # damaged, which replacing them is the remedy for
        found = load_clusters(folder, old.corpus.documents) if old else None
        if found is not None and found.is_edited:
            lost = _lost(found, new)
    yield
    if lost:
        logger.warning("your corrections in %s no longer apply: %s", folder.path, "; ".join(lost))


def _lost(old: Clusters, new: Clusters | None) -> list[str]:
    kept_names = new.names.values() if new else ()
    lost = [f"the name {name!r}" for name in old.given_names if name not in kept_names]
    with suppress(RaksError):  # the names are known even where the model is damaged
        if new is not None and not np.array_equal(old.model.centres, new.model.centres):
            new = None
        for number, name in old.names.items():
            parts = np.flatnonzero(old.model.homes == number)
            if len(parts) > 1 and (new is None or len(set(new.model.homes[parts])) > 1):
                lost.append(f"the merge of clusters {', '.join(map(str, parts))} into {name!r}")
        if rows := _moved_rows(old) - (_moved_rows(new) if new else set()):
            lost.append(f"{counted(len(rows), 'paper')} moved to another cluster")
    return lost


def _moved_rows(found: Clusters) -> set[int]:
    """The documents that are not where the model puts them."""
    model, vectors = found.model, found.stored_vectors()
    if vectors is None or vectors.shape != (len(found.assignments), model.centres.shape[1]):
        return set()
    fitted = model.homes[closest_centres(vectors, model.centres, model.metric)]
    return set(np.flatnonzero(vectors.any(axis=1) & (fitted != found.assignments)).tolist())
