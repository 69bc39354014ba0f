"""Searching a document's keywords, and giving up as little as it takes to get a subgraph."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mapping_pipeline.linking.concepts import Node, stored_nodes
from raks.search.answer import Answer
from raks.search.engine import Engine
from raks.search.query import Query, Rule, SearchOptions
from raks.search.region import Region

MARGINAL_FAILURES = ("unreachable", "not_radial")
MOST_CENTRAL_SWAPS = 4
MOST_VARIATIONS = 3
"""Spare keywords to try in place of the last marginal one."""


@dataclass(frozen=True, eq=False, slots=True)
class Link:
    """A keyword to search, and its nodes. `pin` is an id, if its words alone find other nodes."""

    keyword: str
    nodes: tuple[Node, ...]
    pin: str | None = None

    @property
    def stored(self) -> list[int]:
        """Those of its nodes that the graph holds."""
        return stored_nodes(self.nodes)


def known_nodes(links: Sequence[Link]) -> dict[str, int]:
    """The keywords that stand for one stored node, which the engine then need not look up."""
    return {link.keyword: nodes[0] for link in links if len(nodes := link.stored) == 1}


class RelaxedSearch:
    """The searches for one document.

    Args:
        links: The central keywords, then the marginal ones, then the spare ones.
        fixed_roles: Whether a marginal keyword may not change places with a central one.
        region: Where to search; None for the whole graph.

    Attributes:
        steps: The relaxations by which the last search differs from the first.
        dropped: Each keyword given up, and why.
    """

    def __init__(
        self,
        engine: Engine,
        options: SearchOptions,
        links: Sequence[Link],
        counts: tuple[int, int],
        fixed_roles: bool,
        region: Region | None,
    ) -> None:
        central, marginal = counts
        self._engine = engine
        self._options = options
        self._fixed_roles = fixed_roles
        self._central = list(links[:central])
        self._marginal = list(links[central : central + marginal])
        self._spare = list(links[central + marginal :])
        self._region = region
        self._nodes = known_nodes(links)
        self.steps: list[str] = []
        self.dropped: list[dict[str, str]] = []

    def run(self) -> Answer:
        """The first answer with a subgraph, or the last one tried."""
        answer = self._search(self._central, self._marginal)
        if answer.status == "no_central_graph":
            answer = self._replace_central()
        for relax in (
            self._replace_marginal,
            self._change_rule,
            self._vary_marginal,
            self._change_roles,
            self._shorten,
        ):
            if answer.status in MARGINAL_FAILURES:
                answer = relax(answer)
        if answer.status != "ok" and self._marginal:
            self._give_up("central_only", self._marginal, _cause(answer))
            answer = self._search(self._central, [])
        if answer.query.options.rule != self._options.rule:
            self.steps.append("other_rule")
        return answer

    def _replace_central(self) -> Answer:
        """Put the next keyword in the place of one central keyword; failing that, use fewer."""
        central, rest, count = self._central, self._marginal + self._spare, len(self._marginal)
        why = "no central graph joins it to the other central keywords"
        for link in reversed(central[-MOST_CENTRAL_SWAPS:] if rest else []):
            trial = [other for other in central if other is not link] + rest[:1]
            answer = self._search(trial, rest[1 : count + 1])
            if answer.status != "no_central_graph":
                self._give_up("other_candidate", [link], why)
                self._central, self._marginal = trial, rest[1 : count + 1]
                self._spare = rest[count + 1 :]
                return answer
        while True:  # one keyword is always a central graph
            keep = len(self._central) // 2
            self._give_up("fewer_central", self._central[keep:], why)
            self._central = self._central[:keep]
            answer = self._search(self._central, self._marginal)
            if answer.status != "no_central_graph":
                return answer

    def _replace_marginal(self, answer: Answer) -> Answer:
        """Put spare keywords in the places of those that reach no central graph."""
        lost = self._unreached(answer)
        if not 0 < len(lost) <= len(self._spare):
            return answer
        marginal = [link for link in self._marginal if link not in lost] + self._spare[: len(lost)]
        trial = self._search(self._central, marginal)
        if trial.status != "ok":
            return answer
        self._give_up("other_candidate", lost, _cause(answer))
        return trial

    def _change_rule(self, answer: Answer) -> Answer:
        """Try the other rule. If it fails too, keep the answer of `shortest`, which says more."""
        if len(answer.query.marginal) < 2:  # the rules then agree
            return answer
        rule: Rule = "shortest" if self._options.rule == "paper" else "paper"
        query = answer.query
        trial = self._run(replace(query, options=replace(self._options, rule=rule)))
        return trial if trial.status == "ok" or rule == "shortest" else answer

    def _vary_marginal(self, answer: Answer) -> Answer:
        """Where the marginal keywords all come from one side, try spare ones for the last."""
        if answer.status != "not_radial":
            return answer
        *kept, last = self._marginal
        for spare in self._spare[:MOST_VARIATIONS]:
            trial = self._search(self._central, [*kept, spare])
            if trial.status == "ok":
                self._give_up("other_candidate", [last], _cause(answer))
                return trial
        return answer

    def _change_roles(self, answer: Answer) -> Answer:
        """Let the first marginal keyword, then the last, change places with the last central one.

        Where the central keywords lie side by side, the others often reach them from one
        direction, and so meet on the way. A wider centre has more sides.
        """
        if self._fixed_roles or len(self._central) < 2 or answer.unreached:
            return answer
        *kept, demoted = self._central
        for promoted in dict.fromkeys((self._marginal[0], self._marginal[-1])):
            marginal = [demoted, *(link for link in self._marginal if link is not promoted)]
            trial = self._search([*kept, promoted], marginal)
            if trial.status == "ok":
                self.steps.append("other_central")
                return trial
        return answer

    def _shorten(self, answer: Answer) -> Answer:
        """Drop the marginal keywords that reach nothing, or else the lower half."""
        while answer.status in MARGINAL_FAILURES:
            lost = self._unreached(answer) or self._marginal[(len(self._marginal) + 1) // 2 :]
            if len(lost) in (0, len(self._marginal)):
                break
            self._give_up("fewer_marginal", lost, _cause(answer))
            self._marginal = [link for link in self._marginal if link not in lost]
            answer = self._search(self._central, self._marginal)
        return answer

    def _search(self, central: list[Link], marginal: list[Link]) -> Answer:
        pinned = {link.keyword: link.pin for link in central + marginal if link.pin is not None}
        keywords = [link.keyword for link in central], [link.keyword for link in marginal]
        return self._run(Query(*keywords, self._options, pinned, origins=True))

    def _run(self, query: Query) -> Answer:
        return self._engine.run(query, region=self._region, matches=self._nodes)

    def _unreached(self, answer: Answer) -> list[Link]:
        unreached = answer.unreached
        return [link for link in self._marginal if link.keyword in unreached]

    def _give_up(self, step: str, links: list[Link], reason: str) -> None:
        if step not in self.steps:
            self.steps.append(step)
        self.dropped += [{"keyword": link.keyword, "reason": reason} for link in links]


def _cause(answer: Answer) -> str:
    if answer.partial:
        return "the search with it was over the work budget"
    if answer.status == "not_radial":
        return "no subgraph with it passes the pass-through constraint"
    return "it reaches no central graph that the other keywords reach"
