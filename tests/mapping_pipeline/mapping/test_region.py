import pytest

from mapping_pipeline.mapping.region import RegionFinder
from mapping_pipeline.mapping.relaxation import Link
from mapping_pipeline.settings import Settings
from raks import Engine
from tests.graphs import make_graph


@pytest.fixture
def place(tmp_path):
    def run(edges, keywords, *regions):
        """Edges are pairs of letters. Returns the region, the keywords kept, and those lost."""
        triples = [(pair[0], pair, pair[1]) for pair in edges.split()]
        graph = make_graph(tmp_path / "graph", triples, {word: word for word in keywords})
        engine = Engine(graph, "cpu", 1)
        links = [Link(word, (graph.node_index(word),)) for word in keywords]
        finder = RegionFinder(engine, Settings(central=2, marginal=2))
        region, kept, lost, _ = finder.find(links, map(engine.node_numbers, regions))
        return "".join(region.ids), *("".join(one.keyword for one in part) for part in (kept, lost))

    return run


def test_the_first_region_that_joins_enough_is_taken(place):
    assert place("ab ac bd ax", "abcd", "abcd", "abcdx") == ("abcd", "abcd", "")
    assert place("ab ac bx xd", "abcd", "abcd", "abcdx") == ("abcdx", "abcd", "")


def test_a_spare_keyword_is_better_than_a_wider_region(place):
    assert place("ab ac bx xd be", "abcde", "abcde", "abcdex") == ("abcde", "abce", "d")


def test_the_whole_graph_is_tried_for_a_central_keyword_and_not_for_a_marginal_one(place):
    assert place("ax xb ac by yd", "abcd", "abcd") == ("abcdx", "abc", "d")


def test_a_central_keyword_is_given_up_rather_than_reached_by_a_long_detour(place):
    assert place("aw wx xy yz zb ac ad", "abcd", "abcd") == ("abcd", "acd", "b")


def test_a_best_keyword_that_nothing_joins_yields_to_the_others(place):
    assert place("bc bd az", "abcd", "abcd") == ("abcd", "bcd", "a")
    assert place("bc bd", "abcd", "abcd") == ("abcd", "bcd", "a")
