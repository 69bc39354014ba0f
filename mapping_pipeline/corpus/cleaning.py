"""Titles and abstracts as plain prose: no markup and no publishers' notices."""

import html
import re
import unicodedata
from html.entities import html5

from mapping_pipeline.corpus.latex import FORMULA, strip_latex
from mapping_pipeline.corpus.notices import without_closing_notice, without_opening_notices
from mapping_pipeline.corpus.section_labels import without_labels

# Only known tags are markup, so `a<b and c>d` and a paper about `<think>` keep their text.
_BLOCK_TAGS = "p|br|hr|div|h[1-6]|[uod]l|li|d[dt]|t[rdh]|table|tbody|thead|sec|section|blockquote"
_BLOCK_TAGS += "|title|abstract|abstracttext|para|list|list-item|body|html|center|pre"
_INLINE_TAGS = "a|b|i|u|em|strong|sub|sup|inf|span|font|small|big|tt|code|img|italic|bold|sc|scp"
_INLINE_TAGS += "|underline|monospace|ext-link|uri|xref|named-content|styled-content|mark|cite"
_INLINE_TAGS += "|emphasis|superscript|subscript|it|inline-graphic|etx"
_ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*\s*/?>"""
_BLOCK = re.compile(rf"</?(?:\w+:)?(?:{_BLOCK_TAGS}){_ATTRIBUTES}", re.IGNORECASE)
_INLINE = re.compile(rf"</?(?:{_INLINE_TAGS}|[a-z]\w{{0,9}}:[\w-]+){_ATTRIBUTES}", re.IGNORECASE)
_TEX_TAG = re.compile(
    rf"</?(?:\w+:)?(?:inline-formula|formula|tex-math|tex|alternatives){_ATTRIBUTES}"
)
_MATHML = re.compile(r"<((?:\w+:)?math)\b(?:(?!<\1\b).){0,20000}?</\1>", re.DOTALL)
_HIDDEN = re.compile(
    r"<!--(?:(?!<!--|-->).)*+-->"
    r"|<(script|style|CopyrightInformation)\b(?:(?!</?\1\b).)*+</\1\s*>",
    re.DOTALL | re.IGNORECASE,
)
# Lens joins the parts of PubMed's XML with semicolons.
_BETWEEN_PARTS = re.compile(r"(</AbstractText>|</CopyrightInformation>)\s*;")
# Inspec and older IEEE records write H/sub 2/O and /spl alpha/.
_INSPEC = re.compile(r"/(?:su[bp] ([^/]{1,30})|spl [A-Za-z]+)/")
_WORD_BEFORE_SLASH = re.compile(r"(?i:\b(?:pub|inf|main|super|dom))$|\b[A-Za-z][a-z]{3,}$")
_ENTITY = re.compile(r"&(?:amp;)*(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]"
    r"|[\xad\u200b\u2060\ud800-\udfff\ufeff\ufffe\uffff]"
)
_LIGATURES = re.compile("[\ufb00-\ufb06]")
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")

# A placeholder has a word of the first kind, and all its others are of the second.
_DENIALS = r"no|not|non|none|without|missing|unavailable|unknown|n/?a|nan|null|sin|sem|kein"
_FILLERS = (
    r"abstracts?|summary|description|resum(?:en|o)|text|an?|the|this|there|is|was|has|have|does"
    r"|could|be|for|in|yet|currently|available|found|provided|given|included|present|supplied"
    r"|required|applicable|retrieved|article|paper|item|record|publication|document|content|source"
)
_NO_ABSTRACT = re.compile(
    rf"\W*+(?:(?:(?:{_FILLERS})\W++)*(?:{_DENIALS})\b\W*+(?:(?:{_DENIALS}|{_FILLERS})\b\W*+)*"
    r"(?:so a preview has been provided.*)?)?",
    re.IGNORECASE,
)


def clean_line(text: str) -> str:
    """A title or a keyword, on one line."""
    return " ".join(_plain(text).split())


def clean_text(text: str) -> str:
    """An abstract or a body, with blank lines between paragraphs and no other line breaks."""
    if "<" in text:
        text = _HIDDEN.sub(" ", _BETWEEN_PARTS.sub(r"\1", text))
    paragraphs = (" ".join(part.split()) for part in _PARAGRAPH_BREAK.split(_plain(text)))
    text = without_opening_notices("\n\n".join(filter(None, paragraphs)))
    text = without_closing_notice(without_labels(text))
    return "" if len(text) < 200 and _NO_ABSTRACT.fullmatch(text) else text


def valid_text(text: str) -> str:
    """Text that can be written as UTF-8: JSON may hold half of a surrogate pair."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _plain(text: str) -> str:
    if "&" in text:
        text = _ENTITY.sub(_entity, text)
    if "<" in text:
        text = _TEX_TAG.sub("", _MATHML.sub(FORMULA, text))
        text = _INLINE.sub("", _BLOCK.sub("\n\n", text))
    if "/s" in text:
        text = _INSPEC.sub(_inspec_notation, text)
    text = strip_latex(text)
    if not text.replace("\n", "").isprintable():
        text = _INVISIBLE.sub("", text)
    if not text.isascii():
        text = _LIGATURES.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = unicodedata.normalize("NFC", text)
    return text


def _entity(found: re.Match[str]) -> str:
    """Only whole names count: html.unescape reads the `&not` in "books&notes;"."""
    name = f"{found[1]};"
    return html.unescape(f"&{name}") if name[0] == "#" or name in html5 else f"&{name}"


def _inspec_notation(found: re.Match[str]) -> str:
    """A subscript's text, unless the slashes are those of "pub/sub systems over TCP/IP"."""
    script = found[1] or ""
    before = _WORD_BEFORE_SLASH.search(found.string[max(0, found.start() - 20) : found.start()])
    words = re.findall(r"[A-Za-z]{2,}", script)
    follows_pub = before and before[0].lower() == "pub"
    is_phrase = len(words) > 1 and " " in script.strip() and max(map(len, words)) > 2
    joins_words = before and words and found.string[found.end() : found.end() + 1].isalnum()
    return found[0] if follows_pub or is_phrase or joins_words else script
