"""Each document's most similar documents, a block of rows at a time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from raks.backends.team import core_count

Vectors = NDArray[np.float32]
"""(documents, dimensions), with rows of length 1, or 0 for a document with no features."""
Value = TypeVar("Value")

BLOCK_CELLS = 8_000_000
GROUP = 16
MOST_WHOLE = 5_000
MOST_SAMPLED = 3_000
MOST_THREADS = 4
"""Each holds a block of similarities in memory."""


def nearest(vectors: Vectors, count: int = 5) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """For each row, the rows of its nearest others and their cosines, nearest first.

    Both have the shape (n, count), or (n, n - 1) where there are too few rows.
    """
    count = max(0, min(count, len(vectors) - 1))
    rows, cosines = nearest_among(vectors, vectors, count + 1)
    is_self = rows == np.arange(len(rows))[:, None]
    others = np.argsort(is_self, axis=1, kind="stable")[:, :count]
    return np.take_along_axis(rows, others, 1), np.take_along_axis(cosines, others, 1)


def nearest_among(
    vectors: Vectors, sample: Vectors, count: int
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """For each vector, the rows of its `count` nearest in the sample and their cosines."""
    count = min(count, len(sample))
    rows = np.zeros((len(vectors), count), np.int32)
    cosines = np.zeros((len(vectors), count), np.float32)
    step = max(1, BLOCK_CELLS // max(1, len(sample)))
    with threadpool_limits(1):
        for start in range(0, len(vectors) if count else 0, step):
            block = slice(start, start + step)
            rows[block], cosines[block] = largest(vectors[block] @ sample.T, count)
    return rows, cosines


def largest(
    values: NDArray[np.float32], count: int
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """The columns of each row's `count` largest values, and those values, largest first."""
    height, width = values.shape
    groups = width // GROUP
    if groups > count:
        # Split the columns into groups. Only the `count` groups with the largest maxima can hold
        # the largest values, and maxima are quicker to find than a full partition.
        maxima = values[:, : groups * GROUP].reshape(height, GROUP, groups).max(axis=1)
        best = np.argpartition(maxima, -count, axis=1)[:, -count:]
        members = (best[:, :, None] + groups * np.arange(GROUP)).reshape(height, -1)
        leftover = np.tile(np.arange(groups * GROUP, width), (height, 1))
        columns = np.sort(np.hstack([members, leftover]), axis=1)
    else:
        columns = np.tile(np.arange(width), (height, 1))
    order = np.argsort(-np.take_along_axis(values, columns, 1), axis=1, kind="stable")[:, :count]
    columns = np.take_along_axis(columns, order, 1)
    return columns, np.take_along_axis(values, columns, 1)


def in_blocks(work: Callable[[slice], Value], count: int, size: int) -> list[Value]:
    """Share `count` rows or runs among threads, `size` at a time. None make one empty block."""
    blocks = [slice(start, start + size) for start in range(0, max(1, count), size)]
    with ThreadPoolExecutor(min(core_count(), MOST_THREADS)) as pool:
        return list(pool.map(work, blocks))


def whole_or_sample(count: int, seed: int) -> NDArray[np.int64]:
    """All the rows where that is affordable, as one paper more would draw quite another sample."""
    return sample_rows(count, count if count <= MOST_WHOLE else MOST_SAMPLED, seed)


def sample_rows(count: int, most: int, seed: int) -> NDArray[np.int64]:
    """All of `count` rows, or a seeded `most` of them, in order."""
    return np.sort(np.random.default_rng(seed).permutation(count)[:most])
