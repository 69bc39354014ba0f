"""Rewriting RDF/XML into the plain form that the RDF parser reads well.

That parser refuses some valid XML, such as entities in single quotes. It also accepts a file that
stops between two elements, names no line in its errors, and takes quadratic time on deep nesting.
So Expat reads the file first, and what it finds is written out again.
"""

import io
import re
from xml.parsers import expat

from raks.files.xml import ExpansionGuard
from raks.graph.readers.guards import MAX_DEPTH, FilteredStream
from raks.graph.readers.vocabulary import RDF

_BARE_ATTRIBUTES = {
    "lang": "xml:lang",  # as the ACM Computing Classification System has it
    **{name: f"bare:{name}" for name in ("about", "resource", "ID", "parseType", "type")},
}
"""Attributes that are written with no namespace, and their full names. Others are dropped."""
_ELEMENT_PARSE_TYPES = ("Resource", "Collection", "Triple")


class PlainRdfXml(FilteredStream):
    """A stream of RDF/XML in UTF-8, with entities expanded and XML literals reduced to text."""

    def __init__(self, stream: io.BufferedReader) -> None:
        super().__init__(stream)
        self._pieces: list[str] = []
        self._is_at_start = True
        self._depth = 0
        self._literal_depth: int | None = None
        self._guard = ExpansionGuard()
        # The text has been transcoded, so any encoding that it declares is overridden.
        self._expat = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._enter, self._leave
        parser.CharacterDataHandler = lambda text: self._pieces.append(_escaped(text))
        parser.SkippedEntityHandler = parser.ExternalEntityRefHandler = self._refuse_entity

    def filter(self, block: bytes) -> bytes:
        if self._is_at_start:
            block, self._is_at_start = re.sub(rb"^\s*<\?xml\s[^>]*\?>", b"", block), False
        self._guard.check(block)
        try:
            self._expat.Parse(block, not block)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code) if block else "the file ends early"
            raise SyntaxError(f"line {error.lineno}: {cause}") from error
        text, self._pieces = "".join(self._pieces), []
        return text.encode()

    def _enter(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._fault(f"elements nest more than {MAX_DEPTH} deep, which is the limit")
        if self._literal_depth:
            return
        tag = f'<{name} xmlns:bare="{RDF}"' if self._depth == 1 else f"<{name}"
        for key, value in attributes.items():
            if ":" not in key and key != "xmlns":
                key = _BARE_ATTRIBUTES.get(key, "")
                if not key or key in attributes:
                    continue
            if key.endswith(":parseType") and value not in _ELEMENT_PARSE_TYPES:
                self._literal_depth = self._depth
            else:
                tag += f' {key}="{_escaped(value)}"'
        self._pieces.append(tag + ">")

    def _leave(self, name: str) -> None:
        if self._literal_depth in (None, self._depth):
            self._literal_depth = None
            self._pieces.append(f"</{name}>")
        self._depth -= 1

    def _refuse_entity(self, *_: object) -> int:
        raise self._fault("an entity is defined in another file, which is never read")

    def _fault(self, cause: str) -> SyntaxError:
        return SyntaxError(f"line {self._expat.CurrentLineNumber}: {cause}")


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
