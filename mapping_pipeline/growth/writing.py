"""Writing the grown graph: the base graph, with the terms and edges of a sample."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.growth.edges import RELATIONS, name_edges, paper_edges
from mapping_pipeline.growth.labels import Labeller
from mapping_pipeline.growth.uses import Use
from mapping_pipeline.linking.concepts import Node
from mapping_pipeline.linking.linker import Sense, Senses
from mapping_pipeline.linking.names import GraphNames
from raks.graph.building.growing import grow_graph
from raks.graph.names import NameIndex
from raks.graph.store import Graph
from raks.normalise import is_acronym, normalise

LEADING_CONCEPTS = 3
LARGEST_COPIED = 500_000
"""Of a base graph with more nodes, only those that the sample names are kept, with neighbours."""
NEIGHBOURS_KEPT = 20


def grow(
    base: GraphNames,
    sample: Sequence[Sequence[Use]],
    senses: Senses,
    written: Counter[str],
    terms: Container[str],
    folder: Path,
) -> tuple[Graph, Senses]:
    """The grown graph, and the sample's senses in its node numbers.

    A new term is stored if it is among `terms`, and among some paper's concepts.
    """
    papers = _stored_uses(sample, terms)
    names: defaultdict[Node, Counter[str]] = defaultdict(Counter)
    uses: defaultdict[str, list[Use]] = defaultdict(list)
    for paper in papers:
        for node, use in paper.items():
            names[node][use.written] += 1
            uses[use.written].append(use)
    labeller, labels = Labeller(lambda: written), {}
    for node, own in names.items():
        commonest = uses[max(own, key=own.__getitem__)]
        labels[node] = labeller.label(commonest[0].text, [use.mentions for use in commonest])
    ids = {node: node if isinstance(node, str) else base.graph.ids[node] for node in names}
    curated = [node for node in names if isinstance(node, int)]

    loose = {ids[node] for node in ids if isinstance(node, str) or not base.degree(node)}
    leading = {ids[node] for own in papers for node in islice(own, LEADING_CONCEPTS)}
    usual = sorted((count, key, ids[n]) for n, own in names.items() for key, count in own.items())
    used = {key: node for _, key, node in usual}
    to_join = {key: node for key, node in used.items() if node in loose}
    named = list(name_edges(to_join | _unused_loose(base, names), used, leading))
    graph = grow_graph(
        base.graph,
        folder,
        terms={node: label for node, label in labels.items() if isinstance(node, str)},
        edges=named + paper_edges([[ids[node] for node in own] for own in papers], named),
        relations=RELATIONS,
        labels={n: labels[n] for n in curated if _may_replace(base.graph.labels[n], labels[n])},
        aliases={
            ids[node]: others
            for node, own in names.items()
            if (others := [key for key in own if key.lower() != normalise(labels[node])])
        },
        keep=_kept_nodes(base, curated),
    )
    return graph, _renumbered(senses, base.graph, graph)


def _stored_uses(papers: Sequence[Sequence[Use]], terms: Container[str]) -> list[dict[Node, Use]]:
    """Each paper's concepts that get a node. A term's spellings share its commonest id."""
    new = [(use.node, use.key) for own in papers for use in own if isinstance(use.node, str)]
    counts = Counter([node for node, _ in new])
    spellings = {
        node.replace(" ", ""): node for node in sorted(counts, key=lambda n: (counts[n], n))
    }
    kept = {node.replace(" ", "") for node, key in new if key in terms}
    stored = []
    for uses in papers:
        own: dict[Node, Use] = {}
        for use in uses:
            if isinstance(use.node, int):
                own.setdefault(use.node, use)
            elif (unspaced := use.node.replace(" ", "")) in kept:
                own.setdefault(spellings[unspaced], use)
        stored.append(own)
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
    names = NameIndex(graph.arrays).normalised().take(np.array(nodes, np.int64)).to_pylist()
    rows = zip(names, graph.labels.take(nodes), graph.ids.take(nodes), strict=True)
    return {name: node_id for name, label, node_id in rows if "(" not in label}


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
