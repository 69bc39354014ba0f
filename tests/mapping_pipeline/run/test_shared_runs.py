"""A run that somebody else made changes nothing outside itself, and a refusal loses nothing."""

import json
import os
import pickle
import shutil

import pytest

from mapping_pipeline import SubgraphVectorizer, TopicMap
from mapping_pipeline.report import write_report
from mapping_pipeline.run import Run, cluster_run, map_corpus
from raks.errors import RaksError
from raks.graph import integrity
from raks.graph.store import Graph
from tests.mapping_pipeline.run.support import EXAMPLES, snapshot
from tests.mapping_pipeline.run.test_protection import edit_manifest


@pytest.fixture(scope="module")
def clustered(example_run, tmp_path_factory):
    run = shutil.copytree(example_run.path, tmp_path_factory.mktemp("clustered") / "run")
    cluster_run(run, clusters=3)
    (run / "report.html").touch()
    return run


@pytest.fixture
def run(clustered, tmp_path):
    return shutil.copytree(clustered, tmp_path / "run")


@pytest.fixture
def outside(tmp_path):
    (tmp_path / "outside").mkdir()
    (tmp_path / "outside" / "thesis").write_text("mine")
    return tmp_path / "outside"


@pytest.fixture
def replacements(clustered, run, graph):
    return {
        "map": lambda: map_corpus(EXAMPLES, run, graph=graph, overwrite=True),
        "save": lambda: TopicMap.load(clustered).save(run, overwrite=True),
        "cluster": lambda: cluster_run(run, clusters=2),
    }


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("name", ["subgraphs.jsonl.partial", "subgraphs.jsonl"])
def test_resuming_does_not_write_through_a_link(example_run, run_copy, graph, outside, name, link):
    edit_manifest(run_copy, state="mapping")
    (run_copy / "subgraphs.jsonl").unlink()
    link(outside / "thesis", run_copy / name)
    resumed = map_corpus(EXAMPLES, run_copy, graph=graph)
    assert snapshot(outside) == {"thesis": b"mine"}
    assert list(resumed.records()) == list(example_run.records())


@pytest.mark.parametrize("command", ["map", "save", "cluster"])
def test_a_run_made_of_links_is_replaced_and_their_targets_stay(
    run, outside, replacements, command
):
    (run / ".raks-lock").write_text("mine")
    for name in (".raks-staging", ".raks-embeddings"):
        shutil.copytree(run / "model", run / name)
    for path in list(run.iterdir()):
        path.symlink_to(path.rename(outside / path.name))
    before = snapshot(outside)
    replacements[command]()
    write_report(run)
    assert snapshot(outside) == before
    assert (outside / ".raks-lock").read_text() == "mine"


def test_a_run_may_be_reached_through_a_link(run, graph, tmp_path):
    (tmp_path / "link").symlink_to(run)
    map_corpus(EXAMPLES, tmp_path / "link", graph=graph, overwrite=True)
    cluster_run(tmp_path / "link", clusters=2)
    assert len(Run.open(run).clusters.clusters) == 2


def test_a_link_that_the_manifest_does_not_list_is_not_written_through(run, graph, outside):
    (run / "model" / "graph").symlink_to(outside)
    before = snapshot(run.parent)
    with pytest.raises(RaksError, match="graph is a link"):
        map_corpus(EXAMPLES, run, graph="none", overwrite=True)
    assert snapshot(run.parent) == before


@pytest.mark.parametrize("command", ["map", "save", "cluster"])
def test_all_is_checked_before_anything_is_removed(run, outside, replacements, command):
    index = json.loads((run / "clusters.json").read_text())
    (run / "cluster-model" / "link").symlink_to(outside)
    (run / "cluster-model" / "folder").mkdir()
    for name in ("../../outside/thesis", str(outside / "thesis"), "link/thesis", "folder", "\0"):
        listed = index["model_files"] | {name: ""}
        (run / "clusters.json").write_text(json.dumps(index | {"model_files": listed}))
        before = snapshot(run.parent)
        with pytest.raises(RaksError, match=r"is outside|is a link|is a folder"):
            replacements[command]()
        assert snapshot(run.parent) == before


def test_a_pickle_cannot_name_a_file_outside(clustered, outside):
    state = TopicMap.load(clustered).__getstate__()
    state["_files"][str(outside / "thesis")] = b"theirs"
    with pytest.raises(RaksError, match="outside"):
        TopicMap().__setstate__(state)
    assert snapshot(outside) == {"thesis": b"mine"}


def test_nor_can_a_pickled_vectorizer(graph, outside):
    vectorizer = SubgraphVectorizer(graph).fit(["Object detection for drones"])
    vectorizer._model_files[str(outside / "thesis")] = b"theirs"
    with pytest.raises(RaksError, match="outside"):
        pickle.loads(pickle.dumps(vectorizer)).transform(["Drones"])
    assert snapshot(outside) == {"thesis": b"mine"}


def test_a_graphs_receipt_is_not_written_through_a_link(graph, outside, tmp_path, monkeypatch):
    monkeypatch.setattr(integrity, "ALWAYS_CHECKED_BYTES", 0)
    monkeypatch.setattr(integrity, "cache_folder", lambda: tmp_path / "cache")
    (tmp_path / "link").symlink_to(shutil.copytree(graph, outside / "graph"))
    (shutil.copytree(graph, tmp_path / "own") / ".checked").symlink_to(outside / "thesis")
    before = snapshot(outside)
    for name in ("link", "own"):
        Graph(tmp_path / name).verify()
    assert snapshot(outside) == before
    assert len(snapshot(tmp_path / "cache")) == 1
