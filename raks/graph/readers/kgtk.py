"""KGTK's edge and node files, where a value is a node, a string, a quantity, a date or a place."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.graph.building.collector import Collector
from raks.graph.readers.batch import SCHEMA, Batch
from raks.graph.readers.cells import Table, TextTable
from raks.graph.readers.headers import Shape
from raks.graph.readers.naming import Naming
from raks.graph.readers.vocabulary import Role

_TEXT_RELATIONS = {
    Role.LABEL: "label name rdfs:label skos:prefLabel schema:name",
    Role.ALIAS: "alias skos:altLabel",
    Role.DEFINITION: "description schema:description skos:definition rdfs:comment",
}
_ROLES = {name: role for role, names in _TEXT_RELATIONS.items() for name in names.lower().split()}
_NODE_ROLES = {"label": Role.LABEL, "aliases": Role.ALIAS, "description": Role.DEFINITION}
_LABEL_COLUMNS = {"node1;label": "source", "label;label": "relation", "node2;label": "target"}
_BOOKKEEPING = r"^(datatype|(addl_)?wikipedia_sitelink|sitelink-.*)$"

_STRING = r"""^(".*"|'.*')(@[\w-]+|\^\^\S+)?$"""
_NUMBER = r"^[-+]?\.?\d[\d.]*([eE][-+]?\d+)?(\[.*\])?(Q\d+)?$"
_OTHER_LITERAL = r"^(\^[-+\d]|@[-+.\d].*/|!|(True|False)$)"
_WIKIDATA_EDGE_ID = r"^[QP]\d+-[\w:]+-"
_TAGGED_STRING = re.compile(r"""(".*"|'.*')@[a-z]{2,3}(-[\w-]+)?""")
_LISTED_STRING = re.compile(r"""(["'])((?:[^\\]|\\.)*?)\1(?:@([\w-]+)|\^\^[^|]+)?(?:\||$)""")
_ESCAPE = re.compile(
    r"\\(?:(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4})|(.))"
)


def is_kgtk(table: Table, shape: Shape) -> bool:
    """Whether a table has KGTK's header, or a target or label such as `'bread'@en`."""
    is_tabbed = isinstance(table, TextTable) and table.has_bare_tabs
    if is_tabbed and {"node1", "label", "node2"} <= set(table.header or ()):
        return True
    column = shape.edges.get("target", shape.nodes.get("label"))
    return column is not None and any(_TAGGED_STRING.fullmatch(row[column]) for row in table.sample)


def extra_columns(header: Sequence[str] | None) -> dict[str, int]:
    """The columns of edges' ids and of labels, where an edge file has them."""
    roles = {"id": "edge_id"} | {name: name for name in _LABEL_COLUMNS}
    return {roles[name]: column for column, name in enumerate(header or ()) if name in roles}


class KgtkValues:
    """Takes the names out of a table's rows, and leaves out the other literals."""

    def __init__(self, collector: Collector) -> None:
        self._collector, self._batch = collector, Batch(collector)
        self.naming = Naming(self._batch)

    def add_edges(self, cells: dict[str, pa.Array]) -> None:
        """Add rows of `source`, `relation`, `target` and perhaps `edge_id` and the ends' labels."""
        collector = self._collector
        sources, relations, targets = cells["source"], cells["relation"], cells["target"]
        is_qualifier = _matches(sources, _WIKIDATA_EDGE_ID)
        if "edge_id" in cells:
            is_edge_id = pc.is_in(sources, cells["edge_id"]).to_numpy(zero_copy_only=False)
            is_qualifier |= is_edge_id & ~_matches(sources, _NUMBER)
        is_text = pc.is_in(pc.ascii_lower(relations), pa.array(_ROLES)).to_numpy(
            zero_copy_only=False
        )
        is_text &= ~is_qualifier
        rest = ~is_text & ~is_qualifier
        is_schema = rest & _matches(relations, _BOOKKEEPING)
        is_literal = _matches(targets, _OTHER_LITERAL)
        for kind in (_STRING, _NUMBER):  # where sources are strings or numbers, those are ids
            is_literal |= _matches(targets, kind) & ~_matches(sources, kind)
        is_literal &= rest & ~is_schema
        collector.skip("statements about other statements", int(is_qualifier.sum()))
        collector.skip(SCHEMA, int(is_schema.sum()))
        collector.skip("literals that are not names or descriptions", int(is_literal.sum()))

        is_edge = rest & ~is_schema & ~is_literal
        sources, targets = _unquoted(sources), _unquoted(targets.filter(is_edge))
        collector.add_edges(sources.filter(is_edge), relations.filter(is_edge), targets)
        for relation in relations.filter(is_edge).unique().to_pylist():
            collector.default_relation_labels.setdefault(relation, relation)
        texts = (
            column.filter(is_text).to_pylist() for column in (sources, relations, cells["target"])
        )
        for node, relation, value in zip(*texts, strict=True):
            self._declare(node)
            self._add_texts(node, _ROLES[relation.lower()], value)
        for role in sorted(cells.keys() & _LABEL_COLUMNS.keys()):
            named = (
                cells[name].filter(is_edge).to_pylist() for name in (_LABEL_COLUMNS[role], role)
            )
            for node, value in dict(zip(*named, strict=True)).items():
                self._add_texts(node, Role.LABEL, value)
        self._batch.flush()

    def add_nodes(self, cells: dict[str, pa.Array]) -> None:
        """Add rows of `id` and any of `label`, `aliases` and `description`."""
        ids = cells["id"].to_pylist()
        for node in ids:
            self._declare(node)
        for name, values in cells.items():
            if role := _NODE_ROLES.get(name.split()[0]):
                for node, value in zip(ids, values.to_pylist(), strict=True):
                    self._add_texts(node, role, value)
        self._batch.flush()

    def _declare(self, node: str) -> None:
        """Relations are labelled just as nodes are, which must not make them nodes."""
        if node not in self._collector.default_relation_labels and not re.fullmatch(r"P\d+", node):
            self._batch.declared.append(node)

    def _add_texts(self, node: str, role: Role, value: str) -> None:
        """A value is a bare text, or strings parted by `|`."""
        place = 0
        while found := _LISTED_STRING.match(value, place):
            self.naming.add(node, role, _unescaped(found[2]), found[3] or "")
            place = found.end()
        if value[place:]:
            self.naming.add(node, role, value[place:], "")


def _unescaped(text: str) -> str:
    """KGTK's strings have Python's escapes. Some writers give a character as two surrogates."""

    def character(found: re.Match[str]) -> str:
        if found[1]:
            return chr(int(found[1][1:], 16))
        return " " if found[2] in "nrt" else found[2]

    return (
        _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    )


def _matches(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def _unquoted(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, r'^"(.+)"$', r"\1")
