"""Writing the grown graph: the base graph, with the terms and edges of a sample."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.growth.edges import RELATIONS, name_edges, paper_edges
from mapping_pipeline.growth.labels import Labeller, Mention, mentions_of
from mapping_pipeline.growth.senses import SampleSenses
from mapping_pipeline.linking.concepts import Concept, Node, written_key
from mapping_pipeline.linking.linker import Sense, Senses
from mapping_pipeline.linking.names import GraphNames
from raks.graph.building.growing import grow_graph
from raks.graph.store import Graph
from raks.normalise import is_acronym, normalise
from topic_extraction.words import Passage

LEADING_CONCEPTS = 3
LARGEST_COPIED = 500_000
"""Of a base graph with more nodes, only those that the sample names are kept, with neighbours."""
NEIGHBOURS_KEPT = 20


def grow(
    base: GraphNames,
    passages: Sequence[Passage],
    sample: SampleSenses,
    terms: Container[str],
    folder: Path,
) -> tuple[Graph, Senses]:
    """The grown graph, and the sample's senses in its node numbers.

    A new term is stored if it is among `terms`, and among some paper's concepts.
    """
    papers = _stored_concepts(sample.papers, terms)
    names: defaultdict[Node, Counter[str]] = defaultdict(Counter)
    mentions: defaultdict[str, list[Mention]] = defaultdict(list)
    texts: dict[str, str] = {}
    for passage, concepts in zip(passages, papers, strict=True):
        for candidate, node in concepts:
            names[node][key := written_key(candidate)] += 1
            mentions[key] += mentions_of(candidate, passage)
            texts.setdefault(key, candidate.text)
    labeller, labels = Labeller(passages), {}
    for node, own in names.items():
        [(key, _)] = own.most_common(1)
        labels[node] = labeller.label(texts[key], mentions[key])
    ids = {node: node if isinstance(node, str) else base.graph.ids[node] for node in names}
    curated = [node for node in names if isinstance(node, int)]

    loose = {ids[node] for node in ids if isinstance(node, str) or not base.degree(node)}
    leading = {ids[node] for concepts in papers for _, node in concepts[:LEADING_CONCEPTS]}
    usual = sorted((count, key, ids[n]) for n, own in names.items() for key, count in own.items())
    used = {key: node for _, key, node in usual}
    to_join = {key: node for key, node in used.items() if node in loose}
    named = list(name_edges(to_join | _unused_loose(base, names), used, leading))
    graph = grow_graph(
        base.graph,
        folder,
        terms={node: label for node, label in labels.items() if isinstance(node, str)},
        edges=named + paper_edges([[ids[node] for _, node in own] for own in papers], named),
        relations=RELATIONS,
        labels={n: labels[n] for n in curated if _may_replace(base.graph.labels[n], labels[n])},
        aliases={
            ids[node]: others
            for node, own in names.items()
            if (others := [key for key in own if key.lower() != normalise(labels[node])])
        },
        keep=_kept_nodes(base, curated),
    )
    return graph, _renumbered(sample.by_phrase, base.graph, graph)


def _stored_concepts(papers: list[list[Concept]], terms: Container[str]) -> list[list[Concept]]:
    """Each paper's concepts that get a node. A term's spellings share its commonest id."""
    uses = Counter(node for own in papers for _, node in own if isinstance(node, str))
    spellings = {node.replace(" ", ""): node for node in sorted(uses, key=lambda n: (uses[n], n))}
    kept = {
        node.replace(" ", "")
        for own in papers
        for one, node in own
        if isinstance(node, str) and one.key in terms
    }
    stored = []
    for concepts in papers:
        own: dict[Node, Concept] = {}
        for candidate, node in concepts:
            if isinstance(node, int) or node.replace(" ", "") in kept:
                node = node if isinstance(node, int) else spellings[node.replace(" ", "")]
                own.setdefault(node, Concept(candidate, node))
        stored.append([*own.values()])
    return stored


def _may_replace(curated: str, usual: str) -> bool:
    """An acronym says less than a curated label, unless it is that label in other capitals."""
    return not is_acronym(usual) or normalise(usual) == normalise(curated)


def _unused_loose(base: GraphNames, used: Container[Node]) -> dict[str, str]:
    """The ids, by name, of the base's other nodes without edges, which later papers may name."""
    if base.graph.node_count > LARGEST_COPIED:
        return {}
    graph = base.graph
    nodes = [
        n for n in np.flatnonzero(np.diff(graph.adjacency.offsets) == 0).tolist() if n not in used
    ]
    labels = zip(graph.labels.take(nodes), graph.ids.take(nodes), strict=True)
    return {normalise(label): node_id for label, node_id in labels if "(" not in label}


def _kept_nodes(base: GraphNames, named: list[int]) -> NDArray[np.int64] | None:
    if base.graph.node_count <= LARGEST_COPIED:
        return None
    around = (other for node in named for other in base.curated_neighbours(node, NEIGHBOURS_KEPT))
    return np.unique([0, *named, *around])


def _renumbered(senses: Senses, base: Graph, graph: Graph) -> Senses:
    numbers = {node_id: node for node, node_id in enumerate(graph.ids.to_arrow().to_pylist())}

    def moved(sense: Sense) -> Sense:
        return sense._replace(node=numbers.get(base.ids[sense.node], -1))

    return {key: [new for new in map(moved, own) if new.node >= 0] for key, own in senses.items()}
