import math
from collections import Counter
from itertools import combinations

import networkx
import pytest

import raks
from mapping_pipeline.corpus import Document
from mapping_pipeline.review import Review
from mapping_pipeline.run import cluster_run, map_corpus
from raks.errors import RaksError
from tests.mapping_pipeline.review.support import DENIAL, PAPERS


@pytest.fixture(scope="module")
def review(known_run):
    return Review(known_run)


def test_the_table_keeps_concepts_and_connectors_apart(known_run):
    table = known_run.to_pandas().set_index("id")
    assert set(table.loc["cross", "concepts"]) == {
        *("neural network", "language model", "atrial fibrillation")
    }
    assert set(table.loc["cross", "connectors"]) == {"signal processing", "electrocardiogram"}
    about = table.loc["again", ["year", "authors", "venue", "doi", "duplicate_of", "PY"]]
    assert about.tolist() == [2015, "Adams, A.; Li, B.", "Heart", "10.5555/a<b>1", "mi", "2015"]
    assert table["firmness"].between(0, 1).all()
    assert table["outlier"].tolist() == known_run.clusters.outliers.tolist()


def test_the_year_is_a_nullable_integer_beside_the_corpus_own(known_run, tmp_path):
    documents = [
        Document("a", "Aspirin", fields={"year": "2020a"}),
        Document("b", "Warfarin", fields={"TY": "JOUR", "PY": "2021"}),
        Document("c", "Warfarin again", fields={"year": "in press"}),
    ]
    run = map_corpus(documents, tmp_path / "run", graph=known_run.open_graph())
    table = run.to_pandas()
    assert (table["year"].dtype, table["year"].fillna(0).tolist()) == ("Int64", [2020, 2021, 0])
    assert table["corpus_year"].dropna().tolist() == ["2020a", "in press"]


def test_papers_are_together_by_what_both_name(review):
    assert review.together("both", "af").concepts == ["warfarin", "atrial fibrillation"]
    # The first one's subgraph passes through "electrocardiogram", which only the second names.
    assert review.together("cross", "ecg").concepts == ["atrial fibrillation"]
    apart = review.together("ecg", "net")
    assert apart.concepts == []
    assert apart.paths == [["electrocardiogram", "signal processing", "neural network"]]


def test_papers_share_what_their_texts_say_beyond_their_best_concepts(grown_run):
    review, pairs = Review(grown_run), list(grown_run.pairs())[:12]
    beyond = 0
    for (one, record), (other, others) in combinations(pairs, 2):
        shared = review.together(one.id, other.id).concepts
        for label in {concept["label"] for concept in record["concepts"]}:
            if all(f" {label} " in paper.text for paper in (one, other)):
                assert label in shared
                beyond += label not in {concept["label"] for concept in others["concepts"]}
    assert beyond


def test_an_edge_of_a_vocabulary(review):
    assert review.edge("Heart Diseases", "atrial fibrillation").to_numpy().tolist() == [
        [
            "atrial fibrillation",
            "is narrower than",
            "heart disease",
            "graph",
            "MeSH",
            0,
            [],
            None,
            None,
        ]
    ]
    assert review.edge("aspirin", "myocardial infarction")["papers"][0] == ["mi", "attack"]
    assert review.edge("aspirin", "neural network").empty


def test_an_edge_of_the_corpus_lists_its_papers(grown_run):
    records, review = list(grown_run.records()), Review(grown_run)
    edges = [e for one in records for r in one["results"] for e in r["edges"] if "papers" in e]
    assert edges
    for edge in edges:
        ends = {edge["source"], edge["target"]}
        both = [one["id"] for one in records if ends <= {c["id"] for c in one["concepts"]}]
        row = review.edge(*ends).set_index("origin").loc["corpus"]
        assert (row["support"], row["papers"]) == (edge["papers"], both)


@pytest.mark.parametrize("has_graph", [True, False])
def test_an_edge_lists_what_each_paper_says(stated_run, has_graph):
    review = Review(stated_run)
    if not has_graph:
        review._graph = None
    table = review.edge("delirium", "famotidine").query("origin == 'text'")
    assert table[["paper", "source", "relation", "target", "sentence"]].to_numpy().tolist() == [
        ["title", "famotidine", "causes", "delirium", "Famotidine causes delirium"],
        ["denies", "famotidine", "did not cause", "delirium", DENIAL],
    ]
    assert table["papers"].tolist() == [["title", "denies", "apart"]] * 2


