"""Many strings stored as two arrays."""

import sys
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pyarrow as pa

_LAST_CHARACTER = chr(sys.maxunicode)


class StringColumn:
    """String i is the UTF-8 text in data[offsets[i] : offsets[i + 1]]."""

    def __init__(self, offsets: NDArray[np.int64], data: NDArray[np.uint8]) -> None:
        self.offsets, self.data = offsets, data
        # Memory views are several times faster than arrays at one item at a time.
        self._starts, self._ends, self._bytes = offsets[:-1].data, offsets[1:].data, data.data

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, index: int) -> str:
        return str(self._bytes[self._starts[index] : self._ends[index]], "utf-8")

    def take(self, indices: Iterable[int] | NDArray[np.integer]) -> list[str]:
        """The strings at these places."""
        places = indices.tolist() if isinstance(indices, np.ndarray) else indices
        starts, ends, text = self._starts, self._ends, self._bytes
        return [str(text[starts[i] : ends[i]], "utf-8") for i in places]

    def find(self, text: str) -> int | None:
        """The place of a string in a sorted column, if it is there."""
        place = bisect_left(self, text)
        return place if place < len(self) and self[place] == text else None

    def starting_with(self, prefix: str) -> range:
        """The places of the strings with a prefix, in a sorted column."""
        return range(bisect_left(self, prefix), bisect_left(self, prefix + _LAST_CHARACTER))

    def to_arrow(self) -> "pa.LargeStringArray":
        """The same strings as an Arrow array, without a copy."""
        import pyarrow as pa  # slow to import, and no search needs it

        buffers = pa.py_buffer(self.offsets), pa.py_buffer(self.data)
        return pa.LargeStringArray.from_buffers(len(self), *buffers)


def string_column(arrays: Mapping[str, NDArray[Any]], name: str) -> StringColumn:
    """The column that a graph stores under this name."""
    return StringColumn(arrays[f"{name}_offsets"], arrays[f"{name}_data"])
