"""Growing a graph: writing a copy of it with a corpus's own terms and edges added.

Every mapping run does this, so it works on the base graph's arrays and normalises only new names.
Nodes first get a provisional number: the base's keep theirs, and the terms follow in the order
given. Their final numbers are in the order of their ids, as in any graph.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.errors import RaksError, check_choice
from raks.graph.building.adjacency import write_adjacency
from raks.graph.building.arrow import as_strings, write_strings
from raks.graph.building.assembly import describe_stage
from raks.graph.building.name_index import normalised, write_name_index
from raks.graph.building.numbering import sorted_numbers
from raks.graph.building.rows import pack
from raks.graph.building.staging import Stage, staged
from raks.graph.building.texts import write_aliases, write_labels, write_other_ids
from raks.graph.evidence import NODE_ORIGINS, RELATION_ORIGINS, RelationOrigin
from raks.graph.names import NameIndex
from raks.graph.store import Graph
from raks.graph.strings import string_column
from raks.graph.triples import Triples
from raks.progress import no_progress

_NOTHING: Mapping[Any, Any] = MappingProxyType({})


class NewEdge(NamedTuple):
    """An edge to add, by ids, with the number of papers that support it (0 if none applies)."""

    source: str
    relation: str
    target: str
    papers: int = 0


def grow_graph(
    base: Graph | None,
    out: Path,
    *,
    terms: Mapping[str, str],
    edges: Sequence[NewEdge],
    relations: Mapping[str, tuple[str, RelationOrigin]] = _NOTHING,
    labels: Mapping[int, str] = _NOTHING,
    aliases: Mapping[str, Sequence[str]] = _NOTHING,
    keep: NDArray[Any] | None = None,
) -> Graph:
    """Write a grown graph and open it. The order of the arguments' items does not matter.

    Self-loops and unused relations are left out, and a repeated edge keeps its most papers.

    Args:
        base: The graph to grow, or None for a graph of the terms alone.
        terms: The label of each new node, by an id that the base does not have.
        edges: New edges between terms, base nodes or both.
        relations: The label and origin of each new relation, by id.
        labels: New labels for base nodes, by number. The old label becomes an alias.
        aliases: More names for terms or base nodes, by id.
        keep: The base nodes to keep, as numbers or a mask; None keeps all. The edges, labels and
            aliases of the others are left out, new ones included.
    """
    with staged(Path(out)) as stage:
        nodes = _Nodes(base, list(terms), keep)
        _write_nodes(stage, base, nodes)
        names = _write_names(stage, base, nodes, list(terms.values()), labels, aliases)
        write_name_index(stage, [names], len(names), no_progress)
        triples = _write_relations_and_papers(stage, base, nodes, edges, relations)
        figures = write_adjacency(stage, lambda: [triples], len(nodes.order), no_progress)
        sources = [*dict.fromkeys([*(base.info()["sources"] if base else []), "corpus"])]
        credit = base.credit if base else None
        stage.publish(describe_stage(stage, figures, None, no_progress, sources, credit, {}))
    return Graph(out)


class _Nodes:
    """The numbering of the grown graph's nodes.

    Attributes:
        ids: The ids, by final number.
        numbers: The final number of each provisional one, or -1 for a node that is not kept.
        order: The provisional number of each final one.
    """

    def __init__(self, base: Graph | None, terms: list[str], keep: NDArray[Any] | None) -> None:
        self.base_count, self.term_count = base.node_count if base else 0, len(terms)
        base_ids, other_ids = _strings(base, "ids"), _strings(base, "other_ids")
        new_ids = as_strings(terms)
        taken = new_ids.filter(pc.is_in(new_ids, pa.concat_arrays([base_ids, other_ids])))
        if len(taken):
            raise RaksError(f"cannot add the term {taken[0].as_py()!r}: the graph has that id")
        ids = pa.concat_arrays([base_ids, new_ids])
        kept = np.ones(len(ids), np.bool_)
        if keep is not None:
            kept[: self.base_count] = False
            if len(keep):
                kept[: self.base_count][keep] = True
        self.ids, self.numbers = sorted_numbers(ids, kept)
        self.order = np.flatnonzero(kept)[np.argsort(self.numbers[kept])]
        self._known_ids = pa.concat_arrays([ids, other_ids])
        self._owners = np.concatenate([self.numbers, self.numbers[_array(base, "other_id_nodes")]])

    def find(self, ids: Sequence[str]) -> NDArray[np.int32]:
        """The final number of the node with each id, or -1 if it is not kept."""
        return self._owners[_places(ids, self._known_ids, "node")]


def _write_nodes(stage: Stage, base: Graph | None, nodes: _Nodes) -> None:
    """Store all that nodes have but their names."""
    write_strings(stage, "ids", nodes.ids)
    owners = nodes.numbers[_array(base, "other_id_nodes")]
    write_other_ids(stage, owners, _strings(base, "other_ids"), nodes.ids)
    blanks = as_strings([""] * nodes.term_count)
    descriptions = pa.concat_arrays([_strings(base, "descriptions"), blanks])
    write_strings(stage, "descriptions", descriptions.take(nodes.order))
    origins = np.full(len(nodes.numbers), NODE_ORIGINS.index("corpus"), np.uint8)
    origins[: nodes.base_count] = (
        base.evidence.node_origins if base and base.evidence else NODE_ORIGINS.index("graph")
    )
    stage.write("node_origins", origins[nodes.order])


def _write_names(
    stage: Stage,
    base: Graph | None,
    nodes: _Nodes,
    term_labels: list[str],
    labels: Mapping[int, str],
    aliases: Mapping[str, Sequence[str]],
) -> pa.LargeStringArray:
    """Store the labels and aliases. Return them normalised, labels first."""
    relabelled = np.fromiter(labels, np.int64, len(labels))
    alias_ids = [node for node, names in aliases.items() for _ in names]
    new_aliases = [name for names in aliases.values() for name in names]
    new = as_strings([*term_labels, *labels.values(), *new_aliases])
    # Every name, old or new, is a row of these three columns.
    texts = pa.concat_arrays([_strings(base, "labels"), _strings(base, "aliases"), new])
    known = NameIndex(base.arrays).normalised() if base else as_strings([])
    forms = pa.concat_arrays([known, *normalised([new])])
    owners = np.concatenate(
        [
            nodes.numbers[: nodes.base_count],
            nodes.numbers[_array(base, "alias_nodes")],
            nodes.numbers[nodes.base_count :],
            nodes.numbers[: nodes.base_count][relabelled],
            nodes.find(alias_ids),
        ]
    )

    first_term, first_relabel = len(known), len(known) + nodes.term_count
    label_rows = np.concatenate([np.arange(nodes.base_count), np.arange(first_term, first_relabel)])
    label_rows[relabelled] = first_relabel + np.arange(len(relabelled))
    label_rows = label_rows[nodes.order]
    final_labels = texts.take(label_rows)
    write_labels(stage, final_labels)

    is_alias = (owners >= 0) & (pc.binary_length(texts).to_numpy() > 0)
    is_alias[label_rows] = False
    rows = np.flatnonzero(is_alias)
    alias_rows = rows[write_aliases(stage, owners[rows], texts.take(rows), final_labels)]
    return forms.take(np.concatenate([label_rows, alias_rows]))


def _write_relations_and_papers(
    stage: Stage,
    base: Graph | None,
    nodes: _Nodes,
    edges: Sequence[NewEdge],
    relations: Mapping[str, tuple[str, RelationOrigin]],
) -> Triples:
    """Store the relations and each triple's papers. Return the triples, in stored order."""
    known = _all_relations(base, relations)
    relation_ids = as_strings(list(known))
    triples, papers = _all_edges(base, nodes, edges, relation_ids)

    in_use = np.bincount(triples.relations, minlength=len(known)) > 0
    used_ids, numbers = sorted_numbers(relation_ids, in_use)
    used = [known[name] for name in used_ids.to_pylist()]
    write_strings(stage, "relation_ids", used_ids)
    write_strings(stage, "relation_labels", as_strings([label for label, _ in used]))
    origins = [RELATION_ORIGINS.index(origin) for _, origin in used]
    stage.write("relation_origins", np.array(origins, np.uint8))

    triples = triples._replace(relations=numbers[triples.relations])
    heads = pack(triples.sources, triples.relations)
    tails = pack(triples.targets, np.iinfo(np.int32).max - papers)  # most papers first
    order = np.lexsort((tails, heads))
    is_first = np.ones(len(order), np.bool_)
    is_first[1:] = (np.diff(heads[order]) != 0) | (np.diff(triples.targets[order]) != 0)
    order = order[is_first]
    stage.write("edge_papers", papers[order])
    return Triples(*(column[order] for column in triples))


