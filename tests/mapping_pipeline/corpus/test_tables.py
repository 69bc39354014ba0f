import csv
import gzip
import io

import openpyxl
import pyarrow
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from mapping_pipeline.corpus import Columns, CorpusSummary, Document
from raks.errors import RaksError

ROWS = [
    ["id", "title", "abstract", "keywords", "year"],
    ["0704.0010", "NA", 'Café "graphs",\nin two lines.', "trees; graphs", "2007"],
    ["b", "Second", "", "", "2020"],
]
EXPECTED = [
    Document(
        "0704.0010", "NA", 'Café "graphs", in two lines.', ("trees", "graphs"), {"year": "2007"}
    ),
    Document("b", "Second", fields={"year": "2020"}),
]


def table(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


SAVED = {
    "clean.csv": table(),
    "bom.csv": table().encode("utf-8-sig"),
    "unicode.txt": table(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "windows.csv": table(delimiter=";").encode("cp1252"),
    "mac.csv": table().replace("\n", "\r"),
    "hint.csv": "sep=;\n" + table(delimiter=";", quoting=csv.QUOTE_ALL),
    "case.csv": table([[" ID", "TITLE ", "Abstract", "KeyWords", "year"], *ROWS[1:]]),
    "titled.csv": table([["Abstract", "", "", "", ""], [], ["Exported, today"], *ROWS]),
    "blank.csv": table([[], ROWS[0], [""] * 5, ROWS[1], [], ROWS[2], [" "]]),
    "joined.csv": table(ROWS[:2]) + "\ufeff" + table(ROWS[::2]),
    "padded.csv": table([[*row, "", ""] for row in ROWS]),
    "fenced.csv": f"```csv\n{table()}```\n",
    "really-text.xls": table(delimiter="\t"),
    "small.CSV.gz": gzip.compress(table().encode()),
    "no-suffix": table(),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_any_way_a_table_reads_the_same(read, name):
    assert read(name, SAVED[name]) == EXPECTED


def test_workbook_with_a_cover_sheet_a_title_and_numbers(read):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Search notes"])
    workbook.create_sheet("empty")
    sheet = workbook.create_sheet("papers")
    for row in [["Title"], [], ROWS[0], *([*row[:4], int(row[4])] for row in ROWS[1:])]:
        sheet.append(row)
    workbook.save(saved := io.BytesIO())
    assert read("papers.xlsx", saved.getvalue()) == EXPECTED


def test_parquet_with_lists_and_nulls(read):
    columns = dict(zip(ROWS[0], map(list, zip(*ROWS[1:], strict=True)), strict=True))
    columns |= {"keywords": [["trees", "graphs"], None], "year": [2007, 2020]}
    parquet.write_table(pyarrow.table(columns), saved := io.BytesIO())
    assert read("papers.parquet", saved.getvalue()) == EXPECTED
    with pytest.raises(RaksError, match="not readable as Parquet"):
        read("cut.parquet", saved.getvalue()[:-20])


@pytest.mark.parametrize(
    "header",
    [
        "EID,Title,Abstract,Author Keywords,DOI,Source title,Index Keywords",
        "UT (Unique WOS ID),Article Title,Abstract,Author Keywords,DOI,Source Title,Keywords Plus",
        "UT,TI,AB,DE,ID,SO,PT",
        "DOI,Document Title,Abstract,Author Keywords,Document Identifier,Publication Title,ISSN",
        "Key,Title,Abstract Note,Manual Tags,DOI,Publication Title,Automatic Tags",
        "Publication ID,Title,Abstract,Keywords,Rank,Source title,PMID",
        "Lens ID,Title,Abstract,Keywords,DOI,Source Title,MeSH Terms",
        "Embase Accession ID,Title,Abstract,Author Keywords,DOI,Original Title,Original Abstract",
        "id,title_display,abstract,keywords.display_name,journal,author_display,score",
        "DOI,Title-题名,Summary-摘要,Keyword-关键词,Source-文献来源,Title Secondary,Year-年",
        "paper_id,paper_title,Abstract (English),key words,abstract_url,book title,notes",
    ],
)
def test_each_databases_column_names(read, header):
    names = header.split(",")
    rows = [names[::-1], ["1", "T", "A", "K", "x", "y", "z"][::-1]]
    others = dict(zip(names[4:], "xyz", strict=True))
    assert read("export.csv", table(rows)) == [Document("1", "T", "A", ("K",), others)]


def test_embase_with_a_row_for_each_field(read):
    record = '"TITLE","{}"\n"AUTHOR NAMES","Ng A.","Li B."\n"ABSTRACT","Text."\n\n'
    documents = read("records.csv", record.format("One") + record.format("Two"))
    assert documents[1] == Document("doc-2", "Two", "Text.", (), {"AUTHOR NAMES": "Ng A.; Li B."})
    assert documents[0].title == "One"


def test_named_columns(read):
    text = "n,Heading,words,title\n7,T,Some words,Dr\n"
    documents = read("a.csv", text, Columns(id="n", title="heading", text="words"))
    assert documents == [Document("7", "T", "Some words", fields={"title": "Dr"})]
    with pytest.raises(RaksError, match=r"no column 'wrds' .* --text-column one of 'n', 'Heading'"):
        read("a.csv", text, Columns(text="wrds"))
    with pytest.raises(RaksError, match=r"b.csv has no title or abstract column among 'x', 'y'"):
        read("b.csv", "x,y\n1,2\n")


def test_a_broken_row_costs_no_other(read):
    documents = read(
        "a.csv",
        "id,title,abstract\n"
        '1,"Never closed,text\n'
        '2,"Fine","Text, too"\n'
        '3,"A "quoted" word","Text, again"\n'
        "4,Too,many,cells\n"
        "5,Too few\n"
        '6,"Quoted" start,Text\n'
        '7,Cut,"in the mid',
    )
    assert [(d.id, d.title, d.text) for d in documents if not d.problem] == [
        ("2", "Fine", "Text, too"),
        ("3", 'A "quoted" word', "Text, again"),
        ("5", "Too few", ""),
        ("6", '"Quoted" start', "Text"),
    ]
    assert [(d.id, d.problem.split(";")[0]) for d in documents if d.problem] == [
        ("1", "a.csv, line 2: a quote is not closed"),
        ("4", "a.csv, line 5: the row has 4 cells but the header 3"),
        ("7", "a.csv, line 8: a quote is not closed"),
    ]


def test_stray_quotes_in_unquoted_tsv_do_not_pair_up(read):
    documents = read("a.tsv", 'id\ttitle\ttext\n1\t"Open\tx\n2\tA 5"\ty\n3\t"A" b\tz\n')
    assert [document.title for document in documents] == ['"Open', 'A 5"', '"A" b']


def test_long_cells_are_read_and_huge_ones_get_a_reason(read):
    sizes = (300_000, 500_000, 7_000_000, 1)
    rows = [["title", "abstract"], *([f"T{size}", "word " * size] for size in sizes)]
    long, huge, endless, small = read("a.csv", table(rows))
    assert len(long.text) == 1_499_999
    assert (huge.title, huge.text) == ("T500000", "")
    assert "limit of 2,000,000 characters" in huge.problem
    assert "line 4: the record is over the limit" in endless.problem
    assert small == Document("doc-4", "T1", "word")


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.text('ab,;\t"\n é', max_size=12), min_size=1, max_size=5), st.sampled_from(",;\t")
)
def test_whatever_the_csv_module_writes_comes_back(read, notes, delimiter):
    # A cell with both tabs and line ends can pass for whole unquoted rows, which is likelier.
    assume(delimiter != "\t" or not any("\t" in note and "\n" in note for note in notes))
    rows = [["title", "note", "year"], *(["T", note, "2020"] for note in notes)]
    documents = read("a.csv", table(rows, delimiter=delimiter))
    assert [d.fields.get("note", "") for d in documents] == [note.strip() for note in notes]


def lost_table(title, abstract):
    text = "word " * 30
    rows = ([f"Small trees {n}", f"{text}{n}", f"Ann Ng and Bo Li {n}"] for n in range(3))
    return table([[title, abstract, "authors"], *rows])


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        (("Paper", "abstract"), "no title column recognised in a.csv; if it is 'Paper', pass"),
        (("title", "Blurb"), "no abstract column recognised in a.csv; if it is 'Blurb', pass"),
    ],
)
def test_a_lost_column_is_named(read, header, warning):
    summary = CorpusSummary()
    read("a.csv", lost_table(*header), summary=summary)
    assert summary.warnings()[0].startswith(warning)


