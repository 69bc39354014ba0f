"""Using capitals to tell names from common words, and whole names from their pieces."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set

from topic_extraction.candidates import Span
from topic_extraction.words import BREAK, STOP, Passage

OPENERS = frozenset(".!?:\"“‘'")
HONORIFICS = frozenset(("mr", "mrs", "ms", "miss", "dr", "sir", "lord", "lady", "prof"))


def count_cases(passages: Iterable[Passage]) -> Counter[tuple[str, bool]]:
    """The uses of each word, by whether they are in lower case, where the writer had the choice."""
    return Counter(
        (word.key, word.text.islower())
        for passage in passages
        for place, word in enumerate(passage.words)
        if word.kind != BREAK and not _capital_is_forced(passage, place)
    )


def common_words(cases: Counter[tuple[str, bool]]) -> frozenset[str]:
    """The words that are in lower case in a fair share of their uses."""
    return frozenset(key for key, _ in cases if 4 * cases[key, True] >= cases[key, False])


def mark_names(passage: Passage, spans: Iterable[Span], common: Set[str]) -> Iterator[Span]:
    """Mark the spans that are names, and leave out those that are only a piece of one.

    A surname on its own becomes a mention of the full name.
    """
    words = passage.words
    capital = [_has_own_capital(passage, place, common) for place in range(len(words))] + [False]
    by_last = {span.stop - 1: span for span in spans}
    surnames: dict[str, Span | None] = {}
    for place in range(passage.title_words + 1, len(words)):
        ends_a_run = capital[place - 1] and capital[place] and not capital[place + 1]
        # "Africa" is not short for "South Africa", nor "Brazil" for "EU-Brazil".
        before = words[place - 1]
        if ends_a_run and not (before.key in common or before.capitals or words[place].joined):
            span = by_last.get(place)
            surnames.setdefault(words[place].key, span if span and span.first < place else None)
    for place, word in enumerate(words):
        span = by_last.get(place)
        alone = capital[place] and not (capital[place - 1] or capital[place + 1] or word.capitals)
        if alone and (span is None or span.first == place):
            if full_name := surnames.get(word.key):
                yield Span(place, place + 1, full_name.key, proper=True)
            elif span and word.key not in surnames and words[place - 1].key not in HONORIFICS:
                yield span._replace(proper=True)
        elif span and not any(capital[span.first : span.stop]):
            yield span
        elif span and (word.capitals or (span.first < place and not capital[place + 1])):
            yield span._replace(proper=word.capitals or not word.text.islower())


def _has_own_capital(passage: Passage, place: int, common: Set[str]) -> bool:
    word = passage.words[place]
    if word.kind <= STOP or word.key in HONORIFICS or not word.text[0].isupper():
        return False
    return word.capitals or word.key not in common or not _capital_is_forced(passage, place)


def _capital_is_forced(passage: Passage, place: int) -> bool:
    return place < passage.title_words or passage.words[place - 1].text in OPENERS
