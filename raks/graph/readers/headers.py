"""What a table's header says of its columns, in plain tables and property graph exports."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Shape:
    """Which columns hold what. A table may hold edges, nodes or both.

    Attributes:
        edges: The columns of `source` and `target`, and perhaps of `relation` or `label`. A row
            needs its `relation`, while its `label` may be empty. `source name` and `target name`
            label the ends.
        nodes: The column of `id`, and perhaps of `label`, `description` and `obsolete`.
        levels: The columns of a taxonomy, broadest first. `nodes` then tells of a row's last term.
        links: By relation, the column of the nodes that a row's node points to.
        foreign_labels: Columns whose text is the label if that is empty.
        spare_labels: Columns whose text is the label if that is empty, and else an alias.
        id_spaces: By role, the prefix that keeps ids apart from equal ones of another kind.
        is_property_graph: Whether the table is an export of Neo4j or Gremlin.
        is_names_only: Whether the table only labels the nodes or relations of other sources.
    """

    edges: dict[str, int] = field(default_factory=dict)
    nodes: dict[str, int] = field(default_factory=dict)
    alias_columns: tuple[int, ...] = ()
    levels: tuple[int, ...] = ()
    links: dict[str, int] = field(default_factory=dict)
    foreign_labels: tuple[int, ...] = ()
    spare_labels: tuple[int, ...] = ()
    id_spaces: dict[str, str] = field(default_factory=dict)
    is_property_graph: bool = False
    is_names_only: bool = False


# The names that each column goes by, best first, without case or punctuation.
_ENDS = (
    "source/target sourceid/targetid subject/object subjectid/objectid subj/obj head/tail "
    "headid/tailid headentity/tailentity node1/node2 src/dst from/to startid/endid start/end "
    "entity1/entity2 s/o h/t sourcenode/targetnode fromid/toid fromnode/tonode "
    "fromnodeid/tonodeid startnode/endnode srcid/dstid source/destination "
    "xindex/yindex xname/yname sourcename/targetname"
)
_END_PAIRS = [pair.split("/") for pair in _ENDS.split()]
_EDGE_COLUMNS = {
    "source": " ".join(source for source, _ in _END_PAIRS),
    "target": " ".join(target for _, target in _END_PAIRS),
    "relation": "displayrelation predicate relation relationid pred property relationship "
    "relationtype edgetype rel interaction edge label type p r",
}
_SURE_IDS = "id nodeindex nodeid entityid qid identifier uri iri"
_NAMES = "name title preflabel preferredlabel displayname fullname"
_NODE_COLUMNS = {
    "id": "id nodeindex nodeid node entityid entity qid idid identifier uri iri relationid "
    "relation propertyid property pid",
    "label": f"label {_NAMES} nodename",
    "aliases": "aliases alias synonyms altlabels altlabel",
    "description": "description definition desc",
}
_ID_ENDING = re.compile(r"[\W_][Ii][Dd]$|[a-z]I[Dd]$")
_GEPHI_TYPES = {"directed", "undirected", "mixed", ""}

# The columns that property graph exports reserve. Their "label" is a node's class, not its name.
_RESERVED_COLUMNS = {
    "Neo4j": {
        "id": r".*:ID",
        "source": r".*:START_ID",
        "target": r".*:END_ID",
        "label": r".*:TYPE",
        "other": r".*:(LABEL|IGNORE)",
    },
    "Gremlin": {"id": "~id", "source": "~from", "target": "~to", "label": "~label"},
    "APOC": {
        "id": "_id",
        "source": "_start",
        "target": "_end",
        "label": "_type",
        "other": "_labels",
    },
}
_ID_SPACE = re.compile(r"ID\(([^)]+)\)", re.IGNORECASE)  # as in filmId:ID(Film)
_LAST_RESORT_NAMES = "desc description symbol code"


def names_edges(row: Sequence[str]) -> bool:
    """Whether a row heads edges. Words such as "head" and "s" are ids too, so two are too few."""
    found = _edge_columns(row)
    if not {"source", "target"} <= found.keys():
        return False
    ends = row[found["source"]].lower(), row[found["target"]].lower()
    if ends in (("source", "target"), ("subject", "object"), ("from", "to"), ("node1", "node2")):
        return True
    if any(len(row[column]) == 1 for column in found.values()):
        return "".join(row[column] for column in found.values()).lower() in ("sop", "htr")
    is_coined = all(re.fullmatch(r"\D*[\W_]\D*", end) for end in ends)  # as source_id is
    return is_coined or len(found) == min(len(row), 3)


def is_header(row: Sequence[str], names_expected: bool) -> bool:
    """Whether a row is a known header. Less evidence does in a table that should hold names."""
    if names_edges(row) or _reserved_columns(row):
        return True
    found = _node_columns(row)
    if names_expected:
        return len(found) > 1 or [cell.lower() for cell in row[:1]] == ["id"]
    return {"id", "label"} <= found.keys() and (
        plain_name(row[found["id"]]) in _SURE_IDS.split()
        or bool(_ID_ENDING.search(row[found["id"]]))
    )


def header_shape(header: Sequence[str], rows: Rows) -> Shape:
    """The shape of a table with a known header, given its first rows."""
    if reserved := _reserved_columns(header):
        return _property_graph_shape(header, reserved)
    if names_edges(header):
        edges = _edge_columns(header)
        return Shape(edges=_choose_relation(header, rows, edges | _end_names(header, edges)))
    found = _node_columns(header)
    name = find_column(header, _NAMES)
    if "label" in found and name is not None and _is_class(rows, found["label"], name):
        found["label"] = name
    found.pop("aliases", None)  # term_columns finds all the columns of aliases
    return Shape(nodes=found)


def find_column(header: Sequence[str], spellings: str) -> int | None:
    """The column with the first of these names that the header has."""
    names = list(map(plain_name, header))
    return next((names.index(name) for name in spellings.split() if name in names), None)


def plain_name(name: str) -> str:
    """A column's name without case or punctuation."""
    return re.sub(r"[\W_]", "", name).lower()


