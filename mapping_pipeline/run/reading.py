"""Reading a finished run."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import orjson

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.run.documents import parse_document
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.summary import Summary
from raks.errors import RaksError
from raks.files import fingerprint_file

if TYPE_CHECKING:
    import pandas as pd

    from mapping_pipeline.clustering import Clusters
    from mapping_pipeline.settings import Settings
    from raks.graph.store import Graph

Parsed = TypeVar("Parsed")
MAP_AGAIN = "run raks map again with --overwrite"


class Run:
    """A folder that `map_corpus` has finished. Its readers stream, in input order.

    Attributes:
        path: The folder.
        manifest: The settings, versions and fingerprints that the run was made with.

    >>> run = Run.open("run")
    >>> len(run), next(run.records())["id"]
    (60, 'ex01')
    """

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest
        self._folder = RunFolder(path.absolute())

    @classmethod
    def open(cls, path: "str | Path | Run") -> "Run":
        """Open a run, and refuse one that is unfinished, damaged or of a newer format."""
        folder = RunFolder(path.path if isinstance(path, Run) else path)
        if not folder.manifest.is_file():
            cause = "is not a run folder" if folder.path.exists() else "does not exist"
            raise RaksError(f"{folder.path} {cause}; name the --out folder of raks map")
        manifest = Manifest.read(folder.manifest)
        if manifest.state != "finished":
            raise RaksError(
                f"the run in {folder.path} is not finished; "
                "wait for raks map, or run the same command again to carry on"
            )
        sizes = {folder.documents: manifest.corpus.size, folder.subgraphs: manifest.subgraphs_size}
        for file, size in sizes.items():
            if not file.is_file() or file.stat().st_size != size:
                raise RaksError(f"{file} is missing, cut short or edited; {MAP_AGAIN}")
        return cls(folder.path, manifest)

    def __len__(self) -> int:
        return self.manifest.corpus.documents

    def __repr__(self) -> str:
        return f"<Run {str(self.path)!r} of {len(self):,} documents>"

    @property
    def summary(self) -> Summary:
        """How much of the corpus was mapped."""
        return self.manifest.summary

    @property
    def settings(self) -> "Settings":
        """The settings that the run was made with."""
        from mapping_pipeline.settings import stored_settings

        return stored_settings(self.manifest.settings)

    @property
    def clusters(self) -> "Clusters | None":
        """The clusters, read from the folder, or None before `cluster_run`."""
        from mapping_pipeline.run.stored_clusters import load_clusters

        try:
            return load_clusters(self._folder, len(self))
        except RaksError:
            if len(Run.open(self)) == len(self):
                raise
        raise RaksError(f"{self.path} has changed since it was opened; open it again")

    def records(self) -> Iterator[dict[str, Any]]:
        """The lines of subgraphs.jsonl."""
        return islice(_parsed_lines(self._folder.subgraphs, orjson.loads), len(self))

    def documents(self) -> Iterator[Document]:
        """The documents, as they were read from the corpus."""
        return islice(_parsed_lines(self._folder.documents, parse_document), len(self))

    def pairs(self) -> Iterator[tuple[Document, dict[str, Any]]]:
        """Each document with its record."""
        return zip(self.documents(), self.records(), strict=True)

    def open_graph(self, path: "str | Path | Graph | None" = None) -> "Graph":
        """Open the graph that was searched, grown or not, at `path` if it has moved."""
        return self.manifest.graph.open(path, self._folder.model)

    def to_pandas(self) -> "pd.DataFrame":
        """One row for each document: its record, text, cluster and the corpus's other columns."""
        from mapping_pipeline.run.table import to_table

        return to_table(self.pairs(), self.clusters)


def cluster_numbers(run: Run) -> list[int] | None:
    """Each document's cluster. The clustering code is loaded only if clusters.csv was edited."""
    folder = RunFolder(run.path)
    with suppress(FileNotFoundError, KeyError, TypeError):  # `run.clusters` reports any damage
        table, index = fingerprint_file(folder.cluster_table), folder.read_cluster_index()
        if index["table"] == table and len(index["assignments"]) == len(run):
            return list(index["assignments"])
    return None if (clusters := run.clusters) is None else clusters.assignments.tolist()


def _parsed_lines(path: Path, parse: Callable[[bytes], Parsed]) -> Iterator[Parsed]:
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                yield parse(line)
            except (KeyError, TypeError, ValueError) as error:
                raise RaksError(f"{path} is damaged at line {number}; {MAP_AGAIN}") from error
