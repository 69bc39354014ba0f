"""Merging vocabularies into one, in which a concept that several of them have is one node.

Two nodes for one concept cost little, but one node for two senses joins unrelated fields. So
concepts merge only by their labels, and a single word needs evidence that its senses agree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from raks.graph.catalogue.senses import Surroundings, name_key
from raks.graph.catalogue.thesaurus import Concept, Thesaurus, bare_name, is_in_capitals
from raks.normalise import tokens


def merge(thesauri: Sequence[Thesaurus]) -> Thesaurus:
    """One thesaurus from several with distinct ids. A node's id is from the first that has it."""
    groups = _Groups(thesauri)
    _join_linked_concepts(groups, [thesaurus for thesaurus in thesauri if thesaurus.edges])
    for thesaurus in thesauri:
        if not thesaurus.edges:
            _join_bare_names(groups, thesaurus)

    merged = Thesaurus({})
    for thesaurus in thesauri:
        merged.edges += [(groups.leader[s], r, groups.leader[t]) for s, r, t in thesaurus.edges]
        merged.relations |= thesaurus.relations
        merged.symmetric |= thesaurus.symmetric
    for leader, members in groups.members.items():
        entry_terms = []
        for node in members:
            terms, edges = _entry_terms_or_edges(groups, node)
            entry_terms += terms
            merged.edges += edges
        merged.concepts[leader] = _merged_concept(groups, members, entry_terms)
    return merged


class _Groups:
    """Concepts in groups that will each be one node. A group goes by its first concept's id.

    Attributes:
        by_label: The concepts with each key of a whole label.
        by_bare_name: The same with qualifiers left out.
    """

    def __init__(self, thesauri: Sequence[Thesaurus]) -> None:
        self.source = {node: thesaurus for thesaurus in thesauri for node in thesaurus.concepts}
        self.concepts = {node: source.concepts[node] for node, source in self.source.items()}
        self.leader = {node: node for node in self.concepts}
        self.members = {node: [node] for node in self.concepts}
        self._rank = {node: rank for rank, node in enumerate(self.concepts)}
        self.by_label: dict[str, list[str]] = defaultdict(list)
        self.by_bare_name: dict[str, list[str]] = defaultdict(list)
        for node, concept in self.concepts.items():
            self.by_label[name_key(concept.label)].append(node)
            self.by_bare_name[name_key(bare_name(concept.label))].append(node)

    def join(self, first: str, second: str) -> None:
        """Make the groups of two concepts one."""
        leaders = self.leaders([first, second])
        members = [node for leader in leaders for node in self.members.pop(leader)]
        members.sort(key=self._rank.__getitem__)
        self.members[members[0]] = members
        self.leader |= dict.fromkeys(members, members[0])

    def leaders(self, nodes: Iterable[str]) -> list[str]:
        """The distinct groups of some concepts."""
        return list(dict.fromkeys(self.leader[node] for node in nodes))

    def is_linked(self, node: str) -> bool:
        """Whether a concept is from a vocabulary with edges."""
        return bool(self.source[node].edges)

    def spell_alike(self, first: str, second: str) -> bool:
        """Whether two labels differ only in case and qualifiers."""
        return len({bare_name(self.concepts[node].label).lower() for node in (first, second)}) == 1

    def has_other_senses(self, name: str, besides: Iterable[str] = ()) -> bool:
        """Whether some concept outside these groups has the name with a qualifier."""
        known = self.leaders(besides)
        return any(
            self.leader[node] not in known and _is_qualified(self.concepts[node].label)
            for node in self.by_bare_name.get(name_key(name), ())
        )


def _join_linked_concepts(groups: _Groups, thesauri: list[Thesaurus]) -> None:
    """Join namesakes that have edges, taking the pairs with the best evidence first."""
    surroundings = Surroundings(
        {node: concept for thesaurus in thesauri for node, concept in thesaurus.concepts.items()},
        [edge for thesaurus in thesauri for edge in thesaurus.edges],
    )
    for namesakes in groups.by_bare_name.values():
        pairs = list(combinations(filter(groups.is_linked, namesakes), 2))
        # The same spelling comes first, so that "Turkey" is not taken by "turkeys".
        pairs.sort(key=lambda p: (groups.spell_alike(*p), surroundings.overlap(*p)), reverse=True)
        for pair in pairs:
            if not _are_kept_apart(groups, pair) and _have_one_sense(groups, surroundings, pair):
                groups.join(*pair)


def _have_one_sense(groups: _Groups, surroundings: Surroundings, pair: tuple[str, str]) -> bool:
    """The more ambiguous a name is known to be, the more evidence it needs."""
    labels, overlap = [groups.concepts[node].label for node in pair], surroundings.overlap(*pair)
    if overlap.nearby or overlap.words > 1:
        return True
    if any(_is_phrase(bare_name(label)) for label in labels):
        return bool(overlap.words) or not any(map(_is_qualified, labels))
    if groups.has_other_senses(bare_name(labels[0])) or _differ_as_acronyms(groups, pair):
        return False
    # MeSH's "Yaws" is a disease, but nothing next to NASA's "yaw" is medical.
    return bool(overlap.words) or any(
        groups.concepts[node].is_technical and surroundings.touches_technical_name(other)
        for node, other in (pair, pair[::-1])
    )


