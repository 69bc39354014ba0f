"""A built graph, opened from its folder."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raks.backends.adjacency import Adjacency
from raks.graph import Match
from raks.graph.arrays import Arrays, load_folder
from raks.graph.evidence import stored_evidence
from raks.graph.integrity import check_files
from raks.graph.manifest import damaged
from raks.graph.matching import match_names
from raks.graph.names import NameIndex
from raks.graph.reindexing import with_current_name_index
from raks.graph.strings import string_column
from raks.graph.triples import Triples, stored_triples

ID_PREFIX = "id:"
# Matches of up to 64 nodes are cached, since mapping a corpus repeats its keywords.
_REMEMBERED_MATCHES, _LARGEST_REMEMBERED_MATCH = 50_000, 64


class Graph:
    """A read-only graph over memory-mapped arrays. Threads may share it; it pickles as its path.

    Attributes:
        path: The folder, as an absolute path.
        name: Which graph of the catalogue this is, such as "cso", or None.
        fingerprint: A hash of the content, equal for equal builds.
        mean_hops: The mean hop distance between connected nodes, Ā.
        mean_hops_deviation: Its standard deviation, or None if Ā was given and not sampled.
        credit: Whom to credit for the data, where that is known.
        skipped: What the build left out of its sources, counted by reason.
        evidence: Where the nodes and edges of a grown graph came from; None for any other.
        edge_relations: (m,) The number of each triple's relation.
        label_lengths: (n,) The length of each label in characters.

    Example:
        >>> graph = Graph("graph")
        >>> graph.labels.take(graph.match("Convolutional Neural-Network"))
        ['convolutional neural networks']
    """

    def __init__(self, path: str | Path) -> None:
        manifest, arrays = load_folder(Path(path))
        self._manifest = manifest
        self.path = Path(path).resolve()
        self.name, self.fingerprint = manifest.name, manifest.fingerprint
        self.node_count, self.edge_count = manifest.nodes, manifest.edges
        self.mean_hops, self.mean_hops_deviation = manifest.mean_hops, manifest.mean_hops_deviation
        self.min_count, self.max_count = manifest.min_count, manifest.max_count
        self.credit, self.skipped = manifest.credit, manifest.skipped

        try:
            self._adopt(with_current_name_index(self.path, manifest, arrays))
        except KeyError as error:
            raise damaged(self.path, f"its manifest lists no array {error}") from error

    def _adopt(self, arrays: Arrays) -> None:
        column = partial(string_column, arrays)
        self.arrays = arrays
        self.adjacency = Adjacency(*(arrays[name] for name in Adjacency._fields))
        self.edge_relations: NDArray[np.int32] = arrays["edge_relations"]
        self.label_lengths: NDArray[np.int32] = arrays["label_lengths"]
        self.ids, self.labels = column("ids"), column("labels")
        self.descriptions = column("descriptions")
        self.relation_ids, self.relation_labels = column("relation_ids"), column("relation_labels")
        self.evidence = stored_evidence(arrays)
        self._other_ids = column("other_ids") if "other_id_nodes" in arrays else None
        self._names = NameIndex(arrays)
        self._matches: dict[tuple[str, Match], NDArray[np.int32]] = {}

    def __reduce__(self) -> tuple[type["Graph"], tuple[str]]:
        return Graph, (str(self.path),)

    def __repr__(self) -> str:
        return f"<Graph {self.path}: {self.node_count:,} nodes, {self.edge_count:,} edges>"

    def info(self) -> dict[str, Any]:
        """The graph's figures and origin, as plain JSON values."""
        arrays = self._manifest.arrays.values()
        return {
            "name": self.name,
            "nodes": self.node_count,
            "edges": self.edge_count,
            "relations": self._manifest.relations,
            "aliases": self._manifest.aliases,
            "mean_hops": self.mean_hops,
            "mean_hops_deviation": self.mean_hops_deviation,
            "bytes": sum(array.length * np.dtype(array.dtype).itemsize for array in arrays),
            "sources": list(self._manifest.sources),
            "skipped": dict(self.skipped),
            "credit": self.credit,
            "fingerprint": self.fingerprint,
            "format_version": self._manifest.format_version,
            "path": str(self.path),
        }

    def verify(self) -> None:
        """Read every file through, and raise RaksError if one does not match its checksum."""
        check_files(self.path, self._manifest, thorough=True)

    def node_index(self, node_id: str) -> int | None:
        """The number of the node with this id, or with it among its other ids, if there is one."""
        node = self.ids.find(node_id)
        if node is None and self._other_ids:
            place = self._other_ids.find(node_id)
            return None if place is None else int(self.arrays["other_id_nodes"][place])
        return node

    def other_ids(self, node: int) -> list[str]:
        """The further ids of a node that stands for entries of several vocabularies."""
        if not self._other_ids:
            return []
        return self._other_ids.take(np.flatnonzero(self.arrays["other_id_nodes"] == node))

    def triples(self) -> Triples:
        """The source, relation and target numbers of every edge, as three (m,) arrays."""
        return stored_triples(self.adjacency, self.edge_relations)

    def aliases(self, node: int) -> list[str]:
        """A node's names besides its label."""
        return self._names.aliases(node)

    def normalised_names(self) -> list[str]:
        """Each node's normalised label, in node order, and then every normalised alias."""
        return self._names.normalised().to_pylist()

    def match(self, keyword: str, mode: Match = "auto") -> NDArray[np.int32]:
        """The sorted numbers of the nodes that a keyword stands for.

        `id:Q42` names a node in every mode, and so does a bare id that matches no name.
        """
        if (nodes := self._matches.get((keyword, mode))) is None:
            nodes = self._find(keyword, mode)
            if len(nodes) <= _LARGEST_REMEMBERED_MATCH:
                if len(self._matches) >= _REMEMBERED_MATCHES:
                    self._matches.clear()
                self._matches[keyword, mode] = nodes
        return nodes.copy()

    def _find(self, keyword: str, mode: Match) -> NDArray[np.int32]:
        node = self.node_index(keyword[len(ID_PREFIX) :]) if keyword.startswith(ID_PREFIX) else None
        if node is None:
            nodes = match_names(self._names, self.adjacency.offsets, keyword, mode)
            if len(nodes) or (node := self.node_index(keyword)) is None:
                return nodes
        return np.array([node], np.int32)

    def has_names(self, phrases: Iterable[str], ignore_spaces: bool = False) -> NDArray[np.bool_]:
        """Whether each phrase, already normalised, is some node's label or alias.

        With `ignore_spaces`, "multi agent" also finds "multiagent", as `auto` matching does.
        """
        return self._names.has(phrases, ignore_spaces)

    def suggest(self, keyword: str) -> list[str]:
        """A few names that are spelled nearly like the keyword, best first."""
        from raks.graph.suggestions import near_names

        return near_names(self._names, self.adjacency.offsets, keyword)
