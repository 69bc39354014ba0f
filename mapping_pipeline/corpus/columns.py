"""Finding the id, title, text and keyword columns by their usual names."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple


@dataclass(frozen=True)
class Columns:
    """The columns to read, where their usual names do not find them. Case does not matter.

    Example:
        >>> from mapping_pipeline.corpus import read_corpus
        >>> next(read_corpus("papers.csv", Columns(id="Title"))).id
        'Adaptive video streaming over crowded Wi-Fi'
    """

    id: str | None = None
    title: str | None = None
    text: str | None = None
    keywords: str | None = None


class UsualNames(NamedTuple):
    """What a family of formats calls each column: simplified names, best first."""

    id: str
    title: str
    text: str
    keywords: str


class Roles(NamedTuple):
    """A record's own names for the columns that play each role, best first."""

    id: tuple[str, ...]
    title: tuple[str, ...]
    text: tuple[str, ...]
    keywords: tuple[str, ...]


GENERAL = UsualNames(
    id="id paperid docid documentid articleid recordid arxivid eid utuniquewosid utuniqueid "
    "uniqueid lensid publicationid openalexid workid corpusid corduid centralid storeid pmid key "
    "citationkey bibkey bibtexkey embaseaccessionid accessionnumber nctnumber nctid doi itemdoi "
    "pubmedid bibcode identifier uid uuid filename",
    title="title documenttitle articletitle itemtitle papertitle primarytitle studytitle "
    "titleprimary titledisplay publictitle brieftitle officialtitle "
    "displayname headline dctitle titles titel titre titulo titolo ti 标题 题名 название",
    text="abstract abstractnote abstracttext paperabstract abstractinvertedindex abstracts "
    "notesabstract abstractprimarydisplay abstractdisplay "
    "summary briefsummary detaileddescription dcdescription text fulltext body content contents "
    "description descriptions resumen resumo resume zusammenfassung riassunto ab article "
    "document 摘要 аннотация",
    keywords="authorkeywords authorskeywords authkeywords indextermsauthortermsterms keywords "
    "keyword keywordsdisplayname keywordskeyword "
    "keyphrases keywordlistkeyword manualtags identifierkeywords automatictags tags "
    "palabrasclave palavraschave motscles schlagworter 关键词",
)
# Web of Science's `ID` column holds index terms, and must not be taken for the id.
WEB_OF_SCIENCE = UsualNames(id="ut di", title="ti", text="ab", keywords="de")
OVID = UsualNames(id="ui an do", title="ti ot bt", text="ab", keywords="kw kf id")

# What a column's name may carry besides itself: a web API's wrapper, as in `data.title` or
# `title.value`, or a Chinese translation, as in CNKI's `Title-题名`.
_WRAPPING = re.compile(
    r"^(_source|attributes|bibjson|cit(ed|ing)paper|content(?=\.(?!value))|data|fields|info"
    r"|metadata|paper|properties|protocolsection\.\w+module|row)\.|\.(value|text|en|rendered)$"
    r"|(?<=[a-z])-[\u4e00-\u9fff]+$"
)
_WORDS = re.compile(r"[^\W_]+")
_QUALIFIERS = frozenset(
    {"article", "author", "clean", "cleaned", "dc", "doc", "document", "en", "eng", "english"}
    | {"full", "main", "of", "original", "paper", "patent", "project", "raw", "text", "the"}
)


def simplified(name: str) -> str:
    """A column's name without case, accents, spaces or punctuation."""
    return "".join(_words(name))


@lru_cache(maxsize=1024)
def find_roles(names: tuple[str, ...], columns: Columns, usual: UsualNames = GENERAL) -> Roles:
    """Match a record's column names to roles. A column that the user named plays only its own."""
    usual = _names_of_tags(names) if usual is GENERAL else usual
    named = [find_column(names, getattr(columns, role)) for role in Roles._fields]
    free = [name for name in names if name not in named]
    return Roles(
        *(
            (chosen,) if chosen else usual_columns(free, candidates.split())
            for chosen, candidates in zip(named, usual, strict=True)
        )
    )


def find_column(names: Iterable[str], wanted: str | None) -> str | None:
    """The column that the user means by `wanted`."""
    if wanted is None:
        return None
    alike = [name for name in names if simplified(name) == simplified(wanted)]
    return wanted if wanted in alike else next(iter(alike), None)


def is_header(cells: list[str], columns: Columns) -> bool:
    """Whether a row names a title or a text column."""
    roles = find_roles(tuple(cell for cell in cells if 0 < len(cell) < 200), columns)
    return bool(roles.title or roles.text)


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return tuple(_WORDS.findall("".join(c for c in letters if not unicodedata.combining(c))))


@lru_cache(maxsize=4096)
def _spellings(name: str) -> tuple[str, str]:
    """A name as it is, and without words that only qualify it, as in `Abstract (English)`."""
    words = _words(_WRAPPING.sub("", name.lower()))
    return "".join(words), "".join(word for word in words if word not in _QUALIFIERS)


def usual_columns(names: list[str], candidates: list[str]) -> tuple[str, ...]:
    """The names that simplify to one of the candidates, in the candidates' order."""
    ranked = []
    for name in names:
        exact, loose = _spellings(name)
        if exact in candidates:
            ranked.append((candidates.index(exact), 0, name))
        elif loose in ("title", "abstract", "summary", "keywords") and loose in candidates:
            ranked.append((candidates.index(loose), 1, name))
    return tuple(name for *_, name in sorted(ranked, key=lambda entry: entry[:2]))


def _names_of_tags(names: tuple[str, ...]) -> UsualNames:
    """Ovid and Web of Science head their tables with their tags."""
    tags = {name.upper() for name in names}
    if "TI" in tags and tags & {"ORN", "VN"}:
        return OVID
    is_web_of_science = "TI" in tags and tags & {"UT", "DE", "PT"} and "PMID" not in tags
    return WEB_OF_SCIENCE if is_web_of_science else GENERAL
