import copy
import pickle
import shutil

import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from mapping_pipeline.transformer import SubgraphVectorizer
from raks.errors import RaksError
from tests.mapping_pipeline.run.support import build_example_graph, example_rows

TEXTS = [f"{row['title']}. {row['abstract']}" for row in example_rows()]
FIELDS = [row["field"] for row in example_rows()]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return build_example_graph(tmp_path_factory.mktemp("graph"))


@pytest.fixture(scope="module")
def fitted(graph):
    return SubgraphVectorizer(graph, settings={"k": 2}).fit(TEXTS)


def same(a, b):
    return a.shape == b.shape and (a != b).nnz == 0


def test_it_classifies_in_a_pipeline_from_subgraphs_alone(graph):
    pipeline = make_pipeline(
        SubgraphVectorizer(graph, features="graph", settings={"partial_names": True}),
        RidgeClassifier(),
    )
    assert cross_val_score(pipeline, pd.Series(TEXTS), FIELDS, cv=2).mean() > 0.8


def test_columns_have_names_that_say_what_a_text_holds(fitted):
    names = fitted.get_feature_names_out()
    row = fitted.transform(["Query optimization and transaction processing in SQL."])
    assert len(set(names)) == len(names) == row.shape[1]
    assert "node:sql" in names[row.indices]
    assert "node:face recognition" not in names[row.indices]


def test_subgraph_vectors_follow_the_usual_columns(fitted, tiny_encoder):
    wider = copy.copy(fitted).set_params(subgraph_vectors=True)
    usual, rows = fitted.transform([*TEXTS[:3], ""]), wider.transform([*TEXTS[:3], ""])
    assert same(rows[:, :-384], usual)
    assert pytest.approx([1, 1, 1, 0], abs=1e-5) == rows[:, -384:].power(2).sum(axis=1).A1
    names = wider.get_feature_names_out()
    assert (len(names), names[-384], names[-1]) == (rows.shape[1], "vector:0", "vector:383")


def test_a_row_depends_only_on_its_text(fitted):
    assert same(fitted.transform(TEXTS[7:9]), fitted.transform(TEXTS)[7:9])
    assert fitted.transform([""]).nnz == 0
    assert fitted.transform([]).shape == (0, len(fitted.get_feature_names_out()))


def test_a_clone_is_unfitted_and_fits_the_same(fitted):
    twin = clone(fitted)
    with pytest.raises(NotFittedError):
        twin.transform(TEXTS)
    assert same(twin.fit_transform(iter(TEXTS)), fitted.transform(TEXTS))


def test_a_pickle_transforms_the_same_and_checks_its_graph(fitted, graph, tmp_path):
    saved, expected = pickle.dumps(fitted), fitted.transform(TEXTS)
    assert same(pickle.loads(saved).transform(TEXTS), expected)
    moved = shutil.copytree(graph, tmp_path / "moved")
    assert same(pickle.loads(saved).set_params(graph=moved).transform(TEXTS), expected)
    other = build_example_graph(tmp_path / "other", example_rows()[:30])
    with pytest.raises(RaksError, match="fingerprint"):
        pickle.loads(saved).set_params(graph=other).transform(TEXTS)


@pytest.mark.parametrize("texts", ["one string", pd.DataFrame({"text": TEXTS}), ["text", None]])
def test_what_is_not_a_column_of_texts_is_refused(fitted, texts):
    with pytest.raises(RaksError, match="text"):
        fitted.transform(texts)
