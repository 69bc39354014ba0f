"""Copying a finished run, without the user's other files in its folder."""

import shutil
from pathlib import Path

from mapping_pipeline.run.folder import RunFolder, member, move_files
from mapping_pipeline.run.lost_corrections import warning_of_lost_corrections
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.reading import Run
from raks.errors import RaksError


def files_of(run: Run) -> list[str]:
    """The run's own files, by their paths in its folder. The report is not among them."""
    folder = RunFolder(run.path)
    paths = [folder.manifest, folder.documents, folder.subgraphs]
    paths += [member(folder.model, name) for name in run.manifest.model.files]
    if run.clusters is not None:
        paths += [folder.cluster_table, folder.cluster_index]
        paths += [member(folder.cluster_model, name) for name in folder.cluster_model_files()]
    if missing := [path for path in paths if not path.is_file()]:
        raise RaksError(f"{missing[0]} is missing; restore it, or make the run again")
    return [path.relative_to(folder.path).as_posix() for path in paths]


def copy_run(run: Run, out: str | Path, *, overwrite: bool = False) -> Run:
    """Copy a run to a folder. Only with `overwrite` may that hold a run with other records."""
    folder = RunFolder(out)
    with folder.claimed():
        old = folder.read_manifest()
        if old is not None and not overwrite and _inputs(old) != _inputs(run.manifest):
            raise RaksError(
                f"{out} holds a different run; choose another folder, or pass overwrite=True"
            )
        names = files_of(run)
        for name in names:
            (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(run.path / name, folder.staging / name)
        # The manifest says "preparing" until all is in place, so a kill leaves no half of a run.
        with warning_of_lost_corrections(folder, old, run.clusters):
            folder.install(run.manifest.model_copy(update={"state": "preparing"}), old)
        rest = [name for name in names[1:] if (folder.staging / name).exists()]
        move_files(folder.staging, folder.path, [*rest, names[0]])
    return Run.open(out)


def _inputs(manifest: Manifest) -> tuple[object, ...]:
    return manifest.corpus.fingerprint, manifest.graph.fingerprint, manifest.settings
