"""A printed paper's first page: its title, its citation, and where its own text starts."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

_MIN_TITLE_LETTERS = 8
_MAX_TITLE_WORDS = 40
_MIN_PROSE_WORDS = 7
_ABSTRACT = re.compile(
    r"^[ \t]*(?:(?:A ?bstract|A ?B ?S ?T ?R ?A ?C ?T|a b s t r a c t)\b"
    r"|(?:Summary|SUMMARY|abstract)(?=[ \t]*(?:$|[.:—–])))[\s.:—–-]*",
    re.MULTILINE,
)
_KIND_OF_ARTICLE = re.compile(
    r"(?i)\W*(?:(?:original|research|review|regular|full|length|short|brief|case|technical|invited"
    r"|open|access|article|paper|report|communication|letter|note|contribution|investigation"
    r"|editorial|perspective|commentary|in press|accepted manuscript|sciencedirect)\b\W*)+"
)
_NO_TITLE = re.compile(
    r"(?i)^\W*(?:(?:the |international |\w+ )?journal of|proceedings of|ieee trans|microsoft word"
    r"|untitled|pii\b|doi\b|arxiv:)|https?:|www\.|\bvol(?:\.|ume) ?\d|\bissn\b|©"
    r"|\w@\w+\.|\.(?:pdf|docx?|dvi)$"
)
_FRONT_MATTER = re.compile(
    r"(?i)©|@|https?:|www\.|\bdoi\b|copyright|creative ?commons|licen[sc]e|open access"
    r"|rights reserved|permission to|correspond\w+ (?:author|should|to)|contents lists|homepage"
    r"|\b(?:received|accepted|published)\b.{0,25}\d{4}|to cite this|contributed equally"
)
_COVER = re.compile(
    r"JSTOR is a not-for-profit|See discussions, stats, and author profiles|HAL is a multi-disc"
    r"|To link to this article:|To cite this article:|Full Terms & Conditions of access"
)
_DOI = re.compile(r"10\.\d{4,9}/[^\s\"]*[^\s\".,;)]")
_YEAR = r"(?P<year>(?:19|20)\d\d)"
# What follows the venue in a printed citation: "2021;7:27", "2021, 7, 27", "7 (2021) 27",
# "(2021) 7:27", "2021, pages 27-29" and ", VOL. 7, NO. 5, MAY 2021".
_BEFORE_YEAR = (
    r"\b(?=\d{4}(?: [A-Z][a-z]{2})?(?: \d\d?)?; ?\d+ ?[:(])"
    r"|\b(?=\d{4}, (?:\d+ ?[,:(]|pages|Article|Vol))"
    r"|(?:\d+ )?\((?=\d{4}\),? ?(?:\d|pp))"
    r"|,? (?:VOL|Vol)(?:\.|ume) ?\d.{0,30}?\b"
)
_CITATION = re.compile(rf"(?P<venue>.*?)(?:{_BEFORE_YEAR}){_YEAR}\b(?![-–])")
_BESIDE_CITATION = re.compile(r"(?i)\bdoi\b|©|copyright|citation:|\bcite\b")
_DATED = (
    re.compile(
        rf"(?:Published|Available online|arXiv:\S+ \[\S+\])\D{{0,20}}(?:\d\d?\D{{1,12}})?{_YEAR}"
    ),
    re.compile(rf"(?:©|Copyright)[^\d\n]{{0,30}}{_YEAR}\b"),
)


class Piece(NamedTuple):
    """Text that is set in one size of type, in points."""

    size: int
    text: str


def find_title(stated: str, page: str, pieces: list[Piece]) -> str:
    """The stated title if the page bears it out; else its largest words that are no masthead."""
    letters = letters_of(stated)
    is_on_page = len(letters) >= _MIN_TITLE_LETTERS and letters in letters_of(page)
    if is_on_page and _may_be_title(stated, page):
        return stated
    amounts: Counter[int] = Counter()
    for piece in pieces:
        amounts[piece.size] += len(piece.text)
    body_size = max(amounts, key=amounts.__getitem__, default=0)
    # Marks of footnotes and formulas are in small type, and must not split a title.
    large = [p for p in pieces if len(p.text.strip()) > 2 or p.size > body_size]
    runs = [
        Piece(size, _without_kind_of_article([piece.text for piece in run]))
        for size, run in groupby(large, key=lambda piece: piece.size)
        if size > body_size
    ]
    candidates = [run.text for run in sorted(runs, key=lambda run: -run.size)]
    candidates += [line for line in page.strip().split("\n")[:5] if len(line) < 200]
    return next((text for text in candidates if _may_be_title(text, page)), "")


def start_of_text(page: str, title: str) -> int:
    """Just after the heading "Abstract", or else at the first line of prose under the title."""
    printed = re.search(r"\W*".join(map(re.escape, re.findall(r"\w+", title))), page, re.IGNORECASE)
    title_start, title_end = printed.span() if printed else (0, 0)
    for heading in _ABSTRACT.finditer(page):
        is_in_title = title_start <= heading.start() < title_end
        runs_on = heading[0].lstrip() == "Abstract "
        if not (is_in_title or (runs_on and page[heading.end() :][:1].islower())):
            # Cleaning decides whether a run-on "Abstract" is part of "Abstract Syntax Trees".
            return heading.start() if runs_on else heading.end()
    # Some PDFs draw the title last.
    lines = re.compile(r"^.+", re.MULTILINE).finditer(page, title_end * (title_end < len(page) / 2))
    return next((line.start() for line in lines if _opens_prose(line[0])), 0)


def is_cover(page: str) -> bool:
    """Whether a library or a repository put this page in front of the paper."""
    return _COVER.search(page) is not None and not _ABSTRACT.search(page) and len(page) < 2_500


def stated_metadata(stated: dict[str, str], page: str) -> dict[str, str]:
    """The DOI, authors, year and journal that the file states and its first page bears out."""
    subject = stated.get("/Subject", "")  # Publishers state "Journal, 12 (2020) 1-9. doi:...".
    cited = _own_citation(subject, page)
    values = {}
    for text in (f"{stated.get('/doi', '')} {subject}", page, cited.string if cited else ""):
        if len(dois := set(_DOI.findall(text))) == 1:  # Several would be citations.
            values["doi"] = dois.pop()
            break
    first_author = re.split("[;,]", stated.get("/Author", ""))[0]
    if len(first_author.split()) > 1 and letters_of(first_author) in letters_of(page):
        values["author"] = stated["/Author"]
    if _DOI.search(subject) and (journal := re.match(r"([^\d,:]{3,}),", subject)):
        values["journal"] = journal[1]
    elif cited and (venue := _venue_in(cited["venue"])):
        values.update(journal=venue, citation=cited.string[cited.string.index(venue) :])
    top = "\n".join(page.strip().split("\n")[:2])
    years = (cited, re.search(rf"\b{_YEAR}\)", top), *(dated.search(page) for dated in _DATED))
    if year := next(filter(None, years), None):
        values["year"] = year["year"]
    return values


def _own_citation(subject: str, page: str) -> re.Match[str] | None:
    """A citation at the top or foot of the page, or by its DOI. Others are of other papers."""
    lines = [line[:300] for line in page.strip().split("\n")]
    beside = [
        line
        for at, line in enumerate(lines)
        if _BESIDE_CITATION.search(" ".join(lines[max(0, at - 2) : at + 2]))
    ]
    likely = (subject[:300], *lines[:2], *beside, *lines[-2:])
    return next(filter(None, map(_CITATION.match, likely)), None)


def _venue_in(start: str) -> str:
    """The capitalised words that end the start of a citation, after any authors and title."""
    name = re.split(r"et al\.?,?|[/|]|: |(?<=[a-z]{2} [a-z]{2})[a-z]*[.?] ", start)[-1].strip(" .,")
    words = [word for word in name.split() if len(word) > 3]
    is_name = all(word[0].isupper() for word in words) and re.fullmatch(
        r"(?!Vol|Page|Issue)[A-Z][^\d,©]+", name
    )
    return name if is_name else ""


def letters_of(text: str) -> str:
    """A text's letters alone, in lower case."""
    return "".join(filter(str.isalpha, text.casefold()))


