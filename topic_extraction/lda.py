"""Which of a document's LDA topics each of its phrases belongs to."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.special import digamma

from topic_extraction.background import Background
from topic_extraction.candidates import Candidate
from topic_extraction.words import Passage

MOST_DOCUMENTS = 2_000
PASSES = 2
INFERENCE_STEPS = 12
TEMPERING = 0.25
"""Below 1, or an abstract's dominant topic would take nearly all its words, whatever they are."""
TOPICS_KEPT = 5
"""A document's dominant topic and its secondary ones."""


def fit_topics(
    texts: Sequence[list[str]], background: Background, topics: int, seed: int
) -> NDArray[np.float32]:
    """Train gensim's LDA from a fixed start. Returns each word's probability in each topic."""
    from gensim.matutils import corpus2csc
    from gensim.models import LdaModel
    from threadpoolctl import threadpool_limits

    step = -(-len(texts) // MOST_DOCUMENTS) or 1
    counted = map(background.count_words, texts[::step])
    bags = [list(zip(rows, counts, strict=True)) for rows, counts in counted if rows]
    if len(bags) < 2:
        return np.ones((len(background.words), 1), np.float32)
    count = min(topics, max(2, round(len(bags) ** 0.5)), len(background.words))
    with threadpool_limits(1):
        model = LdaModel(
            num_topics=count,
            id2word=dict(enumerate(background.words)),
            iterations=25,
            gamma_threshold=0.01,
            random_state=seed,
        )
        model.state.sstats[:] = _start(corpus2csc(bags, len(background.words)).T.tocsr(), count)
        model.sync_state()
        for _ in range(PASSES):  # batch EM, since online updates would forget the start
            model.state.sstats[:] = model.inference(bags, collect_sstats=True)[1]
            model.sync_state()
    return np.ascontiguousarray(model.get_topics().T, np.float32)


def _start(counts: csr_matrix, topics: int) -> NDArray[np.float64]:
    """(topics, words) Word counts, shared out by a factorisation that involves no chance.

    From its own random start, LDA finds other topics with every seed.
    """
    from sklearn.decomposition import NMF
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.feature_extraction.text import TfidfTransformer

    with warnings.catch_warnings():  # a rough start will do
        warnings.simplefilter("ignore", ConvergenceWarning)
        factors = NMF(topics, init="nndsvd", max_iter=60, random_state=0)
        shares = factors.fit_transform(TfidfTransformer(sublinear_tf=True).fit_transform(counts))
    words = factors.components_ * shares.sum(axis=0)[:, None] + 1e-9
    return words / words.sum(axis=0) * np.asarray(counts.sum(axis=0))


def share_out(
    candidates: Sequence[Candidate],
    passage: Passage,
    background: Background,
    word_topics: NDArray[np.float32],
) -> dict[int, float]:
    """Set each candidate's `topic_shares`: the mean over its words of P(topic | word, document).

    Returns the document's leading topics, in the same order, each with its share of the document.
    """
    rows, counts = background.count_words(passage.terms())
    if not rows:
        return {}
    likelihoods = word_topics[rows].astype(np.float64)
    mixture = infer_mixture(likelihoods, counts, INFERENCE_STEPS)
    posterior = likelihoods * mixture**TEMPERING
    posterior /= posterior.sum(axis=1, keepdims=True)
    mixture = counts @ posterior / counts.sum()
    leading = np.argsort(-mixture, kind="stable")[:TOPICS_KEPT]
    shares = dict(zip(rows, posterior[:, leading].round(4).tolist(), strict=True))
    for candidate in candidates:
        words = (background.word_rows.get(word, -1) for word in candidate.key.split())
        own = [shares[row] for row in words if row in shares] or [mixture[leading].tolist()]
        candidate.topic_shares = tuple(sum(topic) / len(own) for topic in zip(*own, strict=True))
    return dict(zip(leading.tolist(), mixture[leading].round(3).tolist(), strict=True))


def infer_mixture(
    likelihoods: NDArray[np.float64], counts: NDArray[np.float64], steps: int
) -> NDArray[np.float64]:
    """A document's topic proportions, from its words' (words, topics) likelihoods and counts.

    This is gensim's variational update from an even start. Its own starts at random, so that a
    document's keywords would depend on the documents before it.
    """
    prior = 1 / likelihoods.shape[1]
    weights = np.ones(likelihoods.shape[1])
    for _ in range(steps):
        expected = np.exp(digamma(weights))
        weights = prior + expected * ((counts / (likelihoods @ expected)) @ likelihoods)
    return weights / weights.sum()
