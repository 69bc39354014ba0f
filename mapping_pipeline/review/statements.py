"""What a paper itself says of two concepts: the edges that its own graph adds to the stored one."""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

Item = Mapping[str, Any]


class Statement(NamedTuple):
    """An edge that a sentence states, or that joins two of the authors' keywords.

    Attributes:
        source, target: Its ends, each with an `id` and a `label`.
    """

    source: Item
    edge: Item
    target: Item

    @property
    def sentence(self) -> str | None:
        """Word for word from the title or the text. None between the authors' keywords."""
        return self.edge.get("sentence")


def statements_of(record: Item) -> list[Statement]:
    """A paper's statements, the surest first. Its subgraph may use only some of them."""
    extra = record.get("extra", {})
    drawn = (node for result in record["results"] for node in result["nodes"])
    nodes = {node["id"]: node for node in chain(record["concepts"], drawn, extra.get("nodes", ()))}
    # An extra edge without an origin only gives a stored edge another level.
    return [
        Statement(nodes[edge["source"]], edge, nodes[edge["target"]])
        for edge in extra.get("edges", ())
        if "origin" in edge and edge["source"] in nodes and edge["target"] in nodes
    ]
