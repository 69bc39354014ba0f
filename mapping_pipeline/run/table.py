"""A run as a pandas table."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.run.concepts import named_concepts

_METADATA = ("authors", "venue", "doi")


def to_table(
    pairs: Iterable[tuple[Document, dict[str, Any]]], clusters: Clusters | None
) -> pd.DataFrame:
    """One row for each document. A corpus column whose name is taken gets the prefix `corpus_`."""
    rows, fields = [], []
    for document, record in pairs:
        rows.append(_row(document, record))
        fields.append(document.fields)
    table = pd.DataFrame(rows).astype({"year": "Int64"})
    if clusters is not None:
        table = table.assign(**_cluster_columns(clusters))
    others = pd.DataFrame(fields, index=table.index)
    # A corpus's own `authors` and the like keep that name, and are given as written.
    for name in _METADATA:
        if name in others:
            others[name] = others[name].fillna(table.pop(name).astype("string").dropna())
    for name in list(others):
        free = name
        while free in table or (free != name and free in others):
            free = f"corpus_{free}"
        others = others.rename(columns={name: free})
    return pd.concat([table, others], axis=1)


def _cluster_columns(clusters: Clusters) -> dict[str, Any]:
    numbers, parts, names = clusters.assignments, clusters.subthemes, clusters.names
    part_names = {
        (cluster.number, part.number): part.name
        for cluster in clusters.clusters
        for part in cluster.subthemes
    }
    return {
        "cluster": numbers,
        "cluster_name": [names[number] for number in numbers],
        "subtheme": pd.Series(parts, dtype="Int64").mask(parts < 0),
        "subtheme_name": list(map(part_names.get, zip(numbers, parts, strict=True))),
        "firmness": clusters.firmness.astype(float).round(3),
        "outlier": clusters.outliers,
    }


def _row(document: Document, record: dict[str, Any]) -> dict[str, Any]:
    results = record["results"]
    concepts = {concept["id"]: concept["label"] for concept in named_concepts(document, record)}
    connectors = {
        node["id"]: node["label"]
        for result in results
        for node in result["nodes"]
        if node["role"] == "connector" and node["id"] not in concepts
    }
    about = metadata_of(document)
    return {
        "id": document.id,
        "title": document.title,
        "text": document.text,
        "keywords": list(document.keywords),
        "status": record["status"],
        "reason": record.get("reason"),
        "central": record["central"],
        "marginal": record["marginal"],
        "dropped": record["dropped"],
        "score": float(results[0]["score"]) if results else float("nan"),
        "concepts": list(concepts.values()),
        "connectors": list(connectors.values()),
        "results": results,
        "duplicate_of": record.get("duplicate_of"),
        "year": about.year,
        "authors": "; ".join(about.authors),
        "venue": about.venue,
        "doi": about.doi,
    }
