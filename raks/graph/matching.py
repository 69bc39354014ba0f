"""Which nodes a keyword stands for."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from raks.errors import check_choice
from raks.graph import Match
from raks.graph.names import NameIndex
from raks.normalise import is_acronym, normalise

PROMINENCE_RATIO = 4
"""Of nodes with one name, drop those whose degree is below the largest divided by this."""

_MODES = get_args(Match)


def match_names(
    index: NameIndex, offsets: NDArray[np.int64], keyword: str, mode: Match
) -> NDArray[np.int32]:
    """The sorted nodes whose label or alias matches. `offsets` are the adjacency's."""
    check_choice("match", mode, _MODES)
    phrase = normalise(keyword)
    if mode == "exact":
        return _distinct(index.nodes(index.equal_to(phrase)))
    if mode == "auto":
        for look_up in (index.equal_to, index.equal_but_for_spaces):
            if len(names := look_up(phrase)):
                # There are few, so lists are faster than arrays.
                preferred = _prefer_acronyms(index, names.tolist(), keyword)
                nodes = sorted(set(map(index.node, preferred)))
                return np.array(_prominent(nodes, offsets), np.int32)
    return _distinct(index.nodes(index.containing(phrase.split())))


def _prefer_acronyms(index: NameIndex, names: list[int], keyword: str) -> list[int]:
    """A keyword such as "US" means the names in capitals, if there are any, and not "Us"."""
    if len(names) == 1 or not is_acronym(keyword.strip()):
        return names
    return [name for name in names if is_acronym(index.spelling(name))] or names


def _prominent(nodes: list[int], offsets: NDArray[np.int64]) -> list[int]:
    if len(nodes) == 1:
        return nodes
    degrees = {node: offsets.item(node + 1) - offsets.item(node) for node in nodes}
    largest = max(degrees.values())
    return [node for node in nodes if degrees[node] * PROMINENCE_RATIO >= largest]


def _distinct(nodes: NDArray[np.int32]) -> NDArray[np.int32]:
    if len(nodes) < 2:
        return nodes
    nodes.sort()
    return nodes[np.append(True, nodes[1:] != nodes[:-1])]
