"""Splitting a document into words, and giving each its kind and class."""

import re
from functools import cache
from typing import TYPE_CHECKING

from topic_extraction import english, lexicon
from topic_extraction.languages import ENGLISH, stop_words
from topic_extraction.tokens import LONGEST_CHUNK, Tokeniser
from topic_extraction.words import (
    BREAK,
    CONTENT,
    FILLER,
    FULL_STOP,
    STOP,
    VAGUE,
    Normaliser,
    Passage,
    Word,
)

if TYPE_CHECKING:
    from spacy.language import Language

CACHE_SIZE = 500_000
FORMULA = re.compile(
    r"[<>^_\\{}$|\u2190-\u22ff]|^(?!.*[A-Z]|[a-z]{3}).*[\u0391-\u03f5](?![a-z]{3})"
)
"""Mathematics: an operator, or a Greek letter that is in no word or acronym, as in "IFNγ"."""
JOINERS = frozenset(("-", "‐", "‑", "–", "/", "'s", "’s"))
NEVER_IN_TERMS = (
    lexicon.FILLER
    + lexicon.VERB
    + lexicon.ADVERB
    + lexicon.PREPOSITION
    + lexicon.LIKELY_VERB_IN_ED
    + lexicon.LIKELY_VERB_IN_ING
)
NOMINAL_TAGS = frozenset(("NOUN", "PROPN", "ADJ"))


