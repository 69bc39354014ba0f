import pickle
import random
import tracemalloc

import numpy as np
import pytest

from raks import Engine, Query, RaksError, SearchOptions
from raks.search import induction
from raks.search.region import Region
from tests.graphs import make_graph
from tests.queries import found, random_case, random_queries, random_within


def engine_for(case, folder, threads=1):
    graph = make_graph(folder, case.triples, case.labels, mean_hops=case.mean_hops)
    return Engine(graph, "cpu", threads)


def timeless(answer):
    return {**answer.to_dict(), "elapsed_ms": None}


@pytest.mark.parametrize("seed", range(15))
def test_answers_equal_the_reference(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(induction, "HUB_DEGREE", [2048, 4, 0][seed % 3])
    case = random_case(seed, nodes=[8, 25, 60, 150, 400][seed % 5])
    engine, answered = engine_for(case, tmp_path), 0
    for number, (central, marginal, options) in enumerate(random_queries(seed, 25)):
        # Whole-graph queries come in between, since both kinds may use the same memory.
        within = random_within(number, case) if number % 5 else None
        expected = case.expected(central, marginal, within=within, **options)
        assert found(engine, central, marginal, within=within, **options) == expected
        answered += bool(expected and within)
    assert answered


@pytest.mark.parametrize("hub_degree", [0, 3, 30, 10_000])
def test_the_induced_graph_is_the_graph_less_the_other_nodes(hub_degree, tmp_path, monkeypatch):
    monkeypatch.setattr(induction, "HUB_DEGREE", hub_degree)
    rng = random.Random(hub_degree)
    ends = [f"n{int(300 * rng.random() ** 3)}" for _ in range(16_000)]
    triples = zip(ends[::2], rng.choices("pqr", k=8000), ends[1::2], strict=True)
    graph = make_graph(tmp_path, triples)

    def slots(adjacency, node, numbers):
        own = slice(*adjacency.offsets[node : node + 2])
        columns = numbers[adjacency.neighbours[own]], adjacency.counts[own], adjacency.edges[own]
        return np.column_stack(columns).tolist()

    every = np.arange(graph.node_count)
    for size in (0, 1, 2, 5, 20, 100, graph.node_count):
        nodes = sorted(rng.sample(range(graph.node_count), size))
        region, listed = Region(graph, nodes), set(nodes)
        for place, node in enumerate(nodes):
            expected = [slot for slot in slots(graph.adjacency, node, every) if slot[0] in listed]
            assert slots(region.adjacency, place, region.nodes) == expected


def test_a_keyword_keeps_those_of_its_matches_that_are_listed(tmp_path):
    rng, words = random.Random(0), ["wave", "waves", "front", "wavefront", "US", "us", "C++", "n3"]
    ids = [f"n{i}" for i in range(40)]

    def name():
        return rng.choice(" -").join(rng.choices(words, k=rng.choice([1, 2, 3, 3])))

    triples = [(rng.choice(ids[:5]), "r", rng.choice(ids)) for _ in range(60)]
    aliases = {node: [name(), name()] for node in ids[::3]}
    graph = make_graph(tmp_path, triples, {node: name() for node in ids}, aliases=aliases)
    keywords = [*(name() for _ in range(80)), "n3", "n4", "id:n3", "id:wave", "", "-", "other"]
    for size in (0, 3, 10, 25, 40):
        region = Region(graph, sorted(rng.sample(range(40), size)))
        for mode in ("auto", "exact", "contains"):
            for keyword in keywords:
                expected = [node for node in graph.match(keyword, mode) if node in region.nodes]
                assert region.nodes[region.match(keyword, mode)].tolist() == expected


def test_a_region_and_node_numbers_give_what_ids_give(tmp_path):
    case = random_case(3, nodes=60)
    engine, rng, statuses = engine_for(case, tmp_path), random.Random(0), set()
    nodes = np.array(sorted(rng.sample(range(60), 50)), np.int32)
    region, ids = engine.region(nodes), engine.graph.ids
    for central, marginal, options in random_queries(3, 60):
        matches = {word: rng.randrange(60) for word in (*central, *marginal[1:])}
        pinned = {word: ids[node] for word, node in matches.items()}
        query = central, marginal, SearchOptions(max_work=rng.choice([60, None]), **options), pinned
        expected = engine.run(Query(*query, within=ids.take(nodes)))
        answer = engine.run(Query(*query), region=region, matches=matches)
        assert timeless(answer) == timeless(expected)
        assert answer.plain_results() == expected.to_dict()["results"]
        assert pickle.loads(pickle.dumps(answer)).results == expected.results
        statuses.add(answer.status)
    assert {"ok", "unmatched", "cut_short"} <= statuses


@pytest.mark.parametrize("seed", range(3))
def test_a_region_that_kept_central_graphs_answers_as_a_new_one(seed, tmp_path):
    engine, rng = engine_for(random_case(seed, nodes=60), tmp_path), random.Random(seed)
    nodes = np.arange(55, dtype=np.int32)
    region, statuses = engine.region(nodes), set()
    for _, marginal, options in random_queries(seed, 300):
        central = rng.choice([["kw0", "kw1"], ["kw0", "kw2"]])
        most = rng.choice([60, 1_500, None])
        query = Query(central, marginal, SearchOptions(match="contains", max_work=most, **options))
        answer = engine.run(query, region=region)
        assert timeless(answer) == timeless(engine.run(query, region=engine.region(nodes)))
        statuses.add(answer.status)
    assert {"ok", "cut_short"} <= statuses


def test_nothing_of_the_size_of_the_graph_is_allocated(tmp_path):
    leaves = [f"leaf {i}" for i in range(100_000)]
    triples = [(leaf, "in", hub) for leaf in leaves for hub in ("north", "south")]
    graph = make_graph(tmp_path, [*triples, ("north", "faces", "south")], mean_hops=2.0)
    engine, within = Engine(graph, "cpu"), ["north", "south", "leaf 7"]
    tracemalloc.start()
    answer = engine.search(["north"], ["leaf", "south"], within=within, rule="shortest")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [node.id for node in answer.results[0].nodes] == sorted(within)
    assert peak < len(leaves) // 2


def test_bad_lists_are_refused(tmp_path):
    engine = Engine(make_graph(tmp_path, [("a", "r", "b")]), "cpu")
    with pytest.raises(RaksError, match="within lists 'c', which is not the id of a node"):
        engine.search(["a"], within=["a", "c"])
    for within in (3, [0], {"a": "b"}, b"a"):
        with pytest.raises(RaksError, match="within must be a list of node ids"):
            engine.search(["a"], within=within)
    for nodes in ([1, 0], [0, 0], [-1], [2]):
        with pytest.raises(ValueError, match="in rising order"):
            engine.region(np.array(nodes, np.int32))
