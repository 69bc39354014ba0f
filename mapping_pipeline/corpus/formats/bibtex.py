"""BibTeX, handed to bibtexparser an entry at a time so that it streams."""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any

from mapping_pipeline.corpus.columns import UsualNames
from mapping_pipeline.corpus.formats.lines import is_near_the_top
from mapping_pipeline.corpus.formats.tally import Export
from mapping_pipeline.corpus.latex import strip_latex
from mapping_pipeline.corpus.limits import MAX_RECORD_CHARACTERS, RECORD_TOO_LONG
from mapping_pipeline.corpus.record import Record

_NAMES = UsualNames(
    id="citationkey doi",
    title="title",
    text="abstract abstractnote summary",
    keywords="authorkeywords keywords keyword",
)
_BLOCK_START = re.compile(r"[ \t]*@[A-Za-z]+[ \t]*[{(]")
_ENTRY = re.compile(r"^[ \t]*@[A-Za-z]+\s*[{(][^\n=]*,\s*[\w-]+\s*=", re.MULTILINE)
_VERBATIM = frozenset({"doi", "url", "file", "eprint", "pdf"})
_VALUE_TOKEN = re.compile(r'\\.|[{}"#]', re.DOTALL)
_FIELD_TOKEN = re.compile(r'\\.|[{}"]|\w(?= *\n)', re.DOTALL)
_NEXT_FIELD = r"\s{0,80}+[A-Za-z][\w -]{0,40}+\s{0,80}+="
# The end of a value, or of a line with a bare one, and then the next field's name.
_NO_COMMA = re.compile(rf'(?:[}}"]|\w *+\n){_NEXT_FIELD}')
_MAY_LACK_COMMA = re.compile(rf'[}}"\n](?<![,\n]\n){_NEXT_FIELD}')  # far quicker to search for

# A failed entry is reported as a record's problem, so bibtexparser's own log stays silent.
logging.getLogger("bibtexparser").addHandler(logging.NullHandler())


def looks_like_bibtex(sample: str) -> bool:
    """Whether the sample is entries under at most a banner, and not prose that quotes one."""
    first = _ENTRY.search(sample) if "@" in sample else None
    if not first:
        return False
    if _ENTRY.search(sample, first.end()) and is_near_the_top(first.start(), sample):
        rest = [line for line in sample[first.start() :].split("\n") if line.strip()]
        if sum("=" in line or "}" in line for line in rest) > len(rest) / 2:
            return True
    above = [line for line in sample[: first.start()].split("\n") if line.strip()]
    banner = sum(len(line) for line in above if line[0] not in "%@")
    return banner < 80 or (banner < min(400, len(sample) / 2) and sample.rstrip().endswith("}"))


def _read_bibtex(lines: Iterable[str]) -> Iterator[Record]:
    """Stream the entries, with `@string` names filled in and LaTeX decoded."""
    from bibtexparser import model
    from bibtexparser.splitter import Splitter

    strings: dict[str, str] = {}
    for number, text in _blocks(lines):
        place = f"line {number}"
        if len(text) > MAX_RECORD_CHARACTERS:
            yield Record(place, problem=RECORD_TOO_LONG)
            continue
        for block in Splitter(_with_commas(text)).split().blocks:
            if isinstance(block, model.ParsingFailedBlock):
                block = block.ignore_error_block or block
            if isinstance(block, model.String):
                strings[block.key.lower()] = _value(block.value, strings)
            elif isinstance(block, model.Entry):
                yield Record(place, _fields(block, strings), usual_names=_NAMES)
            elif isinstance(block, model.ParsingFailedBlock):
                key = re.match(r"\s*@\w+\s*[{(]([^,\n=]*),", text)
                problem = "not a valid BibTeX entry; check its braces, quotes and commas"
                yield Record(place, {"citation key": key[1] if key else ""}, problem, _NAMES)


def _with_commas(entry: str) -> str:
    """Put back the commas missing between fields, as bibtexparser drops what follows one."""
    pieces, start, depth, quoted = [], 0, 0, False
    for token in _FIELD_TOKEN.finditer(entry) if _MAY_LACK_COMMA.search(entry) else ():
        depth += (token[0] == "{") - (token[0] == "}")
        quoted ^= token[0] == '"' and depth == 1
        if depth == 1 and not quoted and _NO_COMMA.match(entry, token.start()):
            pieces.append(entry[start : token.end()])
            start = token.end()
    return ",".join([*pieces, entry[start:]])


def _blocks(every_line: Iterable[str]) -> Iterator[tuple[int, str]]:
    lines: list[str] = []
    first, size = 1, 0
    for number, line in enumerate(every_line, 1):
        if _BLOCK_START.match(line):
            yield first, "".join(lines)
            lines, first, size = [], number, 0
        is_comment = line.lstrip().startswith("%") and re.match(r"\s*%+\s*(@|[\w-]+\s*=)", line)
        if size <= MAX_RECORD_CHARACTERS and not is_comment:
            lines.append(line)
            size += len(line)
    yield first, "".join(lines)


def _fields(entry: Any, strings: dict[str, str]) -> dict[str, str]:
    values = {"citation key": entry.key, "entry type": entry.entry_type.lower()}
    for field in entry.fields:
        name, text = field.key.lower(), " ".join(_value(field.value, strings).split())
        text = text if name in _VERBATIM else strip_latex(text, always=True)
        repeats_keywords = name in values and "keyword" in name
        values[name] = f"{values[name]}; {text}" if repeats_keywords else text
    return values


def _value(source: str, strings: dict[str, str]) -> str:
    """A value without its delimiters. `#` joins pieces, and a bare word names a string."""
    pieces, start, depth, quoted = [], 0, 0, False
    for token in _VALUE_TOKEN.finditer(source) if "#" in source else ():
        depth += (token[0] == "{") - (token[0] == "}")
        quoted ^= token[0] == '"' and depth == 0
        if token[0] == "#" and depth == 0 and not quoted:
            pieces.append(source[start : token.start()].strip())
            start = token.end()
    pieces.append(source[start:].strip())
    return "".join(
        piece[1:-1] if piece.startswith(("{", '"')) else strings.get(piece.lower(), piece)
        for piece in pieces
    )


BIBTEX = Export(_read_bibtex, (r"[\s}]*@(?!(?i:comment|string|preamble))\w+\s*[{(]",))