def test_a_refusal_names_the_likely_columns(read):
    with pytest.raises(RaksError, match="try --title-column 'Paper' --text-column 'Blurb'"):
        read("a.csv", lost_table("Paper", "Blurb"))


def test_scopus_rows_with_more_or_fewer_funding_cells(read):
    documents = read(
        "a.csv",
        "Title,Abstract,Funding Details,Funding Text 1,Source,EID\n"
        "A,Text,f,g,h,i,Scopus,2-s2.0-1\nB,Text,f,Scopus,2-s2.0-2\n",
    )
    shared = {"Funding Details": "f", "Source": "Scopus"}
    assert documents == [
        Document("2-s2.0-1", "A", "Text", fields={**shared, "Funding Text 1": "g; h; i"}),
        Document("2-s2.0-2", "B", "Text", fields=shared),
    ]


def test_a_spare_cell_is_harmless_only_after_a_whole_abstract(read):
    text = "We prune decision trees so that they fit on sensors."
    after, within = read(
        "a.csv", f"title,abstract,note,year\nA,{text},x,y,2020\nB,We prune, and fit.,x,2020\n"
    )
    assert after == Document("doc-1", "A", text, fields={"note": "x; y", "year": "2020"})
    assert "the row has 5 cells" in within.problem


def test_a_legend_is_no_table_of_papers_but_a_second_sheet_is(read):
    workbook = openpyxl.Workbook()
    for row in [
        ["Field", "Description"],
        *([f" {name.upper()}", f"The {name}"] for name in ROWS[0]),
    ]:
        workbook.active.append(row)
    for paper in ROWS[1:]:
        sheet = workbook.create_sheet()
        sheet.append(ROWS[0])
        sheet.append(paper)
    workbook.save(saved := io.BytesIO())
    assert read("papers.xlsx", saved.getvalue()) == EXPECTED
