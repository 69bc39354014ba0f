import json
import subprocess
import sys

import pytest

from mapping_pipeline import map_corpus
from mapping_pipeline.cli.answer_text import describe
from raks import Engine, open_graph
from tests import reference
from tests.graphs import make_graph
from tests.mapping_pipeline.run.support import example_rows, write_jsonl
from tests.queries import grown_graph, random_case, random_queries


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    triples = [("Q1", "P1", "Q2"), ("Q3", "P2", "Q2")]
    labels = {"Q1": "apple", "Q2": "[bold]berry\x1b[2J", "Q3": "cherry"}
    folder = tmp_path_factory.mktemp("graph")
    return make_graph(folder, triples, labels, relations={"P1": "near", "P2": "under"}).path


def test_readable_output_keeps_labels_as_text(raks_command, graph, tmp_path):
    page = tmp_path / "answer.html"
    done = raks_command(
        "search", "--graph", graph, "-c", "apple", "-m", "id:Q3", "--html", page, fresh=True
    )
    assert done.stdout.splitlines()[:5] == [
        "1. apple [Q1]: score 1 (central 0, marginal 2), 3 nodes, 2 edges",
        "   central:  apple [Q1]",
        "   marginal: cherry [Q3]",
        "     apple --near--> [bold]berry\ufffd[2J",
        "     cherry --under--> [bold]berry\ufffd[2J",
    ]
    assert "back end" not in done.stderr  # a small graph gets the CPU, whatever else there is
    assert "cherry" in page.read_text(encoding="utf-8")


def test_an_unmatched_keyword_is_named_with_near_spellings(raks_command, graph):
    done = raks_command("search", "--graph", graph, "-c", "apple", "-m", "chery", "--json")
    answer = json.loads(done.stdout)
    assert (answer["results"], answer["status"]) == ([], "unmatched")
    assert 'no node matches "chery" (near: "cherry"' in done.stderr


