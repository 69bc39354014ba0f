"""A fitted clustering, which can be saved and can assign new documents."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from mapping_pipeline import migrations
from mapping_pipeline.clustering.cores import Cores, margins
from mapping_pipeline.clustering.counts import Counts, count_features
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.feature_sets import Features
from mapping_pipeline.clustering.features import Featuriser, Views
from mapping_pipeline.clustering.fusion import FusedSpace, View
from mapping_pipeline.clustering.model_files import read_model, write_fields
from mapping_pipeline.clustering.naming import Name
from mapping_pipeline.clustering.neighbours import Vectors
from mapping_pipeline.clustering.outliers import OutlierRule
from mapping_pipeline.clustering.partition import closest_centres
from mapping_pipeline.clustering.scoring import Agreement
from mapping_pipeline.clustering.space import Space, unit
from mapping_pipeline.clustering.themes import Theme
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.records import Record
from raks.errors import RaksError

VECTORS_FILE = "vectors.npy"
TYPICAL = 5
UNUSABLE_NAME = "no usable text"


class HasPairs(Protocol):
    """A run."""

    def pairs(self) -> Iterable[tuple[Document, Record]]:
        """Each document with its record."""


@dataclass(frozen=True)
class Cluster:
    """One group of documents, or a sub-theme of one.

    Attributes:
        number: From 0; a sub-theme's counts within its cluster.
        size: Its documents, without those that repeat another.
        concepts: The labels of its most distinctive graph concepts.
        typical: The rows, from 0, of its most typical documents.
        subthemes: Its parts; none if it is small.
    """

    number: int
    name: str
    size: int
    concepts: list[str]
    typical: list[int]
    subthemes: "list[Cluster]" = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Clusters:
    """Some documents' clusters, whether just fitted or read from a run.

    Attributes:
        assignments: Each document's cluster number in input order, or -1 if it has no usable text.
        features: `fused`, `graph` or `text`.
        model_path: The folder of `model`, where it is stored in a run.
        agreement: For each feature set, where `cluster_run` was given labels. It is not stored.
        subthemes: Each document's sub-theme within its cluster, or -1.
        firmness: How firmly each document belongs, from 0 to 1.
        outliers: Whether each document is off the corpus's subject. It still has a cluster.
        is_edited: Whether a user has corrected them.
        given_names: Those of their names that a user gave.
    """

    assignments: NDArray[np.int32] = field(repr=False)
    clusters: list[Cluster]
    features: str
    seed: int
    model_path: Path | None = None
    agreement: dict[str, Agreement] = field(default_factory=dict)
    subthemes: NDArray[np.int32] = field(repr=False, kw_only=True)
    firmness: NDArray[np.float32] = field(repr=False, kw_only=True)
    outliers: NDArray[np.bool_] = field(repr=False, kw_only=True)
    is_edited: bool = field(default=False, kw_only=True)
    given_names: tuple[str, ...] = field(default=(), repr=False, kw_only=True)
    _model: "ClusterModel | None" = field(default=None, repr=False)
    _vectors: Vectors | None = field(default=None, repr=False)

    @cached_property
    def model(self) -> "ClusterModel":
        """The fitted model, which assigns new documents."""
        return self._model or ClusterModel.load(str(self.model_path))

    @property
    def names(self) -> dict[int, str]:
        """Each cluster's name by its number, -1 included."""
        return {-1: UNUSABLE_NAME} | {cluster.number: cluster.name for cluster in self.clusters}

    @property
    def summaries(self) -> list[Cluster]:
        """Another name for `clusters`."""
        return self.clusters

    def vectors(self, source: Counts | HasPairs) -> Vectors:
        """The unit vectors that were clustered, embeddings included; zero for cluster -1.

        `source` is the run or its counts. It is read only if the vectors were not stored.
        """
        if (vectors := self.stored_vectors()) is not None:
            return vectors
        counts = source if isinstance(source, Counts) else count_features(source.pairs())
        return self.model.embed(counts)

    def stored_vectors(self) -> Vectors | None:
        """The same, if they are at hand."""
        if self._vectors is None and self.model_path is not None:
            with suppress(OSError, ValueError, EOFError):
                return np.load(self.model_path / VECTORS_FILE, allow_pickle=False)
        return self._vectors


class Placed(NamedTuple):
    """Documents in a model's space.

    Attributes:
        vectors: What k-means sees.
        wide: The unsmoothed projections on all the axes, which keep finer differences.
        views: What both were made from.
    """

    vectors: Vectors
    wide: NDArray[np.float32]
    views: Views


