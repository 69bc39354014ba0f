"""Writing the grown graph: the base graph, with the terms and edges of a sample."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.growth.edges import RELATIONS, Use, name_edges, paper_edges
from mapping_pipeline.growth.labels import Labeller, Mention
from mapping_pipeline.growth.senses import SampleSenses
from mapping_pipeline.linking.linker import MOST_CONCEPTS, Sense, Senses
from mapping_pipeline.linking.names import GraphNames
from raks.graph.building.growing import grow_graph
from raks.graph.store import Graph
from raks.normalise import is_acronym, normalise
from topic_extraction.words import Passage

TERM_PREFIX = "term:"
LEADING_CONCEPTS = 3
LARGEST_COPIED = 500_000
"""Of a base graph with more nodes, only those that the sample names are kept, with neighbours."""
NEIGHBOURS_KEPT = 20


def grow(
    base: GraphNames | None, passages: Sequence[Passage], sample: SampleSenses, folder: Path
) -> tuple[Graph, Senses]:
    """The grown graph, and the sample's senses in its node numbers."""
    papers = [concepts[:MOST_CONCEPTS] for concepts in sample.papers]
    names: defaultdict[int, Counter[str]] = defaultdict(Counter)
    mentions: defaultdict[str, list[Mention]] = defaultdict(list)
    texts: dict[str, str] = {}
    for passage, concepts in zip(passages, papers, strict=True):
        for candidate, node in concepts:
            names[node][candidate.key] += 1
            mentions[candidate.key] += [Mention(passage, span) for span in candidate.spans[:3]]
            texts.setdefault(candidate.key, candidate.text)
    keys = {node: own.most_common(1)[0][0] for node, own in names.items()}
    labeller = Labeller(passages)
    labels = {node: labeller.label(texts[key], mentions[key]) for node, key in keys.items()}
    ids = {
        node: base.graph.ids[node] if base and node >= 0 else TERM_PREFIX + key
        for node, key in keys.items()
    }

    loose = {ids[node] for node in ids if node < 0 or not (base and base.degree(node))}
    leading = {ids[node] for concepts in papers for _, node in concepts[:LEADING_CONCEPTS]}
    usual = sorted((count, key, ids[n]) for n, own in names.items() for key, count in own.items())
    used = {key: node for _, key, node in usual}
    to_join = {key: node for key, node in used.items() if node in loose} | _unused_loose(
        base, names
    )
    named = list(name_edges(to_join, used, leading))
    uses = [
        [Use(ids[node], [span.first for span in candidate.spans]) for candidate, node in concepts]
        for concepts in papers
    ]
    graph = grow_graph(
        base.graph if base else None,
        folder,
        terms={ids[node]: label for node, label in labels.items() if node < 0}
        or _placeholder(base),
        edges=named + paper_edges(uses, named),
        relations=RELATIONS,
        labels={
            node: label for node, label in labels.items() if node >= 0 and not is_acronym(label)
        },
        aliases={
            ids[node]: others
            for node, own in names.items()
            if (others := [key for key in own if key != normalise(labels[node])])
        },
        keep=_kept_nodes(base, [node for node in names if node >= 0]),
    )
    return graph, _renumbered(sample.by_phrase, ids, base, graph)


def _unused_loose(base: GraphNames | None, used: Container[int]) -> dict[str, str]:
    """The ids, by name, of the base's other nodes without edges, which later papers may name."""
    if base is None or base.graph.node_count > LARGEST_COPIED:
        return {}
    graph = base.graph
    nodes = [
        n for n in np.flatnonzero(np.diff(graph.adjacency.offsets) == 0).tolist() if n not in used
    ]
    labels = zip(graph.labels.take(nodes), graph.ids.take(nodes), strict=True)
    return {normalise(label): node_id for label, node_id in labels if "(" not in label}


def _placeholder(base: GraphNames | None) -> dict[str, str]:
    """A graph needs a node, even where neither a base nor the corpus gives one."""
    return {} if base else {TERM_PREFIX: "-"}


def _kept_nodes(base: GraphNames | None, named: list[int]) -> NDArray[np.int64] | None:
    if base is None or base.graph.node_count <= LARGEST_COPIED:
        return None
    around = (other for node in named for other in base.curated_neighbours(node, NEIGHBOURS_KEPT))
    return np.unique([0, *named, *around])


def _renumbered(
    senses: Senses, ids: Mapping[int, str], base: GraphNames | None, graph: Graph
) -> Senses:
    numbers = {node_id: node for node, node_id in enumerate(graph.ids.to_arrow().to_pylist())}

    def moved(sense: Sense) -> Sense:
        node_id = base.graph.ids[sense.node] if base and sense.node >= 0 else ids.get(sense.node)
        return sense._replace(node=numbers.get(node_id, -1))

    return {key: [new for new in map(moved, own) if new.node >= 0] for key, own in senses.items()}
