import random
from collections import Counter

import numpy as np
import pytest

from mapping_pipeline import Settings
from mapping_pipeline.corpus import read_corpus
from mapping_pipeline.mapping import neighbourhood
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.mapping.mapper import Mapper
from tests.graphs import make_graph
from tests.mapping_pipeline.mapping_samples import EXAMPLES, keyword_graph
from tests.queries import random_case


@pytest.mark.parametrize("seed", range(5))
def test_the_nodes_around_equal_a_plain_count(seed, tmp_path):
    case, rng = random_case(seed, nodes=60), random.Random(seed)
    graph = make_graph(tmp_path, case.triples, case.labels).adjacency
    for size, links, most in [(0, 1, 8), (1, 1, 0), (5, 1, 3), (20, 2, 4), (20, 2, 99), (60, 1, 9)]:
        nodes = rng.sample(range(60), size)
        own = (graph.neighbours[graph.offsets[n] : graph.offsets[n + 1]][:most] for n in nodes)
        times = Counter(other for listed in own for other in set(listed.tolist()))
        expected = {other for other in times if times[other] >= links} - set(nodes)
        found = neighbourhood.around(graph, np.array(nodes, np.int32), links, most)
        assert sorted(found.tolist()) == sorted(expected)


def test_records_do_not_depend_on_how_many_vectors_are_kept(tmp_path, monkeypatch):
    documents = list(read_corpus([EXAMPLES]))
    model = fit_model(documents, keyword_graph(tmp_path / "graph", documents), Settings())
    expected = Mapper(model, "cpu").map(documents)
    assert any("wider" in record["relaxed"] for record in expected)
    monkeypatch.setattr(neighbourhood, "CACHED_NODES", 10)
    assert Mapper(model, "cpu").map(documents) == expected
