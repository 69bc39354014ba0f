"""A run's pictures as SVG, for a notebook or a file."""

from pathlib import Path

import numpy as np

from mapping_pipeline.clustering import Clusters, coordinates, count_features, embed
from mapping_pipeline.clustering.neighbours import Vectors
from mapping_pipeline.report.groups import groups_of
from mapping_pipeline.report.pictures import svg
from mapping_pipeline.report.pictures.corpus_map import draw_map
from mapping_pipeline.report.pictures.subgraph import draw_subgraph
from mapping_pipeline.report.pictures.trend_table import draw_trends
from mapping_pipeline.review.finding import Finder
from mapping_pipeline.review.graphs import graph_at_hand, graph_name
from mapping_pipeline.review.network import Network
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.review.timeline import Timeline
from mapping_pipeline.run import Run
from raks.errors import RaksError


def map_svg(run: Run | str | Path, *, title: str | None = None) -> str:
    """The map of a run's unique papers, with its clusters' names and a legend.

    >>> "60 papers" in map_svg("run")
    True
    """
    run = Run.open(run)
    clusters, is_counted = run.clusters, Papers.of(run).is_counted
    points = coordinates(paper_vectors(run, clusters))
    rows, groups = np.flatnonzero(is_counted), groups_of(clusters, is_counted)
    return str(draw_map(corpus_title(run), points, rows, groups, title))


def trends_svg(run: Run | str | Path, *, title: str | None = None) -> str:
    """A run's clusters and concepts by year, with the rising ones marked.

    >>> "No paper has a year" in trends_svg("run")
    True
    """
    run = Run.open(run)
    papers = Papers.of(run)
    timeline = Timeline(Finder.of(papers, run.documents(), graph_at_hand(run)), run.documents())
    groups = groups_of(run.clusters, papers.is_counted)
    return str(draw_trends(timeline, groups, papers.network.labels, title))


def subgraph_svg(run: Run | str | Path, paper_id: str | int, *, title: str | None = None) -> str:
    """A paper's best subgraph with its legend, or the reason that it has none.

    >>> "central keyword" in subgraph_svg("run", "ex01")
    True
    """
    run = Run.open(run)
    record = next((one for one in run.records() if one["id"] == str(paper_id)), None)
    if record is None:
        raise RaksError(f"{run.path} has no paper with the id {paper_id!r}")
    title = title or record["title"] or record["id"]
    if not record["results"]:
        note = svg.shorten(f"No subgraph: {record['reason'] or record['status']}", 600, 13)
        return str(svg.picture(title, 640, 40, [svg.text(note, 16, 20, 13)]))
    network, credit = Network(graph_name(run)), run.manifest.graph.credit
    return str(draw_subgraph(title, record["results"][0], network, credit))


def paper_vectors(run: Run, clusters: Clusters | None) -> Vectors:
    """The vectors that were clustered, or the default ones for a run without clusters."""
    return embed(count_features(run.pairs())) if clusters is None else clusters.vectors(run)


def corpus_title(run: Run) -> str:
    """The names of the corpus's first files."""
    names = [source["name"] for source in run.manifest.corpus.sources]
    more = f" and {len(names) - 2} more" if len(names) > 2 else ""
    return ", ".join(names[:2]) + more or "Corpus"
