import csv
import json
import re
import shutil
from pathlib import Path
from statistics import fmean, median_low

import pytest
from filelock import FileLock

from mapping_pipeline.experiments import Design, reproduce
from mapping_pipeline.experiments.bench import Bench
from mapping_pipeline.experiments.results import select
from mapping_pipeline.experiments.timing import mean_interval, needs_another_run
from raks.baselines.algorithm1 import Algorithm1
from raks.errors import RaksError
from raks.graph.building import build_graph
from raks.search.engine import Engine

SYSTEMS = ["raks", "wikisearch", "banks2", "algorithm1"]


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def run(graph, papers):
    def start(out, graph=graph, **design):
        return reproduce(out, graph, design=Design(**design), data=papers, backend="cpu", threads=2)

    return start


@pytest.fixture(scope="module")
def whole(run, tmp_path_factory):
    return run(tmp_path_factory.mktemp("whole"))


@pytest.fixture
def copy(whole, tmp_path):
    return shutil.copytree(whole.path, tmp_path / "copy")


@pytest.fixture(scope="module")
def foreign_graph(tmp_path_factory):
    folder = tmp_path_factory.mktemp("foreign")
    (folder / "edges.csv").write_text("source,relation,target\nant,eats,bee\nbee,eats,cow\n")
    return build_graph([folder / "edges.csv"], folder / "graph")


def test_every_setting_reports_the_queries_that_it_had(whole):
    rows = read(whole.path / "results.csv")
    systems = {row["experiment"]: set() for row in rows}
    for row in rows:
        systems[row["experiment"]].add(row["system"])
    assert systems == {
        **{name: set(SYSTEMS) for name in ("knum", "topk")},
        **{name: {"raks", "algorithm1", "wikisearch"} for name in ("threads", "alpha")},
        "effectiveness": {"raks", "wikisearch", "banks2"},
        "memory": {"raks"},
    }
    for row in rows:
        if row["experiment"] == "knum":
            size = int(row["cknum"]) + int(row["mknum"])
            assert int(row["queries"]) == max(0, 2 * (9 - size))
            assert bool(row["mean_ms"]) == (size < 10)


def test_a_row_sums_up_real_searches(whole, graph):
    [row] = select(whole.rows, "topk", system="raks", k=5)
    records = [
        json.loads(line) for line in (whole.path / "trials.jsonl").read_text().splitlines()[1:]
    ]
    own = [
        r
        for r in records
        if {"kind": "time", "system": "raks", "k": 5}.items() <= r["trial"].items()
    ]
    engine, queries = Engine(graph, "cpu"), [record["trial"]["keywords"] for record in own]
    counts = [len(engine.search(q[:2], q[2:], k=5, match="contains").results) for q in queries]
    assert (row.queries, row.results, row.answered) == (6, sum(counts), sum(map(bool, counts)))
    runs = [record["measurement"]["runs_ms"] for record in own]
    times = list(map(median_low, runs))
    assert not any(map(needs_another_run, runs))
    assert (row.mean_ms, row.runs) == (fmean(times), sum(map(len, runs)))
    assert (row.low_ms, row.high_ms) == pytest.approx(mean_interval(times))
    assert 0 < row.central_ms + row.marginal_ms < row.mean_ms


def test_algorithm_1_is_run_and_answers_as_the_engine_does(whole, run, tmp_path, monkeypatch):
    for experiment in ("knum", "topk", "threads", "alpha"):
        literal, engine = (
            [(row.answered, row.results) for row in select(whole.rows, experiment, system=system)]
            for system in ("algorithm1", "raks")
        )
        assert literal == engine != []
    widths, explore = set(), Algorithm1.explore

    def record(backend, terms, *arguments):
        widths.add(len(terms.sources.starts) - 1)
        return explore(backend, terms, *arguments)

    monkeypatch.setattr(Algorithm1, "explore", record)
    run(tmp_path, experiments=["topk"], systems=["algorithm1"], query_count=1)
    assert widths == {2, 4}


def test_the_page_draws_intervals_and_explains_its_terms_first(whole):
    page = (whole.path / "report.html").read_text("utf-8")
    assert page.count('class="interval"') == page.count("<circle") > 0
    before, _, after = page.partition(
        "calls their numbers <strong>cknum</strong> and <strong>mknum"
    )
    assert after and "knum" not in before


