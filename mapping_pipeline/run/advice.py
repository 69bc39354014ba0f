"""What a user should know about how well a run's graph and model suit its corpus."""

import logging
from pathlib import Path

from mapping_pipeline.mapping.model import changed_ingredients
from mapping_pipeline.run.manifest import Manifest
from mapping_pipeline.run.workers.job import FAILED
from topic_extraction.languages import ENGLISH, NAMES

logger = logging.getLogger(__name__)

LEAST_KNOWN_SHARE = 0.2
"""A graph that knows less than this of the corpus's keywords fits it badly."""


def advise(run: Manifest, graph_was_named: bool) -> None:
    """Log each thing once, for a finished run."""
    for warning in run.corpus.warnings:
        logger.warning("%s", warning)
    if failed := run.summary.statuses.get(FAILED):
        logger.warning("mapping failed on %s of the documents; see their `reason`", f"{failed:,}")
    start, language, known = run.start, run.model.language, run.model.known_share
    if language != ENGLISH:
        name = NAMES.get(language, language)
        note = f"the corpus is in {name}, so {name} stop words were used"
        if start and start.name:
            source = "its own terms" if run.graph.is_grown else "nothing: add --grow"
            note += f"; the names in {start.name} are English, so its papers link to {source}"
        logger.warning("%s", note)
    is_term_list = start and not start.edges and run.graph.is_grown  # which is meant to be partial
    if (
        start
        and graph_was_named
        and not is_term_list
        and known is not None
        and known < LEAST_KNOWN_SHARE
    ):
        remedy = "most nodes are the corpus's own terms"
        if not run.graph.is_grown:
            remedy = "the subgraphs miss the main topics; add --grow, or leave out --graph"
        logger.warning(
            "the graph %s fits this corpus badly: it knows %.0f%% of its keywords, so %s",
            *(start.title, 100 * known, remedy),
        )


def warn_of_drift(model: Path) -> None:
    """Say so where a stored model may not give the results that it gave."""
    if changed := changed_ingredients(model):
        logger.warning(
            "this model was fitted with another version of %s, and maps by today's rules, so new "
            "records may differ from those that it gave then; fit it again to make papers alike",
            " and ".join(changed),
        )