def _all_relations(
    base: Graph | None, new: Mapping[str, tuple[str, RelationOrigin]]
) -> dict[str, tuple[str, RelationOrigin]]:
    """The label and origin of each relation, with the base's first and in their own order."""
    known: dict[str, tuple[str, RelationOrigin]] = {}
    if base:
        for number in range(len(base.relation_ids)):
            origin = base.evidence.relation_origins[number] if base.evidence else "graph"
            known[base.relation_ids[number]] = base.relation_labels[number], origin
    for name, (label, origin) in new.items():
        check_choice("a relation's origin", origin, RELATION_ORIGINS)
        if known.setdefault(name, (label, origin))[1] != origin:
            raise RaksError(f"cannot add the relation {name!r}: the graph has that id")
    return known


def _all_edges(
    base: Graph | None, nodes: _Nodes, edges: Sequence[NewEdge], relation_ids: pa.LargeStringArray
) -> tuple[Triples, NDArray[np.int32]]:
    """Old and new edges between different kept nodes, by final node numbers, and their papers."""
    ends = nodes.find([edge[0] for edge in edges] + [edge[2] for edge in edges]).reshape(2, -1)
    relations = _places([edge[1] for edge in edges], relation_ids, "relation")
    blocks = [(ends[0], relations, ends[1], np.array([edge[3] for edge in edges], np.int32))]
    if base:
        old = base.triples()
        papers = base.evidence.edge_papers if base.evidence else np.zeros(base.edge_count, np.int32)
        blocks.append(
            (nodes.numbers[old.sources], old.relations, nodes.numbers[old.targets], papers)
        )
    sources, relations, targets, papers = map(np.concatenate, zip(*blocks, strict=True))
    kept = (sources >= 0) & (targets >= 0) & (sources != targets)
    return Triples(sources, relations, targets).where(kept), papers[kept]


def _places(ids: Sequence[str], known: pa.LargeStringArray, kind: str) -> NDArray[np.int32]:
    places = pc.index_in(as_strings(ids), known).fill_null(-1).to_numpy()
    if len(unknown := np.flatnonzero(places < 0)):
        raise RaksError(f"cannot grow the graph: no {kind} has the id {ids[unknown[0]]!r}")
    return places


def _strings(base: Graph | None, name: str) -> pa.LargeStringArray:
    if base and f"{name}_offsets" in base.arrays:
        return string_column(base.arrays, name).to_arrow()
    return as_strings([])


def _array(base: Graph | None, name: str) -> NDArray[np.int32]:
    return base.arrays[name] if base and name in base.arrays else np.empty(0, np.int32)
