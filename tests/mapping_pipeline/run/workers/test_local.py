import threading

import pytest

from mapping_pipeline import run_pipeline
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.run import cluster_run, creating, map_corpus
from mapping_pipeline.run.early_encoder import EarlyEncoder
from mapping_pipeline.run.workers import head_start
from mapping_pipeline.run.workers.process import WorkerProcess
from tests.mapping_pipeline.run.support import EXAMPLES, snapshot


def test_a_worker_that_dies_in_the_fit_is_replaced(
    example_run, graph, tmp_path, monkeypatch, caplog
):
    plain, steps = WorkerProcess.fit, []

    def dying(self, step):
        steps.append(step)
        if len(steps) == 4:
            self._process.kill()
        return plain(self, step)

    monkeypatch.setattr(WorkerProcess, "fit", dying)
    map_corpus(EXAMPLES, tmp_path, graph=graph, workers=2)
    assert "a worker died (signal 9, Killed) on its share of the sample" in caplog.text
    assert snapshot(tmp_path) == snapshot(example_run.path)


@pytest.mark.parametrize(
    ("size", "most", "expected"), [(10**5, 8, 0), (10**6, 8, 1), (10**7, 2, 1), (10**8, 8, 3)]
)
def test_workers_with_a_head_start_are_used_or_ended(size, most, expected, tmp_path, monkeypatch):
    started, stopped = [], []
    monkeypatch.setattr(
        head_start, "start_child", lambda _: started.append(object()) or started[-1]
    )
    monkeypatch.setattr(head_start, "stop_child", stopped.append)
    with (tmp_path / "papers.csv").open("wb") as corpus:
        corpus.truncate(size)
    with head_start.head_start([tmp_path / "papers.csv", tmp_path / "missing.csv"], most):
        assert len(started) == expected
        used = head_start.start_worker()
    assert len(started) == max(1, expected) and {used, *stopped} == set(started)
    assert used not in stopped


def test_texts_are_encoded_during_mapping_and_only_once(graph, tmp_path, tiny_encoder, monkeypatch):
    encoded, plain, all_done = [], BuiltInEncoder._vector, threading.Event()
    map_remaining = creating._map_remaining

    def counting(self, text):
        vector = plain(self, text)
        encoded.append(type(self))
        if len(encoded) == 60:
            all_done.set()
        return vector

    def waiting(*arguments):
        assert all_done.wait(60)
        map_remaining(*arguments)

    monkeypatch.setattr(BuiltInEncoder, "_vector", counting)
    monkeypatch.setattr(creating, "_map_remaining", waiting)
    run, early, _ = run_pipeline(EXAMPLES, tmp_path, graph=graph, clusters=6)
    assert encoded == [EarlyEncoder] * 60
    for cached in tmp_path.rglob("built-in-texts/*.npy"):
        cached.unlink()
    later = cluster_run(run, clusters=6).model
    assert len(encoded) == 120
    assert (later.encoder, later.embedding_digest) == (
        early.model.encoder,
        early.model.embedding_digest,
    )
