"""Folders and zip files of sources."""

import logging
import re
import shutil
import zipfile
import zlib
from pathlib import Path, PurePath, PurePosixPath
from tempfile import mkdtemp
from typing import NamedTuple

from raks.errors import RaksError
from raks.files import content_suffix
from raks.files.compression import check_expansion
from raks.graph.manifest import is_graph_folder
from raks.graph.readers.cso import MEMBER

logger = logging.getLogger(__name__)

_TABLE_SUFFIXES = {".csv", ".tsv", ".parquet"}
_RDF_SUFFIXES = {".nt", ".nq", ".ttl", ".n3", ".trig", ".rdf", ".owl"}
_OTHER_SUFFIXES = {".jsonld", ".obo", ".xml"}
_DUMP_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xls", ".ods"}
_GRAPHRAG_TABLE = re.compile(r"(create_final_)?(entities|relationships)\.parquet")
_TABLE_NAMES = {
    "nodes": r"(nodes?|entities|vertices)\b",
    "relations": r"(relations|properties|predicates|relation[_-](labels|names|types))\b",
}


class Source(NamedTuple):
    """A file to read. Its kind is "nodes" or "relations" if it is meant to label those."""

    path: Path
    kind: str | None = None
    is_bundled: bool = False


def is_zip(path: Path) -> bool:
    """Whether a file starts as a zip file does."""
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def folder_sources(folder: Path) -> list[Source]:
    """The graph files under a folder."""
    if is_graph_folder(folder):
        raise RaksError(f"{folder} is a built graph already; pass it to --graph")
    found = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    names = _chosen([path.relative_to(folder) for path in found], folder)
    return [Source(folder / name, _file_kind(name), True) for name in names]


def unpack(path: Path, scratch: Path) -> list[Source]:
    """Copy out the graph files in a zip file. The CSO Classifier's wheel has just one."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = {PurePosixPath(entry.filename): entry for entry in archive.infolist()}
            wheel = PurePosixPath(MEMBER)
            names = [wheel] if wheel in members else _chosen(sorted(members), path)
            size = sum(members[PurePosixPath(name)].file_size for name in names)
            check_expansion(str(path), path.stat().st_size, size)
            sources = []
            for name in names:
                copy = Path(mkdtemp(dir=scratch), name.name.replace("\\", "_")[-100:])
                with archive.open(members[PurePosixPath(name)]) as member, copy.open("wb") as file:
                    shutil.copyfileobj(member, file)
                sources.append(Source(copy, _file_kind(name), True))
            return sources
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise RaksError(f"cannot read the zip file {path} ({error}); unpack it yourself") from error


def _chosen(names: list[PurePath], bundle: Path) -> list[PurePath]:
    """The files to read. JSON is mostly notes about the rest, so is read only if there is none."""
    visible = [
        name for name in names if not any(p.startswith((".", "__", "~$")) for p in name.parts)
    ]
    graphrag = [name for name in visible if _GRAPHRAG_TABLE.fullmatch(name.name)]
    if len(graphrag) > 1 and any(name.stem.endswith("text_units") for name in visible):
        return graphrag  # its other tables are of documents and communities
    in_rdf = {_stem(name) for name in visible if content_suffix(name) in _RDF_SUFFIXES}
    chosen = [
        name
        for name in visible
        if content_suffix(name) in _TABLE_SUFFIXES | _RDF_SUFFIXES
        or (content_suffix(name) in _OTHER_SUFFIXES and _stem(name) not in in_rdf)
    ]
    dumps = [name for name in visible if content_suffix(name) in _DUMP_SUFFIXES]
    if all(map(is_xml, chosen)):
        chosen += dumps
    elif dumps:
        logger.info("%s: JSON files such as %s are read only if you name them", bundle, dumps[0])
    chosen = chosen or [name for name in visible if content_suffix(name) in _WORKBOOK_SUFFIXES]
    if not chosen:
        raise RaksError(
            f"{bundle} holds no table, RDF file or dump; name the source files themselves"
        )
    return chosen


def is_xml(name: PurePath) -> bool:
    """Whether a file's suffix is .xml, which many files that are no graph have too."""
    return content_suffix(name) == ".xml"


def _stem(name: PurePath) -> PurePath:
    """What go.obo and go.owl.gz have in common: they are one ontology in two formats."""
    return name.parent / name.name.lower().rpartition(content_suffix(name))[0]


def _file_kind(name: PurePath) -> str | None:
    return table_kind(name.name) if content_suffix(name) in _TABLE_SUFFIXES else None


def table_kind(name: str) -> str | None:
    """What the name of a file or a sheet says that its table labels."""
    kinds = (kind for kind, start in _TABLE_NAMES.items() if re.match(start, name.lower()))
    return next(kinds, None)
