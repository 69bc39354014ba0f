"""The concepts' labels that could name a cluster, and the documents that each one stands for."""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.preprocessing import normalize

from mapping_pipeline.clustering.counts import Counts
from raks.normalise import normalise
from topic_extraction.english import VAGUE

MOST_PHRASES = 30_000
LONGEST_PHRASE = 60
SINGLE_WORD_MERIT = 0.55
"""Against 1 for a longer phrase, which tells a reader more."""
JARGON_MERIT = 0.02
USUAL_TITLE_SHARE = 0.15
_JARGON = """
    confidence interval, ci, odds ratio, hazard ratio, risk ratio, relative risk, rate ratio,
    p value, effect size, sample size, standard deviation, standard error, mean difference,
    mean age, statistical significance, significant difference, statistical analysis,
    logistic regression, linear regression, regression analysis, regression model,
    multivariate analysis, factor analysis, discriminant analysis, structural equation,
    controlled trial, randomized trial, randomised trial, rct,
    control group, intervention group, comparison group, control arm, intervention arm,
    study group, study period, study design, study population, primary outcome, secondary outcome,
    outcome measure, follow up, baseline, usual care, cohort study, cross sectional, case study,
    longitudinal study, prospective study, retrospective study, observational study, pilot study,
    empirical study, data collection, questionnaire, inclusion criteria, experimental result
"""
JARGON = frozenset(map(normalise, _JARGON.split(",")))
"""How a study was run and counted, which says nothing of its subject."""


class Phrases(NamedTuple):
    """The labels of some documents' concepts. A connector is never among them.

    Attributes:
        keys: Normalised.
        spellings: As they are shown.
        members: (documents, phrases) 1 where one of the document's labels holds the phrase, as
            "hand hygiene compliance" holds "hand hygiene".
        uses: How many documents those are.
        merits: How good a name each is anywhere: "patient" is often said, but seldom a subject.
    """

    keys: list[str]
    spellings: list[str]
    members: csr_matrix
    uses: NDArray[np.int64]
    merits: NDArray[np.float64]


def find_phrases(counts: Counts) -> Phrases:
    """The commonest labels. The text's own wordings play no part, so a synonym reaches them all."""
    concepts, nodes = counts.blocks["sure"]
    labels = [counts.labels[node] for node in nodes]
    keys, uses = list(map(normalise, labels)), concepts.getnnz(axis=0)
    spellings: dict[str, str] = {}
    for node in np.argsort(-uses, kind="stable")[: min(MOST_PHRASES, np.count_nonzero(uses))]:
        if 0 < len(keys[node]) <= LONGEST_PHRASE:
            spellings.setdefault(keys[node], " ".join(labels[node].replace(",", " ").split()))
    if not spellings:
        return Phrases([], [], csr_matrix((len(counts), 0)), np.zeros(0, np.int64), np.zeros(0))
    columns = {key: column for column, key in enumerate(spellings)}
    held = _matching(map(_parts, keys), columns)
    members = (concepts @ held).sign()
    weights = normalize(concepts, "max") @ _matching(({key} for key in keys), columns)
    titled, titled_nodes = counts.blocks["titled"]
    row_of = {node: row for row, node in enumerate(nodes)}
    in_titles = (titled @ held[[row_of[node] for node in titled_nodes]]).getnnz(axis=0)
    documents = members.getnnz(axis=0)
    merits = np.sqrt(np.asarray(weights.sum(axis=0)).ravel() / (documents + 1))
    merits *= np.sqrt((in_titles + 2 * USUAL_TITLE_SHARE) / (documents + 2))
    merits *= [_merit_of_words(key) for key in columns]
    return Phrases([*columns], [*spellings.values()], members, documents, merits)


def _merit_of_words(key: str) -> float:
    if not JARGON.isdisjoint(_parts(key)) or VAGUE.issuperset(key.split()):
        return JARGON_MERIT
    return 1 if " " in key else SINGLE_WORD_MERIT


def _parts(key: str) -> set[str]:
    """Every run of its words."""
    words = key.split()[:LONGEST_PHRASE]
    return {" ".join(words[start:stop]) for start, stop in combinations(range(len(words) + 1), 2)}


def _matching(keys: Iterable[set[str]], columns: dict[str, int]) -> csr_matrix:
    """A row for each set of keys, with 1 in their columns."""
    rows = [sorted([columns[key] for key in some if key in columns]) for some in keys]
    found = np.array([column for row in rows for column in row], np.int32)
    arrays = np.ones(len(found), np.float32), found, np.cumsum([0, *map(len, rows)])
    return csr_matrix(arrays, shape=(len(rows), len(columns)))
