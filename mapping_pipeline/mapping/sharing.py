"""Dealing a sample out among this process and its helpers, and taking all through each step."""

import pickle
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, TypeVar, TypeVarTuple

from mapping_pipeline.mapping.sample_share import SampleShare

Arguments = TypeVarTuple("Arguments")
Item = TypeVar("Item")
Reply = TypeVar("Reply")

Helper = Callable[[bytes], "Future[Any]"]
"""Has another process call a pickled (step, arguments) on its own `SampleShare`."""


@dataclass(frozen=True)
class Shares:
    """The shares of a sample, with this process's own first.

    Attributes:
        homes: The number of the share that takes each paper of the sample. Empty: all are ours.
    """

    own: SampleShare = field(default_factory=SampleShare)
    helpers: Sequence[Helper] = ()
    homes: Sequence[int] = ()

    def each(
        self, step: Callable[[SampleShare, *Arguments], Reply], *arguments: *Arguments
    ) -> list[Reply]:
        """Every share's reply to a step."""
        request = pickle.dumps((step, arguments)) if self.helpers else b""
        others = [ask(request) for ask in self.helpers]
        return [step(self.own, *arguments), *(reply.result() for reply in others)]

    def deal(
        self,
        step: Callable[[SampleShare, list[Item], Any], Reply],
        items: Sequence[Item],
        common: Any,
    ) -> list[Reply]:
        """The same for a step that takes a share's own `items`, of which each paper has one."""
        hands: list[list[Item]] = [[] for _ in range(1 + len(self.helpers))]
        for home, item in zip(self.homes or [0] * len(items), items, strict=True):
            hands[home].append(item)
        others = [
            ask(pickle.dumps((step, (hand, common))))
            for ask, hand in zip(self.helpers, hands[1:], strict=True)
        ]
        return [step(self.own, hands[0], common), *(reply.result() for reply in others)]

    def gather(self, replies: Iterable[Sequence[Item]]) -> list[Item]:
        """The papers' items from every share, back in the sample's order."""
        hands = [*map(iter, replies)]
        return [next(hands[home]) for home in self.homes] if self.homes else [*hands[0]]
