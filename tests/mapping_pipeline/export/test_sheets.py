import csv
from collections import Counter

import openpyxl
import pytest

from mapping_pipeline import cluster_run, edit_clusters, export_run, map_corpus, read_corpus
from mapping_pipeline.export import sheets
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import write_mixed_corpus


def read_csv(path):
    csv.field_size_limit(1 << 20)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return {row["id"]: row for row in csv.DictReader(stream)}


def read_sheet(sheet):
    header, *rows = sheet.values
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_a_row_has_the_metadata_the_cluster_the_keywords_and_the_concepts(heat, tmp_path):
    rows = read_csv(*export_run(heat, "csv", tmp_path / "papers.csv"))
    assert [int(row["cluster"]) for row in rows.values()] == heat.clusters.assignments.tolist()
    record, row = next(heat.records()), rows["heat01"]
    assert [row[name] for name in ("year", "authors", "venue", "doi", "author_keywords")] == [
        "2015",
        "Placeholder, B.; Placeholder, K.",
        "Example Journal of Urban Greening",
        "10.5555/example.heat.1",
        "street trees; tree canopy; air temperature",
    ]
    assert row["cluster_name"] == heat.clusters.names[int(row["cluster"])]
    assert row["keywords"].split("; ") == record["central"] + record["marginal"]
    assert set(row["concepts"].split("; ")) == {one["label"] for one in record["concepts"]}
    repeats = {name: row["duplicate_of"] for name, row in rows.items() if row["duplicate_of"]}
    assert repeats == {"more2": "heat02", "more5": "heat24"}
    assert rows["scan.pdf"]["cluster"] == "-1"
    assert rows["'=id()"]["corpus_Status"] == "'=1+1"
    assert (rows["'=id()"]["Notes"], rows["'=id()"]["corpus_notes"]) == ("one", "two")


def test_the_workbook_holds_the_same_rows_with_text_as_text(heat, tmp_path, caplog):
    expected = read_csv(*export_run(heat, "csv", tmp_path / "papers.csv"))
    book = openpyxl.load_workbook(*export_run(heat, "xlsx", tmp_path / "papers.xlsx"))
    rows = read_sheet(book["Papers"])
    odd, _ = rows.pop("=id()"), expected.pop("'=id()")
    assert list(rows) == list(expected)
    for name, row in rows.items():
        assert row["firmness"] == float(expected[name].pop("firmness"))
        cells = {
            column: "" if row[column] is None else str(row[column]) for column in expected[name]
        }
        assert cells == expected[name]
    assert (rows["heat01"]["year"], rows["scan.pdf"]["cluster"]) == (2015, -1)
    assert {cell.data_type for row in book["Papers"] for cell in row} <= {"s", "n"}
    assert (odd["corpus_Status"], odd["Volume"]) == ("=1+1", "007")
    assert odd["title"] == "<r><t>Street trees</t></r>"
    assert len(odd["abstract"].encode("utf-16-le")) // 2 in (32_766, 32_767)
    assert "cut 1 cell" in caplog.text
    assert book["Papers"]["F44"].hyperlink.target == "https://doi.org/10.5555/a%3Cb%3E"
    sizes = {number: row["papers"] for number, row in read_sheet(book["Clusters"]).items()}
    assert sizes == {cluster.number: cluster.size for cluster in heat.clusters.clusters}
    assert sum(sizes.values()) == 41


def test_each_papers_statements_are_there_as_text(stated_run, tmp_path):
    rows = read_csv(*export_run(stated_run, "csv", tmp_path / "papers.csv"))
    line = "famotidine [did not cause] delirium: Famotidine did not cause delirium."
    assert line in rows["denies"]["statements"].split("\n")
    sheet = openpyxl.load_workbook(*export_run(stated_run, "xlsx", tmp_path / "a.xlsx"))[
        "Statements"
    ]
    _, *said = sheet.values
    assert Counter((row[0], row[3], row[5]) for row in said) == Counter(
        (record["id"], edge["label"], edge["sentence"])
        for record in stated_run.records()
        for edge in record["extra"]["edges"]
        if "sentence" in edge
    )
    assert said[-1][5:7] == ("=Aspirin prevents stroke", "yes")
    assert {cell.data_type for row in sheet for cell in row} <= {"s", "n"}


def test_subthemes_and_corrections_reach_the_exports(example_files, tmp_path):
    corpus = write_mixed_corpus(tmp_path / "corpus.jsonl", 150)
    run = map_corpus(corpus, tmp_path / "run", graph=example_files / "graph")
    rows = read_csv(*export_run(run, "csv", tmp_path / "papers.csv"))
    assert {row["cluster"] for row in rows.values()} == {""}
    cluster_run(run, clusters=1)  # large enough for sub-themes
    edit_clusters(run, rename={0: "Mine"})
    rows = read_csv(*export_run(run, "csv", tmp_path / "papers.csv"))
    stored = read_csv(run.path / "clusters.csv").values()
    pairs = [(row["cluster_name"], row["subtheme"]) for row in rows.values()]
    assert pairs == [(row["cluster_name"], row["subtheme_name"]) for row in stored]
    (path,) = export_run(run, "ris", tmp_path / "papers.ris")
    _, subtheme = next(pair for pair in pairs if pair[0] == "Mine" and pair[1])
    assert f"KW  - Cluster 0: Mine\nKW  - Sub-theme: {subtheme}\n" in path.read_text("utf-8")


def test_a_sheet_that_the_user_has_worked_on_is_kept(heat, tmp_path):
    (workbook,) = export_run(heat, "xlsx", tmp_path / "papers.xlsx")
    openpyxl.load_workbook(workbook).save(workbook)
    (table,) = export_run(heat, "csv", tmp_path / "papers.csv")
    table.write_bytes(table.read_bytes().replace(b",abstract\n", b",abstract,include\n", 1))
    for name, path in (("xlsx", workbook), ("csv", table)):
        with pytest.raises(RaksError, match="--overwrite"):
            export_run(heat, name, path)


def test_an_export_that_was_mapped_is_a_corpus(heat, example_files, tmp_path):
    (path,) = export_run(heat, "csv", tmp_path / "papers.csv", documents=["heat01", "heat02"])
    assert [paper.text for paper in read_corpus(path)] == [one.text for one in heat.documents()][:2]
    run = map_corpus(path, tmp_path / "run", graph=example_files / "graph")
    with pytest.raises(RaksError, match="is the run's corpus"):
        export_run(run, "csv", path)


def test_too_many_rows_for_a_workbook(heat, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", len(heat))  # The header needs a row too.
    with pytest.raises(RaksError, match="use --format csv"):
        export_run(heat, "xlsx", tmp_path / "papers.xlsx")
