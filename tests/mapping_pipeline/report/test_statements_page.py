"""Picking an edge: its sentence in the paper's text, and what the corpus says of its ends."""

import pytest

from mapping_pipeline.report import content, write_report
from mapping_pipeline.report.sentences import packed_statements
from mapping_pipeline.review import Review
from mapping_pipeline.review.network import Network
from mapping_pipeline.review.statements import statements_of
from tests.mapping_pipeline.review.support import DENIAL

expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect

PICK_EACH = """() => [...document.querySelectorAll("#paper td button")].map(button => {
    button.click();
    const texts = (part, name) => [...part.querySelectorAll(name)].map(one => one.textContent);
    return {
        marked: texts(document, "mark.sentence").join(""),
        said: [...document.querySelectorAll(".statements li")]
            .map(item => texts(item, "a, small b, blockquote")),
        lists: [...document.querySelectorAll(".why .chip")].map(chip => {
            filter = null;
            chip.click();
            return [chip.textContent, list.found.map(paper => paper.id)];
        }),
    };
})"""


def test_a_click_or_a_key_marks_the_sentence_and_its_two_concepts(visit, stated_run):
    report = write_report(stated_run)
    page = visit(report, "#paper=denies")
    text = page.locator(".prose").text_content()
    page.locator(".label", has_text="did not cause").click()
    assert page.locator(".prose .sentence").text_content() == DENIAL
    expect(page.locator(".sentence .end")).to_have_text(["Famotidine", "delirium"])
    assert page.locator(".prose").text_content() == text
    page.locator(".drawing").click(position={"x": 2, "y": 2})
    assert page.locator(".sentence, .picked, .why p").count() == 0
    page = visit(report, "#paper=again")
    page.get_by_role("button", name="famotidine causes delirium").press("Space")
    expect(page.locator("h1 .sentence .end")).to_have_text(["Famotidine", "delirium"])
    expect(page.locator(".statements small b")).to_have_text(["causes", "did not cause"])


@pytest.mark.parametrize("name", ["stated_run", "grown_run"])
def test_the_panel_agrees_with_python_and_each_count_with_its_list(visit, request, name):
    run = request.getfixturevalue(name)
    report, review = write_report(run), Review(run)
    titles = {document.id: document.title for document in run.documents()}
    for record in list(run.records())[:4]:
        picked = visit(report, f"#paper={record['id']}", replace=True).evaluate(PICK_EACH)
        assert picked
        for edge, shown in zip(record["results"][0]["edges"], picked, strict=True):
            table = review.edge(edge["source"], edge["target"])
            said = table.dropna(subset="paper")
            rows = said[["paper", "relation", "sentence"]].to_numpy()
            assert shown["said"] == [[titles[paper], *rest] for paper, *rest in rows]
            assert shown["marked"] == edge.get("sentence", shown["marked"])
            lists = [sorted(said["paper"]), sorted(table["papers"][0])]
            assert [sorted(ids) for _, ids in shown["lists"]] == list(filter(None, lists))
            assert all(words.split()[2] == str(len(ids)) for words, ids in shown["lists"])


def test_an_edge_between_the_authors_keywords_says_so(visit, listed_run):
    page = visit(write_report(listed_run), "#paper=a")
    page.locator(".edge.from-listed").press("Enter")
    expect(page.locator(".why p").first).to_contain_text("among the authors' keywords")
    expect(page.locator("h1 .end")).to_have_text("Famotidine")


def test_a_sentence_that_was_cut_from_the_text_is_still_quoted(
    visit, stated_run, monkeypatch, tmp_path
):
    monkeypatch.setattr(content, "TEXT_CHARACTERS", (40, 40))
    page = visit(write_report(stated_run, tmp_path / "cut.html"), "#paper=denies")
    page.locator(".label", has_text="did not cause").click()
    assert page.locator(".why blockquote").first.text_content() == DENIAL
    assert page.locator(".sentence").count() == 0


def test_sentences_are_stored_as_offsets_and_cut_ones_within_an_allowance(stated_run):
    document, record = list(stated_run.pairs())[1]
    said = [one for one in statements_of(record) if one.sentence == DENIAL] * 2
    start = f"{document.title}\n{document.text}".index(DENIAL) + 2  # Two characters count twice.
    for text, allowance, stored in (
        (document.text, 0, (start, start + len(DENIAL))),
        ("", len(DENIAL), DENIAL),
        ("", len(DENIAL) - 1, None),
    ):
        packed = packed_statements(said, Network(), document.title, text, allowance)
        assert packed["sentences"] == [stored]


def test_a_concept_is_marked_under_its_acronym_or_a_shorter_wording(visit, stated_run):
    marked = visit(write_report(stated_run)).evaluate(
        """([text, ends]) =>
            markEnds(text.split(". ")[1], ends.map(one => [one, ...otherForms([one], text)]))
            .flatMap(piece => piece.textContent ?? [])""",
        [
            "On atrophic gastritis (CAG). Herbal therapies help in CAG",
            ["atrophic gastritis", "new herbal therapy"],
        ],
    )
    assert marked == ["Herbal therapies", "CAG"]
