"""Files that are one document each."""

import io
import zipfile

import pypdf
import pytest
from pypdf.generic import DictionaryObject, NameObject, StreamObject

from mapping_pipeline.corpus import Document, metadata_of

BODY = ["Abstract", "We study graph data-", "bases and their many query languages."]
CITATIONS = [f"[{n}] A. Writer, Quantum pottery, J. Clay ({2000 + n})." for n in (1, 2, 3)]


def pdf(*pages, password=None, sizes=(20,), stated=None):
    """A PDF with the given lines on each page; the very first lines have the given sizes."""
    writer = pypdf.PdfWriter()
    writer.add_metadata(stated or {})
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    for number, lines in enumerate(pages):
        page = writer.add_blank_page(600, 800)
        fonts = DictionaryObject({NameObject("/F"): font})
        page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): fonts})
        content = StreamObject()
        content.set_data(
            " ".join(
                f"BT /F {10 if number or at >= len(sizes) else sizes[at]} Tf "
                f"50 {750 - 30 * at} Td ({line}) Tj ET"
                for at, line in enumerate(lines)
            ).encode()
        )
        page.replace_contents(content)
    if password:
        writer.encrypt(password, algorithm="RC4-128")
    writer.write(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("heading", [["References"], ["7. BIBLIOGRAPHY"], ["R EFERENCES"], []])
def test_a_pdf_runs_from_its_abstract_to_its_references(read, heading):
    content = pdf(["Graph Queries", "A. Author, Some University", *BODY], [*heading, *CITATIONS])
    text = "We study graph databases and their many query languages."
    assert read("a.pdf", content) == [Document("a.pdf", "Graph Queries", text)]


PROSE = "We study graph databases and their many query languages."


@pytest.mark.parametrize(
    "stated", ["", "123456 1..10", "PII: S0001", "Graph Letters", "Short Report"]
)
def test_a_masthead_is_neither_title_nor_text(read, stated):
    page = [
        "Graph Letters 12 (2020) 1-9",
        "Graph Letters",
        "Short Report",
        "Abstract Syntax Trees",
        "for Queries",
        "Ann Ng and Bo Li, Department of Examples, University of Nowhere",
        "PII: S0001, doi:10.5555/x1",
        "This is an open access article that anyone may read and pass on",
        "in any medium, as long as they name the source of it.",
        PROSE,
    ]
    content = pdf(page, sizes=(8, 24, 18, 18, 18), stated={"/Title": stated, "/Author": "Ann Ng"})
    (document,) = read("a.pdf", content)
    assert (document.title, document.text) == ("Abstract Syntax Trees for Queries", PROSE)
    assert metadata_of(document)[:4] == (2020, ("Ann Ng",), "Graph Letters", "10.5555/x1")


def test_a_librarys_cover_page_is_not_text(read):
    cover = ["Graph Queries", "To link to this article: please follow the link that is given below"]
    (document,) = read("a.pdf", pdf(cover, ["Graph Queries", *BODY]))
    assert (document.title, document.text) == ("Graph Queries", PROSE)


def test_a_publishers_page_gives_its_citation(read):
    tags = {"author": "Ng, Ann", "date": "2020/05", "journal_title": "Graphs", "doi": "10.5555/x1"}
    head = "".join(f'<meta content="{cell}" name="citation_{name}">' for name, cell in tags.items())
    (document,) = read("a.html", f"{head}<title>T</title><p>Text.")
    assert metadata_of(document) == (
        2020,
        ("Ng, Ann",),
        "Graphs",
        "10.5555/x1",
        {"date": "2020/05"},
    )


def test_running_heads_are_not_text(read):
    pages = [
        [f"Journal of Heads {n}", "A", "B", f"Body text number {n} is long."] for n in range(3)
    ]
    (document,) = read("a.pdf", pdf(["A Title", *BODY], *([*p, "C", "D"] for p in pages)))
    assert "Heads" not in document.text
    assert document.text.count("Body text") == 3


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (pdf([], ["2"]), "probably scanned"),
        (pdf(BODY, password="x"), "has a password"),
        (pdf(BODY)[:200], "could not be read"),
    ],
    ids=["scanned", "locked", "cut"],
)
def test_a_pdf_without_text_says_why(read, content, reason):
    (document,) = read("a.pdf", content)
    assert document.id == "a.pdf"
    assert reason in document.problem


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "The title\n\nSome text, wrapped\nhere.\n\nReferences\nWriter 2001"),
        ("a.txt", "The title\nSome text, wrapped here."),
        ("a.md", "# The *title*\n\nSome [text](http://x.org), wrapped\nhere.\n\n```\ncode\n```\n"),
        (
            "a.md",
            "---\ntitle: 'The title'\n---\nSome text, wrapped here.![x](y.png)\n## References\nX",
        ),
        (
            "a.html",
            "<head><title>The title</title><style>p{}</style></head><p>Some text, wrapped here.",
        ),
    ],
)
def test_title_and_text(read, name, content):
    assert read(name, content) == [Document(name, "The title", "Some text, wrapped here.")]


def test_a_wrapped_first_line_is_no_title(read):
    text = "The title, abstract, and\nbody hold many\nreferences.\nMore follows."
    assert read("a.txt", text) == [Document("a.txt", "", text.replace("\n", " "))]


def test_front_matter_gives_keywords_and_columns(read):
    (document,) = read("a.md", "---\ntags:\n  - a\n  - b\nyear: 2020\n---\nText.")
    assert document == Document("a.md", "", "Text.", ("a", "b"), {"year": "2020"})


def test_word(read):
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    body = "<p><r><t>Ti</t></r><r><t>tle</t></r></p><p><r><t>Text.</t></r></p>"
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("word/document.xml", f'<document xmlns="{namespace}">{body}</document>')
    assert read("a.docx", saved.getvalue()) == [Document("a.docx", "Title", "Text.")]


@pytest.mark.parametrize(
    ("line", "year", "venue"),
    [
        ("Graph Lett. 2021 Jan;7(5):27-29", 2021, "Graph Lett"),
        ("Graph Letters 2021, 7, 27. https://doi.org/10.5555/x1", 2021, "Graph Letters"),
        ("Ng et al. Graph Letters (2021) 7:27", 2021, "Graph Letters"),
        ("Citation: Ng A. Trees in the wild. Graph Lett 2021;7:27", 2021, "Graph Lett"),
        ("GRAPH LETTERS, VOL. 7, NO. 5, MAY 2021", 2021, "GRAPH LETTERS"),
        ("Proceedings of Graphs 2021, pages 27-29", 2021, "Proceedings of Graphs"),
        ("Received 1 May 2019; Published online 3 May 2021", 2021, ""),
        ("We thank all.", 2020, ""),
    ],
)
def test_a_pdf_is_dated_by_its_own_citation(read, line, year, venue):
    other_paper = "1 Li B. Roots. Root Lett. 1999;1:2"
    page = ["Graph Queries", *BODY, other_paper, *[PROSE] * 3, line, "Copyright 2020 A Press"]
    about = metadata_of(*read("a.pdf", pdf(page)))
    assert (about.year, about.venue) == (year, venue)
