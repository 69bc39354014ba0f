"""Making sure that a graph's files are as they were built, since kernels check no bounds.

Sizes are checked at every opening, and so are the checksums of a small graph. A large graph is
read through only when the file system says that a file was written or copied since its last check.
"""

import hashlib
import logging
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np

from raks.errors import RaksError
from raks.files import fingerprint_file, remove_if_link
from raks.graph.cache import cache_folder
from raks.graph.manifest import Manifest, damaged

logger = logging.getLogger(__name__)

ALWAYS_CHECKED_BYTES = 32 << 20
RECEIPT_NAME = ".checked"


def check_files(folder: Path, manifest: Manifest, thorough: bool = False) -> None:
    """Refuse a graph with a missing, cut or changed file."""
    states = _file_states(folder, manifest)
    if not _is_large(states):
        _compare_checksums(folder, manifest)
        return
    receipt = _receipt(manifest, states)
    was_checked = any(_holds(path, receipt) for path in _receipt_paths(folder))
    if was_checked and not thorough:
        return
    logger.info("reading through %s to check its files", folder)
    try:
        _compare_checksums(folder, manifest)
    except RaksError:
        for path in _receipt_paths(folder):
            with suppress(OSError):
                path.unlink()
        raise
    if not was_checked:
        _keep(folder, receipt)


def mark_as_checked(folder: Path, manifest: Manifest) -> None:
    """Note that the files, having just been written, match their checksums."""
    states = _file_states(folder, manifest)
    if _is_large(states):
        _keep(folder, _receipt(manifest, states))


def _file_states(folder: Path, manifest: Manifest) -> list[os.stat_result]:
    states = []
    for array in manifest.arrays.values():
        try:
            state = (folder / array.file).stat()
        except FileNotFoundError as error:
            raise damaged(folder, f"{array.file} is missing") from error
        size = array.length * np.dtype(array.dtype).itemsize
        if state.st_size != size:
            fault = "is truncated to" if state.st_size < size else "has grown to"
            raise damaged(folder, f"{array.file} {fault} {state.st_size:,} bytes from {size:,}")
        states.append(state)
    return states


def _is_large(states: list[os.stat_result]) -> bool:
    return sum(state.st_size for state in states) > ALWAYS_CHECKED_BYTES


def _compare_checksums(folder: Path, manifest: Manifest) -> None:
    arrays = list(manifest.arrays.values())
    with ThreadPoolExecutor(4) as threads:
        checksums = list(threads.map(fingerprint_file, [folder / array.file for array in arrays]))
    for array, checksum in zip(arrays, checksums, strict=True):
        if checksum != array.sha256:
            raise damaged(folder, f"{array.file} does not match its checksum")


def _receipt(manifest: Manifest, states: list[os.stat_result]) -> bytes:
    """A record of a passed check, which stops matching once any file is written or copied."""
    stamps = [(state.st_ino, state.st_mtime_ns, state.st_ctime_ns) for state in states]
    return (
        hashlib.sha256(repr((manifest.content_fingerprint(), stamps)).encode()).hexdigest().encode()
    )


def _receipt_paths(folder: Path) -> Iterator[Path]:
    """In the graph's folder, or in the user's cache for a graph that is read-only.

    A graph behind a link is not written to either, as the link may lead out of somebody's run.
    """
    if folder.resolve() == Path(os.path.normpath(folder.absolute())):
        yield folder / RECEIPT_NAME
    yield cache_folder() / "checked" / hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()


def _holds(path: Path, receipt: bytes) -> bool:
    try:
        return path.stat().st_size == len(receipt) and path.read_bytes() == receipt
    except OSError:
        return False


def _keep(folder: Path, receipt: bytes) -> None:
    for path in _receipt_paths(folder):
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            remove_if_link(path)
            path.write_bytes(receipt)
            return
