import pickle
import random
from itertools import pairwise

import pytest

from raks import Engine, Query, RaksError, SearchOptions
from raks.backends import MAX_LEVEL
from raks.graph.strings import StringColumn
from raks.search.extra import MAX_EXTRA
from tests.graphs import make_graph
from tests.queries import Case, found, random_case, random_extra, random_queries, random_within
from tests.raks.search.test_region import engine_for, timeless


def edge(source, relation, target, **fields):
    return {"source": source, "relation": relation, "target": target, **fields}


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    triples, folder = [("a", "r", "b"), ("b", "r", "c")], tmp_path_factory.mktemp("graph")
    return Engine(make_graph(folder, triples, other_ids={"a": ["A1"]}), "cpu")


@pytest.mark.parametrize("seed", range(16))
def test_answers_equal_the_reference(seed, tmp_path):
    case = random_case(seed, nodes=[6, 12, 25, 60][seed % 4])
    if seed % 5 == 0:  # all counts are equal
        case = Case([(s, "r0", o) for s, o in pairwise(case.labels)], case.labels, case.mean_hops)
    engine, answered = engine_for(case, tmp_path), 0
    for number, (central, marginal, options) in enumerate(random_queries(seed, 40), 40 * seed):
        within = random_within(number, case) if number % 8 else []
        options |= {"within": within, "extra": random_extra(number, case, within)}
        expected = case.expected(central, marginal, **options)
        assert found(engine, central, marginal, **options) == expected
        answered += bool(expected)
    assert answered > 5


@pytest.mark.parametrize("seed", range(4))
def test_a_keyword_matches_as_in_a_graph_built_with_the_extra(seed, tmp_path):
    rng, words = random.Random(seed), ["wave", "waves", "front", "wavefront", "US", "us", "n3", "-"]

    def name():
        return rng.choice(" -").join(rng.choices(words, k=rng.choice([1, 1, 2, 3])))

    stored, own = [f"n{i}" for i in range(12)], [f"n{i}x" for i in range(8)] + ["front", "us wave"]
    labels, own_labels = ({node: name() for node in ids} for ids in (stored, own))
    aliases, within = {node: [name()] for node in stored[::4]}, rng.sample(stored, 8)
    triples = [(rng.choice(stored[:3]), "r", rng.choice(stored)) for _ in range(15)]
    added = [(rng.choice(own[:2] + within[:1]), "r", rng.choice(own + within)) for _ in range(25)]
    added += [(s, p, o) for s, p, o in triples if s in within and o in within]
    graph = make_graph(tmp_path / "graph", triples, labels, aliases=aliases)
    whole = make_graph(tmp_path / "whole", triples + added, labels | own_labels, aliases=aliases)
    nodes = [{"id": node, "label": label} for node, label in own_labels.items()]
    engine, listed = Engine(graph, "cpu"), sorted(within + own)
    extra = {"nodes": nodes, "edges": [edge(*triple) for triple in added]}
    region = engine.region(engine.node_numbers(within), extra)
    ids = [prefix + node for node in (*stored, *own, "wave") for prefix in ("", "id:")]
    for keyword in [*(name() for _ in range(150)), *ids, "", "other"]:
        for mode in ("auto", "exact", "contains"):
            expected = [n for n in whole.ids.take(whole.match(keyword, mode)) if n in listed]
            assert [listed[at] for at in region.match(keyword, mode)] == expected, (keyword, mode)


def test_matching_counts_a_held_triple_once_and_sees_unlisted_names(tmp_path):
    graph = make_graph(tmp_path, [("hub", "r", leaf) for leaf in ("a", "b", "c", "cold front")])
    engine, nodes = Engine(graph, "cpu"), [{"id": "front", "label": "hub"}]

    def matches(keyword, relation):
        extra = {"nodes": nodes, "edges": [edge("front", "r", "a"), edge("hub", relation, "a")]}
        answer = engine.search([keyword], within=["a", "hub"], extra=extra)
        return [result.central_node for result in answer.results]

    assert matches("hub", "r") == ["front", "hub"]
    assert matches("hub", "new") == ["hub"]  # it now has over four times its namesake's edges
    assert matches("front", "r") == []  # the name "cold front" comes before a bare id


