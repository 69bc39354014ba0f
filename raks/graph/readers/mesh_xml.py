"""MeSH's XML files of descriptors and supplementary records, read one record at a time."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, iterparse

from raks.errors import RaksError
from raks.files import open_utf8
from raks.files.xml import GuardedXmlParser
from raks.graph.building.collector import Collector
from raks.graph.readers.batch import Batch, Entry
from raks.graph.readers.streams import Tick

CREDIT = "Medical Subject Headings (MeSH), courtesy of the U.S. National Library of Medicine"
RELATION_LABELS = {
    "broader": "broader",
    "seeAlso": "see also",
    "pharmacologicalAction": "pharmacological action",
    "mappedTo": "mapped to",
}

_ROOT = re.compile(
    r"<((Descriptor|Supplemental|Qualifier)Record(Set)?|PharmacologicalActionSet)[\s>]"
)
_RECORDS = {"DescriptorRecord": "Descriptor", "SupplementalRecord": "SupplementalRecord"}
"""The records that become nodes, with the prefix of their UI and Name elements."""
_LINKS = {
    "seeAlso": "SeeRelatedList/SeeRelatedDescriptor",
    "pharmacologicalAction": "PharmacologicalActionList/PharmacologicalAction",
    "mappedTo": "HeadingMappedToList/HeadingMappedTo",
}


def is_mesh_xml(sample: str) -> bool:
    """Whether a file that starts so is one of MeSH's XML files."""
    return sample.lstrip().startswith("<") and bool(_ROOT.search(sample, 0, 4096))


def read_mesh_xml(collector: Collector, path: Path, tick: Tick) -> None:
    """Add each record, with its entry terms as aliases. Tree numbers give the hierarchy."""
    batch = Batch(collector)
    node_at: dict[str, str] = {}

    def entries() -> Iterator[Entry]:
        for record in _records(path, collector):
            entry = _entry(record)
            for number in _texts(record, "TreeNumberList/TreeNumber"):
                node_at[number] = entry.id
            yield entry

    batch.add_entries(entries(), tick)
    for number, node in node_at.items():
        if (parent := number.rpartition(".")[0]) in node_at:
            batch.checked_edges.append((node, "broader", node_at[parent]))
        elif parent:
            collector.skip("links to things that the sources do not describe")
    batch.flush()
    collector.default_relation_labels |= RELATION_LABELS
    collector.credit(CREDIT)


def _records(path: Path, collector: Collector) -> Iterator[Element]:
    with open_utf8(path) as stream:
        try:
            for _, element in iterparse(stream, ["end"], GuardedXmlParser()):
                if element.tag in _RECORDS:
                    yield element
                    element.clear()
                elif element.tag == "QualifierRecord":
                    collector.skip("MeSH qualifiers")
        except ParseError as error:
            raise RaksError(f"{path} is not valid XML: {error}; fetch it again") from error


def _entry(record: Element) -> Entry:
    prefix = _RECORDS[record.tag]
    note = record.findtext("ConceptList/Concept[@PreferredConceptYN='Y']/ScopeNote")
    return Entry(
        id=record.findtext(prefix + "UI", "").strip(),
        label=record.findtext(prefix + "Name/String", ""),
        aliases=_texts(record, "ConceptList/Concept/TermList/Term/String"),
        description=note or record.findtext("Note", ""),
        links=[
            (relation, target.removeprefix("*"))  # a star marks the main heading
            for relation, place in _LINKS.items()
            for target in _texts(record, place + "/DescriptorReferredTo/DescriptorUI")
        ],
    )


def _texts(record: Element, place: str) -> list[str]:
    return [element.text.strip() for element in record.iterfind(place) if element.text]
