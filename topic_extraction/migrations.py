"""All that this package knows of earlier formats. Only loaders call it."""

from typing import Any

import numpy as np

from topic_extraction.vectors import DIMENSIONS

Fields = dict[str, Any]


def keyword_model(index: Fields, arrays: Fields, assumed_options: Fields) -> tuple[Fields, Fields]:
    """A stored model's JSON and arrays, as today's format has them."""
    if index["format_version"] < 2:
        index = index | {"language": "en", "resources": {}}
    if index["format_version"] < 3:
        # Format 2 also held the constants of its rules, which today's replace. It lacks the options
        # and the mean vector where it is a model of format 1, saved again.
        options = index.get("options") or assumed_options
        index = index | {"rules": index["format_version"], "options": options}
        arrays = {"common_meaning": np.zeros(DIMENSIONS, np.float32)} | arrays
    return index, arrays
