"""A document's year, authors, venue and DOI, whatever its format called them."""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from mapping_pipeline.corpus.authors import Author, parse_author, split_authors
from mapping_pipeline.corpus.cleaning import clean_line
from mapping_pipeline.corpus.columns import usual_columns
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.publication import CITATIONS, location_of, type_of
from mapping_pipeline.corpus.tag_names import tag_names

# The usual names of each kind of field, simplified as in columns.py, best first.
_YEARS = """year publicationyear pubyear yearofpublication publishedyear yearpublished
    publicationdateyear coveryear jahr ano annee 年 年份"""
_DATES = """publicationdate dateofpublication pubdate datepublished published publisheddate
    publishtime publishedat issueddateparts issued publisheddateparts publishedprintdateparts
    publishedonlinedateparts coverdate prismcoverdate firstpublicationdate date dcdate
    dcdateissued degreedate earlyaccessdate onlinedate posted submitted created versions
    pubtime 发表时间 startdate startdatestructdate
    firstposted studyfirstpostdatestructdate"""
_AUTHORS = """authorfullnames authorsfullname authors author authornames primaryauthors
    authorsprimary authorshipsauthordisplayname authorshipsrawauthorname authorships
    authordisplay authorstring authorlist authorsauthor creators creator dccreator
    dccontributorauthor bookauthors corporateauthor groupauthors inventors autoren autores
    auteurs 作者"""
_VENUES = """journal journaltitle journalname sourcetitle publicationtitle periodicalfull
    journalbook venue containertitle primarylocationsourcedisplayname hostvenuedisplayname
    publicationname prismpublicationname publicationvenuename journalinfojournaltitle pubtitle
    booktitle proceedingstitle secondarytitle titlesecondary publication conference
    conferencename journalabbreviation alternativejournalname periodicalabbrev 文献来源 期刊"""
_DOIS = """doi itemdoi digitalobjectidentifier articledoi prismdoi externalidsdoi idsdoi
    doilink doiurl dcidentifierdoi"""
_LINKS = """articleids locationids relatedlink url link links fulltextlink documenturl ee
    identifier identifiers dcidentifier id primarylocationlandingpageurl documenttype citation
    notes note extra"""

_YEAR = re.compile(r"(?<!\d)(1[5-9]\d\d|20\d\d)(?:[01]\d[0-3]\d)?(?!\d)")
_CITED_YEAR = re.compile(r"(?<![\w:/–-])(19\d\d|20\d\d)(?![\w–-]|\(\d)")
_DOI = re.compile(r"10\.\d{4,9}/[^\s\"|]+")
# A link or a note may hold other papers' DOIs, so there one counts only in these forms.
_MARKED_DOI = re.compile(
    rf"(?i:^|doi\.org/|/doi/(?:\w+/)?|(?:^|[.;] )doi[:,]? ?"
    rf"|; (?=\S+ \[doi\]|\S+, doi\b|10\.\S+(?:;|$)))({_DOI.pattern})"
)
_END_OF_VENUE = re.compile(
    r"[.,;:]? (?:\(?\d|[Vv]ol\b|No\.|Conference:|Date of Publication)|(?<=\.[A-Z])\d|(?<=\.)\d|;"
)
_DATABASES = frozenset({"scopus", "pubmed", "medline", "med", "embase", "wos", "web of science"})


class Metadata(NamedTuple):
    """What a record says of a paper, beside its title, text and keywords.

    Attributes:
        year: The year of publication, if it is known.
        authors: Each name as the source spells it.
        venue: The journal, proceedings or book; may be empty.
        doi: In lower case, with no `https://doi.org/` before it; may be empty.
        other: The remaining fields. A known tag, such as `VL`, has a readable name.
    """

    year: int | None
    authors: tuple[str, ...]
    venue: str
    doi: str
    other: dict[str, str]

    @property
    def parsed_authors(self) -> tuple[Author, ...]:
        """Each of `authors` in its parts."""
        return tuple(map(parse_author, self.authors))

    @property
    def type(self) -> str:
        """The type of publication; empty if the record does not say, or it is none of these.

        `article`, `conference paper`, `chapter`, `book`, `thesis`, `report`, `preprint`, `patent`.
        """
        return type_of(self.other, self.venue)

    @property
    def volume(self) -> str:
        """The venue's volume; may be empty."""
        return location_of(self.other).volume

    @property
    def issue(self) -> str:
        """The volume's issue; may be empty."""
        return location_of(self.other).issue

    @property
    def pages(self) -> str:
        """A range such as `27-29`, one page, or else the article's number; may be empty."""
        return location_of(self.other).pages


