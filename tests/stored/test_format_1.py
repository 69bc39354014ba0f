"""What a release stored must open in every later one. Add an archive for each new format version,
and never regenerate an old one. The four papers in them are model-written."""

import shutil
from pathlib import Path

import pytest

import raks
from mapping_pipeline.report import write_report
from mapping_pipeline.run import Run, map_corpus


@pytest.fixture
def stored(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)


def test_the_graph_answers(stored):
    answer = raks.Engine(raks.open_graph("graph"), "cpu").search(["Database"], ["mining"])
    assert [(edge.source, edge.relation, edge.target) for edge in answer.results[0].edges] == [
        ("databases", "related", "data mining")
    ]


def test_the_run_opens_whole(stored):
    table = Run.open("run").to_pandas()
    assert table["id"].tolist() == ["a", "b", "c", "d"]
    assert table["cluster"].tolist() == [1, 1, 0, 0]
    assert "Computer vision in robotics" in write_report("run").read_text(encoding="utf-8")


def test_the_models_take_new_papers(stored):
    later = map_corpus("papers.csv", "later", model="run")
    assert later.summary.with_subgraph == 4
    assert later.clusters.assignments.tolist() == [1, 1, 0, 0]