class Splitter:
    """Splits texts with a blank spaCy pipeline, or tags them too with an installed one."""

    def __init__(
        self,
        normalise: Normaliser,
        language: str,
        model: str | None,
        is_detected: bool = False,
    ) -> None:
        """A detected language gets its own stop words, but the English tokeniser: some others
        take seconds to load, or need further packages."""
        import spacy

        self._normalise = normalise
        self._has_model = model is not None
        try:
            self._nlp = (
                spacy.load(model, disable=["parser", "ner"])
                if model
                else _blank(ENGLISH if is_detected else language)
            )
        except (ImportError, OSError) as error:
            if model:
                remedy = f"install it with: python -m spacy download {model}"
                raise LookupError(f"spaCy cannot load the model {model!r}; {remedy}") from error
            cause = str(error).splitlines()[0]
            raise LookupError(
                f"spaCy cannot split the language {language!r} ({cause}); use a code such as en"
            ) from error
        is_detected = is_detected and not model
        self._language = language if is_detected else str(self._nlp.lang)
        self._english = self._language == ENGLISH
        self._stop_words = stop_words(language) if is_detected else self._nlp.Defaults.stop_words
        self._token_words: dict[tuple[str, int, bool], list[Word]] = {}
        self._tokens = Tokeniser(self._nlp, self._english).tokens
        self._chunks: dict[str, tuple[Word, ...]] = {}

    def split(self, title: str, text: str) -> Passage:
        """The words of a document. Runs of white space count as one space."""
        words: list[Word] = []
        offsets: list[int] = []
        head, body = title.split(), text.split()
        position = self._extend(words, offsets, head, 0)
        title_words = len(words)
        words.append(FULL_STOP)
        offsets.append(position)
        self._extend(words, offsets, body, position)
        passage = Passage(" ".join(head + body), words, offsets, title_words, "", self._language)
        if self._has_model:
            self._apply_model(passage)
        return passage

    def _extend(self, words: list[Word], offsets: list[int], chunks: list[str], at: int) -> int:
        # spaCy splits each chunk on its own, so remembering chunks changes nothing but the speed.
        known = self._chunks
        if len(known) > CACHE_SIZE:
            known.clear()
            self._token_words.clear()
        for chunk in chunks:
            parts = known.get(chunk)
            if parts is None:
                parts = known[chunk] = self._split_chunk(chunk)
            for word in parts:
                words.append(word)
                offsets.append(at)
            at += len(chunk) + 1
        return at

    def _split_chunk(self, chunk: str) -> tuple[Word, ...]:
        if chunk.isascii() and len(chunk) > LONGEST_CHUNK:
            return (FULL_STOP,)
        words: list[Word] = []
        joined = False
        for start, text in self._tokens(chunk):
            if text in JOINERS and words and not self._parts_words(chunk, text):
                joined = True
            else:
                token = text, start, joined
                if token not in self._token_words:
                    self._token_words[token] = self._split_token(*token)
                words += self._token_words[token]
                joined = False
        if any(word.joined for word in words):
            self._class_compounds(words)
        return tuple(words)

    def _parts_words(self, chunk: str, joiner: str) -> bool:
        """Whether a joiner is the slash of "input/output", and not that of "TCP/IP"."""
        return joiner == "/" and not chunk.isupper()

    def _class_compounds(self, words: list[Word]) -> None:
        """Give each hyphenated word one class, on its last piece."""
        first = 0
        for place, word in enumerate(words):
            if word.kind == BREAK or (place and words[place - 1].kind == BREAK):
                word = words[place] = word._replace(joined=False)
            first = first if words[place].joined else place
            after = words[place + 1 : place + 2]
            if word.kind != BREAK and after and after[0].joined and after[0].kind != BREAK:
                words[place] = word._replace(word_class=lexicon.BOUND)
            elif first < place:
                whole = "-".join(piece.text.lower() for piece in words[first : place + 1])
                is_filler = whole in english.FILLERS
                own = lexicon.FILLER if is_filler else lexicon.compound_class(word.word_class)
                if english.NUMBERS.issuperset(whole.split("-")):  # "twenty-one"
                    own = lexicon.NUMBER
                if any(map(str.isalpha, whole)):
                    words[place] = word._replace(word_class=own)

    def _split_token(self, text: str, start: int, joined: bool) -> list[Word]:
        end, keys = start + len(text), self._normalise(text).split()
        if self._english and text.lower() in ("n't", "n’t"):
            return [Word("not", STOP, text, start, end, word_class=lexicon.ADVERB)]
        if not keys:
            return [Word("", BREAK, text, start, end, word_class=lexicon.function_class(text))]
        if self._english and FORMULA.search(text):
            return [
                Word(key, FILLER, text, start, end, joined, word_class=lexicon.NUMBER)
                for key in keys
            ]
        if len(keys) == len(text) > 1:  # each character is a word, as in Chinese
            return [
                Word(key, CONTENT, key, at, at + 1, word_class=lexicon.NOUN)
                for at, key in enumerate(keys, start)
            ]
        # spaCy leaves some tokens whole that the normaliser splits, such as "gluon-(anti)quark".
        pieces = [piece.span() for piece in re.finditer(r"\w+", text)] if len(keys) > 1 else []
        if len(pieces) != len(keys):
            pieces = [(0, len(text))] * len(keys)
        words: list[Word] = []
        for key, (first, stop) in zip(keys, pieces, strict=True):
            piece, tied = text[first:stop], joined or bool(words)
            (kind, word_class), capitals = (
                self._classify(piece, key),
                sum(map(str.isupper, piece)) > 1,
            )
            place = start + first, start + stop
            words.append(Word(key, kind, piece, *place, tied, capitals, False, word_class))
        return words

    def _classify(self, text: str, key: str) -> tuple[int, str]:
        """A word's kind and its class."""
        lower = text.lower()
        if text in english.STOP_WORD_ACRONYMS:
            return CONTENT, lexicon.NOUN
        if lower in english.NUMBERS and lower not in english.TERM_STOP_WORDS:
            return FILLER, lexicon.NUMBER
        if lower in self._stop_words or key == "and":  # which a normaliser may make of "&"
            if not self._english:
                return STOP, lexicon.OTHER
            kind = FILLER if lower in english.TERM_STOP_WORDS else STOP
            return kind, lexicon.function_class(lower)
        if (len(key) < 2 and key.isascii()) or not any(map(str.isalpha, key)) or _is_amount(text):
            return FILLER, lexicon.NUMBER
        if not self._english:
            is_modifier = self._language == "de" and text.islower()  # German nouns have capitals
            return CONTENT, lexicon.ADJECTIVE if is_modifier else lexicon.NOUN
        word_class = lexicon.content_class(text, key)
        if word_class in NEVER_IN_TERMS:
            return FILLER, word_class
        return VAGUE if lower in english.VAGUE or key in english.VAGUE else CONTENT, word_class

    def _apply_model(self, passage: Passage) -> None:
        """Demote the words that the model finds to be neither noun nor adjective."""
        text = passage.text[: self._nlp.max_length].encode(errors="replace").decode()
        with self._nlp.memory_zone():
            others = {t.idx for t in self._nlp(text) if t.pos_ and t.pos_ not in NOMINAL_TAGS}
        for place, (word, offset) in enumerate(zip(passage.words, passage.offsets, strict=True)):
            if word.kind > FILLER and offset + word.start in others:
                passage.words[place] = word._replace(kind=FILLER, word_class=lexicon.OTHER)
            elif word.kind > FILLER and word.word_class.islower():
                passage.words[place] = word._replace(word_class=lexicon.NOUN)


def _is_amount(text: str) -> bool:
    """Whether a word is a unit, with or without its number. "ML" is none, but "mL" is."""
    unit = text.lstrip("0123456789.")
    return not unit[:1].isupper() and unit.lower() in english.UNITS


@cache
def _blank(language: str) -> "Language":
    """Making one takes a fifth of a second, and it holds nothing of any corpus."""
    import spacy

    nlp = spacy.blank(language)
    # Only the tokens' texts are used, and working out their attributes takes half the time.
    nlp.vocab.lex_attr_getters = {}  # type: ignore[attr-defined]
    return nlp
