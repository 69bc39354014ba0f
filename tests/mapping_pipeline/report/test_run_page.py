from urllib.parse import quote

import pytest

from mapping_pipeline.corpus import Document
from mapping_pipeline.report import content, write_report
from mapping_pipeline.review import Review
from mapping_pipeline.run import map_corpus
from raks.errors import RaksError
from raks.normalise import normalise
from tests.mapping_pipeline.report.support import ODD_DOCUMENTS, SCRIPT

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect


@pytest.fixture(scope="module")
def run(runs):
    return runs[1]


@pytest.fixture(scope="module")
def report(run):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(content, "BLOCK_PAPERS", 10)
        return write_report(run, run.path.parent / "blocks.html")


def address(document):
    return "#paper=" + quote(document.id, safe="")


def test_the_command_writes_the_same_bytes_as_the_function(run, raks_command, tmp_path):
    done = raks_command("report", run.path, env={"PYTHONHASHSEED": "1"})
    assert str(run.path / "report.html") in done.stdout
    again = write_report(run, tmp_path / "again.html")
    assert again.read_bytes() == (run.path / "report.html").read_bytes()


def test_the_run_is_not_overwritten(run):
    with pytest.raises(RaksError, match="part of the run"):
        write_report(run, run.path / "subgraphs.jsonl")


def test_overview_shows_coverage_and_filters_by_cluster(visit, report, run):
    page = visit(report)
    share = 1000 * run.summary.with_subgraph // len(run) / 10
    expect(page.locator(".figure b")).to_have_text(["63", "1", "7", f"{share:g}%"])
    clusters = run.clusters.clusters
    expect(page.locator(".cluster h3")).to_have_text([cluster.name for cluster in clusters])
    page.locator(".cluster-row").nth(1).click()
    expect(page.locator("#count")).to_have_text(f"{clusters[1].size} of 63 papers")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="1 unreadable").click()
    page.locator("#papers a").click()
    expect(page.locator("#paper .notice")).to_have_text("No subgraph: the PDF has no text")


def test_a_point_on_the_map_opens_its_paper(visit, report, run):
    page = visit(report)
    x, y = page.evaluate("map.projection()(papers[20].point)")
    page.locator("canvas").click(position={"x": x, "y": y})
    expect(page.locator("#paper h1")).to_have_text(list(run.documents())[20].title)


def test_search_and_keyboard(visit, report):
    page = visit(report)
    page.keyboard.press("/")
    page.keyboard.type('"a numbat" QUÖKKA')
    expect(page.locator("#count")).to_have_text("2 of 63 papers")
    page.keyboard.press("Enter")
    expect(page.locator("#paper h1")).to_have_text(SCRIPT)
    page.keyboard.press("j")
    expect(page.locator("#paper h1")).to_contain_text("=CMD()")
    page.go_back()
    expect(page.locator("#paper h1")).to_have_text(SCRIPT)
    page.keyboard.press("Escape")
    expect(page.locator("#overview")).to_be_visible()


def test_the_list_holds_few_rows_and_reaches_the_last(visit, report):
    page = visit(report)
    assert page.locator("#papers li").count() < 30
    page.locator("#papers").evaluate("list => list.scrollTop = list.scrollHeight")
    expect(page.locator("#papers li b").last).to_have_text("scan.pdf")


def test_papers_show_their_keywords_subgraph_and_neighbours(visit, report, run):
    pairs = list(run.pairs())
    ids, review = {document.title: document.id for document, _ in pairs}, Review(run)
    shared_in_all = 0
    for document, record in [pair for pair in pairs if pair[1]["results"]][::5]:
        page = visit(report, address(document), replace=True)
        for role in ("central", "marginal"):
            marked = " ".join(page.locator(f"mark.{role}").all_inner_texts()).lower()
            assert [word for word in record[role] if word.lower() not in marked] == []
        expect(page.locator(".node")).to_have_count(len(record["results"][0]["nodes"]))
        for neighbour in page.locator(".nearest li").all():
            title = neighbour.locator("a").text_content()
            both = set(review.together(ids[title], document.id).concepts)
            shown = set(neighbour.locator(".chip").all_text_contents())
            assert title != document.title
            assert shown <= both
            keys = {f" {normalise(label)} " for label in both}
            whole = [key for key in keys if not any(key in other for other in keys - {key})]
            assert len(shown) == min(len(whole), content.MOST_SHARED_CONCEPTS)
            shared_in_all += len(shown)
    assert shared_in_all > 10


def test_phrases_are_marked_whole_and_in_any_form(visit, report):
    marked = visit(report).evaluate(
        "([phrases, text]) => marker(phrases, (_, found) => `[${found}]`)(text).join('')",
        [
            ["US", "AI", "C++", "neural nets", "图谱"],
            "US said us: AI, C++, a Neural-Net, 知识图谱上",
        ],
    )
    assert marked == "[US] said us: [AI], [C++], a [Neural-Net], 知识[图谱]上"


def test_hostile_text_stays_text(visit, report):
    page = visit(report, address(ODD_DOCUMENTS[0]))
    expect(page.locator("#paper h1")).to_have_text(SCRIPT)
    expect(page.locator("dt").last).to_have_text(SCRIPT)
    expect(page.locator(".node.connector title")).to_contain_text("=HUB() </style>")
    assert page.evaluate("window.broken") is None
    assert page.locator("img").count() == 0


def test_a_run_without_clusters_offers_its_concepts(visit, runs):
    page = visit(write_report(runs[0]))
    expect(page.locator(".side .notice")).to_contain_text("raks cluster")
    concept = page.locator(".side .chip").first
    count = concept.locator("small").inner_text()
    concept.click()
    expect(page.locator("#count")).to_have_text(f"{count} of 63 papers")


@pytest.mark.parametrize("document", [Document("a", "Unknown words"), *ODD_DOCUMENTS[::2]])
def test_a_run_of_one_document(visit, run, tmp_path, document):
    single = map_corpus([document], tmp_path / "run", graph=run.open_graph())
    page = visit(write_report(single))
    page.keyboard.press("j")
    expect(page.locator("#paper h1")).to_have_text(document.title or document.id)
