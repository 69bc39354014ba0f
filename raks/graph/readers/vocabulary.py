"""What the terms of the common RDF vocabularies mean for a graph."""

import re
from enum import Enum, auto

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SKOS_XL = "http://www.w3.org/2008/05/skos-xl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
_DC = ("http://purl.org/dc/terms/", "http://purl.org/dc/elements/1.1/")
_SCHEMA = ("http://schema.org/", "https://schema.org/")
_FOAF = "http://xmlns.com/foaf/0.1/"
_OBO = "http://www.geneontology.org/formats/oboInOwl#"
_IAO = "http://purl.obolibrary.org/obo/IAO_"
_NCIT = "http://ncicb.nci.nih.gov/xml/owl/EVS/Thesaurus.owl#"
_MADS = "http://www.loc.gov/mads/rdf/v1#"
_EUVOC = "http://publications.europa.eu/ontology/euvoc#"
_GETTY = "http://vocab.getty.edu/ontology#"
_ISO = "http://purl.org/iso25964/skos-thes#"
MESH = "http://id.nlm.nih.gov/mesh/vocab#"

_GETTY_RECORDS = [
    f"http://vocab.getty.edu/{vocabulary}/{kind}/"
    for vocabulary in ("aat", "tgn", "ulan")
    for kind in ("rev", "source", "contrib")  # revisions, cited books and contributors
]
BUILT_IN = (RDF, RDFS, OWL, SKOS, SKOS_XL, XSD, MESH, *_GETTY_RECORDS)
"""The terms of these namespaces are never nodes."""
TYPE = RDF + "type"
MARKUP_TYPES = (RDF + "XMLLiteral", RDF + "HTML")


class Role(Enum):
    """What a predicate says of its subject."""

    PREFERRED_LABEL = auto()
    LABEL = auto()
    NAME = auto()
    TITLE = auto()
    ALIAS = auto()
    DEFINITION = auto()
    COMMENT = auto()
    LINK = auto()
    OUTWARD_LINK = auto()
    """Mostly points elsewhere on the web, so is an edge only if a source describes its target."""
    BOOKKEEPING = auto()
    """Is neither a name nor an edge."""
    DEPRECATION = auto()
    """May say that the subject is out of use."""
    LITERAL_FORM = auto()
    """Gives the text of a SKOS-XL label."""
    NOTE_TEXT = auto()
    """Gives the text of a definition or a note that is a node."""
    PART = auto()
    """One of several statements that together give a label or an edge."""


def _terms(namespaces: str | tuple[str, ...], names: str) -> list[str]:
    spaces = [namespaces] if isinstance(namespaces, str) else namespaces
    return [space + name for space in spaces for name in names.split()]


CLASSIFYING = {TYPE, *_terms(_DC, "creator contributor publisher license rights source language")}
"""Predicates whose target is left out if nearly every node points to it."""
_STATUSES = [
    _EUVOC + "status",
    "http://www.w3.org/ns/adms#status",
    "http://www.w3.org/2003/06/sw-vocab-status/ns#term_status",
]

_PREDICATES = {
    Role.PREFERRED_LABEL: [SKOS + "prefLabel", _MADS + "authoritativeLabel"],
    Role.LABEL: _terms(RDFS, "label"),
    Role.NAME: _terms((*_SCHEMA, _FOAF), "name"),
    Role.TITLE: _terms(_DC, "title"),
    Role.ALIAS: [
        *_terms(SKOS, "altLabel hiddenLabel"),
        *_terms(_SCHEMA, "alternateName"),
        *_terms(_OBO, "hasExactSynonym"),
        _IAO + "0000118",  # alternative label
        _NCIT + "P90",  # full synonym
    ],
    Role.DEFINITION: [SKOS + "definition", _IAO + "0000115", _OBO + "hasDefinition", _NCIT + "P97"],
    Role.COMMENT: [RDFS + "comment", SKOS + "scopeNote", *_terms(_DC + _SCHEMA, "description")],
    Role.LINK: [*_terms(SKOS, "broader narrower related member"), RDFS + "subClassOf"],
    Role.OUTWARD_LINK: [
        *CLASSIFYING,
        *_terms(SKOS, "closeMatch exactMatch broadMatch narrowMatch relatedMatch"),
        *_terms(OWL, "sameAs equivalentClass"),
        *_terms(RDFS, "seeAlso"),
        *_terms(_SCHEMA, "sameAs url image source license"),
        *_terms(_FOAF, "page homepage depiction isPrimaryTopicOf"),
        *_terms(_OBO, "hasDbXref"),
        *_terms("http://www.w3.org/ns/prov#", "wasDerivedFrom hadPrimarySource"),
    ],
    Role.BOOKKEEPING: [
        *_terms(SKOS, "inScheme topConceptOf hasTopConcept memberList"),
        *_terms(SKOS, "note changeNote editorialNote historyNote example"),
        *_terms(RDFS, "isDefinedBy domain range"),
        *_terms(RDF, "subject predicate object reifies"),
        *_terms(OWL, "imports versionIRI disjointWith equivalentProperty"),
        *_terms(_OBO, "inSubset hasSynonymType hasOBONamespace consider replacedBy"),
        # OBO's curation status, editor's note, editor, definition source, obsolescence reason,
        # issue tracker, requester, origin of an import and replacement.
        *_terms(_IAO, "0000114 0000116 0000117 0000119 0000231 0000233 0000234 0000412 0100001"),
        # Getty's inferred ancestors.
        *_terms(_GETTY, "broaderExtended broaderPreferredExtended broaderGenericExtended"),
        *_terms(_GETTY, "broaderPartitiveExtended broaderInstantialExtended narrowerExtended"),
        *_terms(_MADS, "isMemberOfMADSScheme isMemberOfMADSCollection adminMetadata elementList"),
        "http://creativecommons.org/ns#license",
        "http://rdfs.org/ns/void#inDataset",
    ],
    Role.DEPRECATION: [OWL + "deprecated", *_STATUSES],
    Role.LITERAL_FORM: [SKOS_XL + "literalForm"],
    Role.NOTE_TEXT: [RDF + "value"],
    Role.PART: [
        _MADS + "componentList",
        *_terms(RDF, "first rest"),
        RDFS + "subPropertyOf",
        *_terms(SKOS, "broaderTransitive narrowerTransitive"),
        *_terms(OWL, "inverseOf onProperty someValuesFrom hasValue intersectionOf"),
        *_terms(SKOS_XL, "prefLabel altLabel hiddenLabel"),
    ],
}
ROLES = {predicate: role for role, predicates in _PREDICATES.items() for predicate in predicates}

