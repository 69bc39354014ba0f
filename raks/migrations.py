"""All that this package knows of earlier formats. Only loaders call it."""

from typing import Any


def graph_manifest(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a graph's manifest.json, as today's format has them."""
    if fields["format_version"] == 1:
        return {"name": None, "normaliser": 1} | fields
    return fields


def result_part(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a pickled node or edge of a result."""
    return {"attributes": {}} | state
