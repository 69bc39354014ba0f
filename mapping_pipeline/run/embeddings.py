"""The sentence vectors of a run's documents: read, or encoded and cached."""

import hashlib
import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mapping_pipeline.clustering import ClusterModel, Counts, count_features
from mapping_pipeline.clustering.embeddings import checked_embeddings
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.encoder_files import EncoderUnavailableError, is_switched_off
from mapping_pipeline.clustering.passages import why_unsuited
from mapping_pipeline.run.early_encoder import EarlyEncoder
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.news import fitted_corpus
from mapping_pipeline.run.reading import Run
from mapping_pipeline.run.sentence_model import SentenceModel, are_alike
from raks.errors import RaksError
from raks.files import atomic_write
from raks.progress import Progress

logger = logging.getLogger(__name__)

BATCH = 256
"""Documents encoded at a time. Each batch is cached, so an interrupted command carries on."""
MOST_CHARACTERS = 20_000
TEXTS_COMPARED = 3
DATA_SUFFIXES = (".npy", ".npz", ".csv", ".tsv", ".json", ".pkl", ".parquet", ".pt", ".txt")


@runtime_checkable
class Encoder(Protocol):
    """A sentence model, such as a `SentenceTransformer`."""

    def encode(self, texts: list[str], /) -> Any:
        """A vector for each text."""


Embeddings = str | Path | ArrayLike | Encoder


def is_auto(embeddings: Embeddings | None) -> bool:
    """Whether the choice is left to raks."""
    is_named = isinstance(embeddings, str) and embeddings == "auto"
    return embeddings is None or is_named or isinstance(embeddings, EarlyEncoder)


def early_encoder(embeddings: Embeddings | None, features: str) -> EarlyEncoder | None:
    """If clustering will encode the texts unasked, embeddings for both mapping and clustering."""
    return EarlyEncoder() if is_auto(embeddings) and features == "fused" else None


def is_none(embeddings: Embeddings | None) -> bool:
    """Whether the user asks for no embeddings."""
    return isinstance(embeddings, str) and embeddings == "none"


def with_named_model(embeddings: Embeddings | None) -> Embeddings | None:
    """A model for a model's name or folder, and anything else as it is."""
    if not isinstance(embeddings, str | os.PathLike) or is_auto(embeddings) or is_none(embeddings):
        return embeddings
    if embeddings == BuiltInEncoder.name:
        return BuiltInEncoder()
    path = Path(embeddings)
    if path.is_dir():
        return SentenceModel(str(path.resolve()))
    is_data = path.exists() or path.suffix.lower() in DATA_SUFFIXES
    return embeddings if is_data else SentenceModel(os.fspath(embeddings))


def embeddings_of(
    run: Run, counts: Counts, features: str, embeddings: Embeddings | None, progress: Progress
) -> NDArray[np.float32] | None:
    """A checked unit vector for each of a claimed run's documents, if they are to have any."""
    if is_none(embeddings):
        return None
    if embeddings is None or is_auto(embeddings):
        encoder = embeddings if isinstance(embeddings, EarlyEncoder) else BuiltInEncoder()
        return _automatic(run, counts, features, encoder, progress)
    model = with_named_model(embeddings)
    if isinstance(model, BuiltInEncoder):
        return _built_in(run, counts, features, model, progress)
    if isinstance(model, SentenceModel):
        cache = _current_cache(run, model)
        return _encode(_texts(run), len(run), model, model.name, cache, progress)
    if isinstance(embeddings, str | os.PathLike):
        return checked_embeddings(_read(Path(embeddings)), len(run), os.fspath(embeddings))
    if isinstance(embeddings, Encoder):
        name = f"{type(embeddings).__name__}.encode"
        return _encode(_texts(run), len(run), embeddings, name, None, progress)
    return checked_embeddings(embeddings, len(run), "the embeddings")


def with_source(
    model: ClusterModel, embeddings: Embeddings | None, vectors: NDArray[np.float32] | None
) -> ClusterModel:
    """The cluster model, with a note of the vectors that it was fitted on and of what made them."""
    name, probe = None, None
    if isinstance(embeddings, SentenceModel):
        name = embeddings.name
        with suppress(RaksError):  # it could not be loaded, and the vectors were all cached
            probe = embeddings.probe()
    elif vectors is not None and (is_auto(embeddings) or isinstance(embeddings, BuiltInEncoder)):
        name = BuiltInEncoder.name  # its files are checked by their hashes, so it needs no probe
    return replace(model, encoder=name, encoder_probe=probe, embedding_digest=_digest(vectors))


def check_same_model(trained: Run | None, embeddings: Embeddings | None) -> None:
    """Refuse a sentence model that cannot be had, or that a run's clusters were not made with."""
    if not (trained and (found := trained.clusters)):
        return
    if isinstance(embeddings, BuiltInEncoder):
        try:
            embeddings.load()
        except EncoderUnavailableError as error:
            raise EncoderUnavailableError(
                f"the clusters of {trained.path} need the sentence encoder for new papers: "
                f"{error}; or first run raks cluster {trained.path} --embeddings none"
            ) from error
    if not isinstance(embeddings, SentenceModel):
        return
    probe, stored = embeddings.probe(), found.model.encoder_probe
    if stored is not None and not are_alike(probe, stored):
        raise RaksError(
            f"the sentence model {embeddings.name!r} is not the one that {trained.path} was "
            "clustered with, as it gives other vectors; name that one with --embeddings, "
            f"or run raks cluster {trained.path} again with this one"
        )


