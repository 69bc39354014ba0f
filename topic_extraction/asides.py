"""The parts of a text that are not about its subject: cited authors, and a title's translation."""

import re

from topic_extraction import lexicon
from topic_extraction.words import STOP, Passage

FEWEST_TITLE_WORDS = 2
_TRANSLATED = re.compile(r"(.*?\S)[\s.]*\[([^\[\]]+)\]\.?\s*", re.DOTALL)
_NAME = r"[A-Z][^\W\d_]*(?:['’-][^\W\d_]+)*"
_YEAR = r"(?:19|20)\d\d[a-z]?"
_SIGN_OF_A_CITATION = re.compile(rf"{_YEAR}[)\];,]| et\.? al\b|colleagues|co-?workers")
_CITATION = re.compile(
    rf"""
      (?P<sure> \b{_NAME} (?=\ et\.?\ al\b | \ and\ (?:colleagues|co-?workers)) )
    | (?<=[(\[;]) (?:\ ?(?:e\.g\.|see|cf\.),?)? \ ?             # (Carty, Evans, & Li, 2011)
      (?: {_NAME}\.? (?:,?\ (?:and\ |&\ )?) ){{1,12}} (?=(?:et\ al\.?,?\ )?{_YEAR}[)\];,])
    | \b{_NAME} (?:,?\ (?:and|&)\ {_NAME})? (?=\ [(\[]{_YEAR}[)\],;])   # Ho and Li (1979)
    """,
    re.VERBOSE,
)


def without_translation(title: str, prefers_english: bool) -> str:
    """One language of a title such as "Stress in nurses [Stress bei Pflegekräften]"."""
    if not title.rstrip(". ").endswith("]") or not (parts := _TRANSLATED.fullmatch(title)):
        return title
    outside, inside = parts.groups()
    if len(outside.split()) < FEWEST_TITLE_WORDS or title[parts.start(2) - 2].isalnum():
        return title  # "the ring Z[x]"
    is_translated = prefers_english and _english_share(inside) > _english_share(outside) + 0.25
    return inside if is_translated and len(inside.split()) > FEWEST_TITLE_WORDS else outside


def mute_citations(passage: Passage) -> None:
    """Turn the names of cited authors into stop words."""
    if not _SIGN_OF_A_CITATION.search(passage.text):
        return
    for match in _CITATION.finditer(passage.text):
        places = range(*map(passage.word_at, match.span()))
        words = [passage.words[place] for place in places]
        # "Italy (2009)", "Hurricane Katrina (2005)" and "DSM (1994)" are no authors.
        before = passage.words[places.start - 1] if places.start else None
        ends_a_name = before and before.kind > STOP and before.text.istitle()
        is_place = all(lexicon.is_proper_noun(word.key) or word.text.isupper() for word in words)
        if match["sure"] or not (ends_a_name or is_place):
            for place, word in zip(places, words, strict=True):
                if word.kind > STOP:
                    passage.words[place] = word._replace(kind=STOP, word_class=lexicon.OTHER)


def _english_share(text: str) -> float:
    words = re.findall(r"[^\W\d_]{4,}", text)
    return sum(map(lexicon.is_common_word, words)) / max(1, len(words))
