"""The files of a run folder: where they lie, who may write them, and how they are replaced.

A run may come from anyone, so no write may leave it through a link. Files take their places by
renaming, which replaces a link and does not follow it. That leaves two ways out: a file that is
written in place, which `remove_if_link` guards, and a folder on the way, which `member` does.

Adding papers changes several files at once. They wait, whole, in .raks-update/, and then move in
one by one. Once no clusters.csv waits there, the update counts: a reader takes each file from there
if it has not moved yet, and the next writer moves the rest.
"""

import logging
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mapping_pipeline.run.manifest import Manifest, read_versioned
from raks.errors import RaksError
from raks.files import explaining_full_disk, fingerprint_file, locked, remove_if_link
from raks.files.writing import clear_abandoned
from raks.graph.integrity import RECEIPT_NAME

logger = logging.getLogger(__name__)

CLUSTERS_FORMAT = "raks-clusters"
CLUSTERS_VERSION = 3


class RunFolder:
    """The paths of a run. Any other file in the folder is the user's, and is never touched."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.model = self.path / "model"
        self.partial = self.path / "subgraphs.jsonl.partial"
        self.cluster_table = self.path / "clusters.csv"
        self.embedding_cache = self.path / ".raks-embeddings"
        self.report = self.path / "report.html"
        self.staging = self.path / ".raks-staging"
        self._update = self.path / ".raks-update"
        self._lock = self.path / ".raks-lock"

    @property
    def manifest(self) -> Path:
        return self._current("manifest.json")

    @property
    def documents(self) -> Path:
        return self._current("documents.jsonl")

    @property
    def subgraphs(self) -> Path:
        return self._current("subgraphs.jsonl")

    @property
    def cluster_index(self) -> Path:
        return self._current("clusters.json")

    @property
    def cluster_model(self) -> Path:
        return self._current("cluster-model")

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Be the folder's only writer. The system drops the lock when a process dies."""
        is_new = not self.path.exists()
        with (
            explaining_full_disk(f"in {self.path}", "run the same command to carry on"),
            locked(self._lock, self.path, "use another folder"),
        ):
            try:
                self._sweep()
                self.staging.mkdir()
                yield
            finally:
                self._sweep()
                if not self.manifest.exists():  # nothing was started, so leave no trace
                    with suppress(OSError):
                        self._lock.unlink()
                        if is_new:
                            self.path.rmdir()

    def read_manifest(self) -> Manifest | None:
        """The manifest, or None where a run can start without replacing anyone's file."""
        if self.manifest.exists():
            return Manifest.read(self.manifest)
        for path in self._outputs():
            if path.exists() or path.is_symlink():
                raise RaksError(
                    f"{self.path} is not a run folder, and a run would replace {path.name} in it; "
                    "move that away, or choose another --out"
                )
        return None

    def run_to_carry_on(self, overwrite: bool) -> Manifest | None:
        """The manifest of the run that a command aimed at this folder would continue."""
        old = None if overwrite or not self.manifest.is_file() else Manifest.read(self.manifest)
        return None if old is None or old.state == "preparing" else old

    def install(self, manifest: Manifest, old: Manifest | None) -> None:
        """Replace any earlier run by the staged documents and model.

        A refusal comes before any change. The manifest changes first and last, so a kill in
        between leaves a run that starts again.
        """
        old_files = old.model.files if old else {}
        _check_files(self.documents, self.subgraphs, self.partial)
        _check_members(self.model, [*old_files, *manifest.model.files])
        self._check_clusters()
        (old or manifest).model_copy(update={"state": "preparing"}).write(self.manifest)
        self.remove_clusters()
        shutil.rmtree(self.embedding_cache, ignore_errors=True)
        self.subgraphs.unlink(missing_ok=True)
        self.partial.unlink(missing_ok=True)
        remove_files(self.model, old_files)
        self.staged(self.documents).replace(self.documents)
        move_files(self.staged(self.model), self.model, manifest.model.files)
        manifest.write(self.manifest)

    def update(self, new: "RunFolder") -> None:
        """Take the papers, clusters and manifest of a staged folder: all of them, or none."""
        self._check_clusters()
        if new.cluster_model.exists() and self.cluster_model.is_dir():
            self._keep_other_files(new)
        self._remove_report()
        new.path.rename(self._update)
        if (table := self._update / self.cluster_table.name).exists():
            table.replace(self.cluster_table)  # first, so that nobody edits one that is outdated
        self._finish_update()

    def read_cluster_index(self) -> dict[str, Any]:
        """The content of clusters.json."""
        return read_versioned(self.cluster_index, CLUSTERS_FORMAT, CLUSTERS_VERSION)

    def cluster_model_files(self) -> dict[str, str]:
        """The SHA-256 of each file of the cluster model; nothing where the index is unreadable."""
        try:
            return dict(self.read_cluster_index()["model_files"])
        except (FileNotFoundError, KeyError, TypeError, ValueError):
            return {}

    def remove_clusters(self) -> None:
        """Remove the clusters, and the report that shows them. A refusal removes nothing."""
        self._check_clusters()
        model_files = self.cluster_model_files()
        self.cluster_table.unlink(missing_ok=True)
        if self._remove_report():
            logger.info("Removed %s, which was out of date; raks report makes it anew", self.report)
        remove_files(self.cluster_model, model_files)
        self.cluster_index.unlink(missing_ok=True)

    def staged(self, path: Path) -> Path:
        """Where a file or folder is prepared before it takes its place."""
        return self.staging / path.name

    def _current(self, name: str) -> Path:
        waits = self._update_counts() and os.path.lexists(self._update / name)
        return (self._update if waits else self.path) / name

    def _update_counts(self) -> bool:
        table = self._update / self.cluster_table.name
        return self._update.is_dir() and not (self._update.is_symlink() or table.exists())

    def _finish_update(self) -> None:
        """Move in the rest of an update that counts, and drop one that does not."""
        files = self.documents, self.subgraphs, self.manifest, self.cluster_index
        for path in (*files, self.cluster_model):
            if path.parent == self._update:
                if path.is_dir():
                    _remove(self.path / path.name)
                path.replace(self.path / path.name)
        if os.path.lexists(self._update):  # in one step, or it would count once its table had gone
            _remove(self.staging)
            self._update.rename(self.staging)

    def _keep_other_files(self, new: "RunFolder") -> None:
        """Copy the user's files in cluster-model/ to the folder that is to replace it."""
        ours = {*self.cluster_model_files(), *new.cluster_model_files()}
        if not self.cluster_model.is_symlink():
            shutil.copytree(
                self.cluster_model,
                new.cluster_model,
                symlinks=True,
                ignore=lambda inner, _: ours if Path(inner) == self.cluster_model else (),
                dirs_exist_ok=True,
            )

    def _remove_report(self) -> bool:
        existed = self.report.exists()
        self.report.unlink(missing_ok=True)
        return existed

    def _outputs(self) -> tuple[Path, ...]:
        clusters = (self.cluster_table, self.cluster_index, self.cluster_model)
        return (self.documents, self.model, self.subgraphs, self.partial, *clusters, self.report)

    def _check_clusters(self) -> None:
        """Refuse unless the clusters can be removed, and any staged ones put in their place."""
        staged = fingerprint_files(self.staged(self.cluster_model))
        _check_files(self.cluster_table, self.cluster_index, self.report)
        _check_members(self.cluster_model, [*self.cluster_model_files(), *staged])

    def _sweep(self) -> None:
        """Remove temporary files, even a killed process's, and links where they would be made."""
        for scratch in (self.staging, self.embedding_cache, self._update):
            if scratch.is_symlink() or not scratch.is_dir():
                scratch.unlink(missing_ok=True)
        self._finish_update()
        for model_cache in self.embedding_cache.glob("*"):
            remove_if_link(model_cache)
        shutil.rmtree(self.staging, ignore_errors=True)
        for path in (self.manifest, self.cluster_index, self.report):
            clear_abandoned(path)


