"""Loading a sentence-transformers model by name, and telling whether it is still the same model.

The name may come from somebody else's run, so no code that comes with a model is ever run.
"""

import logging
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering.embeddings import checked_embeddings
from raks.errors import RaksError, import_extra, install_hint

logger = logging.getLogger(__name__)

FIRST_SAFE_VERSION = 6
"""Earlier versions import a local folder's Python files whatever `trust_remote_code` says."""

PROBE_TEXT = "We measured how 120 patients, three markets and a neural network respond to noise."
"""Stored clusters hold this text's vector, so it must never change."""

LEAST_COSINE = 0.999
"""Between one model's vectors of one text. It allows for the rounding of other hardware."""


class SentenceModel:
    """A model's name or folder. It is loaded once, when first used."""

    def __init__(self, name: str) -> None:
        self.name = name

    def encode(self, texts: list[str]) -> Any:
        """A vector for each text."""
        if isinstance(self._loaded, RaksError):
            raise self._loaded
        return self._loaded.encode(texts, show_progress_bar=False)

    def probe(self) -> NDArray[np.float32]:
        """The unit vector of `PROBE_TEXT`, as one row, by which the model is known again."""
        return checked_embeddings(self.encode([PROBE_TEXT]), 1, self.name)

    @cached_property
    def _loaded(self) -> Any:
        """The library's model, or the error, which a second try would only repeat."""
        try:
            return _load(self.name)
        except RaksError as error:
            return error


def are_alike(first: NDArray[np.float32], second: NDArray[np.float32]) -> bool:
    """Whether one model could have given both of these arrays of unit vectors."""
    if np.shape(first) != np.shape(second):
        return False
    return bool((np.square(first - second).sum(axis=1) <= 2 * (1 - LEAST_COSINE)).all())


def _load(name: str) -> Any:
    library = import_extra("sentence_transformers", "embeddings")
    if int(library.__version__.partition(".")[0]) < FIRST_SAFE_VERSION:
        raise RaksError(
            f"sentence-transformers {library.__version__} runs code from a model's folder, so "
            f"{name!r} needs version {FIRST_SAFE_VERSION} or later; {install_hint('embeddings')}"
        )
    logger.info("Loading the sentence model %r", name)
    try:
        return library.SentenceTransformer(name, trust_remote_code=False)
    except Exception as error:  # it raises those of every library under it
        cause = str(error).strip().partition("\n")[0]
        raise RaksError(
            f"cannot load the model {name!r} ({cause}); "
            "give --embeddings a sentence-transformers model, its folder, or a .npy file"
        ) from error
