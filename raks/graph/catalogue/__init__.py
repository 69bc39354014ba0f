"""Opening a graph by its folder or its name. docs/catalogue.md describes the names."""

from importlib.metadata import entry_points
from pathlib import Path

from raks.errors import RaksError
from raks.graph.catalogue.cached import named_graph
from raks.graph.catalogue.entries import CATALOGUE, DEFAULT_NAME
from raks.graph.catalogue.supply import GraphUnavailableError
from raks.graph.manifest import FORMAT, MANIFEST_NAME, manifest_fields
from raks.graph.store import Graph

__all__ = ["CATALOGUE", "GraphUnavailableError", "named_graph", "open_graph"]

OPENERS = "raks.graph_openers"
"""Entry points that open the graph of another kind of folder, named by its manifest's format."""


def open_graph(path: str | Path | None = None) -> Graph:
    """Open a folder made by `build_graph`, the graph of a run, or a graph of the catalogue.

    The catalogue has "science", "cso", "mesh" and "nasa", which are fetched on first use. A graph
    or run in a folder of that name wins. With no argument, the graph is "cso".

    Raises:
        GraphUnavailableError: The graph is not cached, and its files cannot be fetched.

    Example:
        >>> open_graph("run").fingerprint == open_graph("graph").fingerprint
        True
    """
    if path is None:
        return named_graph(DEFAULT_NAME)
    folder = Path(path)
    if str(path) in CATALOGUE and not (folder / MANIFEST_NAME).exists():
        return named_graph(str(path))
    if not folder.exists():
        raise RaksError(
            f"the graph {folder} does not exist; make it with `raks build`, "
            f"or name one of {', '.join(CATALOGUE)}"
        )
    if (kind := manifest_fields(folder).get("format", FORMAT)) != FORMAT:
        for opener in entry_points(group=OPENERS, name=str(kind)):
            return opener.load()(folder)
    return Graph(folder)
