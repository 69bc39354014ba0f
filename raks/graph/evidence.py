"""Where the nodes and edges of a grown graph came from."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

NodeOrigin = Literal["graph", "corpus"]
RelationOrigin = Literal["graph", "name", "corpus"]
EdgeOrigin = RelationOrigin | Literal["text"]
"""An edge from a paper's own text is a query's extra edge, and is never stored."""

# Stored graphs hold places in these tuples, so only append to them.
NODE_ORIGINS: tuple[NodeOrigin, ...] = ("graph", "corpus")
RELATION_ORIGINS: tuple[RelationOrigin, ...] = ("graph", "name", "corpus")


class Evidence(NamedTuple):
    """The origins of a grown graph's n nodes and m triples. The arrays are read-only."""

    node_origins: NDArray[np.uint8]
    """(n,) Each node's origin, as an index into NODE_ORIGINS."""
    relation_origins: tuple[RelationOrigin, ...]
    """The origin of each relation's edges, by relation number."""
    edge_papers: NDArray[np.int32]
    """(m,) How many papers support each triple, or 0 where that does not apply."""


def stored_evidence(arrays: Mapping[str, NDArray[Any]]) -> Evidence | None:
    """The evidence among a graph's arrays, or None if the graph was not grown."""
    if "node_origins" not in arrays:
        return None
    relation_origins = tuple(RELATION_ORIGINS[code] for code in arrays["relation_origins"].tolist())
    return Evidence(arrays["node_origins"], relation_origins, arrays["edge_papers"])
