"""`Review`: a reviewer's questions, answered as tables."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from mapping_pipeline.clustering import Cluster, Clusters
from mapping_pipeline.review.answers import Bridge, ClusterProfile, Together, Trends
from mapping_pipeline.review.finding import Finder
from mapping_pipeline.review.graphs import edges_between, graph_at_hand
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.review.paths import Neighbours, neighbours_of, shared_concepts, short_paths
from mapping_pipeline.review.statements import statements_of
from mapping_pipeline.review.themes import Themes
from mapping_pipeline.review.timeline import Timeline
from mapping_pipeline.run import Run
from raks.errors import RaksError
from raks.graph.store import Graph
from raks.normalise import normalise

if TYPE_CHECKING:
    from mapping_pipeline.review.bridges import Bridges

logger = logging.getLogger(__name__)

LISTED_CONCEPTS = 30
_EDGE_COLUMNS = [
    *("source", "relation", "target", "origin", "vocabulary", "support", "papers"),
    *("paper", "sentence"),
]

Edge = Mapping[str, Any]


class Review:
    """Answers questions about a finished run, as its report does.

    A paper's concepts are those that it names. A connector never counts as one, and a repeat
    counts in no figure. The run is read on the first question; after changing its clusters, make
    a new `Review`.

    >>> review = Review("run")
    >>> review.find("video streaming")["id"][0]
    'ex01'
    """

    def __init__(self, run: Run | str | Path) -> None:
        self.run = Run.open(run)

    def __repr__(self) -> str:
        return f"<Review of {str(self.run.path)!r}>"

    def find(self, concept: str) -> pd.DataFrame:
        """The papers that a query finds, with the words that matched as `evidence`.

        `match` is `words`, `acronym`, `synonym` or `narrower`. A query joins phrases with `AND` or
        a comma, `OR`, `NOT` or `-`, and brackets. It may have `resilien*`, `year:2010-2015` and
        `COLUMN:words`. A part that matches nothing is logged.

        >>> Review("run").find("Wi-Fi, bit rate")[["id", "match", "evidence"]].values.tolist()
        [['ex01', 'words', ['Wi-Fi', 'bit rates']]]
        """
        hits, advice = self._finder.find(str(concept), self.run.documents())
        if advice:
            logger.warning("%s", advice)
        return self._table([hit.row for hit in hits]).assign(
            match=_objects(hit.match for hit in hits),
            evidence=_objects(hit.evidence for hit in hits),
            duplicate_of=_objects(self._papers.duplicate_of.get(hit.row) for hit in hits),
        )

    def together(self, a: str | int, b: str | int) -> Together:
        """Why two papers, given by id, are close: the concepts of both, and paths between others.

        >>> "video streaming" in Review("run").together("ex01", "ex01").concepts
        True
        """
        papers, rows = self._papers, (self._row(a), self._row(b))
        texts = {row: one for row, one in enumerate(self.run.documents()) if row in rows}
        shared = shared_concepts(papers, self._finder.lexicon, texts[rows[0]], texts[rows[1]])
        paths = short_paths(papers, self._neighbours, *rows, shared)
        return Together(self._labels(shared), [*map(self._labels, paths)])

    def edge(self, source: str, target: str) -> pd.DataFrame:
        """The edges between two concepts, given by label or id, and what each paper says of them.

        `origin` is `graph` for an edge of a `vocabulary`, `name` where one name holds the other,
        or `corpus`, where `support` papers had both among their main concepts when the graph was
        grown. Then comes a `text` row for each `paper` that relates them in a `sentence`, which
        `relation` quotes unless it is "appears with". `papers` has the ids of all that name both.
        With no edge, there is no row.

        >>> Review("run").edge("video streaming", "computer networks")["relation"].tolist()
        ['part of']
        """
        ones, others = self._nodes(source), self._nodes(target)
        network = self._papers.network
        ids = [network.ids[node] for node in ones], [network.ids[node] for node in others]
        pairs = {frozenset(pair) for pair in product(*ids)}
        said = [one for pair in pairs for one in self._statements.get(pair, ())]
        said.sort(key=lambda one: (network.relation_of(one).kind != "text", one["place"]))
        if self._graph:
            return self._edges([*edges_between(self._graph, *ids), *said])
        drawn = (
            network.plain_edge(link)
            for link in network.links
            if frozenset((network.ids[link.source], network.ids[link.target])) in pairs
            and network.relations[link.relation].kind in ("graph", "name", "corpus")
        )
        return self._edges([*drawn, *said])

    def cluster(self, number: int) -> ClusterProfile:
        """A cluster's sub-themes, concepts, concept graph and papers.

        >>> profile = Review("run").cluster(0)
        >>> list(profile.concepts), len(profile.papers) > 1
        (['concept', 'papers', 'share'], True)
        """
        cluster, network = self._cluster(number), self._papers.network
        rows = self._themes.rows(number).tolist()
        concepts = [
            (network.labels[concept], count, count / len(rows))
            for concept, count in islice(self._themes.concepts(number).items(), LISTED_CONCEPTS)
        ]
        edges = [
            (*self._labels(self._ends(edge)), edge["papers"])
            for edge in (self._themes.concept_graph(number) or {}).get("edges", ())
        ]
        subthemes = [(part.name, part.size) for part in cluster.subthemes]
        return ClusterProfile(
            cluster.number,
            cluster.name,
            pd.DataFrame(subthemes, columns=["name", "papers"]),
            pd.DataFrame(concepts, columns=["concept", "papers", "share"]),
            pd.DataFrame(edges, columns=["source", "target", "papers"]),
            self._table(sorted(rows, key=lambda row: row not in cluster.typical)),
        )

    def bridge(self, a: int, b: int) -> Bridge:
        """What joins two clusters: a search between their concepts, and the papers along it.

        >>> len(Review("run").bridge(0, 1).edges) > 0
        True
        """
        if self._cluster(a) is self._cluster(b):
            raise RaksError(f"a bridge joins two clusters; give another beside {a}")
        result, _, concepts, rows = self._bridges.between(a, b)
        named = [[one for one in self._papers.concepts(row) if one in concepts] for row in rows]
        table = self._table(rows).assign(concepts=_objects(map(self._labels, named)))
        return Bridge(result, self._edges(result["edges"] if result else ()), table)

    def trends(self) -> Trends:
        """Clusters and concepts by year, with the rising ones. Without years, the tables are empty.

        >>> list(Review("run").trends().rising)
        ['kind', 'name', 'earlier', 'later', 'z']
        """
        timeline, labels = Timeline(self._finder, self.run.documents()), self._papers.network.labels
        years, concepts, clusters = pd.Index(timeline.years, name="year"), timeline.concepts, []
        if self._clusters:
            clusters = timeline.series({n: self._themes.rows(n) for n in self._themes.numbers})
        named = [("cluster", self._cluster(one.number).name, one) for one in clusters]
        named += [("concept", labels[one.number], one) for one in concepts]
        rising = [(*about, one.earlier, one.later, one.z) for *about, one in named if one.is_rising]
        return Trends(
            pd.Series(timeline.totals, years, name="papers"),
            pd.DataFrame({one.number: one.counts for one in clusters}, years),
            pd.DataFrame({one.number: one.counts for one in concepts}, years).rename(
                columns=labels.__getitem__
            ),
            pd.DataFrame(rising, columns=["kind", "name", "earlier", "later", "z"]),
            timeline.split,
        )

    def duplicates(self) -> pd.DataFrame:
        """The papers that repeat an earlier one, whose id is in `duplicate_of`.

        >>> len(Review("run").duplicates())
        0
        """
        repeats = self._papers.duplicate_of
        return self._table(list(repeats)).assign(duplicate_of=_objects(repeats.values()))

    @cached_property
    def _papers(self) -> Papers:
        return Papers.of(self.run)

    @cached_property
    def _clusters(self) -> Clusters | None:
        return self.run.clusters

    @cached_property
    def _graph(self) -> Graph | None:
        return graph_at_hand(self.run)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return neighbours_of(self._papers)

    @cached_property
    def _statements(self) -> Mapping[frozenset[str], Sequence[Edge]]:
        """The papers' own edges by the ids of their ends, each with its `paper` and `place`."""
        by_ends = defaultdict(list)
        for row, record in enumerate(self.run.records()):
            for at, (_, edge, _) in enumerate(statements_of(record)):
                if self._papers.is_counted[row]:
                    about = {"papers": 1, "paper": record["id"], "place": (row, at)}
                    by_ends[frozenset((edge["source"], edge["target"]))].append({**edge, **about})
        return dict(by_ends)

    @cached_property
    def _finder(self) -> Finder:
        return Finder.of(self._papers, self.run.documents(), self._graph)

    @cached_property
    def _themes(self) -> Themes:
        assert self._clusters
        return Themes(self._papers, self._clusters)

    @cached_property
    def _bridges(self) -> "Bridges":
        from mapping_pipeline.review.bridges import Bridges  # loads the search kernels

        return Bridges(self._themes, self._graph)

    def _cluster(self, number: int) -> Cluster:
        if not self._clusters:
            raise RaksError(f"{self.run.path} has no clusters; run raks cluster first")
        for cluster in self._clusters.clusters:
            if cluster.number == number:
                return cluster
        numbers = ", ".join(map(str, self._themes.numbers))
        raise RaksError(f"{self.run.path} has no cluster {number!r}; choose from {numbers}")

    def _row(self, paper_id: str | int) -> int:
        if str(paper_id) not in self._papers.rows:
            raise RaksError(f"{self.run.path} has no paper with the id {paper_id!r}")
        return self._papers.rows[str(paper_id)]

    def _nodes(self, name: str) -> list[int]:
        network, wanted = self._papers.network, normalise(str(name))
        nodes = [node for node, label in enumerate(network.labels) if normalise(label) == wanted]
        nodes += [network.numbers[name]] if name in network.numbers else []
        if not nodes and (graph := self._graph):
            found = graph.match(str(name), "exact").tolist()
            nodes = [network.node({"id": graph.ids[n], "label": graph.labels[n]}) for n in found]
        if not nodes:
            raise RaksError(f"no node of {self.run.path} has the label or id {name!r}")
        return nodes

    def _labels(self, nodes: Iterable[int]) -> list[str]:
        return [self._papers.network.labels[node] for node in nodes]

    def _ends(self, edge: Edge) -> list[int]:
        return [self._papers.network.numbers[edge[end]] for end in ("source", "target")]

    def _edges(self, edges: Iterable[Edge]) -> pd.DataFrame:
        papers, rows = self._papers, []
        for edge in edges:
            _, label, origin, vocabulary = papers.network.relation_of(edge)
            source, target = self._labels(self._ends(edge))
            ids = [papers.ids[row] for row in papers.naming_both(*self._ends(edge))]
            evidence = edge.get("papers", 0), ids, edge.get("paper"), edge.get("sentence")
            rows.append((source, label, target, origin, vocabulary, *evidence))
        return pd.DataFrame(rows, columns=_EDGE_COLUMNS)

    def _table(self, rows: Sequence[int]) -> pd.DataFrame:
        papers = self._papers
        table = pd.DataFrame(
            [(papers.ids[row], papers.titles[row], papers.years[row] or None) for row in rows],
            columns=["id", "title", "year"],
        ).astype({"year": "Int64"})
        if self._clusters:
            table["cluster"] = self._clusters.assignments[list(rows)]
        return table


def _objects(values: Iterable[object]) -> pd.Series:
    """A column that does not turn into floats when it is empty."""
    return pd.Series(list(values), dtype=object)
