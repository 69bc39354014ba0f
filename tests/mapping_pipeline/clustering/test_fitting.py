from dataclasses import replace

import numpy as np
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_rand_score
from threadpoolctl import threadpool_limits

from mapping_pipeline.clustering import (
    ClusterModel,
    Featuriser,
    agreement,
    count_features,
    embed,
    fit_clusters,
    fitting,
    neighbours,
    space,
)
from mapping_pipeline.clustering.counts import STOP_WORDS
from mapping_pipeline.corpus import Document, read_corpus
from mapping_pipeline.mapping.records import failed_record
from raks.errors import RaksError
from raks.normalise import tokens
from tests.mapping_pipeline.mapping_samples import example_documents, fit_mapper, keyword_graph

FEATURES = ["fused", "graph", "text"]


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    documents = example_documents()
    graph = keyword_graph(tmp_path_factory.mktemp("clusters") / "graph", documents)
    records = fit_mapper(documents, graph).map(documents)
    return list(zip(documents, records, strict=True))


def unmapped(*texts):
    documents = [Document(str(row), text=text) for row, text in enumerate(texts)]
    return [(document, failed_record(document, "no_keywords", "none")) for document in documents]


def fields(pairs):
    return [document.fields["field"] for document, _ in pairs]


@pytest.mark.parametrize("features", FEATURES)
def test_the_fields_of_the_examples_are_found(pairs, features):
    clustering = fit_clusters(count_features(pairs), features, 6)
    assert agreement(fields(pairs), clustering.assignments)[0] > 0.6
    sizes = [summary.size for summary in clustering.clusters]
    assert sizes == np.bincount(clustering.assignments).tolist() == sorted(sizes, reverse=True)


def test_a_cluster_is_described_by_its_own_documents(pairs):
    clustering = fit_clusters(count_features(pairs), clusters=6)
    for summary in clustering.clusters:
        rows = np.flatnonzero(clustering.assignments == summary.number)
        linked = {concept["label"] for row in rows for concept in pairs[row][1]["concepts"]}
        assert set(summary.name.split(", ")) <= linked
        assert summary.typical and set(summary.typical) <= set(rows)
    assert len({summary.name for summary in clustering.clusters}) == 6


def test_text_features_are_plain_tfidf(pairs):
    def words(text):
        return [word for word in tokens(text) if len(word) > 1 and word not in STOP_WORDS]

    counts = count_features(pairs)
    plain = TfidfVectorizer(analyzer=words, sublinear_tf=True, min_df=2)
    expected = plain.fit_transform([f"{one.title} {one.text}" for one, _ in pairs])
    featuriser = Featuriser.fit(counts, "text")
    assert featuriser.names == [f"word:{word}" for word in plain.get_feature_names_out()]
    np.testing.assert_allclose(
        featuriser.transform(counts).toarray(), expected.toarray(), atol=1e-6
    )


def test_graph_features_read_the_subgraphs_alone(pairs):
    bare = [(Document(one.id), {"results": record["results"]}) for one, record in pairs]
    assert np.array_equal(
        embed(count_features(bare), "graph"), embed(count_features(pairs), "graph")
    )


def test_other_columns_change_nothing(pairs):
    bare = [(replace(one, fields={}, keywords=()), record) for one, record in pairs]
    assert np.array_equal(embed(count_features(bare)), embed(count_features(pairs)))


def test_the_thread_count_changes_nothing(pairs, monkeypatch):
    monkeypatch.setattr("mapping_pipeline.clustering.outliers.ROWS_AT_A_TIME", 100)
    arrays = []
    for threads in (1, 2):
        monkeypatch.setattr("mapping_pipeline.clustering.neighbours.MOST_THREADS", threads)
        with threadpool_limits(threads):
            found = fit_clusters(count_features(pairs * 10))
        arrays.append(
            [found.model.centres, found.stored_vectors(), found.model.outlier_rule.floors]
        )
    assert all(map(np.array_equal, *arrays))


