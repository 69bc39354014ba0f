"""A cluster model's fields, as JSON and NumPy arrays."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from scipy.sparse import csr_matrix

from mapping_pipeline import migrations
from mapping_pipeline.clustering.cores import Cores
from mapping_pipeline.clustering.features import Featuriser
from mapping_pipeline.clustering.fusion import FusedSpace, View
from mapping_pipeline.clustering.outliers import OutlierRule
from mapping_pipeline.clustering.space import Space
from mapping_pipeline.clustering.themes import Theme
from raks.errors import RaksError

FORMAT_VERSION = 3
INDEX_FILE, ARRAYS_FILE = "model.json", "model.npz"
PARTS: dict[str, Any] = {
    part.__name__: part for part in (FusedSpace, Cores, Featuriser, OutlierRule, Space, Theme, View)
}
"""The only classes that a file may name. Renaming one, or a field of one, changes the format."""


def write_fields(folder: Path, values: dict[str, Any]) -> None:
    """Write a model's fields."""
    arrays: dict[str, Any] = {}
    index = {"format_version": FORMAT_VERSION} | _encoded(values, arrays)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / INDEX_FILE).write_text(json.dumps(index), encoding="ascii")
    np.savez(folder / ARRAYS_FILE, allow_pickle=False, **arrays)


def read_model(folder: Path, model_class: Any) -> Any:
    """Read a model of this or an earlier format."""
    try:
        index = json.loads((folder / INDEX_FILE).read_bytes())
        if (version := index["format_version"]) not in range(1, FORMAT_VERSION + 1):
            raise ValueError(f"its format is {version}, and this raks reads up to {FORMAT_VERSION}")
        with np.load(folder / ARRAYS_FILE, allow_pickle=False) as arrays:
            values = _decoded(migrations.cluster_model_index(index), arrays)
        values = migrations.cluster_model(values, Cores, OutlierRule)
        return model_class(**values | {"names": [tuple(name) for name in values["names"]]})
    except (
        OSError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        EOFError,
        BadZipFile,
    ) as error:
        raise RaksError(
            f"cannot read the cluster model in {folder} ({error}); run raks cluster again"
        ) from error


def _encoded(value: Any, arrays: dict[str, Any]) -> Any:
    """A JSON value. What is not plain JSON is an object whose `is` says what it stands for."""
    kind = type(value).__name__
    if isinstance(value, np.ndarray):
        arrays[name := str(len(arrays))] = value
        return {"is": "array", "name": name}
    if isinstance(value, csr_matrix):
        parts = _encoded([value.data, value.indices, value.indptr], arrays)
        return {"is": "sparse", "parts": parts, "shape": value.shape}
    if isinstance(value, frozenset):
        return {"is": "set", "items": sorted(value)}
    if kind in PARTS:
        names = getattr(value, "_fields", None) or [one.name for one in fields(value)]
        return {"is": kind} | {name: _encoded(getattr(value, name), arrays) for name in names}
    if isinstance(value, dict):
        return {key: _encoded(item, arrays) for key, item in value.items()}
    if isinstance(value, list):
        return [item if isinstance(item, str) else _encoded(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decoded(value: Any, arrays: Mapping[str, Any]) -> Any:
    if isinstance(value, list):
        return [item if isinstance(item, str) else _decoded(item, arrays) for item in value]
    if not isinstance(value, dict):
        return value
    items = {key: _decoded(item, arrays) for key, item in value.items()}
    match items.pop("is", None):
        case None:
            return items
        case "array":
            return arrays[items["name"]]
        case "set":
            return frozenset(items["items"])
        case "sparse":
            matrix = csr_matrix(tuple(items["parts"]), shape=tuple(items["shape"]))
            matrix.check_format()
            return matrix
        case kind:
            return PARTS[kind](**migrations.cluster_model_part(kind, items))
