"""A hash table from integers to integers, of fixed size.

Numba's own dictionary takes seconds longer to compile, and would take most of a small query's time.
A row holds its key plus 1, so that 0 can mean empty.
"""

import numpy as np
from numpy.typing import NDArray

from raks.backends.compiled import inline_kernel, inner_kernel

KEY, VALUE = range(2)


@inner_kernel
def new_table(keys: int) -> NDArray[np.int64]:
    """An empty table with room for this many keys."""
    size = 8
    while size < 2 * keys:
        size *= 2
    return np.zeros((size, 2), np.int64)


@inline_kernel
def place(table: NDArray[np.int64], key: int) -> int:
    """The row of a key that is not negative. A new key is added, with the VALUE 0."""
    row = (scrambled(key) >> 20) & (len(table) - 1)
    while table[row, KEY] != key + 1 and table[row, KEY] != 0:
        row = (row + 1) & (len(table) - 1)
    table[row, KEY] = key + 1
    return row


@inline_kernel
def number(table: NDArray[np.int64], key: int, unused: int) -> int:
    """The number that a key was given when first seen, which for a new key is `unused`."""
    row = place(table, key)
    if table[row, VALUE] == 0:
        table[row, VALUE] = unused + 1
    return table[row, VALUE] - 1


@inner_kernel
def first_places(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each key, the index at which it first occurs. Arrays can then stand in for tables."""
    table, places = new_table(len(keys)), np.empty(len(keys), np.int64)
    for i, key in enumerate(keys):
        places[i] = number(table, key, i)
    return places


@inline_kernel
def scrambled(key: int) -> int:
    """A hash that can also be summed over a set, in any order."""
    mixed = (key + 1) * 0x2545F4914F6CDD1D
    return (mixed ^ (mixed >> 29)) * 0x369DEA0F31A53F85
