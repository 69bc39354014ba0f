import pytest

from benchmarks.duplicates import score
from mapping_pipeline.corpus import Document, DuplicateFinder, read_corpus

TITLE = "Pruning Gödel trees and H2O sensors at the α level"
TEXT = "We prune decision trees so that they fit on battery powered sensors, and save memory."
OTHER_TEXT = (
    "Road noise harms speech recognition, and two microphones remove a third of the errors."
)
PLACEHOLDER = "An abstract is not available for this content, so a preview has been provided."
BOOK = "10.5555/978-3-030-12345-6"


def paper(title=TITLE, text="", **fields):
    return title, text, {name: str(cell) for name, cell in fields.items()}


def firsts(*papers):
    finder = DuplicateFinder()
    return [
        finder.first_of(Document(str(number), title, text, fields=fields))
        for number, (title, text, fields) in enumerate(papers)
    ]


@pytest.mark.parametrize("shared", [{"year": 2020}, {"text": TEXT}, {"doi": "10.5555/x1"}])
@pytest.mark.parametrize(
    "spelling",
    [
        "PRUNING GODEL-TREES & H2O SENSORS AT THE ALPHA LEVEL.",
        'Pruning G\\"odel <i>trees</i> and H<sub>2</sub>O sensors at the $\\alpha$ level',
        f"{TITLE}; [Poda de árboles y sensores]",
        f"{TITLE}. [Review] [45 refs]",
        f"{TITLE} = Poda de árboles y sensores",
        f"[{TITLE}].",
        f"RETRACTED: {TITLE}",
    ],
)
def test_a_title_as_other_databases_spell_it(spelling, shared):
    assert firsts(paper(**shared), paper(spelling, **shared)) == [None, "0"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (paper(doi="10.5555/X1"), paper(f"{TITLE}: a study", doi="https://doi.org/10.5555/x1")),
        (paper(doi="10.5555/x1"), paper("Das Stutzen von Bäumen", doi="10.5555/x1")),
        (paper(doi="10.5555/x1"), paper("", doi="10.5555/x1")),
        (paper("Editorial", doi="10.5555/x1"), paper("Editorial", doi="10.5555/x1")),
        (paper(doi=BOOK), paper(doi=BOOK)),
        (paper(text=TEXT, year=2019), paper(text=f"Background {TEXT}", year=2020)),
        (paper(text=TEXT, doi="10.5555/preprint"), paper(text=TEXT, doi="10.5555/x1")),
        (paper(year=2020, authors="Ann Ng, Bo Li"), paper(year=2020, authors="NG A; LI B")),
    ],
)
def test_the_same_paper(one, other):
    assert firsts(one, other) == firsts(other, one) == [None, "0"]


@pytest.mark.parametrize("doi", ["", "10.5555/x1"])
@pytest.mark.parametrize(
    "title",
    [
        f"Erratum: {TITLE}",
        f"Correction to: {TITLE}",
        f"{TITLE} [Erratum]",
        f"{TITLE} (vol 5, pg 3, 2020)",
        f"Comment on '{TITLE}'",
        f"{TITLE}: Reply",
        f"{TITLE}. Part II",
        f"{TITLE} [Part II]",
    ],
)
def test_a_notice_or_a_sequel_is_a_paper_of_its_own(title, doi):
    shared = {"text": TEXT, "year": 2020, "doi": doi}
    assert firsts(paper(**shared), paper(title, **shared)) == [None, None]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (paper(), paper()),
        (paper(year=2019), paper(year=2020)),
        (paper("Editorial", year=2020), paper("Editorial", year=2020)),
        (
            paper("Introduction", TEXT, doi="10.5555/a"),
            paper("Introduction", TEXT, doi="10.5555/b"),
        ),
        (paper("Trees", year=2020, doi="10.5555/a"), paper("Trees", year=2020, doi="10.5555/b")),
        (paper(text=TEXT, doi=BOOK), paper(f"{TITLE} in cars", TEXT, doi=BOOK)),
        (paper(doi="10.5555/supplement"), paper("Speech in noisy cars", doi="10.5555/supplement")),
        (paper(text=PLACEHOLDER, year=2019), paper(text=PLACEHOLDER, year=2020)),
        (paper(text=PLACEHOLDER, doi="10.5555/a"), paper("Cars", PLACEHOLDER, doi="10.5555/a")),
        (paper(year=2020, authors="Ng, Ann"), paper(year=2020, authors="Sample, Bo")),
        (paper(year=2020, type="Article"), paper(year=2020, type="Erratum")),
        (
            paper(text=TEXT, year=2020, doi="10.5555/a"),
            paper(text=OTHER_TEXT, year=2020, doi="10.5555/b"),
        ),
        (paper("Teaching C++ to students", year=2020), paper("Teaching C# to students", year=2020)),
        (paper("Salts of [Fe(CN)6]", year=2020), paper("Salts of [Co(NH3)6]", year=2020)),
    ],
)
def test_different_papers(one, other):
    assert firsts(one, other) == firsts(other, one) == [None, None]


