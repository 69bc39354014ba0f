"""Fitting and applying a keyword model."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from topic_extraction.acronyms import agreed_acronyms, spell_out
from topic_extraction.asides import mute_citations, without_translation
from topic_extraction.background import Background
from topic_extraction.candidates import Candidate, Vocabulary, collect
from topic_extraction.languages import ENGLISH, UNSPACED, detect_language
from topic_extraction.model import RULES, KeywordModel
from topic_extraction.noun_phrases import named_phrases, noun_phrases
from topic_extraction.options import DETECT, ExtractorOptions
from topic_extraction.proper_names import common_words, mark_names
from topic_extraction.resources import resource_checksums
from topic_extraction.scoring import score
from topic_extraction.selection import choose_keywords
from topic_extraction.splitter import Splitter
from topic_extraction.synonyms import Synonyms
from topic_extraction.vectors import Vector, meanings_of_words, unit_rows
from topic_extraction.words import BREAK, Normaliser, Passage, tagged

logger = logging.getLogger(__name__)

MOST_TITLE_COPIES = 20
DOCUMENTS_FOR_LANGUAGE = 200
DOCUMENTS_FOR_COMMON_MEANING = 30
"""With fewer than about this many, what documents have in common is their subject, and stays."""
COMMON_MEANING_SHARE = 0.5
"""How much of the corpus's mean vector is taken from a document's."""


@dataclass(frozen=True, eq=False, slots=True)
class Reading:
    """A document's scored candidates, and what it is about.

    Attributes:
        words: Its normalised words.
        vector: Its place in the corpus's LSA space.
        meaning: Its static vector.
        distinction: The same, less what all the corpus's documents have in common.
        topics: Under LDA, the share of each of its leading topics, the dominant one first.
    """

    passage: Passage
    candidates: list[Candidate]
    words: frozenset[str]
    vector: NDArray[np.float64]
    meaning: Vector
    distinction: Vector
    topics: dict[int, float]


def lower_case(phrase: str) -> str:
    """The plainest normaliser: letters and digits in lower case, split at anything else."""
    return " ".join("".join(c if c.isalnum() else " " for c in phrase.casefold()).split())


class KeywordExtractor:
    """Ranks the phrases of a document against a corpus. Call `fit` or `load` before use.

    Args:
        normalise: Decides which phrases are the same.
        vocabulary: Limits keywords to the phrases it knows. Without one, any noun phrase will do.

    >>> paper = "Quantum computing", "We propose a novel method that corrects noisy qubits."
    >>> [keyword.text for keyword in KeywordExtractor().fit([paper]).extract(*paper)]
    ['Quantum computing', 'noisy qubits']
    """

    def __init__(
        self,
        options: ExtractorOptions | None = None,
        normalise: Normaliser = lower_case,
        vocabulary: Vocabulary | None = None,
    ) -> None:
        self.vocabulary = vocabulary
        self.takes_any_phrase = False
        """Internal: whether noun phrases that the vocabulary lacks are candidates too."""
        self.synonyms: Synonyms | None = None
        self._asked = options
        self._normalise = normalise
        options = options or ExtractorOptions()
        self._adopt(KeywordModel(options), options)

    def fit(self, documents: Iterable[tuple[str, str]]) -> "KeywordExtractor":
        """Learn from (title, text) pairs, which are all held in memory. One is enough."""
        self.fit_passages([*map(self.prepare, self.split_corpus(documents))])
        return self

    def split_corpus(self, documents: Iterable[tuple[str, str]]) -> list[Passage]:
        """The first step of `fit`, which needs no vocabulary: learn the language and acronyms."""
        pairs = list(documents)
        model = KeywordModel(self.options, resources=resource_checksums())
        if self.options.language == DETECT:
            some = pairs[:: len(pairs) // DOCUMENTS_FOR_LANGUAGE + 1]
            votes = Counter(filter(None, (detect_language(" ".join(pair)) for pair in some)))
            model.language = max(votes, key=votes.__getitem__, default=ENGLISH)
        else:
            model.language = self.options.language
        self._adopt(model, self.options)
        passages = [self._split(title, text) for title, text in pairs]
        model.acronyms = agreed_acronyms(passages)
        if self.options.proper_names:
            model.common_words = frozenset(common_words(passages))
        return passages

    def prepare(self, passage: Passage) -> Passage:
        """The second step: spell out a passage's acronyms, apply the synonyms, and tag it."""
        mute_citations(passage)
        passage = spell_out(passage, self.model.acronyms)
        return tagged(self.synonyms.apply(passage) if self.synonyms else passage)

    def use_synonyms(self, names: Mapping[str, str], fold: Callable[[str], str]) -> None:
        """Internal: read each phrase as its name. `Synonyms` describes `fold`."""
        entries = {}
        for phrase, name in names.items():
            words = [word for word in self._split("", name).words if word.kind != BREAK]
            if words and (key := self._normalise(phrase)):
                entries[phrase] = key, words
        self.synonyms = Synonyms(entries, fold, self.model.acronyms) if entries else None

    def fit_passages(self, passages: Sequence[Passage]) -> Iterator[Reading]:
        """The last step of `fit`. Returns the passages' readings, each made when it is taken."""
        model, options = self.model, self.options
        candidates = list(map(self._candidates, passages))
        model.background = Background.fit(passages, [[c.key for c in own] for own in candidates])
        meanings = self._meanings(passages, [passage.terms() for passage in passages])
        total = meanings.sum(axis=0)
        model.common_meaning = total / np.float32(len(passages) + DOCUMENTS_FOR_COMMON_MEANING)
        if options.method == "lda":
            from topic_extraction.lda import fit_topics

            model.word_topics = fit_topics(passages, model.background, options.topics, options.seed)
        return iter(self._score(passages, candidates))

    def extract(self, title: str, text: str, count: int = 6, central: int = 2) -> list[Candidate]:
        """A document's keywords: `central` central ones, then marginal ones, `count` in all."""
        return self.choose(self.read(title, text).candidates, central, count)

    def choose(self, candidates: Sequence[Candidate], central: int, count: int) -> list[Candidate]:
        """The same from a reading's candidates, or some of them."""
        return choose_keywords(candidates, central, count)

    def read(self, title: str, text: str) -> Reading:
        """Every candidate of a document, scored, in order of first mention."""
        return self.read_many([(title, text)])[0]

    def read_many(self, documents: Iterable[tuple[str, str]]) -> list[Reading]:
        """Internal: `read`, one stage at a time, which keeps each stage in the CPU's cache."""
        passages = [*map(self.prepare, [self._split(title, text) for title, text in documents])]
        return self._score(passages, [*map(self._candidates, passages)])

    def place(self, words: Iterable[str]) -> NDArray[np.float64]:
        """The sum of some normalised words' vectors in the corpus's LSA space."""
        return self.model.background.place(words)

    def known_phrases(self, text: str) -> list[Candidate]:
        """The candidates in a short text, unscored."""
        return self._candidates(tagged(self._split("", text)))

    def save(self, folder: str | Path) -> None:
        """Write what `fit` learnt, with the options, as JSON and NumPy arrays."""
        self.model.save(Path(folder))

    def load(self, folder: str | Path) -> "KeywordExtractor":
        """Read a saved model in place of fitting. ValueError if it is of a later version.

        An extractor that was made without options takes the model's.
        """
        model = KeywordModel.load(Path(folder), self.options)
        options = self._asked or model.options
        if options.method == "lda" and model.word_topics is None:
            raise ValueError(f"{folder} has no LDA topics; fit again with the method lda")
        if model.options != options:
            names = [n for n, v in vars(options).items() if v != getattr(model.options, n)]
            logger.warning("%s was fitted with another %s; keywords may differ", folder, names[0])
        elif model.rules != RULES:
            logger.warning("%s is from an earlier raks, and is read by today's rules", folder)
        self._adopt(model, options)
        return self

    def use(self, model: KeywordModel) -> "KeywordExtractor":
        """Internal: take a loaded model, for a caller that does its own checks."""
        self._adopt(model, self.options)
        return self

    def _adopt(self, model: KeywordModel, options: ExtractorOptions) -> None:
        self.model, self.options = model, options
        self._ignored = frozenset(map(self._normalise, options.ignore))
        self._splitters: dict[str, Splitter] = {}
        # Made now, so that a language or a pipeline that spaCy lacks is refused at the start.
        self._splitter(model.language if options.language == DETECT else options.language)

    def _splitter(self, language: str) -> Splitter:
        if language not in self._splitters:
            is_detected = self.options.language == DETECT
            self._splitters[language] = Splitter(
                self._normalise, language, self.options.spacy_model, is_detected
            )
        return self._splitters[language]

    def _split(self, title: str, text: str) -> Passage:
        title = without_translation(title, self.model.language == ENGLISH)
        usual = next(iter(self._splitters.values()))
        passage = usual.split(title, text)
        if self.options.language != DETECT or self.options.spacy_model or passage.is_fluent():
            return passage
        language = detect_language(passage.text) or passage.language
        is_usual = language == passage.language
        return passage if is_usual else self._splitter(language).split(title, text)

    def _candidates(self, passage: Passage) -> list[Candidate]:
        has_names = self.options.proper_names
        if self.vocabulary is None:
            spans = list(noun_phrases(passage))
        else:
            takes_others = self.takes_any_phrase and passage.language not in UNSPACED
            others = noun_phrases(passage) if takes_others else ()
            spans = named_phrases(passage, self.vocabulary, not has_names, others)
        if has_names:
            spans = list(mark_names(passage, spans, self.model.common_words))
        return collect(passage, [span for span in spans if span.key not in self._ignored])

    def _score(
        self, passages: Sequence[Passage], candidates: Sequence[list[Candidate]]
    ) -> list[Reading]:
        """No figure of one passage depends on the others, which only share NumPy's calls."""
        if not passages:
            return []
        model, terms = self.model, [passage.terms() for passage in passages]
        vectors = unit_rows(np.array([*map(self.place, terms)]))
        meanings = self._meanings(passages, terms)
        distinctions = unit_rows(meanings - COMMON_MEANING_SHARE * model.common_meaning)
        weight = self.options.title_weight
        score(passages, candidates, model.background, vectors, distinctions, weight)
        topics = map(self._topics, passages, candidates)
        words = map(frozenset, terms)
        return [*map(Reading, passages, candidates, words, vectors, meanings, distinctions, topics)]

    def _topics(self, passage: Passage, candidates: list[Candidate]) -> dict[int, float]:
        if self.model.word_topics is None or self.options.method != "lda":
            return {}
        from topic_extraction.lda import share_out

        return share_out(candidates, passage, self.model.background, self.model.word_topics)

    def _meanings(self, passages: Sequence[Passage], terms: list[list[str]]) -> Vector:
        """Documents' static vectors, in which the title has about half its usual extra weight."""
        copies = min(int(self.options.title_weight // 2), MOST_TITLE_COPIES)
        return meanings_of_words(
            own + passage.terms(passage.title_words) * copies
            for passage, own in zip(passages, terms, strict=True)
        )
