"""`TopicMap`: a run as a scikit-learn clusterer, for notebooks."""

import logging
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from mapping_pipeline.clustering import Clusters, Features
from mapping_pipeline.clustering.embeddings import checked_embeddings
from mapping_pipeline.corpus import Columns, documents_of
from mapping_pipeline.export import ExportFormat, export_run
from mapping_pipeline.export.picture import Picture
from mapping_pipeline.report import map_svg, subgraph_svg, trends_svg, write_report
from mapping_pipeline.review import Review
from mapping_pipeline.run import Added, Run, add_papers, cluster_run, edit_clusters, map_corpus
from mapping_pipeline.run.copying import copy_run, files_of
from mapping_pipeline.run.creating_clusters import check_cluster_options
from mapping_pipeline.run.embeddings import Embeddings, early_encoder
from mapping_pipeline.run.folder import unpack_files
from mapping_pipeline.run.graph_choice import NO_GRAPH
from mapping_pipeline.run.news import latest_addition
from mapping_pipeline.settings import SettingsSource, settings_from
from raks.backends import BackendName
from raks.errors import RaksError
from raks.graph.store import Graph
from raks.progress import Progress, no_progress

logger = logging.getLogger(__name__)

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_READ_FROM_THE_RUN = ("run_", "labels_", "clusters_", "papers_", "added_", "_review")


