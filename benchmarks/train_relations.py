"""Learn the weights by which a sentence's pairs of mentions are scored, and write them.

    python -m benchmarks.train_relations --data FOLDER

FOLDER holds relations/scierc-train.jsonl and relations/cdr-train.jsonl. The papers are read as
`raks map` reads them, so train again after any change to phrases, folding or features.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.feature_extraction.text import CountVectorizer

from benchmarks.labelled import data_parser
from benchmarks.marked import SETS, Marked, read_marked
from mapping_pipeline import Settings
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.mapping.own_planning import OwnGraphPlanner
from raks import Engine, open_graph
from topic_extraction.relation_features import PairFeatures
from topic_extraction.relations import WEIGHTS_FILE
from topic_extraction.vectors import cosines_within

CREDIT = (
    "Learnt by benchmarks/train_relations.py from the training parts of SciERC (Luan, He, "
    "Ostendorf and Hajishirzi, 2018) and BC5CDR (Li et al., 2016; NCBI)."
)
SET_WEIGHTS = {"scierc": 1.0, "cdr": 2.0}
"""BC5CDR has about half as many marked relations."""
UNMARKED_WEIGHT = 0.01
"""Of a pair with a phrase that nobody marked. It is taken for unrelated, but may well not be."""
MOST_IDEAS = 14
FEWEST_USES = 20
PENALTY = 10.0
SMALLEST_KEPT = 0.02


class Example(NamedTuple):
    """Two ideas of a paper, with the features of each pair of their mentions."""

    pairs: list[tuple[str, ...]]
    is_related: bool
    weight: float


def examples(papers: Sequence[Marked], weight: float = 1.0) -> Iterator[Example]:
    """The ideas that meet in some papers' sentences."""
    documents = [paper.document for paper in papers]
    names = PairFeatures[tuple[str, ...]](tuple)
    with TemporaryDirectory() as folder:
        model = fit_model(documents, open_graph("science"), Settings(), Path(folder, "graph"))
        planner = OwnGraphPlanner(model, Engine(model.graph, "cpu", 1))
        readings = model.extractor.read_many((one.title, one.text) for one in documents)
        for paper, reading in zip(papers, readings, strict=True):
            ideas = [*planner.ideas(reading)[2].values()][:MOST_IDEAS]
            terms = [paper.term_of([idea.candidate.text, idea.candidate.key]) for idea in ideas]
            [cosines] = cosines_within([[idea.candidate.key for idea in ideas]])
            meetings = defaultdict(list)
            for pair, features in names.pairs(reading.passage, ideas, cosines):
                meetings[frozenset((pair.one, pair.other))].append(features)
            for both, pairs in meetings.items():
                ends = frozenset(terms[idea] for idea in both)
                if None in ends:
                    yield Example(pairs, False, weight * UNMARKED_WEIGHT)
                elif len(ends) == 2:
                    yield Example(pairs, ends in paper.related, weight)


def train(found: Sequence[Example]) -> dict[str, float]:
    """The weight of each feature that matters.

    People marked that two terms are related, and not always where. So this is multiple-instance
    learning: it fits the chance that at least one pair of their mentions relates them.
    """
    counter = CountVectorizer(analyzer=list, min_df=FEWEST_USES, dtype=float)
    matrix = counter.fit_transform([pair for example in found for pair in example.pairs])
    owners = np.repeat(np.arange(len(found)), [len(example.pairs) for example in found])
    related = np.array([example.is_related for example in found])
    shares = np.array([example.weight for example in found])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logits = matrix @ weights
        surprise = np.bincount(owners, np.logaddexp(0, logits)) + 1e-9  # if none relates them
        chance = -np.expm1(-surprise)
        costs = shares * np.where(related, -np.log(chance), surprise)
        slopes = shares * np.where(related, 1 - 1 / chance, 1)
        gradient = matrix.T @ (slopes[owners] * expit(logits)) + PENALTY * weights
        return costs.sum() + PENALTY * weights @ weights / 2, gradient

    best = minimize(loss, np.zeros(matrix.shape[1]), jac=True, method="L-BFGS-B").x
    learnt = zip(counter.get_feature_names_out(), best.round(2).tolist(), strict=True)
    return {name: weight for name, weight in learnt if abs(weight) >= SMALLEST_KEPT}


if __name__ == "__main__":
    data = data_parser("Train the scorer of relations.").parse_args().data
    sets = (examples(read_marked(data, f"{name}-train"), SET_WEIGHTS[name]) for name in SETS)
    learnt = train([*chain.from_iterable(sets)])
    content = json.dumps({"credit": CREDIT, "weights": learnt}, indent=0)
    WEIGHTS_FILE.write_text(content + "\n", encoding="ascii")
    print(f"wrote {len(learnt):,} weights to {WEIGHTS_FILE}")