_EQUIVALENTS = {
    SKOS + "broader": [
        *_terms((_GETTY, _ISO), "broaderGeneric broaderPartitive broaderInstantial"),
        *_terms(_GETTY, "broader broaderPreferred broaderNonPreferred broaderNonConcept"),
        _MADS + "hasBroaderAuthority",
    ],
    SKOS + "narrower": [
        *_terms(_ISO, "narrowerGeneric narrowerPartitive narrowerInstantial"),
        _GETTY + "narrower",
        _MADS + "hasNarrowerAuthority",
    ],
    SKOS + "related": [_MADS + "hasReciprocalAuthority"],
    SKOS + "closeMatch": [_MADS + "hasCloseExternalAuthority"],
    SKOS + "exactMatch": [_MADS + "hasExactExternalAuthority"],
    SKOS + "broadMatch": [_MADS + "hasBroaderExternalAuthority"],
    SKOS + "narrowMatch": [_MADS + "hasNarrowerExternalAuthority"],
    SKOS + "definition": [_MADS + "definitionNote"],
    SKOS + "scopeNote": [_MADS + "scopeNote"],
    SKOS_XL + "prefLabel": [_GETTY + "prefLabelGVP"],
    SKOS_XL + "altLabel": [
        *_terms(_MADS, "hasVariant hasHiddenVariant hasEarlierEstablishedForm"),
        _GETTY + "prefLabelLoC",
    ],
    SKOS_XL + "literalForm": _terms(_MADS, "variantLabel hiddenLabel"),
}
READ_AS = {own: usual for usual, predicates in _EQUIVALENTS.items() for own in predicates}
"""Predicates that say what one of SKOS does. Publishers often state a link in both ways."""

SCHEMA_CLASSES = {
    *_terms(_MADS, "MADSScheme MADSCollection Variant"),
    _GETTY + "ScopeNote",
    *_terms(SKOS, "ConceptScheme"),
    *_terms(SKOS_XL, "Label"),
    *_terms(RDF, "Property Statement List"),
    *_terms(RDFS, "Datatype"),
    *_terms(OWL, "Ontology Axiom ObjectProperty DatatypeProperty AnnotationProperty"),
    *_terms(OWL, "SymmetricProperty TransitiveProperty FunctionalProperty"),
    *_terms(_EUVOC, "XlNote XlNotation"),
    *_terms(MESH, "Concept Term TreeNumber Qualifier SemanticType DescriptorQualifierPair"),
    *_terms(MESH, "AllowedDescriptorQualifierPair DisallowedDescriptorQualifierPair"),
    "http://rdfs.org/ns/void#Dataset",
}
"""The members of these classes describe the file or a part of a concept, and are not nodes."""

DEPRECATED_CLASSES = {
    OWL + "DeprecatedClass",
    _OBO + "ObsoleteClass",
    _MADS + "DeprecatedAuthority",
    _GETTY + "ObsoleteSubject",
}
DEPRECATION_FLAG = re.compile(r"[#/](is_?)?(deprecated|obsolete)$", re.IGNORECASE)
"""Matches the predicates that vocabularies coin in place of owl:deprecated."""
WEB_PAGE = re.compile(
    r"\.(html?|php|aspx?|pdf|txt|png|jpe?g|gif|svg)($|[?#])|^mailto:|^https?://[^/.]+\.[^/#]+/?$"
    r"|/issues/\d+$|wikipedia\.org/wiki/"
)
"""Matches the address of a page, a picture or a site. A link to one is an OUTWARD_LINK."""

MIRRORS = {
    SKOS + "narrower": SKOS + "broader",
    SKOS + "narrowMatch": SKOS + "broadMatch",
    **{space + "hasPart": space + "isPartOf" for space in (_DC[0], *_SCHEMA)},
    **{term: term for term in _terms(SKOS, "related closeMatch exactMatch relatedMatch")},
    **{term: term for term in _terms(OWL, "sameAs equivalentClass")},
}
"""Each relation's inverse, under which its edges are filed. A symmetric one is its own."""


def means_deprecated(predicate: str, value: str) -> bool:
    """Whether this value of a predicate with the role DEPRECATION retires the subject."""
    if predicate in _STATUSES:
        return value.lower().endswith(("deprecated", "obsolete"))
    return value.strip().lower() in ("true", "1")
