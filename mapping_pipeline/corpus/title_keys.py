"""Titles, abstracts, names and venues, reduced to what is the same in every database."""

import re
import string
import unicodedata

from mapping_pipeline.corpus.cleaning import clean_line

_MAX_TITLE_CHARACTERS = 1_000
_ABSTRACT_KEY_LETTERS = 100
_MIN_ABSTRACT_LETTERS = 40
_MAX_SLIPS = 4
_MIN_MISSPELT_LETTERS = 4
_MIN_SHARE_OF_VENUE = 0.6

# `+` and `#` stay, to keep C, C++ and C# apart.
_PUNCTUATION = string.punctuation.translate(dict.fromkeys(b"+#")).encode()
_TO_SPACES = bytes.maketrans(_PUNCTUATION, b" " * len(_PUNCTUATION))
_NOT_LETTERS = _PUNCTUATION + string.whitespace.encode()
_GREEK = {code: unicodedata.name(chr(code)).split()[-1].lower() for code in range(0x3B1, 0x3CA)}
_SPELLED_OUT = _GREEK | str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_UMLAUT = re.compile(rb"(?<=[aou])e")
_OTHER_PUNCTUATION = re.compile(r"[^\w\x00-\x7f]")
_MARKUP = re.compile(r"[<&\\$]")

_FUNCTION_WORDS = frozenset(b"a an and at by for from in is of on the to with".split())
_FOREIGN_WORDS = frozenset(
    b"bei der die ein eine fur im und von zur au aux dans des du et la le les pour sur une"
    b" con de del el en las los para por una y da dos em della di het van".split()
)
_NOTICE_WORDS = frozenset(
    b"erratum errata corrigendum corrigenda correction corrections retraction addendum comment"
    b" comments commentary reply response rejoinder re".split()
)
_NUMERALS = {b"i": b"1", b"ii": b"2", b"iii": b"3", b"iv": b"4", b"v": b"5", b"vi": b"6"}
# MEDLINE's remarks on other papers. They may hold brackets, and may be cut short.
_SEE_ALSO = re.compile(
    r"(?i)\[(?:(?:published )?erratum appears|see comments?|retraction in|reprint in)\b.*"
)
# A correction cites its paper: "(vol 5, pg 3, 2020)", or in Embase "(Venue (2020) 5 (3-9))".
_CORRECTED = re.compile(r"\((?:vol \w+, pg |[^()]+ \(\d{4}\) \d).*")
_RETRACTED = re.compile(r"(?i)(?:retracted(?: article)?|withdrawn): *")
# A translation or a database's remark: "Title [Titel]", "Title. [Review] [9 refs]", "A = B".
_TRAILER = re.compile(
    r"(?<=\S)(?:[.;]? +|\.)\[(?:[^\W\d_]+|[^\[\]]+ [^\[\]]+|[^\[\]]*[^\0-\u024f][^\[\]]*)\]\.?$"
    r"|(?<=\w{3}) = (?P<translation>[A-ZÀ-Þ]\w*(?: [^=\s]+){2,})$"
)
_GENERIC_TITLE = re.compile(
    rb"(?:(?:a|an|the|guest|general|brief|editors?|authors?|s|from|to|in|of|this|and|for|our"
    rb"|special|issue|section|volume|chapter|part|\d+|editorials?|introduction|preface|foreword"
    rb"|conclusions?|concluding|remarks|discussion|summary|overview|abstracts?|letters?|reply"
    rb"|response|comments?|commentary|correspondence|erratum|errata|corrections?|corrigendum"
    rb"|books?|reviews?|received|news|notes?|announcements?|obituary|memoriam|front|back|matter"
    rb"|cover|title|page|table|contents|index|subject|board|information|acknowledge?ments?"
    rb"|reviewers|references|bibliography|appendix|untitled|no|not|available|highlights"
    rb"|message|welcome|chairs?|program|committee|keynote|papers|call|posters?) )+"
)
_OPENING_LABELS = re.compile(
    rb"^(?:abstract|summary|background|introduction|objectives?|purpose|aims?|context)+"
)
_NO_ABSTRACT = re.compile(
    rb"noabstract|abstract(?:is)?(?:not|un)available|nothaveanabstract|lieuofanabstract"
    rb"|clicktoincrease|^(?:is)?(?:not|un)available"
)


def title_words(title: str) -> bytes:
    """A title's words between single spaces, without markup or a trailing translation."""
    title = title[:_MAX_TITLE_CHARACTERS]
    title = clean_line(title) if _MARKUP.search(title) else title.strip()
    if retracted := _RETRACTED.match(title):
        title = title[retracted.end() :]
    title = _SEE_ALSO.sub("", title).rstrip() if "[" in title else title
    title = _CORRECTED.sub("erratum", title) if "(" in title else title
    while ("]" in title[-2:] or " = " in title) and (trailer := _TRAILER.search(title)):
        if _is_about_another_paper(trailer[0], title[: trailer.start()]):
            break
        title = title[: trailer.start()]
    return b" ".join(_words(title)).replace(b" and ", b" ")  # Some write "&", which is dropped.


