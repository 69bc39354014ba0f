"""A graph's names in a Python table, which is far quicker to ask than the graph's own index."""

from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from mapping_pipeline.linking.names import GraphNames, folded
from mapping_pipeline.settings import Settings
from raks.graph.names import NameIndex
from raks.graph.store import Graph
from topic_extraction import Known

MOST_NAMES = 1_000_000
"""A table takes about 200 bytes and a microsecond for each name, in every process."""
CACHED_PHRASES = 50_000


def whole_names(graph: Graph, settings: Settings) -> GraphNames:
    """The quickest vocabulary that these settings and this graph's size allow."""
    is_plain = settings.match == "auto" and not (settings.partial_names or settings.name_suffixes)
    is_small = graph.node_count + len(graph.arrays["alias_nodes"]) <= MOST_NAMES
    return (NameTable if is_plain and is_small else GraphNames)(graph, settings)


class NameTable(GraphNames):
    """Files each name without its spaces, so that "wave front" and "wavefront" are one."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        super().__init__(graph, settings)
        self._index = NameIndex(graph.arrays)
        words = self._index.words()
        self._said = {name.replace(" ", ""): nodes for name, nodes in self._synonyms.items()}
        starts = _starts(words) + [phrase.replace(" ", "") for phrase in self._synonym_starts]
        self._known = dict.fromkeys(starts, Known.START)
        self._known.update(dict.fromkeys([*_unspaced(words).to_pylist(), *self._said], Known.NAME))
        self.look_up = lru_cache(CACHED_PHRASES)(self._look_up)

    def named(self, phrase: str) -> list[int]:
        """The nodes that a phrase names, with every namesake."""
        if self.look_up(phrase) is not _NAME:
            return []
        name = phrase.replace(" ", "")
        name = name if self._known.get(name) is _NAME else folded(phrase)
        if name in self._said:
            return sorted(self._said[name])
        return sorted({*map(self._index.node, self._index.equal_but_for_spaces(name).tolist())})

    def _look_up(self, phrase: str) -> Known:
        known = self._known.get(name := phrase.replace(" ", ""), _NO)
        if known is _NAME or (respelt := folded(phrase)) == name:
            return known
        return max(known, self._known.get(respelt, _NO))


def _starts(names: pa.LargeListArray) -> list[str]:
    """Each name's first word, its first two, and so on, short of the whole."""
    starts: list[str] = []
    count = 1
    while len(names := names.filter(pc.list_value_length(names).to_numpy() > count)):
        starts += pc.unique(_unspaced(pc.list_slice(names, 0, count))).to_pylist()
        count += 1
    return starts


def _unspaced(names: pa.LargeListArray) -> pa.LargeStringArray:
    return pc.binary_join(names, pa.scalar("", pa.large_string()))


_NO, _NAME = Known.NO, Known.NAME  # an enum's members are slow to look up
