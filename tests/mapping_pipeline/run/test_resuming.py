import json
import os
import resource
import shutil
import signal

import pytest

from mapping_pipeline.run import Run, map_corpus
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.workers import head_start
from mapping_pipeline.run.workers.job import ChunkMapper
from mapping_pipeline.settings import Settings
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import EXAMPLES, in_mid_run, is_gone, snapshot, wait_until


@pytest.fixture
def mapped_rows(monkeypatch):
    """The rows that this process maps."""
    rows, plain = [], ChunkMapper.map

    def recording(self, chunk):
        rows.extend(range(chunk.start, chunk.start + len(chunk.lines)))
        return plain(self, chunk)

    monkeypatch.setattr(ChunkMapper, "map", recording)
    return rows


@pytest.fixture
def carry_on(long_corpus, graph, unbroken, mapped_rows):
    """Check that a stopped run looks unfinished, and ends as an unbroken one with no work lost."""

    def check(out):
        assert not (out / "subgraphs.jsonl").exists()
        with pytest.raises(RaksError, match="is not finished"):
            Run.open(out)
        kept = (out / "subgraphs.jsonl.partial").read_bytes().count(b"\n")
        run = map_corpus(long_corpus, out, graph=graph, workers=1)
        assert kept > 0 and mapped_rows == list(range(kept, len(run)))
        assert snapshot(out) == snapshot(long_corpus.with_name("run"))

    return check


def interrupt(out, keep):
    """Turn a finished run into one that was stopped with this content written."""
    manifest = json.loads((out / "manifest.json").read_text())
    (out / "manifest.json").write_text(json.dumps(manifest | {"state": "mapping"}))
    (out / "subgraphs.jsonl.partial").write_bytes(keep((out / "subgraphs.jsonl").read_bytes()))
    (out / "subgraphs.jsonl").unlink()


def test_kill_9_leaves_no_workers_and_no_lock(long_corpus, graph, carry_on, tmp_path):
    with in_mid_run(long_corpus, graph, tmp_path, "--workers", 2) as command:
        command.suspend()
        workers = command.children()
        with pytest.raises(RaksError, match="in use by another raks process"):
            map_corpus(long_corpus, tmp_path, graph=graph, overwrite=True)
        command.kill()
        command.wait()
        assert len(workers) == 1
        wait_until(lambda: all(map(is_gone, workers)))
    carry_on(tmp_path)


def test_ctrl_c(long_corpus, graph, carry_on, tmp_path):
    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    flags = ("--workers", 2)
    with in_mid_run(long_corpus, graph, tmp_path, *flags, preexec_fn=as_in_a_terminal) as command:
        workers = command.children()
        os.killpg(command.pid, signal.SIGINT)
        _, errors = command.communicate()
    assert command.returncode == 130 and all(map(is_gone, workers))
    assert "Run the same command" in errors and "Traceback" not in errors
    carry_on(tmp_path)


def test_a_full_disk(raks_command, long_corpus, graph, unbroken, carry_on, tmp_path):
    room = len(unbroken) * 3 // 4
    done = raks_command(
        *("map", long_corpus, "--graph", graph, "--out", tmp_path),
        code=1,
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert "free some space, then run the same command" in done.stderr
    carry_on(tmp_path)


def test_a_killed_worker_is_replaced(long_corpus, graph, unbroken, tmp_path):
    with in_mid_run(long_corpus, graph, tmp_path, "--workers", 2) as command:
        command.children()[0].kill()
        _, errors = command.communicate()
    assert command.returncode == 0 and "a worker died (signal 9" in errors
    assert (tmp_path / "subgraphs.jsonl").read_bytes() == unbroken


def test_workers_that_keep_dying_stop_the_run(graph, tmp_path, monkeypatch):
    (tmp_path / "crashing.py").write_text("raise SystemExit(7)")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(head_start, "WORKER", "crashing")
    with pytest.raises(
        ChildProcessError, match=r"3 workers .*exit code 7\) on its share of the sample"
    ):
        map_corpus(EXAMPLES, tmp_path / "run", graph=graph, workers=2)


def end_of_line(content, count):
    return sum(map(len, content.splitlines(keepends=True)[:count]))


@pytest.mark.parametrize(
    ("keep", "kept"),
    [
        (lambda whole: b"", 0),
        (lambda whole: whole[: end_of_line(whole, 7) - 1], 6),
        (lambda whole: whole[: end_of_line(whole, 7) + 30], 7),
        (lambda whole: whole[: end_of_line(whole, 7) + 9] + bytes(99) + whole[-500:], 7),
        (lambda whole: whole[: end_of_line(whole, 7)] * 2, 7),
        (lambda whole: whole + whole, 60),
    ],
    ids=["empty", "no line end", "half a line", "a hole", "wrong ids", "too long"],
)
def test_only_sound_records_are_kept(keep, kept, example_run, run_copy, graph, mapped_rows):
    interrupt(run_copy, keep)
    map_corpus(EXAMPLES, run_copy, graph=graph, workers=1)
    assert mapped_rows == list(range(kept, 60))
    assert snapshot(run_copy) == snapshot(example_run.path)


def test_the_same_command_carries_on_even_with_overwrite(run_copy, graph, mapped_rows):
    interrupt(run_copy, lambda whole: whole[: end_of_line(whole, 50)])
    map_corpus(EXAMPLES, run_copy, graph=graph, workers=1, overwrite=True)
    assert mapped_rows == list(range(50, 60))


def test_a_finished_run_is_mapped_again_only_with_overwrite(run_copy, graph, mapped_rows):
    map_corpus(EXAMPLES, run_copy, graph=graph, workers=1)
    assert mapped_rows == []
    map_corpus(EXAMPLES, run_copy, graph=graph, workers=1, overwrite=True)
    assert mapped_rows == list(range(60))


def test_a_damaged_unfinished_run_is_not_carried_on(example_run, run_copy, graph):
    interrupt(run_copy, lambda whole: whole[:5000])
    shutil.rmtree(run_copy / "model")
    with pytest.raises(RaksError, match=r"model.*missing or damaged"):
        map_corpus(EXAMPLES, run_copy, graph=graph)
    map_corpus(EXAMPLES, run_copy, graph=graph, overwrite=True)
    assert snapshot(run_copy) == snapshot(example_run.path)


@pytest.mark.parametrize("step", range(1, 7))
def test_a_stop_at_any_rename_is_recovered_from(step, example_run, graph, tmp_path, monkeypatch):
    out = tmp_path / "run"
    map_corpus(list(example_run.documents())[:5], out, graph=graph, settings=Settings(k=1))
    renames, plain = [], os.replace

    def failing(source, target):
        if RunFolder(out).staging.name not in str(target):
            renames.append(target)
            if len(renames) == step:
                raise KeyboardInterrupt
        plain(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "replace", failing)
        map_corpus(EXAMPLES, out, graph=graph, overwrite=True)
    map_corpus(EXAMPLES, out, graph=graph, overwrite=True)
    assert snapshot(out) == snapshot(example_run.path)
