"""`map_corpus`: from a corpus to a finished run."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import Any, get_args

from mapping_pipeline.corpus import Columns, checked_documents
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.run.advice import advise, warn_of_drift
from mapping_pipeline.run.creating_clusters import assign_clusters, embeddings_to_assign
from mapping_pipeline.run.documents import chunk_size, read_chunks
from mapping_pipeline.run.early_encoder import EarlyEncoder
from mapping_pipeline.run.embeddings import Embeddings, check_same_model
from mapping_pipeline.run.folder import RunFolder
from mapping_pipeline.run.graph_choice import GraphChoice, choose_graph, graph_of_run
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.output import append_and_finish, recover
from mapping_pipeline.run.preparing import Request, changed_settings, start_or_continue
from mapping_pipeline.run.reading import Run
from mapping_pipeline.run.workers.executors import Executor, choose_executor, settle_backend
from mapping_pipeline.run.workers.job import Job
from mapping_pipeline.settings import Settings, stored_settings
from raks.backends import BackendName
from raks.errors import RaksError, check_choice
from raks.graph.store import Graph
from raks.progress import Progress, no_progress

logger = logging.getLogger(__name__)

Corpus = str | Path | Iterable[str | Path] | Iterable[Document]


def map_corpus(
    corpus: Corpus,
    out: str | Path,
    *,
    graph: str | Path | Graph | None = None,
    settings: Settings | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    model: str | Path | Run | None = None,
    embeddings: Embeddings | None = None,
    workers: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    backend: BackendName = "auto",
    overwrite: bool = False,
    progress: Progress = no_progress,
) -> Run:
    """Map every document of a corpus to its subgraphs, or carry on where the same call stopped.

    The graph and settings that a call leaves unsaid are those of `model`, or of the run that is
    already in `out` unless it is overwritten, or else the defaults.

    Args:
        corpus: A file or folder, several of them, or documents.
        out: The run folder.
        graph: A built graph, a run, a name such as "mesh", or "none" for the corpus alone. It is
            grown only if the settings say so. Default: "science", grown.
        settings: A `Settings`, such as `load_settings` gives.
        columns: The corpus's columns, where guessing fails.
        encoding: The corpus's text encoding, where guessing fails.
        model: An earlier run, whose keyword model and clusters are used with no refit.
        embeddings: Of these documents, as for `cluster_run`, if `model` was clustered with any.
        workers: Processes, this one included. Default: up to one for each core, where they pay.
        threads: The most workers, as each has one thread.
        scheduler: A Dask scheduler's address, or `local` to start one.
        backend: Where the search explores.
        overwrite: Replace a different or finished run in `out`.
        progress: Told of each stage.

    Raises:
        RaksError: On bad input, or where `out` holds a different run or is in use.
        OSError: Where the disk fills or workers keep dying. Finished chunks are kept.

    >>> run = map_corpus("papers.csv", "my-run", graph="graph")
    >>> run.summary.documents
    60
    """
    check_choice("backend", backend, get_args(BackendName))
    for name, count in (("workers", workers), ("threads", threads)):
        if count is not None and not (isinstance(count, Integral) and count >= 1):
            raise RaksError(f"{name} must be a whole number from 1, not {count!r}")
    folder = RunFolder(out)
    trained = None if model is None else Run.open(model)
    if trained is not None and trained.path.resolve() == folder.path.resolve():
        raise RaksError(f"--model and --out are both {out}; give new papers a folder of their own")
    # An early encoder takes every core, so a cap on threads rules it out.
    early = embeddings if isinstance(embeddings, EarlyEncoder) and not threads else None
    embeddings = embeddings_to_assign(trained, embeddings)
    earlier = folder.run_to_carry_on(overwrite) if trained is None else trained.manifest
    settings = _settings(settings, earlier, trained)
    paths, documents = paths_or_documents(corpus)
    if earlier is not None and (graph is None or trained is not None):
        start = graph_of_run(earlier, graph)
    else:
        start = choose_graph(graph, settings.grow)
    if settings.grow is None:
        settings = settings.model_copy(update={"grow": start.grows})
    request = Request(
        paths=paths,
        documents=documents,
        columns=columns or Columns(),
        encoding=encoding,
        start=start,
        settings=settings,
        model=trained,
        overwrite=overwrite,
        encoder=early,
    )
    if overwrite or not folder.cluster_table.exists():  # or no paper is left to assign
        check_same_model(trained, embeddings)
    if scheduler in (None, "local"):  # other machines choose for themselves
        backend = settle_backend(None if settings.neighbourhood else start.graph, backend)
    executor = choose_executor(workers, threads, scheduler, backend, scratch=folder.staging)

    with folder.claimed():
        with closing(executor), closing(early) if early else nullcontext():
            manifest = start_or_continue(folder, request, executor, progress)
            manifest = _with_graph_place(folder, manifest, start)
            if manifest.state != "finished":
                if earlier is not None:
                    warn_of_drift(folder.model)
                repeats = request.repeats(folder.documents, manifest.corpus)
                _map_remaining(folder, manifest, repeats, backend, executor, progress)
            else:
                logger.info("%s already holds this run, finished", folder.path)
        run = Run.open(folder.path)
        if trained is not None and trained.clusters is not None and run.clusters is None:
            assign_clusters(run, trained, embeddings, progress)
    advise(run.manifest, graph_was_named=graph is not None)
    return run


def _settings(given: Settings | None, earlier: Manifest | None, trained: Run | None) -> Settings:
    if given is not None and not isinstance(given, Settings):
        raise RaksError(f"settings must come from load_settings, not be {given!r}")
    settings = given or Settings()
    if earlier is not None:
        settings = settings.over(stored_settings(earlier.settings))
    if trained is not None and (changes := "; ".join(changed_settings(trained.manifest, settings))):
        raise RaksError(
            f"--model takes its settings from {trained.path} ({changes}); "
            "leave them as they were, or map without --model"
        )
    return settings


def paths_or_documents(corpus: Corpus) -> tuple[list[Path], Iterable[Document]]:
    """A corpus as one or the other."""
    if isinstance(corpus, str | os.PathLike):
        return [Path(corpus)], ()
    if not isinstance(corpus, Iterable) or isinstance(corpus, Mapping) or hasattr(corpus, "iloc"):
        raise RaksError(f"a corpus is paths or Documents, not a {type(corpus).__name__}")
    items: Iterator[Any] = iter(corpus)
    first = next(items, None)
    if isinstance(first, str | os.PathLike):
        return [Path(path) for path in chain([first], items)], ()
    return [], checked_documents(chain([] if first is None else [first], items))


def _with_graph_place(folder: RunFolder, manifest: Manifest, start: GraphChoice) -> Manifest:
    """Record where the graph is now, if it has moved."""
    if start.stamp and not start.grows and manifest.graph.path != start.stamp.path:
        manifest = manifest.model_copy(update={"graph": start.stamp})
        manifest.write(folder.manifest)
    return manifest


def _map_remaining(
    folder: RunFolder,
    manifest: Manifest,
    repeats: Mapping[int, str],
    backend: BackendName,
    executor: Executor,
    progress: Progress,
) -> None:
    summary = recover(folder)
    total = manifest.corpus.documents
    if summary.documents:
        logger.info("Carrying on after %s of %s documents", f"{summary.documents:,}", f"{total:,}")
    executor.prepare(total - summary.documents)
    chunks = read_chunks(folder.documents, summary.documents, chunk_size(total), repeats)
    job = Job(manifest.graph, manifest.settings, folder.model.absolute(), backend)
    append_and_finish(folder, manifest, summary, executor.map(job, chunks), progress)
