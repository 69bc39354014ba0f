"""XML, streamed a record at a time: exports, OAI-PMH answers, and full text in JATS or TEI."""

import re
from collections.abc import Iterator
from html.entities import html5
from typing import IO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from mapping_pipeline.corpus.formats.xml_layouts import columns_of, is_full_text
from mapping_pipeline.corpus.limits import (
    MAX_NESTING,
    MAX_RECORD_CHARACTERS,
    NESTED_TOO_DEEPLY,
    RECORD_TOO_LONG,
)
from mapping_pipeline.corpus.record import NotACorpusError, Record
from raks.errors import RaksError
from raks.files.xml import ExpansionError, GuardedXmlParser

_BLOCK = 1 << 16
_RECORD_TAGS = frozenset(
    {"PubmedArticle", "PubmedBookArticle", "TEI", "dc", "record", "entry", "paper", "item", "doc"}
    | {"row", "article", "inproceedings", "incollection", "book", "phdthesis", "mastersthesis"}
    | {"rec", "meta"}
)
# These may also be the whole file.
_ROOT_TAGS = frozenset({"article", "TEI", "dc", "clinical_study"})
_START = re.compile(
    r"\s*(?:<\?xml|<!DOCTYPE (?:article|pmc-articleset|Pubmed|TEI)"
    r"|<(?:TEI|teiCorpus|pmc-articleset|OAI-PMH|PubmedArticleSet|records)\b|<article\b[^>]*>.{0,200}?<front)",
    re.DOTALL,
)
# DBLP's and JATS's DTDs define the same entities as HTML.
_ENTITIES = {name[:-1]: text for name, text in html5.items() if name.endswith(";")}


def looks_like_xml(sample: str) -> bool:
    """Whether the sample has an XML declaration, or a root that is known here."""
    return _START.match(sample) is not None


def read_xml(name: str, label: str, stream: IO[str]) -> Iterator[Record]:
    """Stream the records. No external entity or DTD is ever fetched.

    Args:
        label: The id of a file that is one paper.
    """
    target = _Collector(name, label)
    parser = GuardedXmlParser(target)
    parser.entity.update(_ENTITIES)
    try:
        block = stream.read(_BLOCK).lstrip()
        while block:
            parser.feed(block)
            yield from target.take()
            block = stream.read(_BLOCK)
        parser.close()
    except ParseError as error:
        yield from target.take()
        if not target.count and isinstance(error, ExpansionError):
            raise RaksError(f"{name}: {error}") from error
        if not target.count:
            raise RaksError(f"{name} is not valid XML ({error}); export it again") from error
        yield Record("", problem=f"not valid XML ({error}); nothing after this could be read")
    yield from target.take()
    if not target.count:
        raise NotACorpusError(f"{name} is XML of no known kind; export RIS, BibTeX or CSV instead")


class _Collector:
    """A parser target that builds a tree for one record at a time."""

    def __init__(self, name: str, label: str) -> None:
        self._name, self._label = name, label
        self._builder: TreeBuilder | None = None
        self._depth = self._record_depth = self._size = 0
        self._ready: list[Record] = []
        self._shared: dict[int, dict[str, str]] = {}  # what a `meta` says of its siblings, by depth
        self.count = 0

    def take(self) -> list[Record]:
        ready, self._ready = self._ready, []
        return ready

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise RaksError(f"{self._name}, record {self.count + 1}: {NESTED_TOO_DEEPLY}")
        if self._builder is None and tag in (_RECORD_TAGS if self._depth > 1 else _ROOT_TAGS):
            self._builder, self._record_depth, self._size = TreeBuilder(), self._depth, 0
        if self._builder:
            self._builder.start(tag, attributes)

    def data(self, text: str) -> None:
        self._size += len(text)
        if self._builder and self._size <= MAX_RECORD_CHARACTERS:
            self._builder.data(text)

    def end(self, tag: str) -> None:
        if self._builder:
            element = self._builder.end(tag.rpartition("}")[2])
            if self._depth == self._record_depth:
                self._builder = None
                self._finish(element)
        self._shared.pop(self._depth + 1, None)
        self._depth -= 1

    def _finish(self, element: Element) -> None:
        values = columns_of(element)
        if element.tag == "meta":
            self._shared[self._depth] = {
                name: cell for name, cell in (values or {}).items() if cell
            }
            return
        self.count += 1
        if values is None:
            return
        values = self._shared.get(self._depth, {}) | values
        problem = RECORD_TOO_LONG if self._size > MAX_RECORD_CHARACTERS else None
        if is_full_text(element):
            values["id"] = self._label if self._depth == 1 else values.pop("pmcid", "")
        self._ready.append(
            Record(f"record {self.count}" if self._depth > 1 else "", values, problem)
        )
