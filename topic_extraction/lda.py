"""Which of a document's LDA topics each of its phrases belongs to."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import digamma

from topic_extraction.background import Background
from topic_extraction.candidates import Candidate
from topic_extraction.words import Passage

MOST_DOCUMENTS = 2_000
DOCUMENT_VISITS = 4_000
"""Training passes over a small corpus more often than over a large one, up to this total."""
MOST_PASSES = 10
INFERENCE_STEPS = 12
TOPICS_KEPT = 3
"""A document's dominant topic and its secondary ones."""


def fit_topics(
    passages: Sequence[Passage], background: Background, topics: int, seed: int
) -> NDArray[np.float32]:
    """Train gensim's LDA. Returns (words, topics): each word's probability under each topic."""
    from gensim.models import LdaModel
    from threadpoolctl import threadpool_limits

    step = -(-len(passages) // MOST_DOCUMENTS) or 1
    counted = (background.count_words(passage.terms()) for passage in passages[::step])
    bags = [list(zip(rows, counts, strict=True)) for rows, counts in counted if rows]
    if len(bags) < 2:
        return np.ones((len(background.words), 1), np.float32)
    with threadpool_limits(1):
        model = LdaModel(
            bags,
            num_topics=min(topics, max(2, round(len(bags) ** 0.5))),
            id2word=dict(enumerate(background.words)),
            chunksize=250,
            passes=min(MOST_PASSES, DOCUMENT_VISITS // len(bags)),
            iterations=25,
            gamma_threshold=0.01,
            eval_every=None,
            random_state=seed,
        )
    return np.ascontiguousarray(model.get_topics().T, np.float32)


def share_out(
    candidates: Sequence[Candidate],
    passage: Passage,
    background: Background,
    word_topics: NDArray[np.float32],
) -> None:
    """Set each candidate's `topic_shares`: the mean over its words of P(topic | word, document)."""
    rows, counts = background.count_words(passage.terms())
    if not rows:
        return
    likelihoods = word_topics[rows].astype(np.float64)
    mixture = infer_mixture(likelihoods, counts, INFERENCE_STEPS)
    posterior = likelihoods * mixture
    posterior /= posterior.sum(axis=1, keepdims=True)
    leading = np.argsort(-mixture, kind="stable")[:TOPICS_KEPT]
    shares = dict(zip(rows, posterior[:, leading].round(4).tolist(), strict=True))
    for candidate in candidates:
        words = (background.word_rows.get(word, -1) for word in candidate.key.split())
        own = [shares[row] for row in words if row in shares] or [mixture[leading].tolist()]
        candidate.topic_shares = tuple(sum(topic) / len(own) for topic in zip(*own, strict=True))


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
