"""Which of a corpus's noun phrases are terms."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from mapping_pipeline.linking.names import folded
from topic_extraction import Reading
from topic_extraction.candidates import LONGEST_PHRASE
from topic_extraction.languages import UNSPACED, stop_words
from topic_extraction.noun_phrases import noun_phrases
from topic_extraction.words import Passage

PAPERS_FOR_A_PHRASE = 2
PAPERS_FOR_A_WORD = 3
CHARACTERS_READ = 300
LEAST_WHOLE_SHARE = 0.05
"""A phrase that stands whole in fewer of its papers is a fragment, such as "large language"."""


def find_terms(passages: Sequence[Passage], keeps_all: bool) -> set[str]:
    """The normalised noun phrases that two papers use in any spelling, and nouns that three do.

    With `keeps_all`, one paper is enough.
    """
    phrases = [{span.key for span in noun_phrases(passage)} for passage in passages]
    papers = Counter(name for own in phrases for name in set(map(folded, own)))
    terms = {
        key
        for key in set().union(*phrases)
        if keeps_all
        or papers[folded(key)] >= (PAPERS_FOR_A_PHRASE if " " in key else PAPERS_FOR_A_WORD)
    }
    return terms | _repeated_characters([one for one in passages if one.language in UNSPACED])


def fragments(readings: Sequence[Reading]) -> set[str]:
    """The phrases that are nearly always a piece of a longer one."""
    papers, whole = Counter[str](), Counter[str]()
    for reading in readings:
        for candidate in reading.candidates:
            if " " in candidate.key and candidate.mentions:
                papers[candidate.key] += 1
                whole[candidate.key] += candidate.nested_mentions < candidate.mentions
    return {key for key, count in papers.items() if max(1, whole[key]) < LEAST_WHOLE_SHARE * count}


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
