import pytest

from mapping_pipeline.mapping.relaxation import Link, RelaxedSearch
from raks.search.engine import Engine
from raks.search.query import SearchOptions
from tests.graphs import make_graph


@pytest.fixture
def relax(tmp_path):
    def run(edges, keywords, counts=(2, 2), fixed_roles=False, **options):
        """Edges are pairs of letters, each under its own relation, so that all weigh the same."""
        graph = make_graph(tmp_path / "graph", [(pair[0], pair, pair[1]) for pair in edges.split()])
        engine, links = (
            Engine(graph, "cpu", 1),
            [Link(word, (graph.node_index(word),)) for word in keywords],
        )
        options = SearchOptions(**{"rule": "shortest", **options})
        search = RelaxedSearch(engine, options, links, counts, fixed_roles, None)
        answer = search.run()
        query, dropped = answer.query, "".join(one["keyword"] for one in search.dropped)
        assert answer.status == "ok"
        return "".join(query.central), "".join(query.marginal), search.steps, dropped

    return run


def test_nothing_is_given_up_without_need(relax):
    assert relax("ab ac bd ae", "abcde") == ("ab", "cd", [], "")


def test_a_spare_replaces_the_marginal_keyword_that_is_cut_off(relax):
    assert relax("ab cz bd ae", "abcde") == ("ab", "de", ["other_candidate"], "c")


@pytest.mark.parametrize(("edges", "kept", "lost"), [("bz ac", "a", "b"), ("az bc", "b", "a")])
def test_the_central_keyword_that_is_cut_off_is_replaced(relax, edges, kept, lost):
    assert relax(f"{edges} cd {kept}e", "abcde") == (f"{kept}c", "de", ["other_candidate"], lost)


def test_central_keywords_that_nothing_joins_become_fewer(relax):
    assert relax("ay bz", "ab") == ("a", "", ["fewer_central"], "b")


@pytest.mark.parametrize(
    ("rule", "edges"), [("shortest", "xy dx ay bx bc cd"), ("paper", "bx xy cx dx bc ac")]
)
def test_the_other_rule_comes_before_any_loss(relax, rule, edges):
    assert relax(edges, "abcd", rule=rule) == ("ab", "cd", ["other_rule"], "")


def test_roles_change_before_keywords_are_dropped(relax):
    chain = "ab bx xc xd"
    assert relax(chain, "bacd") == ("bc", "ad", ["other_central"], "")
    assert relax(chain, "bacd", fixed_roles=True) == ("ba", "c", ["fewer_marginal"], "d")


def test_only_the_keywords_that_are_cut_off_are_dropped(relax):
    assert relax("ab cz ad be", "abcde", (2, 3)) == ("ab", "de", ["fewer_marginal"], "c")


def test_the_central_graph_alone_is_the_last_resort(relax):
    assert relax("ab cz dz", "abcd") == ("ab", "", ["central_only"], "cd")


def test_a_spare_from_another_side_makes_the_pattern_radial(relax):
    assert relax("ab bx xc xd ae", "bacde") == ("ba", "ce", ["other_candidate"], "d")
