import pytest
import rispy

from mapping_pipeline import Document, export_run, read_corpus
from mapping_pipeline.corpus import metadata_of
from mapping_pipeline.review.citation import citation_tags
from raks.errors import RaksError
from tests.mapping_pipeline.corpus.test_faults import EXPECTED, FAULTS


def test_another_reader_finds_the_papers_with_their_tags(heat, tmp_path):
    (path,) = export_run(heat, "ris", tmp_path / "papers.ris")
    entries = {entry["id"]: entry for entry in rispy.load(path, encoding="utf-8")}
    assert list(entries) == [paper.id for paper in heat.documents()]
    entry, record, number = entries["heat01"], next(heat.records()), heat.clusters.assignments[0]
    assert entry["authors"] == ["Placeholder, B.", "Placeholder, K."]
    assert (entry["year"], entry["doi"]) == ("2015", "10.5555/example.heat.1")
    assert entry["keywords"][0] == f"Cluster {number}: {heat.clusters.names[number]}"
    keywords = {"tree canopy", *map(str.lower, record["central"] + record["marginal"])}
    assert keywords <= set(map(str.lower, entry["keywords"]))
    assert [name for name in entries if "Duplicate" in entries[name]["keywords"]] == [
        "more2",
        "more5",
    ]
    assert "Duplicate of heat02" in entries["more2"]["notes"]
    odd = entries["=id()"]
    assert (odd["type_of_reference"], odd["volume"]) == ("CONF", "007")
    assert odd["abstract"].startswith("Street trees give shade. ER - TY - BOOK TI - 😀")


def test_the_metadata_survives_a_round_trip(heat, tmp_path):
    def described(papers):
        return [(paper.title, paper.text, metadata_of(paper)[:4]) for paper in papers][:42]

    (path,) = export_run(heat, "ris", tmp_path / "papers.ris")
    assert described(read_corpus(path)) == described(heat.documents())


def test_a_file_with_somebody_elses_record_added_is_kept(heat, tmp_path):
    (path,) = export_run(heat, "ris", tmp_path / "papers.ris")
    path.write_bytes(path.read_bytes() + b"TY  - JOUR\r\nTI  - Mine\r\nER  - \r\n")
    with pytest.raises(RaksError, match="--overwrite"):
        export_run(heat, "ris", path)


@pytest.mark.parametrize("name", [name for name in EXPECTED if "ris_lines" in EXPECTED[name]])
def test_the_type_names_and_pages_of_other_formats(name):
    lines = [f"{tag}  - {value}" for tag, value in citation_tags(next(read_corpus(FAULTS / name)))]
    assert set(EXPECTED[name]["ris_lines"]) <= set(lines)


def test_only_people_have_a_comma_in_their_name():
    names = "Ng AB; Ann van der Berg; Tem Okubrand Jr.; Ministry of Health, Labour and Welfare"
    tags = citation_tags(Document("a", fields={"TY": "NEWS", "AU": names}))
    assert tags == [
        ("TY", "NEWS"),
        ("AU", "Ng, A. B."),
        ("AU", "van der Berg, Ann"),
        ("AU", "Okubrand, Tem, Jr."),
        ("AU", "Ministry of Health Labour and Welfare"),
    ]