def _find_columns(header: Sequence[str], known: dict[str, str]) -> dict[str, int]:
    found = {role: find_column(header, spellings) for role, spellings in known.items()}
    return {role: column for role, column in found.items() if column is not None}


def _edge_columns(header: Sequence[str]) -> dict[str, int]:
    """Names that go together win: beside node1 and node2, `source` is where a fact came from."""
    found, names = _find_columns(header, _EDGE_COLUMNS), list(map(plain_name, header))
    for source, target in _END_PAIRS:
        if source in names and target in names:
            return found | {"source": names.index(source), "target": names.index(target)}
    return found


def _end_names(header: Sequence[str], edges: dict[str, int]) -> dict[str, int]:
    """The columns that label an edge's ends: x_name for x_index, subject_label for subject."""
    spellings = {}
    for end in ("source", "target"):
        stem = re.sub("(id|index)$", "", plain_name(header[edges[end]]))
        spellings[f"{end} name"] = f"{stem}name {stem}label {stem}title"
    return _find_columns(header, spellings)


def _choose_relation(header: Sequence[str], rows: Rows, found: dict[str, int]) -> dict[str, int]:
    others = [i for i, name in enumerate(header) if name and i not in found.values()]
    if "relation" not in found:
        return found | {"relation": 1} if others == [1] and header[1].lower() != "weight" else found
    column = found["relation"]
    if column > 1 and header[column].lower() == "label":
        found["label"] = found.pop("relation")  # Gephi's, which most edges leave empty
    elif header[column].lower() == "type" and {row[column].lower() for row in rows} <= _GEPHI_TYPES:
        del found["relation"]
    return found


def _node_columns(header: Sequence[str]) -> dict[str, int]:
    found = _find_columns(header, _NODE_COLUMNS)
    ids = [column for column, name in enumerate(header) if _ID_ENDING.search(name)]
    if "id" not in found and len(ids) == 1:  # two, as in film_id and actor_id, may be an edge
        found["id"] = ids[0]
    if "label" not in found and "id" in found and _ID_ENDING.search(header[found["id"]]):
        stem = plain_name(header[found["id"]])[:-2]
        found |= _find_columns(header, {"label": f"{stem}label {stem}name {stem}title"})
    return found


def _is_class(rows: Rows, label: int, name: int) -> bool:
    """Whether the label column holds a few classes, while the name column tells nodes apart."""
    labels = [row[label] for row in rows if row[label]]
    kinds = len(set(labels))
    return 0 < 2 * kinds <= len(labels) and len({row[name] for row in rows}) > kinds


def _reserved_columns(header: Sequence[str]) -> dict[int, str]:
    """The role of each reserved column, if this is the header of a property graph export."""
    names = [re.split("[({]", name)[0] for name in header]
    names = [name.lower() if name.startswith(("~", "_")) else name for name in names]
    for dialect, patterns in _RESERVED_COLUMNS.items():
        roles = {
            column: role
            for column, name in enumerate(names)
            for role, pattern in patterns.items()
            if re.fullmatch(pattern, name)
        }
        found = set(roles.values())
        if {"source", "target"} <= found or (
            "id" in found and (dialect != "APOC" or "other" in found)
        ):
            return roles
    return {}


def _property_graph_shape(header: Sequence[str], reserved: dict[int, str]) -> Shape:
    columns = {role: column for column, role in reversed(reserved.items())}
    spaces = {
        role: space[1] + ":"
        for role, column in columns.items()
        if (space := _ID_SPACE.search(header[column]))
    }
    edges: dict[str, int] = {}
    if {"source", "target"} <= columns.keys():
        edges = {role: columns[role] for role in ("source", "label", "target") if role in columns}
        if "_labels" not in map(
            str.lower, header
        ):  # the id is the edge's; only APOC puts both in one file
            return Shape(edges=edges, id_spaces=spaces)

    # A property is written name:type.
    properties = [
        name.partition(":")[0] if reserved.get(column, "id") == "id" else ""
        for column, name in enumerate(header)
    ]
    nodes = _find_columns(properties, _NODE_COLUMNS) | {"id": columns["id"]}
    labels = _name_properties(properties)
    if labels:
        nodes["label"] = labels[0]
    aliases = (nodes.pop("aliases"),) if "aliases" in nodes else ()
    return Shape(
        edges,
        nodes,
        aliases,
        spare_labels=tuple(labels[1:]),
        id_spaces=spaces,
        is_property_graph=True,
    )


def _name_properties(properties: Sequence[str]) -> list[int]:
    """The columns that can name a node, best first. Each class may fill a different one."""
    names = list(map(plain_name, properties))
    usual = [names.index(name) for name in f"{_NAMES} label".split() if name in names]
    compound = [column for column, name in enumerate(names) if name.endswith(("name", "title"))]
    last_resort = [names.index(name) for name in _LAST_RESORT_NAMES.split() if name in names]
    return usual or compound or last_resort
