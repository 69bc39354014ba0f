import json
import shutil
import subprocess
import sys

import pytest

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.mapper import Mapper
from mapping_pipeline.run import Run, cluster_run, documents, map_corpus
from mapping_pipeline.run.workers import head_start, local
from mapping_pipeline.settings import Settings
from raks.errors import RaksError
from raks.graph.catalogue import open_graph
from tests.mapping_pipeline.mapping_samples import fit_mapper
from tests.mapping_pipeline.run.support import EXAMPLES, example_rows, snapshot, write_jsonl


def test_a_run_holds_what_the_mapper_gives_for_the_whole_corpus(example_run, graph):
    papers = list(example_run.documents())
    expected = fit_mapper(papers, open_graph(graph)).map(papers)
    assert [paper.id for paper in papers] == [row["id"] for row in example_rows()]
    assert list(example_run.records()) == json.loads(json.dumps(expected))
    assert example_run.summary.with_subgraph == sum(bool(r["results"]) for r in expected) > 50


def test_the_command_takes_columns_and_settings_and_sums_up(raks_command, graph, tmp_path):
    rows = [{"nr": r["id"], "kop": r["title"], "inhoud": r["abstract"]} for r in example_rows()[:7]]
    rows += [rows[0], {"nr": "blank", "kop": "", "inhoud": ""}]
    corpus = write_jsonl(tmp_path / "papers.jsonl", rows)
    (tmp_path / "mine.toml").write_text("k = 7\ngamma = 0.25\n")
    done = raks_command(
        *("map", corpus, "--out", tmp_path / "run", "--graph", graph, "--k", 2),
        *("--config", tmp_path / "mine.toml", "--threads", 1, "--backend", "cpu"),
        *("--id-column", "nr", "--title-column", "kop", "--text-column", "inhoud"),
    )
    run = Run.open(tmp_path / "run")
    assert (run.settings.k, run.settings.gamma) == (2, 0.25)
    assert [record["id"] for record in run.records()][-2:] == ["ex01#2", "blank"]
    assert "Mapped 9 documents" in done.stdout
    assert "8   88.8%  with a subgraph" in done.stdout
    assert "1   11.1%  with a repeated id" in done.stdout
    assert "1   11.1%  without a subgraph" in done.stdout
    assert str(tmp_path / "run" / "subgraphs.jsonl") in done.stdout


def test_a_script_with_no_main_guard_can_use_workers(example_run, graph, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from mapping_pipeline.run import map_corpus\n"
        "print('started')\n"
        f"print(len(map_corpus({str(EXAMPLES)!r}, 'run', graph={str(graph)!r}, workers=2)))\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n60\n", "")
    assert snapshot(tmp_path / "run") == snapshot(example_run.path)


def test_a_small_corpus_starts_no_workers(graph, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "SECONDS_PER_WORKER", 10**6)  # however busy the machine is
    monkeypatch.setattr(head_start, "start_child", lambda *_: pytest.fail("a worker was started"))
    assert len(map_corpus(EXAMPLES, tmp_path / "run", graph=graph, threads=8)) == 60


def test_a_small_corpus_that_proves_slow_moves_to_workers(
    example_run, graph, tmp_path, monkeypatch
):
    started, start_child = [], head_start.start_child
    monkeypatch.setattr("mapping_pipeline.run.workers.executors.core_count", lambda: 2)
    monkeypatch.setattr(local, "SECONDS_PER_WORKER", 1e-9)
    monkeypatch.setattr(head_start, "start_child", lambda m: started.append(m) or start_child(m))
    map_corpus(EXAMPLES, tmp_path / "run", graph=graph)
    assert len(started) == 1
    assert snapshot(tmp_path / "run") == snapshot(example_run.path)


def test_bad_documents_get_their_reasons_and_the_rest_is_mapped(example_run, graph, tmp_path):
    good = next(example_run.documents())
    corpus = [
        Document("huge", text="neural network training " * 2_000_000),
        Document("empty"),
        Document("scan", problem="it is a scan"),
        good,
    ]
    run = map_corpus(iter(corpus), tmp_path / "run", model=example_run)
    *bad, last = run.records()
    assert "only the first" in bad[0]["reason"]
    assert [record["status"] for record in bad[1:]] == ["empty", "unreadable"]
    assert bad[2]["reason"] == "it is a scan"
    assert last == next(example_run.records())


def test_a_search_over_its_budget_says_so(graph, tmp_path):
    run = map_corpus(EXAMPLES, tmp_path / "run", graph=graph, settings=Settings(max_work=1))
    cut = [record for record in run.records() if record["partial"]]
    assert len(cut) == run.summary.partial > 0
    assert all(record["results"] or record["reason"] for record in cut)


