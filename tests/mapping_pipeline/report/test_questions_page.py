"""A reviewer's questions in the page, which must answer as `Review` does."""

import itertools
import json
import random
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mapping_pipeline.corpus import Document
from mapping_pipeline.report import map_svg, trends_svg, write_report
from mapping_pipeline.review import Review
from mapping_pipeline.review.finding import MATCHES
from mapping_pipeline.run import Run, edit_clusters, map_corpus
from raks.errors import RaksError
from tests.mapping_pipeline.review.support import SEARCH_CASES

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect

FIND = """query => {
    try {
        const {hits, advice} = findPapers(query);
        return {hits: hits.map(hit => [hit.paper.id, hit.way, evidenceWords(hit)]), advice};
    } catch (error) {
        return {error: error.message};
    }
}"""
TOGETHER = """ids => {
    const [a, b] = ids.map(id => paperById.get(id));
    const shared = sharedConcepts(a, b);
    return [shared, ...shortPaths(a, b, shared)].map(nodes => nodes.map(conceptName));
}"""


@pytest.fixture(scope="module")
def known(known_run):
    return write_report(known_run)


@pytest.fixture(scope="module")
def grown(grown_run):
    return write_report(grown_run)


def answer_of(review, query):
    """What FIND gives, from Python."""
    try:
        hits, advice = review._finder.find(query, review.run.documents())
    except RaksError as error:
        return {"error": str(error)}
    ids = review._papers.ids
    return {"hits": [[ids[row], MATCHES.index(way), words] for row, way, words in hits]} | {
        "advice": advice
    }


@pytest.mark.parametrize("name", ["known", "spelling"])
def test_the_shared_cases(visit, request, name):
    run = request.getfixturevalue(f"{name}_run")
    page, review = visit(write_report(run)), Review(run)
    for case in (case for case in SEARCH_CASES if case["run"] == name):
        answer = page.evaluate(FIND, case["query"])
        if "error" in case:
            assert re.search(rf"{case['error']}.*\(character {case['at']} ", answer["error"]), case
        else:
            assert sorted(paper for paper, *_ in answer["hits"]) == sorted(case["ids"]), case
            assert answer["advice"] == case.get("advice", "")
        assert answer == answer_of(review, case["query"]), case


def test_random_queries_and_labels_agree_with_python(visit, known, known_run, grown, grown_run):
    rng = random.Random(0)
    pieces = ["aspirin", "warfar*", "RAG", "heart disease", " OR ", " AND ", "NOT ", " -", ", "] * 2
    pieces += [*'()" -*:.', "year:", ">2016", "2015-2017", "author:", "title:", " ", " ", "é"]
    queries = ["mice " + "".join(rng.choices(pieces, k=rng.randint(1, 7))) for _ in range(100)]
    queries += ["".join(rng.choices(pieces, k=rng.randint(1, 6))) + "RAG" for _ in range(200)]
    labels = sorted({one["label"] for r in grown_run.records() for one in r["concepts"]})
    for path, run, own in ((known, known_run, queries), (grown, grown_run, labels[::20])):
        answers, review = visit(path).evaluate(f"all => all.map({FIND})", own), Review(run)
        for query, answer in zip(own, answers, strict=True):
            assert answer == answer_of(review, query), query


def test_the_page_points_at_bad_syntax(visit, known):
    page = visit(known)
    page.fill("#search", "aspirin, (heart disease OR warfarin")
    expect(page.locator("#advice")).to_contain_text("aspirin, ▶(heart disease OR warfarin")
    expect(page.locator("#search")).to_have_attribute("aria-invalid", "true")
    page.keyboard.type(")")
    expect(page.locator("#advice")).to_have_text("That includes 1 duplicate.")


def test_why_together_agrees_with_python(visit, grown, grown_run):
    page, review, paths = visit(grown), Review(grown_run), 0
    for pair in itertools.combinations([f"ex{at:02}" for at in range(6, 16)], 2):
        together = review.together(*pair)
        assert page.evaluate(TOGETHER, pair) == [together.concepts, *together.paths]
        paths += len(together.paths)
    assert paths


