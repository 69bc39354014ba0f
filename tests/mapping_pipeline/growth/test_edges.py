from hypothesis import given
from hypothesis import strategies as st

from mapping_pipeline.growth.edges import (
    ABOUT,
    KIND_OF,
    name_edges,
    paper_edges,
)

PAPERS = st.lists(
    st.lists(st.sampled_from("abcdefghijklmn"), unique=True, max_size=12), max_size=12
)


def named(term, *others, leading=()):
    nodes = {name: name for name in (term, *others)}
    return {edge.relation: edge.target for edge in name_edges({term: term}, nodes, leading)}


def test_a_term_is_joined_to_the_longest_names_that_end_and_start_it():
    others = "detection", "edge detection", "fast edge"
    assert named("fast edge detection", *others) == {KIND_OF: "edge detection", ABOUT: "fast edge"}


def test_a_single_word_must_be_some_papers_subject():
    assert named("net payout", "net", "payout", leading={"payout"}) == {KIND_OF: "payout"}


def test_a_name_with_a_preposition_is_no_kind_of_its_last_word():
    assert named("quality of life", "life", leading={"life"}) == {}


def test_a_denied_name_is_no_kind_of_what_it_denies():
    assert named("non terrestrial network", "terrestrial network") == {}
    assert named("dense terrestrial network", "terrestrial network") != {}


@given(PAPERS)
def test_every_edge_rests_on_two_papers_or_more(papers):
    edges = paper_edges(papers, [])
    assert len({frozenset((edge.source, edge.target)) for edge in edges}) == len(edges)
    for source, _, target, count in edges:
        assert count == sum(source in own and target in own for own in papers) >= 2


def test_concepts_that_papers_share_are_joined():
    [edge] = paper_edges([["a", "b"], ["b", "a", "c"], ["d"]], [])
    assert ({edge.source, edge.target}, edge.papers) == ({"a", "b"}, 2)
