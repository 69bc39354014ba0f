"""What a report holds: an index of all papers, and their texts and subgraphs in blocks.

The page parses the index when it loads, and a block when it is first needed.
"""

from collections.abc import Iterator
from dataclasses import asdict
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from mapping_pipeline.clustering import coordinates
from mapping_pipeline.concurrency import in_background
from mapping_pipeline.corpus import Document
from mapping_pipeline.mapping.records import Record
from mapping_pipeline.report.cluster_content import bridge_entries, cluster_entries
from mapping_pipeline.report.groups import Group, groups_of
from mapping_pipeline.report.methods import methods_paragraph, sources_to_cite
from mapping_pipeline.report.pictures.corpus_map import draw_map
from mapping_pipeline.report.pictures.trend_table import draw_trends
from mapping_pipeline.report.run_pictures import corpus_title, paper_vectors
from mapping_pipeline.report.sentences import packed_statements
from mapping_pipeline.report.similarity import concept_features, nearest_papers
from mapping_pipeline.report.subgraphs import drawable, tables_of
from mapping_pipeline.review.citation import citation_tags
from mapping_pipeline.review.finding import Finder
from mapping_pipeline.review.graphs import graph_at_hand, graph_name
from mapping_pipeline.review.lexicon import LexiconBuilder
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.review.statements import statements_of
from mapping_pipeline.review.themes import Themes
from mapping_pipeline.review.timeline import Timeline
from mapping_pipeline.run import Run
from mapping_pipeline.run.news import latest_addition
from raks.progress import Progress

BLOCK_PAPERS = 100
NEAREST_PAPERS = 5
MOST_SHARED_CONCEPTS = 6
MOST_RESULTS = 5
COMMON_CONCEPTS = 40

# Texts share a budget, so that a large corpus or a shelf of books still gives a page that opens.
TEXT_BUDGET = 40_000_000
TEXT_CHARACTERS = (300, 20_000)
TITLE_CHARACTERS = 400

Block = list[dict[str, Any]]


