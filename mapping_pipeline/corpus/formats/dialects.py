"""The formats that start each field with a tag or a label, described as data."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from mapping_pipeline.corpus import columns, tag_names
from mapping_pipeline.corpus.columns import UsualNames


class Dialect(NamedTuple):
    """One tagged format. The patterns are matched at the start of a line.

    Attributes:
        line: A tag, as group 1, and what parts it from its value. Other lines continue a value.
        mark: A line that every file of this format has.
        known: Its usual tags. The dialect that knows the most lines of a file reads it.
        prose: The tags of titles and abstracts. A repeat of one continues its text.
        once: Lines that a record has once. They are counted, to check the reading.
        starts: Tags that a record has once, so that a repeat starts the next record.
        boundary: A line between records.
        ignored: A line that belongs to no value.
        listed: Tags whose further lines are further items, rather than wrapped text.
        debris: For some tags, what the database adds to the value.
        has_loose_tags: Whether a line of prose may look like a tag, as "Results: we..." does.
            Only a known tag then ends a title or an abstract; another may interrupt it.
        heading: The tag to give a record's first line, which has none.
    """

    line: str
    mark: str
    known: Collection[str]
    prose: Collection[str]
    usual_names: UsualNames
    once: Sequence[str]
    starts: Collection[str] = ()
    boundary: str | None = None
    ignored: str | None = None
    listed: Collection[str] = ()
    debris: Mapping[str, str] = {}
    has_loose_tags: bool = False
    heading: str | None = None


def _labels(text: str) -> frozenset[str]:
    return frozenset(re.split(r",\s+", text))


_DASH = r"[-–](?:\s|$)"
_OVID_NUMBER = r"<\d+\.? ?>\s*$"
_EMBASE_NUMBER = r"RECORD \d+\s*$"
_OVID_LINK = r"Link to the (?:Ovid|External)|https?://ovidsp"
_OVID_TITLE_NOTES = r"(?:\.? \[(?:Article|Report|Review|References|Miscellaneous|\d+ refs)\])+\.?$"
_OVID_KEYWORDS = _labels("Author Keywords, Keyword Heading, Keyword, Keywords, Key Concepts")
_OVID_HEADINGS = _labels("Subject Headings, MeSH Subject Headings")
_PROQUEST_TEXTS = _labels("Abstract, Abstract (summary), Full text, Full Text")

DIALECTS = (
    Dialect(  # RIS
        line=rf" ?([A-Z][A-Z0-9])\s{{1,3}}{_DASH}",
        mark=rf" ?(?:TY|ER)\s{{1,3}}{_DASH}",
        known=tag_names.RIS,
        prose={"TI", "T1", "AB", "N2"},
        usual_names=UsualNames(id="id an do", title="ti t1 ct bt", text="ab n2", keywords="kw"),
        once=(rf"\s*TY\s*{_DASH}", rf"\s*ER\s*{_DASH}"),
        starts={"TY"},
        boundary=rf" ?E[RF]\s{{1,3}}{_DASH}",
        listed={"KW"},
    ),
    Dialect(  # MEDLINE, and ERIC, which has no PMID
        line=rf"([A-Z]{{2,4}})\s{{0,3}}{_DASH}",
        mark=rf"(?:PMID|PMC|OWN)\s{{0,3}}{_DASH}",
        known=tag_names.MEDLINE,
        prose={"TI", "BTI", "AB", "OAB"},
        usual_names=UsualNames(id="pmid pmc oid", title="ti bti tt", text="ab oab", keywords="ot"),
        once=(r"\s*PMID\s*- \d+\s*$", rf"OWN\s*{_DASH}"),
        starts={"PMID", "OWN"},
        boundary=rf"ER\s{{1,3}}{_DASH}",
    ),
    Dialect(  # Ovid's tags: Reprint/Medlars, EndNote and Citavi
        line=rf"([A-Z][A-Z0-9]{{1,3}})\s{{1,3}}{_DASH}",
        mark=rf"{_OVID_NUMBER}|VN\s+- Ovid",
        known=tag_names.OVID,
        prose={"TI", "AB"},
        usual_names=columns.OVID,
        once=(_OVID_NUMBER, r"VN\s+- ", r"UI\s+- "),
        starts={"VN"},
        boundary=_OVID_NUMBER,
        ignored=_OVID_LINK,
        listed={"KW", "KF", "MH", "SH", "IN"},
        debris={"TI": _OVID_TITLE_NOTES, "ID": r"\.$"},
    ),
    Dialect(  # Ovid's labels, each on a line of its own above an indented value
        line=r"([A-Z](?:[^:\n]{0,68}[^\s:.])?):?[ \t]*$",
        mark=_OVID_NUMBER,
        known=_OVID_KEYWORDS
        | _OVID_HEADINGS
        | _labels("Title, Abstract, Author, Authors, Source, Unique Identifier, Accession Number"),
        prose={"Title", "Abstract"},
        usual_names=UsualNames(
            id="uniqueidentifier accessionnumber doi digitalobjectidentifier",
            title="chaptertitle title originaltitle booktitle",
            text="abstract",
            keywords="authorkeywords keywordheading keyword keywords keyconcepts",
        ),
        once=(_OVID_NUMBER, r"Unique Identifier:?\s*$", r"Title:?\s*$"),
        boundary=_OVID_NUMBER,
        listed=_OVID_KEYWORDS - {"Key Concepts"} | _OVID_HEADINGS,
        debris={
            "Title": _OVID_TITLE_NOTES,
            **dict.fromkeys(("Accession Number", "Language", "Key Concepts"), r"\.$"),
        },
    ),
    Dialect(  # Embase, whose labels stand as Ovid's do, in capitals
        line=r"([A-Z][A-Zi/() -]{0,68}[A-Z)])\s*$",
        mark=_EMBASE_NUMBER,
        known=_labels("TITLE, AUTHOR NAMES, SOURCE, SOURCE TITLE, PUBLICATION YEAR, ABSTRACT, DOI"),
        prose={"TITLE", "ABSTRACT"},
        usual_names=columns.GENERAL,
        once=(_EMBASE_NUMBER, r"TITLE\s*$"),
        starts={"TITLE"},
        boundary=_EMBASE_NUMBER,
        ignored=r"-{20,}\s*$",
        listed={"AUTHOR KEYWORDS"},
    ),
    Dialect(  # Web of Science
        line=r"([A-Z][A-Z0-9])(?:\s|$)",
        mark=r"PT\s[^\s–-]|ER\s*$",
        known=tag_names.WEB_OF_SCIENCE,
        prose={"TI", "AB"},
        usual_names=columns.WEB_OF_SCIENCE,
        once=(r"UT\s", r"ER\s*$", r"TI\s"),
        starts={"PT"},
        boundary=r"E[RF](?:\s|$)",
        ignored=r"(?:FN|VR)\s",
        listed={"AU", "AF", "BA", "BE", "BF", "CR", "C1"},
    ),
    Dialect(  # EndNote
        line=r"(%\S)(?:\s|$)",
        mark=r"%[0T]\s",
        known=tag_names.ENDNOTE,
        prose={"%T", "%X"},
        usual_names=UsualNames(id="m r", title="t", text="x", keywords="k"),
        once=(r"\s*%0\s", r"%T\s"),
        starts={"%0"},
        listed={"%K"},
    ),
    Dialect(  # RefWorks
        line=r"([A-Z][A-Z0-9]|U1\d|PMC?ID)\s",
        mark=r"RT\s[^\s–-]",
        known=tag_names.REFWORKS,
        prose={"T1", "AB"},
        usual_names=UsualNames(id="id do", title="t1", text="ab", keywords="k1"),
        once=(r"\s*RT\s", r"ID \d+\s*$"),
        starts={"RT"},
        boundary=r"ER\s*$",
        listed={"K1"},
    ),
    Dialect(  # The Cochrane Library
        line=r"([A-Z]{2,3}):(?:\s|$)",
        mark=r"Record #\d+ of \d+",
        known=tag_names.COCHRANE,
        prose={"TI", "AB"},
        usual_names=UsualNames(id="id doi", title="ti", text="ab", keywords="ky"),
        once=(r"\s*Record #\d+ of", r"ID: \S+\s*$"),
        boundary=r"Record #\d+ of \d+",
        debris={"KY": r" ?\[[^\[\];]*\]"},  # MeSH qualifiers: "Diet [methods]"
        has_loose_tags=True,
    ),
    Dialect(  # ProQuest
        line=r"([A-Z][\w/()'& -]{1,40}):(?:\s|$)",
        mark=r"(?:ProQuest document ID|Publication info):|Report Information from ProQuest",
        known=_PROQUEST_TEXTS
        | _labels(
            """Title, Author, Publication info, Links, Subject, Identifier / keyword, MeSH, People,
            Location, Company / organization, Classification, Business indexing term, Advisor,
            Credit, Publication title, Publication year, Publication date, Publisher, Volume, Issue,
            Pages, Number of pages, DOI, ISSN, ISBN, Source, Source type, Document type, Language,
            Language of publication, ProQuest document ID, Document URL, Copyright, Last updated,
            Database, Accession number, Degree, University/institution, Alternate title,
            Alternate abstract, Committee member"""
        ),
        prose={"Title", *_PROQUEST_TEXTS},
        usual_names=UsualNames(
            id="proquestdocumentid doi",
            title="title heading",
            text="abstract abstractsummary fulltext",
            keywords="identifierkeyword",
        ),
        once=(r"ProQuest document ID:", r"Document \d+ of \d+\s*$"),
        boundary=r"_{20,}\s*$|Document \d+ of \d+\s*$",
        ignored=r"https?://\S+\s*$",
        debris=dict.fromkeys(_PROQUEST_TEXTS, r"^No(?:ne|t) available\.?$"),
        has_loose_tags=True,
        heading="Heading",
    ),
)