def _asking(
    question: Callable[Concatenate[Review, Arguments], Answer],
) -> Callable[Concatenate["TopicMap", Arguments], Answer]:
    """A method of `Review` as one of `TopicMap`."""

    @wraps(question)
    def ask(topics: "TopicMap", /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        check_is_fitted(topics)
        return question(topics._review, *args, **kwargs)

    return ask


class TopicMap(ClusterMixin, BaseEstimator):
    """Maps papers to subgraphs, clusters them, and answers a reviewer's questions.

    Args:
        clusters: How many. Default: chosen from the data.
        graph: As for `map_corpus`. Default: "science", grown from the papers.
        features: From the subgraphs (`graph`), the text (`text`), or both (`fused`).
        embeddings: Sentence vectors or their model, as for `cluster_run`.
        seed: The same seed gives the same clusters.
        settings: A `Settings`, a dict of its values, a TOML file or a preset's name.
        columns: The columns to read, where their usual names do not find them.
        workers: Processes to map with. Default: up to one for each core, where they pay.
        backend: Where the search explores.

    Attributes:
        labels_: Each paper's cluster, or -1 if it has no usable text.
        clusters_: A row for each cluster.
        papers_: A row for each paper, as from `Run.to_pandas`.
        added_: What the latest `add` brought, or None.
        run_: The run behind all this, in a temporary folder that lasts as long as it does.

    >>> topics = TopicMap(clusters=6, graph="graph").fit(pd.read_csv("papers.csv"))
    >>> topics.labels_.shape, len(topics.clusters_), len(topics.predict(["Video over Wi-Fi"]))
    ((60,), 6, 1)
    """

    def __init__(
        self,
        clusters: int | None = None,
        *,
        graph: str | Path | Graph | None = None,
        features: Features = "fused",
        embeddings: Embeddings | None = None,
        seed: int = 0,
        settings: SettingsSource = None,
        columns: Columns | None = None,
        workers: int | None = None,
        backend: BackendName = "auto",
    ) -> None:
        self.clusters = clusters
        self.graph = graph
        self.features = features
        self.embeddings = embeddings
        self.seed = seed
        self.settings = settings
        self.columns = columns
        self.workers = workers
        self.backend = backend

    def fit(
        self,
        papers: Any,
        y: object = None,
        *,
        embeddings: Embeddings | None = None,
        progress: Progress = no_progress,
    ) -> Self:
        """Map and cluster strings, a DataFrame, Documents, or the corpus at one or more Paths.

        `embeddings`, such as an array with a row for each paper, overrides the constructor's.
        """
        check_cluster_options(self.clusters, self.features, self.seed)
        embeddings = self.embeddings if embeddings is None else embeddings
        corpus = self._corpus(papers, embeddings)
        early = early_encoder(embeddings, self.features)
        options = {"settings": settings_from(self.settings), "embeddings": early, **self._options}
        run = _temporary_run(
            lambda out: map_corpus(corpus, out, graph=self.graph, progress=progress, **options)
        )
        cluster_run(
            run,
            clusters=self.clusters,
            features=self.features,
            seed=self.seed,
            embeddings=early or embeddings,
            progress=progress,
        )
        return self._read(run)

    def predict(self, papers: Any, *, embeddings: Embeddings | None = None) -> NDArray[np.int32]:
        """The cluster of each new paper, with no refit. After vectors in `fit`, give theirs too."""
        options = self._for_new_papers(embeddings)
        corpus = self._corpus(papers, embeddings)
        with tempfile.TemporaryDirectory(prefix="raks-", ignore_cleanup_errors=True) as out:
            found = map_corpus(corpus, out, model=self.run_, **options).clusters
        assert found is not None
        return found.assignments

    def add(
        self, papers: Any, *, embeddings: Embeddings | None = None, progress: Progress = no_progress
    ) -> Self:
        """Take more papers into the same clusters, as `add_papers` does. See `added_` after it."""
        options = self._for_new_papers(embeddings)
        corpus = self._corpus(papers, embeddings)
        run = _temporary_run(lambda out: copy_run(self.run_, out))
        added = add_papers(run, corpus, progress=progress, **options)
        run.manifest = Run.open(run).manifest  # the folder lasts only as long as this object
        self._read(run).added_ = added
        if added.advice:
            logger.warning("%s", added.advice)
        return self

    def edit(
        self, *, rename: Mapping[int, str] | None = None, merge: Iterable[Iterable[int]] = ()
    ) -> Self:
        """Rename and merge clusters, as `edit_clusters` does. `save` keeps the corrections."""
        edit_clusters(self._fitted_run(), rename=rename, merge=merge)
        return self._read(self.run_)

    def plot(self, *, title: str | None = None) -> Picture:
        """The map of the papers, with the clusters' names."""
        return Picture(map_svg(self._fitted_run(), title=title))

    def plot_trends(self, *, title: str | None = None) -> Picture:
        """The clusters and concepts by year."""
        return Picture(trends_svg(self._fitted_run(), title=title))

    def subgraph(self, paper_id: str | int, *, title: str | None = None) -> Picture:
        """The subgraph of the paper with this `id` in `papers_`."""
        return Picture(subgraph_svg(self._fitted_run(), paper_id, title=title))

    find = _asking(Review.find)
    together = _asking(Review.together)
    edge = _asking(Review.edge)
    cluster = _asking(Review.cluster)
    bridge = _asking(Review.bridge)
    trends = _asking(Review.trends)
    duplicates = _asking(Review.duplicates)

    def export(self, format: ExportFormat, out: str | Path, **options: Any) -> list[Path]:
        """Write the papers for another tool, as `export_run` does."""
        return export_run(self._fitted_run(), format, out, **options)

    def save(self, out: str | Path, *, overwrite: bool = False) -> Path:
        """Write the folder that `raks run` would, report included, and return its path.

        Only with `overwrite` may the folder hold a run of other papers or settings.
        """
        write_report(copy_run(self._fitted_run(), out, overwrite=overwrite))
        return Path(out)

    @classmethod
    def load(cls, run: str | Path | Run) -> Self:
        """Work on a copy of a saved or mapped run, and cluster that if it has no clusters."""
        copy = _temporary_run(lambda out: copy_run(Run.open(run), out))
        found, start = copy.clusters or cluster_run(copy), copy.manifest.start
        topics = cls(
            len(found.clusters),
            graph=start.title if start else NO_GRAPH,
            features=found.model.features,
            embeddings=found.model.encoder,
            seed=found.seed,
            settings=copy.settings,
        )
        return topics._read(copy)

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if run := state.get("run_"):
            state["_files"] = {name: path.read_bytes() for name, path in files_of(run).items()}
        return {name: value for name, value in state.items() if name not in _READ_FROM_THE_RUN}

    def __setstate__(self, state: dict[str, Any]) -> None:
        files = state.pop("_files", None)
        super().__setstate__(state)
        if files:
            self._read(_temporary_run(lambda out: _unpacked(files, out)))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags

    def _corpus(self, papers: Any, embeddings: Embeddings | None) -> list[Any]:
        """Paths or Documents. Vectors that do not fit the latter are refused before any mapping."""
        if not (self.columns is None or isinstance(self.columns, Columns)):
            raise RaksError(f"columns must be like Columns(text='body'), not {self.columns!r}")
        if paths := _paths(papers):
            return paths
        documents = documents_of(papers, self.columns)
        if isinstance(embeddings, np.ndarray):
            checked_embeddings(embeddings, len(documents), "the embeddings")
        return documents

    @property
    def _options(self) -> dict[str, Any]:
        return {"columns": self.columns, "workers": self.workers, "backend": self.backend}

    def _for_new_papers(self, embeddings: Embeddings | None) -> dict[str, Any]:
        place = self._fitted_run().manifest.graph.path
        moved = self.graph if place is not None and not Path(place).exists() else None
        if embeddings is None and _is_encoder(self.embeddings):
            embeddings = self.embeddings
        return self._options | {"graph": moved, "embeddings": embeddings}

    def _read(self, run: Run) -> Self:
        found = run.clusters
        assert found is not None
        self.run_, self.labels_, self.papers_ = run, found.assignments, run.to_pandas()
        self.clusters_ = _cluster_table(found, self.papers_["id"].tolist())
        self._review = Review(run)
        self.added_: Added | None = latest_addition(run, found)
        return self

    def _fitted_run(self) -> Run:
        check_is_fitted(self)
        return self.run_


def _cluster_table(found: Clusters, ids: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "cluster": cluster.number,
            "name": cluster.name,
            "size": cluster.size,
            "subthemes": [part.name for part in cluster.subthemes],
            "concepts": cluster.concepts,
            "typical": [ids[row] for row in cluster.typical],
        }
        for cluster in found.clusters
    )


def _paths(papers: Any) -> list[Path]:
    """In a list, a string is always a text. Alone, it may name a file."""
    if isinstance(papers, os.PathLike | str):
        if isinstance(papers, str) and not os.path.exists(papers):  # noqa: PTH110 (Path's raises on long texts)
            raise RaksError(f"{papers!r:.80} is not a file or folder; to give texts, use a list")
        return [Path(papers)]
    is_list = isinstance(papers, list | tuple) and all(isinstance(p, os.PathLike) for p in papers)
    return list(map(Path, papers)) if is_list else []


def _is_encoder(embeddings: Embeddings | None) -> bool:
    """Whether it is a model that a run cannot store. A named one, the run remembers."""
    return hasattr(embeddings, "encode") and not isinstance(embeddings, str)


def _temporary_run(make: Callable[[Path], Run]) -> Run:
    """Make a run in a new folder, which is removed with the `Run` that is returned."""
    folder = Path(tempfile.mkdtemp(prefix="raks-"))
    try:
        run = make(folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(run, shutil.rmtree, folder, ignore_errors=True)
    return run


def _unpacked(files: Mapping[str, bytes], folder: Path) -> Run:
    unpack_files(files, folder)
    return Run.open(folder)
