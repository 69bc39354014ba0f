"""More papers into the same run."""

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mapping_pipeline import (
    Added,
    Columns,
    Document,
    Run,
    TopicMap,
    add_papers,
    cluster_run,
    edit_clusters,
    load_settings,
    map_corpus,
    read_corpus,
    run_pipeline,
    write_report,
)
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.news import latest_addition
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import example_rows, snapshot, write_jsonl

pytestmark = pytest.mark.usefixtures("in_months")

RUN, TABLE = Path("run"), Path("run/clusters.csv")
MARKS = ["cluster", "cluster_name", "subtheme", "firmness", "outlier"]
STRANGER = Document("odd", "Sourdough and rye", "Bakers knead dough, and yeast leavens the loaf.")


def table(run=RUN):
    return Run.open(run).to_pandas()


def papers(name="second.jsonl"):
    return list(read_corpus(name))


def test_old_papers_stay_and_new_ones_are_as_with_model():
    before, old = snapshot(RUN), table()
    apart = map_corpus("second.jsonl", "apart", model=RUN)
    added = add_papers(RUN, "second.jsonl")
    run, after = Run.open(RUN), snapshot(RUN)
    assert (added.rows, added.repeats) == (list(range(48, 60)), [])
    for name in ("documents.jsonl", "subgraphs.jsonl"):
        assert after[name] == before[name] + (apart.path / name).read_bytes()
    assert after["clusters.csv"].startswith(before["clusters.csv"])
    assert after.keys() == before.keys()
    assert table()[MARKS].equals(pd.concat([old, apart.to_pandas()], ignore_index=True)[MARKS])
    assert [one.size for one in run.clusters.clusters] == np.bincount(table().cluster).tolist()
    assert np.array_equal(run.clusters.stored_vectors()[48:], apart.clusters.stored_vectors())
    assert run.summary == type(run.summary).of(run.records())


def test_ids_and_repeats_are_as_if_all_were_mapped_together(graph):
    first, (one, two, three, *_) = papers("first.jsonl"), papers()
    more = [
        replace(one, id=first[0].id),
        replace(two, id=first[0].id),
        replace(three, id=""),
        replace(first[5], id="again"),
        first[6],
        replace(one, id="twice"),
    ]
    added = add_papers(RUN, more)
    together = map_corpus(first + more, "together", graph=graph).to_pandas()
    assert table()[["id", "duplicate_of"]].equals(together[["id", "duplicate_of"]])
    assert table().id[48:51].tolist() == ["ex01#2", "ex01#3", "doc-51"]
    assert (added.rows, added.repeats) == ([48, 49, 50], [51, 52, 53])
    assert sum(one.size for one in Run.open(RUN).clusters.clusters) == 51


def test_papers_that_were_given_before_change_nothing():
    add_papers(RUN, ["second.jsonl", shutil.copy("second.jsonl", "copy.jsonl")])
    write_report(RUN)
    before = snapshot(RUN)
    renumbered = [row | {"id": f"new{n}"} for n, row in enumerate(example_rows()[::-1])]
    pd.DataFrame(renumbered).to_csv("saved again.csv", index=False)
    for corpus in ("second.jsonl", "copy.jsonl", "first.jsonl", "saved again.csv", papers()[:3]):
        assert add_papers(RUN, corpus) == Added()
    assert len(Run.open(RUN)) == 60
    assert snapshot(RUN) == before


def test_a_folder_that_has_grown_gives_only_its_new_files():
    Path("exports").mkdir()
    for name in ("first.jsonl", "second.jsonl"):
        shutil.copy(name, "exports")
    added = add_papers(RUN, "exports")
    assert (len(added.rows), added.repeats) == (12, [])
    for row, name in enumerate(["a scan.pdf", "b scan.pdf"], 60):
        Path("exports", name).write_bytes(b"%PDF-1.4 cut short")
        assert add_papers(RUN, "exports") == Added(rows=[row])
    assert table().id[60:].tolist() == ["a scan.pdf", "b scan.pdf"]
    assert len(map_corpus("exports", RUN)) == 62