def test_authors_keywords_that_only_their_list_joins(listed_run):
    (row,) = Review(listed_run).edge("famotidine", "quokka").to_dict("records")
    assert (row["relation"], row["paper"], row["sentence"]) == ("is listed with", "a", None)


def test_a_bridge_between_concepts_that_the_graph_lacks(grown_run, tmp_path):
    titles = "Quokka fur for wombat burrows", "Wombat burrows near numbat nests", "Numbat nests"
    documents = [Document(f"d{at}", title) for at, title in enumerate(titles)]
    run = map_corpus(documents, tmp_path / "run", model=grown_run)
    cluster_run(run, clusters=2)
    bridge = Review(run.path).bridge(0, 1)
    assert all(run.open_graph().node_index(one["id"]) is None for one in bridge.result["nodes"])
    assert set(bridge.edges["relation"]) == {"is named with"}
    assert bridge.edges["support"].tolist() == bridge.edges["papers"].map(len).tolist()


def test_a_clusters_counts_are_those_of_its_papers(review, known_run):
    table = known_run.to_pandas()
    for cluster in known_run.clusters.clusters:
        own = table[(table["cluster"] == cluster.number) & table["duplicate_of"].isna()]
        profile = review.cluster(cluster.number)
        assert set(profile.papers["id"]) == set(own["id"])
        counts = Counter(label for labels in own["concepts"] for label in labels)
        assert dict(profile.concepts[["concept", "papers"]].to_numpy()) == counts
        assert len(profile.edges)
        for source, target, papers in profile.edges.to_numpy():
            assert papers == sum({source, target} <= set(labels) for labels in own["concepts"])


def test_a_bridge_is_a_search_result_and_names_the_paper_that_crosses(review, known_run):
    bridge = review.bridge(0, 1)
    keywords = [
        [node["id"] for node in bridge.result["nodes"] if node["role"] == role]
        for role in ("central", "marginal")
    ]
    assert {"language model", "neural network"} & set(keywords[0])
    assert {"aspirin", "warfarin", "atrial fibrillation", "myocardial infarction"} & set(
        keywords[0]
    )
    again = raks.Engine(known_run.open_graph()).search(*keywords, alpha=0.95, rule="shortest")
    assert again.status == "ok"
    assert networkx.is_connected(networkx.from_pandas_edgelist(bridge.edges))
    assert bridge.papers["id"][0] == "cross"
    assert "mi" not in set(bridge.papers["id"])
    assert review.bridge(1, 0).result == bridge.result


def test_trends_count_each_paper_once_and_find_the_rising(review):
    trends = review.trends()
    assert trends.papers.to_dict() == Counter(year for year, *_ in PAPERS.values())
    assert trends.clusters.sum(axis=1).tolist() == trends.papers.tolist()
    assert trends.concepts["aspirin"].tolist() == [2, 1, 0, 0, 0]
    assert trends.split == 2017
    z = 5 / 7 / math.sqrt(5 / 12 * 7 / 12 * (1 / 5 + 1 / 7)) * math.sqrt(11 / 12)
    (concept,) = trends.rising.to_numpy().tolist()
    assert concept == ["concept", "language model", 0, 5 / 7, pytest.approx(z)]


def test_duplicates(review):
    assert review.duplicates()[["id", "duplicate_of"]].to_numpy().tolist() == [["again", "mi"]]


@pytest.mark.parametrize(
    ("question", "arguments", "message"),
    [
        ("together", ("mi", 7), "no paper with the id 7"),
        ("edge", ("aspirin", "pottery"), "has the label or id 'pottery'"),
        ("cluster", (5,), "no cluster 5; choose from 0, 1"),
        ("bridge", (1, 1), "joins two clusters"),
    ],
)
def test_mistakes_are_named(review, question, arguments, message):
    with pytest.raises(RaksError, match=message):
        getattr(review, question)(*arguments)


def test_a_run_without_clusters_or_concepts(known_run, tmp_path):
    documents = [Document("a", "Unknown words", fields={"year": "2020"})]
    review = Review(map_corpus(documents, tmp_path / "run", graph=known_run.open_graph()))
    assert review.find("word")["evidence"].tolist() == [["words"]]
    trends = review.trends()
    assert (trends.papers.to_dict(), trends.split, len(trends.rising)) == ({2020: 1}, None, 0)
    with pytest.raises(RaksError, match="raks cluster"):
        review.cluster(0)
