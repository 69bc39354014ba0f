import pytest

from mapping_pipeline.corpus import Document
from mapping_pipeline.settings import Settings, load_settings
from tests.graphs import make_graph
from tests.mapping_pipeline.mapping_samples import fit_mapper

PARTS = Settings(partial_names=True)


@pytest.fixture
def link(tmp_path):
    def run(text, edges, labels=None, settings=None, aliases=None):
        triples = [(source, "r", target) for source, target in edges]
        graph = make_graph(tmp_path / "graph", triples, labels, aliases=aliases)
        documents = [Document("1", text=text)]
        [record] = fit_mapper(documents, graph, settings).map(documents)
        return record

    return run


def ids(record, field="concepts"):
    return {concept["keyword"]: concept["id"] for concept in record[field]}


def test_spelling_variants_find_their_nodes(link):
    edges = [("multiagent system", "convex optimization"), ("nearest neighbor", "wave front")]
    text = "Multi-agent systems, convex optimisation, nearest neighbours and a wavefront."
    assert set(ids(link(text, edges)).values()) == {node for edge in edges for node in edge}


def test_signs_belong_to_the_names_that_have_them(link):
    edges = [("c#", "c++"), ("a*", "c"), ("divide and conquer", "search and rescue")]
    record = link("We use C#, C++ & A*, to divide & conquer.", edges)
    assert ids(record) == {"C#": "c#", "C++": "c++", "A*": "a*", "divide & conquer": edges[2][0]}
    assert record["guesses"] == []


def test_synonyms_of_one_node_give_one_keyword(link):
    record = link("Cars or automobiles.", [("car", "road")], aliases={"car": ["automobile"]})
    assert record["central"] in (["Cars"], ["automobiles"])


def test_a_part_of_a_name_takes_the_sense_that_the_document_supports(link):
    edges = [("robot", "robot navigation"), ("browser", "web navigation")]
    for word, sense in edges:
        record = link(f"Navigation, with a {word}.", edges, settings=PARTS)
        assert record["pinned"]["Navigation"] == sense


def test_a_guess_only_makes_up_the_numbers(link):
    edges = [("hub", node) for node in ("oven", "mast", "keel", "tide", "antenna array")]
    texts = "Array, oven.", "Array, oven, mast, keel, tide."
    few, enough = (link(text, edges, settings=PARTS) for text in texts)
    assert ids(few, "guesses") == ids(enough, "guesses") == {"Array": "antenna array"}
    assert few["central"] == ["oven", "Array"]
    assert "Array" not in enough["central"] + enough["marginal"]


@pytest.mark.parametrize("settings", [Settings(), Settings(partial_names=True, match="exact")])
def test_parts_of_names_can_be_refused(link, settings):
    assert link("An array.", [("antenna array", "x")], settings=settings)["status"] == "no_keywords"


def test_namesakes_go_by_context_and_else_by_prominence(link):
    labels = {"P1": "Paris", "P2": "Paris", "T": "Texas"}
    edges = [("P1", "a"), ("P1", "b"), ("P2", "T")]
    assert link("Paris", edges, labels, PARTS)["pinned"] == {"Paris": "P1"}
    assert link("Paris, Texas", edges, labels, PARTS)["pinned"] == {"Paris": "P2"}


NEWS = {
    "usa": "United States of America",
    "film": "Us",
    "firm": "Apple Inc.",
    "fruit": "apple",
    "wales": "Wales",
    "rapper": "Wale",
    "band": "Police",
    "tv": "television",
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("They told us about the US.", {"US": "usa"}),
        ("She was on TV.", {"TV": "tv"}),
        ("She ate an apple.", {"apple": "fruit"}),
        ("She joined Apple.", {"Apple": "firm"}),
        ("She went to Wales.", {"Wales": "wales"}),
        ("Police came, and the police left.", {}),
    ],
)
def test_the_news_preset_reads_capitals(link, text, expected):
    edges = [(node, "hub") for node in NEWS] + [("rapper", "x"), ("film", "x")]
    assert ids(link(text, edges, NEWS, load_settings("news"))) == expected


def test_chinese_keywords_are_cut_from_the_sentence(link):
    record = link("我们研究机器学习和神经网络", [("机器学习", "神经网络")])
    assert set(record["central"]) == {"机器学习", "神经网络"}


def test_a_users_own_graph_is_trusted_whatever_its_neighbours_are_called(link):
    names = "microcephaly", "Sicily", "LED", "lead"
    text = "Microcephaly in Sicily is linked with lead, and with the LED."
    record = link(text, [(name, "X17") for name in names])
    assert set(ids(record).values()) == set(names)
