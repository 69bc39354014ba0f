"""What a keyword model learns from its sample, which several processes may each read a part of."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from topic_extraction.acronyms import Definition, agreed_acronyms, count_definitions
from topic_extraction.background import Background, Profile
from topic_extraction.languages import ENGLISH, detect_language
from topic_extraction.model import KeywordModel
from topic_extraction.options import DETECT, ExtractorOptions
from topic_extraction.proper_names import common_words, count_cases
from topic_extraction.resources import resource_checksums
from topic_extraction.vectors import DIMENSIONS
from topic_extraction.words import Passage

DOCUMENTS_FOR_LANGUAGE = 200
DOCUMENTS_FOR_COMMON_MEANING = 30
"""With fewer than about this many, what documents have in common is their subject, and stays."""

Key = TypeVar("Key")


class Spellings(NamedTuple):
    """How some passages define acronyms, and which words they write in lower case."""

    definitions: Counter[Definition]
    cases: Counter[tuple[str, bool]]

    @classmethod
    def of(cls, passages: Sequence[Passage], options: ExtractorOptions) -> "Spellings":
        """Count them in passages that are only split."""
        cases = count_cases(passages if options.proper_names else ())
        return cls(count_definitions(passages), cases)


def new_model(options: ExtractorOptions, documents: Sequence[tuple[str, str]]) -> KeywordModel:
    """A model that knows only the language of some (title, text) pairs."""
    language = options.language
    if language == DETECT:
        some = documents[:: len(documents) // DOCUMENTS_FOR_LANGUAGE + 1]
        votes = Counter(filter(None, (detect_language(" ".join(pair)) for pair in some)))
        language = max(votes, key=votes.__getitem__, default=ENGLISH)
    return KeywordModel(options, language=language, resources=resource_checksums())


def learn_spellings(model: KeywordModel, parts: Sequence[Spellings]) -> None:
    """Set what is needed to prepare a passage."""
    model.acronyms = agreed_acronyms(total(part.definitions for part in parts))
    model.common_words = common_words(total(part.cases for part in parts))


def learn_statistics(model: KeywordModel, profiles: Sequence[Profile]) -> None:
    """Set what is needed to score a passage's candidates."""
    options, model.background = model.options, Background.fit(profiles)
    summed = sum((one.meaning for one in profiles), np.zeros(DIMENSIONS, np.float32))
    model.common_meaning = summed / np.float32(len(profiles) + DOCUMENTS_FOR_COMMON_MEANING)
    if options.method == "lda":
        from topic_extraction.lda import fit_topics

        texts = [one.words for one in profiles]
        model.word_topics = fit_topics(texts, model.background, options.topics, options.seed)


def total(parts: Iterable[Counter[Key]]) -> Counter[Key]:
    """The parts' counts, added up."""
    counts = Counter[Key]()
    for part in parts:
        counts.update(part)
    return counts
