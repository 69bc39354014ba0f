"""Writing files that never look finished before they are, and CSV that is safe to open."""

import csv
import os
import re
import secrets
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Literal

from raks.errors import RaksError
from raks.files.full_disk import explaining_full_disk
from raks.files.locking import locked

_LOCK_SUFFIX = ".raks-lock"
_TEMPORARY = re.compile(rf"\.(.+)\.[0-9a-f]{{8}}(\.tmp|{re.escape(_LOCK_SUFFIX)})", re.DOTALL)
_NAME_CHARACTERS = 50  # of up to four bytes each, and a file's name may have 255
_SECONDS_TO_START = 60
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def check_is_file(path: Path) -> None:
    """Refuse to write where a folder, a device or a pipe is."""
    if path.exists() and not path.is_file():
        kind = "a folder" if path.is_dir() else "not an ordinary file"
        raise RaksError(f"cannot write {path}, which is {kind}; name a file")


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Give a temporary path that replaces `path` only if the block ends without an error.

    Missing parent folders are made. The temporary file is `.NAME.<random>.tmp` beside `path`. Its
    writer holds a lock next to it, which tells it from one that a killed process left.
    """
    path = Path(path)
    check_is_file(path)
    clear_abandoned(path)
    temporary = path.with_name(f".{path.name[:_NAME_CHARACTERS]}.{secrets.token_hex(4)}.tmp")
    with explaining_full_disk(path), ExitStack() as stack:
        stack.callback(_remove_with_lock, temporary)
        with suppress(RaksError):  # a file system without locks can still be written
            stack.enter_context(_lock_of(temporary))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.touch(exist_ok=False)
        except (PermissionError, FileExistsError, FileNotFoundError, NotADirectoryError) as error:
            raise RaksError(
                f"cannot write {path} ({error.strerror}); choose another place"
            ) from error
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(path)


def clear_abandoned(path: Path) -> None:
    """Remove the temporary files that killed writers left in the folder of `path`."""
    for found in filter(None, map(_TEMPORARY.fullmatch, _names_in(path.parent))):
        entry = path.with_name(found[0])
        temporary = entry.with_suffix(".tmp")
        with suppress(RaksError, OSError):  # in use, gone already, or another user's
            if entry == temporary:  # Without its lock, only the name shows that it is ours.
                may_go = found[1] == path.name[:_NAME_CHARACTERS]
            else:  # A lock alone may be that of a writer who is about to take it.
                age = time.time() - entry.lstat().st_mtime
                may_go = temporary.exists() or age > _SECONDS_TO_START
            if may_go:
                with _lock_of(temporary):
                    pass
                _remove_with_lock(temporary)


def _names_in(folder: Path) -> list[str]:
    try:
        return [entry.name for entry in folder.iterdir()]
    except OSError:
        return []


def _lock_of(temporary: Path) -> AbstractContextManager[None]:
    return locked(temporary.with_suffix(_LOCK_SUFFIX), temporary, "try again")


def _remove_with_lock(temporary: Path) -> None:
    for path in (temporary, temporary.with_suffix(_LOCK_SUFFIX)):
        with suppress(OSError):
            path.unlink()


@contextmanager
def atomic_write(path: str | Path, mode: Literal["w", "wb"] = "w") -> Iterator[IO[Any]]:
    """Open a file for writing through `atomic_path`. Text is UTF-8 with `\\n` line ends."""
    text: dict[str, Any] = {"encoding": "utf-8", "newline": ""} if mode == "w" else {}
    with atomic_path(path) as temporary, temporary.open(mode, **text) as stream:
        yield stream


def spreadsheet_safe(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return "'" + cell
    return cell


class CsvWriter:
    """Writes CSV rows in which formulas stay text."""

    def __init__(self, stream: IO[str]) -> None:
        self._plain = csv.writer(stream, lineterminator="\n")
        # Before Python 3.13, a lone carriage return is not quoted unless lines end with one.
        self._quoting = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)

    def writerow(self, row: Iterable[object]) -> None:
        """Write one row. None becomes an empty cell."""
        cells = [spreadsheet_safe(cell) for cell in row]
        has_return = any(isinstance(cell, str) and "\r" in cell for cell in cells)
        (self._quoting if has_return else self._plain).writerow(cells)

    def writerows(self, rows: Iterable[Iterable[object]]) -> None:
        """Write several rows."""
        for row in rows:
            self.writerow(row)


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a whole CSV file, atomically, with formulas kept as text."""
    with atomic_write(path) as stream:
        writer = CsvWriter(stream)
        writer.writerow(header)
        writer.writerows(rows)
