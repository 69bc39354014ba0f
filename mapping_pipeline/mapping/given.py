"""The authors' own keywords as a query."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from mapping_pipeline.linking.concepts import Node
from mapping_pipeline.mapping.relaxation import Link
from raks.normalise import normalise
from topic_extraction import Candidate, KeywordExtractor, Reading

LONGEST_GIVEN_TERM = 8
"""In words. A longer keyword is a sentence or a list, and becomes no term."""
_ACRONYM_AT_END = re.compile(r"(?<=\w) *\([^()\s]+\)$")


def as_candidate(keyword: str, extractor: KeywordExtractor | None = None) -> Candidate:
    """A keyword as a phrase to link. "Markov chains (MC)" is "Markov chains".

    With an extractor, a keyword that is one of its synonyms is read as the name.
    """
    text = _ACRONYM_AT_END.sub("", keyword.strip())
    name = extractor.synonyms.name_of(normalise(text)) if extractor and extractor.synonyms else None
    return Candidate(name or text, normalise(name or text), 0)


def given_keys(keywords: Iterable[str]) -> list[str]:
    """The normalised keywords that can be terms."""
    keys = (as_candidate(keyword).key for keyword in keywords)
    return [key for key in keys if key and key.count(" ") < LONGEST_GIVEN_TERM]


def given_terms(papers: Iterable[Sequence[str]], only_shared: bool) -> set[str]:
    """The keywords of some papers that growth stores."""
    uses = Counter(key for keywords in papers for key in set(given_keys(keywords)))
    return {key for key, count in uses.items() if count > only_shared}


def add_given(reading: Reading, keywords: Sequence[str]) -> None:
    """Put the keywords at the head of a reading's candidates, so that growth connects them."""
    known = {candidate.key: candidate for candidate in reading.candidates}
    best = max((candidate.score for candidate in reading.candidates), default=1.0)
    for place, keyword in enumerate(keywords):
        if given_keys([keyword]):
            candidate = as_candidate(keyword)
            if known.setdefault(candidate.key, candidate) is candidate:
                reading.candidates.append(candidate)
            known[candidate.key].score = best * 2 * (1 + len(keywords) - place)


def given_links(
    keywords: Iterable[str],
    count: int,
    find: Callable[[str], Link | None],
    extractor: KeywordExtractor,
) -> tuple[list[Link], list[dict[str, str]]]:
    """Up to `count` keywords in the authors' order, and those given up, each with its reason.

    A keyword for which `find` has no node yields to a known phrase within it.
    """
    links: dict[tuple[Node, ...], Link] = {}
    dropped = []
    for keyword in keywords:
        if len(links) == count:
            break
        link = find(keyword) or find(_core(keyword, extractor))
        if link is None:
            reason = "it matches no node"
        elif link.nodes in links:
            reason = f'it matches the same nodes as "{links[link.nodes].keyword}"'
        else:
            links[link.nodes] = link
            if link.keyword == keyword:
                continue
            reason = f'it matches no node, so "{link.keyword}" stands for it'
        dropped.append({"keyword": keyword, "reason": reason})
    return list(links.values()), dropped


def _core(keyword: str, extractor: KeywordExtractor) -> str:
    """The longest known phrase in a keyword, or else the last, which is its head in English."""
    phrases = extractor.known_phrases(keyword)
    best = max(
        phrases, key=lambda one: (one.key.count(" "), not one.partial, one.position), default=None
    )
    return best.text if best else keyword
