"""What each document and its record hold, as sparse matrices.

Stored models are applied to these counts, so their keys must keep their meaning.
"""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from mapping_pipeline.clustering.passages import subgraph_passage, text_passage
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.records import Record
from raks.normalise import normalise, tokens

STOP_WORDS = ENGLISH_STOP_WORDS.union(*map(tokens, ENGLISH_STOP_WORDS))
MOST_CHARACTERS = 200_000
SHORT_CHARACTERS = 250
"""A text that is shorter, with its title, counts as having no abstract."""
LABEL_POWER = 0.7
"""Damps a word that several of a document's labels hold."""

_ID_AND_WEIGHT = itemgetter("id", "weight")
_ID_AND_LABEL = itemgetter("id", "label")


class Block(NamedTuple):
    """One kind of feature: a row for each document, and a column for each key."""

    matrix: csr_matrix
    keys: list[str]


@dataclass(frozen=True, eq=False)
class Counts:
    """The raw features of some documents.

    Attributes:
        blocks: `word` for the text, `node` for the subgraphs and `concept` for all linked phrases.
            Two more only name clusters: `sure` is `concept` without the guesses, and `titled`
            marks those of them that the title has.
        labels: Of each node, by id.
        texts, subgraphs: Each document and its subgraph as the built-in encoder reads them.
        originals: For each document, the row of the one that it repeats, or else its own.
        embeddings: A unit vector for each document, if any.
    """

    blocks: dict[str, Block]
    labels: dict[str, str]
    texts: list[str]
    subgraphs: list[str]
    originals: NDArray[np.intp]
    embeddings: NDArray[np.float32] | None = None

    def __len__(self) -> int:
        return self.blocks["word"].matrix.shape[0]

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """Whether each document has a concept, or a word that is no stop word or number."""
        matrix, words = self.blocks["word"]
        is_content = [word not in STOP_WORDS and not word.isdigit() for word in words]
        nodes, concepts = (self.blocks[kind].matrix.getnnz(axis=1) for kind in ("node", "concept"))
        return matrix @ np.array(is_content, np.float32) + nodes + concepts > 0

    @property
    def distinct(self) -> NDArray[np.intp]:
        """The rows that a fit learns from: the usable ones that repeat no other."""
        return np.flatnonzero(self.usable & (self.originals == np.arange(len(self))))

    @property
    def is_short(self) -> NDArray[np.bool_]:
        """Whether each document is little more than a title."""
        return np.array([len(text) < SHORT_CHARACTERS for text in self.texts], np.bool_)

    def passages(self, features: str) -> list[str]:
        """What the built-in encoder reads for a feature set."""
        return self.subgraphs if features == "graph" else self.texts

    def take(self, rows: NDArray[np.intp]) -> "Counts":
        """The counts of some documents, none of which repeats another."""
        return replace(
            self,
            blocks={kind: Block(one.matrix[rows], one.keys) for kind, one in self.blocks.items()},
            texts=[self.texts[row] for row in rows.tolist()],
            subgraphs=[self.subgraphs[row] for row in rows.tolist()],
            originals=np.arange(len(rows)),
            embeddings=None if self.embeddings is None else self.embeddings[rows],
        )


def count_features(pairs: Iterable[tuple[Document, Record]]) -> Counts:
    """Count the features of each document and its record, in one pass.

    >>> from mapping_pipeline import Run
    >>> len(count_features(Run.open("run").pairs()))
    60
    """
    rows = {kind: _Rows() for kind in ("word", "node", "concept", "sure", "titled")}
    labels: dict[str, str] = {}
    row_of: dict[str | None, int] = {}
    texts, subgraphs, originals = [], [], []
    for row, (document, record) in enumerate(pairs):
        originals.append(row_of.get(record.get("duplicate_of"), row))
        row_of[document.id] = originals[-1]
        text = f"{document.title}\n{document.text}"[:MOST_CHARACTERS]
        text = "" if document.problem else normalise(text)
        texts.append(text_passage(document))
        subgraphs.append(subgraph_passage(record))
        rows["word"].add(Counter(text.split()))
        rows["node"].add(_node_weights(record))
        sure, guesses = record.get("concepts", []), record.get("guesses", [])
        weights = dict(map(_ID_AND_WEIGHT, sure))
        rows["sure"].add(weights)
        title = document.title.lower()
        rows["titled"].add({one["id"]: 1 for one in sure if one["keyword"].lower() in title})
        rows["concept"].add(weights | dict(map(_ID_AND_WEIGHT, guesses)))
        for named in (sure, guesses, *(result["nodes"] for result in record["results"])):
            labels.update(map(_ID_AND_LABEL, named))
    blocks = {kind: built.block() for kind, built in rows.items()}
    for kind in ("concept", "sure"):
        np.sqrt(blocks[kind].matrix.data, out=blocks[kind].matrix.data)
    matrix, words = blocks["word"]
    is_word = np.array([_is_word(word) for word in words], np.bool_)
    matrix.data[:] = (1 + np.log(matrix.data, dtype=np.float64)) * is_word[matrix.indices]
    matrix.eliminate_zeros()
    return Counts(blocks, labels, texts, subgraphs, np.array(originals, np.intp))


def label_words(block: Block, labels: Mapping[str, str]) -> Block:
    """The words of nodes' labels, so that "speech synthesis" is a little like "speech coding"."""
    rows = _Rows()
    for node in block.keys:
        words = [
            w for w in dict.fromkeys(tokens(labels[node])) if _is_word(w) and w not in STOP_WORDS
        ]
        rows.add({word: 1 / math.sqrt(len(words)) for word in words})
    spelling = rows.block()
    matrix = block.matrix @ spelling.matrix
    matrix.data **= LABEL_POWER
    return Block(matrix, spelling.keys)


def _is_word(token: str) -> bool:
    return len(token) > 1 or not token.isascii()


def _node_weights(record: Record) -> dict[str, float]:
    """A keyword's node weighs 1, and passes a share to each of its neighbours in the subgraph.

    Connectors further out are left out: they lie on long paths, and say little of the document.
    """
    weights: defaultdict[str, float] = defaultdict(float)
    for rank, result in enumerate(record["results"], 1):
        around: dict[str, list[str]] = {n["id"]: [] for n in result["nodes"] if n["keywords"]}
        for edge in result["edges"]:
            if edge["source"] in around:
                around[edge["source"]].append(edge["target"])
            if edge["target"] in around:
                around[edge["target"]].append(edge["source"])
        for node, neighbours in around.items():
            weights[node] += 1 / rank
            for neighbour in neighbours:
                weights[neighbour] += 1 / rank / math.sqrt(len(neighbours))
    return weights


class _Rows:
    """Builds a block a row at a time, with no Python object for each value."""

    def __init__(self) -> None:
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)
        self._values, self._columns, self._starts = array("f"), array("i"), array("q", [0])

    def add(self, row: Mapping[str, float]) -> None:
        self._columns.fromlist([*map(self._numbers.__getitem__, row)])
        self._values.fromlist([*row.values()])
        self._starts.append(len(self._columns))

    def block(self) -> Block:
        arrays = tuple(map(np.asarray, (self._values, self._columns, self._starts)))
        matrix = csr_matrix(arrays, shape=(len(self._starts) - 1, len(self._numbers)))
        matrix.eliminate_zeros()
        return Block(matrix, list(self._numbers))
