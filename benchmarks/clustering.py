"""How well clusters agree with known classes, how still they hold, and which strangers they flag.

    python -m benchmarks.clustering --data FOLDER --runs FOLDER [--seeds N]

The corpora are mapped into --runs, and runs that are there already are used with their vectors.
"""

from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import adjusted_rand_score
from threadpoolctl import threadpool_limits

from benchmarks.labelled import data_parser, print_header, print_row
from mapping_pipeline import Run, map_corpus
from mapping_pipeline.clustering import Counts, Features, agreement, count_features, fit_clusters
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.feature_sets import BLOCK_WEIGHTS
from mapping_pipeline.clustering.fitting import fit_space
from mapping_pipeline.clustering.partition import RUNS, partition
from mapping_pipeline.clustering.scoring import first_label
from mapping_pipeline.run.embeddings import embeddings_of
from raks.progress import no_progress

# Each corpus's file and its column of classes. The method was developed on the first six.
LABELLED = {
    "corpora/arxiv-cs.jsonl": "category",
    "corpora/aaai14.csv": "groups",
    "corpora/medrxiv.jsonl": "category",
    "corpora/arxiv-math.jsonl": "category",
    "corpora/arxiv-disciplines.jsonl": "category",
    "corpora/nber.jsonl": "category",
    "corpora/aaai13.csv": "High-Level Keyword(s)",
    "corpora/bbc-fulltext.zip": "folder",
}
TUNED_ON = 6
# Each corpus, and another from a far field.
UNLABELLED = {
    "corpora/review-software.jsonl": "corpora/medrxiv.jsonl",
    "corpora/review-nudging.jsonl": "corpora/arxiv-cs.jsonl",
    "exports/review-ptsd.ris": "corpora/arxiv-math.jsonl",
    "corpora/pubmed-mesh.jsonl": "corpora/arxiv-cs.jsonl",
    "corpora/inspec-test.jsonl": "corpora/medrxiv.jsonl",
}
STRANGERS = 12
RANDOM_OMISSIONS = 3


class Variant(NamedTuple):
    features: Features = "fused"
    is_encoded: bool = True
    without: tuple[str, ...] = ()
    knows_count: bool = True


VARIANTS = {
    "`text`": Variant("text", is_encoded=False),
    "`graph`": Variant("graph"),
    "`graph`, no embeddings": Variant("graph", is_encoded=False),
    "`fused`": Variant(),
    "`fused`, no embeddings": Variant(is_encoded=False),
    "`fused`, no subgraphs": Variant(without=("node",)),
    "`fused`, no subgraphs or concepts": Variant(without=("node", "concept")),
    "`fused`, choosing the number": Variant(knows_count=False),
}


def encoded(run: Run, features: Features = "fused") -> Counts:
    counts = count_features(run.pairs())
    vectors = embeddings_of(run, counts, features, BuiltInEncoder(), no_progress)
    return replace(counts, embeddings=vectors)


def assignments(
    counts: Counts, features: Features, wanted: int | None, seed: int = 0
) -> NDArray[np.int32]:
    """As `fit_clusters` gives them, without the work of naming."""
    with threadpool_limits(1):
        model, count = fit_space(counts, features, wanted, seed)
        return partition(model.embed(counts), count, seed, 0 if features == "text" else RUNS)[1]


def nmi(run: Run, column: str, variant: Variant, seeds: int) -> float:
    features = variant.features
    counts = encoded(run, features) if variant.is_encoded else count_features(run.pairs())
    cells = [document.fields.get(column) for document in run.documents()]
    labels, counts = (
        [first_label(cells[row]) for row in counts.distinct],
        counts.take(counts.distinct),
    )
    wanted = len(set(labels) - {""}) if variant.knows_count else None
    with patch.dict(BLOCK_WEIGHTS[features], dict.fromkeys(variant.without, 0)):
        found = [assignments(counts, features, wanted, seed) for seed in range(seeds)]
    return mean(agreement(labels, one)[0] for one in found)


def stability(run: Run) -> tuple[str, str, str]:
    """The numbers of clusters, and the ARI without the last 1% and without a random 1%."""
    counts, random = encoded(run), np.random.default_rng(0)
    counts = counts.take(counts.distinct)
    whole, kept = assignments(counts, "fused", None), len(counts) - len(counts) // 100
    parts = [np.sort(random.permutation(len(counts))[:kept]) for _ in range(RANDOM_OMISSIONS)]
    numbers, scores = [], []
    for rows in (np.arange(kept), *parts):
        found = assignments(counts.take(rows), "fused", None)
        numbers.append(found.max() + 1)
        scores.append(adjusted_rand_score(whole[rows], found))
    counted = f"{whole.max() + 1}; {min(numbers)} to {max(numbers)}"
    return counted, f"{scores[0]:.2f}", f"{min(scores[1:]):.2f} to {max(scores[1:]):.2f}"


def outliers(run: Run, far: Run) -> tuple[str, str]:
    """How many papers of another run are flagged when added, and the share of the rest."""
    rows = np.random.default_rng(0).permutation(len(far))[:STRANGERS]
    others = list(far.pairs())
    added = [(replace(others[row][0], id=f"stranger {row}"), others[row][1]) for row in rows]
    vectors = np.vstack([encoded(run).embeddings, encoded(far).embeddings[rows]])
    counts = replace(count_features([*run.pairs(), *added]), embeddings=vectors)
    flags = fit_clusters(counts).outliers
    return str(flags[-STRANGERS:].sum()), f"{flags[:-STRANGERS].mean():.1%}"


def main() -> None:
    parser = data_parser("Measure clustering, with each part of the features left out in turn.")
    parser.add_argument("--runs", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    runs = {
        file: map_corpus(options.data / file, options.runs / Path(file).stem)
        for file in (*LABELLED, *UNLABELLED)
    }
    print_header("corpus", "clusters", "last 1%", "random 1%", "strangers", "others")
    for file, far in UNLABELLED.items():
        print_row(Path(file).stem, *stability(runs[file]), *outliers(runs[file], runs[far]))
    print_header("features", *(Path(file).stem for file in LABELLED), "mean of the first six")
    for name, variant in VARIANTS.items():
        scores = [nmi(runs[file], LABELLED[file], variant, options.seeds) for file in LABELLED]
        print_row(name, *(f"{score:.3f}" for score in (*scores, mean(scores[:TUNED_ON]))))


if __name__ == "__main__":
    main()