def were_used(run: Run, model: ClusterModel, embeddings: Embeddings, progress: Progress) -> bool:
    """Whether a run's clusters were made with these embeddings."""

    def vectors_of(part: Run) -> NDArray[np.float32] | None:
        counts = count_features(part.pairs())
        return embeddings_of(part, counts, model.features, embeddings, progress)

    fitted = Run(run.path, run.manifest.model_copy(update={"corpus": fitted_corpus(run, model)}))
    with RunFolder(run.path).claimed():
        try:
            vectors = vectors_of(fitted)
        except RaksError:  # an array may have rows for the papers that were added since
            if len(fitted) == len(run):
                raise
            vectors = vectors_of(run)
    return _digest(None if vectors is None else vectors[: len(fitted)]) == model.embedding_digest


def _built_in(
    run: Run, counts: Counts, features: str, encoder: BuiltInEncoder, progress: Progress
) -> NDArray[np.float32]:
    kind = "subgraphs" if features == "graph" else "texts"
    cache = RunFolder(run.path).embedding_cache / f"built-in-{kind}"
    return _encode(counts.passages(features), len(run), encoder, encoder.name, cache, progress)


def _automatic(
    run: Run, counts: Counts, features: str, encoder: BuiltInEncoder, progress: Progress
) -> NDArray[np.float32] | None:
    """The built-in encoder's vectors where it suits. `text` stays the plain baseline."""
    if features == "text" or is_switched_off():
        return None
    if reason := why_unsuited(counts.texts, counts.passages(features)):
        reason += f"; to use some all the same, give --embeddings {BuiltInEncoder.name} or another"
    else:
        try:
            return _built_in(run, counts, features, encoder, progress)
        except EncoderUnavailableError as error:
            reason = str(error)
    logger.warning("going on without embeddings: %s", reason)
    return None


def _digest(vectors: NDArray[np.float32] | None) -> str | None:
    return None if vectors is None else hashlib.sha256(vectors.data).hexdigest()


def _texts(run: Run) -> Iterator[str]:
    for document in run.documents():
        yield ". ".join(filter(None, (document.title, document.text)))[:MOST_CHARACTERS]


def _current_cache(run: Run, model: SentenceModel) -> Path:
    """The folder of a model's cached vectors, emptied if the model now gives others."""
    cache = RunFolder(run.path).embedding_cache / _cache_key(model.name)
    if (cached := _cached(cache / "0.npy", min(BATCH, len(run)))) is not None:
        texts = list(islice(_texts(run), TEXTS_COMPARED))
        try:
            fresh = checked_embeddings(model.encode(texts), len(texts), model.name)
        except RaksError as error:
            logger.warning("using the vectors that are cached in %s: %s", run.path, error)
        else:
            if not are_alike(fresh, cached[: len(texts)]):
                logger.warning("the sentence model %r has changed; encoding again", model.name)
                shutil.rmtree(cache)
    return cache


def rows_of(embeddings: Embeddings | None, rows: list[int], count: int) -> Embeddings | None:
    """The embeddings for some of `count` documents. A model serves any of them as it is."""
    given = with_named_model(embeddings)
    if is_auto(given) or is_none(given):
        return given
    if isinstance(given, str | os.PathLike):
        return checked_embeddings(_read(Path(given)), count, os.fspath(given))[rows]
    is_model = isinstance(given, Encoder)
    return given if is_model else checked_embeddings(given, count, "the embeddings")[rows]


def _read(path: Path) -> NDArray[Any]:
    try:
        return np.lib.format.open_memmap(path, "r")
    except FileNotFoundError:
        raise RaksError(f"{path} does not exist; name a .npy file or a model") from None
    except (OSError, ValueError, EOFError) as error:
        raise RaksError(
            f"{path} is not a whole .npy file of numbers; write it with numpy.save"
        ) from error


def _encode(
    texts: Iterable[str],
    count: int,
    encoder: Encoder,
    name: str,
    cache: Path | None,
    progress: Progress,
) -> NDArray[np.float32]:
    texts, batches = iter(texts), []
    for start in range(0, count, BATCH):
        progress("Embedding", start, count)
        batch = list(islice(texts, BATCH))
        path = cache and cache / f"{start}.npy"
        vectors = _cached(path, len(batch))
        if vectors is None:
            vectors = checked_embeddings(encoder.encode(batch), len(batch), name, start)
            if path:
                with atomic_write(path, "wb") as stream:
                    np.save(stream, vectors)
        batches.append(vectors)
    progress("Embedding", count, count)
    if len({batch.shape[1] for batch in batches}) > 1:
        raise RaksError(f"{name} gave vectors of several lengths; use a model that gives one")
    return np.concatenate(batches)


def _cached(path: Path | None, rows: int) -> NDArray[np.float32] | None:
    try:
        vectors = np.array(_read(path)) if path else None
    except RaksError:
        return None
    return vectors if vectors is not None and len(vectors) == rows else None


def _cache_key(name: str) -> str:
    """Of a model's name and, for a folder, the state of its files, which training changes."""
    files = sorted(path for path in Path(name).rglob("*") if path.is_file())
    state = [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in files]
    return hashlib.sha256(ascii((name, state)).encode()).hexdigest()[:16]
