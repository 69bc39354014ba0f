"""Encoding a corpus while it is mapped, which fills the cores that the serial steps leave idle."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.encoder_files import is_at_hand
from mapping_pipeline.clustering.passages import text_passage, why_unsuited
from mapping_pipeline.run.documents import parse_document
from raks.backends.team import core_count
from raks.errors import RaksError

LARGEST_CORPUS = 64 << 20
"""In bytes. A larger one is mostly past what is encoded unasked, and is not read to find out."""


class EarlyEncoder(BuiltInEncoder):
    """Stands for the embeddings "auto", and has some of the vectors before they are asked for."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(core_count(), "raks-encoder")
        self._early: dict[str, Future[NDArray[np.float32]]] = {}

    def start(self, documents: Path) -> None:
        """Start on a documents.jsonl, if "auto" will encode it. Any fault is left for then."""
        if documents.stat().st_size > LARGEST_CORPUS or not is_at_hand():
            return
        with documents.open("rb") as lines:
            texts = [text_passage(parse_document(line)) for line in lines]
        if not why_unsuited(texts, texts):
            with suppress(RaksError):
                self.load()
                vector = super()._vector
                self._early = {
                    text: self._threads.submit(vector, text) for text in dict.fromkeys(texts)
                }

    def close(self) -> None:
        """Start on no more texts."""
        self._threads.shutdown(cancel_futures=True)

    def _vector(self, text: str) -> NDArray[np.float32]:
        early = self._early.get(text)
        return super()._vector(text) if early is None or early.cancel() else early.result()