def test_a_shared_region_answers_as_within_and_extra_do(tmp_path, monkeypatch):
    case, rng = random_case(3, nodes=20), random.Random(0)
    engine, within = engine_for(case, tmp_path), random_within(0, case)
    extra = random_extra(0, case, within)
    region = engine.region(engine.node_numbers(within), extra)
    assert region.ids == sorted(set(within))
    ids, statuses = region.ids + [node["id"] for node in extra["nodes"]], set()
    for central, marginal, options in random_queries(3, 60):
        pinned = {word: rng.choice(ids) for word in (*central, *marginal)}
        query = central, marginal, SearchOptions(**options), pinned
        expected = engine.run(Query(*query, within=region.ids, extra=extra))
        known = {w: engine.graph.node_index(n) for w, n in pinned.items() if n in within[:5]}
        with monkeypatch.context() as patch:
            patch.delattr(StringColumn, "find")
            answer = engine.run(Query(*query), region=region, matches=known)
        assert timeless(answer) == timeless(expected)
        assert answer.to_dict()["extra"] == extra
        assert pickle.loads(pickle.dumps(answer)).results == expected.results
        statuses.add(answer.status)
    assert {"ok", "no_central_graph"} <= statuses


@pytest.mark.parametrize(("level", "scores"), [(MAX_LEVEL - 1, [MAX_LEVEL]), (MAX_LEVEL, [])])
def test_the_last_level_at_which_an_edge_can_fire(engine, level, scores):
    extra = {"edges": [edge("a", "r", "b", level=level)]}
    answer = engine.search(["a"], ["b"], within=["a", "b"], extra=extra, max_level=MAX_LEVEL)
    assert [result.marginal_score for result in answer.results] == scores


def test_within_may_list_extra_nodes_and_edges_may_use_other_ids(engine):
    extra = {"nodes": [{"id": "x"}, {"id": "x"}], "edges": [edge("A1", "r", "x")]}
    answer = engine.search(["a"], ["x"], within=["a", "x"], extra=extra)
    extra["edges"].clear()  # the query has its own copy
    assert answer.to_dict()["results"][0]["edges"] == [edge("a", "r", "x", label="r")]


def test_a_graph_without_nodes_is_searched_through_extra(tmp_path):
    engine = Engine(make_graph(tmp_path, []), "cpu")
    extra = {"nodes": [{"id": "x"}, {"id": "y"}], "edges": [edge("x", "r", "y", level=2)]}
    expected = [("x", 1.5, 0, 3, ["x", "y"], [("x", "r", "y")])]
    assert found(engine, ["x"], ["y"], within=[], extra=extra) == expected
    assert engine.search(["x"]).status == "unmatched"


def nested(depth):
    return [nested(depth - 1)] if depth else 0


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ([], "extra must be an object"),
        ({"node": []}, "but not 'node'"),
        ({"nodes": {}}, "extra nodes must be a list"),
        ({"nodes": ["x"]}, "extra node 1 must be an object"),
        ({"nodes": [{"id": "x"}, {"label": "y"}]}, 'extra node 2 needs "id"'),
        ({"nodes": [{"id": 1}]}, 'node 1 must have a string as its "id"'),
        ({"nodes": [{"id": "x", "label": 1}]}, 'node 1 must have a string as its "label"'),
        ({"nodes": [{"id": "c"}]}, "node 1 has the id 'c', which the graph has"),
        ({"nodes": [{"id": "A1"}]}, "node 1 has the id 'A1', which the graph has"),
        ({"nodes": [{"id": "x"}, {"id": "x", "label": "y"}]}, "node 2 has the id 'x', as a diff"),
        ({"nodes": [{"id": "\ud800"}]}, "only JSON values"),
        ({"nodes": [{"id": "x", "seen": {1}}]}, "only JSON values"),
        ({"nodes": [{"id": "x", "deep": nested(252)}]}, "only JSON values"),
        ({"nodes": [{"id": "x"}] * (MAX_EXTRA + 1)}, "100,001 extra nodes given, but the limit"),
        ({"edges": [{"source": "a", "target": "b"}]}, 'edge 1 needs "relation"'),
        ({"edges": [edge("a", "r", "c")]}, "edge 1 ends at 'c', which is neither in within nor"),
        ({"edges": [edge("x", "r", "x")]}, "edge 1 ends at 'x'"),
        *(({"edges": [edge("a", "r", "b", level=n)]}, '"level"') for n in (-1, 0.5, True, "1")),
    ],
)
def test_a_bad_extra_is_refused(engine, extra, cause):
    with pytest.raises(RaksError, match=cause):
        engine.search(["a"], within=["a", "b"], extra=extra)
    with pytest.raises(RaksError, match=cause):
        engine.region(engine.node_numbers(["a", "b"]), extra)


def test_extra_needs_within():
    with pytest.raises(RaksError, match="extra needs within"):
        Query(["a"], extra={})
