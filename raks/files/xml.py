"""The limit on how far an XML file's own DOCTYPE may expand it, for every reader of XML.

Expat lets entities multiply a file a hundredfold, which is gigabytes for a modest one. So the
declarations are measured, and their uses counted, before a parser sees them. A file that declares
nothing is not looked at past its first element.
"""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from typing import Any
from xml.etree.ElementTree import ParseError, XMLParser
from xml.parsers import expat

MAX_ENTITY_CHARACTERS = 1_000
MAX_DOCTYPE_BYTES = 256 << 10
MAX_EXPANSION = 4
"""Declarations may add this many times the size of what has been read, and `_ALLOWANCE` more."""
_ALLOWANCE = 1 << 20
_PIECE_BYTES = 1 << 14
_USE = re.compile(rb"[&<][^\s&;<>/]+")


class ExpansionError(ParseError):
    """The XML is past a limit. The message names the line, where known, and the limit."""


class ExpansionGuard:
    """Is shown each block of one XML file, in UTF-8, before the parser is."""

    def __init__(self) -> None:
        self._declared: dict[bytes, bytes] = {}
        """The text that "&entity" stands for, or that default attributes add to "<element"."""
        self._sizes: dict[bytes, int] = {}
        self._read = self._added = 0
        self._is_in_prolog = True
        self._doctype_start: int | None = None
        self._expat = parser = expat.ParserCreate("utf-8")
        parser.StartDoctypeDeclHandler = self._enter_doctype
        parser.EntityDeclHandler = self._declare_entity
        parser.AttlistDeclHandler = self._declare_attribute
        parser.EndDoctypeDeclHandler = parser.StartElementHandler = self._leave_prolog

    def check(self, block: bytes) -> None:
        """Raise ExpansionError if the file, up to the end of this block, expands too far."""
        if self._is_in_prolog:
            self._read_prolog(block)
        self._read += len(block)
        if not self._sizes:
            return
        if b"\0" in block:  # Expat would read UTF-16, in which no use is counted
            raise ExpansionError("XML that declares entities must be saved as UTF-8")
        self._added += self._added_by(block)
        if self._added > _ALLOWANCE + MAX_EXPANSION * self._read:
            raise ExpansionError(
                f"entities add over {MAX_EXPANSION} times the file's size, which is the limit"
            )

    def _read_prolog(self, block: bytes) -> None:
        try:
            for start in range(0, len(block), _PIECE_BYTES):
                self._expat.Parse(block[start : start + _PIECE_BYTES])
                opened = self._doctype_start
                if opened is not None and self._read + start - opened > MAX_DOCTYPE_BYTES:
                    raise self._fault(f"the DOCTYPE is over {MAX_DOCTYPE_BYTES >> 10} KiB")
        except (_EndOfPrologError, expat.ExpatError):  # bad XML is for the real parser to report
            self._is_in_prolog = False
            self._measure()

    def _measure(self) -> None:
        """Size each declaration after those that it uses, wherever they are declared."""
        uses = {name: set(_USE.findall(text)) for name, text in self._declared.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError:
            raise ExpansionError("an entity is defined by itself") from None
        for name in filter(self._declared.__contains__, order):
            text = self._declared[name]
            self._sizes[name] = len(text.decode()) + self._added_by(text)
            if self._sizes[name] > MAX_ENTITY_CHARACTERS:
                raise self._fault(f"an entity expands past {MAX_ENTITY_CHARACTERS:,} characters")

    def _added_by(self, text: bytes) -> int:
        uses = Counter(_USE.findall(text))
        return sum(self._sizes.get(name, 0) * count for name, count in uses.items())

    def _enter_doctype(self, *_: object) -> None:
        self._doctype_start = self._expat.CurrentByteIndex

    def _declare_entity(self, name: str, is_parameter: bool, text: str | None, *_: object) -> None:
        if text and not is_parameter:  # Expat expands no parameter entity
            self._declared[f"&{name}".encode()] = text.encode()

    def _declare_attribute(self, tag: str, name: str, _: str, default: str | None, __: int) -> None:
        if default is not None:
            key, text = f"<{tag}".encode(), re.sub("[&<]", " ", name + default).encode()
            self._declared[key] = self._declared.get(key, b"") + text

    def _leave_prolog(self, *_: object) -> None:
        raise _EndOfPrologError

    def _fault(self, cause: str) -> ExpansionError:
        return ExpansionError(f"line {self._expat.CurrentLineNumber}: {cause}, which is the limit")


class _EndOfPrologError(Exception):
    """Stops Expat, before it expands anything in the body."""


class GuardedXmlParser(XMLParser):
    """ElementTree's parser within the limit. It takes text or UTF-8, whatever the file declares.

    >>> from xml.etree.ElementTree import fromstring
    >>> fromstring('<!DOCTYPE a [<!ENTITY r "rye">]><a>&r;</a>', GuardedXmlParser()).text
    'rye'
    """

    def __init__(self, target: Any = None) -> None:
        super().__init__(target=target, encoding="utf-8")
        self._guard = ExpansionGuard()

    def feed(self, data: Any) -> None:
        self._guard.check(data.encode(errors="replace") if isinstance(data, str) else data)
        super().feed(data)
