"""Copying a finished run, without the user's other files in its folder."""

import shutil
from pathlib import Path

from mapping_pipeline.run.folder import RunFolder, first_damaged, member, move_files
from mapping_pipeline.run.lost_corrections import warning_of_lost_corrections
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.reading import Run
from raks.errors import RaksError


def files_of(run: Run) -> dict[str, Path]:
    """The run's own files, by their names in a run folder. The report is not among them."""
    folder = RunFolder(run.path)
    paths = [folder.manifest, folder.documents, folder.subgraphs]
    models = {folder.model: run.manifest.model.files}
    if run.clusters is not None:
        paths += [folder.cluster_table, folder.cluster_index]
        models[folder.cluster_model] = folder.cluster_model_files()
    files = {path.name: path for path in paths}
    for model, names in models.items():
        files |= {f"{model.name}/{name}": member(model, name) for name in names}
    if missing := [path for path in files.values() if not path.is_file()]:
        raise RaksError(f"{missing[0]} is missing; restore it, or make the run again")
    return files


def copy_run(run: Run, out: str | Path, *, overwrite: bool = False) -> Run:
    """Copy a run to a folder. Only with `overwrite` may that hold records that the run lacks."""
    folder = RunFolder(out)
    with folder.claimed():
        old = folder.read_manifest()
        if old is not None and not overwrite and _inputs(old)[-1] not in _inputs(run.manifest):
            raise RaksError(
                f"{out} holds a different run; choose another folder, or pass overwrite=True"
            )
        files = files_of(run)
        if old is not None and _only_adds_papers(run, folder, old):
            new = RunFolder(folder.staging / "update")
            _copy({n: path for n, path in files.items() if not n.startswith("model/")}, new.path)
            with warning_of_lost_corrections(folder, old, run.clusters):
                folder.update(new)
            return Run.open(out)
        _copy(files, folder.staging)
        names = list(files)
        # The manifest says "preparing" until all is in place, so a kill leaves no half of a run.
        with warning_of_lost_corrections(folder, old, run.clusters):
            folder.install(run.manifest.model_copy(update={"state": "preparing"}), old)
        rest = [name for name in names[1:] if (folder.staging / name).exists()]
        move_files(folder.staging, folder.path, [*rest, names[0]])
    return Run.open(out)


def _copy(files: dict[str, Path], folder: Path) -> None:
    for name, path in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)


def _only_adds_papers(run: Run, folder: RunFolder, old: Manifest) -> bool:
    """Whether the folder holds this run as it was before an addition, with its model whole."""
    return (
        old.state == "finished"
        and run.clusters is not None
        and _inputs(old)[-1] in _inputs(run.manifest)[:-1]
        and not folder.model.is_symlink()
        and first_damaged(folder.model, run.manifest.model.files) is None
    )


def _inputs(manifest: Manifest) -> list[tuple[object, ...]]:
    """What the run was made from at first, and after each addition."""
    graph, settings = manifest.graph.fingerprint, manifest.settings
    return [(corpus.fingerprint, graph, settings) for corpus in manifest.corpora]
