import shutil

import numpy as np
import pytest
import typer

from mapping_pipeline import Run, edit_clusters, run_pipeline
from mapping_pipeline.cli.app import app
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import snapshot


@pytest.fixture(autouse=True)
def examples(example_files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(example_files, tmp_path / "examples"))


def names(outcome):
    return [cluster.name for cluster in outcome.clusters.clusters]


def test_the_command_does_what_the_three_do(raks_command, tmp_path):
    flags = "--graph", "graph", "--clusters", "6", "--labels", "field"
    done = raks_command("run", "papers.csv", "-o", "mine", *flags, fresh=True)
    for line in ("Mapped 60 documents", "6 clusters of 60", "Agreement with", "Report: mine"):
        assert line in done.stdout
    assert "Next:" not in done.stdout
    raks_command("report", "run")
    mine, theirs = (snapshot(tmp_path / "examples" / name) for name in ("mine", "run"))
    for name in ("subgraphs.jsonl", "clusters.csv", "report.html"):
        assert mine[name] == theirs[name]
    assert raks_command("run", "papers.csv", "-o", "mine", *flags).stdout == done.stdout


def test_the_command_has_the_flags_of_map_and_cluster():
    commands = typer.main.get_command(app).commands
    flags = {
        name: {flag for one in commands[name].params for flag in one.opts} for name in commands
    }
    correcting = "--rename", "--merge", "--reset"
    assert flags["run"] == (flags["map"] | flags["cluster"]) - {"run", *correcting}


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, True),
        ({"clusters": 6, "features": "fused", "seed": 0, "labels": "field"}, True),
        ({"clusters": 5}, True),
        ({"clusters": 4}, False),
        ({"features": "text"}, False),
        ({"seed": 1}, False),
        ({"embeddings": np.eye(60)}, False),
    ],
)
def test_corrections_last_unless_other_clusters_are_asked_for(options, kept):
    edit_clusters("run", merge=[(0, 1)], rename={0: "My own name"})
    done = run_pipeline("papers.csv", "run", **options)
    assert ("My own name" in names(done)) == kept
    assert ("My own name" in done.report.read_text("utf-8")) == kept
    assert bool(done.clusters.agreement) == ("labels" in options)


def test_the_same_embeddings_keep_the_clusters_and_others_do_not():
    vectors = np.random.default_rng(0).normal(size=(60, 8))
    np.save("vectors.npy", vectors)
    run_pipeline("papers.csv", "run", embeddings="vectors.npy")
    edit_clusters("run", rename={0: "Mine"})
    assert "Mine" in names(run_pipeline("papers.csv", "run", embeddings="vectors.npy"))
    np.save("vectors.npy", vectors[::-1])
    assert "Mine" not in names(run_pipeline("papers.csv", "run", embeddings="vectors.npy"))


def test_new_papers_join_a_models_clusters():
    edit_clusters("run", rename={0: "Mine"})
    assert names(run_pipeline("papers.csv", "later", model="run"))[0] == "Mine"


@pytest.mark.parametrize("stage", ["Mapping", "Counting features", "Writing the report"])
def test_it_carries_on_from_any_stage(stage, tmp_path):
    def interrupt(name, done, total):
        if name == stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_pipeline("papers.csv", "mine", graph="graph", clusters=6, progress=interrupt)
    done = run_pipeline("papers.csv", "mine", graph="graph", clusters=6)
    assert done.clusters.clusters == Run.open("run").clusters.clusters
    assert list(done.run.records()) == list(Run.open("run").records())
    assert done.report.is_file()


def test_a_wrong_option_is_refused_before_mapping(tmp_path):
    with pytest.raises(RaksError, match="clusters must be"):
        run_pipeline("papers.csv", tmp_path / "mine", graph="graph", clusters=0)
    assert not (tmp_path / "mine").exists()