class ReportContent:
    """The data of a run's page, which must be taken in the order of the methods.

    `blocks` reads the run. `nearest_blocks` also fills `index`, as each can have a core.
    """

    def __init__(self, run: Run, progress: Progress) -> None:
        self._run, self._progress = run, progress
        progress("Reading the run", 0, None)
        self._clusters = run.clusters
        self._papers, self._lexicon = Papers(run), LexiconBuilder()
        self._coverage: list[str] = []
        self._text_length = int(np.clip(TEXT_BUDGET // max(1, len(run)), *TEXT_CHARACTERS))
        self._cut_texts = 0
        self._vectors = paper_vectors(run, self._clusters)
        self._points = np.zeros((len(run), 2), np.float32)
        self.title = corpus_title(run)
        self.index: dict[str, Any] = {}

    @property
    def about(self) -> dict[str, Any]:
        """What the run was made with."""
        manifest = self._run.manifest
        return {
            "graph": manifest.graph,
            "graph_name": graph_name(self._run),
            "method": manifest.settings["method"],
            "version": manifest.versions.get("raks", ""),
            "features": self._clusters and self._clusters.features,
        }

    def blocks(self) -> Iterator[tuple[Block, Block]]:
        """For `BLOCK_PAPERS` papers at a time, what the search needs, and the rest."""
        pairs = self._run.pairs()
        with in_background(lambda: coordinates(self._vectors)) as layout:
            while block := list(islice(pairs, BLOCK_PAPERS)):
                texts = [self._take_in(*pair) for pair in block]
                yield texts, [self._details(*pair) for pair in block]
                self._progress("Writing the report", len(self._papers), len(self._run))
            self._progress("Laying out the map", 0, None)
        self._points = layout.result()

    def nearest_blocks(self) -> Iterator[list[list[tuple[int, float]]]]:
        """Each paper's nearest, as (row, similarity). A repeat has its original's."""
        papers = self._papers
        firsts = np.flatnonzero(papers.is_counted)
        vectors, features = self._vectors[firsts], concept_features(papers)[firsts]
        with in_background(lambda: nearest_papers(vectors, features, NEAREST_PAPERS)) as nearest:
            self.index = self._index()
            self._progress("Finding the nearest papers", 0, None)
        rows, similarities = nearest.result()
        places = np.cumsum(papers.is_counted) - 1
        for row, first in papers.duplicate_of.items():
            places[row] = places[papers.rows[first]]
        for start in range(0, len(papers), BLOCK_PAPERS):
            block = places[start : start + BLOCK_PAPERS]
            shown = similarities[block].astype(float).round(2).tolist()
            yield [
                [pair for pair in zip(*one, strict=True) if pair[1] > 0]
                for one in zip(firsts[rows[block]].tolist(), shown, strict=True)
            ]

    def map_picture(self) -> str:
        """The map as the page saves it."""
        rows = np.flatnonzero(self._papers.is_counted)
        return str(draw_map(self.title, self._points, rows, self._groups))

    @cached_property
    def _groups(self) -> list[Group]:
        return groups_of(self._clusters, self._papers.is_counted)

    def _index(self) -> dict[str, Any]:
        """All that the overview, the list of papers and the search need at once."""
        papers, clusters, graph = self._papers, self._clusters, graph_at_hand(self._run)
        titles = [_cut(title, TITLE_CHARACTERS) for title in papers.titles]
        common = np.argsort(-papers.uses, kind="stable")[:COMMON_CONCEPTS]
        lexicon = self._lexicon.build(papers, graph)
        about = papers.ids, titles, self._coverage, papers.years, papers.has_abstract
        index = {
            "blockSize": BLOCK_PAPERS,
            "mostShared": MOST_SHARED_CONCEPTS,
            "cutAt": self._cut_texts and self._text_length,
            "credit": self._run.manifest.graph.credit,
            "summary": self._run.summary.model_dump(),
            "papers": list(zip(*about, strict=True)),
            "points": self._points.astype(float).round(4).tolist(),
            "repeats": [(row, papers.rows[first]) for row, first in papers.duplicate_of.items()],
            "uses": papers.uses.tolist(),
            "paperLinks": len(papers.network.links),
            "common": common[papers.uses[common] > 0].tolist(),
            "wordings": list(papers.wordings),
            "lexicon": lexicon.to_dict(),
            "trends": self._trends(Finder(lexicon, papers)),
            "methods": {
                "paragraph": methods_paragraph(self._run, papers, clusters),
                "sources": sources_to_cite(self._run),
            },
            "added": (added := latest_addition(self._run, clusters)) and asdict(added),
            "clusters": [],
        }
        if clusters:
            self._progress("Searching between clusters", 0, None)
            themes = Themes(papers, clusters)
            index |= {
                "clusters": cluster_entries(clusters, self._groups, themes, self._points),
                "bridges": bridge_entries(themes, graph),
                "hasGraph": graph is not None,
                "assignments": clusters.assignments.tolist(),
                "subthemes": clusters.subthemes.tolist(),
                "firmness": clusters.firmness.astype(float).round(2).tolist(),
                "hasFirmness": bool((clusters.firmness < 1).any()),
                "outliers": np.flatnonzero(clusters.outliers).tolist(),
            }
        return index | tables_of(papers.network)  # last, as the clusters' drawings add to them

    def _trends(self, finder: Finder) -> dict[str, Any] | None:
        timeline = Timeline(finder, self._run.documents())
        if not len(timeline.years):
            return None
        return {
            "picture": str(draw_trends(timeline, self._groups, self._papers.network.labels)),
            "split": timeline.split,
            "rows": {str(one.number): one.rows.tolist() for one in timeline.concepts},
            "rising": [one.number for one in timeline.concepts if one.is_rising],
        }

    def _take_in(self, document: Document, record: Record) -> dict[str, Any]:
        """Index a paper, and return what the page searches of it."""
        wordings, fields = self._papers.add(document, record)
        self._lexicon.add(document)
        self._coverage.append(_coverage(record))
        is_cut = len(document.text) > self._text_length
        self._cut_texts += is_cut or any(len(cell) > self._text_length for _, cell in fields)
        title, text = _cut(document.title, TITLE_CHARACTERS), _cut(document.text, self._text_length)
        network, statements = self._papers.network, statements_of(record)
        return {
            "text": text,
            "given": document.keywords,
            "fields": [(name, _cut(cell, self._text_length)) for name, cell in fields],
            "named": wordings,
            **packed_statements(statements, network, title, text, self._text_length),
        } | ({"cut": True} if is_cut else {})

    def _details(self, document: Document, record: Record) -> dict[str, Any]:
        network = self._papers.network
        return {
            "citation": citation_tags(document),
            "central": record["central"],
            "marginal": record["marginal"],
            "reason": record["reason"],
            "dropped": [(one["keyword"], one["reason"]) for one in record["dropped"]],
            "results": [drawable(result, network) for result in record["results"][:MOST_RESULTS]],
        }


def _coverage(record: Record) -> str:
    if not record["results"]:
        return record["status"]
    return "radial" if len(record["marginal"]) >= 2 else "narrow"


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length].rsplit(" ", 1)[0] + " …"
