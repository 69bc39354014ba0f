"""manifest.json: what a run was made from, and how far it has come."""

import json
import platform
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, ValidationError

from mapping_pipeline import migrations
from mapping_pipeline.run.summary import Summary
from raks.errors import RaksError
from raks.files import atomic_write
from raks.graph.manifest import MANIFEST_NAME

if TYPE_CHECKING:
    from raks.graph.store import Graph

FORMAT = "raks-run"
FORMAT_VERSION = 3
MODEL_FOLDER = "model"
GRAPH_FOLDER = "graph"
"""Where in a model's folder its grown graph lies."""
LIBRARIES = ("raks", "gensim", "numba", "numpy", "scikit-learn", "scipy", "spacy")


class CorpusStamp(BaseModel, frozen=True):
    """The corpus of a run.

    Attributes:
        sources: The name and SHA-256 of each input, the added ones too.
        reading: The columns and the encoding that the user named at first.
        fingerprint: The SHA-256 of documents.jsonl: of the content, however it was saved.
        size: The bytes in documents.jsonl.
        warnings: What the readers had to say.
    """

    sources: list[dict[str, str]]
    reading: dict[str, Any]
    documents: int
    fingerprint: str
    size: int
    repeated_ids: int
    warnings: list[str]

    def __str__(self) -> str:
        names = [source["name"] for source in self.sources]
        shown = ", ".join(names[:3]) + (", ..." if len(names) > 3 else "")
        origin = f" from {shown}" if shown else ""
        return f"{self.documents:,} documents{origin}, fingerprint {self.fingerprint[:8]}"


class Addition(BaseModel, frozen=True):
    """Papers that were added to a finished run.

    Attributes:
        before: The corpus until then. Its `documents` is the row of the first added one.
        version: Of the raks that mapped them.
        centres: The SHA-256 of the centres of the clusters that they were put in, if any.
    """

    before: CorpusStamp
    version: str
    centres: str | None


class GraphStamp(BaseModel, frozen=True):
    """A graph that a run uses.

    Attributes:
        path: None for a grown graph, and for a graph of the catalogue, wherever that is cached.
        name: In the catalogue.
        is_grown: Whether it was grown from the corpus, and is stored with the model.
    """

    path: str | None
    fingerprint: str
    nodes: int
    edges: int
    mean_hops: float
    credit: str | None
    name: str | None = None
    is_grown: bool = False

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        vars(self).update(migrations.graph_stamp(vars(self)))

    @classmethod
    def of(cls, graph: "Graph", *, is_grown: bool = False) -> "GraphStamp":
        """Describe an open graph."""
        name = None if is_grown else graph.name
        return cls(
            path=None if name or is_grown else str(Path(graph.path).resolve()),
            fingerprint=graph.fingerprint,
            nodes=graph.node_count,
            edges=graph.edge_count,
            mean_hops=graph.mean_hops,
            credit=graph.credit,
            name=name,
            is_grown=is_grown,
        )

    @property
    def title(self) -> str:
        """Its name or its place."""
        return "the grown graph" if self.is_grown else str(self.name or self.path)

    def is_same_graph(self, other: "Graph | GraphStamp") -> bool:
        """Whether the other graph gives the same answers, wherever it lies."""
        return (self.fingerprint, self.mean_hops) == (other.fingerprint, other.mean_hops)

    def open(self, path: "str | Path | Graph | None" = None, model: Path | None = None) -> "Graph":
        """Open this graph, at `path` if it has moved, and refuse any other.

        `model` is the folder of the model, which holds a grown graph.
        """
        from raks.graph.catalogue import named_graph, open_graph
        from raks.graph.store import Graph

        if path is not None:
            graph = path if isinstance(path, Graph) else open_graph(path)
        elif self.is_grown:
            assert model is not None
            graph = Graph(model / GRAPH_FOLDER)
        elif self.path is None:
            graph = named_graph(self.title)
        elif Path(self.path).exists():
            graph = Graph(self.path)
        else:
            raise RaksError(f"the run's graph is not at {self.path}; name its place with --graph")
        if not self.is_same_graph(graph):
            raise RaksError(
                f"the graph at {graph.path} (fingerprint {graph.fingerprint[:8]}) is not the "
                f"run's graph ({self}); put that one there, or name its place with --graph"
            )
        return graph

    def __str__(self) -> str:
        return f"{self.title}, {self.nodes:,} nodes, fingerprint {self.fingerprint[:8]}"