def test_a_file_of_queries_is_answered_in_order(raks_command, tmp_path):
    case, queries = random_case(3, nodes=80), list(random_queries(3, 40))
    graph = make_graph(tmp_path, case.triples, case.labels, mean_hops=case.mean_hops)
    lines = [{"id": i, "central": c, "marginal": m, **o} for i, (c, m, o) in enumerate(queries)]
    arguments = "--graph", graph.path, "--queries", "-", "--match", "contains", "--threads", 3
    done = raks_command("search", *arguments, input="\n".join(map(json.dumps, lines)))
    answers = list(map(json.loads, done.stdout.splitlines()))
    for line, answer, (central, marginal, options) in zip(lines, answers, queries, strict=True):
        assert line.items() <= answer.items()
        assert answer["elapsed_ms"] > 0
        assert reference.summary(answer["results"]) == case.expected(central, marginal, **options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-m", "apple"], "give a central keyword"),
        (["-c", "apple", "--alpha", "2"], "alpha must be"),
        (["-c", "apple", "--k", "many"], "--k"),
        (["-c", "apple", "--colour"], "--colour"),
        (["-c", "apple", "--queries", "q.jsonl"], "cannot be combined"),
        (["-c", "apple", "--within", "apple"], "within lists 'apple', which is not the id of"),
        (["--queries", "missing.jsonl"], "missing.jsonl"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_code_2(raks_command, graph, arguments, cause):
    done = raks_command("search", "--graph", graph, *arguments, code=2)
    (line,) = done.stderr.splitlines()
    assert cause in line
    assert done.stdout == ""


def test_help_imports_no_heavy_library():
    script = (
        "import sys, mapping_pipeline.cli.app, raks;"
        "print(*{'numpy', 'numba', 'spacy', 'pandas', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_within_is_a_flag_and_a_key(raks_command, graph):
    flags = "-c", "apple", "-m", "cherry", "--within", "Q3", "--within", "Q1", "--json"
    answer = json.loads(raks_command("search", "--graph", graph, *flags).stdout)
    assert (answer["within"], answer["status"]) == (["Q3", "Q1"], "unreachable")

    lists = [["Q2", "Q3", "Q1"], ["Q1", "Q2"], []]
    lines = [json.dumps({"central": "apple", "marginal": "cherry", "within": w}) for w in lists]
    done = raks_command("search", "--graph", graph, "--queries", "-", input="\n".join(lines))
    answers = list(map(json.loads, done.stdout.splitlines()))
    assert [answer["within"] for answer in answers] == lists
    assert [answer["status"] for answer in answers] == ["ok", "unmatched", "unmatched"]
    assert answers[1]["reason"] == 'no node in the "within" list matches "cherry"'


def test_an_unknown_id_stops_a_file_before_its_first_search(raks_command, graph):
    lines = '{"central": "apple"}\n\n{"central": "apple", "within": ["Q1", "Q9"]}'
    done = raks_command("search", "--graph", graph, "--queries", "-", input=lines, code=2)
    assert "standard input, line 3: within lists 'Q9', which is not the id" in done.stderr
    assert done.stdout == ""


def test_extra_is_searched_repeated_and_checked_first(raks_command, graph):
    edge = {"source": "t", "relation": "P1", "target": "Q1", "sentence": "A tart\nof apples."}
    extra = {"nodes": [{"id": "t", "label": "tart"}], "edges": [edge]}
    query = {"central": ["apple"], "marginal": ["tarts"], "within": ["Q1"], "extra": extra}
    arguments = "search", "--graph", graph, "--queries", "-"
    answer = json.loads(raks_command(*arguments, input=json.dumps(query)).stdout)
    assert query.items() <= answer.items()
    assert answer["results"][0]["edges"] == [{**edge, "label": "near"}]
    text = describe(Engine(open_graph(graph)).search(**query))
    assert 'tart --near--> apple  ("A tart of apples.")' in text

    lines = "\n".join(map(json.dumps, [query, {**query, "within": ["Q2"]}]))
    done = raks_command(*arguments, input=lines, code=2)
    assert "standard input, line 2: extra edge 1 ends at 'Q1', which is neither" in done.stderr
    assert done.stdout == ""


def test_readable_output_shows_the_evidence(raks_command, tmp_path):
    done = raks_command(
        "search", "--graph", grown_graph(tmp_path).path, "-c", "cherry", "-m", "tart"
    )
    assert done.stdout.splitlines()[1:7] == [
        "   central:  cherry [Q2]",
        "   marginal: tart [T2]",
        "   terms from the corpus: baked apple; tart",
        "     apple --near--> cherry",
        "     baked apple --studied with--> tart  (in 3 papers)",
        "     baked apple --kind of--> apple  (from their names)",
    ]


def test_every_record_of_a_run_replays_on_its_graph(raks_command, example_files, graph, tmp_path):
    papers = [*example_rows()[:6], {"id": "blank", "title": "", "abstract": ""}]
    corpus = write_jsonl(tmp_path / "papers.jsonl", papers[::-1])
    map_corpus(corpus, tmp_path / "run", graph=example_files / "graph")
    path = tmp_path / "run" / "subgraphs.jsonl"
    records = list(map(json.loads, path.read_text(encoding="utf-8").splitlines()))
    done = raks_command("search", "--queries", path)
    answers = list(map(json.loads, done.stdout.splitlines()))
    for key in ("id", "central", "results"):
        assert [answer[key] for answer in answers] == [record[key] for record in records]
    assert [answer["status"] for answer in answers] == ["no_keywords", *["ok"] * 6]
    assert answers[0]["reason"] == "the record has no keywords to search for"

    path.write_text('{"central": ["cherry"]}')
    done = raks_command("search", "--queries", path, "--graph", graph)
    assert json.loads(done.stdout)["results"][0]["central_node"] == "Q3"
