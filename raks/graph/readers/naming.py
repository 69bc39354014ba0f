"""Choosing labels, aliases and descriptions among texts in several languages."""

import logging
import re
from collections import Counter
from functools import lru_cache
from urllib.parse import unquote

from raks.graph.building.collector import STOPGAP
from raks.graph.readers.batch import Batch
from raks.graph.readers.vocabulary import Role

logger = logging.getLogger(__name__)

# A text's rank is that of its language plus that of its role, so the language counts for more.
# The lowest rank wins.
LABEL_RANKS = {Role.PREFERRED_LABEL: 0, Role.LABEL: 1, Role.NAME: 2, Role.TITLE: 3}
DESCRIPTION_RANKS = {Role.DEFINITION: 0, Role.COMMENT: 1}
_OUR_LANGUAGE, _NEAR_LANGUAGE, _ENGLISH, _FOREIGN = 0, 10, STOPGAP, STOPGAP + 10
FROM_IRI = STOPGAP + 20
"""The rank of a label that is made from the node's id."""


class Naming:
    """Adds texts to a batch, ranked by how near their language is to the build's."""

    def __init__(self, batch: Batch) -> None:
        self._batch, self._skip = batch, batch.collector.skip
        self._language = batch.collector.language
        self._foreign_labels: Counter[str] = Counter()
        self.has_own_labels = False

    def add(self, node: str, role: Role, text: str, language: str) -> None:
        """Add one text. Its language is "" if it has none."""
        rank, pair = _language_rank(language, self._language), (node, " ".join(text.split()))
        if role in LABEL_RANKS:
            self._batch.labels[rank + LABEL_RANKS[role]].append(pair)
            if rank < STOPGAP:
                self.has_own_labels = True
            else:
                self._foreign_labels[language] += 1
        elif role is not Role.ALIAS and role not in DESCRIPTION_RANKS:
            self._skip("literals that are not names or descriptions")
        elif rank >= STOPGAP:
            self._skip("aliases and descriptions in other languages")
        elif role is Role.ALIAS:
            self._batch.aliases.append(pair)
        else:
            self._batch.descriptions[rank + DESCRIPTION_RANKS[role]].append(pair)

    def warn_if_all_foreign(self, source: object) -> None:
        """Suggest --language if every label was in another language."""
        if self._foreign_labels and not self.has_own_labels:
            logger.warning(
                "%s has no label in %s; for its aliases too, pass --language %s",
                *(source, self._language, self._foreign_labels.most_common(1)[0][0]),
            )


def local_name(iri: str) -> str:
    """The last part of an IRI, as words: "Neural network" for `.../Neural_network`."""
    name = unquote(re.split("[#/]" if "/" in iri else ":", iri.rstrip("#/"))[-1])
    if "_" in name:
        return name.replace("_", " ")
    return re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", name)


def relation_label(iri: str) -> str:
    """A label for a relation that has none: "part of" for `.../partOf`."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", local_name(iri)).lower()


@lru_cache(maxsize=4096)
def _language_rank(tag: str, wanted: str) -> int:
    (language, region), ours = _split_tag(tag), _split_tag(wanted)
    if (language, region) == ours:
        return _OUR_LANGUAGE
    if language in ("", "mul", "und", ours[0]):
        return _NEAR_LANGUAGE
    return _ENGLISH if language == "en" else _FOREIGN


def _split_tag(tag: str) -> tuple[str, str]:
    """A tag's language, by its two-letter code if it has one, and the rest of the tag."""
    language, _, rest = tag.lower().replace("_", "-").partition("-")
    if re.fullmatch("[a-z]{3}", language):
        from langcodes import standardize_tag

        language = standardize_tag(language).partition("-")[0]
    return language, rest
