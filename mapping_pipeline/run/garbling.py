"""Undoing what a spreadsheet does to a UTF-8 table that it opens in a code page.

Excel shows "Gödel" as "GÃ¶del", and saves that. We know what the table held, so we garble that in
the same ways and look for the result. Nothing is guessed from how a text looks, and a name that the
user typed stays as typed.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from raks.files import open_text

# cp1252 has no character for five bytes. Windows reads each as the control character of its number.
_UNDEFINED = re.compile("[\x81\x8d\x8f\x90\x9d]")
_WINDOWS_1252 = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)


class Garbling:
    """The garbled forms of the cells that a table was written with."""

    def __init__(self, written: Iterable[str]) -> None:
        cells = set(written)
        self._written = set(map(_spaced, cells))
        non_ascii = [cell for cell in cells if not cell.isascii()]
        self._cells = _originals(
            (_spaced(form), cell)
            for cell in non_ascii
            for form in (*_misread(cell), *_with_losses(cell))
        )
        letters = {letter for letter in set("".join(non_ascii)) if not letter.isascii()}
        self._letters = _originals((form, one) for one in letters for form in _misread(one))
        longest_first = sorted(self._letters, key=len, reverse=True)
        self._garbled_letter = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")

    def read(self, path: Path) -> str:
        """The text of the table, in whatever encoding it was saved.

        A garbled table that is saved as cp1252 is UTF-8 again, but for any accent typed into it.
        """
        content = path.read_bytes().removeprefix(codecs.BOM_UTF8)
        try:
            content.decode()
        except UnicodeDecodeError:
            is_utf_16 = b"\0" in content
            if not is_utf_16 and self._garbled_letter.search(text := _as_cp1252(content)):
                return re.sub(r"\r\n?", "\n", text)
        with open_text(path) as stream:
            return stream.read()

    def restored(self, cell: str) -> str:
        """A cell as it was written or, if the user changed it, with its garbled letters mended.

        One that might have been any of several, such as "???", comes back empty.
        """
        if (spaced := _spaced(cell)) in self._written:
            return cell
        if spaced in self._cells:
            return self._cells[spaced]
        return self._garbled_letter.sub(lambda form: self._letters[form[0]] or form[0], cell)


def _misread(text: str) -> Iterator[str]:
    """What UTF-8 becomes on a Mac, and on Windows: once, twice, or with undefined bytes marked."""
    content = text.encode(errors="replace")
    yield content.decode("mac_roman")
    yield (once := _as_cp1252(content))
    yield _as_cp1252(once.encode())
    for mark in "?\ufffd":
        yield _UNDEFINED.sub(mark, once)


def _with_losses(text: str) -> Iterator[str]:
    """Forms that only a whole cell is known by: undefined bytes dropped, or "?" for a letter."""
    yield _UNDEFINED.sub("", _as_cp1252(text.encode(errors="replace")))
    yield text.encode("cp1252", "replace").decode("cp1252")


def _originals(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The original of each form, or "" where it has several."""
    originals: dict[str, str] = {}
    for form, original in pairs:
        originals[form] = original if originals.get(form, original) == original else ""
    return originals


def _as_cp1252(content: bytes) -> str:
    return content.decode("latin-1").translate(_WINDOWS_1252)


def _spaced(cell: str) -> str:
    return " ".join(cell.split())
