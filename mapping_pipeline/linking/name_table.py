"""A graph's names in a Python table, which is far quicker to ask than the graph's own index."""

from itertools import accumulate

import numpy as np

from mapping_pipeline.linking.names import GraphNames, folded
from mapping_pipeline.settings import Settings
from raks.graph.store import Graph
from topic_extraction import Known

MOST_NAMES = 1_000_000
"""A table takes about 300 bytes and 3 microseconds for each name, in every process."""


def whole_names(graph: Graph, settings: Settings) -> GraphNames:
    """The quickest vocabulary that these settings and this graph's size allow."""
    is_plain = settings.match == "auto" and not (settings.partial_names or settings.name_suffixes)
    is_small = graph.node_count + len(graph.arrays["alias_nodes"]) <= MOST_NAMES
    return (NameTable if is_plain and is_small else GraphNames)(graph, settings)


class NameTable(GraphNames):
    """Files each name without its spaces, so that "wave front" and "wavefront" are one."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        super().__init__(graph, settings)
        names = graph.normalised_names()
        owners = np.concatenate([np.arange(graph.node_count), graph.arrays["alias_nodes"]]).tolist()
        self._nodes: dict[str, tuple[int, ...]] = {}
        self._known: dict[str, Known] = {}
        for name, node in zip(names, owners, strict=True):
            if " " in name:
                *starts, name = accumulate(name.split())
                for start in starts:
                    self._known[start] = Known.START
            self._nodes[name] = (*self._nodes.get(name, ()), node)
        for phrase in self._synonym_starts:
            self._known[phrase.replace(" ", "")] = Known.START
        self._nodes |= {
            name.replace(" ", ""): tuple(nodes) for name, nodes in self._synonyms.items()
        }
        self._known |= dict.fromkeys(self._nodes, Known.NAME)
        self.look_up = self._look_up  # a cache would be slower than the table

    def named(self, phrase: str) -> list[int]:
        """The nodes that a phrase names, with every namesake."""
        nodes = self._nodes.get(phrase.replace(" ", "")) or self._nodes.get(folded(phrase), ())
        return sorted(set(nodes))

    def _look_up(self, phrase: str) -> Known:
        known = self._known.get(phrase.replace(" ", ""), _NO)
        return known if known is _NAME else max(known, self._known.get(folded(phrase), _NO))


_NO, _NAME = Known.NO, Known.NAME  # an enum's members are slow to look up
