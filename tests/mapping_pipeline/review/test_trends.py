from itertools import combinations

import numpy as np
import pytest

from mapping_pipeline.review import Review, counting
from mapping_pipeline.review.rising import Comparison


def test_only_the_true_rise_is_listed_and_under_one_name(dated_run):
    trends = Review(dated_run).trends()
    rising = trends.rising.query("kind == 'concept'")
    assert trends.split == 2015
    assert rising[["name", "earlier", "later"]].to_numpy().tolist() == [
        ["deep neural network", 1 / 40, 21 / 40]
    ]
    # It is in every abstract, and only more papers have one.
    assert trends.concepts["aspirin"].tolist() == [5, 5, 15, 15]


@pytest.mark.parametrize("name", ["dated_run", "known_run", "grown_run"])
def test_trends_count_what_find_lists(request, name):
    review = Review(request.getfixturevalue(name))
    for label, counts in review.trends().concepts.items():
        found = review.find(label).query("duplicate_of.isna()")
        assert counts[counts > 0].to_dict() == found["year"].value_counts().to_dict(), label


@pytest.mark.parametrize("name", ["known_run", "spelling_run"])
def test_counting_by_index_agrees_with_the_search(request, monkeypatch, name):
    monkeypatch.setattr(counting, "BLOCK_PAPERS", 3)
    run = request.getfixturevalue(name)
    finder = Review(run)._finder
    phrases = ["RAG", "rag", "US", "C++", "图谱", "blood thinner", "mice", "post-traumatic stress"]
    phrases += ["retrieval augmented generation", "A* search", "non smokers", "key word"]
    terms = [finder.terms.of(phrase) for phrase in phrases]
    counted = counting.rows_found(terms, finder.papers, run.documents())
    for phrase, rows in zip(phrases, counted, strict=True):
        hits = {hit.row for hit in finder.find(phrase, run.documents()).hits}
        assert rows.tolist() == sorted(hits - {*finder.papers.duplicate_of}), phrase


def test_the_p_value_is_that_of_dealing_out_every_way():
    strata, is_late = np.repeat([0, 2], 5), np.array([0, 0, 0, 1, 1, 0, 1, 1, 1, 1], bool)
    lates = [
        is_late[[*one, *other]].sum()
        for one in combinations(range(5), 2)
        for other in combinations(range(5, 10), 3)
    ]
    comparison, members = Comparison(strata, is_late), np.array([0, 3, 6, 7, 8])
    assert comparison.p_value(members) == pytest.approx(np.mean(np.array(lates) >= 4))
    assert comparison.z_score(members) == pytest.approx((4 - np.mean(lates)) / np.std(lates))


def test_chance_alone_makes_nothing_rise():
    rng = np.random.default_rng(0)
    comparison = Comparison(np.zeros(400, np.intp), np.arange(400) >= 200)
    family = [rng.choice(400, 30, replace=False) for _ in range(500)]
    assert sum(comparison.z_score(one) >= 2 for one in family) > 5
    assert comparison.are_rising([*family, np.arange(195, 230)]) == [False] * 500 + [True]
