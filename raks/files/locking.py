"""Being the only process that writes somewhere."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from raks.errors import RaksError
from raks.files.full_disk import NO_ROOM


def remove_if_link(path: Path) -> None:
    """Remove a symbolic or hard link, a pipe or a device, so that a write here goes nowhere else.

    Only a file that is written in place needs this. Renaming over a link replaces the link itself.
    """
    with suppress(FileNotFoundError):
        state = path.lstat()
        is_own_file = stat.S_ISREG(state.st_mode) and state.st_nlink == 1
        if not (is_own_file or stat.S_ISDIR(state.st_mode)):
            path.unlink()


@contextmanager
def locked(lock_file: Path, guarded: Path, remedy: str, *, wait: bool = False) -> Iterator[None]:
    """Hold a lock, making its folder if need be. The system drops it when a process dies.

    Args:
        guarded: What the lock protects, as an error should name it.
        remedy: What the user can do if that is busy or cannot be written.
        wait: Whether to wait for another holder, and not refuse.
    """
    from filelock import FileLock, Timeout

    try:
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        remove_if_link(lock_file)
        held = FileLock(lock_file).acquire(blocking=wait)
    except Timeout:
        raise RaksError(
            f"{guarded} is in use by another raks process; wait for it, or {remedy}"
        ) from None
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        cause = "it is a file" if guarded.is_file() else error.strerror
        raise RaksError(f"cannot write in {guarded} ({cause}); {remedy}") from error
    with held:
        yield
