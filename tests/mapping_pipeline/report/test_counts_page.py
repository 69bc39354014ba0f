"""Every count on the page lists exactly the papers that it counts."""

import pytest

from mapping_pipeline.report import write_report
from mapping_pipeline.review import Review

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect

CLICK_EACH = """selector => [...document.querySelectorAll(selector)].map(element => {
    [filter, search.value] = [null, "left over from an earlier search"];
    element.dispatchEvent(new MouseEvent("click"));
    const shown = element.querySelector("small, b") ?? element;
    return [shown.textContent, {...element.dataset}, list.found.map(paper => paper.id)];
})"""
COUNTS = """button.figure, button.count, button.key, .cluster-row, .chip[data-filter]:has(small),
    .card > header > [data-filter], [data-series]"""


@pytest.mark.parametrize("name", ["known_run", "dated_run", "grown_run"])
def test_each_count_lists_as_many_papers(visit, request, name):
    run = request.getfixturevalue(name)
    page = visit(write_report(run), "#cluster=0")
    clicked = page.evaluate(CLICK_EACH, COUNTS)
    assert len(clicked) > 40
    for shown, about, ids in clicked:
        if about.get("filter") == "mapped":
            assert len(ids) == run.summary.with_subgraph
        else:
            assert shown.removeprefix("List all").split()[0] == str(len(ids)), about


def test_the_trends_cells_list_what_python_finds(visit, dated_run):
    page, review = visit(write_report(dated_run)), Review(dated_run)
    table = dated_run.to_pandas().query("duplicate_of.isna()")
    labels = page.evaluate("index.nodes.map(node => node[1])")
    for _, cell, ids in page.evaluate(CLICK_EACH, "[data-series]"):
        kind, _, number = cell["series"].partition(" ")
        own = table[table["year"].between(int(cell["first"]), int(cell["last"]))]
        if kind == "cluster":
            own = own[own["cluster"] == int(number)]
        elif kind == "abstract":
            own = own[own["text"] != ""]
        elif kind == "concept":
            own = own[own["id"].isin(review.find(labels[int(number)])["id"])]
        assert ids == own["id"].tolist()


def test_the_overview_tells_of_missing_abstracts(visit, dated_run):
    page = visit(write_report(dated_run))
    expect(page.locator(".trends tr")).to_have_text(
        [
            "before 2015since 2015",
            "All papers40 (100%)40 (100%)",
            "With an abstract10 (25%)30 (75%)",
            "▲ deep neural network1 (3%)21 (53%)",
        ]
    )
    page.get_by_role("button", name="40 without an abstract").click()
    bare = [one.id for one in dated_run.documents() if not one.text]
    assert page.evaluate("list.found.map(paper => paper.id)") == bare
