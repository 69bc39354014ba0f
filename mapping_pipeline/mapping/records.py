"""The lines of subgraphs.jsonl."""

from typing import Any

from mapping_pipeline.corpus.document import Document

Record = dict[str, Any]
"""One document's keywords and subgraphs, as plain JSON values. docs/keywords.md has the fields."""

APPEARS_WITH = "text:with", "appears with"
LISTED_WITH = "corpus:listedWith", "is listed with"


def failed_record(document: Document, status: str, reason: str | None) -> Record:
    """The record of a document that has no subgraph."""
    return {
        "id": document.id,
        "title": document.title,
        "status": status,
        "reason": reason,
        "partial": False,
        "central": [],
        "marginal": [],
        "relaxed": [],
        "dropped": [],
        "concepts": [],
        "guesses": [],
        "results": [],
    }
