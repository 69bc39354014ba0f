"""Files that are one document each: plain text, Markdown, HTML and Word."""

import re
import zipfile
from dataclasses import replace
from typing import IO
from xml.etree import ElementTree

from mapping_pipeline.corpus.formats.sections import without_references
from mapping_pipeline.corpus.limits import (
    DOCUMENT_TOO_LONG,
    MAX_DOCUMENT_CHARACTERS,
    MAX_RECORD_CHARACTERS,
)
from mapping_pipeline.corpus.record import Record
from raks.files.xml import GuardedXmlParser

_MARKDOWN = {".md", ".markdown", ".qmd", ".rmd"}
_HTML = {".html", ".htm"}
MARKED_UP = _MARKDOWN | _HTML

_MAX_TITLE_CHARACTERS = 250
_MANY_PARAGRAPHS = 10
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.{0,20000}?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)", re.DOTALL)
_CITATION_TAGS = {"author", "publication_date", "date", "journal_title", "doi", "keywords"}
_CITATION_TAGS |= {"volume", "issue", "firstpage", "lastpage"}
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def read_prose(label: str, suffix: str, stream: IO[str]) -> Record:
    """A text file, titled by its front matter or its first line."""
    text = stream.read(MAX_DOCUMENT_CHARACTERS + 1)
    if len(text) > MAX_DOCUMENT_CHARACTERS:
        return Record("", {"id": label}, DOCUMENT_TOO_LONG)
    if suffix in _HTML:
        return _record(label, _html_text(text), _citation_tags(text))
    if suffix not in _MARKDOWN:
        return replace(_record(label, text), may_be_many=_has_many_paragraphs(text))
    front = _FRONT_MATTER.match(text)
    about = _front_matter(front[1]) if front else {}
    return _record(label, _markdown_text(text[front.end() :] if front else text), about)


def read_word(label: str, archive: zipfile.ZipFile) -> Record:
    """The paragraphs of a .docx file."""
    if archive.getinfo("word/document.xml").file_size > MAX_RECORD_CHARACTERS * 2:
        return Record("", {"id": label}, DOCUMENT_TOO_LONG)
    try:
        root = ElementTree.fromstring(archive.read("word/document.xml"), GuardedXmlParser())
    except ElementTree.ParseError as error:
        return Record("", {"id": label}, f"the Word file is damaged ({error})")
    signs = {f"{_WORD}p": "\n\n", f"{_WORD}br": "\n", f"{_WORD}tab": " "}
    pieces = (
        part.text or "" if part.tag == f"{_WORD}t" else signs.get(part.tag, "")
        for part in root.iter()
    )
    return _record(label, "".join(pieces))


def _record(label: str, text: str, about: dict[str, str] | None = None) -> Record:
    values = {"id": label, **(about or {})}
    text = without_references(text.strip())
    first, _, rest = text.partition("\n")
    first = first.strip()
    if first == values.get("title") or ("title" not in values and _is_title(first, rest)):
        values["title"], text = re.sub(r"(?i)^title: *", "", first), rest
    values["text"] = f"{values.pop('abstract', '')}\n\n{text}"
    return Record("", values)


def _has_many_paragraphs(text: str) -> bool:
    """Whether the text could be abstracts, one to a line or one to a paragraph."""
    parts = re.split(r"\n\s*\n", text.strip())
    return len(parts if len(parts) > 1 else text.strip().split("\n")) >= _MANY_PARAGRAPHS


def _is_title(first: str, rest: str) -> bool:
    """Whether the first line stands alone, rather than starting a wrapped paragraph."""
    if not rest.strip() or len(first) > _MAX_TITLE_CHARACTERS:
        return False
    second = rest.partition("\n")[0].strip()
    return not second or (second[0].isupper() and len(second) > 1.3 * len(first))


def _front_matter(text: str) -> dict[str, str]:
    """The flat keys and lists of a YAML header."""
    about = {}
    for key, value in re.findall(r"^([\w-]+):(.*(?:\n[ \t-].*)*)", text, re.MULTILINE):
        items = re.split(r"\n\s*- ", value.strip(" >|"))
        if value.strip().startswith("["):
            items = value.strip()[1:].removesuffix("]").split(",")
        cells = (" ".join(item.split()).strip("\"'") for item in items)
        about[key.lower()] = "; ".join(filter(None, cells))
    return about


def _markdown_text(source: str) -> str:
    """The words of headings, paragraphs and lists, without code blocks, images or addresses."""
    from markdown_it import MarkdownIt

    # Escapes are left alone, as they are mostly LaTeX, which is cleaned later.
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable("escape")
    paragraphs = []
    for block in parser.parse(source):
        if block.type == "html_block":
            paragraphs.append(_html_text(block.content))
        elif block.children:
            words = (
                " " if part.type.endswith("break") else part.content
                for part in block.children
                if part.type != "image"
            )
            paragraphs.append("".join(words))
    return "\n\n".join(paragraphs)


def _html_text(source: str) -> str:
    unseen = r"<(script|style|nav|footer)\b(?:(?!</?\1\b).)*+</\1\s*>|<!--(?:(?!<!--|-->).)*+-->"
    text = " ".join(re.sub(unseen, " ", source, flags=re.DOTALL | re.IGNORECASE).split())
    text = re.sub(r"(?i)</?(?:title|h[1-6]|p|div|li|br|tr|td|section)\b[^<>]*>", "\n\n", text)
    return re.sub(r"</?[a-zA-Z!][^<>]*>", "", text)


def _citation_tags(source: str) -> dict[str, str]:
    """What a publisher's page says of its paper, in tags such as `citation_doi`."""
    found: dict[str, list[str]] = {}
    for tag in re.findall(r"(?i)<meta\s[^<>]*>", source):
        name = re.search(r"""name=["']citation_(\w+)""", tag)
        content = re.search(r"""content=(?:"([^"]*)|'([^']*))""", tag)
        if name and content and name[1] in _CITATION_TAGS:
            found.setdefault(name[1], []).append(content[1] or content[2] or "")
    return {name: "; ".join(cells) for name, cells in found.items()}
