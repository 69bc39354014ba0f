import shutil
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from mapping_pipeline.clustering import agreement
from mapping_pipeline.run import Run, cluster_run, embeddings, map_corpus
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import example_rows, snapshot, write_jsonl

# Groups that cut across the papers' fields, so that only the vectors can give them.
GROUPS = np.arange(60) % 2
VECTORS = np.eye(8)[GROUPS] + np.random.default_rng(0).normal(0, 0.02, (60, 8))


class Encoder:
    """Stands in for a SentenceTransformer."""

    encoded = 0

    shift = 0

    def __init__(self, name="", trust_remote_code=False):
        assert not trust_remote_code
        if name == "absent":
            raise OSError("no such model\nand much advice")
        self.rows = {
            f"{one['title']}. {one['abstract']}": n for n, one in enumerate(example_rows())
        }

    def encode(self, texts, **options):
        Encoder.encoded += len(texts)
        return np.roll(VECTORS[[self.rows.get(text, 0) for text in texts]], self.shift, axis=1)


@pytest.fixture
def library(monkeypatch):
    library = SimpleNamespace(SentenceTransformer=Encoder, __version__="6.0.0")
    monkeypatch.setitem(sys.modules, "sentence_transformers", library)
    monkeypatch.setattr(Encoder, "encoded", 0)
    monkeypatch.setattr(embeddings, "BATCH", 25)
    return library


def test_a_file_an_array_an_object_and_a_name_give_the_same_clusters(run_copy, tmp_path, library):
    np.save(tmp_path / "vectors.npy", VECTORS)
    for given in (tmp_path / "vectors.npy", VECTORS.tolist(), Encoder(), "some/model"):
        found = cluster_run(run_copy, clusters=2, embeddings=given)
        assert agreement(list(map(str, GROUPS)), found.assignments)[0] == 1
    run = Run.open(run_copy)
    assert np.array_equal(run.clusters.vectors(run), found.vectors(run))


def test_a_named_model_encodes_once_and_serves_new_papers(run_copy, tmp_path, library):
    stages = []
    cluster_run(run_copy, embeddings="some/model", progress=lambda *told: stages.append(told))
    assert [done for stage, done, _ in stages if stage == "Embedding"] == [0, 25, 50, 60]
    found = cluster_run(run_copy, clusters=2, embeddings="some/model")
    assert Encoder.encoded == 60 + embeddings.TEXTS_COMPARED + 2  # and the probe, each time
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[:5])
    later = map_corpus(corpus, tmp_path / "later", model=run_copy)
    assert later.clusters.assignments.tolist() == found.assignments[:5].tolist()


def test_a_changed_model_is_noticed(run_copy, tmp_path, library, monkeypatch, caplog):
    caplog.set_level("INFO", "mapping_pipeline")
    corpus, out = write_jsonl(tmp_path / "new.jsonl", example_rows()[:5]), tmp_path / "later"
    cluster_run(run_copy, clusters=2, embeddings="some/model")
    assert caplog.messages.count("Loading the sentence model 'some/model'") == 1
    monkeypatch.setattr(Encoder, "shift", 3)
    for given in (None, "another/model"):
        with pytest.raises(RaksError, match=r"/model' is not the one that .* was clustered with"):
            map_corpus(corpus, out, model=run_copy, embeddings=given)
    assert not out.exists()
    found = cluster_run(run_copy, clusters=2, embeddings="some/model")
    assert "has changed; encoding again" in caplog.text
    later = map_corpus(corpus, out, model=run_copy)
    assert later.clusters.assignments.tolist() == found.assignments[:5].tolist()


def test_cached_vectors_need_no_model_and_a_run_needs_no_probe(run_copy, tmp_path, library):
    first = cluster_run(run_copy, clusters=2, embeddings="some/model")
    library.SentenceTransformer = None
    assert cluster_run(run_copy, clusters=2, embeddings="some/model").model.encoder_probe is None
    library.SentenceTransformer = Encoder
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[:5])
    later = map_corpus(corpus, tmp_path / "later", model=run_copy)
    assert later.clusters.assignments.tolist() == first.assignments[:5].tolist()


def test_a_library_that_would_run_a_models_code_loads_nothing(run_copy, library):
    library.__version__, library.SentenceTransformer = "5.7.0", pytest.fail
    with pytest.raises(RaksError, match=r"5\.7\.0 runs code .* version 6 or later.*pip install"):
        cluster_run(run_copy, embeddings="some/model")


def test_the_cache_is_not_written_through_a_link(run_copy, tmp_path, library):
    cluster_run(run_copy, clusters=2, embeddings="some/model")
    [cache] = (run_copy / ".raks-embeddings").iterdir()
    shutil.rmtree(cache)
    (tmp_path / "outside").mkdir()
    cache.symlink_to(tmp_path / "outside")
    cluster_run(run_copy, clusters=2, embeddings="some/model")
    assert snapshot(tmp_path / "outside") == {}


def test_new_papers_need_vectors_like_the_old_ones(run_copy, tmp_path):
    corpus, out = write_jsonl(tmp_path / "new.jsonl", example_rows()[:5]), tmp_path / "later"
    cluster_run(run_copy, clusters=2)
    with pytest.raises(RaksError, match="clustered without"):
        map_corpus(corpus, out, model=run_copy, embeddings=VECTORS[:5])
    found = cluster_run(run_copy, clusters=2, embeddings=VECTORS)
    with pytest.raises(RaksError, match="give --embeddings"):
        map_corpus(corpus, out, model=run_copy)
    assert not out.exists()
    with pytest.raises(RaksError, match=r"of 8 numbers.* have 4"):
        map_corpus(corpus, out, model=run_copy, embeddings=VECTORS[:5, :4])
    later = map_corpus(corpus, out, model=run_copy, embeddings=VECTORS[:5])
    assert later.clusters.assignments.tolist() == found.assignments[:5].tolist()


def test_bad_embeddings_are_refused_and_the_clusters_kept(run_copy, tmp_path, library, monkeypatch):
    cluster_run(run_copy, clusters=2)
    before = snapshot(run_copy)
    np.save(tmp_path / "objects.npy", np.array([{}] * 60))
    np.save(tmp_path / "cut.npy", VECTORS)
    (tmp_path / "cut.npy").write_bytes((tmp_path / "cut.npy").read_bytes()[:500])
    for given, message in [
        (VECTORS[:59], r"shape is \(59, 8\)"),
        (VECTORS[:, 0], r"shape is \(60,\)"),
        (np.where(np.arange(60)[:, None] == 7, np.nan, VECTORS), "row 7 .*NaN"),
        ([["a"]] * 60, "not a table of numbers"),
        (tmp_path / "absent.npy", "absent.npy does not exist"),
        (tmp_path / "objects.npy", "objects.npy is not a whole .npy"),
        (tmp_path / "cut.npy", "cut.npy is not a whole .npy"),
        ("absent", r"cannot load the model 'absent' \(no such model\)"),
    ]:
        with pytest.raises(RaksError, match=message):
            cluster_run(run_copy, embeddings=given)
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)
    with pytest.raises(RaksError, match=r"pip install .*\[embeddings\]"):
        cluster_run(run_copy, embeddings="some/model")
    assert snapshot(run_copy) == before
