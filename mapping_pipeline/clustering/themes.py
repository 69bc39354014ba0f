"""Sub-themes: the named parts of a large cluster."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.clustering.naming import Name, Namer
from mapping_pipeline.clustering.neighbours import Vectors, sample_rows
from mapping_pipeline.clustering.partition import closest_centres, partition

FEWEST_TO_SPLIT = 30
SMALLEST_THEME = 5
MOST_THEMES = 8
MOST_FITTED = 1_000
RUNS = 20


class Theme(NamedTuple):
    """A part of the documents that are nearest to one of the k-means centres.

    Attributes:
        parent: The row of that centre.
        centre: Among the unsmoothed projections, which keep the differences within a cluster.
            None if the theme is all of a small cluster that was merged.
    """

    parent: int
    name: str
    concepts: list[str]
    centre: NDArray[np.float32] | None


def fit_themes(
    namer: Namer, wide: Vectors, assignments: NDArray[np.int32], names: list[Name], seed: int
) -> list[Theme]:
    """The sub-themes of each cluster that is large enough to have some, largest first."""
    themes = []
    for parent, (name, _) in enumerate(names):
        rows = np.flatnonzero(assignments == parent)
        if len(rows) < FEWEST_TO_SPLIT:
            continue
        wanted = min(MOST_THEMES, round((len(rows) / 6) ** 0.5))
        sample = wide[rows[sample_rows(len(rows), MOST_FITTED, seed)]]
        centres = partition(sample, wanted, seed, RUNS)[0]
        sizes = np.bincount(closest_centres(wide[rows], centres), minlength=len(centres))
        centres = centres[sizes >= SMALLEST_THEME]
        if len(centres) > 1:
            centres = centres[
                np.argsort(-np.bincount(closest_centres(wide[rows], centres)), stable=True)
            ]
            parts = namer.name(rows, closest_centres(wide[rows], centres), avoid=name)
            themes += [Theme(parent, *part, at) for part, at in zip(parts, centres, strict=True)]
    return themes
