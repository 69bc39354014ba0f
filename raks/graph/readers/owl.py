"""OWL's class expressions, which spread one link over several blank nodes."""

from collections import defaultdict
from collections.abc import Iterator

from raks.graph.readers.vocabulary import RDFS

SUBCLASS = RDFS + "subClassOf"
PARTS = ("onProperty", "someValuesFrom", "hasValue", "intersectionOf", "first", "rest")


class ClassExpressions:
    """Gathers the parts of restrictions, intersections and lists.

    Attributes:
        parts: For each of PARTS, the value by subject.
        superclasses: Pairs of a class and an expression that it is a subclass of.
        definitions: Pairs of a class and an expression that it equals.
        with_parent: The classes that have a named superclass.
    """

    def __init__(self) -> None:
        self.parts: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self.superclasses: list[tuple[str, str]] = []
        self.definitions: list[tuple[str, str]] = []
        self.with_parent: set[str] = set()

    def links(self) -> Iterator[tuple[str, str, str] | None]:
        """The edge that each expression states, or None for one that states none, as a union.

        As in OBO files, a definition counts only for a class with no parent: a release repeats
        its definitions as plain links.
        """
        parts = self.parts
        named = [(node, node) for node in parts["intersectionOf"] if not node.startswith("_:")]
        defined = [pair for pair in self.definitions + named if pair[0] not in self.with_parent]
        for node, expression in self.superclasses + defined:
            terms, seen = [expression], {expression}
            for term in terms:  # grows as intersections are opened
                target = parts["someValuesFrom"].get(term) or parts["hasValue"].get(term)
                if term != node and not term.startswith("_:"):
                    yield node, SUBCLASS, term
                elif term in parts["intersectionOf"]:
                    terms += [
                        m for m in self.members(parts["intersectionOf"][term]) if m not in seen
                    ]
                    seen.update(terms)
                elif target and term in parts["onProperty"]:
                    yield node, parts["onProperty"][term], target
                else:
                    yield None

    def members(self, cell: str) -> list[str]:
        """The members of an RDF list, even of one that runs in a circle."""
        found: dict[str, str] = {}
        while cell in self.parts["first"] and cell not in found:
            found[cell] = self.parts["first"][cell]
            cell = self.parts["rest"].get(cell, "")
        return list(found.values())
