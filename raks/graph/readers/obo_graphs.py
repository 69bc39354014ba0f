"""Ontologies as OBO Graphs JSON. The file is streamed twice: for its nodes, then its edges."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from raks.errors import RaksError
from raks.graph.building.collector import Collector
from raks.graph.readers.batch import ENTRIES_IN_A_BATCH, SCHEMA, Batch, Entry
from raks.graph.readers.json_streams import json_items
from raks.graph.readers.naming import FROM_IRI, local_name
from raks.graph.readers.obo import INEXACT, note_relation
from raks.graph.readers.streams import Tick

_SCHEMA_RELATIONS = ("subPropertyOf", "inverseOf")


def is_obo_graph(sample: str) -> bool:
    """Whether a file that starts so is OBO Graphs JSON."""
    return bool(re.match(r'\s*\{\s*"', sample) and re.search(r'"graphs"\s*:\s*\[', sample))


def read_obo_graph(collector: Collector, path: Path, tick: Tick) -> None:
    """Add the classes and individuals that are not deprecated, and the labels of properties."""
    batch = Batch(collector)
    by_type: defaultdict[str | None, set[str]] = defaultdict(set)
    try:
        batch.add_entries(_entries(batch, path, by_type), tick)
        for count, edge in enumerate(json_items(path, "graphs.item.edges.item"), 1):
            source, relation, target = (_text(edge[key]) for key in ("sub", "pred", "obj"))
            if relation in _SCHEMA_RELATIONS:
                collector.skip(SCHEMA)
            else:
                note_relation(collector, relation)
                by_type[None] -= {source, target}
                batch.checked_edges.append((source, relation, target))
            if count % ENTRIES_IN_A_BATCH == 0:
                batch.flush()
                tick(ENTRIES_IN_A_BATCH)
    except (AttributeError, KeyError, TypeError) as error:
        raise RaksError(
            f"{path} is not OBO Graphs JSON: a node needs an id, and an edge sub, pred and obj, "
            "all as text; give the graph as an edge table"
        ) from error
    if by_type["CLASS"]:  # then what has neither a type nor an edge is a subset or the like
        batch.excluded += sorted(by_type[None] - by_type["CLASS"])
    batch.flush()


def _entries(batch: Batch, path: Path, by_type: dict[str | None, set[str]]) -> Iterator[Entry]:
    for node in json_items(path, "graphs.item.nodes.item"):
        name, meta = _text(node["id"]), node.get("meta") or {}
        label = _text(node.get("lbl") or "")
        by_type[node.get("type")].add(name)
        if node.get("type") == "PROPERTY":
            batch.excluded.append(name)
            if label:
                batch.collector.relation_labels.setdefault(name, label.replace("_", " "))
            continue
        if not label:
            batch.labels[FROM_IRI].append((name, local_name(name)))
        synonyms = meta.get("synonyms") or []
        exact = [each for each in synonyms if each.get("pred", "").endswith("hasExactSynonym")]
        batch.collector.skip(INEXACT, len(synonyms) - len(exact))
        definition = (meta.get("definition") or {}).get("val")
        yield Entry(
            id=name,
            label=label,
            aliases=[_text(each.get("val") or "") for each in exact],
            description=_text(definition or (meta.get("comments") or [""])[0]),
            is_deprecated=meta.get("deprecated") in (True, "true"),
        )


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value
