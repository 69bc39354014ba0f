"""Wikidata's JSON: a dump with an entity on each line, or a saved answer of its API."""

import gc
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import orjson

from raks.cycles import without_collection
from raks.errors import RaksError
from raks.files import open_utf8
from raks.graph.building.collector import Collector
from raks.graph.readers.batch import Batch
from raks.graph.readers.streams import MAX_LINE_BYTES, LineBlocks, Tick
from raks.graph.readers.wikidata import NO_VALUE, NOT_AN_ITEM, close_dump, language_ranks

logger = logging.getLogger(__name__)

ENTITIES_IN_A_BATCH = 5_000


@without_collection()  # looking for cycles in parsed JSON would take 40% of the time
def read_wikidata_json(collector: Collector, path: Path, sample: str, tick: Tick) -> None:
    """Add the items of a dump, and the labels of its properties."""
    reader = _EntityReader(collector)
    dump = _Dump(path, collector)
    for count, entity in enumerate(dump.entities(_has_entity_lines(sample)), 1):
        try:
            reader.add(entity)
        except (AttributeError, KeyError, TypeError, ValueError):
            collector.skip("records that are not Wikidata entities")
        if count % ENTITIES_IN_A_BATCH == 0:
            reader.batch.flush()
            tick(ENTITIES_IN_A_BATCH)
            gc.collect(0)
    reader.batch.flush()
    if not reader.items and not collector.relation_labels:
        raise RaksError(
            f"{path} holds no whole Wikidata entity; give a Wikidata dump, RDF or an edge table"
        )
    close_dump(collector, path, reader.items, reader.labelled, dump.is_cut)


def _has_entity_lines(sample: str) -> bool:
    """Whether the file has one entity on each line, to judge by the first."""
    line = sample.lstrip().removeprefix("[").lstrip().partition("\n")[0].strip()
    if sample.lstrip().startswith("[{") and line == sample.strip()[1:]:
        return False
    return line.startswith('{"') or line.startswith('{ "')


class _Dump:
    def __init__(self, path: Path, collector: Collector) -> None:
        self._path, self._collector, self.is_cut = path, collector, False

    def entities(self, by_line: bool) -> Iterator[Any]:
        for value in self._values_by_line() if by_line else [self._whole_value()]:
            if isinstance(value, dict) and isinstance(value.get("entities"), dict):
                yield from value["entities"].values()
            else:
                yield from value if isinstance(value, list) else [value]

    def _whole_value(self) -> Any:
        with open_utf8(self._path) as stream:
            text = stream.read(MAX_LINE_BYTES + 1)
        if len(text) > MAX_LINE_BYTES:
            raise RaksError(
                f"{self._path} is over {MAX_LINE_BYTES >> 20} MiB, the limit for JSON that is not "
                "laid out as a dump; give one entity on each line"
            )
        try:
            return orjson.loads(text)
        except orjson.JSONDecodeError as error:
            raise RaksError(
                f"{self._path}, line {error.lineno}: not valid JSON ({error.msg}); fetch it again"
            ) from error

    def _values_by_line(self) -> Iterator[Any]:
        first_bad, last_bad, last_readable, is_open = 0, 0, 0, False
        for number, line in enumerate(self._lines(), 1):
            line = line.strip(b" \t,")
            if line.startswith(b"[") and not last_readable:
                is_open, line = True, line[1:]
            if is_open and (line == b"]" or line.endswith(b"}]")):
                is_open, line = False, line[:-1]
            if not line:
                continue
            try:
                yield orjson.loads(line)
                last_readable = number
            except orjson.JSONDecodeError:
                first_bad, last_bad = first_bad or number, number
                self._collector.skip("lines that are not valid JSON")
        self.is_cut |= is_open or last_bad > last_readable
        if 0 < first_bad < last_readable:
            logger.warning("%s: skipped bad JSON, first on line %d", self._path, first_bad)

    def _lines(self) -> Iterator[bytes]:
        with open_utf8(self._path) as stream:
            blocks = LineBlocks(stream, self._path)
            for block in blocks:
                yield from block.split(b"\n")[:-1]
        self.is_cut = blocks.truncated
        yield blocks.unfinished


class _EntityReader:
    """Adds entities to a batch. Older dumps write an empty map as [], hence each `or {}`."""

    def __init__(self, collector: Collector) -> None:
        self.batch, self.items, self.labelled = Batch(collector), 0, 0
        self._collector, self._ranks = collector, language_ranks(collector)

    def add(self, entity: dict[str, Any]) -> None:
        node = entity["id"]
        labels = self._in_our_languages(entity.get("labels"))
        if node.startswith("P") and entity.get("type", "property") == "property":
            if labels:
                self._collector.relation_labels.setdefault(node, _text(labels[0][1]))
        elif entity.get("type", node.startswith("Q") and "item") != "item" or "missing" in entity:
            self._collector.skip("entities that are neither items nor properties")
        else:
            self._add_item(node, entity, labels)

    def _add_item(self, node: str, entity: dict[str, Any], labels: list[tuple[int, Any]]) -> None:
        batch = self.batch
        batch.declared.append(node)
        if "redirects" in entity:  # the API was asked for an item that has been merged
            batch.redirects.append((entity["redirects"]["from"], node))
        self.items += 1
        self.labelled += bool(labels)
        for rank, label in labels:
            batch.labels[rank].append((node, _text(label)))
        for rank, description in self._in_our_languages(entity.get("descriptions"))[:1]:
            batch.descriptions[rank].append((node, _text(description)))
        for _, aliases in self._in_our_languages(entity.get("aliases")):
            batch.aliases += [(node, _text(alias)) for alias in aliases]

        deprecated = valueless = others = 0
        for relation, statements in (entity.get("claims") or {}).items():
            for statement in statements:
                value = (statement.get("mainsnak") or {}).get("datavalue")
                if statement.get("rank") == "deprecated":
                    deprecated += 1
                elif not value:
                    valueless += 1
                elif target := _item(value.get("value")):
                    batch.checked_edges.append((node, relation, target))
                else:
                    others += 1
        self._collector.skip("deprecated statements", deprecated)
        self._collector.skip(NO_VALUE, valueless)
        self._collector.skip(NOT_AN_ITEM, others)

    def _in_our_languages(self, terms: dict[str, Any] | None) -> list[tuple[int, Any]]:
        return [
            (rank, terms[code]) for code, rank in self._ranks.items() if terms and code in terms
        ]


def _text(term: Any) -> str:
    text = term.get("value") if isinstance(term, dict) else term
    return text if isinstance(text, str) else ""


def _item(value: Any) -> str | None:
    """The item that a statement points to. Dumps before 2016 give only its number."""
    if not isinstance(value, dict):
        return None
    if value.get("entity-type") == "item" and "id" not in value:
        return f"Q{int(value['numeric-id'])}"
    target = value.get("id")
    return target if isinstance(target, str) and target.startswith("Q") else None