def _are_kept_apart(groups: _Groups, pair: tuple[str, str]) -> bool:
    """Whether joining would undo a distinction that a vocabulary makes."""
    first, second = (groups.members[groups.leader[node]] for node in pair)
    for one in first:
        for other in second:
            if (source := groups.source[one]) is groups.source[other]:
                labels = [groups.concepts[node].label for node in (one, other)]
                if not source.is_mined or any(map(_is_qualified, labels)):
                    return True
    return False


def _join_bare_names(groups: _Groups, thesaurus: Thesaurus) -> None:
    """Join each concept of a vocabulary without edges to the one concept that it must be."""
    by_synonym = defaultdict(list)
    for node, source in groups.source.items():
        if source.is_mined:
            for alias in filter(_is_phrase, groups.concepts[node].aliases):
                by_synonym[name_key(alias)].append(node)
    for node, concept in thesaurus.concepts.items():
        key = name_key(concept.label)
        first_of_name = next(n for n in groups.by_label[key] if n in thesaurus.concepts)
        candidates = list(_linked_namesakes(groups, concept.label)) or by_synonym.get(key, [])
        candidates = [n for n in candidates if not _differ_as_acronyms(groups, (node, n))]
        if len(groups.leaders(candidates)) == 1:
            groups.join(node, candidates[0])
        elif not _differ_as_acronyms(groups, (node, first_of_name)):
            groups.join(node, first_of_name)


def _linked_namesakes(groups: _Groups, label: str) -> Iterator[str]:
    """The concepts with edges that a label may mean, or none if it may also mean something else."""
    key = name_key(label)
    exact = list(filter(groups.is_linked, groups.by_label[key]))
    qualified = list(filter(groups.is_linked, groups.by_bare_name.get(key, ())))
    if _is_phrase(label) and exact:
        yield from exact
    elif (exact or _is_phrase(label)) and not groups.has_other_senses(label, exact or qualified):
        yield from exact or qualified


def _entry_terms_or_edges(
    groups: _Groups, node: str
) -> tuple[list[str], list[tuple[str, str, str]]]:
    """A concept's entry terms. One that is another node's label becomes an edge from that node."""
    terms, edges, leader = [], [], groups.leader[node]
    for term in groups.concepts[node].entry_terms:
        others = groups.leaders(groups.by_label.get(name_key(term), ()))
        if len(others) == 1 and others != [leader] and _names_one_thing(groups, term, others[0]):
            edges.append((others[0], groups.source[node].entry_relation, leader))
        else:
            terms.append(term)
    return terms, edges


def _names_one_thing(groups: _Groups, term: str, namesake: str) -> bool:
    """Whether an entry term can be trusted to mean the concept that has it as a label."""
    if _is_phrase(term):
        return True
    spellings = term, groups.concepts[namesake].label
    return not (
        groups.is_linked(namesake)
        or any(map(_has_inner_capitals, spellings))
        or groups.has_other_senses(term)
    )


def _merged_concept(groups: _Groups, members: list[str], entry_terms: list[str]) -> Concept:
    concepts = [groups.concepts[node] for node in members]
    labels = [concept.label for concept in concepts]
    aliases = [*labels, *(alias for concept in concepts for alias in concept.aliases)]
    if groups.is_linked(members[0]):
        aliases += map(bare_name, labels)
    label = min(members, key=lambda node: _label_faults(groups, node, members[0]))
    return Concept(groups.concepts[label].label, aliases, entry_terms, other_ids=members[1:])


def _label_faults(groups: _Groups, node: str, leader: str) -> tuple[bool, bool, bool, int]:
    """Orders a group's labels, so that "DNA" beats "dna", and "data mining" "Data Mining"."""
    label = groups.concepts[node].label
    is_synonym = name_key(bare_name(label)) != name_key(bare_name(groups.concepts[leader].label))
    capitals = sum(word[0].isupper() for word in label.split())
    keeps_case = groups.source[node].keeps_case
    return is_synonym, not keeps_case, not _has_inner_capitals(label), capitals


def _differ_as_acronyms(groups: _Groups, pair: tuple[str, str]) -> bool:
    """Whether one is an acronym and the other a word, like "CAT" and "Cats"."""
    if any(groups.source[node].is_mined for node in pair):
        return False
    first, second = (is_in_capitals(bare_name(groups.concepts[node].label)) for node in pair)
    return first != second


def _is_phrase(name: str) -> bool:
    """Whether a name has several words. "IL-6" and "K-9" are as ambiguous as one."""
    words = tokens(name)
    return len(words) > 1 and max(map(len, words)) > 3


def _is_qualified(label: str) -> bool:
    """Whether a label ends in a sense, like "trees (plants)". An acronym's two forms do not."""
    bare = bare_name(label)
    if bare == label:
        return False
    qualifier = label[len(bare) :].strip(" ()").lower()
    name = bare.lower()
    is_abbreviation = qualifier[:1] == name[0] and _has_letters_of(name, qualifier)
    is_expansion = len(qualifier.split()) == len(name) and _has_letters_of(qualifier, name)
    return not (is_abbreviation or is_expansion)


def _has_letters_of(long: str, short: str) -> bool:
    letters = iter(long)
    return all(letter in letters for letter in short)


def _has_inner_capitals(name: str) -> bool:
    return any(word[1:] != word[1:].lower() for word in name.replace("-", " ").split())
