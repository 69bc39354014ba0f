"""Readers that feed a Collector. Each source's kind is known from its content."""

import logging
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from raks.errors import RaksError
from raks.files import open_binary
from raks.graph.building.collector import Collector
from raks.graph.readers import bundles, cso, mesh_xml, obo, obo_graphs, workbooks
from raks.graph.readers.bundles import Source
from raks.graph.readers.cells import is_parquet
from raks.graph.readers.rdf import RdfReader
from raks.graph.readers.rdf_parsing import is_rdf_xml, rdf_format, read_rdf
from raks.graph.readers.shapes import TableOpener, option
from raks.graph.readers.streams import Tick, text_sample
from raks.graph.readers.tables import read_relation_table, read_table
from raks.graph.readers.wikidata_json import read_wikidata_json
from raks.progress import Progress

logger = logging.getLogger(__name__)


def read_sources(
    collector: Collector,
    paths: list[Path],
    nodes: Path | None,
    relations: Path | None,
    progress: Progress,
    columns: Iterable[str] = (),
) -> None:
    """Read everything. The node and relation tables go first, so that their labels win."""
    tables = ((nodes, "nodes"), (relations, "relations"))
    sources = [Source(path, kind) for path, kind in tables if path]
    for source in sources:
        open_binary(source.path).close()  # a mistyped path should not come to light after hours
    for path in paths:
        if path.is_dir():
            sources += bundles.folder_sources(path)
        else:
            open_binary(path).close()
            is_zip = bundles.is_zip(path) and not workbooks.is_workbook(path)
            sources += bundles.unpack(path, collector.scratch) if is_zip else [Source(path)]
    opener = TableOpener(columns, collector.skip, collector.language, is_alone=len(sources) == 1)
    reader = _SourceReader(collector, opener)
    for source in sources:
        reader.read(source, _counter(f"reading {source.path.name}", progress))
    reader.finish()


class _SourceReader:
    """Passes each file to the reader for its kind."""

    def __init__(self, collector: Collector, tables: TableOpener) -> None:
        self._collector = collector
        self._rdf, self._tables = RdfReader(collector), tables

    def read(self, source: Source, tick: Tick) -> None:
        collector, path = self._collector, source.path
        if workbooks.is_workbook(path):
            self._read_workbook(source, tick)
            return
        if source.kind or is_parquet(path):
            self._read_table(source, tick)
            return
        sample = text_sample(path)
        if mesh_xml.is_mesh_xml(sample):
            mesh_xml.read_mesh_xml(collector, path, tick)
        elif source.is_bundled and bundles.is_xml(path) and not is_rdf_xml(path, sample):
            logger.info("%s is left out, as it is neither RDF nor MeSH", path.name)
        elif obo.is_obo(path, sample):
            obo.read_obo(collector, path, tick)
        elif obo_graphs.is_obo_graph(sample):
            obo_graphs.read_obo_graph(collector, path, tick)
        elif syntax := rdf_format(path, sample):
            read_rdf(collector, self._rdf, path, syntax, sample, tick)
        elif not sample.strip():
            raise RaksError(f"{path} is empty; check the file")
        elif "\0" in sample[:4096]:
            raise RaksError(f"{path} is not text; give an edge table, RDF, OBO or a Wikidata dump")
        elif re.match(r'\s*(\[\s*[\[{\]]|\[\s*$|\{\s*")', sample):
            read_wikidata_json(collector, path, sample, tick)
        elif cso.is_cso_table(sample):
            cso.read_cso(collector, cso.table_statements(path, collector))
        else:
            self._read_table(source, tick)

    def finish(self) -> None:
        self._tables.check_all_used()
        self._rdf.finish()

    def _read_workbook(self, source: Source, tick: Tick) -> None:
        for name, sheet in workbooks.sheet_sources(source, self._collector.scratch).items():
            try:
                self._read_table(sheet, tick)
            except RaksError as error:  # it names the sheet's copy
                place = f"{source.path}, sheet {name},"
                raise RaksError(str(error).replace(str(sheet.path), place)) from error

    def _read_table(self, source: Source, tick: Tick) -> None:
        table, shape = self._tables.open(source.path, names_expected=source.kind is not None)
        if source.kind and not shape.nodes and not source.is_bundled:
            raise RaksError(
                f"{source.path} needs the columns id and label, but is read as edges; give it as "
                f"a source, or pass {option(table, 'id=COLUMN,label=COLUMN')}"
            )
        is_of_relations = source.kind == "relations" and shape.nodes
        read = read_relation_table if is_of_relations else read_table
        read(self._collector, table, replace(shape, is_names_only=bool(source.kind)), tick)


def _counter(stage: str, progress: Progress) -> Tick:
    done = 0
    progress(stage, done, None)

    def tick(more: int) -> None:
        nonlocal done
        done += more
        progress(stage, done, None)

    return tick
