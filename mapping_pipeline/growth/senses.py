"""Deciding what the sample's phrases mean: a curated node, or a term of its own."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mapping_pipeline.linking.concepts import Concept, Node, written_key
from mapping_pipeline.linking.linker import Linker, Sense
from topic_extraction import Reading


class SampleSenses(NamedTuple):
    """What a sample's phrases mean.

    Attributes:
        by_phrase: The curated senses in which some paper uses each phrase that has any.
        papers: Each paper's concepts, best first.
    """

    by_phrase: dict[str, list[Sense]]
    papers: list[list[Concept]]


def disambiguate(readings: Sequence[Reading], linker: Linker) -> SampleSenses:
    """Link every paper of a sample, weighing each sense by all the papers that use its phrase."""
    users: defaultdict[str, list[Reading]] = defaultdict(list)
    senses: dict[str, list[Sense]] = {}
    for reading in readings:
        for candidate in reading.candidates:
            if own := linker.senses(candidate):
                users[key := written_key(candidate)].append(reading)
                senses.setdefault(key, [*own])
    for key, own in senses.items():
        if any(sense.is_ambiguous for sense in own):
            meaning = np.mean([reading.meaning for reading in users[key]], axis=0)
            for place, sense in enumerate(own):
                if sense.is_ambiguous:
                    fit = round(linker.fit(sense.node, key.lower(), meaning), 4)
                    own[place] = sense._replace(corpus_fit=fit)

    linker.sampled = senses
    used, papers = set[tuple[str, Node]](), []
    for reading in readings:
        linked = linker.link_all(reading)
        used.update((written_key(candidate), node) for candidate, node in linked)
        papers.append(linker.ranked(linked))
    kept = {key: [one for one in own if (key, one.node) in used] for key, own in senses.items()}
    return SampleSenses(kept, papers)
