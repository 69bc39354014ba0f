"""Deciding what the sample's phrases mean: a curated node, or a term of its own."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from mapping_pipeline.linking.linker import Concept, Linker, Sense, merged
from mapping_pipeline.linking.names import folded
from topic_extraction import Reading

LEAST_WHOLE_SHARE = 0.05
"""A phrase that stands whole in fewer of its papers is a fragment, such as "large language"."""


@dataclass
class SampleSenses:
    """What a sample's phrases mean. Term i has the number -1 - i, as it has no node yet.

    Attributes:
        by_phrase: For each normalised phrase, the senses in which some paper uses it.
        papers: Each paper's concepts, best first.
        terms: The folded name of each term, under which its spellings are one.
    """

    by_phrase: dict[str, list[Sense]] = field(default_factory=dict)
    papers: list[list[Concept]] = field(default_factory=list)
    terms: dict[str, int] = field(default_factory=dict)


def disambiguate(
    readings: Sequence[Reading],
    linker: Linker | None,
    terms: Collection[str],
) -> SampleSenses:
    """Link every paper of a sample. A term takes the mentions that no curated sense fits."""
    found = SampleSenses()
    users: defaultdict[str, list[Reading]] = defaultdict(list)
    whole: Counter[str] = Counter()
    senses: dict[str, list[Sense]] = {}
    for reading in readings:
        for candidate in reading.candidates:
            users[candidate.key].append(reading)
            whole[candidate.key] += candidate.nested_mentions < candidate.mentions
            if candidate.key not in senses:
                senses[candidate.key] = [*linker.senses(candidate)] if linker else []
    for key, own in senses.items():
        if linker and any(sense.is_ambiguous for sense in own):
            meaning = np.mean([reading.meaning for reading in users[key]], axis=0)
            for place, sense in enumerate(own):
                if sense.is_ambiguous:
                    fit = round(linker.fit(sense.node, key, meaning), 4)
                    own[place] = sense._replace(corpus_fit=fit)
        is_fragment = " " in key and max(1, whole[key]) < LEAST_WHOLE_SHARE * len(users[key])
        if own or (key in terms and not is_fragment):
            own.append(Sense(-1 - found.terms.setdefault(folded(key), len(found.terms)), False))

    used: defaultdict[str, set[int]] = defaultdict(set)
    for reading in readings:
        concepts = []
        for candidate in reading.candidates:
            own = senses[candidate.key]
            if not own:
                continue
            node = linker.choose(own, candidate.key, reading) if linker else own[0].node
            if node is not None:
                used[candidate.key].add(node)
                concepts.append(Concept(candidate, node))
        found.papers.append(linker.ranked(concepts) if linker else merged(concepts))
    found.by_phrase = {
        key: [sense for sense in own if sense.node in used[key]] for key, own in senses.items()
    }
    return found