def printed(title=TITLE, **changes):
    place = {"journal": "Journal of Graph Letters", "volume": 7, "issue": 5, "pages": "101-112"}
    return paper(title, **{"year": 2020, "authors": "Müller, Ann; Li, Bo", **place, **changes})


NOWHERE = {"volume": "", "issue": "", "pages": ""}


@pytest.mark.parametrize(
    "other",
    [
        printed(journal="J Graph Lett", authors="Mueller A, Li B.", pages="101-12"),
        printed(f"{TITLE}: a study of forty sensors", year=2021),
        printed("[Cutting back the trees of small devices]. [German]"),
        printed(authors="Tree Study Group"),
        printed(TITLE.replace("sensors", "sensros"), **NOWHERE),
        printed(year=2019, journal="JGL", **NOWHERE),
        printed(pages="1-12"),
        printed(authors="Miller, Ann"),
        printed(year="", **NOWHERE),
        printed(journal="CoRR", volume="abs/2001.00001", issue="", pages=""),
        printed(f"{TITLE}.[Erratum appears in J Graph Lett. 2020;7(6):9 Note: Li, Bo [added]]"),
    ],
)
def test_the_same_paper_by_its_authors_and_pages(other):
    assert firsts(printed(), other) == firsts(other, printed()) == [None, "0"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (printed(), printed(issue="Suppl 1", pages="S40")),
        (printed(), printed(journal="Meeting on Sensors", **NOWHERE)),
        (printed(), printed("Speech in noisy cars and other sensors")),
        (printed(pages=101), printed(pages=101, authors="Sample, Cy")),
        (printed(f"{TITLE} in adults", pages=9), printed(f"{TITLE} in children", pages=9)),
        (printed(f"{TITLE} 1", **NOWHERE), printed(f"{TITLE} 2", **NOWHERE)),
        (printed(f"Hypertension and {TITLE}"), printed(f"Hypotension and {TITLE}", **NOWHERE)),
        (printed(f"{TITLE} in cars", pages="1-9"), printed(f"{TITLE} in ships", pages="1-9")),
        (printed(pages="6-7"), printed(pages="6-7", issue=6)),
        (printed(year=2019, **NOWHERE), printed(**NOWHERE)),
        (printed(text=TEXT, doi="10.5555/a"), printed(text=TEXT, doi="10.5555/b", **NOWHERE)),
    ],
)
def test_papers_that_were_printed_apart(one, other):
    assert firsts(one, other) == firsts(other, one) == [None, None]


def test_a_bare_copy_joins_no_two_papers():
    elsewhere = printed(volume=32, pages="S136")
    assert firsts(printed(), paper(year=2020), elsewhere) == [None, "0", None]


def test_every_copy_names_the_first():
    bridge, by_doi = paper(year=2020, doi="10.5555/x1"), paper("", doi="10.5555/x1")
    assert firsts(paper(year=2020), bridge, by_doi) == [None, "0", "0"]


def test_a_copy_is_found_among_many_with_its_title_or_its_doi():
    editorials = [paper("Editorial", year=2020, doi=f"10.5555/{n}") for n in range(100)]
    chapters = [paper(f"Chapter about topic {n}", year=2020, doi=BOOK) for n in range(100)]
    assert firsts(*editorials, *chapters, editorials[0], chapters[0]) == [None] * 200 + ["0", "100"]


def test_unreadable_records_are_never_duplicates():
    finder, broken = DuplicateFinder(), Document("10.5555/x1", TITLE, problem="cut short")
    assert [finder.first_of(broken), finder.first_of(broken)] == [None, None]


@pytest.mark.parametrize(
    ("names", "count"),
    [
        (
            [f"exports/{site}.{kind}" for site in ("scopus", "zotero") for kind in ("csv", "ris")],
            20,
        ),
        (["exports/wos_plaintext.txt", "exports/wos_tab_delimited_win_utf16.txt"], 50),
        (["corpora/review-nudging.jsonl", "corpora/review-software.jsonl"], 0),
        (["exports/review-ptsd.ris"], 9),
        (["exports/review-ptsd.ris", "exports/review-ptsd-update.ris"], 9 + 37),
        (["corpora/medrxiv.jsonl", "corpora/nber.jsonl", "corpora/aaai14.csv"], 0),
    ],
)
def test_real_exports(data_dir, names, count):
    finder = DuplicateFinder()
    documents = read_corpus([data_dir / name for name in names])
    assert sum(finder.first_of(document) is not None for document in documents) == count


@pytest.mark.parametrize(("name", "recall"), [("haematology", 0.87), ("stroke", 0.98)])
def test_references_whose_repeats_people_marked(data_dir, name, recall):
    found = score(data_dir / "duplicates" / f"{name}.csv")
    assert found.right == found.marked >= recall * found.repeats
