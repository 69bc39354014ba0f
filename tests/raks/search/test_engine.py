import json
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from raks import Edge, Engine, Node, Query, RaksError, SearchOptions
from raks.backends import MAX_KEYWORDS, MAX_LEVEL
from raks.backends.cpu import backend as cpu
from raks.search import ranking
from tests import reference
from tests.graphs import make_graph
from tests.queries import Case, found, random_case, random_queries


def engine_for(case, folder, threads=1):
    graph = make_graph(folder / "graph", case.triples, case.labels, mean_hops=case.mean_hops)
    return Engine(graph, "cpu", threads)


@pytest.fixture
def always_shared(monkeypatch):
    """Run even the smallest task on every thread."""
    monkeypatch.setattr(cpu, "SHARED_TASK_SIZE", 1)


@pytest.mark.parametrize("seed", range(30))
def test_answers_equal_the_reference(seed, tmp_path):
    case = random_case(seed, nodes=[8, 25, 60, 150, 400][seed % 5])
    engine = engine_for(case, tmp_path)
    for central, marginal, options in random_queries(seed, 20):
        expected = case.expected(central, marginal, **options)
        assert found(engine, central, marginal, **options) == expected


@pytest.mark.parametrize("seed", range(3))
def test_answers_do_not_depend_on_the_threads(seed, tmp_path, always_shared):
    alone = engine_for(random_case(seed, nodes=8000), tmp_path)
    together = Engine(alone.graph, "cpu", threads=4)
    queries = [
        Query(central, marginal, SearchOptions(match="contains", **options))
        for central, marginal, options in random_queries(seed, 60)
    ]
    expected = [alone.run(query).results for query in queries]
    assert sum(map(bool, expected)) > 10
    assert [together.run(query).results for query in queries] == expected
    assert [answer.results for answer in together.run_many(queries)] == expected
    with ThreadPoolExecutor(3) as callers:
        assert [answer.results for answer in callers.map(together.run, queries)] == expected


def test_the_worked_answers(data_dir, tmp_path):
    checked = 0
    for line in (data_dir / "conformance" / "cases.jsonl").read_text().splitlines():
        worked = json.loads(line)
        queries = worked.pop("queries")
        engine = engine_for(Case(**worked), tmp_path)
        for query in queries:
            expected = [
                (*(r[key] for key in ("central_node", "score", "central_score", "marginal_score")),
                 r["nodes"], list(map(tuple, r["edges"])))
                for r in query.pop("results")
            ]  # fmt: skip
            assert found(engine, **query) == expected
            checked += 1
    assert checked == 300


@pytest.mark.parametrize("rule", ["paper", "shortest"])
def test_the_most_keywords_on_both_sides(rule, tmp_path):
    words = [f"kw{i}" for i in range(2 * MAX_KEYWORDS)]
    case = random_case(5, nodes=30, keywords=words)
    case.triples += [(f"n{i}", "next", f"n{i + 1}") for i in range(29)]
    engine, sides = engine_for(case, tmp_path), (words[:MAX_KEYWORDS], words[MAX_KEYWORDS:])
    assert found(engine, *sides, rule=rule) == case.expected(*sides, rule=rule) != []
    with pytest.raises(RaksError, match="65 central keywords given, but the limit is 64"):
        engine.search(words[: MAX_KEYWORDS + 1])


def test_the_deepest_level(tmp_path):
    chain = [(f"n{i}", "next", f"n{i + 1}") for i in range(300)]
    engine = Engine(make_graph(tmp_path, chain), "cpu")
    (result,) = engine.search(["n0"], ["n126"], max_level=MAX_LEVEL).results
    assert (result.marginal_score, len(result.edges)) == (126, 126)
    assert engine.search(["n0"], ["n127"], max_level=MAX_LEVEL).status == "unreachable"
    (result,) = engine.search(["n0", "n252"], max_level=MAX_LEVEL).results
    assert (result.central_node, result.central_score) == ("n126", 126)


