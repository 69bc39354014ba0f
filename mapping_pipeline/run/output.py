"""Writing subgraphs.jsonl so that any interruption can be carried on from."""

import os
from collections.abc import Iterable, Iterator
from typing import IO, Any

import orjson

from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.summary import Summary
from mapping_pipeline.run.workers.job import Mapped
from raks.files import remove_if_link
from raks.progress import Progress


def recover(folder: RunFolder) -> Summary:
    """Keep the partial file's leading whole records, and count them.

    The file is its own checkpoint. A record depends only on its document and the model, so any
    prefix of whole lines is a prefix of the finished file.
    """
    if folder.subgraphs.exists():  # killed between the rename and the manifest
        folder.subgraphs.replace(folder.partial)
    remove_if_link(folder.partial)
    folder.partial.touch()
    with folder.partial.open("r+b") as lines, folder.documents.open("rb") as documents:
        summary = Summary.of(_whole_records(lines, documents))
        lines.truncate()
    return summary


def append_and_finish(
    folder: RunFolder,
    manifest: Manifest,
    summary: Summary,
    chunks: Iterable[Mapped],
    progress: Progress,
) -> None:
    """Append the remaining chunks to those that `summary` counts, then mark the run finished."""
    with folder.partial.open("ab") as stream:
        progress("Mapping", summary.documents, manifest.corpus.documents)
        for chunk in chunks:
            stream.write(chunk.lines)
            stream.flush()
            summary += chunk.summary
            progress("Mapping", summary.documents, manifest.corpus.documents)
        os.fsync(stream.fileno())
        size = stream.tell()
    folder.partial.replace(folder.subgraphs)
    finished = {"state": "finished", "summary": summary, "subgraphs_size": size}
    manifest.model_copy(update=finished).write(folder.manifest)


def _whole_records(lines: IO[bytes], documents: IO[bytes]) -> Iterator[dict[str, Any]]:
    """Yield records while they are sound, and leave `lines` at the end of the last."""
    for document in documents:
        line = lines.readline()
        try:
            record = orjson.loads(line)
            is_sound = line.endswith(b"\n") and record["id"] == orjson.loads(document)["id"]
        except (KeyError, TypeError, ValueError):
            is_sound = False
        if not is_sound:
            lines.seek(-len(line), os.SEEK_CUR)
            return
        yield record
