"""Reading "LLM" as "large language model", where the document or the corpus defines it so."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile

from topic_extraction import lexicon
from topic_extraction.words import BREAK, FULL_STOP, STOP, Passage, Word

LONGEST_ACRONYM = 8
LETTERS_A_WORD = 2.5
"""One word, as in "doxorubicin (DOX)", is a long form if it is this many times as long."""

Acronyms = Mapping[str, list[tuple[str, int]]]
"""The key and kind of each word that an acronym stands for."""
Definition = tuple[str, tuple[tuple[str, int], ...]]
"""An acronym, with the same of one long form."""


def definitions(passage: Passage) -> Iterator[tuple[str, int, int]]:
    """Each acronym defined as "long form (LF)", with the first and stop of its long form."""
    words, seen = passage.words, set()
    for place in [place for place, word in enumerate(words) if word.capitals and place]:
        short = _short_form(words[place])
        if not short:
            continue
        is_closed = place + 1 < len(words) and words[place + 1].kind == BREAK
        if words[place - 1].text == "(" and is_closed:
            before = words[max(0, place - 1 - 2 * len(short)) : place - 1]
            if long_form := _long_form(short.lower(), before):
                yield short, place - 1 - len(long_form), place - 1
        elif words[place - 1].kind > STOP and short not in seen:
            # Some exports drop the brackets. Then each word must give the acronym its initial.
            long_form = _long_form(short.lower(), words[max(0, place - len(short)) : place]) or []
            letters = iter(short.lower())
            is_spelt = all(word.key[0] in letters for word in long_form) and not words[place].joined
            if len(long_form) > 1 and is_spelt and passage.text.count(short) > 1:
                yield short, place - len(long_form), place
        if place > passage.title_words:
            seen.add(short)


def count_definitions(passages: Iterable[Passage]) -> Counter[Definition]:
    """How many documents first define each acronym in each way."""
    counts = Counter[Definition]()
    for passage in passages:
        places = {short: place for short, *place in reversed([*definitions(passage)])}
        for short, (first, stop) in places.items():
            counts[short, tuple((word.key, word.kind) for word in passage.words[first:stop])] += 1
    return counts


def agreed_acronyms(counts: Counter[Definition]) -> Acronyms:
    """The acronyms that several documents define, most of them in the same way."""
    totals = Counter(short for short, _ in counts.elements())
    return {
        short: list(meaning)
        for (short, meaning), count in sorted(counts.items())
        if count >= 2 and 3 * count >= 2 * totals[short]
    }


def spell_out(passage: Passage, agreed: Acronyms) -> Passage:
    """Replace each acronym by its words, which all keep the acronym's place in the text."""
    words, offsets, title_words = passage.words.copy(), passage.offsets.copy(), passage.title_words
    own: dict[str, list[Word]] = {}
    for short, first, stop in definitions(passage):
        while first and words[first].joined:  # "multi-agent system (AS)" is whole
            first -= 1
        words[first:stop] = as_noun_phrase(words[first:stop])
        if words[stop].capitals:  # it has no brackets, and adds nothing to the phrase
            words[stop] = FULL_STOP
        own.setdefault(short, words[first:stop])
    for place in reversed([place for place, word in enumerate(words) if word.capitals]):
        word = words[place]
        short = word.text.removesuffix("s")
        long_form = own.get(short)
        if long_form is None and short in agreed:
            if _is_in_coined_name(passage.words, place):
                continue
            long_form = as_noun_phrase([_plain_word(*pair) for pair in agreed[short]])
        if long_form:
            written = word.text, word.start, word.end
            spelt = [
                Word(
                    part.key,
                    part.kind,
                    *written,
                    part.joined,
                    True,
                    True,
                    part.word_class,
                    _plainly(part),
                )
                for part in long_form
            ]
            spelt[0] = spelt[0]._replace(joined=word.joined)
            spelt[-1] = spelt[-1]._replace(word_class=word.word_class)
            words[place : place + 1] = spelt
            offsets[place : place + 1] = [offsets[place]] * len(spelt)
            title_words += (len(spelt) - 1) * (place < passage.title_words)
    return Passage(passage.text, words, offsets, title_words, "", passage.language)


def _plainly(word: Word) -> str:
    """A long form's word, without the capital that only shows the acronym's letter."""
    is_name = word.text[0].isupper() and not lexicon.is_common_word(word.key)
    return (
        word.text
        if word.capitals or (is_name and lexicon.is_proper_noun(word.key))
        else word.text.lower()
    )


def _plain_word(key: str, kind: int) -> Word:
    word_class = lexicon.content_class(key, key) if kind > STOP else lexicon.OTHER
    return Word(key, kind, key, 0, 0, word_class=word_class)


def as_noun_phrase(words: list[Word]) -> list[Word]:
    """A long form is one noun phrase, even with "of" or a verb in it."""
    classes = [
        word.word_class
        if word.word_class == lexicon.BOUND
        else lexicon.NOUN
        if lexicon.compound_class(word.word_class) in (lexicon.NOUN, lexicon.PLURAL)
        else lexicon.ADJECTIVE
        for word in words[:-1]
    ]
    classes.append(lexicon.PLURAL if words[-1].text.endswith("s") else lexicon.NOUN)
    return [word._replace(word_class=own) for word, own in zip(words, classes, strict=True)]


def _is_in_coined_name(words: list[Word], place: int) -> bool:
    """Whether an acronym is the "AR" of "AR-Checker", and not of "AR-based"."""
    after = words[place + 1] if place + 1 < len(words) else None
    if after and after.joined:
        return after.word_class != lexicon.ADJECTIVE
    return words[place].joined and not words[place - 1].text.islower()


def _short_form(word: Word) -> str | None:
    short = word.text.removesuffix("s")
    fits = word.kind > STOP and len(short) <= LONGEST_ACRONYM and short.isalpha()
    return short if fits and word.capitals else None


def _long_form(letters: str, before: list[Word]) -> list[Word] | None:
    """The last words of a clause, if they spell out the letters."""
    clause = [*takewhile(lambda word: word.kind != BREAK, reversed(before))][::-1]
    for first in long_form_starts(letters, [word.key for word in clause]):
        words = clause[first:]
        is_one_long_word = len(words) == 1 and len(words[0].key) >= LETTERS_A_WORD * len(letters)
        if words[0].kind != STOP and (2 * len(words) >= max(4, len(letters)) or is_one_long_word):
            return words
    return None


def long_form_starts(letters: str, words: Sequence[str]) -> Iterator[int]:
    """Where among the lower-case words before an acronym its long form may start, nearest first.

    It starts with the acronym's first letter, and holds the others in order (Schwartz and Hearst).
    """
    for first in reversed(range(len(words))):
        if words[first].startswith(letters[0]):
            rest = iter("".join(words[first:]))
            if all(letter in rest for letter in letters):
                yield first
