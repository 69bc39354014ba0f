"""A vocabulary in memory, between its reader and the graph that is built from it."""

import re
from dataclasses import dataclass, field

from raks.graph.building.collector import Collector
from raks.normalise import normalise

_QUALIFIED = re.compile(r"(.+) \([^()]+\)")
_CAPITALS = re.compile(r"(?:[A-Z][.&\d]*){2,6}s?")


@dataclass
class Concept:
    """One entry of a vocabulary.

    Attributes:
        aliases: Other names of the same thing.
        entry_terms: Names that the vocabulary indexes under this concept. Some are synonyms, and
            others are narrower or only related: NASA indexes "silts" under "sediments".
        is_technical: Whether it is the kind of name that keeps its sense from field to field, as
            that of a chemical or a species does.
    """

    label: str
    aliases: list[str] = field(default_factory=list)
    entry_terms: list[str] = field(default_factory=list)
    description: str = ""
    other_ids: list[str] = field(default_factory=list)
    is_technical: bool = False


@dataclass
class Thesaurus:
    """Concepts by id, (source, relation, target) edges, and each relation's label.

    Attributes:
        symmetric: The relations that have no direction.
        entry_relation: The relation from an entry term to its concept, where both are nodes.
        is_mined: Whether the labels were mined from papers, as the CSO's were. They are then in
            lower case, and one topic may occur twice.
        keeps_case: Whether only names and acronyms have capitals.
    """

    concepts: dict[str, Concept]
    edges: list[tuple[str, str, str]] = field(default_factory=list)
    relations: dict[str, str] = field(default_factory=dict)
    symmetric: set[str] = field(default_factory=set)
    entry_relation: str = ""
    is_mined: bool = False
    keeps_case: bool = False

    def add_to(self, collector: Collector) -> None:
        """Hand everything to a build."""
        concepts = list(self.concepts.values())
        nodes = collector.declare(list(self.concepts))
        collector.add_labels(nodes, [concept.label for concept in concepts])
        collector.add_descriptions(nodes, [concept.description for concept in concepts])
        for add, lists in (
            (collector.add_aliases, [_distinct_aliases(concept) for concept in concepts]),
            (collector.add_other_ids, [concept.other_ids for concept in concepts]),
        ):
            add(nodes.repeat(list(map(len, lists))), [text for texts in lists for text in texts])
        sources, relations, targets = ([edge[part] for edge in self.edges] for part in range(3))
        collector.add_edges(sources, relations, targets)
        collector.relation_labels |= self.relations
        collector.mirrors |= {relation: relation for relation in self.symmetric}


def bare_name(name: str) -> str:
    """A name without its qualifier: "plasmas" for "plasmas (physics)"."""
    return qualified[1] if (qualified := _QUALIFIED.fullmatch(name)) else name


def is_in_capitals(name: str) -> bool:
    """Whether a name is a few capitals, such as "US", "R&D" or "GPUs".

    Matching has a wider test, `is_acronym`. Changing this one changes the graphs' fingerprints.
    """
    return bool(_CAPITALS.fullmatch(name))


def _distinct_aliases(concept: Concept) -> list[str]:
    """One spelling of each name but the label. Acronyms count apart."""
    spellings: dict[tuple[str, bool], str] = {}
    for name in (concept.label, *concept.aliases, *concept.entry_terms):
        spellings.setdefault((normalise(name), is_in_capitals(name)), name)
    return list(spellings.values())[1:]
