"""Deciding which of the collected nodes and edges make up the graph, and their final numbers."""

import logging
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.graph.building.collector import PREFERRED, Collector
from raks.graph.building.mirrors import find_mirrors
from raks.graph.building.numbering import sorted_numbers
from raks.graph.building.rows import tally
from raks.graph.triples import Triples

logger = logging.getLogger(__name__)

CATCH_ALL_SHARE = 0.8
"""A class or creator that this share of all nodes point to is left out, as a useless hub."""
SMALLEST_CATCH_ALL = 5


class Selection:
    """The graph's nodes, relations and triples, numbered in the order of their ids.

    Attributes:
        node_numbers: The final number of each of the collector's nodes, or -1.
    """

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._relations = {
            name: number for number, name in enumerate(collector.relations.strings().to_pylist())
        }
        self._declared = _mask(len(collector.nodes), collector.declared)
        self._excluded = _mask(len(collector.nodes), collector.excluded)
        self._keep_dangling = False
        if collector.has_node_table and not self._declared.all():
            self._redirect_names()
        if collector.classifying & self._relations.keys():
            self._exclude_catch_alls()
        if collector.keeps_dangling and not self._has_edges():
            self._keep_dangling = True
            if self._has_edges():
                logger.warning("no link joins two described entities, so targets go by their ids")

        is_node = self._declared & ~self._excluded
        in_use = np.zeros(len(self._relations), np.bool_)
        for block in self._blocks(collector.skip):
            is_node[block.sources] = is_node[block.targets] = True
            is_loop = block.sources == block.targets
            in_use[block.relations[~is_loop]] = True
            collector.skip("self-loops", is_loop.sum())
        if collector.has_node_table and len(unlisted := np.flatnonzero(is_node & ~self._declared)):
            logger.warning(
                "nodes that the node table lacks go by their ids: %s, such as %r",
                *(f"{len(unlisted):,}", collector.nodes.strings()[unlisted[0]].as_py()[:80]),
            )
        self.ids, self.node_numbers = sorted_numbers(collector.nodes.strings(), is_node)
        self._number_relations({name: i for name, i in self._relations.items() if in_use[i]})

    def triples(self) -> Iterator[Triples]:
        """The edges, without self-loops and with inverse and symmetric pairs made alike."""
        for block in self._blocks():
            block = block.where(block.sources != block.targets)
            sources, targets = self.node_numbers[block.sources], self.node_numbers[block.targets]
            turn = np.where(
                self._symmetric[block.relations], sources > targets, self._turned[block.relations]
            )
            sources[turn], targets[turn] = targets[turn], sources[turn]
            yield Triples(sources, self._relation_numbers[block.relations], targets)

    def _has_edges(self) -> bool:
        return any(len(block.sources) for block in self._blocks())

    def _blocks(self, skip: Callable[[str, int], None] = lambda *_: None) -> Iterator[Triples]:
        has_schema = self._excluded.any()
        for block, declared_only in self._collector.edge_blocks():
            if has_schema:
                schema = self._excluded[block.sources] | self._excluded[block.targets]
                skip("statements about the schema", schema.sum())
                block = block.where(~schema)
            if declared_only and not self._keep_dangling:
                known = self._declared[block.sources] & self._declared[block.targets]
                skip("links to things that the sources do not describe", (~known).sum())
                block = block.where(known)
            yield block

    def _redirect_names(self) -> None:
        """Some edges name their ends by label. Follow that if it explains most unknown ends."""
        collector, ids = self._collector, self._collector.nodes.strings()
        blocks = [block for block in collector.labels if block.rank == PREFERRED]
        if not blocks:
            return
        unknown = ids.filter(~self._declared)
        names = pc.utf8_lower(unknown)
        labels = pa.table(
            {
                "name": pc.utf8_lower(pa.chunked_array([block.texts for block in blocks])),
                "node": np.concatenate([block.nodes for block in blocks]),
            }
        )
        labels = labels.filter(pc.is_in(labels["name"], names))
        owners = labels.group_by("name").aggregate([("node", "min"), ("node", "max")])
        if 2 * len(owners) >= len(unknown):
            owners = owners.filter(pc.equal(owners["node_min"], owners["node_max"]))
            nodes = owners["node_min"].combine_chunks().take(pc.index_in(names, owners["name"]))
            if nodes.null_count < len(nodes):
                collector.redirect(unknown.filter(nodes.is_valid()), ids.take(nodes.drop_null()))

    def _exclude_catch_alls(self) -> None:
        classifies = np.array([name in self._collector.classifying for name in self._relations])
        members = np.zeros(len(self._declared), np.int64)
        for block, _ in self._collector.edge_blocks():
            tally(block.targets[classifies[block.relations]], members)
        instances = np.count_nonzero(self._declared & ~self._excluded & (members == 0))
        self._excluded |= members >= max(CATCH_ALL_SHARE * instances, SMALLEST_CATCH_ALL)

    def _number_relations(self, used: dict[str, int]) -> None:
        collector, count = self._collector, len(self._relations)
        mirrors = {name: other for name, other in collector.mirrors.items() if other in used}
        stated = {*mirrors, *mirrors.values()}
        if unsure := {name: used[name] for name in (collector.may_mirror - stated) & used.keys()}:
            mirrors |= find_mirrors(self._blocks(), unsure, count)

        self._symmetric, self._turned, is_kept = np.zeros((3, count), np.bool_)
        filed_under = np.arange(count)
        for name in sorted(mirrors.keys() & used.keys(), reverse=True):
            number, other = used[name], used[mirrors[name]]
            if number == other:
                self._symmetric[number] = True
            elif not self._turned[other]:  # of two mutual inverses, turn only one
                filed_under[number], self._turned[number] = other, True
        is_kept[filed_under[list(used.values())]] = True
        self.relation_ids, numbers = sorted_numbers(collector.relations.strings(), is_kept)
        self._relation_numbers = numbers[filed_under]
        self.folds_mirrors = bool(self._symmetric.any() or self._turned.any())


def _mask(size: int, blocks: list[NDArray[np.int32]]) -> NDArray[np.bool_]:
    mask = np.zeros(size, np.bool_)
    for block in blocks:
        mask[block] = True
    return mask
