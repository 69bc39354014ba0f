"""Databases' plain text exports. The records are model-written, in the layouts of real ones."""

import pytest

from mapping_pipeline.corpus import CorpusSummary, metadata_of
from raks.errors import RaksError

RULE = "_" * 60 + "\n\n"
TEXT = "We prune trees. MRI: it is slow."
# A banner, a record with an abstract, one without, and a footer. `#` is the record's number.
EXPORTS = {
    "cochrane": (
        "",
        "Record ## of 3\nID: #\nAU: Ng A\nAU: Li B\nTI: Trees: part #\nSO: Graph Letters\n"
        "YR: 2020\nKY: *trees [growth];sensors[checkword]\nDOI: 10.5555/x#\n{}US: https://example.org\n\n\n",
        "AB: Background: We prune trees.\nMRI: it is slow.\n",
        "",
    ),
    "ovid tags": (
        "Database: Example <1946 to 2020>\nSearch Strategy:\n1  trees.mp. (3)\n\n",
        "<#>\nUI  - #\nTI  - Trees: part #. [Review] [9 refs]\nAU  - Ng A\nAU  - Li B\n"
        "SO  - Graph Letters. 2(1):10-9, 2020 Apr.\nKW  - trees\n      sensors\n{}PT  - Article\n"
        "DO  - https://dx.doi.org/10.5555/x#\nLink to the Ovid Full Text or citation:\n\n",
        "AB  - We prune trees.\nResult(s): MRI: it is slow.\n",
        "",
    ),
    "ovid labels": (
        "Database: Example\nSearch Strategy:\n1  trees.mp. (3)\nResults\n\n",
        "<#>\nUnique Identifier\n  #\nTitle\n  Trees:\n  part #\nAuthors\n  Ng A;  Li B.\n"
        "Source\n  Graph Letters. 2(1):10-9, 2020 Apr.\nKeyword Heading\n    trees\n    sensors\n{}"
        "Digital Object Identifier\n  https://dx.doi.org/10.5555/x#\n"
        "Link to the Ovid Full Text or citation:\nhttps://example.org\n\n",
        "Abstract\n  We prune trees.\n\n  MRI: it is slow.\n",
        "",
    ),
    "embase": (
        f"SEARCH QUERY\n{'-' * 30}\ntrees AND [2020]/py\n{'-' * 30}\n\n",
        "RECORD #\nTITLE\n  Trees: part #\nAUTHOR NAMES\n  Ng A.;  Li B.\n"
        "AiP/IP ENTRY DATE\n  2019-05-01\nSOURCE\n  Graph Letters (2020) 2:1 (10-19). Date of "
        "Publication: 1 Apr 2020\n{}EMTREE MEDICAL INDEX TERMS (MAJOR FOCUS)\n  tree\n"
        "AUTHOR KEYWORDS\n  trees, sensors\nDOI\n  10.5555/x#\n\n",
        f"ABSTRACT\n  {TEXT}\n",
        "",
    ),
    "eric": (
        "",
        "OWN - ERIC\nTI  - Trees: part #\nAU  - Ng A\nAU  - Li B\nOT  - trees\nOT  - sensors\n"
        "JT  - Graph Letters\nAID - http://dx.doi.org/10.5555/x#\nOID - #\nDP  - 2020\n{}"
        "ISSN - ISSN-0000-0000\nPT  - Journal Articles\nPT  - Reports\n\n",
        f"AB  - {TEXT} (Contains 2 tables.)\n",
        "",
    ),
    "proquest": (
        f"{RULE}Report Information from ProQuest\nMay 01 2020 10:00\n{RULE}Table of contents\n\n"
        "1. Trees: part 1\n\n2. Trees: part 2\n\n",
        RULE + "Document # of 3\n\nTrees: part #\n\nAuthor: Ng A; Li B\n\nhttps://example.org\n\n"
        "Publication info: Graph Letters (2020): 10.\n\n{}Links: https://example.org\n\n"
        "Identifier / keyword: trees, sensors\n\nDOI: 10.5555/x#\n\nProQuest document ID: #\n\n",
        "Abstract: None available.\n\nFull text: We prune trees.\nMRI: it is slow.\n\n",
        f"{RULE}Bibliography\nCitation style: APA\n\nNg (2020). T.\n\n{RULE}Contact us at: x",
    ),
    "scopus, old": (
        "Scopus\nEXPORT DATE:04 Feb 2022\n\n",
        "Ng A, Li B\n1000001;1000002;\nTrees: part #\n(2020) Graph Letters, 2 (1), pp. 1-9. "
        "Cited 1 time.\nhttps://www.scopus.com/inward/record.uri?md5=0\n\nDOI: 10.5555/x#\n\n{}"
        "AUTHOR KEYWORDS: trees;  sensors\nREFERENCES: Ng, A., Older trees (2001) J, 1;\n"
        "(2002) A Report, p. 3\nSOURCE: Scopus\n\n",
        f"ABSTRACT: {TEXT} © 2020 Example Press.\n",
        "",
    ),
    "endnote, title first": (
        "",
        "%T Trees: part #\n%A Ng A\n%A Li B\n%B Graph Letters\n%D 2020\n%K trees, sensors\n"
        "%R 10.5555/x#\n{}\n\n",
        f"%0 Journal Article\n%X {TEXT}\n",
        "",
    ),
    "labels of no known database": (
        "Search results\nQuery: trees\n\n",
        "<RECORD #>\nAccession number:#\nTitle:Trees: part #\nAuthors:Ng A; Li B\n"
        "Source title:Graph Letters\nPublication year:2020\n{}Keywords:trees; sensors\n"
        "DOI:10.5555/x#\n\n",
        f"Abstract:\n\t{TEXT}\n",
        "",
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_abstract_stays_with_its_title(read, name):
    banner, record, abstract, footer = EXPORTS[name]
    records = (
        record.replace("##", "\0#")
        .replace("#", str(n))
        .replace("\0", "#")
        .format(abstract * (n % 2))
        for n in (1, 2, 3)
    )
    summary = CorpusSummary()
    documents = read("export.txt", banner + "".join(records) + footer, summary=summary)
    assert not summary.miscounted_files
    assert [(d.title, d.text, d.keywords, d.problem) for d in documents] == [
        (f"Trees: part {n}", TEXT * (n % 2), ("trees", "sensors"), None) for n in (1, 2, 3)
    ]
    for n, about in enumerate(map(metadata_of, documents), 1):
        assert (about.year, about.venue, about.doi) == (2020, "Graph Letters", f"10.5555/x{n}")
        assert [author.rstrip(".") for author in about.authors] == ["Ng A", "Li B"]


def test_pubmed_abstracts_with_their_notices_a_book_and_gaps(read):
    first, bare, book = read(
        "abstract-trees-set.txt",
        "1. Graph Lett. 2020 Apr;2(1):10-19. doi: 10.5555/x1. Epub 2019\nFeb 2.\n\n"
        "[Trees on \nsensors].\n\n[Article in German]\n\nNg A(1), Li\nBC(2).\n\n"
        "Author information: \n(1)Nowhere.\n\nComment in\n    Graph Lett. 2021;3:1.\n\n"
        "BACKGROUND: We prune.\n\n2. We measure.\n\nPublisher: Wir stutzen.\n\n"
        "Copyright © 2020 Example Press.\n\nDOI: 10.5555/x1 \nPMCID: PMC1\nPMID: 11 \n\n"
        "Conflict of interest statement: None.\n\n\n"
        "2. RETRACTED ARTICLE\n\nGraph Lett. 1999;1:1.\n\nNo text.\n\n[No authors listed]\n\n"
        "PMID: 12  [Indexed for MEDLINE]\n\n\n"
        "3. Caches.\n\nNg A.\n\nIn: Graph Notes [Internet]. Nowhere: Example Press; 2021 Jan.\n\n"
        "Caches keep answers.\n\nPMID: 13\n",
    )
    assert (first.id, first.title, first.text) == (
        "11",
        "[Trees on sensors].",
        "We prune. 2. We measure.",
    )
    assert metadata_of(first)[:4] == (2020, ("Ng A", "Li BC"), "Graph Lett", "10.5555/x1")
    assert (bare.id, bare.title, bare.text, metadata_of(bare).year) == ("12", "No text.", "", 1999)
    assert (book.title, book.text, metadata_of(book).year) == (
        "Caches.",
        "Caches keep answers.",
        2021,
    )


PUBMED = "{0}. Graph Lett. 2020;2:1.\n\nTrees {0}.\n\nNg A.\n\nWe prune.\n\nPMID: {0}\n\n\n"


@pytest.mark.parametrize(
    "ids", ["DOI: \n10.5555/x\nPMID: 1\n\n\n", "DOI: 10.5555/x\nPMCID: PMC1 [Later]\nPMID: 1\n"]
)
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_pubmeds_ids_end_a_paper_however_they_are_spaced(read, gap, ids):
    first = PUBMED.format(1).partition("\n\nPMID")[0] + gap + ids
    one, two = read("a.txt", first + PUBMED.format(2))
    assert (one.id, one.text, metadata_of(one).doi) == ("1", "We prune.", "10.5555/x")
    assert (two.id, two.title, metadata_of(two).doi) == ("2", "Trees 2.", "")


@pytest.mark.parametrize(
    ("record", "damage", "counts", "line"),
    [
        (PUBMED, ("PMID: 2\n", ""), (3, 4), 12),
        ("TY  - JOUR\nTI  - T{0}\nER  - \n", ("T2\nER  - \nTY  -", "T2\nER-\n TY-"), (3, 4), 4),
        ("PMID- {0}\nTI  - T\nAB  - A\n", ("PMID- 3", " PMID- 3"), (3, 4), 4),
        ("PT J\nTI T\nUT {0}\nER\n", ("2\nER\nPT J\n", "2\n"), (3, 4), 5),
        ("%0 Book\n%T T{0}\n%X A\n", ("T2\n%X A\n%0 Book\n", "T2\n%X A\n"), (3, 4), 4),
        ("<{0}>\nUI  - {0}\nTI  - T{0}\n", ("UI  - 3\nTI  - T3\n", ""), (3, 4), 5),
        ("Record #{0} of 4\nID: {0}\nTI: T\n", ("\nRecord #3 of 4", ""), (3, 4), 5),
        ("PMID: {0}\nTitle: T{0}\nYear: 2020\n", ("Title: T3\nYear: 2020\n", ""), (3, 4), "1, 5"),
    ],
)
def test_a_paper_that_is_lost_is_named_by_its_place(read, record, damage, counts, line):
    whole, summary = "".join(record.format(n) for n in range(1, 5)), CorpusSummary()
    assert len(read("a.txt", whole, summary=summary)) == 4
    assert not summary.miscounted_files
    read("a.txt", whole.replace(*damage), summary=summary)
    assert summary.warnings()[0] == (
        f"a.txt: {counts[0]} records read, but its ids or numbers count {counts[1]}; "
        f"papers may be joined, split or lost at line {line}"
    )


def test_an_unknown_label_is_a_field_of_its_own_and_takes_no_prose(read):
    (document,) = read(
        "a.txt",
        f"{RULE}Trees\n\nTitle: Trees\n\nTests & measures: Tree Scale\nand another\n\n"
        "Abstract: We prune.\n\nStudy 1: We cut.\n\nParticipants: 40 trees\n\nPhoto: A tree\n\n"
        "They grew.\n\nDegree date: 2020\n\nProQuest document ID: 1\n",
    )
    assert document.title == "Trees"
    assert document.text == "We prune. Study 1: We cut. Participants: 40 trees They grew."
    assert document.fields == {
        "Tests & measures": "Tree Scale and another",
        "Photo": "A tree",
        "Degree date": "2020",
    }


def test_ris_under_another_formats_markers_is_still_ris(read):
    record = (
        "Record #{0} of 2\n<{0}. >\nTY  - JOUR\nT1  - T{0}\nPT  - Article\nN2  - A{0}\nER  - \n\n"
    )
    documents = read("a.txt", record.format(1) + record.format(2))
    assert [(d.title, d.text) for d in documents] == [("T1", "A1"), ("T2", "A2")]


def test_records_inside_a_tables_cell_are_no_records(read):
    (document,) = read("a.csv", 'title,note\nMine,"from\nTY  - JOUR\nTI  - Other\nER  - "\n')
    assert document.title == "Mine"


@pytest.mark.parametrize(
    ("record", "looks"),
    [
        ("{0}: Ng A. Trees. Graph Lett. 2020;2:1. doi:\n10.5555/x. PMID: {0}.\n\n", "of citations"),
        ("Ng, A. (2020). Trees {0}. Graph Letters, 2, 1-9.\n", "a list of citations"),
        (
            "Ng A,\nTrees {0},\nAbstract: We prune.\nKeywords: a\n\n",
            "each with 'Abstract', 'Keywords'",
        ),
        ("Trees {0}\nBYLINE: Ng\nLENGTH: 9\n\nText.\n\nLOAD-DATE: today\n\n", "each with 'BYLINE'"),
        ("{0}\tWe prune trees so that they fit.\n", "no title or abstract column"),
        ("{{\\rtf1 Trees {0}}}\n", "Rich Text Format"),
    ],
)
def test_repeated_records_are_never_one_paper(read, record, looks):
    with pytest.raises(RaksError, match=looks):
        read("a.txt", "".join(record.format(n) for n in range(1, 5)))


PROSE = "We prune decision trees so that they fit on small sensors, as others did in 2019.\n\n"


@pytest.mark.parametrize(
    "body",
    [
        "Interviewer: Why?\nAnn: Because.\nBo: No.\nAnn: Yes.\n" * 5,
        "Background: A.\nMethods: B.\nResults: C.\n\n" * 3,
        f"{PROSE}Source: our data.\n\n" * 4,
        PROSE * 60 + "TY  - JOUR\nTI  - An example\nER  - \n",
        PROSE * 60 + "Title: A\nAbstract: B\n\nTitle: C\nAbstract: D\n",
        PROSE * 9 + "@article{k,\n title={Cite us}\n}\n",
        PROSE * 3 + "References\n" + "Ng, A. (2020). Trees. doi:10.5555/x\nPMID: 1\n" * 3,
    ],
    ids=["transcript", "sections", "sources", "ris", "prompts", "bibtex", "references"],
)
def test_a_paper_that_repeats_or_quotes_is_one_paper(read, body):
    (document,) = read("a.txt", f"My title\n\n{body}")
    assert document.title == "My title"


def test_a_named_file_of_many_paragraphs_is_said_to_be_one_document(read):
    summary = CorpusSummary()
    read("a.txt", PROSE * 10, summary=summary)
    assert summary.warnings()[0].startswith("a.txt read as one document")