def test_the_list_shows_the_words_that_matched(visit, known):
    page = visit(known)
    page.fill("#search", "blood thinner")
    expect(page.locator("#papers li", has_text="Warfarin in")).to_contain_text("narrower: Warfarin")
    page.keyboard.press("Enter")
    expect(page.locator("#paper h1 mark.found")).to_have_text("Aspirin")
    page.fill("#search", "fibril")
    expect(page.locator("#count")).to_have_text("0 of 13 papers")
    page.locator("#advice").get_by_text("atrial fibrillation").click()
    expect(page.locator("#count")).to_have_text("4 of 13 papers")


def test_metadata_and_duplicates(visit, known):
    page = visit(known)
    expect(page.locator(".duplicates small").last).to_have_text("again repeats mi")
    page.locator(".duplicates").get_by_text("again", exact=True).click()
    expect(page.locator(".repeats")).to_have_text("A duplicate, which is counted as mi")
    expect(page.locator(".metadata > span")).to_have_text(
        ["Authors Adams, A.; Li, B.", "Year 2015", "Venue Heart", "DOI 10.5555/a<b>1"]
    )
    link = page.locator(".metadata a")
    expect(link).to_have_attribute("href", "https://doi.org/10.5555/a%3Cb%3E1")
    assert not {"PY", "T2", "AU"} & set(page.locator("dt").all_text_contents())
    assert "mi" not in page.evaluate("nearestOf(papers[12]).map(([row]) => papers[row].id)")


def test_a_connector_is_not_the_papers_own(visit, known):
    page = visit(known, "#paper=cross")
    page.locator(".node", has_text="electrocardiogram").click()
    expect(page.locator(".why")).to_contain_text("This paper does not name it.")
    assert "electrocardiogram" not in page.locator(".text").text_content()
    page.get_by_role("button", name="List the 1 paper naming it").click()
    expect(page.locator("#papers b")).to_have_text(["Electrocardiograms in atrial fibrillation"])


def test_any_two_papers_can_be_compared(visit, known):
    page = visit(known, "#paper=net")
    page.get_by_role("button", name="Compare").click()
    page.locator("#papers").get_by_text("Electrocardiograms in").click()
    expect(page.locator(".nearest li").first.locator(".path")).to_have_text(
        "electrocardiogram — signal processing — neural network"
    )


def test_a_cluster_has_its_graph_and_bridge(visit, known, known_run):
    page, review = visit(known), Review(known_run)
    page.locator(".cluster h3 a").nth(1).click()
    expect(page.locator("#cluster h1")).to_have_text(review.cluster(1).name)
    edges = page.locator(".profile + .subgraph .edge text")
    expect(edges).to_have_count(len(review.cluster(1).edges))
    bridge = review.bridge(1, 0)
    expect(page.locator(".bridge .node")).to_have_count(len(bridge.result["nodes"]))
    expect(page.locator(".bridge .titles a")).to_have_text(bridge.papers["title"].tolist())
    page.keyboard.press("Escape")
    expect(page.locator("#overview")).to_be_visible()


def test_corrected_clusters_sub_themes_and_cluster_minus_one(visit, grown_run, tmp_path):
    copy = shutil.copytree(grown_run.path, tmp_path / "run")
    edit_clusters(copy, merge=[(0, 1)], rename={0: "All <b>"})
    (cluster,) = Run.open(copy).clusters.clusters
    page = visit(write_report(copy))
    expect(page.locator(".side .cluster-row").first).to_have_text("All <b>60")
    page.locator(".side .cluster-row", has_text="no usable text").click()
    expect(page.locator("#papers b")).to_have_text(["scan.pdf"])
    part = cluster.subthemes[0]
    page.locator(".cluster .cluster-row", has_text=part.name).click()
    expect(page.locator("#count")).to_have_text(f"{part.size} of 61 papers")
    assert Review(copy).cluster(0).subthemes.iloc[0].tolist() == [part.name, part.size]


