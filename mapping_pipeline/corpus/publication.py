"""A publication's type, volume, issue and pages, from a record's columns or its citation."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from mapping_pipeline.corpus.columns import usual_columns

# The usual names of each kind of field, simplified as in columns.py, best first.
CITATIONS = "citation publicationinfo journalref source dcsource book"
_TYPES = """type itemtype entrytype referencetype reftype documenttype publicationtype
    publicationtypes contenttype documentidentifier sourcetype subtypedescription"""
_VOLUMES = """volume volumenumber journalvolume vol bibliovolume prismvolume journalinfovolume
    卷"""
_ISSUES = """issue issuenumber journalissue number journalnumber biblioissue prismissueidentifier
    journalinfoissue 期"""
_PAGES = "pages pagination pagerange journalpages prismpagerange pageinfo page 页码"
_FIRST_PAGES = "firstpage pagestart startpage beginningpage bibliofirstpage"
_LAST_PAGES = "lastpage pageend endpage endingpage bibliolastpage otherpages"
_ARTICLE_NUMBERS = "articlenumber artno articleno"

# In order: "Article; Proceedings Paper" is a conference paper, and "Book Review" an article.
_TYPE_WORDS = {
    "conference paper": r"conf|cpaper|proceeding|congress|meeting|^c$",
    "chapter": r"chap|book ?section|incollection|inbook",
    "book": r"^(?:e|edited |ieee )?books?$|monograph|^b$",
    "thesis": r"^thes|thesis|dissertation",
    "report": r"^rprt$|^(?:tech(?:nical)? ?)?reports?$|working paper",
    "preprint": r"preprint|posted-content",
    "patent": r"^pat(?:ent)?$",
    "article": r"jour|article|magazine|review|letter|editorial|^(?:j|jfull|mgzn)$",
}

_NUMBER = r"[A-Za-z]{0,4}\d+[A-Za-z]?"
_RANGE = rf"(?P<pages>{_NUMBER}(?: ?[-–] ?{_NUMBER})?)"
_VOLUME, _ISSUE = r"(?P<volume>\d+[A-Z]?)", r"(?: ?\((?P<issue>[^()]{1,20})\))?"
_CITATION_STYLES = tuple(
    re.compile(style)
    for style in (
        # PsycINFO and ProQuest: "Vol.7(5), 2020, pp. 27-29", "Vol. 7, Iss. 5, (2020): 27-29"
        rf"\b[Vv]ol\. ?{_VOLUME}(?:(?:\(|, (?:Iss|[Nn]o)\. )(?P<issue>[\w/-]+))?"
        rf"(?:.{{0,40}}?(?:pp?\.|\):) ?{_RANGE})?",
        # Embase: "(2020) 7:5 (27-29)", "(2020) 7 Article Number: 27"
        rf"\(\d{{4}}\) {_VOLUME}(?::(?P<issue>[^(.]{{1,20}}?))? (?:\(|Article Number: ){_RANGE}",
        # PubMed and Ovid's MEDLINE: "2020 Jan;7(5):27-29", "7 Suppl 2:S27-9, 2020"
        rf"(?<![\d:/-]){_VOLUME}(?: (?:Suppl|Pt)[ \d]{{0,4}})?{_ISSUE}: ?{_RANGE}",
        # Scopus and Ovid's Embase: "7 (5), pp. 27-29", "7 (5) (pp 27-29)"
        rf"[.,] {_VOLUME}{_ISSUE},? \(?(?:pp?\.?|art\. no\.) {_RANGE}",
        rf"\d{{4}}[\w -]{{0,15}};{_VOLUME}{_ISSUE}",
        rf"\bpp\.? {_RANGE}",
    )
)


class Location(NamedTuple):
    """Where a paper is within its venue. A part that is not known is empty."""

    volume: str
    issue: str
    pages: str


def stated_types(cells: Mapping[str, str]) -> list[str]:
    """What each column of types says, in lower case."""
    return [cell.casefold() for cell in _cells(cells, _TYPES)]


def type_of(cells: Mapping[str, str], venue: str) -> str:
    """The type of publication, by the first of `_TYPE_WORDS` that any column of types bears out."""
    stated = stated_types(cells)
    for kind, words in _TYPE_WORDS.items():
        if any(re.search(words, cell) for cell in stated):
            return kind
    if any(_cells(cells, "degree")):
        return "thesis"
    return "conference paper" if re.search("Conference|Workshop|Symposium", venue) else ""


def location_of(cells: Mapping[str, str]) -> Location:
    """Each part from its own column, or else from a citation. `cells` have readable names."""
    volume, issue, pages, first, last, number = (
        next(_cells(cells, usual), "").removesuffix(".0")  # as pandas writes whole numbers
        for usual in (_VOLUMES, _ISSUES, _PAGES, _FIRST_PAGES, _LAST_PAGES, _ARTICLE_NUMBERS)
    )
    if first:  # ProQuest's "Pages" and Zotero's "SP" hold the whole range.
        is_open = last not in ("", first, "+") and first.isalnum()
        pages = f"{first}-{last}" if is_open else pages if pages.startswith(first) else first
    if not (volume and pages):
        cited = _cited(cells)
        volume, issue = volume or cited.get("volume", ""), issue or cited.get("issue", "")
        pages = pages or number or cited.get("pages", "")
    return Location(volume, issue, re.sub(r" ?[-‐‑–—]+ ?", "-", pages).strip("-"))


def _cited(cells: Mapping[str, str]) -> dict[str, str]:
    for citation in _cells(cells, CITATIONS):
        citation = re.split(r"(?i)doi:|https?:", citation[:500])[0]
        for style in _CITATION_STYLES:
            if found := style.search(citation):
                return found.groupdict("")
    return {}


def _cells(cells: Mapping[str, str], usual: str) -> Iterator[str]:
    filled = (cells[name] for name in _columns(tuple(cells), usual))
    return (cell for cell in filled if cell.casefold() not in ("", "na", "n/a", "null", "-"))


@lru_cache(maxsize=4096)
def _columns(names: tuple[str, ...], usual: str) -> tuple[str, ...]:
    return usual_columns(list(names), usual.split())