def fingerprint_files(folder: Path) -> dict[str, str]:
    """The SHA-256 of every file under a folder that is not hidden, by relative path."""
    files = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): fingerprint_file(path) for path in files}


def first_damaged(folder: Path, fingerprints: dict[str, str]) -> Path | None:
    """The first of these files that is missing or has changed."""
    for name, fingerprint in fingerprints.items():
        path = member(folder, name)
        if not path.is_file() or fingerprint_file(path) != fingerprint:
            return path
    return None


def member(folder: Path, name: str) -> Path:
    """A file that a manifest or a pickle lists, which must lie in the folder and behind no link."""
    inner = Path(str(name))
    if inner.anchor or not inner.parts or ".." in inner.parts or not str(name).isprintable():
        raise RaksError(f"the run lists {name!r}, which is outside {folder}; use another folder")
    for step in (inner, *inner.parents[:-1]):
        if (folder / step).is_symlink():
            raise RaksError(
                f"{folder / step} is a link, which may lead outside the run; "
                "put a copy in its place, or use another folder"
            )
    return folder / inner


def unpack_files(files: Mapping[str, bytes], folder: Path) -> None:
    """Write the files that a pickle holds into a new folder."""
    for name, content in files.items():
        path = member(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def move_files(source: Path, target: Path, names: Iterable[str]) -> None:
    """Move the named files from one folder into another."""
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).replace(target / name)


def remove_files(folder: Path, names: Iterable[str]) -> None:
    """Remove the named files, and then the folder if they were all that it held."""
    if folder.is_symlink():
        folder.unlink()
        return
    paths = [member(folder, name) for name in names]
    for path in paths:
        path.unlink(missing_ok=True)
    for inner in {path.parent for path in paths} - {folder}:
        (inner / RECEIPT_NAME).unlink(missing_ok=True)  # a grown graph's note that it was checked
        with suppress(OSError):
            inner.rmdir()
    with suppress(OSError):
        folder.rmdir()


def _remove(path: Path) -> None:
    """Remove a folder, a file or a link, but not what a link leads to."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _check_files(*paths: Path) -> None:
    """Refuse a folder where a file is to be removed or replaced."""
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            raise RaksError(f"{path} is a folder where the run has a file; move it away")


def _check_members(folder: Path, names: Iterable[str]) -> None:
    """Refuse unless each of these files can be removed from the folder, or moved into it."""
    if folder.is_symlink():  # only the link is removed
        return
    for name in names:
        _check_files(member(folder, name))
        for parent in (folder / step for step in Path(name).parents):
            if parent.exists() and not (parent.is_dir() and os.access(parent, os.W_OK)):
                raise RaksError(f"{parent} is not a folder that may be written; move it away")
