"""A paper's citation as RIS tags, in the forms that Zotero's import reads rightly."""

import re
from collections.abc import Iterator

from mapping_pipeline.corpus.authors import Author
from mapping_pipeline.corpus.columns import usual_columns
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.corpus.publication import location_of

_TYPES = {
    "article": "JOUR",
    "conference paper": "CONF",
    "chapter": "CHAP",
    "book": "BOOK",
    "thesis": "THES",
    "report": "RPRT",
    "preprint": "MANSCPT",
    "patent": "PAT",
}
# The usual names of the remaining columns, simplified, best first.
_DETAILS = {"SN": "issn issnorisbn isbn", "PB": "publisher", "UR": "url link"}


def citation_tags(document: Document) -> list[tuple[str, str]]:
    """The filled tags, `TY` first, without the title and the abstract."""
    return [(tag, value) for tag, value in _tags(document) if value]


def _tags(document: Document) -> Iterator[tuple[str, str]]:
    about, given = metadata_of(document), document.fields.get("TY", "")
    kind = _TYPES.get(about.type) or (given if re.fullmatch("[A-Z]{3,7}", given) else "JOUR")
    yield "TY", kind
    yield from (("AU", _name(author)) for author in about.parsed_authors)
    yield "PY", str(about.year or "")
    yield "T2", about.venue
    if kind == "CONF":  # There T2 is the conference, and citations need the proceedings.
        yield "C3", about.venue
    yield "DO", about.doi
    location = location_of(about.other)
    yield "VL", location.volume
    if kind != "CHAP":  # There IS is the number of volumes.
        yield "IS", location.issue
    yield "SP", location.pages
    for tag, names in _DETAILS.items():
        cells = (about.other[name] for name in usual_columns(list(about.other), names.split()))
        yield tag, next(filter(None, cells), "")


def _name(author: Author) -> str:
    """Zotero parts a name at its first comma, and takes one without a comma for an institution."""
    if not author.given:
        return f"{author.surname.replace(',', '')} {author.suffix}".rstrip()
    return ", ".join(filter(None, (author.surname, author.given, author.suffix)))