def test_corrections_and_the_users_own_columns_and_files_stay():
    edit_clusters(RUN, merge=[(0, 1)], rename={2: "Mine"})
    sheet = pd.read_csv(TABLE)
    target = (sheet.cluster[0] + 1) % 5
    sheet.loc[sheet.cluster == 4, "cluster_name"] = "From the sheet"
    sheet.loc[0, "cluster"] = target
    sheet.assign(**{"My notes": ["read it", *[""] * 47]})[::-1].to_csv(TABLE, index=False, sep=";")
    (RUN / "cluster-model" / "mine.txt").write_text("mine")
    old, names = table(), Run.open(RUN).clusters.names
    expected = map_corpus("second.jsonl", "apart", model=RUN).to_pandas()

    add_papers(RUN, [*papers(), replace(papers("first.jsonl")[0], id="copy")])
    found = Run.open(RUN).clusters
    assert (found.names, set(found.given_names)) == (names, {"Mine", "From the sheet"})
    assert table()[MARKS][:60].equals(pd.concat([old, expected], ignore_index=True)[MARKS])
    assert found.assignments[[0, 60]].tolist() == [target, target]
    for cluster in found.clusters:
        own = table()[:60].query(f"cluster == {cluster.number}")
        assert cluster.size == len(own)
        assert all(part.size == (own.subtheme == part.number).sum() for part in cluster.subthemes)
    assert pd.read_csv(TABLE)["My notes"].dropna().to_dict() == {0: "read it"}
    assert (RUN / "cluster-model" / "mine.txt").read_text() == "mine"


def test_edits_that_cannot_be_followed_are_not_written_over():
    pd.read_csv(TABLE).assign(cluster=99).to_csv(TABLE, index=False)
    before = snapshot(RUN)
    with pytest.raises(RaksError, match="would be lost: line 2 has cluster 99"):
        add_papers(RUN, "second.jsonl")
    assert snapshot(RUN) == before


def test_edits_made_meanwhile_are_not_written_over():
    edited = pd.read_csv(TABLE).assign(note="keep").to_csv(index=False)

    def edit(stage, *_):
        if stage == "Mapping":
            TABLE.write_text(edited)

    with pytest.raises(RaksError, match="edited meanwhile"):
        add_papers(RUN, "second.jsonl", progress=edit)
    assert (len(Run.open(RUN)), TABLE.read_text()) == (48, edited)


@pytest.mark.parametrize(
    ("corpus", "options", "message"),
    [
        ("absent.csv", {}, "does not exist"),
        ([], {}, "no documents"),
        ("second.jsonl", {"columns": Columns(text="body")}, "no column 'body'"),
        ("second.jsonl", {"embeddings": np.eye(12)}, "clustered without"),
    ],
)
def test_a_mistake_changes_nothing(corpus, options, message):
    write_report(RUN)
    before = snapshot(RUN)
    with pytest.raises(RaksError, match=message):
        add_papers(RUN, corpus, **options)
    assert snapshot(RUN) == before


def test_a_run_without_clusters_keeps_its_columns_and_settings(graph):
    rows = [{"name": row["title"], "words": row["abstract"]} for row in example_rows()]
    settings = load_settings(None, {"find_duplicates": False})
    named = Columns(title="name", text="words")
    first = write_jsonl(Path("a.jsonl"), rows[:20])
    map_corpus(first, "bare", graph=graph, columns=named, settings=settings)
    assert add_papers("bare", write_jsonl(Path("b.jsonl"), rows[19:22])).rows == [20, 21, 22]
    assert table("bare").text[22] == rows[21]["words"]
    assert len(add_papers("bare", "second.jsonl").rows) == 12
    assert Run.open("bare").clusters is None
    assert len(cluster_run("bare", clusters=3).assignments) == 35


def test_given_embeddings_are_needed_and_the_first_command_keeps_the_clusters():
    vectors = np.random.default_rng(0).normal(size=(60, 8))
    cluster_run(RUN, clusters=6, embeddings=vectors[:48])
    with pytest.raises(RaksError, match="give --embeddings for these papers too"):
        add_papers(RUN, "second.jsonl")
    apart = map_corpus("second.jsonl", "apart", model=RUN, embeddings=vectors[48:])
    np.save("all.npy", vectors)
    add_papers(RUN, papers("first.jsonl") + papers(), embeddings="all.npy")
    assert table().cluster[48:].tolist() == apart.clusters.assignments.tolist()
    before = TABLE.read_bytes()
    run_pipeline("first.jsonl", RUN, embeddings=vectors[:48])
    run_pipeline(["first.jsonl", "second.jsonl"], RUN, embeddings="all.npy")
    assert TABLE.read_bytes() == before


def test_the_built_in_encoder_places_new_papers(tiny_encoder):
    assert cluster_run(RUN, clusters=6).model.encoder
    apart = map_corpus("second.jsonl", "apart", model=RUN)
    add_papers(RUN, "second.jsonl")
    assert np.array_equal(
        Run.open(RUN).clusters.stored_vectors()[48:], apart.clusters.stored_vectors()
    )
    before = TABLE.read_bytes()
    run_pipeline("first.jsonl", RUN, embeddings="auto")
    assert TABLE.read_bytes() == before


