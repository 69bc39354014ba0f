import itertools
import math
import random
from xml.etree import ElementTree

import networkx
import pytest

from mapping_pipeline.report import write_answer_page
from mapping_pipeline.report.subgraphs import MOST_EDGES, MOST_NODES, drawable
from mapping_pipeline.review.network import Network
from tests.mapping_pipeline.report.support import SCRIPT

WORDS = ["neural", "networks", "distributed", "query", "optimisation", "graph", "data", "robots"]
BOXES = """selector => [...document.querySelectorAll(selector)].map(element => {
    const {x, y, width, height} = element.getBoundingClientRect();
    return [x + width / 2, y + height / 2, width, height];
})"""


def random_result(size, seed=0, marginal=6):
    """A tree with a quarter as many edges again. The first two nodes are central."""
    rng = random.Random(seed)
    roles = ["central"] * 2 + ["connector"] * (size - 2 - marginal) + ["marginal"] * marginal
    nodes = [
        {
            "id": f"n{at}",
            "label": " ".join(rng.sample(WORDS, rng.randint(1, 3))),
            "role": role,
            "keywords": [] if role == "connector" else [f"{role} {at % 6}"],
        }
        for at, role in enumerate(roles)
    ]
    pairs = {(rng.randrange(at // 2 + 1), at) for at in range(1, size)}
    pairs |= {(at - 1, at) for at in rng.sample(range(1, size), size // 4)}
    edges = [
        {"source": f"n{a}", "relation": "P1", "target": f"n{b}", "label": "subclass of"}
        for a, b in sorted(pairs)
    ]
    scores = {"score": 2.5, "central_score": 2, "marginal_score": 3}
    return {"central_node": "n0", **scores, "nodes": nodes, "edges": edges}


def stated_result(seed):
    """Six keywords, joined by labels of every length and by one edge that has none."""
    result = random_result(6, seed, marginal=4)
    labels = ["appears with", "in", "did not significantly reduce the risk of", "is used to study"]
    for at, edge in enumerate(result["edges"]):
        label = labels[at and 1 + at % 3]
        source, target = (
            result["nodes"][int(edge[end][1:])]["label"] for end in ("source", "target")
        )
        edge.update(relation=f"text:{label}" if at else "text:with", label=label, origin="text")
        edge["sentence"] = f"{at}: {source} {label} {target} <b>."
    return result


def assert_apart(page, selector, most_shared=0):
    """Lines of one label may share a pixel or two."""
    boxes = page.evaluate(BOXES, selector)
    assert len(boxes) > 6
    for a, b in itertools.combinations(boxes, 2):
        assert min((a[at + 2] + b[at + 2]) / 2 - abs(a[at] - b[at]) for at in (0, 1)) < most_shared


def page_of(tmp_path, *results, **answer):
    answer = {"central": ["a"], "marginal": ["b"], "results": results, **answer}
    return write_answer_page(answer, tmp_path / "answer.html", credit="Some <graph>")


@pytest.mark.parametrize(("size", "seed"), [(9, 0), (20, 1), (40, 2), (40, 3)])
def test_the_drawing_is_radial_and_legible(visit, tmp_path, size, seed):
    result = random_result(size, seed)
    page = visit(page_of(tmp_path, result))
    ((x, y, width, height),) = page.evaluate(BOXES, ".rim")
    central, connector, marginal = (
        [math.hypot((box[0] - x) / width, (box[1] - y) / height) for box in boxes]
        for role in ("central", "connector", "marginal")
        for boxes in [page.evaluate(BOXES, f".node.{role} .box")]
    )
    assert max(central) < min(connector) <= max(connector) < min(marginal)
    assert page.locator(".node").count() == size
    assert_apart(page, ".node .box")
    assert min(box[3] for box in page.evaluate(BOXES, ".node text")) >= 11
    assert page.locator(".edge text").all_text_contents() == ["subclass of"] * len(result["edges"])


@pytest.mark.parametrize("seed", range(3))
def test_labels_are_whole_and_clear_and_an_edge_shows_its_sentence(visit, tmp_path, seed):
    result = stated_result(seed)
    page, edges = visit(page_of(tmp_path, result)), result["edges"]
    assert_apart(page, ".node .box, .label rect")
    labels = [
        " ".join(one.locator("text").all_text_contents()) for one in page.locator(".label").all()
    ]
    assert labels == [edge["label"] for edge in edges[1:]]
    assert page.locator(".arrow").count() == len(labels)
    for line, edge in zip(page.locator(".edge[role=button]").all(), edges, strict=True):
        line.press("Enter")
        assert page.locator(".why blockquote").text_content() == edge["sentence"]


def test_tabs_redraw_alike_and_focus_lights_the_neighbours(visit, tmp_path):
    page = visit(page_of(tmp_path, random_result(12), random_result(9)))
    first = page.locator(".drawing").inner_html()
    page.get_by_label("Result 2").click()
    assert page.locator(".node").count() == 9
    page.get_by_label("Result 1").click()
    assert page.locator(".drawing").inner_html() == first
    page.locator(".node").first.focus()
    degree = sum(edge["source"] == "n0" for edge in random_result(12)["edges"])
    assert page.locator(".node.lit").count() == degree + 1


def test_the_saved_picture_stands_alone(visit, tmp_path):
    result = random_result(9)
    result["nodes"][0]["label"] = "a<b\x01"
    page = visit(page_of(tmp_path, result))
    with page.expect_download() as download:
        page.get_by_text("Save SVG").click()
    picture = ElementTree.parse(download.value.path())
    (label,) = [text for text in picture.iterfind(".//{*}text") if text.text == "a<b"]
    assert label.get("fill") == "rgb(255, 255, 255)"
    words = {text.text for text in picture.iterfind(".//{*}text")}
    assert {"central keyword", "connector", "from the graph", "Graph: Some <graph>"} <= words


def test_an_empty_answer_says_why_in_plain_text(visit, tmp_path):
    page = visit(page_of(tmp_path, central=[SCRIPT], reason="no node matches <it>"))
    assert page.locator("h1").text_content() == SCRIPT
    assert page.locator(".notice").text_content() == "No subgraph: no node matches <it>"
    assert page.locator("footer").text_content() == "Graph: Some <graph>"


def test_a_single_node_with_a_loop(visit, tmp_path):
    result = random_result(9)
    result.update(nodes=result["nodes"][:1], edges=[{**result["edges"][0], "target": "n0"}])
    page = visit(page_of(tmp_path, result))
    assert page.locator(".node").count() == 1
    assert page.locator("td").count() == 4


def test_a_huge_result_says_that_it_is_cut(visit, tmp_path):
    page = visit(page_of(tmp_path, random_result(5000, marginal=500)))
    assert page.locator(".node").count() <= MOST_NODES
    assert "5,000 nodes" in page.locator(".facts").inner_text()
    assert "Too large to draw whole" in page.locator(".notice").inner_text()


@pytest.mark.parametrize("seed", range(20))
def test_the_part_drawn_is_connected_real_and_has_every_keyword(seed):
    result, network = random_result(70 + 50 * seed, seed, 6 + 10 * seed), Network()
    drawn = drawable(result, network)
    ids = [network.ids[node[0]] for node in drawn["nodes"]]
    edges = {(ids[source], ids[target]) for source, _, target in drawn["edges"]}
    assert len(ids) <= MOST_NODES
    assert len(edges) <= MOST_EDGES
    assert edges <= {(edge["source"], edge["target"]) for edge in result["edges"]}
    assert networkx.node_connected_component(networkx.Graph(list(edges)), "n0") == set(ids)
    assert len({keyword for node in drawn["nodes"] for keyword in node[2:]}) == 8
