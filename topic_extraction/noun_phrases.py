"""Whole, well-formed noun phrases in a tagged passage, and the known names among them."""

import re
from collections.abc import Iterable, Iterator

from topic_extraction import lexicon as lex
from topic_extraction.candidates import LONGEST_PHRASE, Span, Vocabulary, known_runs
from topic_extraction.english import LIGHT_NOUNS, LINKING_SUFFIXES
from topic_extraction.variants import variant_spans
from topic_extraction.words import CONTENT, FILLER, Passage, Word

LONGEST_TERM = 4
"""In words, a hyphenated one counting once. An acronym's long form may be longer."""

_NOUNS = lex.NOUN + lex.PLURAL
_MODIFIERS = lex.NOUN + lex.ADJECTIVE
_ING = lex.ING_NOUN + lex.ING + lex.LIKELY_VERB_IN_ING
_NEVER_LAST = lex.ADJECTIVE + lex.PARTICIPLE + lex.LIKELY_VERB_IN_ED
_PERIODS = ("month", "week", "year")
"""As in "first year students", such a word belongs to the number before it."""
_NOUN_PHRASE = re.compile(
    f"(?:{lex.BOUND}*[{_MODIFIERS}]|{lex.BOUND}+{lex.PLURAL})*{lex.BOUND}*[{_NOUNS}]"
)
_NUMBERED = re.compile(f"(?<=[{lex.NOUN}{lex.BOUND}]){lex.NUMBER}(?=[{lex.NOMINAL}])")
_SERIES = ("class", "grade", "phase", "stage", "type")
"""The number of "type 2 diabetes" is a modifier, and no amount."""


def noun_phrases(passage: Passage) -> Iterator[Span]:
    """The longest noun phrases that say something, less endings such as "methods"."""
    words, tags = passage.words, passage.tags
    for first, stop in _runs(passage):
        while stop - first > 1 and _is_light(words[stop - 1]) and tags[stop - 2] in _NOUNS:
            stop -= 1
        run, length, says_something = words[first:stop], 0, False
        for word in run:
            length += not (word.joined or word.spelt_out)
            says_something |= word.kind == CONTENT
        if length > LONGEST_TERM or len(run) > LONGEST_PHRASE:
            continue
        # "graph-based methods" names no thing, but "kernel methods" has become "kernel" above.
        is_empty = _is_light(run[-1]) and first < stop - 1 and run[-2].joined
        is_adjective = length == 1 and run[-1].word_class == lex.ADJECTIVE_OR_NOUN
        if not (is_empty or is_adjective) and says_something:
            yield Span(first, stop, " ".join([word.key for word in run]))


def _runs(passage: Passage) -> Iterator[tuple[int, int]]:
    """The runs of modifiers that end in a noun, with "drug-induced delirium" as two."""
    words = passage.words
    tags = _NUMBERED.sub(
        lambda number: lex.ADJECTIVE if words[number.start() - 1].key in _SERIES else lex.NUMBER,
        passage.tags,
    )
    for match in _NOUN_PHRASE.finditer(tags):
        first, stop = match.span()
        if stop - first > 1 and words[first].key in _PERIODS and not words[first + 1].joined:
            first += words[first - 1].kind <= FILLER and tags[first - 1] != lex.DETERMINER
        for place in range(first + 1, stop - 1) if lex.BOUND in match[0] else ():
            if words[place].joined and words[place].key in LINKING_SUFFIXES:
                if words[place - 1].kind == CONTENT:
                    yield first, place
                first = place + 1
        yield first, stop


def named_phrases(
    passage: Passage, vocabulary: Vocabulary, nested: bool, others: Iterable[Span] = ()
) -> list[Span]:
    """The well-formed phrases that a vocabulary knows, and `others`. The longer of two wins.

    With `nested`, a phrase that lies inside the winner is kept too, as "fake news" is in "fake
    news detection", and so are names whose words come in another order.
    """
    words, tags = passage.words, passage.tags
    winner_stops = [0] * len(words)
    kept = []
    runs = {
        (run[2], run[3]): run
        for run in known_runs(passage, vocabulary)
        if _is_well_formed(passage, run[2], run[3])
    }
    for first, stop, key, *_ in others:
        runs.setdefault((first, stop), (first - stop, False, first, stop, key))
    for _, partial, first, stop, key in sorted(runs.values()):
        if not any(winner_stops[first:stop]):
            winner_stops[first:stop] = [stop] * (stop - first)
            kept.append(Span(first, stop, key, partial, nested=_is_piece(tags, first, stop)))
        elif nested and not partial and stop <= winner_stops[first]:
            if stop < winner_stops[first] and _is_surname(words[first:stop]):
                continue  # the "Sobolev" of "Sobolev space"
            kept.append(Span(first, stop, key, nested=True))
    return sorted([*kept, *variant_spans(passage, vocabulary)] if nested else kept)


def _is_piece(tags: str, first: int, stop: int) -> bool:
    """Whether a noun follows in the same phrase, or a single word has a modifier before it."""
    goes_on = tags[stop - 1] != lex.PLURAL and tags[stop : stop + 1] in (*_NOUNS, lex.BOUND)
    is_modified = stop - first == 1 and first > 0 and tags[first - 1] in _MODIFIERS
    return goes_on or is_modified or tags[stop - 1] == lex.BOUND


def _is_surname(run: list[Word]) -> bool:
    is_one_word = all(word.joined for word in run[1:])
    return is_one_word and all(
        word.text.istitle() and not lex.is_common_word(word.key) for word in run
    )


def _is_light(word: Word) -> bool:
    return word.key in LIGHT_NOUNS and not (word.joined or word.spelt_out)


def _is_well_formed(passage: Passage, first: int, stop: int) -> bool:
    """Whether a known run of words is used as a noun here."""
    words, tags = passage.words, passage.tags
    last = words[stop - 1]
    if tags[stop - 1] == lex.BOUND:  # the "graph" of "graph-based" counts
        is_word = last.capitals or (len(last.key) > 3 and lex.can_be_noun(last.key))
        return tags[stop] == lex.ADJECTIVE and last.kind == CONTENT and is_word
    if stop - first == 1:
        return tags[first] in _NOUNS
    if stop - first > 2 or last.joined:
        return True  # such a name is better evidence than the tagger
    has_verb = any(
        tags[end] == lex.VERB and words[end].word_class not in _ING for end in (first, stop - 1)
    )
    return not has_verb and last.word_class not in _NEVER_LAST
