"""Choosing and storing each node's label, description, aliases and other ids."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from raks.graph.building.arrow import as_strings, write_strings
from raks.graph.building.collector import STOPGAP, Collector, Texts
from raks.graph.building.selection import Selection
from raks.graph.building.staging import Stage


def write_texts(stage: Stage, collector: Collector, selection: Selection) -> None:
    """Store every string column, emptying the collector's lists on the way to save memory."""
    ids, numbers = selection.ids, selection.node_numbers
    write_strings(stage, "ids", ids)
    write_strings(stage, "relation_ids", selection.relation_ids)
    write_strings(stage, "relation_labels", _relation_labels(collector, selection))

    nodes, texts, _ = _drain(collector.descriptions, numbers)
    write_strings(stage, "descriptions", _take(texts, _first_rows(nodes, len(ids))).fill_null(""))

    nodes, texts, names = _drain(collector.labels, numbers)
    rows = _first_rows(nodes, len(ids))
    spaces = "|".join(map(re.escape, sorted(collector.id_spaces)))
    bare_ids = pc.replace_substring_regex(ids, f"^(?:{spaces})(.+)", r"\1") if spaces else ids
    labels = pc.coalesce(_take(texts, rows), bare_ids)
    write_labels(stage, labels)

    is_spare = nodes >= 0
    is_spare[rows[rows >= 0]] = is_spare[names:] = False
    spare_nodes, spare_labels = nodes[is_spare], texts.filter(is_spare)
    nodes, texts, _ = _drain(collector.aliases, numbers)
    texts = pa.concat_arrays([texts.filter(nodes >= 0), spare_labels])
    write_aliases(stage, np.concatenate([nodes[nodes >= 0], spare_nodes]), texts, labels)

    nodes, texts, _ = _drain(collector.other_ids, numbers)
    write_other_ids(stage, nodes, texts, ids)


def write_labels(stage: Stage, labels: pa.LargeStringArray) -> None:
    """Store each node's label."""
    write_strings(stage, "labels", labels)
    stage.write("label_lengths", pc.utf8_length(labels).to_numpy().astype(np.int32))


def write_aliases(
    stage: Stage, nodes: NDArray[np.int32], texts: pa.LargeStringArray, labels: pa.LargeStringArray
) -> NDArray[np.uint64]:
    """Store aliases by node, except repeats and a node's own label. Return the rows stored."""
    order = _sorted_rows(nodes, texts)
    nodes, texts = nodes[order], texts.take(order)
    is_new = pc.not_equal(texts, labels.take(nodes)).to_numpy(zero_copy_only=False)
    is_new[1:] &= _differs_from_previous(texts) | (nodes[1:] != nodes[:-1])
    stage.write("alias_nodes", nodes[is_new])
    write_strings(stage, "aliases", texts.filter(is_new))
    return order[is_new]


def write_other_ids(
    stage: Stage, nodes: NDArray[np.int32], others: pa.LargeStringArray, ids: pa.LargeStringArray
) -> None:
    """Store further ids in sorted order, each for the first node that has it. Node -1 is none."""
    if not len(nodes):
        return
    kept = (nodes >= 0) & ~pc.is_in(others, ids).to_numpy(zero_copy_only=False)
    if not kept.any():
        return  # even empty arrays would change the graph's fingerprint
    nodes, others = nodes[kept], others.filter(kept)
    order = _sorted_rows(others, nodes)
    order = order[np.append(True, _differs_from_previous(others.take(order)))]
    stage.write("other_id_nodes", nodes[order])
    write_strings(stage, "other_ids", others.take(order))


def _sorted_rows(first: ArrayLike, second: ArrayLike) -> NDArray[np.uint64]:
    table = pa.table({"first": first, "second": second})
    return pc.sort_indices(table, [("first", "ascending"), ("second", "ascending")]).to_numpy()


def _differs_from_previous(texts: pa.LargeStringArray) -> NDArray[np.bool_]:
    return pc.not_equal(texts[1:], texts[:-1]).to_numpy(zero_copy_only=False)


def _relation_labels(collector: Collector, selection: Selection) -> pa.LargeStringArray:
    """Each relation's label. In RDF, it is the label of the node that has the relation's id."""
    ids = selection.relation_ids.to_pylist()
    labels = collector.default_relation_labels.copy()
    if unnamed := [name for name in ids if name in labels]:
        places = pc.index_in(collector.nodes.strings(), as_strings(unnamed))
        places = places.fill_null(-1).to_numpy()
        best_last = sorted(collector.labels, key=lambda block: block.rank)[::-1]
        for nodes, texts, _ in best_last:
            for row in np.flatnonzero(places[nodes] >= 0)[::-1]:
                labels[unnamed[places[nodes[row]]]] = texts[row].as_py()
    labels |= collector.relation_labels
    return as_strings([labels.get(name) or name for name in ids])


def _drain(
    blocks: list[Texts], numbers: NDArray[np.int32]
) -> tuple[NDArray[np.int32], pa.LargeStringArray, int]:
    """Join blocks, best rank first: final nodes, texts, and how many are not stopgaps."""
    blocks.sort(key=lambda block: block.rank)
    nodes = numbers[np.concatenate([np.empty(0, np.int32), *(block.nodes for block in blocks)])]
    texts = pa.concat_arrays([as_strings([]), *(block.texts for block in blocks)])
    names = sum(len(block.nodes) for block in blocks if block.rank < STOPGAP)
    blocks.clear()
    return nodes, texts, names


def _first_rows(nodes: NDArray[np.int32], node_count: int) -> NDArray[np.int64]:
    """The first row of each node, or -1. Rows of node -1 go to an extra slot, which is cut off."""
    rows = np.full(node_count + 1, len(nodes))
    np.minimum.at(rows, nodes, np.arange(len(nodes)))
    rows[rows == len(nodes)] = -1
    return rows[:-1]


def _take(texts: pa.LargeStringArray, rows: NDArray[np.int64]) -> pa.LargeStringArray:
    return texts.take(pa.array(rows, mask=rows < 0))
