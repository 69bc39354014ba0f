"""A user's corrections to clusters: new names, merges, and documents moved."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import zip_longest
from numbers import Integral
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering.model import TYPICAL, Cluster, Clusters
from mapping_pipeline.clustering.naming import CONCEPTS, PHRASES_IN_NAME
from mapping_pipeline.clustering.themes import Theme
from raks.errors import RaksError

LONGEST_NAME = 200

Item = TypeVar("Item")


def corrected(
    found: Clusters, rename: Mapping[int, str], merge: Iterable[Iterable[int]]
) -> Clusters:
    """The clusters after these corrections, which both use the present numbers."""
    if not isinstance(rename, Mapping):
        raise RaksError(f"rename takes names by number, such as {{3: 'Robots'}}, not {rename!r}")
    targets = _targets(merge, len(found.clusters))
    names: dict[int, str] = {}
    for number, given in rename.items():
        name = _name(given)
        if names.setdefault(int(targets[_number(number, len(targets))]), name) != name:
            raise RaksError(f"cluster {number} is merged with one that has another new name")
    given_names = {*found.given_names, *(set(names.values()) - set(found.names.values()))}
    if targets.max() + 1 < len(targets):
        found = _merged(found, targets)
    clusters = [replace(one, name=names.get(one.number, one.name)) for one in found.clusters]
    for name in names.values():
        if sum(one.name == name for one in clusters) > 1:
            raise RaksError(f"two clusters would be named {name!r}; merge them, or use two names")
    model = replace(found.model, names=[(one.name, one.concepts) for one in clusters])
    in_use = tuple(one.name for one in clusters if one.name in given_names)
    return replace(found, clusters=clusters, is_edited=True, given_names=in_use, _model=model)


def moved(found: Clusters, assignments: NDArray[np.int32], counted: NDArray[np.bool_]) -> Clusters:
    """The clusters with documents where a user has put them. Only `counted` ones add to sizes."""
    is_moved = assignments != found.assignments
    subthemes = np.where(is_moved, -1, found.subthemes)

    def recounted(cluster: Cluster, members: NDArray[np.bool_]) -> Cluster:
        return replace(
            cluster,
            size=int((members & counted).sum()),
            typical=[row for row in cluster.typical if members[row]],
            subthemes=[
                recounted(part, members & (subthemes == part.number)) for part in cluster.subthemes
            ],
        )

    return replace(
        found,
        assignments=assignments,
        clusters=[recounted(one, assignments == one.number) for one in found.clusters],
        subthemes=subthemes,
        firmness=np.where(is_moved, assignments >= 0, found.firmness),
        outliers=found.outliers & ~is_moved,
        is_edited=True,
    )


def _targets(merge: Iterable[Iterable[int]], count: int) -> NDArray[np.intp]:
    """Each cluster's number after the merges."""
    targets = np.arange(count)
    for group in merge:
        numbers = [_number(one, count) for one in group] if isinstance(group, Iterable) else []
        if len(set(numbers)) < 2:
            raise RaksError(f"a merge takes two or more clusters, such as (1, 4), not {group!r}")
        joined = np.isin(targets, targets[numbers])
        targets[joined] = targets[joined].min()
    return np.unique(targets, return_inverse=True)[1]


def _merged(found: Clusters, targets: NDArray[np.intp]) -> Clusters:
    """A merged cluster has its parts' sub-themes, and a part without any becomes one."""
    model, subthemes = found.model, found.subthemes.copy()
    clusters, themes = [], []
    for number in range(targets.max() + 1):
        parts = [one for one in found.clusters if targets[one.number] == number]
        inner: list[Cluster] = []
        for part in parts:
            members = found.assignments == part.number
            if part.subthemes or len(parts) == 1:
                subthemes[members & (found.subthemes >= 0)] += len(inner)
                inner += part.subthemes
                themes += model.themes_of(part.number)
            else:
                subthemes[members] = len(inner)
                inner.append(part)
                parent = int(np.flatnonzero(model.homes == part.number)[0])
                themes.append(Theme(parent, part.name, part.concepts, None))
        name = ", ".join(_in_turn([part.name.split(", ") for part in parts], PHRASES_IN_NAME))
        clusters.append(
            Cluster(
                number,
                name if len(parts) > 1 else parts[0].name,
                sum(part.size for part in parts),
                _in_turn([part.concepts for part in parts], CONCEPTS),
                _in_turn([part.typical for part in parts], TYPICAL),
                [replace(one, number=place) for place, one in enumerate(inner)],
            )
        )
    model = replace(model, homes=targets[model.homes].astype(np.int32), themes=themes)
    firmness = found.firmness
    if (vectors := found.stored_vectors()) is not None:  # a border inside a cluster is none
        belongs = (found.assignments >= 0) & ~found.outliers
        firmness = np.maximum(firmness, belongs * model.margins(vectors))
    return replace(
        found,
        assignments=np.append(targets, -1)[found.assignments].astype(np.int32),
        clusters=clusters,
        subthemes=subthemes,
        firmness=firmness,
        _model=model,
    )


def _in_turn(lists: list[list[Item]], most: int) -> list[Item]:
    """The first of each list, then the second of each, and so on, with no repeats."""
    items = (item for rank in zip_longest(*lists) for item in rank if item is not None)
    return list(dict.fromkeys(items))[:most]


def _number(given: object, count: int) -> int:
    if not (isinstance(given, Integral) and 0 <= int(given) < count):
        raise RaksError(f"there is no cluster {given!r}; use a number from 0 to {count - 1}")
    return int(given)


def _name(given: object) -> str:
    name = " ".join(given.split()) if isinstance(given, str) else ""
    if not 0 < len(name) <= LONGEST_NAME:
        raise RaksError(f"a name is text of 1 to {LONGEST_NAME} characters, not {given!r:.60}")
    return name.encode(errors="replace").decode()
