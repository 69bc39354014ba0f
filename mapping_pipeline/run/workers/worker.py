"""A worker process: steps of the fit, and then chunks to map, in on one pipe and out on another."""

import os
import pickle
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import BinaryIO

from mapping_pipeline.mapping.sample_share import SampleShare
from mapping_pipeline.run.workers.children import take_pipes
from mapping_pipeline.run.workers.job import ChunkMapper, Job
from raks.cycles import collect_seldom, without_collection
from raks.errors import RaksError
from topic_extraction import KeywordExtractor
from topic_extraction.vectors import meaning_of


def main() -> None:
    """Answer requests until the parent is gone."""
    from_parent, replies = take_pipes()
    requests: SimpleQueue[tuple[bytes, str]] = SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, requests), daemon=True).start()
    collect_seldom()
    _preload()
    share, mapper = SampleShare(), None
    while True:
        request, subject = requests.get()
        reply: object
        try:
            with without_collection():
                work, arguments = pickle.loads(request)
                if isinstance(work, Job):
                    mapper = mapper or ChunkMapper(work, share.reader)
                    reply = mapper.map(arguments)
                else:
                    reply = work(share, *arguments)
        except RaksError as error:
            reply = RaksError(str(error))
        except (MemoryError, OSError) as error:
            reply = ChildProcessError(f"a worker failed on {subject}: {error!r}")
        except Exception:
            reply = RuntimeError(f"a worker failed on {subject}:\n{traceback.format_exc()}")
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except BrokenPipeError:
            os._exit(0)


def _preload() -> None:
    """Load what every model needs, while the parent is still reading the corpus."""
    with suppress(LookupError):  # a missing package is reported when the model is loaded
        KeywordExtractor().known_phrases("words")
        meaning_of(["word"])


def _listen(from_parent: BinaryIO, requests: "SimpleQueue[tuple[bytes, str]]") -> None:
    """Read on a thread of its own, so that the worker exits with its parent even in mid-chunk."""
    try:
        while True:
            requests.put(pickle.load(from_parent))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
