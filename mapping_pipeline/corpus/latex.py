"""Inline LaTeX as plain text.

Abstracts are not LaTeX documents: `%` is a percent sign and `$` is often money. So the markup is
found here, and only single accents and symbols are handed to pylatexenc, whose answers are cached.
"""

import logging
import re
from functools import cache, lru_cache
from typing import Any

FORMULA = "…"
"""Stands for a formula too long to read as text."""

_MAX_SHOWN_FORMULA = 40
_GROUP = r"\{(?:[^{}]|\{[^{}]{0,500}\}){0,1000}+\}"
# Every branch starts with a literal, so `re` can skip the prose between.
_MATH = re.compile(
    r"\$\$(?P<a>[^$]{1,2000})\$\$"
    r"|\$(?<!\\\$)(?P<b>(?:[^$\\]|\\.){1,500}+)\$"
    r"|\\\((?P<c>(?:[^\\]|\\[^()]){1,500}+)\\\)"
    r"|\\\[(?P<d>(?:[^\\]|\\[^\[\]]){1,2000}+)\\\]"
    r"|\\ensuremath(?P<e>" + _GROUP + ")"
    r"|\\begin\{(?P<environment>equation|align|eqnarray|math|displaymath)\*?\}"
    r".{0,2000}?\\end\{(?P=environment)\*?\}",
    re.DOTALL,
)
# Springer and PubMed Central wrap each formula in a whole document.
_PREAMBLE = re.compile(r"\\documentclass.{0,1000}?\\begin\{document\}", re.DOTALL)
_NOT_PROSE = re.compile(
    r"(?:~\\|\\)(?:cite[a-z]*|[a-z]*ref|label|url|footnote|thanks|begin|end|[hv]space"
    r"|(?:text)?color|includegraphics|usepackage)\*?(?:\[[^\]]{0,100}\])*" + _GROUP
)
_ACCENT = re.compile(
    r"""\\([`'^"~=.]|[uvHcdbkrt](?![a-zA-Z]))\s?"""
    r"(?:\{\s?(\\[ij]|[a-zA-Z])\s?\}|(\\[ij](?![a-zA-Z]) ?|[a-zA-Z]))"
)
_COMMAND = re.compile(r"\\(?:([a-zA-Z]+)\*?(\s?)|(.))|\{|\}", re.DOTALL)
_FONT = re.compile(
    r"math(?:bb|bf|cal|frak|it|rm|scr|sf|tt)|text(?:bf|it|rm|sc|sf|tt|normal)?|emph|mbox|bm|rm|bf"
    r"|it|em|cal|boldsymbol|underline|left|right|tilde|widetilde|hat|bar|vec"
)
_LETTERS = frozenset({"ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "aa", "AA", "i", "j"})
_PLAIN_WORD = re.compile(r"(?<![\\a-zA-Z])[a-z]{3,}")

# pylatexenc logs each command that lacks its arguments, which is expected here.
logging.getLogger("pylatexenc").addHandler(logging.NullHandler())


def strip_latex(text: str, *, always: bool = False) -> str:
    """Decode accents and symbols, keep the words that commands style, and drop the commands.

    Args:
        always: The text is known to be LaTeX, so braces and ties are markup even with no command.
    """
    if "\\" in text or text.count("$") > 1:
        always = always or "\\" in text
        text = _without_math(_PREAMBLE.sub("", text))
    if not always:
        return text.replace("~(", " (")
    text = _ACCENT.sub(_accented, _NOT_PROSE.sub("", text))
    text = _COMMAND.sub(_command, re.sub(r"~(?<=[\w.,]~)", " ", text))
    return text.replace("``", '"').replace("''", '"').replace("---", "—")


def _without_math(text: str) -> str:
    pieces, done, start = [], 0, 0
    while found := _MATH.search(text, start):
        if found["b"] and _is_money(found["b"], text[found.end() : found.end() + 1]):
            start = found.end() - 1
            continue
        source = next(filter(None, found.group(*"abcde")), None)
        pieces += [text[done : found.start()], _formula(source) if source else FORMULA]
        done = start = found.end()
    return "".join([*pieces, text[done:]])


def _is_money(between: str, following: str) -> bool:
    words = len(_PLAIN_WORD.findall(between)) if " " in between else 0
    is_amount = re.match(r" ?\.?\d", between) is not None
    if re.search(r"\\[a-zA-Z]|[_^]", between):
        return is_amount and words > 2
    is_open = following.isdigit() or between[0].isspace() != between[-1].isspace()
    return words > 2 or (is_amount and (words > 0 or is_open))


@lru_cache(maxsize=4096)
def _formula(source: str) -> str:
    """The text of a short formula, as in `$k$-means`; a long or complex one becomes `FORMULA`."""
    if styled := re.fullmatch(r"\s*\\(?:text[a-z]*|emph)\{([^{}]*)\}\s*", source):
        return styled[1]
    if code := re.fullmatch(r"\\unicode\{x([0-9a-fA-F]{2,4})\}", source):
        return chr(int(code[1], 16))
    for name in re.findall(r"\\([a-zA-Z]+)", source):
        if not _FONT.fullmatch(name) and _symbol(name).isascii():
            return FORMULA
    if re.search(r"[_^=]", source) and _PLAIN_WORD.search(source):
        return FORMULA
    shown = _COMMAND.sub(_command, re.sub(r"[_^]", "", source)).strip()
    return shown if len(shown) <= _MAX_SHOWN_FORMULA else FORMULA


def _accented(found: re.Match[str]) -> str:
    letter = (found[2] or found[3]).strip().lstrip("\\")
    return _symbol(f"{found[1]}{{{letter}}}") or letter


def _command(found: re.Match[str]) -> str:
    name, space, sign = found.groups()
    if sign:
        return sign if sign in "%&_#${}" else " " if sign in "\\,;: \n" else ""
    if not name or _FONT.fullmatch(name):
        return ""
    if name in ("LaTeX", "TeX", "BibTeX"):
        return name + space
    return _symbol(name) + ("" if name in _LETTERS else space)


@lru_cache(maxsize=4096)
def _symbol(command: str) -> str:
    if command == "today":
        return ""
    try:
        text = _converter().latex_to_text(f"\\{command}{{}}").strip()
    except Exception:  # pylatexenc fails in many ways on a command that lacks its arguments.
        return ""
    return text if len(text) <= 3 else ""


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text()
