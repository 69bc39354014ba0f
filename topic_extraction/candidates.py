"""The phrases of a document that could be its keywords."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from topic_extraction.english import ADJECTIVE_ENDINGS
from topic_extraction.lexicon import NOMINAL, is_common_word
from topic_extraction.words import BREAK, CONTENT, FILLER, STOP, VAGUE, Passage

LONGEST_PHRASE = 6
"""In words."""


class Known(IntEnum):
    """What a vocabulary knows of a phrase."""

    NO = 0
    START = 1
    """Nothing, but a longer phrase that starts with it may be known."""
    PART = 2
    """A name holds it, as "distance metric learning" holds "metric learning"."""
    NAME = 3


Vocabulary = Callable[[str], Known]
"""Says which normalised phrases may be keywords. It is asked a few hundred times a document."""


class Span(NamedTuple):
    """One mention: the words from `first` up to `stop`, and their normalised form."""

    first: int
    stop: int
    key: str
    partial: bool = False
    proper: bool = False
    nested: bool = False
    """Whether it is only a piece of a longer noun phrase."""
    is_variant: bool = False
    """Whether its key is a name that the words give in another order, or among others."""


@dataclass(slots=True)
class Candidate:
    """A phrase and its mentions in one document.

    Attributes:
        text: The phrase as the document has it.
        key: Its normalised form, with acronyms spelt out.
        position: The number of words before its first mention.
        partial: Whether the vocabulary knows it only as part of a longer name.
        proper: Whether it is written as a name, where the options ask for that to be noted.
        is_head: Whether it ever ends a noun phrase, which an adjective does not.
        score: How well it describes the document; larger is better.
        topic_shares: Under LDA, its share in the document's dominant topic, then in the next ones.
        nested_mentions: Those of its mentions that are only a piece of a longer noun phrase.
        is_vague: Whether none of its words says much alone.
        is_everyday: Whether it is one word of the general lexicon.
        has_acronym: Whether it holds one that could not be spelt out.
        spans: Its mentions.
        is_abbreviated: Whether an acronym stands for it in some mention.
        focus: How near in meaning it is to the document, around 1.

    >>> Candidate("Neural networks", "neural network", position=0).key
    'neural network'
    """

    text: str
    key: str
    position: int
    partial: bool = False
    proper: bool = False
    mentions: int = 0
    in_title: bool = False
    is_head: bool = False
    score: float = 0.0
    topic_shares: tuple[float, ...] = ()
    nested_mentions: int = 0
    is_vague: bool = False
    is_everyday: bool = False
    has_acronym: bool = False
    spans: list[Span] = field(default_factory=list, repr=False)
    is_abbreviated: bool = False
    focus: float = 1.0

    @property
    def topic_rank(self) -> int:
        """Internal: the place in `topic_shares` of the topic that it mostly belongs to."""
        return self.topic_shares.index(max(self.topic_shares))


def collect(passage: Passage, spans: Iterable[Span]) -> list[Candidate]:
    """One candidate for each distinct phrase, in order of first mention."""
    found: dict[str, Candidate] = {}
    words, tags = passage.words, passage.tags
    for span in spans:
        first, stop, key, partial, proper, nested, _ = span
        candidate = found.get(key)
        if candidate is None:
            text = passage.quote(first, stop)
            candidate = found[key] = Candidate(text, key, first, partial, proper)
            candidate.is_vague = True
            candidate.is_everyday = is_common_word(key) and not words[first].capitals
            for word in words[first:stop]:
                candidate.is_vague &= word.kind < CONTENT
                candidate.has_acronym |= word.capitals and not word.spelt_out
        elif candidate.spans[-1].is_variant and not span.is_variant:
            candidate.text = passage.quote(first, stop)
        elif " " in key and " " not in candidate.text:  # better than an acronym or a surname
            candidate.text = max(candidate.text, passage.quote(first, stop), key=len)
        candidate.spans.append(span)
        candidate.mentions += 1
        candidate.is_abbreviated |= words[first].spelt_out and words[stop - 1].spelt_out
        candidate.nested_mentions += nested
        if first < passage.title_words:
            candidate.in_title = True
        if stop == len(words) or tags[stop] not in NOMINAL:
            candidate.is_head = True
    return [
        one for one in found.values() if not one.partial or " " in one.key or not _is_modifier(one)
    ]


def _is_modifier(word: Candidate) -> bool:
    """Whether a word looks like a participle, or like an adjective before a noun."""
    is_participle = word.key.endswith("ed") and not word.key.endswith("eed")
    return is_participle or (not word.is_head and word.key.endswith(ADJECTIVE_ENDINGS))


def known_runs(passage: Passage, vocabulary: Vocabulary) -> list[tuple[int, bool, int, int, str]]:
    """Every known run of words, as (minus its length, partial, first, stop, key).

    None starts or ends in a stop word, starts inside a hyphenated word, or crosses punctuation.
    A part has no verb or filler.
    """
    words, no, part, name = passage.words, Known.NO, Known.PART, Known.NAME
    runs, longest, end = [], LONGEST_PHRASE, len(words)
    for first, word in enumerate(words):
        kind = word.kind
        if kind <= STOP or word.joined:
            continue
        key, stop, telling, nominal = word.key, first + 1, 0, True
        known = vocabulary(key)
        while True:
            telling += kind == CONTENT
            nominal = nominal and kind > FILLER
            if known is name:
                if kind >= VAGUE or (kind > STOP and stop - first > 1):
                    runs.append((first - stop, False, first, stop, key))
            elif known is part and telling and nominal and (stop - first > 1 or not word.spelt_out):
                runs.append((-telling, True, first, stop, key))
            if stop == end or stop - first == longest:
                break
            word = words[stop]
            kind, longer = word.kind, f"{key} {word.key}"
            known = vocabulary(longer) if known and kind != BREAK else no
            if not known and word.joined:  # "multi-agent" may be known as "multiagent"
                longer = key + word.key
                known = vocabulary(longer)
            if not known:
                break
            key, stop = longer, stop + 1
    return runs
