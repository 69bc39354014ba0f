"""Abstracts in which people marked the terms and the relations between them.

SciERC is by Luan, He, Ostendorf and Hajishirzi (2018). BC5CDR is by Li et al. (2016), for NCBI.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import networkx

from mapping_pipeline import Document
from raks.normalise import tokens

SETS = ("scierc", "cdr")
LEAST_SHARED = 0.5
_IGNORED = frozenset(("a", "an", "and", "for", "in", "of", "on", "the", "to", "with"))

Wording = frozenset[str]


def wording(text: str) -> Wording:
    """The words by which two names are compared."""
    return frozenset(tokens(text)) - _IGNORED


class Marked(NamedTuple):
    """A paper, the number of the term that each wording names, and the related pairs of terms."""

    document: Document
    terms: dict[Wording, int]
    related: set[frozenset[int]]

    def term_of(self, names: Iterable[str]) -> int | None:
        """The marked term that shares the most of its words with some name, if it is half."""
        shares = [
            (len(own & other) / len(own | other), -term)
            for own in filter(None, map(wording, names))
            for other, term in self.terms.items()
        ]
        share, term = max(shares, default=(0, 0))
        return -term if share >= LEAST_SHARED else None


def read_marked(data: Path, name: str) -> list[Marked]:
    """The papers of one file in the data folder's relations/."""
    lines = (data / "relations" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [_marked(json.loads(line)) for line in lines]


def _marked(paper: dict[str, Any]) -> Marked:
    same = networkx.Graph()
    same.add_nodes_from(wording(entity["text"]) for entity in paper["entities"])
    ends = [
        [one[end], *one.get(f"{end}_aliases", ())]
        for one in paper["relations"]
        for end in ("head", "tail")
    ]
    for names in [*paper.get("coreference", ()), *ends]:
        networkx.add_star(same, map(wording, names))
    groups = enumerate(networkx.connected_components(same))
    terms = {name: number for number, names in groups for name in names}
    pairs = (
        frozenset(terms[wording(one[end])] for end in ("head", "tail"))
        for one in paper["relations"]
        if one["type"] != "CONJUNCTION"
    )
    document = Document(paper["id"], paper["title"], paper["abstract"])
    return Marked(document, terms, {pair for pair in pairs if len(pair) == 2})
