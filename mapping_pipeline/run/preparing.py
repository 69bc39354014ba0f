"""Starting a run, or deciding that the one in the folder may be carried on."""

import logging
import shlex
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mapping_pipeline.corpus import Columns, CorpusSummary, fingerprint_corpus, read_corpus
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.run.documents import (
    find_repeats,
    sample_documents,
    store_documents,
    stored_digests,
)
from mapping_pipeline.run.early_encoder import EarlyEncoder
from mapping_pipeline.run.folder import RunFolder, fingerprint_files, first_damaged, member
from mapping_pipeline.run.graph_choice import GraphChoice, describe_choice, is_same_choice
from mapping_pipeline.run.lost_corrections import warning_of_lost_corrections
from mapping_pipeline.run.manifest import (
    GRAPH_FOLDER,
    CorpusStamp,
    GraphStamp,
    Manifest,
    ModelStamp,
    changed_values,
    installed_versions,
)
from mapping_pipeline.run.reading import MAP_AGAIN, Run
from mapping_pipeline.run.workers.executors import Executor
from mapping_pipeline.settings import Settings, stored_settings
from raks.errors import RaksError
from raks.progress import Progress

logger = logging.getLogger(__name__)

DOCUMENTS_BETWEEN_REPORTS = 500
LONG_TEXT = 10_000


@dataclass(frozen=True)
class Request:
    """What the user asked to map. The corpus is `paths`, or else `documents`."""

    paths: Sequence[Path]
    documents: Iterable[Document]
    columns: Columns
    encoding: str | None
    start: GraphChoice
    settings: Settings
    model: Run | None
    overwrite: bool
    encoder: EarlyEncoder | None
    _repeats: dict[str, dict[int, str]] = field(default_factory=dict)

    def repeats(self, documents: Path, corpus: CorpusStamp) -> dict[int, str]:
        """`find_repeats`, if the settings ask for it. The fit and the mapping share one pass."""
        if self.settings.find_duplicates and corpus.fingerprint not in self._repeats:
            self._repeats[corpus.fingerprint] = find_repeats(documents)
        return self._repeats.get(corpus.fingerprint, {})


def start_or_continue(
    folder: RunFolder, request: Request, executor: Executor, progress: Progress
) -> Manifest:
    """Bring a claimed folder to the state `mapping` or `finished`, for this request.

    An earlier run is replaced only once the new corpus is read and its model fitted, so a mistake
    in either loses nothing.
    """
    old = folder.read_manifest()
    if old is not None and old.state != "preparing" and not request.overwrite:
        _refuse(folder, list(_differences(old, request)))
        if not _has_same_sources(old, request):
            corpus = _stage_corpus(folder, request, progress)
            if not _has_same_documents(folder, old, corpus):
                adding = f"raks add {shlex.quote(str(folder.path))} takes more papers into it; or "
                difference = f"the corpus was {old.corpus}, now {corpus}"
                _refuse(folder, [difference], adding if old.state == "finished" else "")
            folder.staged(folder.documents).unlink()
        if old.additions:
            logger.info("Keeping the papers that were added to %s", folder.path)
        if old.state == "mapping" and (damaged := _first_damaged(folder, old)):
            raise RaksError(f"{damaged} is missing or damaged; {MAP_AGAIN}")
        return old

    corpus = _stage_corpus(folder, request, progress)
    if old is not None and _is_interrupted_twin(folder, old, request, corpus):
        folder.staged(folder.documents).unlink()
        return old
    executor.prepare(corpus.documents)
    if request.encoder:
        request.encoder.start(folder.staged(folder.documents))
    model, graph = _stage_model(folder, request, corpus, executor, progress)
    manifest = Manifest(
        state="mapping",
        versions=installed_versions(),
        settings=request.settings.model_dump(mode="json"),
        corpus=corpus,
        graph=graph,
        base=request.start.stamp if graph.is_grown else None,
        model=model,
    )
    with warning_of_lost_corrections(folder, old):
        folder.install(manifest, old)
    if old is not None and old.additions and corpus.documents < old.corpus.documents:
        logger.warning("the run that was replaced had added papers; raks add takes them in again")
    return manifest


def changed_settings(old: Manifest, settings: Settings) -> Iterator[str]:
    """Name each setting that differs from a run's."""
    before = stored_settings(old.settings)
    return changed_values(before.model_dump(mode="json"), settings.model_dump(mode="json"))


def _differences(old: Manifest, request: Request) -> Iterator[str]:
    """How a request differs from a run, the corpus apart."""
    if not is_same_choice(old.start, request.start.stamp):
        was, asked = describe_choice(old.start), describe_choice(request.start.stamp)
        yield f"the graph was {was}, now {asked}"
    yield from changed_settings(old, request.settings)
    if request.model is not None:
        if request.model.manifest.model.files != old.model.files:
            yield f"the keyword model was not that of {request.model.path}"
    elif request.overwrite and old.model.taken_from is not None:
        yield f"--model was {old.model.taken_from}, now not given"
    if old.state == "mapping":  # or the file would hold the output of two versions
        # An upgrade of raks itself strands no run: its model says that the rules have changed.
        same = {name: old.versions[name] for name in ("python", "raks") if name in old.versions}
        yield from changed_values(old.versions, installed_versions() | same, "the version of ")