def test_outliers_are_listed_and_marked(visit, known_run, tmp_path):
    copy = shutil.copytree(known_run.path, tmp_path / "run")
    stored = json.loads((copy / "clusters.json").read_bytes())
    (copy / "clusters.json").write_text(json.dumps(stored | {"outliers": [3]}))
    page = visit(write_report(copy))
    page.locator(".cluster-row", has_text="outliers").click()
    page.locator("#papers a").click()
    expect(page.locator("#paper .eyebrow")).to_contain_text(re.compile("^ecg.*outlier"))


def test_the_map_and_trends_save_as_python_draws_them(visit, known, known_run):
    page = visit(known)
    assert "mapped onto the graph “graph”" in page.locator("#overview > .eyebrow").text_content()
    expect(page.locator("footer")).to_contain_text("The <Heart> Graph")
    expect(page.locator(".trends tr").last).to_have_text("▲ language model0 (0%)5 (71%)")
    for card, draw in ((".map-card", map_svg), (".trends", trends_svg)):
        with page.expect_download() as download:
            page.locator(card).get_by_text("Save SVG").click()
        assert download.value.path().read_text(encoding="utf-8") == draw(known_run)
        assert ElementTree.parse(download.value.path()).getroot().tag.endswith("svg")


@pytest.mark.parametrize(("width", "height"), [(1440, 900), (390, 844)])
def test_the_drawing_fits_the_window(visit, grown, grown_run, width, height):
    largest = max(list(grown_run.records())[:60], key=lambda one: len(one["results"][0]["nodes"]))
    page = visit(grown, f"#paper={largest['id']}")
    page.set_viewport_size({"width": width, "height": height})
    page.reload()
    drawing, text = (page.locator(name).bounding_box() for name in (".drawing", ".prose"))
    assert 0 <= drawing["x"] <= drawing["x"] + drawing["width"] <= width
    assert drawing["height"] <= height
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    if width > 1000:
        assert text["x"] + text["width"] < drawing["x"]
        assert max(box["y"] + box["height"] for box in (text, drawing)) <= height
    page.keyboard.press("Escape")
    expect(page.locator("#jumps button")).to_have_text(["Clusters ↓", "Trends ↓", "Methods ↓"])
    expect(page.locator("#overview")).to_be_visible()
    assert page.locator("#jumps").bounding_box()["height"] < 40
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_run_of_release_1_whose_graph_is_gone(visit, tmp_path):
    shutil.unpack_archive(Path(__file__).parents[2] / "stored" / "release-1.zip", tmp_path)
    run = Run.open(tmp_path / "tfidf")
    record = next(one for one in run.records() if one["results"])
    page = visit(write_report(run, overwrite=True), f"#paper={record['id']}")
    expect(page.locator(".node")).to_have_count(len(record["results"][0]["nodes"]))
    assert "firmness" not in page.locator("#paper .eyebrow").text_content()
    label = record["concepts"][0]["label"]
    found = [paper for paper, *_ in page.evaluate(FIND, label)["hits"]]
    assert record["id"] in found
    assert found == Review(run).find(label)["id"].tolist()
    page.locator("#paper .eyebrow a").click()
    expect(page.locator(".bridge .notice")).to_contain_text("graph was not at hand")


def test_new_papers_leave_some_clusters_empty(visit, known_run, tmp_path):
    run = map_corpus([Document("new", "Aspirin and warfarin")], tmp_path / "run", model=known_run)
    empty = 1 - run.clusters.assignments[0]
    page = visit(write_report(run), f"#cluster={empty}")
    expect(page.locator("#cluster .eyebrow")).to_contain_text("0 papers")
    assert Review(run).bridge(0, 1).papers.empty
