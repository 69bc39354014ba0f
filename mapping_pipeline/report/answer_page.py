"""The page for one query."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mapping_pipeline.destination import check_destination
from mapping_pipeline.report.page import DRAWING_ASSETS, write_page
from mapping_pipeline.report.subgraphs import drawable, legible_part, tables_of
from mapping_pipeline.review.network import Network


def write_answer_page(
    answer: Mapping[str, Any],
    out: str | Path,
    *,
    credit: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Draw a query's results in one HTML file that works offline, and return its path.

    Args:
        answer: `Answer.to_dict()`, or a line of a run's subgraphs.jsonl.
        credit: The graph's credit, for the foot of the page.
        overwrite: Also replace a file that is not an earlier output of raks.

    >>> import raks
    >>> answer = raks.Engine(raks.open_graph("graph")).search(["5g"], ["object detection"])
    >>> write_answer_page(answer.to_dict(), "answer.html").name
    'answer.html'
    """
    check_destination(Path(out), overwrite=overwrite)
    network = Network()
    results = [
        drawable(result, network)
        | {"sentences": [str(edge.get("sentence") or "") for edge in legible_part(result)[1]]}
        for result in answer["results"]
    ]
    write_page(
        Path(out),
        "answer.html",
        (*DRAWING_ASSETS, "answer.js"),
        answer=answer,
        drawings={"results": results, "credit": credit, **tables_of(network)},
        credit=credit,
    )
    return Path(out)
