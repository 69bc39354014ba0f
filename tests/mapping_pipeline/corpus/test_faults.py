"""Model-written files in the layouts of real exports, which earlier releases misread."""

import json
import shutil
from pathlib import Path

import pytest

from mapping_pipeline.corpus import CorpusSummary, DuplicateFinder, metadata_of, read_corpus

FAULTS = Path(__file__).parents[2] / "faults" / "corpora"
EXPECTED = json.loads((FAULTS / "expected.json").read_text(encoding="utf-8"))
TEXT_FILES = [name for name in EXPECTED if (FAULTS / name).suffix not in ("", ".pdf", ".xlsx")]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_reads_as_expected(name):
    summary, first = CorpusSummary(), EXPECTED[name]["first"]
    documents = list(read_corpus(FAULTS / name, summary=summary))
    assert not summary.miscounted_files
    assert len(documents) == EXPECTED[name]["count"]
    assert all(document.title and not document.problem for document in documents)
    assert (documents[0].title, list(documents[0].keywords)) == (first["title"], first["keywords"])
    assert documents[0].text.startswith(first["text_starts"])
    assert documents[0].text.endswith(first.get("text_ends", ""))
    assert bool(documents[0].text) == bool(first["text_starts"])
    ids = [document.id for document in documents]
    assert ids == EXPECTED[name].get("ids", ids)
    about = metadata_of(documents[0])
    found = about._asdict() | {"authors": list(about.authors)}
    assert all(found[key] == first[key] for key in first.keys() & found.keys()), found


@pytest.mark.parametrize(
    ("name", "citation"),
    [
        ("ris-export.bib", ("article", "7", "5", "27-29", "Vorndale", "Ilka")),
        ("ris-export-endnote.xml", ("chapter", "7", "", "27-29", "Vorndale", "I.")),
        ("ris-export-ieee.csv", ("conference paper", "", "", "", "Vorndale", "I.")),
        ("pubmed-group-author.txt", ("", "7", "5", "27-29", "Vorndale", "I.")),
        ("ovid-labels-sheet.xlsx", ("", "7", "5", "27-29", "Vorndale", "I.")),
        ("embase-plain-text.txt", ("", "409", "", "102938", "Vorndale", "I.")),
        ("acl-anthology.xml", ("conference paper", "", "", "1-6", "Vorndale", "Ilka")),
    ],
)
def test_each_gives_what_a_citation_needs(name, citation):
    about = metadata_of(next(read_corpus(FAULTS / name)))
    author = about.parsed_authors[0]
    assert (about.type, about.volume, about.issue, about.pages, *author[:2]) == citation


@pytest.mark.parametrize("name", TEXT_FILES)
def test_saved_on_windows_it_reads_the_same(read, name):
    text = (FAULTS / name).read_text(encoding="utf-8-sig")
    assert read(name, text.replace("\n", "\r\n").encode("utf-16")) == list(
        read_corpus(FAULTS / name)
    )


def test_the_papers_of_a_second_database_are_duplicates():
    finder = DuplicateFinder()
    firsts = [finder.first_of(document) for document in read_corpus(FAULTS / "two-databases")]
    assert firsts == [None, None, None, "2-s2.0-0001", "2-s2.0-0002", "2-s2.0-0003"]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "duplicate_of" in EXPECTED[name]])
def test_duplicates_are_told_by_authors_and_pages(name):
    finder = DuplicateFinder()
    firsts = {paper.id: finder.first_of(paper) for paper in read_corpus(FAULTS / name)}
    assert {copy: first for copy, first in firsts.items() if first} == EXPECTED[name][
        "duplicate_of"
    ]


def test_the_command_maps_a_folder_of_them_all(raks_command, example_files, tmp_path):
    folder = shutil.copytree(FAULTS, tmp_path / "c", ignore=shutil.ignore_patterns("expected.json"))
    raks_command("map", folder, "--out", tmp_path / "run", "--graph", example_files / "graph")
    lines = (tmp_path / "run" / "subgraphs.jsonl").read_bytes().splitlines()
    assert len(lines) == sum(about["count"] for about in EXPECTED.values())
    assert all(json.loads(line)["status"] != "unreadable" for line in lines)
