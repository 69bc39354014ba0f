"""Which of a corpus's noun phrases are terms."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from topic_extraction.candidates import LONGEST_PHRASE
from topic_extraction.languages import stop_words
from topic_extraction.noun_phrases import noun_phrases
from topic_extraction.words import Passage

PAPERS_FOR_A_PHRASE = 2
PAPERS_FOR_A_WORD = 3
MENTIONS_FOR_A_WORD = 3
UNSPACED_LANGUAGES = ("ja", "zh")
CHARACTERS_READ = 300
FEWEST_TERMS = 8
"""A paper with fewer supported phrases than this keeps all of its own."""


def find_terms(passages: Sequence[Passage]) -> set[str]:
    """The normalised phrases that have more support than one passing mention.

    That is a phrase that two papers use, or one paper repeats or has in its title; or a noun that
    stands alone in three papers, or three times in one.
    """
    papers: Counter[str] = Counter()
    terms: set[str] = set()
    phrases_of = []
    for passage in passages:
        mentions: Counter[str] = Counter()
        for first, stop, key, *_ in noun_phrases(passage):
            is_coined = stop - first == 1 and passage.words[first].capitals
            mentions[key] += 1 + (first < passage.title_words and not is_coined)
        papers.update(mentions.keys())
        terms.update(
            key
            for key, count in mentions.items()
            if count >= (2 if " " in key else MENTIONS_FOR_A_WORD)
        )
        phrases_of.append(list(mentions))
    terms.update(
        key
        for key, count in papers.items()
        if count >= (PAPERS_FOR_A_PHRASE if " " in key else PAPERS_FOR_A_WORD)
    )
    sparse = [
        own
        for own in phrases_of
        if sum(" " in key for key in terms.intersection(own)) < FEWEST_TERMS
    ]
    unspaced = [passage for passage in passages if passage.language in UNSPACED_LANGUAGES]
    return terms.union(*sparse, _repeated_characters(unspaced))


def _repeated_characters(passages: Sequence[Passage]) -> set[str]:
    """Without spaces, a term is a run of characters that recurs, and not only in a longer one."""
    counts: Counter[tuple[str, ...]] = Counter()
    for passage in passages:
        keys = [word.key for word in passage.words[:CHARACTERS_READ]]
        for size in range(2, LONGEST_PHRASE + 1):
            runs = zip(*(keys[start:] for start in range(size)), strict=False)
            counts.update(run for run in runs if all(run))
    stops = frozenset().union(*(stop_words(passage.language) for passage in passages))
    repeated = {
        run for run, count in counts.items() if count > 1 and stops.isdisjoint((run[0], run[-1]))
    }
    inner = {
        run[start:stop]
        for run in repeated
        for start, stop in combinations(range(len(run) + 1), 2)
        if stop - start < len(run) and counts[run[start:stop]] == counts[run]
    }
    return {" ".join(run) for run in repeated - inner if "".join(run) not in stops}
