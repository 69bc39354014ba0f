"""The built-in encoder's two files: from the cache, from the user, or from Hugging Face."""

import logging
import os
import re
from pathlib import Path

from raks.errors import RaksError
from raks.files import fingerprint_file
from raks.graph.cache import cache_folder

logger = logging.getLogger(__name__)

NAME = "Xenova/all-MiniLM-L6-v2"
"""Runs store this name, so other files need another one."""
REVISION = "751bff37182d3f1213fa05d7196b954e230abad9"
MODEL_FILE, TOKENIZER_FILE = "onnx/model_quantized.onnx", "tokenizer.json"
SHA256 = {
    MODEL_FILE: "afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1",
    TOKENIZER_FILE: "da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0",
}
CREDIT = "all-MiniLM-L6-v2, by the Sentence Transformers project, Apache 2.0"
VARIABLE = "RAKS_ENCODER"
"""Names a folder that holds the files, or is `none` to do without them."""
SECONDS_TO_ANSWER = 5
REMEDY = (
    f"on a connected machine run `hf download {NAME} {' '.join(SHA256)} --local-dir encoder`, "
    f"copy that folder here and set {VARIABLE} to it"
)


class EncoderUnavailableError(RaksError):
    """The encoder is not cached and cannot be fetched, or cannot run here."""


def is_switched_off() -> bool:
    """Whether the user has chosen to work without the encoder."""
    return os.environ.get(VARIABLE) == "none"


def is_at_hand() -> bool:
    """Whether the encoder can be tried without fetching anything."""
    is_cached = all((cache_folder() / "encoder" / name).is_file() for name in SHA256)
    return not is_switched_off() and (is_cached or bool(os.environ.get(VARIABLE)))


def encoder_folder() -> Path:
    """A folder with the checked files, which are fetched the first time."""
    if is_switched_off():
        raise EncoderUnavailableError(f"the sentence encoder is off, as {VARIABLE}=none; unset it")
    if setting := os.environ.get(VARIABLE):
        folder = Path(setting).expanduser()
        if wrong := _wrong_files(folder):
            raise RaksError(
                f"{VARIABLE} names {folder}, where {wrong[0]} is missing or has the wrong SHA-256; "
                f"unset it, or {REMEDY}"
            )
        return folder
    folder = cache_folder() / "encoder"
    if wrong := _wrong_files(folder):
        logger.info("Fetching the sentence encoder (23 MB): %s", CREDIT)
        try:
            _download(wrong, folder)
        except Exception as error:  # the client raises those of every library under it
            cause = re.sub(r"https?://\S*\w", "Hugging Face", str(error).strip().partition("\n")[0])
            raise _unavailable(cause[:160] or type(error).__name__) from error
        if wrong := _wrong_files(folder):
            raise _unavailable(f"{wrong[0]} came with the wrong SHA-256")
    return folder


def _wrong_files(folder: Path) -> list[str]:
    return [
        name
        for name, checksum in SHA256.items()
        if not (folder / name).is_file() or fingerprint_file(folder / name) != checksum
    ]


def _download(names: list[str], folder: Path) -> None:
    import huggingface_hub as hub

    # A download retries for a long time where there is no network. This asks just once.
    patience = float(os.environ.get("HF_HUB_ETAG_TIMEOUT", SECONDS_TO_ANSWER))
    address = hub.hf_hub_url(NAME, names[0], revision=REVISION)
    hub.get_hf_file_metadata(address, token=False, timeout=patience)
    with hub.utils.disable_progress_bars():
        for name in names:
            hub.hf_hub_download(
                NAME, name, revision=REVISION, local_dir=folder, force_download=True, token=False
            )


def _unavailable(cause: str) -> EncoderUnavailableError:
    return EncoderUnavailableError(f"cannot fetch the sentence encoder ({cause}); {REMEDY}")
