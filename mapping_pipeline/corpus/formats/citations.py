"""Exports that are laid out as citations, where a line's place says what it is."""

import re
from collections.abc import Iterable, Iterator

from mapping_pipeline.corpus.columns import UsualNames
from mapping_pipeline.corpus.formats.lines import is_near_the_top, paragraphs
from mapping_pipeline.corpus.formats.tally import Export
from mapping_pipeline.corpus.limits import MAX_RECORD_CHARACTERS, RECORD_TOO_LONG
from mapping_pipeline.corpus.record import Record

_SCOPUS_NAMES = UsualNames(id="eid doi", title="title", text="abstract", keywords="authorkeywords")
_SCOPUS_MARK = re.compile(r"^(?:SOURCE: Scopus\s*$|\W{0,3}Scopus\W{1,9}EXPORT DATE:)", re.MULTILINE)
_SCOPUS_LABEL = re.compile(r"([A-Z][A-Z/ ]{2,40}(?: \d+)?): ?(.*)")
_SCOPUS_SOURCE = re.compile(r"\(((?:1[6-9]|20)\d\d)\) ?(.*)")
_SCOPUS_AFTER_SOURCE = re.compile(r"[.,]+ (?:\d|pp?\. |art\. no\.|Cited \d|\.|\(\w+\),).*|[., ]+$")
_SCOPUS_LINK = re.compile(r"https?://\S+[?&]eid=(2-s2\.0-\d+)|https?://\S*scopus\S+")

_PUBMED_NAMES = UsualNames(id="pmid", title="title", text="abstract otherabstract", keywords="")
_PUBMED_NUMBER = re.compile(r"\d+[.:] +")
_PUBMED_CITATION = re.compile(r"(?:RETRACTED ARTICLE\s+)?([^\n]{2,200}?)\.? ((?:1[89]|20)\d\d)\b")
_PUBMED_IDS = re.compile(r"(DOI|PMCID|PMID):\s+(\S+)")
_PMID_LINE = r"PMID: +\d+ *(?:\[.*\])? *$"
_PUBMED_LAST_LINE = re.compile(f"^{_PMID_LINE}", re.MULTILINE)
_PUBMED_ID_LINES = re.compile(rf"(^(?:(?:DOI|PMCID):\s+\S.*\n){{0,2}}{_PMID_LINE})", re.MULTILINE)
# The paragraphs that are known by their first words, and the field that each one fills.
_PUBMED_PARAGRAPHS = {
    "Author information": r"Author information:",
    "Collaborators": r"Collaborators:",
    "Language": r"\[Articles? in (?=.*\]$)",
    "Book": r"In: (?=.*\b(?:19|20)\d\d\b)",
    "Other abstract": r"Publisher:",
    "Plain language summary": r"Plain Language Summary:",
    "Conflicts of interest": r"Conflict of interest statement:",
    "Copyright": r"(?=©|Copyright\b.{0,20}(?:©|\([Cc]\)|\d{4})|\([Cc]\) ?\d{4}|Published by )",
    "Related": r"(?=(?:Comment|Erratum|Update|Retraction|Expression of concern|Republished"
    r"|Corrected and republished|Reprint|Summary for patients|Original report|Dataset \w+)"
    r" (?:in|on|for|of|from)\n)",
}
_PUBMED_AUTHORS = re.compile(r"\[No authors listed\]|[^.]{1,80} [A-Z]{1,4}\b|.*\(\d+\)|.{1,200}\.$")


def looks_like_scopus(sample: str) -> bool:
    """Whether this is Scopus's "Plain text" export."""
    mark = _SCOPUS_MARK.search(sample) if "Scopus" in sample else None
    return mark is not None and "\nTY  - " not in sample and "\n@" not in sample


def _read_scopus(every_line: Iterable[str]) -> Iterator[Record]:
    """Stream the records: a paragraph of authors, title and source, and then labelled lines."""
    record, label = None, ""
    for number, lines in paragraphs(every_line):
        if "EXPORT DATE:" in lines[min(1, len(lines) - 1)] and "Scopus" in lines[0]:
            number, lines = number + 2, lines[2:]
        if lines and (head := _scopus_head(lines, is_due=record is None or label == "SOURCE")):
            if record:
                yield record
            record = Record(f"line {number}", head, usual_names=_SCOPUS_NAMES)
            label = ""
        elif record:
            for line in lines:
                found = _SCOPUS_LABEL.match(line)
                label, text = found.groups() if found else (label, line)
                _append(record, label or "Notes", text)
    if record:
        yield record


