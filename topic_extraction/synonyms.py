"""Reading one phrase as another, as the user asks, wherever and however the text writes it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from topic_extraction.acronyms import Acronyms, as_noun_phrase
from topic_extraction.lexicon import BOUND, PLURAL, PLURAL_OR_VERB
from topic_extraction.words import BREAK, Passage, Word

LONGEST_SYNONYM = 12


class Synonyms:
    """Puts a name's words in the place of each of its synonyms.

    Args:
        names: The words of the name that each phrase stands for.
        fold: Takes a phrase, as its normalised words, to what all its spellings share.

    Attributes:
        used: The phrases that some passage has had so far.
    """

    def __init__(
        self,
        names: Mapping[str, tuple[str, list[Word]]],
        fold: Callable[[str], str],
        agreed: Acronyms,
    ) -> None:
        self._fold = fold
        self.used: set[str] = set()
        # A name stands for itself, so that it keeps one form even if it is an acronym.
        self._names = {fold(_key(words)): ("", words) for _, words in names.values()}
        self._names |= {fold(key): (phrase, words) for phrase, (key, words) in names.items()}
        for short, long_form in agreed.items():
            if entry := self._names.get(fold(short.lower())):
                self._names.setdefault(fold(" ".join(key for key, _ in long_form)), entry)
        self._starts = {name[:size] for name in self._names for size in range(len(name) + 1)}

    def apply(self, passage: Passage) -> Passage:
        """The passage, whose acronyms are spelt out, with its synonyms replaced."""
        names = self._names | dict(self._long_forms(passage.words))
        words, offsets = list[Word](), list[int]()
        place = title_words = 0
        while place < len(passage.words):
            if place <= passage.title_words:
                title_words = len(words)
            stop, (phrase, name) = self._longest(passage.words, place, names)
            self.used.add(phrase)
            own = _in_place_of(name, passage, place, stop) if name else [passage.words[place]]
            words += own
            offsets += [passage.offsets[place]] * len(own)
            place = stop
        return Passage(passage.text, words, offsets, title_words, "", passage.language)

    def name_of(self, key: str) -> str | None:
        """The name that a whole normalised phrase stands for, if any."""
        _, name = self._names.get(self._fold(key), ("", []))
        return "".join(" -"[word.joined] + word.text for word in name)[1:] or None

    def _long_forms(self, words: list[Word]) -> Iterator[tuple[str, tuple[str, list[Word]]]]:
        """What this passage's own acronyms stand for, where an acronym is a synonym."""
        for written, run in groupby(words, lambda word: word.spelt_out and word.text):
            if written and (
                entry := self._names.get(self._fold(written.removesuffix("s").lower()))
            ):
                yield self._fold(_key([*run])), entry

    def _longest(
        self, words: list[Word], first: int, names: Mapping[str, tuple[str, list[Word]]]
    ) -> tuple[int, tuple[str, list[Word]]]:
        """Where the longest synonym that starts here stops, and its entry; or else no entry."""
        found: tuple[int, tuple[str, list[Word]]] = first + 1, ("", [])
        folded, has_own = "", len(names) > len(self._names)
        for stop, word in enumerate(words[first : first + LONGEST_SYNONYM], first + 1):
            folded += self._fold(word.key)
            if word.kind == BREAK or not (has_own or folded in self._starts):
                break
            if folded in names:
                found = stop, names[folded]
        return found


def _in_place_of(name: list[Word], passage: Passage, first: int, stop: int) -> list[Word]:
    """The name's words, each of which quotes the whole synonym."""
    start, last = passage.words[first], passage.words[stop - 1]
    end = passage.offsets[stop - 1] - passage.offsets[first] + last.end
    words = [
        word._replace(start=start.start, end=end, spelt_out=True, name=word.text)
        for word in as_noun_phrase(name)
    ]
    words[0] = words[0]._replace(joined=start.joined)
    if last.word_class in (BOUND, PLURAL, PLURAL_OR_VERB):  # which tells where its phrase ends
        words[-1] = words[-1]._replace(word_class=last.word_class)
    return words


def _key(words: Sequence[Word]) -> str:
    return " ".join([word.key for word in words])
