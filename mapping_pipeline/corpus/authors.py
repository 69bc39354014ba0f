"""A cell of authors as a list of names, and a name in its parts."""

import re
from itertools import takewhile
from typing import NamedTuple

from mapping_pipeline.corpus.cleaning import clean_line
from mapping_pipeline.corpus.values import split_keywords

# Scopus's author ids, affiliations, Ovid's roles, and "[Anonymous]". arXiv nests them once.
_REMARK = re.compile(r" ?(?:\((?:[^()]|\([^()]*\))*+\)|\[[^\[\]]*\])")
_SEPARATOR = re.compile(r"[;|\n；]")
_AND = re.compile(r",? (?:and|AND|&) ")
_INITIALS_OR_SUFFIX = re.compile(r"(?:[^\W\d_][a-z]?\.[ -]*)+|[A-Z]{1,3}|Jr|Sr|2nd|3rd")
_INITIALS_AT_END = re.compile(r" [A-Z]{1,3}\.?$| (?:[A-Z]\.-?)+$")
_ORGANISATION = re.compile(r" (?:for|of|on) ")
_NOBODY = frozenset({"", "anonymous", "et al", "et al.", "others", "n/a", "na", "null", "unknown"})
_GROUP = re.compile(
    r"(?i)\b(?:groups?|consortium|collaborat\w+|committee|investigators|trialists|team|network"
    r"|society|association|organi[sz]ation|institut\w*|universi\w+|college|academy|council"
    r"|cent(?:er|re)s?|department|ministry|agency|commission|foundation|federation|initiative"
    r"|project|program(?:me)?|study|trial|panel|task force|alliance|office|bureau|laboratory"
    r"|services?|nations|union|world|national|international|inc|ltd|gmbh|corporation)\b"
    r"|(?-i: (?:for|of|on|and) )|^the "
)
_SUFFIX = re.compile(r",? (Jr\.?|Sr\.?|2nd|3rd|\dth|III|(?<=, )I[IV](?=,))(?=,|$)")
_PARTICLE = re.compile(r"(?i:al|bin|d[aeiu]|del|della|de[nr]|dos|el|l[ae]|te[nr]|v[ao]n)|[a-z]+")


class Author(NamedTuple):
    """A name in its parts. A group, or a name that cannot be parted, is all in `surname`.

    Attributes:
        given: Given names or initials. Initials have full stops, even where PubMed writes `AB`.
        suffix: Such as `Jr.`.
    """

    surname: str
    given: str = ""
    suffix: str = ""
    is_group: bool = False


def parse_author(name: str) -> Author:
    """Part `Ng, Ann`, `Ng AB`, `A. B. Ng` or `Ann van der Berg`."""
    suffix = found[1] if (found := _SUFFIX.search(name)) else ""
    surname, comma, given = map(str.strip, _SUFFIX.sub("", name, count=1).partition(","))
    if not comma:
        surname, given = _surname_and_given(re.sub(r"\.(?=\w[a-z]+$)", ". ", surname).split())
    # "Study J" and "Center, Ann" are people.
    is_person = " " not in surname and (comma or _is_initials(given))
    if _GROUP.search(name) and not is_person:
        return Author(name, is_group=True)
    if given.isalpha() and _is_initials(given) and not _is_word_in_capitals(given, surname):
        given = " ".join(f"{letter}." for letter in given)
    return Author(surname, given, suffix)


def _surname_and_given(words: list[str]) -> tuple[str, str]:
    at = len(words)
    while at > 1 and _is_initials(words[at - 1]):
        at -= 1
    if at < len(words) and not (
        words[0].endswith(".") or _is_word_in_capitals(words[-1], words[0])
    ):
        return " ".join(words[:at]), " ".join(words[at:])
    at = next((at for at in range(1, len(words)) if _PARTICLE.fullmatch(words[at])), -1)
    return " ".join(words[at:]), " ".join(words[:at])


def _is_initials(word: str) -> bool:
    letters = word.replace(".", "").replace("-", "")
    return (letters.isupper() and len(letters) <= 3) or (word.endswith(".") and len(letters) <= 4)


def _is_word_in_capitals(word: str, rest_of_name: str) -> bool:
    """Whether what looks like initials is a word, as in `ANN LEE`."""
    return rest_of_name.isupper() and bool(re.fullmatch(r"(?=.*[AEIOUY])[A-Z]{3}", word))


def split_authors(cell: str) -> tuple[str, ...]:
    """Each name as the source spells it, be that `Ng, Ann`, `Ng A` or `Ann Ng`."""
    if cell.startswith(("['", '["', "[{")):
        cell = "; ".join(split_keywords(cell)) + ";"
    cell = _REMARK.sub("", cell)
    # arXiv wraps a long list of names, whereas a spreadsheet may give each name a line.
    is_wrapped = "\n " in cell or ",\n" in cell
    cell = "\n".join(map(clean_line, [cell] if is_wrapped else cell.split("\n")))
    if _SEPARATOR.search(cell):
        names = [name for part in _SEPARATOR.split(cell) for name in _people_in(part)]
    elif (group := _ORGANISATION.search(cell)) and "," not in cell:
        # A group's own name may have "and" in it, so only full names before it are parted.
        people = list(
            takewhile(lambda name: " " in name, cell[: group.start()].split(" and ")[:-1])
        )
        names = [*people, cell.split(" and ", len(people))[-1]]
    else:
        names = [name for group in _AND.split(cell) for name in _split_at_commas(group)]
    # The full stop that ends a list goes; the one after an initial stays.
    trimmed = (re.sub(r"(?<=\w{3})\.$|(?<= [A-Z]{2})\.$", "", n.strip(" ,")) for n in names)
    return tuple(name for name in trimmed if name.casefold() not in _NOBODY)


def _people_in(part: str) -> list[str]:
    """PubMed puts commas between people, and a semicolon before a group."""
    names = _split_at_commas(part)
    people = sum(bool(_INITIALS_AT_END.search(_SUFFIX.sub("", name))) for name in names)
    return names if people > 1 else [part]


def _split_at_commas(text: str) -> list[str]:
    """A comma may part two names, or a surname from its given names."""
    pieces = [piece.strip() for piece in re.split("[,，、]", text) if piece.strip()]
    if len(pieces) == 2 and _is_one_name(*pieces):
        return [text]
    names: list[str] = []
    for piece in pieces:
        if names and _INITIALS_OR_SUFFIX.fullmatch(piece):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    return names


def _is_one_name(first: str, second: str) -> bool:
    if _INITIALS_AT_END.search(first):
        return False
    has_lone_word = " " not in first or " " not in second
    return has_lone_word or first[0].islower() or bool(_INITIALS_AT_END.search(second))
