"""Turning RDF statements into nodes, names and edges.

What a vocabulary's own predicate means may be declared after its use, or in another file. So
statements with such predicates wait in a spool until every file has been read. The result does
not depend on how the statements are divided among files.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from raks.graph.building.collector import Collector
from raks.graph.readers import owl, vocabulary
from raks.graph.readers.batch import DEPRECATED, SCHEMA, Batch
from raks.graph.readers.mesh_rdf import MeshStatements
from raks.graph.readers.naming import (
    DESCRIPTION_RANKS,
    FROM_IRI,
    LABEL_RANKS,
    Naming,
    local_name,
    relation_label,
)
from raks.graph.readers.spool import Spool
from raks.graph.readers.streams import Tick
from raks.graph.readers.vocabulary import BUILT_IN, MESH, OWL, ROLES, SKOS, TYPE, Role

STATEMENTS_IN_A_BATCH = 100_000
_DESCRIBING_ROLES = {*LABEL_RANKS, *DESCRIPTION_RANKS}
_BROADER, _NARROWER = SKOS + "broader", SKOS + "narrower"


class RdfReader:
    """Reads all the RDF files of a build. Call `read` for each, and then `finish`.

    A statement is a subject, a predicate, a value and the value's language. That is "" for a
    literal without one, and None if the value is a node.
    """

    def __init__(self, collector: Collector) -> None:
        self._collector, self._batch = collector, Batch(collector)
        self._naming, self._mesh = Naming(self._batch), MeshStatements()
        self._spool = Spool(collector.scratch / "statements")
        self._paths: list[Path] = []
        self._new_nodes: list[slice] = []
        self._last_declared = ""
        self._predicates: set[str] = set()
        self._links: set[str] = set()
        self._deprecated: set[str] = set()
        self._blank_ids: dict[str, str] = {}
        self._superproperties: defaultdict[str, list[str]] = defaultdict(list)
        self._annotation_properties: set[str] = set()
        self._expressions = owl.ClassExpressions()
        self._component_lists: list[str] = []
        self._note_texts: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        self._label_uses: list[tuple[str, Role, str]] = []
        self._label_forms: dict[str, tuple[str, str]] = {}
        self._has_parent: set[str] = set()
        self._ancestors: defaultdict[str, set[str]] = defaultdict(set)

    def read(self, path: Path, quads: Iterable[Quad], tick: Tick) -> None:
        """Add a file's statements. Those that are neither names nor edges are counted."""
        first_node = len(self._collector.nodes)
        self._blank_ids = {}
        for count, quad in enumerate(quads, 1):
            self._add_quad(quad)
            if count % STATEMENTS_IN_A_BATCH == 0:
                self._batch.flush()
                tick(STATEMENTS_IN_A_BATCH)
        self._batch.flush()
        self._paths.append(path)
        self._new_nodes.append(slice(first_node, len(self._collector.nodes)))

    def finish(self) -> None:
        """Put together what was spread over several statements, and name what has no name."""
        if not self._paths:
            return
        collector, batch = self._collector, self._batch
        first_node = len(collector.nodes)
        self._add_spooled()
        self._add_expressions()
        self._add_uninferred_ancestors()
        self._add_indirect_texts()
        self._mesh.finish(batch, self._naming)
        collector.skip(DEPRECATED, len(self._deprecated))
        batch.excluded += sorted({*self._predicates, *self._links, *self._label_forms})
        batch.excluded += sorted(self._deprecated)
        batch.flush()
        self._new_nodes.append(slice(first_node, len(collector.nodes)))
        self._label_from_iris()
        self._naming.warn_if_all_foreign(self._paths[0])
        collector.default_relation_labels |= {link: relation_label(link) for link in self._links}
        collector.mirrors |= vocabulary.MIRRORS
        collector.may_mirror |= self._links
        collector.classifying |= vocabulary.CLASSIFYING
        collector.keeps_dangling &= not self._naming.has_own_labels

    def _add_quad(self, quad: Quad) -> None:
        subject, predicate, term = self._id(quad.subject), quad.predicate.value, quad.object
        self._predicates.add(predicate)
        predicate = vocabulary.READ_AS.get(predicate, predicate)
        value = _plain_text(term) if isinstance(term, Literal) else self._id(term)
        language = (term.language or "") if isinstance(term, Literal) else None
        if subject is None or value is None or subject.startswith(BUILT_IN):
            self._collector.skip(SCHEMA)
        elif predicate in ROLES:
            self._add(subject, predicate, ROLES[predicate], value, language)
        elif predicate.startswith(MESH):
            self._mesh.add(self._batch, subject, predicate, value, language)
        else:
            self._spool.append((subject, predicate, value, language))

    def _id(self, term: object) -> str | None:
        """Parsers name blank nodes at random, so they are numbered. A quoted triple has no id."""
        if isinstance(term, NamedNode):
            return term.value
        if isinstance(term, BlankNode):
            fresh = f"_:b{len(self._paths)}-{len(self._blank_ids)}"
            return self._blank_ids.setdefault(term.value, fresh)
        return None

    def _add(
        self, subject: str, predicate: str, role: Role, value: str, language: str | None
    ) -> None:
        if predicate == TYPE or role in _DESCRIBING_ROLES:
            self._declare(subject)
        if role is Role.DEPRECATION:
            if vocabulary.means_deprecated(predicate, value):
                self._deprecated.add(subject)
        elif language is not None:
            if role is Role.LITERAL_FORM:
                self._label_forms[subject] = value, language
            elif role is Role.NOTE_TEXT:
                self._note_texts[subject].append((value, language))
            else:
                self._add_text(subject, role, value, language)
        elif role is Role.PART:
            self._add_part(subject, predicate, value)
        elif role in DESCRIPTION_RANKS:
            self._label_uses.append((subject, role, value))
        elif predicate == TYPE:
            self._add_type(subject, value)
        else:
            self._add_link(subject, predicate, role, value)

    def _declare(self, node: str) -> None:
        """Keep a node even if it has no edge. A date or an editor alone does not earn that."""
        if node != self._last_declared and not node.startswith("_:"):
            self._batch.declared.append(node)
            self._last_declared = node

    def _add_text(self, node: str, role: Role, text: str, language: str) -> None:
        self._naming.add(node, role, text, language)
        # A blank node counts only if it has a name. Those with a title are editors' notes.
        if role in LABEL_RANKS and role is not Role.TITLE and node.startswith("_:"):
            self._batch.declared.append(node)

    def _add_type(self, subject: str, kind: str) -> None:
        if kind in vocabulary.DEPRECATED_CLASSES:
            self._deprecated.add(subject)
        elif kind in vocabulary.SCHEMA_CLASSES:
            self._batch.excluded.append(subject)
            if kind == OWL + "SymmetricProperty":
                self._collector.mirrors[subject] = subject
            elif kind == OWL + "AnnotationProperty":
                self._annotation_properties.add(subject)
            self._collector.skip(SCHEMA)
        else:
            self._add_link(subject, TYPE, Role.OUTWARD_LINK, kind)

    def _add_link(self, subject: str, predicate: str, role: Role, target: str) -> None:
        if predicate == owl.SUBCLASS and target in vocabulary.DEPRECATED_CLASSES:
            self._deprecated |= {subject, target}
        elif role not in (Role.LINK, Role.OUTWARD_LINK) or target.startswith(BUILT_IN):
            self._collector.skip(SCHEMA)
        elif predicate == owl.SUBCLASS and target.startswith("_:"):
            self._expressions.superclasses.append((subject, target))
        elif predicate == OWL + "equivalentClass" and target.startswith("_:"):
            self._expressions.definitions.append((subject, target))
        else:
            if predicate == owl.SUBCLASS:
                self._expressions.with_parent.add(subject)
            self._links.add(predicate)
            if predicate not in vocabulary.CLASSIFYING:
                self._declare(subject)
            if predicate in (_BROADER, _NARROWER):
                self._has_parent.add(subject if predicate == _BROADER else target)
            is_sure = role is Role.LINK and "_:" not in (subject[:2], target[:2])
            edges = self._batch.edges if is_sure else self._batch.checked_edges
            edges.append((subject, predicate, target))

    def _add_part(self, subject: str, predicate: str, target: str) -> None:
        name = predicate.rpartition("#")[2]
        if name == "inverseOf":
            self._collector.mirrors[max(subject, target)] = min(subject, target)
            self._batch.excluded += [subject, target]
        elif name == "subPropertyOf":
            self._superproperties[subject].append(target)
            self._collector.skip(SCHEMA)
        elif name in owl.PARTS:
            self._expressions.parts[name][subject] = target
        elif name == "componentList":
            self._component_lists.append(target)
        elif name == "broaderTransitive":
            self._ancestors[subject].add(target)
        elif name == "narrowerTransitive":
            self._ancestors[target].add(subject)
        else:
            role = Role.PREFERRED_LABEL if name == "prefLabel" else Role.ALIAS
            self._label_uses.append((subject, role, target))

    def _add_spooled(self) -> None:
        meanings: dict[str, tuple[str, Role]] = {}
        for count, (subject, predicate, value, language) in enumerate(self._spool, 1):
            if predicate not in meanings:
                meanings[predicate] = self._meaning(predicate)
            predicate, role = meanings[predicate]
            if role is Role.LINK and language is None and vocabulary.WEB_PAGE.search(value):
                role = Role.OUTWARD_LINK
            self._add(subject, predicate, role, value, language)
            if count % STATEMENTS_IN_A_BATCH == 0:
                self._batch.flush()

    def _meaning(self, predicate: str) -> tuple[str, Role]:
        """The predicate to read a vocabulary's own predicate as, and its role."""
        if vocabulary.DEPRECATION_FLAG.search(predicate):
            return OWL + "deprecated", Role.DEPRECATION
        lineage, seen = [predicate], {predicate}
        for ancestor in lineage:  # grows as it is walked, nearest first
            role = ROLES.get(ancestor, Role.LINK)
            if role is Role.PART and ancestor.startswith(vocabulary.SKOS_XL):
                return ancestor, role
            if role not in (Role.LINK, Role.PART):
                return predicate, role
            parents = set(self._superproperties.get(ancestor, ())) - seen
            lineage += sorted(parents)
            seen |= parents
        is_annotation = predicate in self._annotation_properties
        return predicate, Role.OUTWARD_LINK if is_annotation else Role.LINK

    def _add_expressions(self) -> None:
        for link in self._expressions.links():
            if link:
                self._add_link(link[0], link[1], Role.LINK, link[2])
            else:
                self._collector.skip(SCHEMA)
        for start in self._component_lists:  # MADS repeats each part of "Bread--History" in place
            self._batch.excluded += [m for m in self._expressions.members(start) if m[:2] == "_:"]

    def _add_indirect_texts(self) -> None:
        """A label or a note may be a node of its own, which holds the text."""
        for node, role, holder in self._label_uses:
            if holder in self._label_forms and holder not in self._deprecated:
                self._add_text(node, role, *self._label_forms[holder])
            for text in self._note_texts.get(holder, ()):
                self._add_text(node, role, *text)
                self._batch.excluded.append(holder)

    def _add_uninferred_ancestors(self) -> None:
        """Transitive links are edges only for a concept with no parent, and only the nearest."""
        for node, ancestors in self._ancestors.items():
            nearest: set[str] = set()
            if node not in self._has_parent:
                others = ancestors - {node}
                further = (self._ancestors.get(other, set()) - {other} for other in others)
                nearest = others.difference(*further)
            for ancestor in sorted(nearest):
                self._add_link(node, SKOS + "broaderTransitive", Role.LINK, ancestor)
            self._collector.skip("inferred transitive links", len(ancestors) - len(nearest))

    def _label_from_iris(self) -> None:
        collector = self._collector
        needs_label = np.zeros(len(collector.nodes), np.bool_)
        for span in self._new_nodes:
            needs_label[span] = True
        for nodes in (*(block.nodes for block in collector.labels), *collector.excluded):
            needs_label[nodes] = False
        unnamed = np.flatnonzero(needs_label).astype(np.int32)
        for start in range(0, len(unnamed), STATEMENTS_IN_A_BATCH):
            nodes = unnamed[start : start + STATEMENTS_IN_A_BATCH]
            iris = collector.nodes.strings().take(nodes).to_pylist()
            collector.add_labels(nodes, list(map(local_name, iris)), FROM_IRI)


def _plain_text(literal: Literal) -> str:
    text = literal.value
    if ("<" in text or "&" in text) and literal.datatype.value in vocabulary.MARKUP_TYPES:
        return html.unescape(re.sub(r"<[^<>]*>", "", text))
    return text