def _refuse(folder: RunFolder, differences: list[str], remedy: str = "") -> None:
    if differences:
        raise RaksError(
            f"{folder.path} holds a different run ({'; '.join(differences)}); "
            f"{remedy}choose another --out, or add --overwrite to replace it"
        )


def _is_interrupted_twin(
    folder: RunFolder, old: Manifest, request: Request, corpus: CorpusStamp
) -> bool:
    """Whether the folder holds this very run, unfinished: even --overwrite carries that on."""
    return (
        old.state == "mapping"
        and old.corpus.fingerprint == corpus.fingerprint
        and not any(_differences(old, request))
        and _first_damaged(folder, old) is None
    )


def _first_damaged(folder: RunFolder, manifest: Manifest) -> Path | None:
    documents = {folder.documents.name: manifest.corpus.fingerprint}
    return first_damaged(folder.path, documents) or first_damaged(
        folder.model, manifest.model.files
    )


def _has_same_sources(old: Manifest, request: Request) -> bool:
    """Whether the same bytes would be read the same way, so that reading can be skipped."""
    reading = old.corpus.reading
    said = {name: column for name, column in asdict(request.columns).items() if column is not None}
    if not (
        request.paths
        and said.items() <= reading["columns"].items()
        and request.encoding in (None, reading["encoding"])
    ):
        return False
    sources = fingerprint_corpus(request.paths)
    if not old.additions:
        return sources == old.corpus.sources
    # A pattern such as *.ris lists the files in another order than they were added in.
    return any(file_hashes(sources) == file_hashes(known.sources) for known in old.corpora)


def _has_same_documents(folder: RunFolder, old: Manifest, staged: CorpusStamp) -> bool:
    """Additions give records other ids and places, so after one only their content counts."""
    if not old.additions:
        return staged.fingerprint == old.corpus.fingerprint
    held, given = stored_digests(folder.documents), stored_digests(folder.staged(folder.documents))
    return any(set(given) == set(held[: known.documents]) for known in old.corpora)


def file_hashes(sources: Iterable[dict[str, str]]) -> set[str]:
    """The SHA-256 of each of a corpus's inputs."""
    return {source["sha256"] for source in sources}


def _reading(request: Request) -> dict[str, Any]:
    return {"columns": asdict(request.columns), "encoding": request.encoding}


def _stage_corpus(folder: RunFolder, request: Request, progress: Progress) -> CorpusStamp:
    summary = CorpusSummary()
    documents = request.documents
    if request.paths:
        documents = read_corpus(
            request.paths, request.columns, encoding=request.encoding, summary=summary
        )
    stored = store_documents(reported(documents, progress), folder.staged(folder.documents))
    if stored.documents == 0:
        names = ", ".join(map(str, request.paths)) or "the corpus"
        raise RaksError(f"found no documents in {names}; give a corpus with at least one")
    return CorpusStamp(
        sources=fingerprint_corpus(request.paths) if request.paths else [],
        reading=_reading(request),
        repeated_ids=summary.repeated_ids,
        warnings=summary.warnings(),
        **stored._asdict(),
    )


def reported(documents: Iterable[Document], progress: Progress) -> Iterator[Document]:
    """The documents, with `progress` told as they are read."""
    progress("Reading", 0, None)
    for count, document in enumerate(documents, 1):
        yield document
        if count % DOCUMENTS_BETWEEN_REPORTS == 0 or len(document.text) > LONG_TEXT:
            progress("Reading", count, None)


def _stage_model(
    folder: RunFolder, request: Request, corpus: CorpusStamp, executor: Executor, progress: Progress
) -> tuple[ModelStamp, GraphStamp]:
    """Fit or copy the model. Returns its stamp, and that of the graph to search."""
    staged, start, settings = folder.staged(folder.model), request.start, request.settings
    staged.mkdir()
    if request.model is not None:
        graph = request.model.manifest.graph if start.grows else start.stamp
        assert graph is not None
        return _copy_model(request.model, staged), graph

    progress("Learning the corpus's terms", 0, None)
    documents = folder.staged(folder.documents)
    repeats = request.repeats(documents, corpus).keys()
    sample = sample_documents(
        documents, corpus.documents, settings.sample_size, settings.seed, repeats
    )
    grow_in = staged / GRAPH_FOLDER if start.grows else None
    fitted = fit_model(
        [*sample.values()], start.graph, settings, grow_in, executor.shares([*sample])
    )
    fitted.save(staged)
    model = ModelStamp(
        files=fingerprint_files(staged),
        language=fitted.extractor.model.language,
        known_share=fitted.links.known_share,
    )
    return model, GraphStamp.of(fitted.graph, is_grown=start.grows)


def _copy_model(run: Run, target: Path) -> ModelStamp:
    source, files = RunFolder(run.path).model, run.manifest.model.files
    if damaged := first_damaged(source, files):
        raise RaksError(f"{damaged} is missing or damaged; restore it, or map without --model")
    for name in files:
        member(target, name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)
    return run.manifest.model.model_copy(update={"taken_from": str(run.path.resolve())})
