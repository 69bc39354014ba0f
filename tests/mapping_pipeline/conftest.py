"""Runs that several folders share. Imported in each, they would be built for each."""

from tests.mapping_pipeline.review.support import (
    dated_run,
    grown_run,
    known_run,
    listed_run,
    spelling_run,
    stated_run,
)

__all__ = ["dated_run", "grown_run", "known_run", "listed_run", "spelling_run", "stated_run"]
