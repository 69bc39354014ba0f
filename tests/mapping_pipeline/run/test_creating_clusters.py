import csv
import re

import pytest
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from mapping_pipeline.cli.cluster import cluster_summary
from mapping_pipeline.run import Run, cluster_run, map_corpus
from mapping_pipeline.run.folder import RunFolder
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import example_rows, snapshot, write_jsonl


def table(run):
    with (run / "clusters.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def test_the_command_writes_clusters_and_scores_three_feature_sets(raks_command, run_copy):
    done = raks_command(
        "cluster", run_copy, "--clusters", 6, "--labels", "Field", "--seed", 3, fresh=True
    )
    header, *rows = table(run_copy)
    assert header[:2] == ["id", "cluster"]
    assert [row[0] for row in rows] == [row["id"] for row in example_rows()]
    for cluster in Run.open(run_copy).clusters.clusters:
        assert f"{cluster.name} ({cluster.size} document" in done.stdout
        assert example_rows()[cluster.typical[0]]["title"] in done.stdout

    truth = [row["field"] for row in example_rows()]
    for features in ("text", "graph", "fused"):
        found = cluster_run(run_copy, clusters=6, features=features, seed=3).assignments
        nmi, ari = normalized_mutual_info_score(truth, found), adjusted_rand_score(truth, found)
        assert re.search(rf"{features} +{nmi:.3f} +{ari:.3f}", done.stdout)
    assert table(run_copy)[1:] == rows  # so the labels had no part in the clusters


def test_a_cell_of_several_labels_counts_as_its_first(graph, tmp_path, caplog):
    rows = [row | {"groups": f"{row['field']}\nother {row['id']}"} for row in example_rows()]
    rows[0]["field"] = rows[0]["groups"] = ""
    run = map_corpus(write_jsonl(tmp_path / "in.jsonl", rows), tmp_path / "run", graph=graph)
    scores = [cluster_run(run, clusters=6, labels=name).agreement for name in ("field", "groups")]
    assert scores[0] == scores[1]
    assert "1 of the documents have no 'groups'" in caplog.text


def test_every_document_is_assigned_and_formulas_stay_text(graph, tmp_path):
    rows = [*example_rows()[:9], {"id": "=1+1", "title": "=CMD()"}, {"id": "blank", "title": ""}]
    run = map_corpus(write_jsonl(tmp_path / "in.jsonl", rows), tmp_path / "run", graph=graph)
    found = cluster_run(run)
    written = table(run.path)[1:]
    assert [int(row[1]) for row in written] == found.assignments.tolist()
    assert sum(cluster.size for cluster in found.clusters) == 10
    assert found.assignments[10] == -1
    assert (written[9][0], written[9][3]) == ("'=1+1", "'=CMD()")


def test_one_document_makes_one_cluster(graph, tmp_path):
    corpus = write_jsonl(tmp_path / "in.jsonl", example_rows()[:1])
    found = cluster_run(map_corpus(corpus, tmp_path / "run", graph=graph))
    assert found.assignments.tolist() == [0]


def test_clustering_again_removes_the_stale_report(run_copy):
    cluster_run(run_copy, clusters=2)
    (run_copy / "report.html").write_text("two clusters")
    cluster_run(run_copy, clusters=3)
    assert not (run_copy / "report.html").exists()
    assert len(Run.open(run_copy).clusters.clusters) == 3


def test_a_mistake_keeps_the_clusters_that_were_there(run_copy):
    cluster_run(run_copy, clusters=2)
    before = snapshot(run_copy)
    for options, message in [
        ({"labels": "topic"}, "no label column 'topic'; choose from 'field'"),
        ({"clusters": 61}, "61"),
        ({"clusters": 0}, "from 1"),
        ({"features": "words"}, "fused, graph, text"),
        ({"seed": 2**32}, "seed"),
    ]:
        with pytest.raises(RaksError, match=message):
            cluster_run(run_copy, **options)
    with RunFolder(run_copy).claimed(), pytest.raises(RaksError, match="in use"):
        cluster_run(run_copy)
    assert snapshot(run_copy) == before


def test_a_folder_that_is_no_run_is_refused(raks_command, tmp_path):
    done = raks_command("cluster", tmp_path, code=2)
    assert "is not a run folder" in done.stderr
    assert not any(tmp_path.iterdir())


def test_papers_with_no_abstract_are_marked_apart_from_outliers(graph, tmp_path):
    rows = [row | {"abstract": ""} if n % 3 else row for n, row in enumerate(example_rows())]
    run = map_corpus(write_jsonl(tmp_path / "papers.jsonl", rows), tmp_path / "run", graph=graph)
    found = cluster_run(run, clusters=6)
    with (run.path / "clusters.csv").open(encoding="utf-8-sig") as table:
        marks = [line["no_abstract"] for line in csv.DictReader(table)]
    assert marks == ["false", "true", "true"] * 20 and found.outliers.sum() <= 3
    assert "No abstract, so placed by the title: 40" in cluster_summary(run, found, None)
