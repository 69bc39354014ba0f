"""`edit_clusters`: a user's corrections to a run's clusters."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.clustering.corrections import corrected
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.reading import Run
from mapping_pipeline.run.stored_clusters import save_clusters
from mapping_pipeline.run.table_edits import notes_in_table
from raks.errors import RaksError


def edit_clusters(
    run: str | Path | Run,
    *,
    rename: Mapping[int, str] | None = None,
    merge: Iterable[Iterable[int]] = (),
) -> Clusters:
    """Rename and merge a run's clusters. The report, the exports and `--model` follow.

    Args:
        run: A clustered run, or its folder.
        rename: New names, by the clusters' present numbers.
        merge: Groups of present numbers. Each group takes its lowest, and later clusters move up.

    >>> before = Run.open("run").clusters.clusters
    >>> after = edit_clusters("run", merge=[(0, 1)], rename={0: "Robots"}).clusters
    >>> after[0].name, after[0].size == before[0].size + before[1].size
    ('Robots', True)
    """
    folder = RunFolder(Run.open(run).path)
    with folder.claimed():
        run = Run.open(folder.path)
        if (found := run.clusters) is None:
            raise RaksError(f"{run.path} has no clusters to edit; run raks cluster {run.path}")
        edited, notes = corrected(found, rename or {}, merge), notes_in_table(found, folder)
        return save_clusters(folder, edited, run.documents(), notes)
