"""The answers of `Review` that have several parts."""

from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False)
class Together:
    """What two papers have in common.

    Attributes:
        concepts: The labels of the concepts that both texts have, the most telling first.
        paths: Up to three paths of one or two edges, as labels, from a concept of the first paper
            to one of the second. Neither paper names a label in the middle.
    """

    concepts: list[str]
    paths: list[list[str]]


@dataclass(frozen=True, eq=False)
class ClusterProfile:
    """What a cluster is about.

    Attributes:
        subthemes: `name` and `papers`; empty for a cluster that is not split.
        concepts: `concept`, the `papers` that name it and their `share` of the cluster.
        edges: Its concept graph: `source`, `target`, and how many of its `papers` name both.
        papers: `id`, `title` and `year`, the typical ones first.
    """

    number: int
    name: str
    subthemes: pd.DataFrame
    concepts: pd.DataFrame
    edges: pd.DataFrame
    papers: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Bridge:
    """What joins two clusters.

    Attributes:
        result: The subgraph between their leading concepts, as in subgraphs.jsonl. None if
            nothing joins them, or if the run's graph is not at hand.
        edges: The edges of that, with the columns of `Review.edge`.
        papers: The clusters' papers that name a leading concept of each, or both ends of an edge
            that reaches the other: `id`, `title`, `year`, `cluster` and those `concepts`.
    """

    result: dict[str, Any] | None
    edges: pd.DataFrame
    papers: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Trends:
    """Papers by year. Repeats and papers without a year are left out.

    Attributes:
        papers: How many there are in each year.
        clusters: A row for each year, and a column for each cluster's number.
        concepts: The same for the rising and the commonest concepts, by label. A concept's papers
            are those that `find` gives for it.
        rising: `kind` (cluster or concept), `name`, its share of the papers `earlier` than
            `split` and `later`, and the `z` score of the rise among papers with as much text.
        split: The year that best divides the papers in half; None with fewer than two years.
    """

    papers: pd.Series
    clusters: pd.DataFrame
    concepts: pd.DataFrame
    rising: pd.DataFrame
    split: int | None
