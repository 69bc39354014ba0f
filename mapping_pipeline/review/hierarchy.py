"""What the graph calls the papers' concepts, and the concepts above them in its hierarchy."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.review.papers import Papers
from raks.graph.store import Graph

# Relations by the last part of their id, or by their label, without case and spaces. The number
# is how many such edges may follow one another, and is negative where they lead downward.
_STEPS = {
    **dict.fromkeys(("broader", "broadertransitive", "subclassof", "isa", "p279"), 5),
    **dict.fromkeys(("narrower", "narrowertransitive"), -5),
    "kindof": 3,
    "supertopicof": -1,
}
_STEPS_BY_ID = {"nasa:broader": 2}
_MINED = "superTopicOf"
"""CSO's hierarchy was mined from papers, and has "student model" under "e-learning"."""
RARE = 10
"""A mined edge counts if two papers name both its ends, or one paper where the narrower is rare."""
MOST_BROADER = 40


def names_in_graph(
    graph: Graph, papers: Papers, concepts: Sequence[int]
) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each concept number, with its own names and those of the nearest concepts above it.

    A chain keeps to one relation, since vocabularies use the same name in different senses.
    """
    steps = _steps_of_relations(graph)
    offsets, neighbours, _, edges = map(np.asarray, graph.adjacency)
    relations, mined = np.asarray(graph.edge_relations), graph.relation_ids.find(_MINED)
    # 0 where a relation's source is the narrower end, 1 where its target is, and 2 for neither.
    narrow_end = np.where(steps > 0, 0, np.where(steps < 0, 1, 2))
    longest = np.abs(steps).tolist()

    @cache
    def parents(node: int) -> list[tuple[int, int]]:
        slots = slice(offsets[node], offsets[node + 1])
        kinds = relations[edges[slots] >> 1]
        up = narrow_end[kinds] == edges[slots] & 1
        return list(zip(kinds[up].tolist(), neighbours[slots][up].tolist(), strict=True))

    @cache
    def names(node: int) -> list[str]:
        return [graph.labels[node], *graph.aliases(node)]

    def is_supported(concept: int, above: int) -> bool:
        broader = papers.network.numbers.get(id_of(above))
        both = 0 if broader is None else len(papers.naming_both(concept, broader))
        return both >= (1 if papers.uses[concept] <= RARE else 2)

    nodes, id_of = range(graph.node_count), cache(graph.ids.__getitem__)
    for concept in concepts:
        # As `graph.node_index`, but thousands of binary searches share most of their steps.
        node = bisect_left(nodes, papers.network.ids[concept], key=id_of)
        if node not in nodes or id_of(node) != papers.network.ids[concept]:
            continue
        found = [
            (relation, above, 1)
            for relation, above in parents(node)
            if relation != mined or is_supported(concept, above)
        ]
        for relation, above, depth in found:
            if depth < longest[relation] and len(found) < MOST_BROADER:
                found += [(*up, depth + 1) for up in parents(above) if up[0] == relation]
        broader = [name for _, above, _ in found if above != node for name in names(above)]
        yield concept, names(node), broader


def _steps_of_relations(graph: Graph) -> NDArray[np.int64]:
    steps = []
    for number in range(len(graph.relation_ids)):
        relation, label = graph.relation_ids[number], graph.relation_labels[number]
        names = (re.split("[:/#]", relation)[-1], label)
        by_id, by_label = (_STEPS.get(re.sub(r"[\W_]", "", name).lower(), 0) for name in names)
        steps.append(_STEPS_BY_ID.get(relation) or by_id or by_label)
    return np.array(steps, np.int64)
