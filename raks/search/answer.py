"""A query's results, with how the search went. Names are looked up only when asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Literal

import numpy as np
import orjson
from numpy.typing import NDArray

from raks.graph.store import Graph
from raks.search.naming import named_results
from raks.search.query import Query
from raks.search.ranking import Subgraph
from raks.search.region import Region
from raks.search.results import Result

Status = Literal[
    "ok", "no_keywords", "unmatched", "no_central_graph", "unreachable", "not_radial", "cut_short"
]


@dataclass
class Findings:
    """What a search found. Nodes have the region's numbers, or without a region the graph's."""

    graph: Graph
    region: Region | None
    matches: Mapping[str, NDArray[np.int32]]
    subgraphs: Sequence[Subgraph] = ()
    marginal_distances: NDArray[np.int64] | None = None
    """(central graphs, marginal keywords) Least distances, once the marginal search has run."""
    cut_by: str | None = None


@dataclass(frozen=True, eq=False)
class Answer:
    """The outcome of one query.

    Attributes:
        elapsed_ms: The time for matching, both explorations, recovery and ranking.
        central_ms: The part of it spent on central graphs.
        marginal_ms: The part of it spent on marginal keywords.

    >>> from raks import Engine, open_graph
    >>> engine = Engine(open_graph("graph"))
    >>> answer = engine.search(["computing"], ["video streaming"])
    >>> answer.status, len(answer.results)
    ('ok', 1)
    >>> answer = engine.search(["computing"], ["pottery"])
    >>> answer.status, answer.unmatched
    ('unmatched', ['pottery'])
    """

    query: Query
    elapsed_ms: float
    central_ms: float
    marginal_ms: float
    _findings: Findings = field(repr=False)

    @cached_property
    def results(self) -> list[Result]:
        """The subgraphs, best first."""
        return list(map(Result.from_dict, self.plain_results()))

    @property
    def partial(self) -> bool:
        """Whether `time_limit` or `max_work` cut the search short, so results may be missing."""
        return self._findings.cut_by is not None

    @property
    def unmatched(self) -> list[str]:
        """The keywords that match no node."""
        return [word for word, nodes in self._findings.matches.items() if not len(nodes)]

    @property
    def unreached(self) -> list[str]:
        """The marginal keywords that were searched for, and reached no central graph."""
        least = self._findings.marginal_distances
        if least is None:
            return []
        return list(compress(self.query.marginal, least.max(axis=0) < 0))

    @property
    def status(self) -> Status:
        """`ok` if there are results, or else the kind of reason that there are none."""
        least = self._findings.marginal_distances
        if self._findings.subgraphs:
            return "ok"
        if not self.query.central:
            return "no_keywords"
        if self.unmatched:
            return "unmatched"
        if self.partial:
            return "cut_short"
        if least is None:
            return "no_central_graph"
        return "not_radial" if (least >= 0).all(axis=1).any() else "unreachable"

    @cached_property
    def reason(self) -> str | None:
        """Why the results are missing or partial, in a sentence."""
        if self.partial:
            return f"the search reached {self._findings.cut_by}, so the result is partial"
        match self.status:
            case "no_keywords":
                return "the record has no keywords to search for"
            case "unmatched":
                return "; ".join(map(self._describe_unmatched, self.unmatched))
            case "no_central_graph":
                level = self.query.options.max_level
                return f"no node is within level {level} of every central keyword"
            case "unreachable":
                return self._describe_unreachable()
            case "not_radial":
                return (
                    "the marginal keywords meet one another before they reach a central keyword, "
                    "so no subgraph passes the pass-through constraint; try a larger beam"
                )
        return None

    def to_dict(self) -> dict[str, Any]:
        """The answer as plain JSON values."""
        return orjson.loads(self.to_json())

    def to_json(self) -> str:
        """The same as one line of JSON."""
        return orjson.dumps({**self._outline(), "results": self.plain_results()}).decode()

    def plain_results(self) -> list[dict[str, Any]]:
        """Internal: `to_dict()["results"]`, but faster. Results share their common nodes' dicts."""
        found = self._findings
        return named_results(found.graph, found.region, self.query, found.subgraphs, found.matches)

    def _outline(self) -> dict[str, Any]:
        query, options, region = self.query, self.query.options, self._findings.region
        return {
            **query.notes,
            "central": list(query.central),
            "marginal": list(query.marginal),
            **({"pinned": dict(query.pinned)} if query.pinned else {}),
            **({"within": query.within or region.ids} if region else {}),
            **({"extra": region.extra} if region and region.extra is not None else {}),
            **({"origins": True} if query.origins else {}),
            "k": int(options.k),
            "beam": int(options.beam_width),
            "alpha": float(options.alpha),
            "gamma": float(options.gamma),
            "max_level": int(options.max_level),
            "rule": options.rule,
            "match": options.match,
            "status": self.status,
            "reason": self.reason,
            "partial": self.partial,
            "elapsed_ms": round(self.elapsed_ms, 3),
        }

    def _describe_unmatched(self, keyword: str) -> str:
        graph, pin = self._findings.graph, self.query.pinned.get(keyword)
        if pin is not None and graph.node_index(pin) is None:
            return f'"{keyword}" is pinned to "{pin}", which is no node id'
        if self._findings.region:
            return f'no node in the "within" list matches "{keyword}"'
        near = graph.suggest(keyword)
        return f'no node matches "{keyword}"' + (f" (near: {_quoted(near)})" if near else "")

    def _describe_unreachable(self) -> str:
        options = self.query.options
        who = _quoted(self.unreached) or "all the marginal keywords"
        reason = f"no central graph is reached by {who} within level {options.max_level}"
        if options.rule == "paper" and len(self.query.marginal) > 1:
            reason += ' under the stop rule; try the rule "shortest"'
        return reason


def _quoted(words: Sequence[str]) -> str:
    return ", ".join(f'"{word}"' for word in words)
