"""What is remembered of a paper to find its duplicates, and how two such records compare."""

import re
from hashlib import blake2b
from typing import NamedTuple

import mapping_pipeline.corpus.title_keys as title_keys
from mapping_pipeline.corpus.authors import parse_author
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.corpus.publication import Location, location_of, stated_types

_COMPARED_AUTHORS = 3
_MAX_NAME_CHARACTERS = 200
_NOTICE_TYPE = re.compile(r"(?i)erratum|correction|corrigendum|retraction")
_PREPRINT_SERVER = re.compile(r"(?i)rxiv|\bcorr\b|ssrn|preprint|research square")
# A whole volume's DOI ends in an ISBN, or is ACM's with one number, or IEEE's with no paper number.
_VOLUME_DOI = re.compile(r"97[89](?:-?\d){10}$|^10\.1145/\d+$|^10\.1109/[a-z-]+\d*\.\d{4}$")
_NUMBER = re.compile(r"\d{1,12}")
_PAGES = re.compile(r"(\d{1,12})(?:\w?-\D{0,2}(\d{1,12}))?")
# A magazine starts each issue at page 1, and has fewer pages than this.
_PAGES_OF_AN_ISSUE = 100


class Paper(NamedTuple):
    """A document, reduced. A part that it lacks is 0 or empty.

    Attributes:
        first_id: Its own id, or that of the document that it repeats.
        title, abstract, doi: Hashes.
        words: Its title's words.
        surname: The words of its first author's surname. A group counts as no author.
        names: The words of its first few authors' names.
        venue: Empty for a preprint, which is taken for the paper that it became.
        is_notice: Whether its document type is erratum or the like, and its title is silent.
        is_translated: Whether its title is in brackets, as MEDLINE marks its own translations.
    """

    first_id: str
    title: int
    abstract: int
    doi: int
    words: bytes
    surname: bytes
    names: bytes
    venue: bytes
    year: int
    volume: int
    issue: int
    first_page: int
    last_page: int
    is_notice: bool
    is_translated: bool
    is_of_conference: bool
    has_volume_doi: bool


class Agreement(NamedTuple):
    """For each part of two records: True if they agree, False if not, None if either lacks it."""

    doi: bool | None
    abstract: bool | None
    authors: bool | None
    venue: bool | None
    volume: bool | None
    issue: bool | None
    pages: bool | None

    @property
    def is_same_place(self) -> bool:
        """Whether they are on the same pages of one volume."""
        return bool(self.pages and (self.venue if self.volume is None else self.volume))

    @property
    def is_other_place(self) -> bool:
        """Whether they were printed apart, as a meeting's abstract and the later paper are."""
        if self.pages is not None:
            return not self.pages
        is_other_venue = self.venue is False and not (self.volume or self.abstract)
        return self.volume is False or self.issue is False or is_other_venue


def reduced(document: Document) -> Paper:
    """Reduce a document."""
    about, words = metadata_of(document), title_keys.title_words(document.title)
    is_preprint = _PREPRINT_SERVER.search(about.venue)
    names = [name[:_MAX_NAME_CHARACTERS] for name in about.authors[:_COMPARED_AUTHORS]]
    person = next((author for author in map(parse_author, names) if not author.is_group), None)
    has_notice_type = any(map(_NOTICE_TYPE.search, stated_types(about.other)))
    return Paper(
        document.id,
        _hashed(words.replace(b" ", b"")),
        _hashed(title_keys.abstract_key(document.text)),
        _hashed(about.doi.encode("utf-8", "replace")),
        words,
        title_keys.name_words(person.surname) if person else b"",
        title_keys.name_words(" ".join(names)),
        b"" if is_preprint else title_keys.venue_words(about.venue[:_MAX_NAME_CHARACTERS]),
        about.year or 0,
        *_numbers(Location("", "", "") if is_preprint else location_of(about.other), about.year),
        has_notice_type and not title_keys.is_notice(words),
        document.title.startswith("["),
        about.type == "conference paper",
        bool(_VOLUME_DOI.search(about.doi)),
    )


def compare(one: Paper, other: Paper) -> Agreement:
    """Compare all but the titles and years."""
    authors = venue = None
    if one.surname and other.surname:
        authors = _is_among(one.surname, other.names) or _is_among(other.surname, one.names)
    if one.venue and other.venue:
        venue = title_keys.is_same_venue(one.venue, other.venue)
        if not venue and one.is_of_conference and other.is_of_conference:
            venue = None  # One database names the meeting, and another its series of books.
    issue = _equal(one.issue, other.issue)
    pages = _same_pages(one, other)
    if pages and issue is False and one.first_page < _PAGES_OF_AN_ISSUE:
        pages = None
    return Agreement(
        _equal(one.doi, other.doi),
        _equal(one.abstract, other.abstract),
        authors,
        venue,
        _equal(one.volume, other.volume),
        issue,
        pages,
    )


def _same_pages(one: Paper, other: Paper) -> bool | None:
    if not (one.first_page and other.first_page):
        return None
    if one.last_page == other.last_page or one.first_page == other.first_page != 1:
        return True
    # Papers that are online first, or that have an article number, all start at page 1.
    return None if 1 in (one.first_page, other.first_page) else False


def _numbers(location: Location, year: int | None) -> tuple[int, int, int, int]:
    """Volume, issue, first page and last page. `S548-55` gives 548 and 555."""
    volume = int(found[0]) if (found := _NUMBER.search(location.volume)) else 0
    issue = int(location.issue) if _NUMBER.fullmatch(location.issue) else 0
    first, last = found.groups("") if (found := _PAGES.search(location.pages)) else ("0", "")
    last = first[: max(0, len(first) - len(last))] + last
    return 0 if volume == year else volume, issue, int(first), int(last)


def _equal(one: int, other: int) -> bool | None:
    return one == other if one and other else None


def _is_among(surname: bytes, names: bytes) -> bool:
    return not set(surname.split()).isdisjoint(names.split())


def _hashed(key: bytes) -> int:
    return int.from_bytes(blake2b(key, digest_size=7).digest()) if key else 0
