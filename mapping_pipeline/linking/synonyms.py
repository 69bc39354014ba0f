"""The user's `synonyms`: which of them rewrite a text, and which did nothing."""

import logging
from collections.abc import Container, Iterable, Sequence

from mapping_pipeline.linking.names import GraphNames, folded
from raks.graph.store import ID_PREFIX
from raks.normalise import normalise
from topic_extraction import Candidate, KeywordExtractor

logger = logging.getLogger(__name__)

MOST_LISTED = 5


def use_synonyms(extractor: KeywordExtractor, names: GraphNames, is_grown: bool) -> None:
    """Have each synonym read as its name. One that names a node by id is left to the linker."""
    settings = names.settings
    entries = {
        phrase: name
        for phrase, name in settings.synonyms.items()
        if not (name.startswith(ID_PREFIX) or settings.proper_names)
        and (is_grown or names.is_synonym(normalise(phrase)))
    }
    extractor.use_synonyms(entries, folded)


def used_synonyms(
    extractor: KeywordExtractor, names: GraphNames, papers: Sequence[Sequence[Candidate]]
) -> set[str]:
    """The synonyms that changed something in the papers that the extractor has just read."""
    synonyms = names.settings.synonyms
    keys = {one.key for candidates in papers for one in candidates} if synonyms else set()
    linked = {one for one in synonyms if names.is_synonym(key := normalise(one)) and key in keys}
    return linked | (extractor.synonyms.used if extractor.synonyms else set())


def warn_of_unused(synonyms: Iterable[str], used: Container[str]) -> None:
    """Name the synonyms that changed nothing in the sample."""
    if unused := [phrase for phrase in synonyms if phrase not in used]:
        more = f" and {len(unused) - MOST_LISTED} more" if len(unused) > MOST_LISTED else ""
        logger.warning(
            "these synonyms matched nothing, as no sampled paper has the phrase or the graph lacks "
            "its name: %s%s",
            *(", ".join(map(repr, unused[:MOST_LISTED])), more),
        )