class ModelStamp(BaseModel, frozen=True):
    """The keyword model of a run.

    Attributes:
        files: The SHA-256 of each file under model/.
        taken_from: The run that fitted it, where that is another.
        language: The code of the language of most of the sample.
        known_share: Of the sample's keywords, the share that the starting graph knows.
    """

    files: dict[str, str]
    taken_from: str | None = None
    language: str = "en"
    known_share: float | None = None


class Manifest(BaseModel, frozen=True):
    """The record of a run.

    Attributes:
        state: `preparing` while files are moved into place, then `mapping`, then `finished`.
        graph: The graph that was searched.
        base: What that was grown from; None if it was not, or grew from the corpus alone.
        has_unmarked_repeats: Whether its records lack `duplicate_of`, though nobody asked for that.
        subgraphs_size: The bytes in subgraphs.jsonl, once finished.
        additions: Oldest first. `corpus` and `summary` include them.
    """

    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    state: Literal["preparing", "mapping", "finished"]
    versions: dict[str, str]
    settings: dict[str, Any]
    corpus: CorpusStamp
    graph: GraphStamp
    base: GraphStamp | None = None
    model: ModelStamp
    summary: Summary = Summary()
    has_unmarked_repeats: bool = False
    subgraphs_size: int = 0
    additions: list[Addition] = []

    @property
    def corpora(self) -> list[CorpusStamp]:
        """The corpus as it was first mapped, and after each addition."""
        return [*(addition.before for addition in self.additions), self.corpus]

    @property
    def start(self) -> GraphStamp | None:
        """The graph that the run started from, or None if it grew one from the corpus alone."""
        return self.base if self.graph.is_grown else self.graph

    @classmethod
    def read(cls, path: Path) -> "Manifest":
        """Read a manifest, and refuse a foreign, damaged or newer one."""
        content = read_versioned(path, FORMAT, FORMAT_VERSION)
        try:
            return cls.model_validate(migrations.run_manifest(content))
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))
            raise RaksError(f"{path} is damaged at {place}; map into a new folder") from error

    def write(self, path: Path) -> None:
        """Replace the manifest in one step."""
        with atomic_write(path) as stream:
            json.dump(self.model_dump() | {"format_version": FORMAT_VERSION}, stream, indent=2)
            stream.write("\n")


def open_run_graph(folder: Path) -> "Graph":
    """The graph of a run. `raks.open_graph` finds this through an entry point."""
    return Manifest.read(folder / MANIFEST_NAME).graph.open(model=folder / MODEL_FOLDER)


def read_versioned(path: Path, name: str, version: int) -> dict[str, Any]:
    """Read a JSON file that states its `format`, and a `format_version` up to this one."""
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError, IsADirectoryError):
        content = None
    if not isinstance(content, dict) or content.get("format") != name:
        raise RaksError(f"{path} is damaged or is not a {name} file; use another run folder")
    found = content.get("format_version")
    if not isinstance(found, int) or not 1 <= found <= version:
        raise RaksError(
            f"{path} has format version {found}, and this raks reads up to {version}; "
            "upgrade raks, or use another run folder"
        )
    return content


def installed_versions() -> dict[str, str]:
    """The versions of what can affect a run's output."""
    versions = {"python": platform.python_version()}
    for library in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions


def changed_values(
    old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = ""
) -> Iterator[str]:
    """Name each value that differs between two nested mappings."""
    for key in {**old, **new}:
        before, now = old.get(key), new.get(key)
        if isinstance(before, Mapping) and isinstance(now, Mapping):
            yield from changed_values(before, now, f"{prefix}{key}.")
        elif before != now:
            yield f"{prefix}{key} was {json.dumps(before)}, now {json.dumps(now)}"
