import csv
import shutil

import numpy as np
import pytest

from mapping_pipeline import TopicMap, count_features, export_run
from mapping_pipeline.run import Run, cluster_run, edit_clusters, map_corpus
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import EXAMPLES, example_rows, snapshot, write_jsonl


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def write_table(path, rows, encoding="utf-8", delimiter=","):
    with path.open("w", encoding=encoding, newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def before(run_copy):
    return cluster_run(run_copy, clusters=6)


def test_the_command_merges_and_renames_and_all_else_follows(
    raks_command, run_copy, before, tmp_path
):
    done = raks_command("cluster", run_copy, "--merge", "4,1", "--rename", "5==Mine, all mine")
    assert "4  =Mine, all mine (" in done.stdout
    run = Run.open(run_copy)
    found, expected = run.clusters, np.array([0, 1, 2, 3, 1, 4])[before.assignments]
    assert found.assignments.tolist() == expected.tolist()
    assert [one.size for one in found.clusters] == np.bincount(expected).tolist()
    parts = [before.clusters[1].name, before.clusters[4].name]
    assert [theme.name for theme in found.clusters[1].subthemes] == parts
    assert (found.firmness >= before.firmness).all()
    assert "'=Mine, all mine" in {
        row["cluster_name"] for row in read_table(run_copy / "clusters.csv")
    }

    again = found.model.assign(count_features(run.pairs()))
    assert again.assignments.tolist() == expected.tolist()
    assert again.subthemes.tolist() == found.subthemes.tolist()
    [exported] = export_run(run, "csv", tmp_path / "papers.csv")
    assert "Mine, all mine" in exported.read_text("utf-8")


def test_corrections_outlast_clustering_again_unless_reset(run_copy, before, caplog):
    edit_clusters(run_copy, rename={0: "Mine"}, merge=[(2, 3), (3, 4)])
    kept = cluster_run(run_copy, clusters=6)
    assert (kept.clusters[0].name, len(kept.clusters)) == ("Mine", 4)
    assert cluster_run(run_copy, clusters=6, reset=True).clusters == before.clusters
    edit_clusters(run_copy, rename={0: "Mine"})
    assert "Mine" not in cluster_run(run_copy, clusters=3).names.values()
    assert caplog.messages[-1].endswith("no longer apply: the name 'Mine'")


@pytest.mark.parametrize("command", ["map", "save", "cluster", "reset"])
def test_lost_corrections_are_named(run_copy, before, graph, caplog, command):
    uncorrected = TopicMap.load(run_copy)
    merged = edit_clusters(run_copy, rename={0: "By flag"}, merge=[(4, 5)])
    rows = read_table(run_copy / "clusters.csv")
    rows[before.clusters[1].typical[0]]["cluster_name"] = "By table"
    rows[before.clusters[0].typical[0]]["cluster"] = "1"
    for row in rows:
        row["cluster"] = row["cluster"].replace("3", "2")
    write_table(run_copy / "clusters.csv", rows)
    {
        "map": lambda: map_corpus(EXAMPLES, run_copy, graph=graph, overwrite=True),
        "save": lambda: uncorrected.save(run_copy),
        "cluster": lambda: cluster_run(run_copy, clusters=3),
        "reset": lambda: cluster_run(run_copy, clusters=6, reset=True),
    }[command]()
    [warning] = (message for message in caplog.messages if "no longer apply" in message)
    assert warning.partition("apply: ")[2].split("; ") == [
        "the name 'By flag'",
        "the name 'By table'",
        f"the merge of clusters 2, 3 into {before.names[2]!r}",
        f"the merge of clusters 4, 5 into {merged.names[4]!r}",
        "1 paper moved to another cluster",
    ]


def test_corrections_that_stay_are_not_named(run_copy, before, caplog):
    edit_clusters(run_copy, rename={0: "Mine"}, merge=[(4, 5)])
    cluster_run(run_copy, clusters=6)
    TopicMap.load(run_copy).edit(rename={1: "More"}, merge=[(3, 4)]).save(run_copy)
    assert "no longer apply" not in caplog.text


def test_a_correction_keeps_the_users_own_columns(run_copy, before):
    rows = read_table(run_copy / "clusters.csv")
    noted = [row | {"Notes": f"read {row['id']}"} for row in rows]
    write_table(run_copy / "clusters.csv", noted[::-1])
    edit_clusters(run_copy, rename={0: "Mine"}, merge=[(4, 5)])
    kept = read_table(run_copy / "clusters.csv")
    assert [row["Notes"] for row in kept] == [row["Notes"] for row in noted]


def test_mistaken_corrections_change_nothing(run_copy, before):
    files = snapshot(run_copy)
    for options, message in [
        ({"rename": {6: "a"}}, "no cluster 6; use a number from 0 to 5"),
        ({"rename": {0: " "}}, "a name is text"),
        ({"rename": {0: before.clusters[1].name}}, "two clusters would be named"),
        ({"rename": {0: "a", 1: "b"}, "merge": [(0, 1)]}, "another new name"),
        ({"merge": [(-1, 0)]}, "no cluster -1"),
        ({"merge": [0, 1]}, "two or more"),
    ]:
        with pytest.raises(RaksError, match=message):
            edit_clusters(run_copy, **options)
    assert snapshot(run_copy) == files


@pytest.mark.parametrize("saved_as", [("utf-8", ","), ("utf-8-sig", ";"), ("utf-16", "\t")])
def test_edits_in_the_table_are_followed(run_copy, before, tmp_path, saved_as):
    rows, stray = read_table(run_copy / "clusters.csv"), before.clusters[0].typical[0]
    rows[before.clusters[1].typical[0]]["cluster_name"] = "Café"
    rows[stray] |= {"cluster": "1", "id": "2.51E+03"}
    for row in rows:
        row["cluster"] = row["cluster"].replace("5", "2")
    write_table(run_copy / "clusters.csv", rows[::-1], *saved_as)
    found = Run.open(run_copy).clusters
    assert found.assignments.tolist() == [int(row["cluster"]) for row in rows]
    assert [one.size for one in found.clusters] == np.bincount(found.assignments).tolist()
    assert (found.names[1], found.names[2]) == ("Café", before.names[2])
    assert stray not in found.clusters[0].typical
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[:3])
    assert map_corpus(corpus, tmp_path / "later", model=run_copy).clusters.names == found.names


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"cluster": "9"}, "has cluster 9"),
        ({"cluster": "x"}, "has no cluster number"),
        ({"id": "?", "title": "?"}, "is about no paper"),
    ],
)
def test_edits_that_cannot_be_followed_are_warned_of(run_copy, before, caplog, cells, message):
    rows = read_table(run_copy / "clusters.csv")
    rows[2] |= cells
    write_table(run_copy / "clusters.csv", rows)
    assert Run.open(run_copy).clusters.clusters == before.clusters
    assert f"clusters.csv are not used: line 4 {message}" in caplog.text


@pytest.mark.parametrize("features", ["fused", "graph"])
def test_the_features_of_a_model_run_have_the_models_columns(run_copy, before, tmp_path, features):
    corpus = write_jsonl(tmp_path / "new.jsonl", example_rows()[:3])
    later = map_corpus(corpus, tmp_path / "later", model=run_copy)

    def columns(run, name):
        return read_table(export_run(run, "features", tmp_path / name, features=features)[2])

    expected = columns(run_copy, "old")
    assert columns(later, "new") == expected
    shutil.rmtree(run_copy)
    assert (columns(later, "alone") == expected) == (features == "fused")
