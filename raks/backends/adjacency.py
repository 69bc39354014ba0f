"""The arrays that every search reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Adjacency(NamedTuple):
    """A graph of n nodes and m triples in CSR form, read-only, with a slot at each end of a triple.

    A *slot* is one entry of a node's edge list. Nodes are numbered in the code point order of their
    ids, relations likewise, and triples in the order of (source, relation, target). A node's slots
    are sorted by (count, edge). Weight and activation level both rise with the count, so under any
    alpha the edges that are active at a level are a prefix of the node's slots.

    For a query with extra edges, `counts` holds the activation levels themselves.
    """

    offsets: NDArray[np.int64]
    """(n + 1,) Node v owns the slots from offsets[v] up to offsets[v + 1]."""
    neighbours: NDArray[np.int32]
    """(2m,) The node at the slot's other end."""
    counts: NDArray[np.uint32]
    """(2m,) Triples with this source and relation, plus those with this relation and target."""
    edges: NDArray[np.uint32]
    """(2m,) Twice the triple's number, plus 1 where the slot's owner is the triple's target."""