@pytest.mark.parametrize("features", FEATURES)
def test_a_saved_model_assigns_as_the_fit_did(pairs, features, tmp_path):
    fitted = fit_clusters(count_features(pairs), features, 6)
    fitted.model.save(tmp_path)
    model = ClusterModel.load(tmp_path)
    assert model.assign(count_features(pairs)).clusters == fitted.clusters
    alone = [model.assign(count_features([pair])).assignments[0] for pair in pairs[::7]]
    assert alone == fitted.assignments[::7].tolist()


def test_new_documents_join_the_clusters_of_their_field(pairs):
    old, new = [pair for row, pair in enumerate(pairs) if row % 5], pairs[::5]
    fitted = fit_clusters(count_features(old), clusters=6)
    found = fitted.model.assign(count_features(new)).assignments
    by_cluster = [np.array(fields(old))[fitted.assignments == number].tolist() for number in found]
    commonest = [max(members, key=members.count) for members in by_cluster]
    assert np.mean(np.array(commonest) == fields(new)) >= 0.75


def test_a_corpus_larger_than_the_samples_is_all_assigned(pairs, monkeypatch):
    monkeypatch.setattr(space, "MOST_FITTED", 150)
    monkeypatch.setattr(fitting, "MOST_FITTED", 150)
    monkeypatch.setattr(neighbours, "MOST_WHOLE", 100)
    monkeypatch.setattr(neighbours, "MOST_SAMPLED", 100)
    assignments = fit_clusters(count_features(pairs * 5), clusters=6).assignments
    assert (assignments.reshape(5, -1) == assignments[: len(pairs)]).all()
    assert agreement(fields(pairs * 5), assignments)[0] > 0.6


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("texts", [["oven"], ["oven", ""], ["oven"] * 25, ["oven", "", "mast"]])
def test_degenerate_corpora_are_all_assigned(features, texts):
    clustering = fit_clusters(count_features(unmapped(*texts)), features)
    assert clustering.assignments.tolist() == [0 if text else -1 for text in texts]
    assert clustering.clusters[0].name


def test_a_tiny_corpus_splits_and_is_named_by_its_words():
    counts = count_features(unmapped("oven flour", "mast keel", "oven dough", "mast hull"))
    clustering = fit_clusters(counts, clusters=2)
    names = [clustering.clusters[number].name.split(",")[0] for number in clustering.assignments]
    assert names == ["oven", "mast", "oven", "mast"]
    assert len(fit_clusters(counts, clusters=4).clusters) == 4


def test_too_few_distinct_documents_give_fewer_clusters_and_a_warning(caplog):
    clustering = fit_clusters(count_features(unmapped(*["oven", "mast"] * 3)), clusters=4)
    assert [summary.size for summary in clustering.clusters] == [3, 3]
    assert "made 2 clusters, not 4" in caplog.text


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        ([], {}, "no documents"),
        (["", "of the"], {}, "no document has any text"),
        (["oven"], {"clusters": 2}, "cannot make 2 clusters of 1 documents"),
        (["oven"], {"seed": -1}, "seed must be"),
        (["oven"], {"features": "all"}, "features must be one of"),
    ],
)
def test_impossible_requests_are_refused(texts, options, message):
    with pytest.raises(RaksError, match=message):
        fit_clusters(count_features(unmapped(*texts)), **options)


def test_a_damaged_model_is_refused(tmp_path):
    fit_clusters(count_features(unmapped("oven"))).model.save(tmp_path)
    (tmp_path / "model.npz").write_bytes((tmp_path / "model.npz").read_bytes()[:200])
    with pytest.raises(RaksError, match="cannot read the cluster model"):
        ClusterModel.load(tmp_path)


def test_agreement_takes_first_labels_and_skips_blanks():
    labels = ["a\nb", "a; c", "b", " b ", "", None]
    assert agreement(labels, [0, 0, 1, 1, 0, 1]) == (1.0, 1.0)
    with pytest.raises(RaksError, match="no document has a label"):
        agreement(["", None], [0, 1])


