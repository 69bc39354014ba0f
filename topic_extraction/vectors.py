"""Static word vectors, which say how near in meaning two phrases are, in any field.

They are WordLlama's token vectors. Its own loader would try to download them, so its two files are
read directly. A vector's length reflects how much its word says, so a phrase's is a plain sum.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from topic_extraction.resources import TOKEN_VECTORS, TOKENIZER, resource

DIMENSIONS = 256
CACHED_WORDS = 200_000
LONGEST_WORD = 40
TOKENS_OF_A_RARE_WORD = 3
USUAL_LENGTH = 15.0
MOST_SPECIFIC = 1.4
"""A word of many tokens has a long vector whatever it says."""
_WORD_START = "▁"

Vector = NDArray[np.float32]


def meaning_of(words: Iterable[str]) -> Vector:
    """The unit vector of some normalised words, or zeros if there are none."""
    tokens = [*chain.from_iterable(map(_tokens, words))]
    return unit(_model()[1].take(tokens, axis=0).sum(axis=0))


def meanings_of(phrases: Sequence[str]) -> NDArray[np.float32]:
    """A row with the `meaning_of` each normalised phrase, for a fraction of the calls' time."""
    tokens = [[*chain.from_iterable(map(_tokens, phrase.split()))] for phrase in phrases]
    rows = _model()[1].take([*chain.from_iterable(tokens)], axis=0)
    return unit_rows(sum_runs(rows, [*map(len, tokens)]))


def compare(phrases: Sequence[str], vector: Vector) -> tuple[NDArray[np.float64], ...]:
    """Each normalised phrase's cosine with a unit vector, and how much its words say, around 1."""
    if not phrases:
        return np.zeros(0), np.zeros(0)
    tokens, lengths = zip(*map(_phrase, phrases), strict=True)
    products = _model()[1].take([*chain.from_iterable(tokens)], axis=0) @ vector
    starts = [0, *accumulate(map(len, tokens[:-1]))]
    sizes, words = np.array(lengths), np.array([phrase.count(" ") + 1 for phrase in phrases])
    specificity = np.minimum(sizes / np.sqrt(words) / USUAL_LENGTH, MOST_SPECIFIC)
    return np.add.reduceat(products, starts) / sizes, specificity


def is_rare(word: str) -> bool:
    """Whether a word is so rare in general text that the tokeniser has to piece it together."""
    return len(_tokens(word)) >= TOKENS_OF_A_RARE_WORD


def sum_vectors(weights: csr_matrix, words: Sequence[str]) -> NDArray[np.float32]:
    """For each row of (rows, words) weights, the weighted sum of those words' vectors."""
    table, tokens = _model()[1], [_tokens(word) for word in words]
    columns = np.fromiter(chain.from_iterable(tokens), np.int32)
    arrays = np.ones(len(columns), np.float32), columns, [0, *accumulate(map(len, tokens))]
    return weights @ csr_matrix(arrays, shape=(len(words), len(table))) @ table


def unit(vector: NDArray[Any]) -> Vector:
    """A vector scaled to length 1, unless it is zero."""
    return (vector / (float(vector.dot(vector)) ** 0.5 or 1.0)).astype(np.float32, copy=False)


def unit_rows(rows: NDArray[np.float32]) -> NDArray[np.float32]:
    """The same for each row."""
    return rows / np.maximum(np.sqrt((rows * rows).sum(axis=1, keepdims=True)), 1e-30)


def sum_runs(rows: NDArray[np.float32], lengths: Sequence[int]) -> NDArray[np.float32]:
    """The sum of the first `lengths[0]` rows, of the next `lengths[1]`, and so on."""
    sums = np.zeros((len(lengths), rows.shape[1]), np.float32)
    if filled := [run for run, length in enumerate(lengths) if length]:
        sums[filled] = np.add.reduceat(rows, [0, *accumulate(filter(None, lengths))][:-1])
    return sums


@lru_cache(CACHED_WORDS)
def _phrase(phrase: str) -> tuple[list[int], float]:
    """A phrase's tokens, and the length of the sum of their vectors."""
    tokens = [token for word in phrase.split(" ") for token in _tokens(word)]
    total = _model()[1].take(tokens, axis=0).sum(axis=0)
    return tokens, float(total.dot(total)) ** 0.5 or 1.0


@lru_cache(CACHED_WORDS)
def _tokens(word: str) -> list[int]:
    text = word[:LONGEST_WORD].encode(errors="replace").decode()
    return [token.id for token in _model()[0].tokenize(_WORD_START + text)]


@cache
def _model() -> tuple[Any, NDArray[np.float32]]:
    from safetensors.numpy import load_file
    from tokenizers import Tokenizer

    [vectors] = load_file(resource(TOKEN_VECTORS)).values()
    tokenizer = Tokenizer.from_file(str(resource(TOKENIZER))).model
    return tokenizer, vectors[:, :DIMENSIONS].astype(np.float32)
