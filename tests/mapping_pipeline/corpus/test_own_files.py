"""A run, a graph or a reproduction that lies among the papers."""

import shutil
from inspect import getmembers
from pathlib import Path

import pytest

from mapping_pipeline.corpus import CorpusSummary, fingerprint_corpus, read_corpus
from mapping_pipeline.corpus.own_files import RUN_ENTRIES
from mapping_pipeline.run.folder import RunFolder
from tests.mapping_pipeline.run.support import example_rows


@pytest.fixture
def corpus(tmp_path):
    for number, row in enumerate(example_rows()[:10]):
        path = tmp_path / "c" / str(2023 + number % 2) / f"{number}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{row['title']}\n\n{row['abstract']}", encoding="utf-8")
    return tmp_path / "c"


def reading(path):
    summary = CorpusSummary()
    return list(read_corpus(path, summary=summary)), summary


@pytest.mark.parametrize(("out", "maps"), [(".", 2), ("2023", 1)])
def test_a_run_among_the_papers_changes_nothing(corpus, example_files, raks_command, out, maps):
    before = reading(corpus), fingerprint_corpus(corpus)
    for _ in range(maps):
        graph = example_files / "graph"
        raks_command("map", ".", "--out", out, "--overwrite", "--graph", graph, cwd=corpus)
        assert len((corpus / out / "subgraphs.jsonl").read_bytes().splitlines()) == 10
    assert (reading(corpus), fingerprint_corpus(corpus)) == before


def test_a_clustered_run_a_graph_and_a_reproduction_are_no_papers(corpus, example_files):
    before = reading(corpus), fingerprint_corpus(corpus)
    shutil.copytree(example_files / "run", corpus / "2023", dirs_exist_ok=True)
    shutil.copytree(example_files / "graph", corpus / "2023" / "graph", dirs_exist_ok=True)
    (corpus / "2023" / ".raks-lock").unlink()
    assert reading(shutil.make_archive(corpus, "zip", corpus)) == before[0]
    for name in (".raks-lock", "trials.jsonl", "results.csv", "report.html"):
        (corpus / "2024" / name).write_text("title\nOurs")
    assert (reading(corpus), fingerprint_corpus(corpus)) == before


def test_a_strangers_files_with_those_names_are_read(tmp_path):
    (tmp_path / "manifest.json").write_text('{"format": "mine"}')
    (tmp_path / "documents.jsonl").write_text('{"title": "Mine"}')
    assert [document.title for document in read_corpus(tmp_path)] == ["Mine"]


def test_every_entry_of_a_run_is_known():
    paths = [one for _, one in getmembers(RunFolder("run")) if isinstance(one, Path)]
    paths = [path for path in paths if path.parent.name == "run"]
    # A graph is known by its own manifest.
    assert {path.name for path in paths if path.name[0] != "."} - {"graph"} == RUN_ENTRIES
