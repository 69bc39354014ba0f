"""What the sources say, gathered in compact form until all of them have been read."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.errors import RaksError
from raks.graph.building.arrow import Strings, as_strings
from raks.graph.building.numbering import Numbering
from raks.graph.triples import Triples

MAX_RELATIONS = 1_000_000
MAX_NAME_BYTES = 1 << 16

# Label ranks. A node takes its label of lowest rank, and the others become aliases, except those
# of rank STOPGAP or more, which serve only where a node has nothing better.
PREFERRED, STOPGAP = 0, 100


class Texts(NamedTuple):
    """A block of labels, aliases or descriptions."""

    nodes: NDArray[np.int32]
    texts: pa.LargeStringArray
    rank: int


class Collector:
    """Takes nodes and edges from readers, in batches and in any order. Edges wait on disk.

    Attributes:
        mirrors: Relations whose edges are turned round and filed under their inverse, where that
            is in use. A symmetric relation is its own mirror.
        may_mirror: Relations to be taken as mirrors if their edges prove to be.
        classifying: Relations whose target is left out if nearly every node points to it.
        id_spaces: Prefixes of ids, which do not show where an id serves as the label.
        keeps_dangling: Whether links to undescribed things are kept if there is no other edge.
        default_relation_labels: Used unless a node with the relation's id has a label.
        skipped: What was left out, counted by reason.
    """

    def __init__(self, scratch: Path, language: str = "en") -> None:
        self.scratch, self.language = scratch, language
        self.nodes, self.relations = Numbering(), Numbering()
        self.labels: list[Texts] = []
        self.aliases: list[Texts] = []
        self.descriptions: list[Texts] = []
        self.other_ids: list[Texts] = []
        self.declared: list[NDArray[np.int32]] = []
        self.excluded: list[NDArray[np.int32]] = []
        self.relation_labels: dict[str, str] = {}
        self.default_relation_labels: dict[str, str] = {}
        self.mirrors: dict[str, str] = {}
        self.may_mirror: set[str] = set()
        self.classifying: set[str] = set()
        self.skipped: Counter[str] = Counter()
        self.credits: list[str] = []
        self.id_spaces: set[str] = set()
        self.has_node_table = False
        self.keeps_dangling = True
        self._edge_file = scratch / "edges"
        self._edge_file.touch()
        self._edge_blocks: list[tuple[int, bool]] = []
        self._redirects: list[tuple[NDArray[np.int32], NDArray[np.int32]]] = []

    def add_edges(
        self, sources: Strings, relations: Strings, targets: Strings, declared_only: bool = False
    ) -> None:
        """Add edges. Their ends become nodes, or with `declared_only` must be declared as such."""
        block = self.nodes.add(sources), self.relations.add(relations), self.nodes.add(targets)
        if len(self.relations) > MAX_RELATIONS:
            raise RaksError(
                f"the sources have over {MAX_RELATIONS:,} different relations, which is the limit; "
                "check that the columns are source, relation, target"
            )
        with self._edge_file.open("ab") as file:
            file.writelines(column.data for column in block)
        self._edge_blocks.append((len(block[0]), declared_only))

    def declare(self, ids: Strings) -> NDArray[np.int32]:
        """Make nodes, which are kept even with no edge. Return their numbers."""
        self.declared.append(self.nodes.add(ids))
        return self.declared[-1]

    def exclude(self, ids: Strings) -> None:
        """Leave out nodes that describe the schema and not the subject, with their edges."""
        self.excluded.append(self.nodes.add(ids))

    def redirect(self, ids: Strings, successors: Strings) -> None:
        """Move the edges of these ids to their successors."""
        self._redirects.append((self.nodes.add(ids), self.nodes.add(successors)))

    def add_labels(self, nodes: NDArray[np.int32], texts: Strings, rank: int = PREFERRED) -> None:
        """Label nodes."""
        self.labels.append(self._names(nodes, texts, rank))

    def add_aliases(self, nodes: NDArray[np.int32], texts: Strings) -> None:
        """Give nodes other names."""
        self.aliases.append(self._names(nodes, texts, PREFERRED))

    def add_other_ids(self, nodes: NDArray[np.int32], ids: Strings) -> None:
        """Give nodes further ids. One that is some node's own id is left out."""
        self.other_ids.append(self._names(nodes, ids, PREFERRED))

    def add_descriptions(
        self, nodes: NDArray[np.int32], texts: Strings, rank: int = PREFERRED
    ) -> None:
        """Describe nodes."""
        texts = as_strings(texts)
        filled = pc.binary_length(texts).to_numpy() > 0
        self.descriptions.append(Texts(nodes[filled], texts.filter(filled), rank))

    def skip(self, reason: str, count: int = 1) -> None:
        """Count things that are left out. The reason is a plural noun phrase."""
        if count:
            self.skipped[reason] += int(count)

    def credit(self, text: str) -> None:
        """Note whom to credit for a source."""
        if text not in self.credits:
            self.credits.append(text)

    def edge_blocks(self) -> Iterator[tuple[Triples, bool]]:
        """The edges as they were added, each block with its `declared_only`."""
        successors = self._successors() if self._redirects else None
        with self._edge_file.open("rb") as file:
            for size, declared_only in self._edge_blocks:
                block = Triples(*np.fromfile(file, np.int32, 3 * size).reshape(3, size))
                if successors is not None:
                    for ends in (block.sources, block.targets):
                        covered = ends < len(successors)
                        ends[covered] = successors[ends[covered]]
                yield block, declared_only

    def _successors(self) -> NDArray[np.int32]:
        """Where each node's redirects lead. Chains of up to 16 are followed to their end."""
        old, new = map(np.concatenate, zip(*self._redirects, strict=True))
        successors = np.arange(max(old.max(), new.max()) + 1, dtype=np.int32)
        successors[old] = new
        for _ in range(4):
            successors[old] = successors[successors[old]]
        return successors

    def _names(self, nodes: NDArray[np.int32], texts: Strings, rank: int) -> Texts:
        texts = as_strings(texts)
        sizes = pc.binary_length(texts).to_numpy()
        self.skip(f"names over {MAX_NAME_BYTES:,} bytes long", (sizes > MAX_NAME_BYTES).sum())
        kept = (sizes > 0) & (sizes <= MAX_NAME_BYTES)
        if kept.all():
            return Texts(nodes, texts, rank)
        return Texts(nodes[kept], texts.filter(kept), rank)
