import numpy as np
import pytest
from sklearn.manifold import TSNE, trustworthiness
from sklearn.metrics import adjusted_rand_score
from threadpoolctl import threadpool_limits

from mapping_pipeline.clustering import coordinates, layout, nearest, neighbours, partition
from mapping_pipeline.clustering.partition import choose_count, kept_inside
from mapping_pipeline.clustering.space import unit
from mapping_pipeline.clustering.tsne import tsne


def blobs(groups, size, seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.1, (groups * size, 20))
    labels = np.repeat(np.arange(groups), size)
    return unit((np.eye(20)[labels] + noise).astype(np.float32)), labels


@pytest.mark.parametrize("count", [0, 1, 2, 6, 113, 500])
def test_nearest_agrees_with_the_whole_matrix(count, monkeypatch):
    monkeypatch.setattr(neighbours, "BLOCK_CELLS", 5_000)
    vectors = blobs(1, count)[0]
    cosines = vectors @ vectors.T
    np.fill_diagonal(cosines, -2)
    rows, found = nearest(vectors, 5)
    expected = -np.sort(-cosines, axis=1)[:, : max(0, min(5, count - 1))]
    np.testing.assert_allclose(found, expected, atol=1e-5)
    np.testing.assert_allclose(np.take_along_axis(cosines, rows, 1), expected, atol=1e-5)


def test_a_document_among_its_copies_is_not_its_own_neighbour():
    rows, _ = nearest(np.ones((9, 1), np.float32), 3)
    assert (rows != np.arange(9)[:, None]).all()


def test_the_map_keeps_groups_together_beyond_its_sample(monkeypatch):
    monkeypatch.setattr(layout, "MOST_LANDMARKS", 60)
    vectors, labels = blobs(3, 60)
    points = coordinates(vectors)
    centres = np.array([points[labels == label].mean(axis=0) for label in range(3)])
    assert (np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1) == labels).all()
    assert 0 <= points.min() < points.max() <= 1
    assert np.array_equal(points, coordinates(vectors))


@pytest.mark.parametrize("dimensions", [3, 12])
def test_the_map_keeps_neighbours_as_well_as_scikit_learns(dimensions):
    vectors = unit(np.random.default_rng(0).normal(size=(150, dimensions)).astype(np.float32))
    vectors[:5] = 0  # documents with no text
    with threadpool_limits(1):  # its threads spin on a busy machine
        plain = TSNE(max_iter=500, random_state=0).fit_transform(vectors)
    assert trustworthiness(vectors, tsne(vectors, 0)) > trustworthiness(vectors, plain) - 0.02


@pytest.mark.parametrize("count", [0, 1, 2, 30])
def test_identical_documents_get_distinct_places(count):
    assert len(np.unique(coordinates(np.zeros((count, 4), np.float32)), axis=0)) == count


@pytest.mark.parametrize("groups", [2, 4, 9])
def test_the_number_of_clear_groups_is_found(groups):
    vectors = blobs(groups, 30)[0]
    assert choose_count(vectors, vectors, seed=0) == groups


def test_modularity_agrees_with_networkx():
    import networkx

    vectors, labels = blobs(3, 10)
    rows, cosines = nearest(vectors, 12)
    weights = cosines.clip(min=0)
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(
        (row, int(other), float(weight))
        for row in range(30)
        for other, weight in zip(rows[row], weights[row], strict=True)
    )
    groups = [set(np.flatnonzero(labels == label).tolist()) for label in range(3)]
    expected = networkx.community.modularity(graph, groups)
    inside, by_chance = kept_inside(rows, weights / weights.sum(), labels)
    assert inside - by_chance == pytest.approx(expected, abs=1e-6)


def test_fields_that_are_well_apart_are_not_divided_further(monkeypatch):
    labels = np.repeat(np.arange(10), 40)
    fields = np.eye(5)[labels // 2]
    noise = np.random.default_rng(1).normal(0, 0.15, (400, 20))
    wide = unit(np.hstack([fields, 0.35 * np.eye(10)[labels], noise]).astype(np.float32))
    monkeypatch.setattr(partition, "CLEAN_CUT", 0)
    assert choose_count(wide, wide, seed=0) > 5
    monkeypatch.setattr(partition, "CLEAN_CUT", 0.01)
    assert choose_count(wide, wide, seed=0) == 5


def test_a_consensus_changes_less_with_a_few_points_than_plain_k_means():
    vectors = unit(np.random.default_rng(0).normal(size=(300, 6)).astype(np.float32))

    def agreement(runs):
        whole = partition.partition(vectors, 8, 0, runs)[1]
        fewer = [partition.partition(vectors[:-n], 8, 0, runs)[1] for n in (1, 2, 3, 4)]
        return np.mean([adjusted_rand_score(whole[: len(one)], one) for one in fewer])

    assert agreement(partition.RUNS) > agreement(0) + 0.1
