import itertools
from xml.etree import ElementTree

import pytest

from mapping_pipeline.report import map_svg, subgraph_svg, trends_svg
from mapping_pipeline.report.pictures.subgraph import draw_subgraph
from mapping_pipeline.review.network import Network
from raks.errors import RaksError
from tests.mapping_pipeline.report.support import ODD_DOCUMENTS, SCRIPT
from tests.mapping_pipeline.report.test_drawing import assert_apart, random_result, stated_result


def words_of(picture):
    return [text.text for text in ElementTree.fromstring(picture).iterfind(".//{*}text")]


def test_the_map_names_every_cluster(grown_run):
    words = words_of(map_svg(grown_run))
    assert "-1 no usable text (1)" in words
    for cluster in grown_run.clusters.clusters:
        start, end = f"{cluster.number} {cluster.name[:5]}", f"({cluster.size})"
        assert any(word.startswith(start) and word.endswith(end) for word in words)


def test_the_trends_count_by_year(known_run):
    words = words_of(trends_svg(known_run))
    assert words[words.index("language model") :][:4] == ["language model", "▲", "2", "3"]
    assert words[words.index("All papers with a year") + 1 :] == list("2320000023")


def test_long_spans_are_pooled(grown_run):
    words = words_of(trends_svg(grown_run))
    assert {"1990–92", "2017–19"} <= set(words)
    assert words[words.index("All papers with a year") + 1 :] == ["6"] * 10


def test_a_subgraph_has_its_nodes_legend_and_credit(known_run, grown_run):
    words = words_of(subgraph_svg(known_run, "cross"))
    assert {"electrocardiogram", "detects", "connector", "Graph: The <Heart> Graph"} <= set(words)
    assert {"term from the corpus", "in the paper's words"} <= set(
        words_of(subgraph_svg(grown_run, "ex03"))
    )
    assert words_of(subgraph_svg(grown_run, "scan.pdf")) == ["No subgraph: the PDF has no text"]
    with pytest.raises(RaksError, match="no paper with the id 'nobody'"):
        subgraph_svg(known_run, "nobody")


def test_a_label_has_an_arrow_and_its_sentence_and_a_bare_edge_is_quiet():
    picture = ElementTree.fromstring(draw_subgraph("", stated_result(0), Network(), None))
    groups = picture.findall(".//{*}g[@class='edge']")
    drawn = {
        one.find("{*}title").text: (
            " ".join(text.text for text in one.iterfind("{*}text")),
            len(one.findall("{*}path[@transform]")),
        )
        for one in groups
    }
    assert drawn == {
        edge["sentence"]: ("", 0) if edge["relation"] == "text:with" else (edge["label"], 1)
        for edge in stated_result(0)["edges"]
    }


@pytest.mark.parametrize("seed", range(3))
def test_no_words_overlap(visit, tmp_path, seed):
    picture = draw_subgraph("", stated_result(seed), Network(), None)
    (tmp_path / "picture.html").write_text(picture, encoding="utf-8")
    assert_apart(visit(tmp_path / "picture.html"), ".node, .edge text", most_shared=2)


def test_hostile_text_stays_text(runs):
    for document in ODD_DOCUMENTS[:2]:
        picture = ElementTree.fromstring(subgraph_svg(runs[0], document.id))
        assert picture.find("{*}title").text in (SCRIPT, "=CMD()  quokka and wombat")
        assert picture.find(".//{*}script") is None


@pytest.mark.parametrize("size", [9, 20, 40])
def test_boxes_do_not_overlap(size):
    picture = ElementTree.fromstring(draw_subgraph("", random_result(size), Network(), None))
    nodes = [group for group in picture.iterfind(".//{*}g") if "node" in group.get("class", "")]
    boxes = [
        [float(node.find("{*}rect").get(name)) for name in ("x", "y", "width", "height")]
        for node in nodes
    ]
    assert len(boxes) == size
    for (x, y, w, h), (u, v, s, t) in itertools.combinations(boxes, 2):
        assert x + w < u or u + s < x or y + h < v or v + t < y