def hub_tie(sources, leaves):
    """Every leaf joins at once, and its central graph holds the sources behind both hubs."""
    labels = {f"{side}{i}": side for side in "ab" for i in range(sources)}
    triples = [(node, f"p{node}", f"hub_{node[0]}") for node in labels]
    for i in range(leaves):
        triples += [(f"leaf{i}", f"r{i // (2 + i % 3)}", f"hub_{side}") for side in "ab"]
    labels |= {node: "x" for s, _, o in triples for node in (s, o) if node not in labels}
    return Case(triples, labels, 0.2)


def test_ties_behind_hubs_are_ranked_exactly(tmp_path):
    case = hub_tie(sources=80, leaves=60)
    case.triples += [(f"a{i}", "side", "hub_c") for i in range(70)]
    case.triples += [(f"leaf{i}", "side", "hub_c") for i in range(0, 60, 3)]
    case.labels["hub_c"] = "x"
    engine = engine_for(case, tmp_path)
    assert found(engine, ["a", "b"], [], k=50) == case.expected(["a", "b"], [], k=50)


def test_weighing_goes_on_where_a_check_of_the_budget_paused_it(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "WORK_BETWEEN_CHECKS", 1)
    case = hub_tie(sources=80, leaves=60)
    engine = engine_for(case, tmp_path)
    assert found(engine, ["a", "b"], [], k=50) == case.expected(["a", "b"], [], k=50)


@pytest.mark.parametrize("seed", range(6))
def test_keywords_of_one_node_each_give_the_reference_answers(seed, tmp_path):
    """Their central graphs have the same anchors, and so share their marginal paths."""
    case, rng = random_case(seed, nodes=60), random.Random(seed)
    case.labels = {node: node for node in case.labels}
    engine, names = engine_for(case, tmp_path), sorted(case.labels)
    for rule in ["paper", "shortest"] * 15:
        words = rng.sample(names, rng.randint(4, 5))
        query = words[:2], words[2:]
        assert found(engine, *query, rule=rule) == case.expected(*query, rule=rule)


def test_ties_behind_hubs_cost_their_sum_and_not_their_product(tmp_path):
    engine = engine_for(hub_tie(sources=2000, leaves=10_000), tmp_path)
    answer = engine.search(["a", "b"], k=2, max_work=1_000_000)
    assert not answer.partial
    assert [len(result.edges) for result in answer.results] == [4002, 4002]


def test_work_follows_the_query_and_not_the_graph(tmp_path):
    case = random_case(1, nodes=40)
    query = next(q for q in random_queries(1, 50) if len(q[1]) > 1 and case.expected(*q[:2]))
    expected = case.expected(*query[:2])
    case.triples += [(f"far{i}", "next", f"far{i + 1}") for i in range(100_000)]
    answer = engine_for(case, tmp_path).search(*query[:2], match="contains", max_work=30_000)
    assert not answer.partial
    assert reference.summary(answer.to_dict()["results"]) == expected


def test_a_budget_cuts_at_a_repeatable_point_and_keeps_only_true_results(tmp_path, always_shared):
    alone = engine_for(random_case(2, nodes=5000), tmp_path)
    together = Engine(alone.graph, "cpu", threads=3)
    partial_results = 0
    for central, marginal, options in random_queries(2, 12):
        whole = alone.search(central, marginal, **{**options, "k": options["beam"]}).results
        for budget in (2**i for i in range(20)):
            answer = alone.search(central, marginal, max_work=budget, **options)
            again = together.search(central, marginal, max_work=budget, **options)
            assert answer.results == again.results
            assert set(answer.results) <= set(whole)
            assert answer.partial or answer.results == whole[: options["k"]]
            partial_results += answer.partial * len(answer.results)
    assert partial_results


def test_a_time_limit_is_reported(tmp_path, monkeypatch):
    engine = engine_for(random_case(2, nodes=500), tmp_path)
    monkeypatch.setattr(cpu, "WORK_BETWEEN_CHECKS", 1)
    answer = engine.search(["kw0", "kw1"], ["kw2"], time_limit=1e-9)
    assert (answer.partial, answer.status) == (True, "cut_short")
    assert answer.reason == "the search reached its time limit of 1e-09 s, so the result is partial"


