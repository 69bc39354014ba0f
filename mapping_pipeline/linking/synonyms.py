"""The user's `synonyms`: which of them rewrite a text, and which did nothing."""

import logging
from collections.abc import Sequence

from mapping_pipeline.linking.names import GraphNames, folded
from raks.graph.store import ID_PREFIX
from raks.normalise import normalise
from topic_extraction import KeywordExtractor, Reading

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


def warn_of_unused(
    extractor: KeywordExtractor, names: GraphNames, readings: Sequence[Reading]
) -> None:
    """Name the synonyms that changed nothing in the sample that the extractor has just read."""
    synonyms = names.settings.synonyms
    rewritten = extractor.synonyms.used if extractor.synonyms else set()
    keys = {one.key for reading in readings for one in reading.candidates} if synonyms else set()
    unused = [
        phrase
        for phrase in synonyms
        if phrase not in rewritten
        and not (names.is_synonym(key := normalise(phrase)) and key in keys)
    ]
    if unused:
        more = f" and {len(unused) - MOST_LISTED} more" if len(unused) > MOST_LISTED else ""
        logger.warning(
            "these synonyms matched nothing, as no sampled paper has the phrase or the graph lacks "
            "its name: %s%s",
            *(", ".join(map(repr, unused[:MOST_LISTED])), more),
        )
