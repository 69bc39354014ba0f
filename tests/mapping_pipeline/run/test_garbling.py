"""clusters.csv after a spreadsheet has opened it in the wrong encoding. Excel is simulated."""

import csv
import io
import shutil

import pytest

from mapping_pipeline.run import Run, cluster_run, edit_clusters, map_corpus
from tests.mapping_pipeline.run.support import example_rows, write_jsonl

NAMES = ["Gödel, voilà", "Álvarez “α”", "ありがとう", "こんにちは", "＝Ωmega", "GÃ¶del as typed"]


def as_windows(content, undefined=chr):
    return "".join(bytes([byte]).decode("cp1252", "ignore") or undefined(byte) for byte in content)


def to_windows(text):
    return b"".join(one.encode("cp1252", "ignore") or one.encode("latin-1") for one in text)


def with_bom(text):
    return text.encode("utf-8-sig")


SPREADSHEETS = {
    "saved as cp1252": (as_windows, to_windows),
    "saved as UTF-8": (as_windows, with_bom),
    "saved as UTF-16": (as_windows, lambda text: text.encode("utf-16")),
    "? in cp1252": (lambda content: as_windows(content, lambda _: "?"), to_windows),
    "U+FFFD": (lambda content: content.decode("cp1252", "replace"), with_bom),
    "dropped": (lambda content: content.decode("cp1252", "ignore"), with_bom),
    "twice": (lambda content: as_windows(as_windows(content).encode()), str.encode),
    "on a Mac": (lambda content: content.decode("mac_roman"), with_bom),
    "only saved wrongly": (bytes.decode, lambda text: text.encode("cp1252", "replace")),
}


@pytest.fixture(scope="module")
def accented(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("accented")
    rows = [
        row | {"id": f"Íñ-{number}", "title": f"{row['title']} à Łódź" if number % 2 else ""}
        for number, row in enumerate(example_rows())
    ]
    run = map_corpus(write_jsonl(folder / "papers.jsonl", rows), folder / "run", graph=graph)
    cluster_run(run, clusters=len(NAMES))
    edit_clusters(run, rename=dict(enumerate(NAMES)))
    return run


def after(spreadsheet, run, out, edit):
    opened, saved = SPREADSHEETS[spreadsheet]
    table = shutil.copytree(run.path, out) / "clusters.csv"
    rows = list(csv.reader(io.StringIO(opened(table.read_bytes()))))
    edit(rows[1:])
    csv.writer(text := io.StringIO()).writerows(rows)
    table.write_bytes(saved(text.getvalue()))
    return Run.open(out).clusters


@pytest.mark.parametrize("spreadsheet", SPREADSHEETS)
def test_garbling_is_no_edit_and_edits_beside_it_are_followed(
    accented, tmp_path, spreadsheet, caplog
):
    before = accented.clusters
    assert (accented.path / "clusters.csv").read_bytes().startswith(b"id,")
    assert (
        after(spreadsheet, accented, tmp_path / "a", lambda rows: None).clusters == before.clusters
    )
    extended, renamed, stray = (before.clusters[number].typical[0] for number in (0, 1, 2))

    def edit(rows):
        rows[extended][2] += " théorie"
        rows[renamed][2] = "CAFÉ’S Größe"
        rows[stray][1] = "3"

    found = after(spreadsheet, accented, tmp_path / "b", edit)
    names = [one.name for one in found.clusters]
    assert names == ["Gödel, voilà théorie", "CAFÉ’S Größe", *NAMES[2:]]
    assert (found.assignments != before.assignments).nonzero()[0].tolist() == [stray]
    assert "not used" not in caplog.text
