import json
import shutil

import huggingface_hub
import numpy as np
import pytest

from mapping_pipeline import ClusterModel, Document, TopicMap, count_features, run_pipeline
from mapping_pipeline.clustering import passages
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.run import Run, cluster_run, map_corpus
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import EXAMPLES, example_rows, write_jsonl

NAME = BuiltInEncoder.name


def recorded(run):
    return json.loads((run / "clusters.json").read_text())["embeddings"]


@pytest.fixture
def go_offline(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("no route to https://hub.example/a/long/path\nand much advice")

    def go():
        monkeypatch.setattr(huggingface_hub, "get_hf_file_metadata", refuse)
        monkeypatch.setenv("RAKS_CACHE_DIR", str(tmp_path / "empty"))
        monkeypatch.delenv("RAKS_ENCODER")

    return go


@pytest.mark.parametrize("features", ["fused", "graph"])
def test_the_encoder_is_the_default_and_serves_new_papers(
    run_copy, tmp_path, tiny_encoder, features
):
    found = cluster_run(run_copy, clusters=6, features=features, labels="field")
    assert recorded(run_copy) == NAME and list(found.agreement) == ["fused", "graph", "text"]
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[::7])
    later = map_corpus(corpus, tmp_path / "later", model=run_copy)
    assert later.clusters.assignments.tolist() == found.assignments[::7].tolist()
    # A program that knows nothing of embeddings can still use the model.
    again = ClusterModel.load(run_copy / "cluster-model").assign(count_features(later.pairs()))
    assert np.allclose(again.vectors(later), later.clusters.vectors(later), atol=1e-5)
    with pytest.raises(RaksError, match="built-in encoder; leave out --embeddings"):
        map_corpus(corpus, tmp_path / "other", model=run_copy, embeddings="some/model")


def test_a_topic_map_predicts_after_saving(graph, tmp_path, tiny_encoder):
    texts = [row["abstract"] for row in example_rows()]
    topics = TopicMap.load(TopicMap(6, graph=graph).fit(texts).save(tmp_path / "run"))
    assert topics.embeddings == NAME
    assert topics.predict(texts[::9]).tolist() == topics.labels_[::9].tolist()


@pytest.mark.parametrize("options", [{"embeddings": "none"}, {"features": "text"}])
def test_none_and_the_text_baseline_do_without(run_copy, tiny_encoder, options):
    cluster_run(run_copy, clusters=6, **options)
    assert recorded(run_copy) == "none"


def test_offline_it_says_why_and_goes_on(run_copy, go_offline, caplog):
    plain = cluster_run(run_copy, clusters=6, embeddings="none")
    go_offline()
    assert cluster_run(run_copy, clusters=6, labels="field").clusters == plain.clusters
    [warning] = caplog.messages
    assert "without embeddings" in warning and "(no route to Hugging Face)" in warning
    with pytest.raises(RaksError, match=r"cannot fetch .* set RAKS_ENCODER"):
        cluster_run(run_copy, embeddings=NAME)


def test_offline_a_run_has_its_vectors_but_new_papers_are_refused(
    run_copy, tmp_path, tiny_encoder, go_offline
):
    first = cluster_run(run_copy, clusters=6)
    go_offline()
    assert cluster_run(run_copy, clusters=6).clusters == first.clusters
    assert recorded(run_copy) == NAME
    with pytest.raises(RaksError, match=r"need the sentence encoder.*hf download.*embeddings none"):
        map_corpus(EXAMPLES, tmp_path / "later", model=run_copy)
    assert not (tmp_path / "later").exists()


def test_a_long_corpus_is_encoded_only_if_asked(run_copy, tiny_encoder, monkeypatch, caplog):
    monkeypatch.setattr(passages, "MOST_ENCODED", 1_000)
    cluster_run(run_copy, clusters=6)
    assert recorded(run_copy) == "none" and "more than a few minutes" in caplog.text
    cluster_run(run_copy, clusters=6, embeddings=NAME)
    assert recorded(run_copy) == NAME


def test_another_language_is_not_encoded(graph, tmp_path, tiny_encoder, caplog):
    texts = [f"Wir zeigen, dass die {one} besser ist als die andere." for one in ("Suche", "Wahl")]
    papers = [Document(str(row), text=text) for row, text in enumerate(texts)]
    cluster_run(map_corpus(papers, tmp_path / "run", graph=graph))
    assert recorded(tmp_path / "run") == "none" and "knows only English" in caplog.text


def test_a_run_keeps_its_clusters_until_asked(example_run, tmp_path, tiny_encoder):
    run = shutil.copytree(example_run.path, tmp_path / "run")
    cluster_run(run, clusters=6, embeddings="none")
    for asked, expected in [(None, "none"), ("auto", NAME), (None, NAME), ("none", "none")]:
        run_pipeline(EXAMPLES, run, embeddings=asked)
        assert Run.open(run).clusters.model.embedded_by == expected