def test_a_folder_of_release_1_keeps_its_trials_and_gains_algorithm_1(tmp_path, monkeypatch):
    """Release 1 ran topk and effectiveness with its engine, on the graph of its other archive."""
    for name in ("release-1.zip", "release-1-reproduction.zip"):
        shutil.unpack_archive(Path(__file__).parents[2] / "stored" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    out = Path("reproduction")
    table, trials = read(out / "results.csv"), (out / "trials.jsonl").read_bytes()
    design = Design(["topk", "effectiveness"], ["raks", "algorithm1"], 50, 500.0, "paper", 0)
    reproduce(out, "graph", design=design, queries="queries.jsonl", backend="cpu", threads=1)
    rows = read(out / "results.csv")
    kept = [list(row.items())[: len(table[0])] for row in rows if row["system"] != "algorithm1"]
    assert kept == [list(row.items()) for row in table]
    added = (out / "trials.jsonl").read_bytes().removeprefix(trials).splitlines()
    assert [json.loads(line)["trial"]["system"] for line in added] == ["algorithm1"] * 8


def test_memory_is_the_graph_and_more(whole, graph):
    for row in select(whole.rows, "memory"):
        assert row.graph_bytes == 8 * (graph.node_count + 1) + 24 * graph.edge_count
        assert row.peak_bytes > row.graph_bytes + graph.node_count * row.mknum


def test_raks_is_always_radial_and_nothing_is_judged(whole):
    shares = {"raks": set(), "wikisearch": set(), "banks2": set()}
    for row in select(whole.rows, "effectiveness"):
        shares[row.system].add(row.radial_share)
        assert row.precision is None
    assert shares["raks"] - {None} == {1}
    assert min(shares["banks2"] - {None}) < 1
    assert {row["relevant"] for row in read(whole.path / "judging.csv")} == {""}


def test_names_stay_text_and_the_page_stands_alone(whole):
    page = (whole.path / "report.html").read_text("utf-8")
    assert "&lt;b&gt;graph" in page
    assert not re.search(r"<b>|<script|src=|href=|url\(", page)
    assert page.count("<svg") == 3 + 3 + 6 + 1 + 3
    assert {row["subgraph"][:2] for row in read(whole.path / "judging.csv")} == {"'="}


def test_a_filled_sheet_gives_precision_and_is_never_rewritten(run, copy):
    rows = [(row["id"], int(row["query"] == "Q3")) for row in read(copy / "judging.csv")]
    sheet = "id;relevant\n" + "".join(f"{name};{verdict}\n" for name, verdict in rows)
    (copy / "judging.csv").write_text(sheet)
    judged = select(run(copy).rows, "effectiveness")
    assert {(row.query == "Q3", row.precision) for row in judged if row.results} == {
        (True, 1),
        (False, 0),
    }
    assert "precision (%)" in (copy / "report.html").read_text("utf-8")

    run(copy, experiments=["effectiveness"], rule="shortest")
    assert (copy / "judging.csv").read_text() == sheet
    assert {row["id"] for row in read(copy / "judging-2.csv")}.isdisjoint(dict(rows))


def test_a_broken_run_resumes_with_only_the_missing_trials(run, copy, monkeypatch):
    lines = (copy / "trials.jsonl").read_bytes().splitlines(keepends=True)
    (copy / "trials.jsonl").write_bytes(b"".join(lines[:-3]) + lines[-3][:20])
    measured, measure = [], Bench.measure
    monkeypatch.setattr(Bench, "measure", lambda *call: measured.append(call) or measure(*call))
    run(copy)
    first = (copy / "results.csv").read_bytes()
    run(copy)
    assert len(measured) == 3
    assert (copy / "results.csv").read_bytes() == first


@pytest.mark.parametrize("system", SYSTEMS)
def test_one_system_can_be_run_alone(run, whole, copy, system):
    reproduction = run(copy, systems=[system])
    assert reproduction.rows == [row for row in whole.rows if row.system == system]
    assert reproduction.claims[0].verdict == reproduction.claims[1].verdict == "not testable here"


def test_an_upgrade_keeps_the_trials_and_says_so(run, whole, copy, monkeypatch, caplog):
    monkeypatch.setattr("mapping_pipeline.experiments.journal.version", lambda _: "99")
    assert run(copy).rows == whole.rows
    assert "was begun by raks" in caplog.text


def test_time_outs_are_counted(run, tmp_path):
    rows = select(run(tmp_path, experiments=["topk"], time_limit=1e-9).rows, "topk")
    assert {(row.queries, row.timeouts) for row in rows} == {(6, 6)}
    assert "≥" in (tmp_path / "report.html").read_text("utf-8").partition("Exp-2")[2]


def test_a_graph_that_matches_no_keyword_gives_empty_rows(run, foreign_graph, tmp_path, caplog):
    reproduction = run(tmp_path, foreign_graph)
    assert {(row.queries, row.mean_ms) for row in reproduction.rows} == {(0, None)}
    assert {claim.verdict for claim in reproduction.claims} == {"not testable here"}
    assert "Nothing to show" in (tmp_path / "report.html").read_text("utf-8")
    assert "--queries" in caplog.text


def test_other_results_are_protected(run, copy, foreign_graph):
    before = (copy / "results.csv").read_bytes()
    with pytest.raises(RaksError, match="another graph"):
        run(copy, foreign_graph)
    with FileLock(copy / ".raks-lock"), pytest.raises(RaksError, match="another raks process"):
        run(copy)
    with (copy / "trials.jsonl").open("a") as journal:
        journal.write("{}\n")
    with pytest.raises(RaksError, match="is damaged; delete that line"):
        run(copy)
    (copy / "trials.jsonl").unlink()
    with pytest.raises(RaksError, match="not from a reproduction"):
        run(copy)
    assert (copy / "results.csv").read_bytes() == before


def test_the_command_takes_queries_for_a_graph_of_its_own(raks_command, foreign_graph, tmp_path):
    (tmp_path / "queries.jsonl").write_text('{"central": ["bee"], "marginal": ["ant", "cow"]}\n')
    arguments = ("reproduce", "--graph", foreign_graph.path, "--out", tmp_path / "out", "--quick")
    done = raks_command(
        *arguments, "--queries", tmp_path / "queries.jsonl", "--backend", "cpu", fresh=True
    )
    assert "WikiSearch is always the fastest" in done.stdout
    ran = [row for row in read(tmp_path / "out" / "results.csv") if row["queries"] != "0"]
    assert [(row["system"], row["cknum"], row["mknum"], row["answered"]) for row in ran] == [
        (system, "1", "2", "1") for system in SYSTEMS
    ]
    assert "--data" in raks_command(*arguments, code=2).stderr
    assert "must be one of" in raks_command(*arguments, "--experiment", "speed", code=2).stderr
