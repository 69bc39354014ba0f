"""The user's own word on what a table's columns hold: the --columns option."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from raks.errors import RaksError
from raks.graph.readers.headers import Shape

_EDGE_ROLES = ("source", "relation", "target")
_NODE_ROLES = ("id", "label", "aliases", "description", "parent", "level")
_ROLE = rf"\s*(?:{'|'.join(_EDGE_ROLES + _NODE_ROLES)})\s*="


class StatedColumns:
    """One value of the option: `[FILE:]ROLE=COLUMN,...`.

    Attributes:
        is_numbered: Whether columns are given by number from 1, for a table with no header.
        is_used: Whether some table has been read by it.
    """

    def __init__(self, text: str) -> None:
        self.text, self.is_used = text, False
        found = re.fullmatch(rf"(?:([^=]*):)?({_ROLE}.*)", text)
        pairs = (
            [part.split("=", 1) for part in re.split(r",(?=\s*\w+\s*=)", found[2])] if found else []
        )
        self.file_pattern = found[1] if found else None
        roles = [role.strip() for role, _ in pairs]
        self._columns = {
            f"level {place}" if role == "level" else role: name.strip()
            for place, (role, (_, name)) in enumerate(zip(roles, pairs, strict=True))
        }
        edges, nodes = (set(roles) & set(known) for known in (_EDGE_ROLES, _NODE_ROLES))
        if (
            not 0 < len(pairs) == len(self._columns)
            or set(roles) != edges | nodes
            or (edges and not edges >= {"source", "target"})
            or (nodes and not nodes & {"id", "label", "level"})
            or ("level" in nodes and (edges or nodes & {"label", "parent"}))
        ):
            raise RaksError(
                f"cannot read --columns {text!r}; give source, target and perhaps relation; or id, "
                "label or both, and perhaps aliases, description and parent; or level for each "
                "level, as in source=drug,target=disease or level=field,level=topic"
            )
        self.is_numbered = all(
            re.fullmatch("[1-9][0-9]{0,5}", name) for name in self._columns.values()
        )

    def is_for(self, path: Path) -> bool:
        """Whether this may concern a file, to judge by its name."""
        pattern = self.file_pattern and Path(self.file_pattern).name
        return not pattern or pattern == path.name or fnmatchcase(path.name, pattern)

    def is_header(self, row: Sequence[str]) -> bool:
        """Whether a row has all the columns that are named."""
        names = {cell.lower() for cell in row}
        return not self.is_numbered and all(n.lower() in names for n in self._columns.values())

    def shape(self, header: Sequence[str] | None, width: int) -> Shape | None:
        """The shape of a table, if it has the columns."""
        if self.is_numbered:
            places = {role: int(number) - 1 for role, number in self._columns.items()}
        elif header and self.is_header(header):
            names = [name.lower() for name in header]
            places = {role: names.index(name.lower()) for role, name in self._columns.items()}
            if "source" in places and places["source"] == places["target"]:  # a repeated name
                name = names[places["source"]]
                places["target"] = len(names) - 1 - names[::-1].index(name)
        else:
            return None
        if max(places.values()) >= width:
            return None
        self.is_used = True
        nodes = {role: places[role] for role in ("id", "label", "description") if role in places}
        return Shape(
            edges={role: places[role] for role in _EDGE_ROLES if role in places},
            nodes={"id": nodes["label"]} | nodes if "label" in nodes else nodes,
            alias_columns=(places["aliases"],) if "aliases" in places else (),
            levels=tuple(places[role] for role in places if role.startswith("level")),
            links={"broader": places["parent"]} if "parent" in places else {},
        )
