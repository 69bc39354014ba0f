"""Weighing each sense of a phrase by all the sampled papers that use the phrase."""

from collections import defaultdict
from collections.abc import Container, Sequence

import numpy as np

from mapping_pipeline.linking.concepts import Node, written_key
from mapping_pipeline.linking.linker import Linker, Sense, Senses
from topic_extraction import Reading
from topic_extraction.vectors import Vector

PaperSenses = list[tuple[str, Sequence[Sense]]]
"""Each of a paper's phrases that can mean a curated node, as a `written_key`, with those senses."""


def senses_of(reading: Reading, linker: Linker) -> PaperSenses:
    """What one paper's phrases can mean."""
    return [(written_key(one), own) for one in reading.candidates if (own := linker.senses(one))]


def weighed_senses(
    papers: Sequence[PaperSenses], meanings: Sequence[Vector], linker: Linker
) -> Senses:
    """Every phrase's senses, the ambiguous ones with their `corpus_fit`."""
    users: defaultdict[str, list[Vector]] = defaultdict(list)
    senses: dict[str, Sequence[Sense]] = {}
    for phrases, meaning in zip(papers, meanings, strict=True):
        for key, own in phrases:
            if senses.setdefault(key, own)[0].is_ambiguous:  # those come first
                users[key].append(meaning)
    for key, vectors in users.items():
        meaning = np.mean(vectors, axis=0) if len(vectors) > 1 else vectors[0]
        senses[key] = [
            one._replace(corpus_fit=round(linker.fit(one.node, key.lower(), meaning), 4))
            if one.is_ambiguous
            else one
            for one in senses[key]
        ]
    return senses


def used_senses(senses: Senses, used: Container[tuple[str, Node]]) -> Senses:
    """Those that some paper's phrase was linked to."""
    return {key: [one for one in own if (key, one.node) in used] for key, own in senses.items()}
