"""All that this package knows of earlier formats. Only loaders call it.

Each function takes stored JSON, or a pickle's state, of any release and gives today's. Nothing is
written back, so a stored file stays as its release made it.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import orjson

Fields = dict[str, Any]

_UNSIGNED_TABLES = (
    "document rank id label role keywords",
    "document rank source relation target label",
    "document rank central_node score central_score marginal_score",
    "id title status reason central marginal cluster cluster_name",
)


def settings(values: Mapping[str, Any]) -> Fields:
    """A setting that a run predates takes the value under which it does nothing."""
    return {"grow": False, "neighbourhood": 0, "find_duplicates": False, **values}


def run_manifest(content: Fields) -> Fields:
    """A run's manifest.json. Format 1 marked no repeated papers."""
    if content["format_version"] == 1 and isinstance(content.get("graph"), dict):
        return content | {"graph": graph_stamp(content["graph"]), "has_unmarked_repeats": True}
    return content


def graph_stamp(state: Fields) -> Fields:
    """Release 1 gave no name to `cso`, the only graph in its catalogue."""
    state = {"name": None, "is_grown": False} | state
    is_named = state.get("path") is None and not state["is_grown"]
    return state | {"name": state["name"] or "cso"} if is_named else state


def link_model(file: Path, keyword_index: Path) -> Fields:
    """The content of links.json. Release 1 stored none, and linked every name that a graph had."""
    if not file.exists() and orjson.loads(keyword_index.read_bytes())["format_version"] == 1:
        unchecked = {"senses": {}, "graph_kind": "field", "normaliser": 1, "rules": 1}
        return {"format_version": 1} | unchecked
    content = orjson.loads(file.read_bytes())
    if content["format_version"] == 1:  # it held the constants of its rules, which tell the kind
        tuning = content.pop("tuning")
        kind = "field" if tuning["least_fit"] <= 0 else "general"
        content |= {"graph_kind": "grown" if tuning["fewest_concepts"] else kind, "rules": 2}
    return content


def is_unsigned_table(columns: Sequence[str]) -> bool:
    """Whether these are the columns of a Parquet export of release 1, which signed none."""
    return " ".join(columns) in _UNSIGNED_TABLES


def cluster_index(index: Fields, documents: int) -> Fields:
    """A run's clusters.json. Format 1 had only the clusters themselves.

    Format 2 did not say which names the user gave, so any name of edited clusters may be one.
    """
    if index["format_version"] == 2 and index.get("is_edited"):
        with suppress(KeyError, TypeError):  # the loader reports the damage
            return index | {"given_names": [cluster["name"] for cluster in index["clusters"]]}
    if index["format_version"] > 1:
        return index
    marks = {"subthemes": [-1] * documents, "firmness": [1] * documents, "outliers": []}
    return index | marks | {"is_edited": False, "table": None}


def cluster_model_index(index: Fields) -> Fields:
    """A cluster model's model.json, less its version. `cluster_model_part` does the rest."""
    version = index.pop("format_version")
    if version == 2 and index["space"]["is"] == "Blend":
        index["space"]["is"] = "FusedSpace"
    if version > 1:
        if "outlier_rule" not in index:
            del index["cores"]["is"]  # `cluster_model` makes two parts of it
        return index

    def array(name: str) -> Fields:
        return {"is": "array", "name": name}

    idf = {kind: array(f"idf-{kind}") for kind in index["weights"]}
    columns = {"weights": index["weights"], "keys": index["keys"], "idf": idf}
    space = {name: array(name) for name in ("axes", "anchors", "smoothed")}
    return {name: index[name] for name in ("features", "seed", "names")} | {
        "featuriser": {"is": "Featuriser", **columns},
        "space": {"is": "Space", **space},
        "centres": array("centres"),
    }


def cluster_model_part(kind: str, state: Fields) -> Fields:
    """The fields of one of a cluster model's parts, by the name of its class."""
    migrate = {"Featuriser": featuriser, "Space": lsa_space, "FusedSpace": fused_space}.get(kind)
    return migrate(state) if migrate else state


def cluster_model(
    state: Fields, make_cores: Callable[..., Any], make_rule: Callable[..., Any]
) -> Fields:
    """Release 1's models have no merges, sub-themes or outliers.

    Release 2 judged outliers by the likeness to their own cluster's core. The nearest core and the
    highest of the clusters' floors come close to that.
    """
    if "outlier_rule" in state:
        return state
    import numpy as np
    from scipy.sparse import csr_matrix

    nothing = np.zeros((0, 0), np.float32)
    cores = state.get("cores") or {"features": csr_matrix(nothing), "meanings": nothing}
    rule = make_rule({}, 0, {}, np.zeros(2, np.float32))
    if floors := [floor for floor in cores.get("floors", ()) if floor > 0]:
        samples = {"features": cores["features"], "meaning": cores["meanings"]}
        rule = make_rule(samples, 1, {"features": 1, "meaning": 2}, np.log([max(floors)] * 2))
    state = {"homes": np.arange(len(state["centres"]), dtype=np.int32), "themes": []} | state
    return state | {"cores": make_cores(cores["features"], cores["meanings"]), "outlier_rule": rule}


def featuriser(state: Fields) -> Fields:
    """Release 1 did not raise its IDF to a power. Release 2 also stored two of its rules."""
    kept = {name: state[name] for name in ("weights", "keys", "idf")}
    return kept | {"idf_power": state.get("idf_power", 1.0)}


def lsa_space(state: Fields) -> Fields:
    """Release 1 smoothed each document with its neighbours among some stored ones.

    The linear map that comes closest to that, on those documents, is folded into the axes.
    """
    if "smoothed" not in state:
        return state
    import numpy as np

    axes, smoothed = state["axes"], state["smoothed"]
    sample = state["anchors" if "anchors" in state else "sample"]
    if len(sample):
        fitted = np.linalg.lstsq(sample.astype(float), smoothed.astype(float), rcond=0.01)[0]
        axes = (axes @ fitted).astype(np.float32)
    return {"axes": axes, "dimensions": smoothed.shape[1]}


def fused_space(state: Fields) -> Fields:
    """Release 2 called the smoothing `pull`."""
    return {"smoothing" if name == "pull" else name: value for name, value in state.items()}


class _PickledCores:
    def __new__(cls, *values: Any) -> Any:
        return dict(zip(("features", "meanings", "floors"), values, strict=True))


def alias_pickled_modules(fused_space: type, view: type) -> None:
    """Let a pickled `ClusterModel` of release 2 find the classes that have since moved."""
    moved: dict[str, Fields] = {
        "blend": {"Blend": fused_space, "View": view},
        "firmness": {"Cores": _PickledCores},
    }
    for name, classes in moved.items():
        module = ModuleType(f"mapping_pipeline.clustering.{name}")
        vars(module).update(classes)
        sys.modules[module.__name__] = module
