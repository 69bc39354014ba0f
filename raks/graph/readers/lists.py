"""Cells that hold several values, such as synonyms or parents."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raks.graph.building.arrow import as_strings
from raks.graph.readers.cells import Table
from raks.graph.readers.headers import Shape

BARS, BARS_OR_SEMICOLONS = r"[|\n]", r"[|;\n]"


def alias_separators(table: Table, shape: Shape) -> str:
    """The surest mark that a table uses. Commas count only where no label has one."""
    aliases = _sampled(table, shape.alias_columns)
    if shape.is_property_graph:
        return BARS_OR_SEMICOLONS
    if shape.is_names_only or "|" in aliases:
        return BARS
    labels = shape.levels[-1:] or [shape.nodes.get("label", shape.nodes["id"])]
    has_commas = "," in _sampled(table, labels)
    return BARS_OR_SEMICOLONS if has_commas or re.search("[;\n]", aliases) else r"[|;\n]|,\s"


def _sampled(table: Table, columns: Sequence[int]) -> str:
    return "".join(row[at] for row in table.sample for at in columns if at < len(row))


def split_cells(cells: pa.Array, separators: str) -> tuple[NDArray, pa.Array]:
    """The row of each value, and the values."""
    if pa.types.is_large_list(cells.type):
        lists = cells
    elif pc.any(pc.starts_with(cells, "[")).as_py():
        values = [split_cell(cell, separators) for cell in cells.to_pylist()]
        lists = pa.array(values, pa.list_(pa.large_string()))
    else:
        lists = pc.split_pattern_regex(cells, separators)
    values = pc.utf8_trim_whitespace(as_strings(lists.flatten()).fill_null(""))
    return pc.list_parent_indices(lists).to_numpy(), values


def split_cell(cell: str, separators: str) -> list[str]:
    """The values in a JSON list, or between separators."""
    if cell.startswith("["):
        with suppress(ValueError, RecursionError):
            return [str(value).encode(errors="replace").decode() for value in json.loads(cell)]
    return re.split(separators, cell)