@dataclass(frozen=True, eq=False)
class ClusterModel:
    """All that it takes to put a document in its cluster.

    Attributes:
        centres: Those of k-means.
        names: Each cluster's name and concepts.
        homes: The cluster of each centre. A merged cluster has several centres.
        metric: Multiplies vectors and centres before their distance is taken, if there is one.
        cores: What typical documents are chosen by. None until there are clusters.
        outlier_rule: None until then too.
        embedding_size: The length of the embeddings, or 0 if there were none.
        encoder: The name of the model that made them: the built-in one, or one that a user named.
        embedding_digest: Their SHA-256.
        encoder_probe: The encoder's vector of a fixed text, which shows if it has changed.

    >>> from mapping_pipeline import Run, count_features
    >>> run = Run.open("run")
    >>> run.clusters.model.save("my-model")
    >>> found = ClusterModel.load("my-model").assign(count_features(run.pairs()))
    >>> found.clusters == run.clusters.clusters
    True
    """

    features: Features
    seed: int
    featuriser: Featuriser = field(repr=False)
    space: FusedSpace | Space = field(repr=False)
    centres: NDArray[np.float32] = field(repr=False)
    names: list[Name] = field(default_factory=list)
    homes: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32), repr=False)
    themes: list[Theme] = field(default_factory=list, repr=False)
    metric: NDArray[np.float32] | None = field(default=None, repr=False)
    cores: Cores | None = field(default=None, repr=False)
    outlier_rule: OutlierRule | None = field(default=None, repr=False, kw_only=True)
    embedding_size: int = 0
    encoder: str | None = None
    embedding_digest: str | None = field(default=None, repr=False)
    encoder_probe: NDArray[np.float32] | None = field(default=None, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(migrations.cluster_model(state, Cores, OutlierRule))

    @property
    def embedded_by(self) -> str:
        """The encoder's name, `given` for a user's own vectors, or `none`."""
        return self.encoder or ("given" if self.embedding_size else "none")

    def embed(self, counts: Counts) -> Vectors:
        """Each document's unit vector in the space that was clustered."""
        return self.place(counts).vectors

    def place(self, counts: Counts) -> Placed:
        """Where documents lie. A repeat lies with its original, and one with no text at zero."""
        if counts.embeddings is None and self.encoder == BuiltInEncoder.name:
            vectors = BuiltInEncoder().encode(counts.passages(self.features))
            counts = replace(counts, embeddings=vectors)
        size = 0 if counts.embeddings is None else counts.embeddings.shape[1]
        if size != self.embedding_size:
            raise RaksError(
                f"the clusters were made with embeddings of {self.embedding_size} numbers, "
                f"and these documents' have {size}; use the same model for both"
            )
        views = self.featuriser.views(counts)
        if (counts.originals != np.arange(len(counts))).any():
            views = {name: rows[counts.originals] for name, rows in views.items()}
        with threadpool_limits(1):
            vectors, wide = self.space.place(views)
        vectors[~counts.usable[counts.originals]] = 0
        return Placed(vectors, wide, views)

    def assign(self, counts: Counts) -> Clusters:
        """Put documents in the nearest of the existing clusters."""
        with threadpool_limits(1):
            return self.assign_placed(counts, self.place(counts))

    def assign_placed(self, counts: Counts, placed: Placed) -> Clusters:
        """The same for documents that are already placed."""
        usable = counts.usable[counts.originals]
        nearest = closest_centres(placed.vectors, self.centres, self.metric)
        assignments = np.where(usable, self.homes[nearest], -1).astype(np.int32)
        assert self.cores is not None and self.outlier_rule is not None
        likeness = self.cores.likeness(placed.views, nearest)
        outliers = usable & self.outlier_rule.flags(placed.views, counts.is_short[counts.originals])
        firmness = np.where(usable & ~outliers, self.margins(placed.vectors), 0)
        subthemes = self._subthemes(placed.wide, np.where(usable, nearest, -1))
        firsts = np.flatnonzero(counts.originals == np.arange(len(counts)))
        ranked = firsts[np.lexsort((-firmness[firsts], -(likeness * firmness)[firsts]))]
        return Clusters(
            assignments,
            self._described(ranked, assignments, subthemes),
            self.features,
            self.seed,
            subthemes=subthemes,
            firmness=firmness,
            outliers=outliers,
            _model=self,
            _vectors=placed.vectors,
        )

    def margins(self, vectors: Vectors) -> NDArray[np.float32]:
        """How far inside its cluster each vector is, from 0 on a border to 1 at the centre."""
        if self.metric is None:
            return margins(vectors, self.centres, self.homes)
        return margins(vectors @ self.metric, self.centres @ self.metric, self.homes)

    def themes_of(self, number: int) -> list[Theme]:
        """A cluster's sub-themes, in the order of their numbers."""
        return [theme for theme in self.themes if self.homes[theme.parent] == number]

    def save(self, folder: str | Path) -> None:
        """Write the model as JSON and NumPy arrays."""
        write_fields(Path(folder), {one.name: getattr(self, one.name) for one in fields(self)})

    @classmethod
    def load(cls, folder: str | Path) -> "ClusterModel":
        """Read a saved model."""
        return read_model(Path(folder), cls)

    def _subthemes(
        self, wide: NDArray[np.float32], nearest: NDArray[np.int32]
    ) -> NDArray[np.int32]:
        subthemes = np.full(len(wide), -1, np.int32)
        for parent in {theme.parent for theme in self.themes}:
            themes = self.themes_of(self.homes[parent])
            own = np.flatnonzero([theme.parent == parent for theme in themes])
            members, centres = nearest == parent, np.array([themes[part].centre for part in own])
            subthemes[members] = own[
                closest_centres(unit(wide[members]), centres) if len(own) > 1 else 0
            ]
        return subthemes

    def _described(
        self, ranked: NDArray[np.intp], assignments: NDArray[np.int32], subthemes: NDArray[np.int32]
    ) -> list[Cluster]:
        """The clusters of the rows that count, which are given most typical first."""
        clusters = []
        for number, (name, concepts) in enumerate(self.names):
            rows, parts = ranked[assignments[ranked] == number], []
            for part, theme in enumerate(self.themes_of(number)):
                own = rows[subthemes[rows] == part]
                parts.append(
                    Cluster(part, theme.name, len(own), theme.concepts, own[:TYPICAL].tolist())
                )
            clusters.append(
                Cluster(number, name, len(rows), concepts, rows[:TYPICAL].tolist(), parts)
            )
        return clusters


Clustering, ClusterSummary = Clusters, Cluster
migrations.alias_pickled_modules(FusedSpace, View)
