"""A run's clusters as the report and the pictures show them: named, counted and coloured."""

import colorsys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering import Clusters

PALETTE = (
    *("#3b6fd4", "#e8833a", "#2a9d78", "#d1497b", "#8a63d2", "#c2a019"),
    *("#2aa7c9", "#c8453b", "#74a534", "#96684a", "#d77fd0", "#5c7185"),
)
GREY = "#a3abba"


class Group(NamedTuple):
    """A cluster and its rows. Repeats are left out."""

    number: int
    name: str
    colour: str
    rows: NDArray[np.intp]


def groups_of(clusters: Clusters | None, is_counted: NDArray[np.bool_]) -> list[Group]:
    """Each cluster, and last cluster -1 if it has papers."""
    if clusters is None:
        return []
    names, assignments = clusters.names, clusters.assignments
    numbers = [cluster.number for cluster in clusters.clusters] + [-1] * bool(-1 in assignments)
    return [
        Group(one, names[one], _colour(one), np.flatnonzero((assignments == one) & is_counted))
        for one in dict.fromkeys(numbers)
    ]


def _colour(number: int) -> str:
    if number < len(PALETTE):
        return GREY if number < 0 else PALETTE[number]
    # The golden angle keeps successive hues apart.
    shades = colorsys.hls_to_rgb(number * 137.5 % 360 / 360, 0.42 + number % 3 * 0.09, 0.55)
    return "#" + bytes(round(255 * shade) for shade in shades).hex()