def test_a_fault_in_one_document_stays_with_it(example_run, graph, tmp_path, monkeypatch, caplog):
    plain = Mapper.map

    def faulty(self, papers):
        if any(paper.id == "ex06" for paper in papers):
            raise IndexError("out of range")
        return plain(self, papers)

    monkeypatch.setattr(Mapper, "map", faulty)
    records = list(map_corpus(EXAMPLES, tmp_path / "run", graph=graph, workers=1).records())
    expected = list(example_run.records())
    failed = records.pop(5)
    assert (failed["status"], failed["reason"]) == ("failed", "IndexError: out of range")
    assert records == expected[:5] + expected[6:]
    assert "mapping failed on 1 of the documents" in caplog.text


def test_the_sample_is_seeded_bounded_and_drawn_from_the_whole_corpus(tmp_path, monkeypatch):
    path = tmp_path / "documents.jsonl"
    stored = documents.store_documents((Document(f"{n:04}") for n in range(1000)), path)

    def rows(seed):
        sample = documents.sample_documents(path, 1000, 50, seed, {0, 1})
        assert [int(paper.id) for paper in sample.values()] == list(sample)
        return list(sample)

    assert rows(0) == rows(0) == sorted(set(rows(0))) != rows(1)
    assert len(rows(0)) == 50 and rows(0)[0] < 200 and rows(0)[-1] > 800
    monkeypatch.setattr(documents, "SAMPLE_BYTES", stored.size // 100)
    assert len(rows(0)) == 10


def test_new_papers_use_the_saved_model_and_clusters(raks_command, run_copy, tmp_path):
    old = cluster_run(run_copy, clusters=6)
    before = snapshot(run_copy)
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[10:20])
    done = raks_command("map", corpus, "--model", run_copy, "--out", tmp_path / "new")
    new = Run.open(tmp_path / "new")
    assert list(new.records()) == list(Run.open(run_copy).records())[10:20]
    assert new.clusters.assignments.tolist() == old.assignments[10:20].tolist()
    assert [c.name for c in new.clusters.clusters] == [c.name for c in old.clusters]
    assert "clusters.csv" in done.stdout
    assert snapshot(run_copy) == before


def test_a_saved_model_keeps_its_settings_and_must_be_whole(run_copy, tmp_path):
    with pytest.raises(RaksError, match=r"alpha was .*, now 0\.123"):
        map_corpus(EXAMPLES, tmp_path / "new", model=run_copy, settings=Settings(alpha=0.123))
    with pytest.raises(RaksError, match="a folder of their own"):
        map_corpus(EXAMPLES, run_copy, model=run_copy, overwrite=True)
    shutil.rmtree(run_copy / "model")
    with pytest.raises(RaksError, match="missing or damaged"):
        map_corpus(EXAMPLES, tmp_path / "new", model=run_copy)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("corpus", "message"),
    [
        ([], "found no documents"),
        ([{"title": "a"}], "document 1 is of type dict"),
        ([Document("a", text=object())], "document 1 .*its text"),
        ("absent.csv", "does not exist"),
    ],
)
def test_a_mistaken_corpus_is_refused_and_leaves_nothing(corpus, message, graph, tmp_path):
    with pytest.raises(RaksError, match=message):
        map_corpus(corpus, tmp_path / "run", graph=graph)
    assert not (tmp_path / "run").exists()


def test_a_run_may_lie_inside_its_corpus_folder(graph, tmp_path):
    for row in example_rows()[:3]:
        (tmp_path / f"{row['id']}.txt").write_text(row["abstract"])
    for _ in range(2):
        assert len(map_corpus(tmp_path, tmp_path / "run", graph=graph)) == 3


def test_a_run_loads_into_pandas(graph, tmp_path):
    rows = [row | {"status": "draft", "cluster": "mine"} for row in example_rows()[:12]]
    run = map_corpus(write_jsonl(tmp_path / "in.jsonl", rows), tmp_path / "run", graph=graph)
    found = cluster_run(run, clusters=2)
    table, first = run.to_pandas(), next(run.records())
    assert table["id"].tolist() == [row["id"] for row in rows]
    assert table["field"].tolist() == [row["field"] for row in rows]
    assert table["cluster"].tolist() == found.assignments.tolist()
    assert table.loc[0, ["status", "corpus_status", "corpus_cluster"]].tolist() == [
        *("ok", "draft", "mine")
    ]
    assert table.loc[0, "central"] == first["central"]
    assert table.loc[0, "score"] == first["results"][0]["score"]
