"""RIS, in which a reference manager takes each `KW` as a tag."""

import re
from collections.abc import Iterator
from pathlib import Path

from mapping_pipeline.export.selection import Paper, Selection
from mapping_pipeline.review.citation import citation_tags
from raks.files import atomic_write

_NOT_IN_A_LINE = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def write_ris(papers: Selection, out: Path) -> None:
    """Write a record for each paper. A value is one line, so that no text can start a tag."""
    with atomic_write(out) as stream:
        for paper in papers:
            for tag, value in _fields(paper):
                if line := _NOT_IN_A_LINE.sub(" ", value).strip():
                    stream.write(f"{tag}  - {line}\r\n")
            stream.write("ER  - \r\n\r\n")


def _fields(paper: Paper) -> Iterator[tuple[str, str]]:
    document = paper.document
    kind, *citation = citation_tags(document)
    yield kind
    yield "DP", "raks"  # destination/recognition.py looks for it here.
    yield "ID", document.id
    yield "TI", document.title or document.id
    yield from citation
    yield "AB", document.text
    yield from (("KW", tag) for tag in _tags(paper))
    if paper.concepts:
        yield "N1", "Concepts: " + "; ".join(paper.concepts.values())
    if paper.duplicate_of:
        yield "N1", f"Duplicate of {paper.duplicate_of}"


def _tags(paper: Paper) -> Iterator[str]:
    if paper.cluster is not None:
        yield f"Cluster {paper.cluster}: {paper.cluster_name}"
    if paper.subtheme:
        yield f"Sub-theme: {paper.subtheme}"
    if paper.duplicate_of:
        yield "Duplicate"
    keywords: dict[str, str] = {}
    for keyword in (*paper.document.keywords, *paper.keywords):
        keywords.setdefault(keyword.casefold(), keyword)
    yield from keywords.values()
