"""What each cluster is about: its own concepts, and how its papers join them."""

from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.review.network import NAMED_WITH
from mapping_pipeline.review.papers import Papers

DRAWN_CONCEPTS = 10
CORE_CONCEPTS = 2
CHECKED_CONCEPTS = 60
SINGLE_WORD_WEIGHT = 0.6


class Themes:
    """The concepts of a run's clusters, which are known by their numbers."""

    def __init__(self, papers: Papers, clusters: Clusters) -> None:
        self.papers, self.assignments = papers, clusters.assignments
        self.numbers = [cluster.number for cluster in clusters.clusters if cluster.number >= 0]

    def rows(self, cluster: int) -> NDArray[np.intp]:
        """A cluster's papers, without repeats."""
        return np.flatnonzero((self.assignments == cluster) & self.papers.is_counted)

    @cached_property
    def _ranked(self) -> dict[int, dict[int, int]]:
        ranked = {}
        labels = self.papers.network.labels
        specific = np.array([1 if " " in label else SINGLE_WORD_WEIGHT for label in labels])
        for cluster in self.numbers:
            own = self.papers.prominence[self.rows(cluster)]
            concepts, counts = np.unique(own.indices, return_counts=True)
            weights = np.bincount(own.indices, own.data)[concepts]
            merits = weights * counts / self.papers.uses[concepts] * specific[concepts]
            order = np.argsort(-merits, kind="stable")
            best = dict(zip(concepts[order].tolist(), counts[order].tolist(), strict=True))
            for fragment in sorted(self.papers.fragments(list(islice(best, CHECKED_CONCEPTS)))):
                best[fragment] = best.pop(fragment)  # to the end
            ranked[cluster] = best
        return ranked

    def concepts(self, cluster: int) -> dict[int, int]:
        """How many of its papers name each concept; first those that are common only there."""
        return self._ranked.get(cluster, {})

    def concept_graph(self, cluster: int) -> dict[str, Any] | None:
        """The leading concepts as a result, joined by the strongest tree of shared papers."""
        network, counts = self.papers.network, self.concepts(cluster)
        leading = list(counts)[:DRAWN_CONCEPTS]
        if not leading:
            return None
        nodes: list[dict[str, Any]] = [
            {
                "id": network.ids[concept],
                "label": network.labels[concept],
                "role": "central" if rank < CORE_CONCEPTS else "marginal",
                "keywords": [],
                "origin": "corpus" if concept in network.grown else "graph",
            }
            for rank, concept in enumerate(leading)
        ]
        edges = self.strongest_tree(leading, self.papers.mentions[self.rows(cluster)])
        return {"central_node": nodes[0]["id"], "nodes": nodes, "edges": edges}

    def strongest_tree(
        self, concepts: list[int], mentions: sparse.csr_matrix
    ) -> list[dict[str, Any]]:
        """Edges between concepts, which are the stronger, the more of their papers name both."""
        own, ids = mentions[:, concepts], [self.papers.network.ids[one] for one in concepts]
        both = (own.T @ own).toarray()
        strengths = np.triu(both**1.5 / np.sqrt(np.outer(both.diagonal(), both.diagonal())), 1)
        pairs = zip(*minimum_spanning_tree(sparse.csr_matrix(-strengths)).nonzero(), strict=True)
        about = {"relation": NAMED_WITH[0], "label": NAMED_WITH[1], "origin": "corpus"}
        return [
            {"source": ids[a], "target": ids[b], **about, "papers": int(both[a, b])}
            for a, b in pairs
        ]
