"""Static word vectors, which say how near in meaning two phrases are, in any field.

They are WordLlama's token vectors. Its own loader would try to download them, so its two files are
read directly. A vector's length reflects how much its word says, so a phrase's is a plain sum.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import accumulate, chain, pairwise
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
Cosines = Sequence[Sequence[float]]
"""Between each two of some phrases."""


def meaning_of(words: Iterable[str]) -> Vector:
    """The unit vector of some normalised words, or zeros if there are none."""
    return unit(_model()[1].take(_tokens_of(words), axis=0).sum(axis=0))


def meanings_of_words(texts: Iterable[Iterable[str]]) -> NDArray[np.float32]:
    """A row with the `meaning_of` each text's words, for a fraction of the calls' time."""
    return unit_rows(_sums([*map(_tokens_of, texts)]))


def meanings_of(phrases: Iterable[str]) -> NDArray[np.float32]:
    """The same for normalised phrases."""
    return meanings_of_words(map(str.split, phrases))


def cosines_within(groups: Sequence[Sequence[str]]) -> list[Cosines]:
    """For each group of normalised phrases; rounded, so that no processor's last bit counts."""
    meanings = meanings_of(chain.from_iterable(groups))
    parts = (
        meanings[start:stop] for start, stop in pairwise(accumulate(map(len, groups), initial=0))
    )
    return [(part @ part.T).round(3).tolist() for part in parts]


def compare(
    phrases: Sequence[str], vectors: NDArray[np.float32]
) -> tuple[NDArray[np.float64], ...]:
    """Each normalised phrase's cosine with its own row of unit vectors, and how much its words
    say, around 1."""
    sums = _sums([_tokens_of(phrase.split()) for phrase in phrases])
    sizes = np.sqrt(np.einsum("ij,ij->i", sums, sums).astype(np.float64))
    sizes[sizes == 0] = 1
    words = np.array([phrase.count(" ") + 1 for phrase in phrases])
    specificity = np.minimum(sizes / np.sqrt(words) / USUAL_LENGTH, MOST_SPECIFIC)
    return np.einsum("ij,ij->i", sums, vectors) / sizes, specificity


def is_rare(word: str) -> bool:
    """Whether a word is so rare in general text that the tokeniser has to piece it together."""
    return len(_tokens(word)) >= TOKENS_OF_A_RARE_WORD


def sum_vectors(weights: csr_matrix, words: Sequence[str]) -> NDArray[np.float32]:
    """For each row of (rows, words) weights, the weighted sum of those words' vectors."""
    table = _model()[1]
    return weights @ occurrences([*map(_tokens, words)], len(table)) @ table


def unit(vector: NDArray[Any]) -> Vector:
    """A vector scaled to length 1, unless it is zero."""
    return (vector / (float(vector.dot(vector)) ** 0.5 or 1.0)).astype(np.float32, copy=False)


def unit_rows(rows: NDArray[Any]) -> NDArray[Any]:
    """The same for each row."""
    return rows / np.maximum(np.sqrt((rows * rows).sum(axis=1, keepdims=True)), 1e-30)


def occurrences(rows: Sequence[Sequence[int]], width: int) -> csr_matrix:
    """A 1 for each column that each row lists. Times a table, it sums those rows of the table."""
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int32, len(rows) + 1)
    columns = np.fromiter(chain.from_iterable(rows), np.int32, starts[-1])
    return csr_matrix((np.ones(len(columns), np.float32), columns, starts), (len(rows), width))


def _sums(tokens: Sequence[Sequence[int]]) -> NDArray[np.float32]:
    table = _model()[1]
    return occurrences(tokens, len(table)) @ table


def _tokens_of(words: Iterable[str]) -> list[int]:
    return [*chain.from_iterable(map(_tokens, words))]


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
