"""Opening a graph whose names were indexed by another version of the normaliser.

Its name index is rebuilt from the stored labels and aliases, and kept in the cache. The graph's
own folder is not written to, so it may be read-only, and its runs still know its fingerprint.
"""

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from raks import normalise
from raks.errors import RaksError
from raks.files import locked
from raks.graph.arrays import Arrays, load_folder
from raks.graph.cache import CACHE_VARIABLE, cache_folder
from raks.graph.manifest import Manifest
from raks.graph.strings import string_column
from raks.progress import no_progress

logger = logging.getLogger(__name__)


def with_current_name_index(folder: Path, manifest: Manifest, arrays: Arrays) -> Arrays:
    """A graph's arrays, with a name index that agrees with today's normaliser."""
    if manifest.normaliser == normalise.VERSION:
        return arrays
    cache = cache_folder() / "name-indexes"
    index = cache / f"{manifest.fingerprint[:32]}-normaliser-{normalise.VERSION}"
    with suppress(RaksError):
        return arrays | load_folder(index)[1]

    notice = (
        f"the graph {folder} was built by a raks that compared names differently, so some "
        "keywords may now match other nodes; its names are being indexed again"
    )
    with suppress(RaksError), locked(index.with_suffix(".lock"), cache, "", wait=True):
        with suppress(RaksError):  # another process may have built it during the wait
            return arrays | load_folder(index)[1]
        logger.warning("%s in %s (once only)", notice, cache)
        return arrays | _build_index(index, manifest, arrays)

    logger.warning("%s; set %s to a writable folder to keep the result", notice, CACHE_VARIABLE)
    with TemporaryDirectory(prefix="raks-", ignore_cleanup_errors=True) as scratch:
        return arrays | _build_index(Path(scratch, "index"), manifest, arrays)


def _build_index(out: Path, manifest: Manifest, arrays: Arrays) -> Arrays:
    """Write a folder like a graph's, but with only the arrays of the name index."""
    from raks.graph.building.name_index import normalised, write_name_index
    from raks.graph.building.staging import staged

    names = [string_column(arrays, name).to_arrow() for name in ("labels", "aliases")]
    with staged(out) as stage:
        write_name_index(stage, normalised(names), sum(map(len, names)), no_progress)
        stage.publish(replace(manifest, arrays=stage.arrays, normaliser=normalise.VERSION))
    return load_folder(out)[1]
