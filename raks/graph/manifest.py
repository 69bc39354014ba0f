"""A graph's manifest.json: its figures, its origin and the list of its array files."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from raks import migrations, normalise
from raks.errors import RaksError

FORMAT = "raks-graph"
FORMAT_VERSION = 2
MANIFEST_NAME = "manifest.json"
# A build deletes the files that match this, so it spells out every array's name.
ARRAY_FILE_NAME = re.compile(
    r"""(
      offsets | neighbours | counts | edges | edge_relations | label_lengths | alias_nodes
    | (ids|labels|descriptions|aliases|relation_ids|relation_labels|vocabulary) _ (offsets|data)
    | (exact|unspaced) _ (keys|names) | name_text | word_names | word_places | word_place_starts
    | other_ids_offsets | other_ids_data | other_id_nodes
    | node_origins | relation_origins | edge_papers
    ) \.[0-9a-f]{12}\.bin""",
    re.VERBOSE,
)
_FEWEST_TELLING_ARRAYS = 5  # a folder with this many of those arrays is a graph, manifest or not


@dataclass(frozen=True)
class StoredArray:
    """A file of bare little-endian numbers, named after its content."""

    file: str
    dtype: str
    length: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    """What a graph holds, and how it came about.

    Attributes:
        name: Which graph of the catalogue this is, if any.
        normaliser: The version of `raks.normalise` that indexed the names.
    """

    nodes: int
    edges: int
    relations: int
    aliases: int
    mean_hops: float
    mean_hops_deviation: float | None
    min_count: int
    max_count: int
    arrays: dict[str, StoredArray]
    sources: list[str]
    credit: str | None
    skipped: dict[str, int]
    fingerprint: str = ""
    format_version: int = FORMAT_VERSION
    name: str | None = None
    normaliser: int = normalise.VERSION

    def content_fingerprint(self) -> str:
        """A hash of the arrays and Ā. The sources' names and formats do not affect it."""
        figures = [self.nodes, self.edges, self.mean_hops, self.min_count, self.max_count]
        arrays = {name: asdict(array) for name, array in self.arrays.items()}
        return hashlib.sha256(json.dumps([figures, arrays], sort_keys=True).encode()).hexdigest()

    def to_json(self) -> str:
        """The text of the manifest file."""
        fields = asdict(replace(self, fingerprint=self.content_fingerprint()))
        return json.dumps({"format": FORMAT, **fields}, indent=1)


def damaged(folder: Path, cause: str) -> RaksError:
    """The error for a graph that is not as it was built."""
    return RaksError(f"the graph {folder} is damaged: {cause}; copy it again or rebuild it")


def is_graph_folder(folder: Path) -> bool:
    """Whether `raks build` made this folder, even if it is damaged or of another version."""
    if manifest_fields(folder).get("format") == FORMAT:
        return True
    files = (ARRAY_FILE_NAME.fullmatch(entry.name) for entry in folder.iterdir())
    return len({file[1] for file in files if file}) >= _FEWEST_TELLING_ARRAYS


def manifest_fields(folder: Path) -> dict[str, Any]:
    """The JSON object in a folder's manifest.json, whoever wrote it; empty if there is none."""
    try:
        fields = json.loads((folder / MANIFEST_NAME).read_bytes())
    except PermissionError as error:
        raise RaksError(f"the graph {folder} may not be read; check its permissions") from error
    except (OSError, ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) else {}


def read_manifest(folder: Path) -> Manifest:
    """Read and check the manifest of a graph folder."""
    if not folder.exists():
        raise RaksError(f"the graph {folder} does not exist; make it with `raks build`")
    if not folder.is_dir():
        raise RaksError(f"{folder} is a file, not a graph; run `raks build {folder} --out GRAPH`")
    fields = manifest_fields(folder)
    if fields.pop("format", None) != FORMAT:
        if is_graph_folder(folder):
            raise damaged(folder, f"{MANIFEST_NAME} is missing or unreadable")
        raise RaksError(f"{folder} is not a graph; name a folder made by `raks build`")
    if (version := fields.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        raise RaksError(
            f"the graph {folder} has format version {version}, but this raks reads versions "
            f"up to {FORMAT_VERSION}; upgrade raks or rebuild the graph"
        )
    try:
        arrays = {name: StoredArray(**array) for name, array in fields.pop("arrays").items()}
        manifest = Manifest(arrays=arrays, **migrations.graph_manifest(fields))
    except (AttributeError, KeyError, TypeError) as error:
        raise damaged(folder, f"{MANIFEST_NAME} has the wrong fields") from error
    if manifest.fingerprint != manifest.content_fingerprint():
        raise damaged(folder, f"{MANIFEST_NAME} does not match its fingerprint")
    return manifest
