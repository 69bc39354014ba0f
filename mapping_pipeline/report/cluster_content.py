"""What a report holds of each cluster, and of the bridges between them."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.report.groups import Group
from mapping_pipeline.report.pictures.corpus_map import middle_of
from mapping_pipeline.report.subgraphs import drawable
from mapping_pipeline.review.bridges import Bridges
from mapping_pipeline.review.themes import Themes
from raks.graph.store import Graph

LISTED_CONCEPTS = 16
BRIDGE_ENDS = 400
"""Shared evenly among the clusters, so up to 20 clusters each get a bridge to every other."""


def cluster_entries(
    clusters: Clusters, groups: Sequence[Group], themes: Themes, points: NDArray[np.float32]
) -> list[dict[str, Any]]:
    """An entry for each group, cluster -1 included."""
    by_number = {cluster.number: cluster for cluster in clusters.clusters}
    entries = []
    for number, name, colour, rows in groups:
        cluster, result = by_number.get(number), themes.concept_graph(number)
        parts = cluster.subthemes if cluster else []
        entries.append(
            {
                "number": number,
                "name": name,
                "colour": colour,
                "point": middle_of(points[rows]).tolist() if cluster and len(rows) else None,
                "typical": cluster.typical if cluster else [],
                "subthemes": [{"number": p.number, "name": p.name, "size": p.size} for p in parts],
                "concepts": list(islice(themes.concepts(number).items(), LISTED_CONCEPTS)),
                "graph": result and drawable(result, themes.papers.network),
            }
        )
    return entries


def bridge_entries(themes: Themes, graph: Graph | None) -> list[dict[str, Any]]:
    """The bridges from each cluster to those most like it, the likest pair first."""
    pairs = _likest_pairs(themes)
    bridges = Bridges(themes, graph if pairs else None)
    entries = []
    for pair in pairs:
        crossing = bridges.between(*pair)
        entries.append(
            {
                "clusters": pair,
                "graph": crossing.result and drawable(crossing.result, themes.papers.network),
                "sides": crossing.sides,
                "concepts": crossing.concepts,
                "rows": crossing.rows,
            }
        )
    return entries


def _likest_pairs(themes: Themes) -> list[tuple[int, int]]:
    """Clusters are alike if their papers name the same concepts."""
    numbers, papers = [n for n in themes.numbers if themes.concepts(n)], themes.papers
    if len(numbers) < 2:
        return []
    members = sparse.csr_matrix(np.array(numbers)[:, None] == themes.assignments, dtype=np.float64)
    profiles = (members @ papers.prominence).sqrt()
    products = (profiles @ profiles.T).toarray()
    cosines = (products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))).round(9)
    np.fill_diagonal(cosines, -1)
    each = min(len(numbers) - 1, max(1, BRIDGE_ENDS // len(numbers)))
    likest = np.argsort(-cosines, axis=1, kind="stable")[:, :each].tolist()
    pairs = sorted({(min(a, b), max(a, b)) for a, others in enumerate(likest) for b in others})
    return [(numbers[a], numbers[b]) for a, b in sorted(pairs, key=lambda pair: -cosines[pair])]
