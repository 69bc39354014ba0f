"""What a reviewer takes from the page: its list, and the methods paragraph."""

import csv
from pathlib import Path

import pytest

from mapping_pipeline import export_run
from mapping_pipeline.report import write_report
from mapping_pipeline.report.methods import RAKS_PAPER

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect


def saved(page, kind):
    with page.expect_download() as download:
        page.get_by_role("button", name=kind, exact=True).click()
    assert download.value.suggested_filename == f"papers.{kind.lower()}"
    return download.value.path()


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_list_is_saved_as_the_command_exports_it(visit, runs, known_run, tmp_path):
    for run in (*runs, known_run):
        page = visit(write_report(run))
        (ris,), (sheet,) = (export_run(run, kind, tmp_path / kind) for kind in ("ris", "csv"))
        assert saved(page, "RIS").read_bytes() == ris.read_bytes()
        for mine, theirs in zip(rows_of(saved(page, "CSV")), rows_of(sheet), strict=True):
            assert mine.items() <= theirs.items()


def test_only_the_listed_papers_are_saved_and_formulas_stay_text(visit, runs):
    page = visit(write_report(runs[1]))
    page.fill("#search", "title:quokka")
    path = saved(page, "CSV")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfid,title,")
    assert [(row["id"], row["title"][:7]) for row in rows_of(path)] == [("'=id()", "'=CMD()")]
    page.fill("#search", "title:nothing")
    expect(page.get_by_role("button", name="RIS", exact=True)).to_be_disabled()


def test_the_methods_have_the_runs_counts_settings_and_sources(visit, known_run):
    page, manifest = visit(write_report(known_run)), known_run.manifest
    paragraph, *sources = page.locator(".methods p").all_text_contents()
    for words in (
        f"13 records with raks {manifest.versions['raks']}",
        "1 duplicate, found automatically, left 12 unique papers",
        "the graph “graph” (15 nodes, 15 edges)",
        f"alpha = {manifest.settings['alpha']}",
        "2 clusters",
    ):
        assert words in paragraph
    assert sources == [RAKS_PAPER, "Knowledge graph: The <Heart> Graph"]
    page.get_by_role("button", name="Copy").click()
    assert page.evaluate("getSelection().toString()").startswith(paragraph)


def test_the_citation_file_cites_the_same_paper():
    cited = (Path(__file__).parents[3] / "CITATION.cff").read_text(encoding="utf-8")
    title, number = RAKS_PAPER.removesuffix(".").split(". ")[-2:]
    assert f"title: {title}\n" in cited
    assert number in cited
