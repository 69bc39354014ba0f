import pickle

import pytest

from raks import Edge, Engine, Node, Query, Result
from tests.graphs import make_graph
from tests.queries import grown_graph


@pytest.mark.parametrize("within", [None, ["Q1", "T1", "T2"]])
def test_a_grown_graph_gives_origins_and_evidence(tmp_path, within):
    answer = Engine(grown_graph(tmp_path), "cpu").search(["apple"], ["tart"], within=within)
    (result,), (plain,) = answer.results, answer.to_dict()["results"]
    assert result.nodes == (
        Node("Q1", "apple", "central", ("apple",), "graph"),
        Node("T1", "baked apple", "connector", (), "corpus"),
        Node("T2", "tart", "marginal", ("tart",), "corpus"),
    )
    assert result.edges == (
        Edge("T1", "kind", "Q1", "kind of", "name"),
        Edge("T1", "with", "T2", "studied with", "corpus", 3),
    )
    assert ["papers" in edge for edge in plain["edges"]] == [False, True]
    assert result.to_dict() == plain
    assert Result.from_dict(plain) == result
    network = result.to_networkx()
    assert dict(network.nodes(data="origin")) == {"Q1": "graph", "T1": "corpus", "T2": "corpus"}
    assert network.edges["T1", "T2", "with"] == {
        "relation": "with",
        "label": "studied with",
        "origin": "corpus",
        "papers": 3,
    }


@pytest.mark.parametrize(("origins", "extra"), [(False, ""), (True, ',"origin":"graph"')])
def test_a_plain_graph_gives_origins_only_when_asked(tmp_path, origins, extra):
    engine = Engine(make_graph(tmp_path, [("a", "r", "b")]), "cpu")
    answer = engine.run(Query(["a"], ["b"], origins=origins))
    assert answer.to_json().endswith(
        '"results":[{"central_node":"a","score":0.5,"central_score":0,"marginal_score":1,'
        f'"nodes":[{{"id":"a","label":"a","role":"central","keywords":["a"]{extra}}},'
        f'{{"id":"b","label":"b","role":"marginal","keywords":["b"]{extra}}}],'
        f'"edges":[{{"source":"a","relation":"r","target":"b","label":"r"{extra}}}]}}]}}'
    )
    assert answer.to_dict().get("origins") == (origins or None)
    assert [result.to_dict() for result in answer.results] == answer.to_dict()["results"]


def test_the_further_fields_of_extra_nodes_and_edges_are_carried(tmp_path):
    own = {"id": "S", "label": "pie", "role": "boss", "keywords": 1, "span": [1, 4], "self": None}
    said = {"label": "goes in", "origin": "text", "sentence": "It goes in.", "key": {"p": 0.5}}
    edges = [
        {"source": "Q2", "relation": "near", "target": "Q1", "level": 9, "note": 1},
        {"source": "Q2", "relation": "near", "target": "Q1", "papers": ["p1"]},
        {"source": "Q1", "relation": "near", "target": "Q2", "origin": "text", "label": "by"},
        {"source": "Q1", "relation": "new", "target": "S", "level": 1},
        {"source": "T1", "relation": "text", "target": "S", **said},
        {"source": "T1", "relation": "with", "target": "T2", "sentence": "Both."},
    ]
    engine = Engine(grown_graph(tmp_path), "cpu")
    answer = engine.search(
        ["cherry"], ["tart", "cherry", "pie"], rule="shortest",
        within=["Q1", "Q2", "T1", "T2"], extra={"nodes": [own], "edges": edges},
    )  # fmt: skip
    (result,), (plain,) = answer.results, answer.to_dict()["results"]
    rest = {"span": [1, 4], "self": None}
    assert result.nodes[2] == Node("S", "pie", "marginal", ("pie",), attributes=rest)
    assert result.edges == (
        Edge("Q1", "near", "Q2", "by", "text"),
        Edge("Q1", "new", "S", "new"),
        Edge("Q2", "near", "Q1", "near", attributes={"note": 1, "papers": ["p1"]}),
        Edge("T1", "kind", "Q1", "kind of", "name"),
        Edge("T1", "text", "S", "goes in", "text", None, "It goes in.", {"key": {"p": 0.5}}),
        Edge("T1", "with", "T2", "studied with", "corpus", 3, "Both."),
    )
    assert result.to_dict() == plain
    assert len({result, Result.from_dict(plain), pickle.loads(pickle.dumps(result))}) == 1
    assert result.to_networkx().nodes["S"].items() >= rest.items()
    assert result.to_networkx().edges["T1", "S", "text"] == {"relation": "text", **said}


def test_parts_that_were_pickled_without_the_newer_fields_open_whole():
    edge = Edge("a", "r", "b", "r")
    del vars(edge)["sentence"], vars(edge)["attributes"]
    assert pickle.loads(pickle.dumps(edge)) == Edge("a", "r", "b", "r")
