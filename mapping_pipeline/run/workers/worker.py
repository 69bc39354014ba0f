"""A worker process: (job, chunk) pairs in on standard input, results out on standard output."""

import os
import pickle
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import BinaryIO

from mapping_pipeline.run.documents import Chunk
from mapping_pipeline.run.workers.children import take_pipes
from mapping_pipeline.run.workers.job import ChunkMapper, Job, Mapped
from raks.cycles import collect_seldom
from raks.errors import RaksError
from topic_extraction import KeywordExtractor
from topic_extraction.vectors import meaning_of


def main() -> None:
    """Answer requests until the parent is gone."""
    from_parent, replies = take_pipes()
    requests: SimpleQueue[tuple[Job, Chunk]] = SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, requests), daemon=True).start()
    collect_seldom()
    _preload()
    mapper = None
    while True:
        job, chunk = requests.get()
        reply: Mapped | Exception
        try:
            mapper = mapper or ChunkMapper(job)
            reply = mapper.map(chunk)
        except RaksError as error:
            reply = RaksError(str(error))
        except (MemoryError, OSError) as error:
            reply = ChildProcessError(f"a worker failed on {chunk}: {error!r}")
        except Exception:
            reply = RuntimeError(f"a worker failed on {chunk}:\n{traceback.format_exc()}")
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except BrokenPipeError:
            os._exit(0)


def _preload() -> None:
    """Load what every model needs, while the parent is still fitting this one."""
    with suppress(LookupError):  # a missing package is reported when the model is loaded
        KeywordExtractor().known_phrases("words")
        meaning_of(["word"])


def _listen(from_parent: BinaryIO, requests: "SimpleQueue[tuple[Job, Chunk]]") -> None:
    """Read on a thread of its own, so that the worker exits with its parent even in mid-chunk."""
    try:
        while True:
            requests.put(pickle.load(from_parent))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
