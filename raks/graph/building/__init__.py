"""Building a graph folder from tables, RDF and dumps."""

import os
import re
from collections.abc import Iterable
from numbers import Real
from pathlib import Path

from raks.errors import RaksError
from raks.graph.store import Graph
from raks.progress import Progress, no_progress

__all__ = ["build_graph"]

MAX_MEAN_HOPS = 10**9


def build_graph(
    sources: str | Path | Iterable[str | Path],
    out: str | Path,
    *,
    nodes: str | Path | None = None,
    relations: str | Path | None = None,
    mean_hops: float | None = None,
    language: str = "en",
    columns: str | Iterable[str] = (),
    progress: Progress = no_progress,
) -> Graph:
    """Build a graph and open it. A graph already at `out` is replaced only on success.

    Args:
        sources: Edge tables, taxonomies, lists of terms, RDF, OBO, MeSH or Wikidata dumps.
        out: A new or empty folder, or a graph to replace.
        nodes: A table of `id`, `label` and optionally `aliases` and `description`.
        relations: A table of `id` and `label`.
        mean_hops: Ā, in place of the sampled mean hop distance.
        language: The language of the names, where a source has several.
        columns: What the columns of tables hold, as in "source=drug,target=disease".

    Example:
        >>> _ = Path("tea.csv").write_text("source,relation,target\\ngreen tea,kind of,tea\\n")
        >>> graph = build_graph("tea.csv", "tea-graph")
        >>> graph.node_count, graph.edge_count
        (2, 1)
    """
    from raks.graph.building.assembly import assemble
    from raks.graph.building.collector import Collector
    from raks.graph.building.staging import staged
    from raks.graph.readers import read_sources

    paths = [Path(sources)] if isinstance(sources, str | os.PathLike) else list(map(Path, sources))
    node_table, relation_table = (Path(path) if path else None for path in (nodes, relations))
    _check_arguments(paths, mean_hops, language)
    with staged(Path(out)) as stage:
        collector = Collector(stage.scratch, language.lower().replace("_", "-"))
        stated = [columns] if isinstance(columns, str) else columns
        read_sources(collector, paths, node_table, relation_table, progress, stated)
        names = [path.absolute().name for path in (*paths, node_table, relation_table) if path]
        manifest = assemble(stage, collector, names, mean_hops, progress)
        is_list = manifest.nodes and any(map(len, collector.declared))
        if not manifest.edges and not is_list:
            skipped = "".join(f" ({why}: {count:,})" for why, count in manifest.skipped.items())
            raise RaksError(
                f"found no edges in {', '.join(map(str, paths))}{skipped}; "
                "a graph needs a link between two different nodes, or a list of terms"
            )
        stage.publish(manifest)
    return Graph(out)


def _check_arguments(paths: list[Path], mean_hops: float | None, language: str) -> None:
    if not paths:
        raise RaksError("no source was given; name at least one file of edges")
    if mean_hops is not None and not (
        isinstance(mean_hops, Real) and 0 < mean_hops < MAX_MEAN_HOPS
    ):
        raise RaksError(f"mean_hops must be a positive number such as 3.9, not {mean_hops!r}")
    if not re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]+)*", language):
        raise RaksError(f"language must be a code such as en, de or pt-br, not {language!r}")
