"""The page shows what the latest addition brought."""

import shutil
from dataclasses import replace

import pytest

from mapping_pipeline import Document, Run, add_papers, write_report
from tests.mapping_pipeline.report.support import SCRIPT
from tests.mapping_pipeline.report.test_counts_page import CLICK_EACH

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect

VIDEO = Document("video", "Streaming video over a wireless network", "We cut packet latency.")
BREAD = Document("bread", SCRIPT, "Bakers knead sourdough, and yeast leavens the rye loaf.")


def updated(run, folder, *papers):
    copy = shutil.copytree(run.path, folder / "run")
    add_papers(copy, [*papers, replace(next(run.documents()), id="again")])
    return Run.open(copy)


def test_each_count_of_the_news_lists_its_papers(visit, runs, tmp_path):
    run = updated(runs[1], tmp_path, VIDEO, BREAD)
    page, new = visit(write_report(run)), run.to_pandas()[-3:-1]
    listed = {
        about["filter"]: (int(shown.split()[0]), ids)
        for shown, about, ids in page.evaluate(CLICK_EACH, ".news [data-filter]")
    }
    assert listed == {
        "new papers": (2, ["video", "bread"]),
        "new repeats": (1, ["again"]),
        "new outliers": (1, ["bread"]),
    } | {f"new cluster {n}": (len(own), own.id.tolist()) for n, own in new.groupby("cluster")}
    expect(page.locator(".news li")).to_have_text([f"{SCRIPT}fits no cluster", VIDEO.title])
    expect(page.locator(".news .notice")).to_have_count(0)
    expect(page.locator(".methods")).to_contain_text("3 came in 1 update")
    page.locator(".news li a").last.click()
    expect(page.locator("#paper h1")).to_have_text(VIDEO.title)


def test_a_large_update_of_a_run_without_clusters_advises_a_new_fit(visit, runs, tmp_path):
    many = [Document(f"n{n}", text="Wireless video. " * (n + 1)) for n in range(30)]
    page = visit(write_report(updated(runs[0], tmp_path, *many)))
    expect(page.locator(".news .notice")).to_contain_text("Fitting again would be better")
    page.locator(".news").get_by_role("button", name="List all 30").click()
    assert page.evaluate("list.found.map(paper => paper.id)") == [one.id for one in many]


def test_only_a_run_that_was_added_to_has_news(visit, runs, tmp_path):
    expect(visit(write_report(runs[1], tmp_path / "page.html")).locator(".news")).to_have_count(0)
    erratum = replace(list(runs[1].documents())[1], fields={"note": "from another database"})
    page = visit(write_report(updated(runs[1], tmp_path, erratum)))
    expect(page.locator(".news")).to_contain_text("No new paper.2 duplicates")
