"""Finding names by their normalised words.

A name is a label or an alias. With n nodes, name v < n is the label of node v, and name n + j is
alias j. Look-ups are binary searches in mapped arrays, so nothing is loaded or compiled.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from raks.graph.strings import string_column

if TYPE_CHECKING:
    import pyarrow as pa

# A prime below 2**56, so that key * 256 + byte fits in 64 bits. In a graph of 100M names, an
# unknown phrase collides with some name's key about once in 700M look-ups.
KEY_MODULUS = 70_368_183_417_269_659
END_OF_NAME = -1


def phrase_key(phrase: str) -> int:
    """The hash under which a normalised name is filed."""
    return int.from_bytes(phrase.encode(errors="replace")) % KEY_MODULUS


class _KeyTable:
    """Name numbers sorted by `phrase_key`, for binary search."""

    def __init__(self, keys: NDArray[np.int64], names: NDArray[np.int32]) -> None:
        self._keys, self._names = keys, names
        self._key_view = keys.data  # quicker than the array for one look-up at a time

    def names(self, phrase: str) -> NDArray[np.int32]:
        key, keys = phrase_key(phrase), self._key_view
        return self._names[(first := bisect_left(keys, key)) : bisect_right(keys, key, first)]

    def has(self, phrases: Iterable[str]) -> NDArray[np.bool_]:
        keys = np.fromiter(map(phrase_key, phrases), np.int64)
        if not len(self._keys):
            return np.zeros(len(keys), np.bool_)
        return self._keys.take(self._keys.searchsorted(keys), mode="clip") == keys


class NameIndex:
    """Looks up the numbers of the names that equal or contain a normalised phrase.

    It is a positional inverted index. `name_text` holds every name as word numbers, each name
    followed by END_OF_NAME. For each word of the sorted vocabulary, `word_places` lists its
    positions in that text, and `word_names` the name at each position.
    """

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.vocabulary = string_column(arrays, "vocabulary")
        self._labels = string_column(arrays, "labels")
        self._aliases = string_column(arrays, "aliases")
        self._alias_nodes = arrays["alias_nodes"]
        self._text, self._place_names = arrays["name_text"], arrays["word_names"]
        self._place_starts, self._places = arrays["word_place_starts"], arrays["word_places"]
        self._exact = _KeyTable(arrays["exact_keys"], arrays["exact_names"])
        self._unspaced = _KeyTable(arrays["unspaced_keys"], arrays["unspaced_names"])

    def equal_to(self, phrase: str) -> NDArray[np.int32]:
        """The names that are the phrase."""
        return self._exact.names(phrase)

    def equal_but_for_spaces(self, phrase: str) -> NDArray[np.int32]:
        """The same, taking "wave front" and "wavefront" as one."""
        return self._unspaced.names(phrase.replace(" ", ""))

    def has(self, phrases: Iterable[str], ignore_spaces: bool) -> NDArray[np.bool_]:
        """Whether each phrase is a name."""
        if ignore_spaces:
            return self._unspaced.has(phrase.replace(" ", "") for phrase in phrases)
        return self._exact.has(phrases)

    def containing(self, words: Sequence[str], limit: int | None = None) -> NDArray[np.int32]:
        """The names that hold the words in sequence, once for each time that they do."""
        numbers = [number for word in words if (number := self.vocabulary.find(word)) is not None]
        if not words or len(numbers) < len(words):
            return np.empty(0, np.int32)
        spans = [range(*self._place_starts[word : word + 2].tolist()) for word in numbers]
        rarest = min(range(len(words)), key=lambda i: len(spans[i]))
        span = spans[rarest][:limit]
        names = self._place_names[span.start : span.stop]
        if len(words) == 1:
            return names
        starts = self._places[span.start : span.stop].astype(np.int64) - rarest
        alive = np.flatnonzero(starts >= 0)
        for step, word in enumerate(numbers):  # END_OF_NAME never matches, so no read overruns
            alive = alive[self._text[starts[alive] + step] == word]
        return names[alive]

    def nodes(self, names: NDArray[np.int32]) -> NDArray[np.int32]:
        """The node that each name belongs to."""
        nodes, node_count = names.copy(), len(self._labels)
        is_alias = names >= node_count
        nodes[is_alias] = self._alias_nodes[names[is_alias] - node_count]
        return nodes

    def node(self, name: int) -> int:
        """The node that one name belongs to."""
        node_count = len(self._labels)
        return name if name < node_count else self._alias_nodes.item(name - node_count)

    def spelling(self, name: int) -> str:
        """A name as its source wrote it."""
        node_count = len(self._labels)
        return self._labels[name] if name < node_count else self._aliases[name - node_count]

    def words(self) -> "pa.LargeListArray":
        """Every name's normalised words, by the name's number."""
        import pyarrow as pa

        is_end = self._text == END_OF_NAME
        ends = np.flatnonzero(is_end)
        starts = np.append(0, ends - np.arange(len(ends)))  # as they are with the end marks gone
        words = self.vocabulary.to_arrow().take(self._text[~is_end])
        return pa.LargeListArray.from_arrays(starts, words)

    def normalised(self) -> "pa.LargeStringArray":
        """Every name in its normalised form, by number."""
        import pyarrow as pa
        import pyarrow.compute as pc

        return pc.binary_join(self.words(), pa.scalar(" ", pa.large_string()))

    def aliases(self, node: int) -> list[str]:
        """The names of a node besides its label."""
        owners = self._alias_nodes.data
        return self._aliases.take(range(bisect_left(owners, node), bisect_right(owners, node)))
