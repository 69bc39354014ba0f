"""All that growth needs of a sampled paper's concepts, once its passage is left behind."""

from collections.abc import Sequence
from typing import NamedTuple

from mapping_pipeline.growth.labels import Mention, mentions_of
from mapping_pipeline.linking.concepts import Concept, Node, written_key
from topic_extraction import Reading


class Use(NamedTuple):
    """A paper's use of a node.

    Attributes:
        key, written, text: Its phrase: normalised, as a `written_key`, and as the paper has it.
        topic: Under LDA, the one that the phrase belongs to in this paper.
    """

    node: Node
    key: str
    written: str
    text: str
    mentions: list[Mention]
    topic: int | None


def uses_of(concepts: Sequence[Concept], reading: Reading) -> list[Use]:
    """One for each of a paper's concepts."""
    topics = [*reading.topics]
    return [
        Use(
            node,
            one.key,
            written_key(one),
            one.text,
            mentions_of(one, reading.passage),
            topics[one.topic_rank] if topics else None,
        )
        for one, node in concepts
    ]
