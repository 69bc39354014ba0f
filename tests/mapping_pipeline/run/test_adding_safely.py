"""An addition is whole or absent, whatever stops it, and writes nowhere but in the run."""

import errno
import io
import itertools
import os
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from mapping_pipeline import Run, TopicMap, add_papers, write_report
from mapping_pipeline.run.copying import copy_run, files_of
from mapping_pipeline.run.folder import RunFolder
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import snapshot

pytestmark = pytest.mark.usefixtures("in_months")

RUN = Path("run")
OPERATIONS = [(io, "open")] + [
    (os, name) for name in ("replace", "rename", "unlink", "rmdir", "mkdir", "fsync")
]


@contextmanager
def before_each_operation(act):
    """Call `act` before every file operation, but for those that it makes itself."""
    acting = []

    def watched(operation):
        def call(*args, **options):
            if not acting:
                acting.append(True)
                try:
                    act()
                finally:
                    acting.clear()
            return operation(*args, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for module, name in OPERATIONS:
            patch.setattr(module, name, watched(getattr(module, name)))
        yield


def as_read(folder):
    """All that a reader gets of a run."""
    run = Run.open(folder)
    files = {name: path.read_bytes() for name, path in files_of(run).items()}
    clusters = (found := run.clusters) and (found.stored_vectors().tobytes(), found.names)
    return files, [record["id"] for _, record in run.pairs()], clusters


def left_by_kills(change):
    """A copy of the run's folder in each state that it passes through."""
    copies, last = [], None

    def copy():
        nonlocal last
        state = {
            (path, path.stat().st_size if path.is_file() else 0)
            for path in RUN.rglob("*")
            if ".raks-staging" not in path.parent.parts
        }
        if state != last:
            copies.append(shutil.copytree(RUN, Path(f"killed-{len(copies)}")))
            last = state

    with before_each_operation(copy):
        change()
    return copies


@pytest.mark.parametrize("how", ["add", "add without clusters", "save"])
def test_a_kill_leaves_the_old_run_or_the_new_one(how):
    if how == "add without clusters":
        RunFolder(RUN).remove_clusters()
    write_report(RUN)
    old, finished = as_read(RUN), shutil.copytree(RUN, Path("finished"))
    add_papers(finished, "second.jsonl")
    new = as_read(finished)
    if how == "save":
        copies = left_by_kills(lambda: copy_run(Run.open(finished), RUN))
    else:
        copies = left_by_kills(lambda: add_papers(RUN, "second.jsonl"))

    are_new = []
    for copy in copies:
        before = snapshot(copy)
        read = as_read(copy)
        assert read in (old, new)
        assert snapshot(copy) == before  # so a read-only copy opens too
        assert read == old or not (copy / "report.html").exists()
        are_new.append(read == new)
        add_papers(copy, "second.jsonl")
        assert snapshot(copy) == snapshot(finished)
    assert are_new == sorted(are_new)
    assert min(are_new.count(False), are_new.count(True)) >= 3


def test_a_failure_of_any_step_of_the_update_leaves_one_or_the_other(monkeypatch):
    old, staged = as_read(RUN), Path("staged")
    update = RunFolder.update
    with monkeypatch.context() as patch:
        patch.setattr(
            RunFolder,
            "update",
            lambda to, new: (shutil.copytree(new.path, staged), update(to, new)),
        )
        add_papers(shutil.copytree(RUN, "finished"), "second.jsonl")
    new, outcomes = as_read("finished"), set()

    for failing in itertools.count():
        folder, steps = RunFolder(shutil.copytree(RUN, f"failed-{failing}")), itertools.count()

        def fail(steps=steps, failing=failing):
            if next(steps) == failing:
                raise OSError(errno.EIO, "Input/output error")

        with suppress(OSError, RaksError), folder.claimed():
            ready = RunFolder(shutil.copytree(staged, folder.staging / "update"))
            with before_each_operation(fail):
                folder.update(ready)
        outcomes.add([old, new].index(as_read(folder.path)))
        if next(steps) <= failing:
            break
    assert outcomes == {0, 1}


def test_a_half_moved_update_is_loaded_and_reported():
    copies = left_by_kills(lambda: add_papers(RUN, "second.jsonl"))
    half = next(copy for copy in copies if len(Run.open(copy)) == 60)
    assert (half / ".raks-update" / "manifest.json").exists()
    assert TopicMap.load(half).labels_.tolist() == Run.open(RUN).clusters.assignments.tolist()
    assert write_report(half).read_bytes() == write_report(RUN).read_bytes()


@pytest.mark.parametrize(
    "name",
    [
        *("documents.jsonl", "subgraphs.jsonl", "manifest.json", "report.html"),
        *("clusters.csv", "clusters.json", "cluster-model", ".raks-staging", ".raks-update"),
    ],
)
def test_no_write_leaves_through_a_link(name):
    write_report(RUN)
    outside = Path("outside").absolute()
    outside.mkdir()
    if name.startswith("."):
        shutil.copytree(RUN, outside / name, ignore=shutil.ignore_patterns("clusters.csv"))
    else:
        (RUN / name).rename(outside / name)
    (RUN / name).symlink_to(outside / name)
    before = snapshot(outside)
    add_papers(RUN, "second.jsonl")
    assert snapshot(outside) == before
    assert len(Run.open(RUN).to_pandas().cluster) == 60
