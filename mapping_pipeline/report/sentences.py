"""A paper's statements in the compact form that the page takes."""

from collections.abc import Sequence
from typing import Any

from mapping_pipeline.review.network import Network
from mapping_pipeline.review.statements import Statement


def packed_statements(
    statements: Sequence[Statement], network: Network, title: str, text: str, allowance: int
) -> dict[str, list[Any]]:
    """`said` has each as (source, relation, target, the place of its sentence in `sentences`).

    A sentence is (start, stop) in the title and text that the page holds, with a line end between
    them. One that was cut from those is kept as a string, until such strings would pass
    `allowance` characters, and after that is None.
    """
    places: dict[str, int] = {}
    said = [
        (
            network.node(one.source),
            network.relation(one.edge),
            network.node(one.target),
            places.setdefault(one.sentence, len(places)) if one.sentence else None,
        )
        for one in statements
    ]
    whole, sentences = f"{title}\n{text}", list[tuple[int, int] | str | None]()
    for sentence in places:
        if (start := whole.find(sentence)) >= 0:
            before = _utf16_length(whole[:start])
            sentences.append((before, before + _utf16_length(sentence)))
        elif len(sentence) <= allowance:
            sentences.append(sentence)
            allowance -= len(sentence)
        else:
            sentences.append(None)
    return {"said": said, "sentences": sentences} if said else {}


def _utf16_length(text: str) -> int:
    """As JavaScript counts, where an emoji is two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