class _MetadataFields(NamedTuple):
    """Which of a document's fields hold what, best first, and a readable name for each."""

    years: tuple[str, ...]
    dates: tuple[str, ...]
    authors: tuple[str, ...]
    venues: tuple[str, ...]
    citations: tuple[str, ...]
    dois: tuple[str, ...]
    links: tuple[str, ...]
    readable: dict[str, str]


def metadata_of(document: Document) -> Metadata:
    """Recognise the year, authors, venue and DOI among a document's fields.

    Example:
        >>> fields = {"TY": "JOUR", "AU": "Ng, A.; Li, B.", "PY": "2020", "T2": "Graphs", "VL": "7"}
        >>> about = metadata_of(Document("10.5555/X1", "A title", fields=fields))
        >>> about.year, about.authors, about.venue, about.doi
        (2020, ('Ng, A.', 'Li, B.'), 'Graphs', '10.5555/x1')
        >>> about.other
        {'Type': 'JOUR', 'Volume': '7'}
        >>> about.type, about.volume, about.parsed_authors[0].surname
        ('article', '7', 'Ng')
    """
    cells = document.fields
    found = _metadata_fields(tuple(cells))
    year, doi = _year_of(document, found), _doi_of(document, found)
    authors = next(filter(None, (split_authors(cells[name]) for name in found.authors)), ())
    venue_field, venue = _venue(cells, found)
    shown = {venue_field}
    shown.update(found.years if year else (), found.dois if doi else ())
    shown.update(found.authors if authors else ())
    shown.update(name for name in found.dates if cells[name] == str(year))
    other = {found.readable[name]: cell for name, cell in cells.items() if name not in shown}
    return Metadata(year, authors, venue, doi, other)


@lru_cache(maxsize=4096)
def _metadata_fields(names: tuple[str, ...]) -> _MetadataFields:
    """Sort a document's field names. The answer is cached, as a corpus has few sets of them."""
    tags = tag_names(names)
    own_names: dict[str, str] = {}
    for name in names:
        readable = tags.get(name, name)
        is_taken = readable != name and (readable in names or readable in own_names)
        own_names[f"{readable} ({name})" if is_taken else readable] = name

    def find(usual: str) -> tuple[str, ...]:
        return tuple(own_names[name] for name in usual_columns(list(own_names), usual.split()))

    return _MetadataFields(
        years=find(_YEARS),
        dates=find(_DATES),
        authors=find(_AUTHORS),
        venues=find(_VENUES),
        citations=find(CITATIONS),
        dois=find(_DOIS),
        links=find(_LINKS),
        readable={name: readable for readable, name in own_names.items()},
    )


def _year_of(document: Document, found: _MetadataFields) -> int | None:
    """The year field, or else the year in a date, or else the year in a citation."""
    for names, pattern in ((found.years + found.dates, _YEAR), (found.citations, _CITED_YEAR)):
        for name in names:
            if year := pattern.search(document.fields[name]):
                return int(year[1])
    return None


def _doi_of(document: Document, found: _MetadataFields) -> str:
    """The DOI field, or else the id if it is a DOI, or else the DOI in a link."""
    for name in found.dois:
        if doi := _DOI.search(_unescaped(document.fields[name])):
            return _bare(doi[0])
    # Where a record has no other id, the readers move its DOI there.
    for cell in (document.id, *(document.fields[name] for name in found.links)):
        if "10." in cell and (doi := _MARKED_DOI.search(_unescaped(cell))):
            return _bare(doi[1])
    return ""


def _unescaped(cell: str) -> str:
    """Undo the escapes of addresses and of BibTeX."""
    if "%" not in cell and "\\" not in cell and "{" not in cell:
        return cell
    return unquote(cell).replace("\\", "").replace("{", "").replace("}", "")


def _bare(doi: str) -> str:
    """Without what follows a DOI: an address's query, a repeated id's `#2`, or punctuation."""
    if "#" in doi or "?" in doi or "&" in doi:
        doi = re.sub(r"(?:#\w+|[?&]\w+=.*)+$", "", doi)
    return doi.rstrip(".,;").lower().removesuffix("/abstract").removesuffix("/full")


def _venue(cells: dict[str, str], found: _MetadataFields) -> tuple[str | None, str]:
    """The field that is the venue, if one is wholly, and the venue."""
    for name in found.venues:
        if venue := clean_line(cells[name]):
            return name, venue
    for name in found.citations:
        venue = _END_OF_VENUE.split(clean_line(cells[name]), maxsplit=1)[0].rstrip(" .,")
        if venue[:1].isalpha() and venue.casefold() not in _DATABASES and "//" not in venue:
            return name if venue == cells[name].rstrip(".") else None, venue
    return None, ""
