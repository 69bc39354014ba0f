"""The built-in sentence encoder: MiniLM with 8-bit weights, on ONNX Runtime."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer

from mapping_pipeline.clustering import encoder_files
from mapping_pipeline.clustering.encoder_files import EncoderUnavailableError
from mapping_pipeline.clustering.neighbours import Vectors
from mapping_pipeline.clustering.space import unit
from raks.backends.team import core_count

DIMENSIONS = 384
MOST_TOKENS = 256
"""The length that the model is meant for: about 190 words."""


class BuiltInEncoder:
    """Its files are fetched and loaded when it is first used."""

    name = encoder_files.NAME

    def load(self) -> None:
        """Do that now, so that a failure comes before any long work."""
        _ = self._loaded

    def encode(self, texts: list[str]) -> Vectors:
        """A unit vector for each text, or zeros for an empty one.

        An 8-bit model scales a batch as a whole. So each text is run alone, on one thread, and its
        vector depends neither on the other texts nor on the number of cores.
        """
        self.load()
        with ThreadPoolExecutor(core_count()) as pool:
            vectors = list(pool.map(self._vector, texts))
        return unit(np.array(vectors, np.float32).reshape(len(texts), DIMENSIONS))

    def _vector(self, text: str) -> NDArray[np.float32]:
        if not text.strip():
            return np.zeros(DIMENSIONS, np.float32)
        tokenizer, session = self._loaded
        ids = np.array([tokenizer.encode(text).ids], np.int64)
        inputs = {"attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        return session.run(None, {"input_ids": ids, **inputs})[0][0].mean(axis=0)

    @cached_property
    def _loaded(self) -> tuple[Tokenizer, Any]:
        folder = encoder_files.encoder_folder()
        # Otherwise it reports its use to Microsoft. It reads this once, as it starts.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        try:
            import onnxruntime
        except ImportError as error:
            raise EncoderUnavailableError(
                f"cannot run the sentence encoder ({error}); run pip install onnxruntime"
            ) from error
        tokenizer = Tokenizer.from_file(str(folder / encoder_files.TOKENIZER_FILE))
        tokenizer.no_padding()
        tokenizer.enable_truncation(MOST_TOKENS)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        model = str(folder / encoder_files.MODEL_FILE)
        return tokenizer, onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
