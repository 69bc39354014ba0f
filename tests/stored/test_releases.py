"""What each release stored, as today's code uses it. make_sample.py made the archives."""

import csv
import json
import pickle
import shutil
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from mapping_pipeline import (
    Review,
    Run,
    Settings,
    TopicMap,
    add_papers,
    cluster_run,
    count_features,
    export_run,
    map_corpus,
    migrations,
    read_corpus,
    write_report,
)
from mapping_pipeline.run.manifest import installed_versions
from raks import Engine, open_graph, read_queries
from tests.mapping_pipeline.run.support import snapshot
from topic_extraction import KeywordExtractor

METHODS = ["tfidf", "lda", "given"]
RUNS = [(1, name) for name in METHODS] + [*product([2, 3], [*METHODS, "grown"])]
NOTICE = "today's rules"
TODAY = 3

each_release = pytest.mark.parametrize("release", [1, 2, 3])
each_run = pytest.mark.parametrize(("release", "name"), RUNS)
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")


@pytest.fixture(autouse=True)
def stored(release, tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name(f"release-{release}.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    for method in METHODS:  # the graph has moved here from where it was built
        edit_manifest(method, lambda run: run["graph"].update(path=str(tmp_path / "graph")))


def edit_manifest(run, change):
    path = Path(run, "manifest.json")
    manifest = json.loads(path.read_bytes())
    change(manifest)
    path.write_text(json.dumps(manifest, indent=2) + "\n")


def column(path, name="cluster"):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [row[name] for row in csv.DictReader(file)]


def agreement(assignments, path):
    return np.mean(np.array(column(path), int) == assignments)


@each_release
def test_every_later_setting_has_a_value_for_older_runs():
    stored = Run.open("tfidf").manifest.settings
    assert migrations.settings(stored).keys() == Settings.model_fields.keys()


@each_release
def test_the_graph_gives_the_same_answer():
    engine = Engine(open_graph("graph"), "cpu")
    answer = engine.search(["object detection", "5g"], ["reinforcement learning"], k=3)
    expected = json.loads(Path("answer.json").read_bytes())
    assert answer.to_dict()["results"] == expected["results"] != []


@each_run
def test_a_run_is_used_whole_and_none_of_it_changes(name):
    before, run = snapshot(Path(name)), Run.open(name)
    answers = Engine(open_graph(name), "cpu", 1).run_many(read_queries(f"{name}/subgraphs.jsonl"))
    assert [answer.to_dict()["results"] for answer in answers] == [
        record["results"] for record in run.records()
    ]
    assert agreement(run.clusters.assignments, f"{name}/clusters.csv") == 1
    assert run.to_pandas()["cluster_name"].tolist() == column(
        f"{name}/clusters.csv", "cluster_name"
    )
    assert len(Review(name).find("reinforcement learning")) > 0
    page = write_report(name, "page.html").read_text("utf-8")
    assert all(cluster.name in page for cluster in run.clusters.clusters)
    export_run(name, "json", "network.json")
    exported = {node["id"] for node in json.loads(Path("network.json").read_bytes())["nodes"]}
    assert exported >= {record["results"][0]["central_node"] for record in run.records()}
    assert TopicMap.load(name).labels_.tolist() == run.clusters.assignments.tolist()
    assert map_corpus("papers.csv", name).summary == run.summary
    assert snapshot(Path(name)) == before


@each_release
def test_a_run_is_clustered_again():
    records = Path("tfidf/subgraphs.jsonl").read_bytes()
    cluster_run("tfidf", clusters=4)
    assert len(Run.open("tfidf").clusters.clusters) == 4
    assert Path("tfidf/subgraphs.jsonl").read_bytes() == records


@each_release
def test_an_unfinished_run_keeps_its_records_and_is_carried_on(release, caplog):
    lines = Path("lda/subgraphs.jsonl").read_bytes().splitlines(keepends=True)
    Path("lda/subgraphs.jsonl").unlink()
    Path("lda/subgraphs.jsonl.partial").write_bytes(b"".join(lines[:20]) + lines[20][:50])
    versions = installed_versions() | {"raks": f"0.{release}.0"}
    edit_manifest("lda", lambda run: run.update(state="mapping", versions=versions))
    assert map_corpus("papers.csv", "lda").summary.with_subgraph == len(lines)
    assert Path("lda/subgraphs.jsonl").read_bytes().startswith(b"".join(lines[:20]))
    assert caplog.text.count(NOTICE) == (release < TODAY)


@each_run
def test_new_papers_go_to_the_clusters_that_their_release_gave_them(release, name, caplog):
    later = map_corpus("new.csv", "later", model=name)
    assert caplog.text.count(NOTICE) == (release < TODAY)
    assert (later.settings, later.summary.with_subgraph) == (Run.open(name).settings, 12)
    assert later.clusters.names == Run.open(name).clusters.names
    assert agreement(later.clusters.assignments, f"new-{name}-clusters.csv") >= 0.85


@each_run
def test_papers_are_added_and_the_old_ones_stay_as_they_were(release, name, caplog):
    before, old = snapshot(Path(name)), Run.open(name)
    table, first = old.to_pandas(), next(old.documents())
    added = add_papers(name, [*read_corpus("new.csv"), first])
    run, after = Run.open(name), snapshot(Path(name))
    assert caplog.text.count(NOTICE) == (release < TODAY)
    assert ("cannot tell outliers" in caplog.text) == (release == 1)
    assert (len(added.rows), added.repeats) == (12, [len(old) + 12])
    for file in before.keys() - {"manifest.json"}:
        assert file.startswith("cluster") or after[file].startswith(before[file])
    columns = ["id", "cluster", "cluster_name", "subtheme", "firmness", "outlier"]
    assert run.to_pandas()[columns][: len(old)].equals(table[columns])
    assert list(run.records())[-1]["duplicate_of"] == first.id
    assert agreement(run.clusters.assignments[added.rows], f"new-{name}-clusters.csv") >= 0.85
    assert "13 came in 1 update" in write_report(name, "page.html").read_text("utf-8")
    assert add_papers(name, "new.csv").rows == []
    assert len(map_corpus("papers.csv", name)) == len(run)
    assert snapshot(Path(name)) == after


@each_release
def test_the_command_gives_the_notice_once_with_several_workers(release, raks_command):
    done = raks_command("map", "new.csv", "--model", "lda", "--out", "later", "--workers", "2")
    assert done.stderr.count(NOTICE) == (release < TODAY)


@each_release
def test_a_keyword_model_opens_on_its_own(release, caplog):
    extractor = KeywordExtractor().load("tfidf/model")
    assert [one.text for one in extractor.extract("", "We study object detection.")] == [
        "object detection"
    ]
    assert caplog.text.count(NOTICE) == (release < TODAY)


@each_release
def test_a_pickled_vectorizer_keeps_its_columns(release, caplog):
    vectorizer = pickle.loads(Path("vectorizer.pickle").read_bytes())
    texts = [paper.text for paper in read_corpus(["new.csv"])]
    vectorizer.transform(texts[:1])
    features, expected = vectorizer.transform(texts), sparse.load_npz("new-features.npz")
    assert features.shape == expected.shape
    assert (features @ expected.T).diagonal().min() > 0.85
    assert vectorizer.get_params()["graph"] == "graph"
    assert caplog.text.count(NOTICE) == (release < TODAY)


@pytest.mark.parametrize("release", [2, 3])
def test_a_pickled_topic_map_and_cluster_model_work():
    topics = pickle.loads(Path("topics.pickle").read_bytes())
    assert agreement(topics.labels_, "grown/clusters.csv") == 1
    assert agreement(topics.predict(Path("new.csv")), "new-grown-clusters.csv") >= 0.85
    model = pickle.loads(Path("cluster-model.pickle").read_bytes())
    found = model.assign(count_features(Run.open("grown").pairs()))
    assert agreement(found.assignments, "grown/clusters.csv") == 1