def is_generic(title: bytes) -> bool:
    """Whether many unrelated papers have this title, as with "Editorial" and "Book reviews"."""
    return bool(_GENERIC_TITLE.fullmatch(title + b" "))


def is_foreign(title: bytes) -> bool:
    """Whether a title seems to be in a language other than English."""
    words = set(title.split())
    english = len(words & _FUNCTION_WORDS - {b"a", b"in"})
    return len(words & _FOREIGN_WORDS) > english or not (english or title.isascii())


def is_notice(title: bytes) -> bool:
    """Whether a title has a word such as "erratum" or "reply"."""
    return not _NOTICE_WORDS.isdisjoint(title.split())


def overlap(one: bytes, other: bytes) -> tuple[int, int, int]:
    """How many content words two titles share, slips aside, and how many the two have, in order."""
    words, other_words = (set(title.split()) - _FUNCTION_WORDS for title in (one, other))
    shared, (fewer, more) = len(words & other_words), sorted((words, other_words), key=len)
    if one.replace(b" ", b"") == other.replace(b" ", b""):
        return len(more), len(more), len(more)
    if len(fewer) - shared <= _MAX_SLIPS:
        shared += sum(any(_is_slip(a, b) for b in more - fewer) for a in fewer - more)
    return shared, len(fewer), len(more)


def have_same_marks(one: bytes, other: bytes) -> bool:
    """Whether titles agree in the words that tell a paper from its erratum or its sequel."""
    return _marks(one.split()) == _marks(other.split())


def abstract_key(text: str) -> bytes:
    """The first letters of an abstract, as databases cut the end. Empty for a placeholder."""
    letters = _folded(text[: 2 * _ABSTRACT_KEY_LETTERS]).translate(None, _NOT_LETTERS)
    letters = _OPENING_LABELS.sub(b"", letters, count=1)[:_ABSTRACT_KEY_LETTERS]
    may_be_placeholder = b"abstract" in letters or b"available" in letters or b"click" in letters
    is_placeholder = may_be_placeholder and _NO_ABSTRACT.search(letters)
    return b"" if is_placeholder or len(letters) < _MIN_ABSTRACT_LETTERS else letters


def name_words(names: str) -> bytes:
    """The words of names that are in Latin letters, without initials. Müller is also Mueller."""
    words = b" ".join(word for word in _words(names) if len(word) > 1 and word.isalpha())
    return _UMLAUT.sub(b"", words)


def venue_words(venue: str) -> bytes:
    """The words that tell a venue from others, if they are in Latin letters."""
    words = (word for word in _words(venue) if word.isalpha())
    return b" ".join(word for word in words if word not in _FUNCTION_WORDS | {b"proceedings"})


def is_same_venue(one: bytes, other: bytes) -> bool:
    """Whether one name is mostly in the other, word by word or abbreviated, or is its acronym."""
    fewer, more = sorted((one.split(), other.split()), key=len)
    initials = bytes(word[0] for word in more)  # They lack the P of "Proceedings".
    if any(len(word) > 2 and word.removeprefix(b"p") in initials for word in fewer):
        return True
    shared = sum(any(_abbreviates(a, b) or _abbreviates(b, a) for b in more) for a in fewer)
    return shared > _MIN_SHARE_OF_VENUE * len(fewer)


def _abbreviates(short: bytes, word: bytes) -> bool:
    """As `nephrol` does `nephrology`, and `natl` does `national`."""
    letters = iter(word)
    return word.startswith(short[:2]) and all(letter in letters for letter in short)


def _is_slip(one: bytes, other: bytes) -> bool:
    """Whether two words differ in one letter, or by two that changed places."""
    if min(len(one), len(other)) < _MIN_MISSPELT_LETTERS or not (one + other).isalpha():
        return False
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    is_swap = one[:2] == other[1::-1] and one[2:] == other[2:]
    return is_swap or other[1:] in (one, one[1:]) or one[1:] == other


def _folded(text: str) -> bytes:
    """A text in UTF-8, without case, accents or punctuation outside ASCII."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
        text = _OTHER_PUNCTUATION.sub(" ", text)
        text = text if text.isascii() else text.translate(_SPELLED_OUT)
    return text.encode("utf-8", "replace").lower()


def _words(text: str) -> list[bytes]:
    return _folded(text).translate(_TO_SPACES).split()


def _marks(words: list[bytes]) -> set[bytes]:
    marks = {_NUMERALS.get(word, word) for word in words if word.isdigit() or word in _NUMERALS}
    if b"part" in words[:-1]:
        part = words[words.index(b"part") + 1]
        marks.add(_NUMERALS.get(part, part))
    return marks | _NOTICE_WORDS.intersection(words)


def _is_about_another_paper(trailer: str, title: str) -> bool:
    """Whether a trailer such as "[Erratum]" or "[Part II]" makes this a paper of its own."""
    words = _words(trailer)
    if words[-1:] == [b"refs"]:  # "[9 refs]"
        return False
    is_label = len(words) <= 3 or words[0] in _NOTICE_WORDS
    return is_label and bool(_marks(words) - _marks(_words(title)))