def _without_kind_of_article(lines: list[str]) -> str:
    """Join a title's lines, without a "Research Article" above it in the same type."""
    if len(lines) > 1 and len(lines[0].split()) <= 3 and _KIND_OF_ARTICLE.fullmatch(lines[0]):
        lines = lines[1:]
    return " ".join(lines)


def _may_be_title(text: str, page: str) -> bool:
    words = text.split()
    is_phrase = 1 < len(words) <= _MAX_TITLE_WORDS or (words and not text.isascii())
    is_mostly_letters = len(letters_of(text)) > len("".join(words)) / 2
    if not (is_phrase and is_mostly_letters) or _NO_TITLE.search(text):
        return False
    # A journal's name comes back before a volume, or stands above its home page.
    name = r"\s+".join(map(re.escape, words))
    as_journal = rf"(?i){name}(?:,? \d+ ?\(\d+\)| \(\d{{4}}\) \d|\s+journal homepage)"
    return not (_KIND_OF_ARTICLE.fullmatch(text) or re.search(as_journal, page))


def _opens_prose(line: str) -> bool:
    """Names and addresses are mostly capitalised words; prose is not."""
    words = re.findall(r"[^\W\d_]+", line)
    is_sentence = len(words) >= _MIN_PROSE_WORDS and words[0][0].isupper()
    is_lower = sum(word.islower() and len(word) > 1 for word in words) >= 0.6 * len(words)
    return is_sentence and is_lower and not _FRONT_MATTER.search(line)