def test_unusable_documents_and_repeats_take_no_part_in_the_fit(pairs):
    unreadable = [Document(f"bad{n}", "scan.pdf", problem="no text layer") for n in range(10)]
    extra = [(one, failed_record(one, "unreadable", one.problem)) for one in unreadable]
    first, record = pairs[3]
    repeat = record | {"duplicate_of": first.id}
    extra += [(replace(first, id=f"again{n}", text=pairs[40][0].text), repeat) for n in range(20)]
    alone, found = (
        fit_clusters(count_features(some), clusters=6) for some in (pairs, pairs + extra)
    )
    assert found.clusters == alone.clusters
    expected = [*alone.assignments, *[-1] * 10, *[alone.assignments[3]] * 20]
    assert found.assignments.tolist() == expected
    assert not found.firmness[60:70].any() and not found.outliers[60:70].any()
    assert not found.vectors(None)[60:70].any()


@pytest.mark.parametrize("features", ["fused", "text"])
def test_a_stranger_is_an_outlier_and_a_mixture_is_less_firm(pairs, features):
    fitted = fit_clusters(count_features(pairs), features, 6)
    one, other = (pairs[cluster.typical[0]][0].text for cluster in fitted.clusters[:2])
    stranger = "Knead the dough with butter, cinnamon and raisins, and bake it until golden."
    found = fitted.model.assign(count_features(unmapped(one, other, f"{one} {other}", stranger)))
    assert found.outliers.tolist() == [False, False, False, True]
    assert 0 == found.firmness[3] < found.firmness[2] < found.firmness[:2].min() <= 1
    assert fitted.outliers.sum() <= 2


def test_a_large_cluster_is_split_into_named_subthemes(pairs):
    found = fit_clusters(count_features(pairs), clusters=1)
    themes = found.clusters[0].subthemes
    assert [theme.size for theme in themes] == np.bincount(found.subthemes).tolist()
    assert agreement(fields(pairs), found.subthemes)[0] > 0.5
    assert len({theme.name for theme in themes} - {found.clusters[0].name}) == len(themes) == 3
    assert all(found.subthemes[theme.typical].tolist() == [theme.number] * 5 for theme in themes)
    assert (fit_clusters(count_features(pairs), clusters=6).subthemes == -1).all()


def test_words_that_name_subjects_are_features():
    counts = count_features(unmapped("We propose computing the building's fire interest"))
    words = {"word:building", "word:computing", "word:fire", "word:interest"}
    assert set(Featuriser.fit(counts, "fused").names) == words


def test_strangers_that_come_together_are_outliers_and_bare_titles_are_not():
    random = np.random.default_rng(0)
    subject, far = np.eye(40)[:2]
    noise = np.repeat([0.1, 0.2, 0.1], [300, 100, 12])[:, None] * random.normal(size=(412, 40))
    vectors = space.unit(np.repeat([subject, far], [400, 12], axis=0) + noise)
    texts = [*["oven " * 60] * 300, *["oven"] * 100, *["oven " * 60] * 12]
    found = fit_clusters(replace(count_features(unmapped(*texts)), embeddings=vectors), clusters=1)
    assert found.outliers[400:].all() and found.outliers[:400].sum() <= 4


def test_without_a_few_papers_a_real_review_has_much_the_same_clusters(data_dir):
    papers = read_corpus([data_dir / "corpora" / "review-software.jsonl"])
    pairs = [(one, failed_record(one, "no_keywords", "none")) for one in papers]
    whole, fewer = (fit_clusters(count_features(some)) for some in (pairs, pairs[:-7]))
    assert len(fewer.clusters) == pytest.approx(len(whole.clusters), rel=0.2)
    assert adjusted_rand_score(whole.assignments[:-7], fewer.assignments) > 0.75
