"""Reading the rows of edge, node and relation tables."""

import logging
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.errors import RaksError
from raks.graph.building.arrow import as_strings, string_buffers
from raks.graph.building.collector import PREFERRED, STOPGAP, Collector
from raks.graph.readers import kgtk
from raks.graph.readers.batch import DEPRECATED
from raks.graph.readers.cells import BRACKETED_IRI, NO_VALUE, Table, TextTable
from raks.graph.readers.headers import Shape
from raks.graph.readers.levels import read_levels
from raks.graph.readers.lists import BARS_OR_SEMICOLONS, alias_separators, split_cells
from raks.graph.readers.streams import Tick

logger = logging.getLogger(__name__)

PLAIN_RELATION = "related to"
_NEEDED = ("id", "source", "relation", "target")
_MAY_HOLD_LISTS = ("aliases", "broader", "narrower", "related")

Cells = dict[str, pa.Array]
"""A batch of rows, as a column for each role."""


def read_table(collector: Collector, table: Table, shape: Shape, tick: Tick) -> None:
    """Read a table's nodes, with their names and descriptions, and its edges."""
    if shape.levels:
        read_levels(collector, table, shape, tick)
        return
    collector.id_spaces |= set(shape.id_spaces.values())
    values = None
    if kgtk.is_kgtk(table, shape):
        values = kgtk.KgtkValues(collector)
        if isinstance(table, TextTable) and table.has_bare_tabs:
            table.keep_quotes()
    if shape.nodes:
        collector.has_node_table = True
        columns, separators = shape.nodes | shape.links, alias_separators(table, shape)
        for role, more in (
            ("label", shape.spare_labels),
            ("foreign", shape.foreign_labels),
            ("aliases", shape.alias_columns),
        ):
            columns |= {f"{role} {rank}": column for rank, column in enumerate(more, 1)}
        for cells in _complete_rows(collector, table, shape, columns):
            if values:
                values.add_nodes(cells)
            else:
                _add_nodes(collector, cells, separators)
                _add_links(collector, cells, shape)
            tick(len(cells["id"]))
    if shape.edges:
        extra = kgtk.extra_columns(table.header) if values else {}
        for cells in _complete_rows(collector, table, shape, shape.edges | extra):
            cells["relation"] = _relations(cells)
            if values:
                values.add_edges(cells)
            else:
                collector.add_edges(cells["source"], cells["relation"], cells["target"])
                _label_ends(collector, cells)
            tick(len(cells["source"]))
    if values:
        values.naming.warn_if_all_foreign(table.path)


def read_relation_table(collector: Collector, table: Table, shape: Shape, tick: Tick) -> None:
    """Read the labels of relations."""
    for cells in _complete_rows(collector, table, shape, shape.nodes):
        labels = cells.get("label", cells["id"])
        for relation, label in zip(cells["id"].to_pylist(), labels.to_pylist(), strict=True):
            collector.relation_labels.setdefault(relation, label)
        tick(len(labels))


def _relations(cells: Cells) -> pa.Array:
    if "label" in cells:
        return pc.if_else(_is_filled(cells["label"]), cells["label"], PLAIN_RELATION)
    if "relation" in cells:
        return cells["relation"]
    return pa.repeat(pa.scalar(PLAIN_RELATION, pa.large_string()), len(cells["source"]))


def _add_nodes(collector: Collector, cells: Cells, separators: str) -> None:
    nodes = collector.declare(cells["id"])
    for kind, best_rank in (("label", PREFERRED), ("foreign", STOPGAP)):
        for rank, role in enumerate((role for role in cells if role.startswith(kind)), best_rank):
            collector.add_labels(nodes, cells[role], rank)
    if "description" in cells:
        collector.add_descriptions(nodes, cells["description"])
    for role in (role for role in cells if role.startswith("aliases")):
        rows, aliases = split_cells(cells[role], separators)
        collector.add_aliases(nodes[rows], aliases)
    if "obsolete" in cells:
        is_obsolete = pc.match_substring_regex(cells["obsolete"], "(?i)^(true|yes|1)$")
        collector.exclude(obsolete := cells["id"].filter(is_obsolete))
        collector.skip(DEPRECATED, len(obsolete))


