import json
import shutil

import pytest

from mapping_pipeline.corpus import Columns
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.run import Run, cluster_run, map_corpus
from mapping_pipeline.settings import Settings
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import (
    EXAMPLES,
    build_example_graph,
    example_rows,
    snapshot,
    write_jsonl,
)


def edit_manifest(run, **changes):
    path = run / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_different_run_is_refused_by_name_and_nothing_changes(run_copy, graph, tmp_path):
    before = snapshot(run_copy)
    rows = example_rows()
    rows[-1]["abstract"] += " More."
    other_graph = build_example_graph(tmp_path / "other", rows[:30])
    for change, message in [
        (
            {"corpus": write_jsonl(tmp_path / "b.jsonl", rows)},
            "corpus was .*abstracts.csv.*b.jsonl",
        ),
        ({"columns": Columns(text="keywords")}, "the corpus was"),
        ({"graph": other_graph}, "the graph was .*, now .*other"),
        ({"settings": Settings(method="lda")}, 'method was "tfidf", now "lda"'),
    ]:
        with pytest.raises(RaksError, match=f"{message}.*--overwrite"):
            map_corpus(**{"corpus": EXAMPLES, "out": run_copy, "graph": graph} | change)
        assert snapshot(run_copy) == before


def test_a_moved_graph_and_a_saved_again_corpus_are_the_same_run(run_copy, graph, tmp_path):
    moved = shutil.copytree(graph, tmp_path / "moved")
    (tmp_path / "abstracts.csv").write_text(EXAMPLES.read_text(), "utf-16", newline="\r\n")
    run = map_corpus(tmp_path / "abstracts.csv", run_copy, graph=moved)
    assert run.open_graph().path.samefile(moved)
    shutil.rmtree(moved)
    with pytest.raises(RaksError, match="name its place with --graph"):
        run.open_graph()


def test_another_version_does_not_carry_on_an_unfinished_run(run_copy, graph):
    versions = Run.open(run_copy).manifest.versions | {"numpy": "0.0.1"}
    edit_manifest(run_copy, versions=versions)
    assert len(map_corpus(EXAMPLES, run_copy, graph=graph)) == 60
    edit_manifest(run_copy, state="mapping")
    with pytest.raises(RaksError, match=r'the version of numpy was "0\.0\.1"'):
        map_corpus(EXAMPLES, run_copy, graph=graph)


def test_overwrite_removes_our_stale_files_and_no_others(example_run, run_copy, graph):
    cluster_run(run_copy, clusters=3)
    (run_copy / "report.html").write_text("stale")
    mine = dict.fromkeys(("notes.txt", "model/notes.txt", "cluster-model/notes.txt"), b"mine")
    for name, content in mine.items():
        (run_copy / name).write_bytes(content)
    run = map_corpus(EXAMPLES, run_copy, graph=graph, overwrite=True)
    assert snapshot(run_copy) == snapshot(example_run.path) | mine
    assert run.clusters is None


def test_a_failed_overwrite_loses_nothing(run_copy, graph):
    def breaking():
        yield Document("a", "A title")
        raise RaksError("unreadable")

    before = snapshot(run_copy)
    with pytest.raises(RaksError, match="unreadable"):
        map_corpus(breaking(), run_copy, graph=graph, overwrite=True)
    assert snapshot(run_copy) == before


@pytest.mark.parametrize("name", ["manifest.json", "documents.jsonl", "report.html", "model"])
def test_a_strangers_file_under_one_of_our_names_is_kept(name, graph, tmp_path):
    (tmp_path / name).write_text("{}")
    with pytest.raises(RaksError, match=name):
        map_corpus(EXAMPLES, tmp_path, graph=graph, overwrite=True)
    assert snapshot(tmp_path) == {name: b"{}"}


def test_a_manifest_cannot_direct_a_removal_outside_the_run(run_copy, graph, tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    edit_manifest(run_copy, model={"files": {"../../thesis.tex": ""}})
    before = snapshot(tmp_path)
    with pytest.raises(RaksError, match="outside"):
        map_corpus(EXAMPLES, run_copy, graph=graph, overwrite=True)
    assert snapshot(tmp_path) == before


def test_out_may_not_be_a_file(graph, tmp_path):
    (tmp_path / "run").write_text("mine")
    with pytest.raises(RaksError, match="it is a file"):
        map_corpus(EXAMPLES, tmp_path / "run", graph=graph)


def test_a_newer_format_is_refused(run_copy, graph):
    edit_manifest(run_copy, format_version=99)
    with pytest.raises(RaksError, match=r"format version 99.*upgrade raks"):
        Run.open(run_copy)
    with pytest.raises(RaksError, match="format version 99"):
        map_corpus(EXAMPLES, run_copy, graph=graph, overwrite=True)


def test_damaged_output_is_named(run_copy):
    path = run_copy / "subgraphs.jsonl"
    whole = path.read_bytes()
    path.write_bytes(whole[:-9] + bytes(9))
    with pytest.raises(RaksError, match="damaged at line 60"):
        list(Run.open(run_copy).records())
    path.write_bytes(whole[:-9])
    with pytest.raises(RaksError, match=r"subgraphs\.jsonl is missing, cut short"):
        Run.open(run_copy)


def test_a_truncated_graph_is_refused_before_any_work(graph, tmp_path):
    cut = shutil.copytree(graph, tmp_path / "graph")
    largest = max(cut.iterdir(), key=lambda path: path.stat().st_size)
    largest.write_bytes(largest.read_bytes()[:-64])
    with pytest.raises(RaksError, match=largest.name):
        map_corpus(EXAMPLES, tmp_path / "run", graph=cut)
    assert not (tmp_path / "run").exists()
