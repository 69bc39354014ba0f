"""The edges of a corpus's terms: from their names, and from the papers that use them together."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from raks.graph.building.growing import NewEdge
from raks.graph.evidence import RelationOrigin
from topic_extraction.ideas import is_opposing

KIND_OF, ABOUT, STUDIED_WITH = "name:kindOf", "name:about", "corpus:studiedWith"
RELATIONS: dict[str, tuple[str, RelationOrigin]] = {
    KIND_OF: ("is a kind of", "name"),
    ABOUT: ("is about", "name"),
    STUDIED_WITH: ("is studied with", "corpus"),
}

FEWEST_PAPERS = 2
COMPANIONS = 8
TOPICS = 3
_LINKING_WORDS = frozenset(("and", "by", "for", "from", "in", "of", "on", "to", "with"))


def name_edges(
    loose: Mapping[str, str], nodes: Mapping[str, str], leading: Collection[str]
) -> Iterator[NewEdge]:
    """Join each loose node to the longest name that ends its own, and the longest that starts it.

    Args:
        loose: The id of each node that has no curated edge, by its normalised name.
        nodes: The same for every name that the corpus uses.
        leading: The nodes that are a main subject of some paper. No other single word is joined
            to, as "net payout" is not about nets.
    """
    for key, node in loose.items():
        words = key.split()
        # "Quality of life" is no kind of life, and a "non-native speaker" no native speaker.
        if len(words) > 1 and _LINKING_WORDS.isdisjoint(words):
            ends = (" ".join(words[cut:]) for cut in range(1, len(words)))
            starts = (" ".join(words[:cut]) for cut in range(len(words) - 1, 0, -1))
            for relation, parts in ((KIND_OF, ends), (ABOUT, starts)):
                part = next(filter(nodes.__contains__, parts), None)
                if not part or not (" " in part or nodes[part] in leading):
                    continue
                if relation != KIND_OF or not is_opposing(key.removesuffix(part).split()):
                    yield NewEdge(node, relation, nodes[part])


def paper_edges(papers: Sequence[Sequence[str]], named: Sequence[NewEdge]) -> list[NewEdge]:
    """Join the concepts that two or more papers study together. Each lists its ids, best first."""
    ids = sorted({node for own in papers for node in own})
    numbers = {node: number for number, node in enumerate(ids)}
    columns = [numbers[node] for own in papers for node in own]
    starts = np.cumsum([0, *map(len, papers)])
    usage = sparse.csr_matrix(
        (np.ones(len(columns), np.int32), columns, starts), (len(papers), len(ids))
    )
    together = (usage.T @ usage).tocsr()

    joined = {frozenset((source, target)) for source, _, target, _ in named}
    pairs = []
    for one, other in _companions(usage, together):
        if (ends := frozenset((ids[one], ids[other]))) not in joined:
            joined.add(ends)
            pairs.append((one, other))
    if not pairs:
        return []
    counts = np.asarray(together[tuple(zip(*pairs, strict=True))]).ravel().tolist()
    return [
        NewEdge(ids[one], STUDIED_WITH, ids[other], count)
        for (one, other), count in zip(pairs, counts, strict=True)
    ]


def _companions(usage: sparse.csr_matrix, together: sparse.csr_matrix) -> Iterator[tuple[int, int]]:
    """Each concept's closest companions, and then the established topics that it is studied under.

    The first go by shared papers times mutual information. The second keep rare concepts within
    reach of one another.
    """
    uses, shared = together.diagonal().astype(float), together.tocoo()
    chance = uses[shared.row] * uses[shared.col] / usage.shape[0]
    closeness = shared.data * np.log(shared.data / chance) * (shared.data >= FEWEST_PAPERS)
    yield from _best_in_rows(shared, closeness, COMPANIONS)

    ranks = np.arange(usage.nnz) - np.repeat(usage.indptr[:-1], np.diff(usage.indptr))
    prominence = sparse.csr_matrix((1 / (2 + ranks), usage.indices, usage.indptr), usage.shape)
    under = (usage.T @ prominence).tocoo()
    is_broader = uses[under.col] >= np.maximum(uses[under.row], FEWEST_PAPERS)
    is_shared = (
        np.asarray(together[under.row, under.col]).ravel() >= FEWEST_PAPERS if under.nnz else 0
    )
    merits = under.data * np.log(uses[under.col]) * is_broader * is_shared
    yield from _best_in_rows(under, merits, TOPICS)


def _best_in_rows(
    entries: sparse.coo_matrix, merits: NDArray[np.float64], count: int
) -> Iterator[tuple[int, int]]:
    """The row and column of each row's best entries, off the diagonal and with a merit above 0."""
    merits = merits.round(6)
    useful = np.flatnonzero((merits > 0) & (entries.row != entries.col))
    order = useful[np.lexsort((entries.col[useful], -merits[useful], entries.row[useful]))]
    rows, columns = entries.row[order], entries.col[order]
    kept = np.arange(len(rows)) - rows.searchsorted(rows) < count
    return zip(rows[kept].tolist(), columns[kept].tolist(), strict=True)
