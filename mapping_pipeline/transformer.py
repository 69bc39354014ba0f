"""A scikit-learn transformer from texts to sparse subgraph features."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Self, get_args

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from mapping_pipeline.clustering import Counts, Features, Featuriser, count_features
from mapping_pipeline.clustering.encoder import DIMENSIONS, BuiltInEncoder
from mapping_pipeline.corpus import Document, DuplicateFinder, checked_documents
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.mapping.mapper import Mapper
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.run.advice import warn_of_drift
from mapping_pipeline.run.documents import sample_rows
from mapping_pipeline.run.folder import fingerprint_files, unpack_files
from mapping_pipeline.run.graph_choice import choose_graph
from mapping_pipeline.run.manifest import GRAPH_FOLDER, GraphStamp
from mapping_pipeline.settings import SettingsSource, settings_from
from raks.backends import BackendName
from raks.errors import RaksError, check_choice
from raks.graph.store import Graph

CHUNK_SIZE = 100

Texts = Iterable[str | Document]


class SubgraphVectorizer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns texts into the sparse features that `raks cluster` works from.

    A pickle holds the fitted model with its grown graph. Of a graph that was not grown, it holds
    only the place and the fingerprint.

    Args:
        graph: As for `map_corpus`. Default: "science", grown from the texts.
        features: From the subgraphs (`graph`), the text (`text`), or both (`fused`).
        subgraph_vectors: Add the built-in encoder's vector of each subgraph, as the columns
            `vector:0` to `vector:383`. Unlike the others, these can be negative.
        settings: A `Settings`, a dict of its values, a TOML file or a preset's name.
        backend: Where the search explores.

    >>> texts = ["Object detection for drones", "Access control and data privacy"]
    >>> SubgraphVectorizer("graph").fit_transform(texts).shape[0]
    2
    """

    subgraph_vectors = False  # for a pickle that has no such attribute

    def __init__(
        self,
        graph: str | Path | Graph | None = None,
        *,
        features: Features = "fused",
        subgraph_vectors: bool = False,
        settings: SettingsSource = None,
        backend: BackendName = "auto",
    ) -> None:
        self.graph = graph
        self.features = features
        self.subgraph_vectors = subgraph_vectors
        self.settings = settings
        self.backend = backend

    def fit(self, X: Texts, y: object = None) -> Self:  # noqa: N803
        """Fit the keyword model and choose the columns. `X` holds strings or Documents."""
        self._fit(X)
        return self

    def fit_transform(self, X: Texts, y: object = None) -> sparse.csr_matrix:  # noqa: N803
        """The same as `fit` and then `transform`, with each text searched once."""
        return self._matrix(self._fit(X))

    def transform(self, X: Texts) -> sparse.csr_matrix:  # noqa: N803
        """One row for each text, which does not depend on the other texts."""
        check_is_fitted(self)
        return self._matrix(count_features(self._pairs(_documents(X))))

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The columns' names, such as `word:robot` and `node:Q11012`."""
        check_is_fitted(self)
        added = [f"vector:{column}" for column in range(DIMENSIONS) if self.subgraph_vectors]
        return np.asarray(self.featuriser_.names + added, dtype=object)

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_mapper": None}

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags

    def _matrix(self, counts: Counts) -> sparse.csr_matrix:
        matrix = self.featuriser_.transform(counts)
        if not self.subgraph_vectors:
            return matrix
        vectors = BuiltInEncoder().encode(counts.subgraphs)
        return sparse.hstack([matrix, sparse.csr_matrix(vectors)], format="csr")

    def _fit(self, texts: Texts) -> Counts:
        check_choice("features", self.features, get_args(Features))
        documents = _documents(texts)
        if not documents:
            raise RaksError("found no texts to fit on; give at least one")
        settings = settings_from(self.settings)
        start = choose_graph(self.graph, settings.grow)
        finder = DuplicateFinder()
        firsts = [
            one for one in documents if not (settings.find_duplicates and finder.first_of(one))
        ]
        rows = sorted(sample_rows(len(firsts), settings.sample_size, settings.seed))
        folder = self._new_folder()
        grow_in = folder / GRAPH_FOLDER if start.grows else None
        model = fit_model([firsts[row] for row in rows], start.graph, settings, grow_in)
        model.save(folder)
        self._model_files = {
            name: (folder / name).read_bytes() for name in fingerprint_files(folder)
        }
        self._mapper: Mapper | None = Mapper(model, self.backend)
        self._settings = settings
        self._graph_stamp = GraphStamp.of(model.graph, is_grown=start.grows)
        counts = count_features(self._pairs(documents))
        self.featuriser_ = Featuriser.fit(counts, self.features)
        return counts

    def _pairs(self, documents: list[Document]) -> Iterator[tuple[Document, dict[str, Any]]]:
        mapper = self._mapper = self._mapper or self._load_mapper()
        for start in range(0, len(documents), CHUNK_SIZE):
            chunk = documents[start : start + CHUNK_SIZE]
            yield from zip(chunk, mapper.map(chunk), strict=True)

    def _load_mapper(self) -> Mapper:
        """Load after unpickling. `set_params(graph=...)` says where a moved graph is."""
        folder, place = self._new_folder(), self.graph
        unpack_files(self._model_files, folder)
        # A relative path may be in another working folder now.
        if self._graph_stamp.is_grown or (
            isinstance(place, str | Path) and not Path(place).exists()
        ):
            place = None
        model = Model.load(folder, self._graph_stamp.open(place, folder), self._settings)
        warn_of_drift(folder)
        return Mapper(model, self.backend)

    def _new_folder(self) -> Path:
        """A folder for the model and its grown graph, which is removed with this object."""
        folder = Path(tempfile.mkdtemp(prefix="raks-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder


def _documents(texts: Texts) -> list[Document]:
    if isinstance(texts, str | bytes) or getattr(texts, "ndim", 1) != 1:
        raise RaksError(
            f"expected a list or one column of texts, not a {type(texts).__name__} like this one"
        )
    documents = []
    for row, text in enumerate(texts):
        if not isinstance(text, str | Document):
            raise RaksError(f"row {row} is {text!r:.40}, not text; replace a missing text by ''")
        documents.append(text if isinstance(text, Document) else Document(str(row), text=str(text)))
    return list(checked_documents(documents))