@pytest.fixture(scope="module")
def fruit(tmp_path_factory):
    triples = [("A", "P1", "B"), ("C", "P2", "B"), ("C", "P3", "D"), ("D", "P4", "E")]
    labels = dict(zip("ABCDEF", ["apple", "berry", "cherry", "date", "elder", "fig"], strict=True))
    folder = tmp_path_factory.mktemp("fruit")
    return Engine(make_graph(folder, triples, labels, relations={"P1": "grows near"}), "cpu")


def test_results_are_typed_and_convert_to_networkx(fruit):
    answer = fruit.search("apple", ["Cherries"])
    (result,) = answer.results
    assert result.nodes == (
        Node("A", "apple", "central", ("apple",)),
        Node("B", "berry", "connector", ()),
        Node("C", "cherry", "marginal", ("Cherries",)),
    )
    assert result.edges == (Edge("A", "P1", "B", "grows near"), Edge("C", "P2", "B", "P2"))
    drawn = result.to_networkx()
    assert list(drawn.edges(keys=True, data="label")) == [
        ("A", "B", "P1", "grows near"),
        ("C", "B", "P2", "P2"),
    ]
    assert (drawn.graph["score"], drawn.nodes["C"]["role"]) == (1.0, "marginal")
    assert json.loads(answer.to_json()) == answer.to_dict()
    assert pickle.loads(pickle.dumps(answer)).results == [result]
    assert pickle.loads(pickle.dumps(fruit)).run(answer.query).results == [result]


@pytest.mark.parametrize(
    ("central", "marginal", "rule", "status", "reason"),
    [
        (["aple"], [], "paper", "unmatched", 'no node matches "aple" (near: "apple"'),
        (["apple", "fig"], [], "paper", "no_central_graph", "no node is within level 20"),
        (["apple"], ["fig", "date"], "paper", "unreachable", 'is reached by "fig" within'),
        (["apple"], ["date", "elder"], "paper", "unreachable", 'by "elder" within level 20 under'),
        (["apple"], ["date", "elder"], "shortest", "not_radial", "pass-through constraint"),
    ],
)
def test_an_empty_answer_says_why(fruit, central, marginal, rule, status, reason):
    answer = fruit.search(central, marginal, rule=rule)
    assert (answer.results, answer.status, answer.partial) == ([], status, False)
    assert reason in answer.reason


def test_a_pinned_keyword_stands_for_its_node(fruit):
    (result,) = fruit.run(Query(["my fruit"], pinned={"my fruit": "E"})).results
    assert result.nodes == (Node("E", "elder", "central", ("my fruit",)),)


def test_a_graph_without_edges_can_be_searched(tmp_path):
    engine = Engine(make_graph(tmp_path, [], {"A": "apple"}), "cpu")
    assert [result.central_node for result in engine.search(["apple"]).results] == ["A"]


def test_a_new_process_loads_every_kernel_from_the_cache_before_its_first_query(tmp_path):
    engine = engine_for(random_case(0, nodes=3000), tmp_path)
    engine.search(["kw0"], match="contains")
    script = f"""
import sys, raks
from numba.core import dispatcher, event
with event.install_recorder("numba:compile") as compilations:
    engine = raks.Engine(raks.open_graph({str(engine.graph.path)!r}), "cpu", threads=2)
assert not compilations.buffer, compilations.buffer
raks.backends.cpu.backend.SHARED_TASK_SIZE = 1
dispatcher.Dispatcher.compile = None
print(len(engine.search(["kw0", "kw1"], ["kw2", "kw3"], rule="shortest").results))
assert "numba.cuda" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    expected = engine.search(["kw0", "kw1"], ["kw2", "kw3"], rule="shortest").results
    assert int(done.stdout) == len(expected) > 0