def _add_links(collector: Collector, cells: Cells, shape: Shape) -> None:
    """A name that no row has becomes a node. An id that none has, such as a root's 0, does not."""
    for relation in shape.links:
        collector.mirrors |= {"narrower": "broader", "related": "related"}
        collector.keeps_dangling = False
        rows, targets = split_cells(cells[relation], BARS_OR_SEMICOLONS)
        targets = pc.replace_substring_regex(targets, BRACKETED_IRI, r"\1")
        if not pc.any(pc.ends_with(cells["id"], ".0")).as_py():
            # pandas writes whole numbers as 1.0 in a column that has gaps.
            targets = pc.replace_substring_regex(targets, r"^(\d+)\.0$", r"\1")
        sources = cells["id"].take(rows)
        has_ids = shape.nodes["id"] != shape.nodes.get("label")
        is_id = pc.match_substring_regex(targets, r"^\S*(\d|://)\S*$" if has_ids else r"^-?\d+$")
        is_given = pc.invert(pc.is_in(targets, as_strings(NO_VALUE)))
        for is_checked in (True, False):
            kept = pc.and_(is_given, pc.equal(is_id, is_checked))
            ends = sources.filter(kept), targets.filter(kept)
            collector.add_edges(ends[0], [relation] * len(ends[0]), ends[1], is_checked)
            if not has_ids and not is_checked:
                collector.declare(ends[1])


def _label_ends(collector: Collector, cells: Cells) -> None:
    for end in ("source", "target"):
        if f"{end} name" in cells:
            pairs = pa.table({"id": cells[end], "name": cells[f"{end} name"]})
            distinct = pairs.group_by(["id", "name"], use_threads=False).aggregate([])
            ids, names = (distinct[column].combine_chunks() for column in ("id", "name"))
            collector.add_labels(collector.nodes.add(ids), names, PREFERRED + 1)


def _complete_rows(
    collector: Collector, table: Table, shape: Shape, columns: dict[str, int]
) -> Iterator[Cells]:
    """Batches of cells by role, without the rows that lack an id or repeat the header."""
    needed = [role for role in columns if role in _NEEDED]
    places = list(dict.fromkeys(columns.values()))
    is_mixed = shape.nodes and shape.edges  # then a row may well be a node and no edge
    warned = False
    for batch in table.batches(places):
        cells = {role: batch[places.index(column)] for role, column in columns.items()}
        single = [role for role in cells if not role.startswith(_MAY_HOLD_LISTS)]
        if lists := [role for role in single if cells[role].type.num_fields]:
            raise RaksError(f"{table.path} has lists in its {lists[0]} column; give plain values")
        for role in cells.keys() & {*needed, "label"}:
            _check_quotes(table, cells[role], role in needed)
        kept = np.all([_is_filled(cells[role]) for role in needed], axis=0)
        if not kept.all() and not is_mixed:
            texts = [column for column in batch if not column.type.num_fields]
            broken = ~kept & np.any([_is_filled(column) for column in texts], axis=0)
            if broken.any() and not warned:
                example = [column[int(broken.argmax())].as_py()[:40] for column in texts]
                logger.warning("%s: skipping incomplete rows, such as %r", table.path, example)
                warned = True
            collector.skip("rows with a missing cell", broken.sum())
        if table.header and max(places) < len(table.header):
            kept &= ~_repeats_header(cells, {role: table.header[columns[role]] for role in single})
        if not kept.all():
            cells = {role: cells[role].filter(kept) for role in cells}
        for role in needed:
            if pc.any(pc.starts_with(cells[role], "<")).as_py():
                cells[role] = pc.replace_substring_regex(cells[role], BRACKETED_IRI, r"\1")
        for role in cells.keys() & shape.id_spaces.keys():
            cells[role] = pc.utf8_replace_slice(cells[role], 0, 0, shape.id_spaces[role])
        yield cells


def _is_filled(cells: pa.Array) -> NDArray[np.bool_]:
    return np.diff(string_buffers(cells)[0]) > 0


def _repeats_header(cells: Cells, names: dict[str, str]) -> NDArray[np.bool_]:
    """Files that were joined end to end repeat their header."""
    same = np.ones(len(next(iter(cells.values()))), np.bool_)
    for role in names:
        if same.any():
            same &= pc.equal(cells[role], names[role]).to_numpy(zero_copy_only=False)
    return same


def _check_quotes(table: Table, cells: pa.Array, is_id: bool) -> None:
    """An unclosed quotation mark swallows the rows after it, which must not pass in silence."""
    offsets, data = string_buffers(cells)
    if not (data[offsets[0] : offsets[-1]] == ord("\n")).any():
        return
    if len(suspects := cells.filter(pc.match_substring_regex(cells, r"\n.*[,;|\t]"))):
        message = (
            f"{table.path}: the cell that starts {suspects[0].as_py()[:60]!r} seems to hold "
            "whole rows; look for a quotation mark that is never closed"
        )
        if is_id:
            raise RaksError(message)
        logger.warning("%s", message)