def test_map_knows_the_run_by_its_first_files_or_by_all(caplog):
    with pytest.raises(RaksError, match="raks add run takes more papers"):
        map_corpus(["first.jsonl", "second.jsonl"], RUN)
    add_papers(RUN, "second.jsonl")
    before = snapshot(RUN)
    first = papers("first.jsonl")
    for corpus in ("first.jsonl", ["second.jsonl", "first.jsonl"], first, first + papers()):
        assert len(map_corpus(corpus, RUN)) == 60
    with pytest.raises(RaksError, match="raks add"):
        map_corpus([STRANGER], RUN)
    assert snapshot(RUN) == before
    graph = Run.open(RUN).manifest.graph.path
    assert map_corpus("first.jsonl", RUN, graph=graph, overwrite=True).manifest.additions == []
    assert "had added papers" in caplog.text


def test_fitting_again_is_advised_once_the_additions_add_up():
    assert add_papers(RUN, papers()).advice is None
    strangers = [replace(STRANGER, title=f"Rye {n}", text="Loaves. " * n) for n in range(1, 6)]
    added = add_papers(RUN, strangers)
    assert added.outliers == added.rows == list(range(60, 65))
    assert added.advice.startswith("17 of the 65 papers came after the clusters were made.")
    assert "made before the last 17 records" in write_report(RUN).read_text("utf-8")

    found = cluster_run(RUN, clusters=6)
    assert "after the corpus's terms were learnt" in latest_addition(Run.open(RUN), found).advice
    page = write_report(RUN).read_text("utf-8")
    assert "After the first 48 records, 17 came in 2 updates" in page
    assert "made before the last" not in page


def test_fitting_again_is_advised_when_many_fit_no_cluster():
    strangers = [replace(STRANGER, title=f"Rye {n}", text="Loaves. " * n) for n in range(1, 11)]
    assert "10 of the 10 papers added since the fit" in add_papers(RUN, strangers).advice


def test_a_run_that_was_opened_before_stays_the_old_one():
    old = Run.open(RUN)
    add_papers(old, "second.jsonl")
    assert len(list(old.pairs())) == 48
    with pytest.raises(RaksError, match="open it again"):
        old.to_pandas()


def test_a_run_in_use_is_refused():
    with RunFolder(RUN).claimed(), pytest.raises(RaksError, match="in use"):
        add_papers(RUN, "second.jsonl")


def test_topic_map_adds_and_saves_over_its_earlier_self():
    topics = TopicMap.load(RUN).edit(rename={0: "Mine"})
    frame = pd.read_json("second.jsonl", lines=True)
    expected = [*topics.labels_, *topics.predict(frame)]
    assert topics.added_ is None
    assert topics.add(frame).labels_.tolist() == expected
    assert topics.papers_.id[topics.added_.rows].tolist() == frame.id.tolist()
    assert pickle.loads(pickle.dumps(topics)).added_ == topics.added_
    assert topics.add(frame).added_ == Added()
    earlier = TopicMap.load(RUN)
    topics.save(RUN)
    assert (table().cluster.tolist(), Run.open(RUN).clusters.names[0]) == (expected, "Mine")
    with pytest.raises(RaksError, match="different run"):
        earlier.save(RUN)


def test_the_command_says_what_is_new_and_renews_the_report(raks_command):
    write_report(RUN)
    rows = [*example_rows()[:5], {"id": "odd", "title": STRANGER.title, "abstract": STRANGER.text}]
    more = write_jsonl(Path("more.jsonl"), rows)
    said = raks_command("add", RUN, more, fresh=True).stdout
    assert "Added 6 records: 2 new papers and 4 duplicates. The run now has 54" in said
    assert "went to the nearest: 1\n    - odd: Sourdough and rye\n" in said
    assert "Sourdough" in (RUN / "report.html").read_text("utf-8")
    before = snapshot(RUN)
    assert raks_command("add", RUN, more).stdout.startswith("Nothing to add")
    assert snapshot(RUN) == before


def test_a_real_update_is_mostly_repeats(data_dir, graph):
    map_corpus(data_dir / "exports" / "review-ptsd.ris", "ptsd", graph=graph)
    added = add_papers("ptsd", data_dir / "exports" / "review-ptsd-update.ris")
    assert (len(added.rows), len(added.repeats)) == (1, 37)
    assert table("ptsd").id.is_unique