def _scopus_head(lines: list[str], is_due: bool) -> dict[str, str] | None:
    """The fields of the paragraph that opens a record; None for any other paragraph."""
    # A title in capitals may look like a label, but then its source is on the next line.
    is_title = len(lines) > 1 and _SCOPUS_SOURCE.match(lines[1]) and "REFERENCES" not in lines[0]
    if _SCOPUS_LABEL.match(lines[0]) and not is_title:
        return None
    values: dict[str, str] = {}
    unlabelled: list[str] = []
    for line in lines:
        if line.startswith(("AUTHOR FULL NAMES:", "DOI:")):
            label, _, values[label] = line.partition(":")
        elif link := _SCOPUS_LINK.match(line):
            values.update(Link=line, EID=link[1] or "")
        elif unlabelled and (source := _SCOPUS_SOURCE.match(line)):
            values.update(Year=source[1], Citation=line)
            values["Source title"] = _SCOPUS_AFTER_SOURCE.sub("", source[2])
        elif "Year" not in values and not re.fullmatch(r"[\d; ]{6,}", line):  # authors' ids
            unlabelled.append(line)
    if not unlabelled or not (is_due or "Year" in values or "Link" in values):
        return None
    authors = unlabelled.pop(0) if len(unlabelled) > 1 else ""
    return {"Title": " ".join(unlabelled), "Authors": authors, **values}


def looks_like_pubmed(sample: str) -> bool:
    """Whether this is PubMed's "Abstract (text)" export."""
    last_line = _PUBMED_LAST_LINE.search(sample) if "PMID:" in sample else None
    if last_line is None:
        return False
    first, _, rest = sample.lstrip().partition("\n\n")
    is_citation = re.search(r"\. (?:1[89]|20)\d\d\b", " ".join(first.split())) and len(first) < 500
    is_whole_record = "PMID:" in first  # as in the "Summary (text)" export
    opens_a_record = is_citation or (_PUBMED_NUMBER.match(first) and "\n\n" in rest)
    is_in_reach = is_near_the_top(last_line.start() - 20_000, sample)
    return bool(opens_a_record) and not is_whole_record and is_in_reach


def _read_pubmed(every_line: Iterable[str]) -> Iterator[Record]:
    """Stream the records: paragraphs of citation, title, authors and abstract, and then the ids."""
    record = None
    for number, text in _pubmed_paragraphs(every_line):
        if record is None or ("PMID" in record.values and _opens_pubmed_record(text)):
            if record:
                yield record
            record = Record(f"line {number}", usual_names=_PUBMED_NAMES)
            text = _PUBMED_NUMBER.sub("", text, count=1) if _PUBMED_NUMBER.match(text) else text
        if _PUBMED_IDS.match(text):
            record.values.update(_PUBMED_IDS.findall(text))
        elif text != "RETRACTED ARTICLE":
            _add_pubmed_paragraph(record, text)
    if record:
        yield record


def _pubmed_paragraphs(every_line: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The ids are a paragraph of their own, even where no blank line sets them apart."""
    for number, lines in paragraphs(every_line):
        for text in _PUBMED_ID_LINES.split("\n".join(lines)):
            if text.strip():
                yield number + text.startswith("\n"), text.strip()
            number += text.count("\n")


def _opens_pubmed_record(text: str) -> bool:
    return bool(_PUBMED_NUMBER.match(text) or re.match(r"[^:]{2,100}\. \d{4}[ ;.]", text))


def _add_pubmed_paragraph(record: Record, text: str) -> None:
    values, line = record.values, " ".join(text.split())
    for name, opening in _PUBMED_PARAGRAPHS.items() if "Title" in values else ():
        if found := re.match(opening, text, re.DOTALL):
            _append(record, name, " ".join(text[found.end() :].rstrip("]").split()))
            return
    # A book has no citation above its title.
    if not values and re.search(r"\. \d{4}\b", line) and (cited := _PUBMED_CITATION.match(line)):
        values.update(Citation=line, Journal=cited[1], Year=cited[2])
    elif "Title" not in values:
        values["Title"] = line
    elif not values.keys() & {"Authors", "Abstract"} and _PUBMED_AUTHORS.match(line):
        values["Authors"] = line
    else:
        _append(record, "Notes" if "PMID" in values else "Abstract", line)


def _append(record: Record, name: str, text: str) -> None:
    earlier = record.values.get(name, "")
    if len(earlier) + len(text) > MAX_RECORD_CHARACTERS:
        record.problem = RECORD_TOO_LONG
    elif not record.problem:
        record.values[name] = f"{earlier} {text}" if earlier else text


SCOPUS = Export(_read_scopus, (r"SOURCE: Scopus\s*$", r"https?://\S+/record\.ur[il]\?eid=\S+\s*$"))
PUBMED = Export(_read_pubmed, (_PMID_LINE, r"\d+[.:] [^:]{2,100}\. \d{4}(?:;| [A-Z][a-z]{2}\b)"))
