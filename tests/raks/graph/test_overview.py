import random
from collections import Counter

from raks.graph.overview import overview
from raks.graph.readers.vocabulary import SKOS
from tests.graphs import make_graph
from tests.raks.graph.helpers import build_from


def test_hubs_and_sample_edges_are_the_graphs_own(tmp_path):
    rng = random.Random(0)
    pairs = [rng.sample(range(40), 2) for _ in range(200)]
    triples = {(f"n{a}", f"p{rng.randrange(6)}", f"n{b}") for a, b in pairs}
    seen = overview(make_graph(tmp_path, triples))
    degrees = Counter(end for triple in triples for end in triple[::2])
    assert seen.hubs == sorted(degrees.items(), key=lambda pair: (-pair[1], pair[0]))[:5]
    assert set(seen.sample_edges) <= triples
    assert len({relation for _, relation, _ in seen.sample_edges}) == 5
    assert seen.warnings == []


def test_labels_made_from_ids_are_warned_of(tmp_path):
    links = "".join(f"<e:a> <{SKOS}related> <http://e.org/p{n}> .\n" for n in range(220, 223))
    [warning] = overview(build_from(tmp_path, "a.nt", links)).warnings
    assert "made from ids (75%, such as 'p22" in warning


def test_a_list_of_terms_is_not_warned_of(tmp_path):
    seen = overview(build_from(tmp_path, "a.txt", "rye\nIL6\nTP53\nblue cheese\n"))
    assert (seen.hubs, seen.sample_edges, seen.warnings) == ([], [], [])


def test_numbers_for_labels_and_nodes_without_edges_are_warned_of(tmp_path):
    graph = make_graph(tmp_path, [("a", "p", "b")], {str(i): str(i) for i in range(4)})
    seen = overview(graph)
    assert seen.hubs == [("a", 1), ("b", 1)]
    assert "no letter" in seen.warnings[0]
    assert "no edge (4 of 6)" in seen.warnings[1]
