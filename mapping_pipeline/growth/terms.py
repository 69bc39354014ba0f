"""Which of a corpus's noun phrases are terms."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from mapping_pipeline.linking.names import folded
from topic_extraction import Candidate
from topic_extraction.candidates import LONGEST_PHRASE
from topic_extraction.languages import UNSPACED, stop_words
from topic_extraction.noun_phrases import noun_phrases
from topic_extraction.sample import total
from topic_extraction.words import Passage

PAPERS_FOR_A_PHRASE = 2
PAPERS_FOR_A_WORD = 3
CHARACTERS_READ = 300
LEAST_WHOLE_SHARE = 0.05
"""A phrase that stands whole in fewer of its papers is a fragment, such as "large language"."""


class PhraseCounts(NamedTuple):
    """Of some passages.

    Attributes:
        names: The `folded` form of each normalised noun phrase.
        papers: How many passages use each folded form.
        runs: In languages without spaces, how often each run of characters occurs.
        unspaced: Those languages.
    """

    names: dict[str, str]
    papers: Counter[str]
    runs: Counter[tuple[str, ...]]
    unspaced: set[str]

    @classmethod
    def of(cls, passages: Sequence[Passage]) -> "PhraseCounts":
        """Count the phrases of prepared passages."""
        phrases = [{span.key for span in noun_phrases(passage)} for passage in passages]
        names = {key: folded(key) for key in set().union(*phrases)}
        papers = Counter([name for own in phrases for name in {*map(names.__getitem__, own)}])
        unspaced = [one for one in passages if one.language in UNSPACED]
        return cls(names, papers, _count_runs(unspaced), {one.language for one in unspaced})


def find_terms(parts: Sequence[PhraseCounts], keeps_all: bool) -> set[str]:
    """The normalised noun phrases that two papers use in any spelling, and nouns that three do.

    With `keeps_all`, one paper is enough.
    """
    papers = total(part.papers for part in parts)
    terms = {
        key
        for part in parts
        for key, name in part.names.items()
        if keeps_all or papers[name] >= (PAPERS_FOR_A_PHRASE if " " in key else PAPERS_FOR_A_WORD)
    }
    stops = frozenset().union(*(stop_words(one) for part in parts for one in part.unspaced))
    return terms | _repeated_characters(total(part.runs for part in parts), stops)


def count_pieces(papers: Iterable[Sequence[Candidate]]) -> Counter[tuple[str, bool]]:
    """The papers that use each phrase, by whether they have it only as a piece of a longer one."""
    phrases = (one for candidates in papers for one in candidates if " " in one.key)
    return Counter([(one.key, one.nested_mentions == one.mentions) for one in phrases])


def fragments(pieces: Counter[tuple[str, bool]]) -> set[str]:
    """The phrases that are nearly always a piece of a longer one."""
    return {
        key
        for (key, is_piece), count in pieces.items()
        if is_piece and max(1, whole := pieces[key, False]) < LEAST_WHOLE_SHARE * (count + whole)
    }


def _count_runs(passages: Sequence[Passage]) -> Counter[tuple[str, ...]]:
    counts: Counter[tuple[str, ...]] = Counter()
    for passage in passages:
        keys = [word.key for word in passage.words[:CHARACTERS_READ]]
        for size in range(2, LONGEST_PHRASE + 1):
            runs = zip(*(keys[start:] for start in range(size)), strict=False)
            counts.update(run for run in runs if all(run))
    return counts


def _repeated_characters(counts: Counter[tuple[str, ...]], stops: frozenset[str]) -> set[str]:
    """Without spaces, a term is a run of characters that recurs, and not only in a longer one."""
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
