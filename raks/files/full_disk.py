"""Telling the user that a disk is full, however the library that was writing says so."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NUMPY_SHORT_WRITE = re.compile(r"\d+ requested and \d+ written|Not enough free space")


class FullDiskError(OSError):
    """An `OSError` with the system's `errno`, and a message that names the place and the remedy."""

    def __str__(self) -> str:
        return str(self.strerror)


def full_disk_error(number: int, place: object, remedy: str = "try again") -> FullDiskError:
    """The error for one of the numbers in `NO_ROOM`."""
    cause = os.strerror(number)
    return FullDiskError(number, f"cannot write {place} ({cause}); free some space, then {remedy}")


@contextmanager
def explaining_full_disk(place: object, remedy: str = "try again") -> Iterator[None]:
    """Turn any error that comes of a full disk into a `FullDiskError` about `place`."""
    try:
        yield
    except Exception as error:
        if (number := _no_room_errno(error)) is None:
            raise
        raise full_disk_error(number, place, remedy) from error


def _no_room_errno(error: BaseException | None) -> int | None:
    """XlsxWriter wraps the system's error in its own, and NumPy leaves out the number."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in NO_ROOM:
            return error.errno
        if isinstance(error, OSError) and _NUMPY_SHORT_WRITE.match(str(error)):
            return errno.ENOSPC
        error = error.__context__
    return None
