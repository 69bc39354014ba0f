import shutil

import pytest

from mapping_pipeline import Document, Settings, map_corpus
from raks import RaksError, open_graph
from tests.graphs import make_graph


def test_the_engine_opens_a_runs_graph_through_the_pipeline(tmp_path):
    papers, triples = [Document("1", "Robots and drones")], [("robots", "p", "drones")]
    own = make_graph(tmp_path / "own", triples)
    plain = map_corpus(papers, tmp_path / "plain", graph=own).path
    grown = map_corpus(papers, tmp_path / "grown", graph=own, settings=Settings(grow=True)).path
    assert open_graph(plain).path == own.path
    shutil.rmtree(own.path)
    assert open_graph(grown).path == grown / "model" / "graph"
    with pytest.raises(RaksError, match=r"is not at .*own"):
        open_graph(plain)
    make_graph(tmp_path / "own", [*triples, ("drones", "p", "wings")])
    with pytest.raises(RaksError, match="is not the run's graph"):
        open_graph(plain)
