import numpy as np

from mapping_pipeline import Document, Settings, cluster_run, count_features, map_corpus
from mapping_pipeline.clustering.naming import Namer
from mapping_pipeline.report import map_svg
from tests.mapping_pipeline.run.support import EXAMPLES

HUB = {"id": "hub", "label": "internet of things", "keywords": []}


def names(*groups, avoid=""):
    """Name groups of five papers, which each have all of their group's concepts."""
    pairs = []
    for row, labels in enumerate(labels for labels in groups for _ in range(5)):
        linked = [
            {"keyword": "own wording", "id": label, "label": label, "weight": 1.0}
            for label in labels
        ]
        record = {"concepts": linked, "results": [{"nodes": [HUB], "edges": []}]}
        pairs.append((Document(str(row), text="own wording"), record))
    rows = np.arange(len(pairs))
    return [name for name, _ in Namer(count_features(pairs)).name(rows, rows // 5, avoid)]


def test_a_name_is_a_label_and_no_fragment_connector_or_wording():
    found = names(["large language", "large language model"], ["neoplasms"])
    assert found == ["large language model", "neoplasms"]


def test_the_corpus_subject_names_no_cluster_in_any_wording():
    subject, wording = "posttraumatic stress disorder", "posttraumatic stress symptom"
    found = names([subject, wording, "veteran"], [subject, "flood"], [subject, "child"])
    assert found == ["veteran", "flood", "child"]


def test_a_name_has_one_wording_of_an_idea_and_no_jargon():
    first, second = names(
        ["magnetic resonance imaging", "MRI", "95% confidence interval"],
        ["microbiome", "microbiota", "odds ratio"],
    )
    assert first == "magnetic resonance imaging" and second in ("microbiome", "microbiota")


def test_names_share_no_phrase_with_each_other_or_their_cluster():
    found = names(["hand hygiene", "nurse"], ["hand hygiene", "surgeon"], *[["flood"]] * 9)
    assert sum("hand hygiene" in name for name in found) == 1
    assert names(["flood", "dam"], ["child"], avoid="flood, storm") == ["dam", "child"]


def test_a_synonym_reaches_the_names_of_clusters_subthemes_and_the_map(tmp_path):
    def shown(folder, **settings):
        run = map_corpus(EXAMPLES, tmp_path / folder, graph="none", settings=Settings(**settings))
        themes = cluster_run(run, clusters=1).clusters[0].subthemes
        found = cluster_run(run, clusters=6)
        return [one.name for one in found.clusters], [one.name for one in themes], map_svg(run.path)

    clusters, themes, _ = shown("plain")
    old = {phrase for name in clusters + themes for phrase in name.split(", ")}
    clusters, themes, picture = shown("renamed", synonyms={one: f"neo{one}" for one in old})
    assert old.isdisjoint(phrase for name in clusters + themes for phrase in name.split(", "))
    assert all("neo" in text for text in (str(clusters), str(themes), picture))
