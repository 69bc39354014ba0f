"""Searching a graph: match, explore, recover, rank."""

import reprlib
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raks.backends import BackendName
from raks.backends.budget import Budget
from raks.backends.choice import BackendChoice
from raks.backends.interface import Backend, GpuError, Terms
from raks.backends.ragged import ragged
from raks.backends.team import core_count, map_in_pool
from raks.errors import RaksError
from raks.graph.store import ID_PREFIX, Graph
from raks.search.answer import Answer, Findings
from raks.search.coarsening import coarsen
from raks.search.extended_region import ExtendedRegion
from raks.search.extra import Extra, checked_extra
from raks.search.query import Query, SearchOptions
from raks.search.ranking import best_central_graphs, central_results, radial_results
from raks.search.region import Region

QUERIES_AHEAD_PER_THREAD = 16
REMEMBERED_IDS = 100_000


class Engine:
    """Answers radial pattern queries on one graph. Several threads may use it at once.

    Args:
        graph: From `open_graph` or `build_graph`.
        backend: `cpu`, `cuda`, or `auto`, which takes a usable GPU for a large graph, except for
            queries with `within`.
        threads: CPU threads; by default one for each core. Answers do not depend on it.

    >>> from raks import open_graph
    >>> engine = Engine(open_graph("graph"))
    >>> engine.search(["video streaming"], ["computing"], k=3).status
    'ok'
    >>> nodes = ["video streaming", "computer networks", "computing"]
    >>> answer = engine.search(["video streaming"], ["computing"], within=nodes)
    >>> [node.label for node in answer.results[0].nodes]
    ['computer networks', 'computing', 'video streaming']
    """

    def __init__(
        self, graph: Graph, backend: BackendName = "auto", threads: int | None = None
    ) -> None:
        if threads is not None and threads < 1:
            raise RaksError(f"threads must be at least 1, not {threads}")
        self.graph = graph
        self.threads = threads or core_count()
        self._choice = BackendChoice(graph.adjacency, backend, self.threads)
        self._node_index = lru_cache(REMEMBERED_IDS)(graph.node_index)
        self._warm_up()

    def __reduce__(self) -> tuple[type["Engine"], tuple[Graph, BackendName, int]]:
        return Engine, (self.graph, self._choice.name, self.threads)

    @property
    def backend(self) -> str:
        """The back end for queries on the whole graph: `cpu` or `cuda`."""
        return self._backend.name

    @cached_property
    def _backend(self) -> Backend:
        return self._choice.for_graph()

    def backend_for(self, query: Query) -> str:
        """Internal: the name of the back end that would answer the query."""
        return self.backend if query.within is None else self._choice.for_regions.name

    def search(
        self,
        central: Sequence[str],
        marginal: Sequence[str] = (),
        *,
        within: Sequence[str] | None = None,
        extra: Extra | None = None,
        **options: Any,
    ) -> Answer:
        """Answer one query. See `Query`; the options are the fields of `SearchOptions`."""
        settings = SearchOptions(**options)
        return self.run(Query(central, marginal, settings, within=within, extra=extra))

    def run(
        self,
        query: Query,
        *,
        region: Region | None = None,
        matches: Mapping[str, int] | None = None,
    ) -> Answer:
        """Answer one query, on every thread where its steps are large enough to share.

        The other arguments are internal short cuts, for a caller that knows node numbers.

        Args:
            region: From `Engine.region`. It takes the place of the query's `within` and `extra`.
            matches: The number of the node that a keyword stands for, in place of its pinned id.
        """
        return self._answer(query, True, region, matches)

    def run_many(self, queries: Iterable[Query]) -> Iterator[Answer]:
        """Answer queries side by side, one on each thread, and yield the answers in order."""
        if self.threads == 1:
            return map(self.run, queries)
        pool, ahead = ThreadPoolExecutor(self.threads), self.threads * QUERIES_AHEAD_PER_THREAD
        return map_in_pool(pool, partial(self._answer, parallel=False), queries, ahead)

    def region(self, nodes: NDArray[np.int32], extra: Extra | None = None) -> Region:
        """Internal: the graph that these node numbers induce, with a query's `extra` added.

        The numbers must be in rising order.
        """
        if extra is None:
            return Region(self.graph, nodes)
        return ExtendedRegion(self.graph, nodes, checked_extra(extra), self._node_index)

    def region_of(self, query: Query) -> Region | None:
        """Internal: where a query is searched. Raises RaksError if it does not fit the graph."""
        if query.within is None:
            return None
        if query.extra is None:
            return Region(self.graph, self.node_numbers(query.within))
        own = {node["id"] for node in query.extra.get("nodes", ())}
        nodes = self.node_numbers(node for node in query.within if node not in own)
        return ExtendedRegion(self.graph, nodes, query.extra, self._node_index)

    def node_numbers(self, within: Iterable[str]) -> NDArray[np.int32]:
        """Internal: the distinct numbers of a `within` list's nodes, in rising order."""
        numbers = set()
        for node_id in within:
            if (number := self._node_index(node_id)) is None:
                raise RaksError(
                    f"within lists {reprlib.repr(node_id)}, which is not the id of a node in "
                    f"{self.graph.path}; give ids as results show them, not labels"
                )
            numbers.add(number)
        return np.array(sorted(numbers), np.int32)

    def _answer(
        self,
        query: Query,
        parallel: bool,
        region: Region | None = None,
        known: Mapping[str, int] | None = None,
    ) -> Answer:
        if region is not None or query.within is not None:
            return self._search(query, self._choice.for_regions, parallel, region, known)
        try:
            return self._search(query, self._backend, parallel, None, known)
        except GpuError as error:
            self._backend = self._choice.fall_back(error)
            return self._search(query, self._backend, parallel, None, known)

    def _search(
        self,
        query: Query,
        backend: Backend,
        parallel: bool,
        region: Region | None,
        known: Mapping[str, int] | None,
    ) -> Answer:
        graph, options = self.graph, query.options
        edges = coarsen(graph, graph.adjacency, options.alpha)  # not timed: a new alpha is slow
        budget, started = Budget(options.time_limit, options.max_work), time.perf_counter()
        if region := region or self.region_of(query):
            edges = region.coarsened(options.alpha)
        matches = self._match(query, region, known or {})
        findings = Findings(graph, region, matches)
        matched = centred = time.perf_counter()

        def terms(keywords: Sequence[str], stop_rule: bool) -> Terms:
            sources = ragged([matches[word] for word in keywords])
            return Terms(sources, edges.limits, int(options.max_level), stop_rule)

        if query.central and all(map(len, matches.values())):
            scope = region or graph
            backend = backend.for_region(edges.adjacency) if region else backend
            rounds = region.first_rounds if region else {}
            sources = tuple(matches[word].tobytes() for word in query.central) if region else ()
            key = sources, options.alpha, options.max_level, options.beam_width, options.max_work
            if key in rounds:
                beam, budget.work_left = rounds[key]
            else:
                with backend.explore(terms(query.central, True), budget, parallel) as exploration:
                    width = int(options.beam_width)
                    beam = best_central_graphs(scope, edges, exploration, width, budget)
                if not budget.cut_by:
                    rounds[key] = beam, budget.work_left
            centred = time.perf_counter()
            if beam and not query.marginal:
                findings.subgraphs = central_results(beam, options.k)
            elif beam and not budget.cut_by:
                # With one marginal keyword, the stop rule would freeze every source.
                stops = options.rule == "paper" and len(query.marginal) > 1
                with backend.explore(terms(query.marginal, stops), budget, parallel) as exploration:
                    findings.subgraphs, findings.marginal_distances = radial_results(
                        scope, edges, exploration, beam, options.k, options.gamma
                    )
        findings.cut_by, finished = budget.cut_by, time.perf_counter()
        seconds = finished - started, centred - matched, finished - centred
        return Answer(query, 1000 * seconds[0], 1000 * seconds[1], 1000 * seconds[2], findings)

    def _match(
        self, query: Query, region: Region | None, known: Mapping[str, int]
    ) -> dict[str, NDArray[np.int32]]:
        """Each keyword's nodes, in the region's numbers if there is a region."""
        matches = {}
        for word in (*query.central, *query.marginal):
            node = known.get(word)
            if node is None and word in query.pinned:
                if region and (place := region.places.get(query.pinned[word])) is not None:
                    matches[word] = np.array((place,), np.int32)
                    continue
                node = self._node_index(query.pinned[word])
            if node is None:
                name = ID_PREFIX + query.pinned[word] if word in query.pinned else word
                matches[word] = (region or self.graph).match(name, query.options.match)
            elif 0 <= node < self.graph.node_count:
                node = region.place(node) if region else node
                matches[word] = np.array(() if node is None else (node,), np.int32)
            else:
                raise ValueError(f"the graph has no node number {node}")
        return matches

    def _warm_up(self) -> None:
        """Answer a trivial query, so that no real one's time or time limit includes compiling."""
        node = "?"
        while self.graph.node_index(node) is not None:
            node += "?"
        options, extra = SearchOptions(k=2, max_level=1, time_limit=None), {"nodes": [{"id": node}]}
        self.run(Query([node], [node], options, pinned={node: node}, within=[], extra=extra))
