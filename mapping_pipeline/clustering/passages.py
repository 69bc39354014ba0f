"""The passages that the built-in encoder reads, and whether it suits a corpus."""

from collections.abc import Sequence

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.records import Record
from topic_extraction.languages import ENGLISH, detect_language

MOST_CHARACTERS = 2_500
"""More than the encoder's tokens can span."""
CHARACTERS_ENCODED = 1_300
"""About what they do span."""
MOST_ENCODED = 10_000_000
"""Characters: about 8,000 abstracts, or five minutes on one core. A limit in seconds would make
the clusters depend on the machine."""
LANGUAGES_SAMPLED = 200
WORDS_TO_TELL_LANGUAGE = 30


def text_passage(document: Document) -> str:
    """The title and the start of the text."""
    parts = filter(None, (document.title, document.text[:MOST_CHARACTERS]))
    return "" if document.problem else ". ".join(parts)[:MOST_CHARACTERS]


def subgraph_passage(record: Record) -> str:
    """The labels of the best subgraph, central nodes first. Nothing else of the paper is in it."""
    nodes = [node for result in record["results"][:1] for node in result["nodes"]]
    nodes.sort(key=lambda node: (node.get("role") != "central", not node["keywords"]))
    return ", ".join(dict.fromkeys(node["label"] for node in nodes))


def why_unsuited(texts: Sequence[str], passages: Sequence[str]) -> str | None:
    """Why these passages, of a corpus with these texts, should not be encoded unasked."""
    if not is_mostly_english(texts):
        return "the sentence encoder knows only English"
    if sum(min(len(one), CHARACTERS_ENCODED) for one in passages) > MOST_ENCODED:
        return f"encoding {len(passages):,} documents would take more than a few minutes"
    return None


def is_mostly_english(texts: Sequence[str]) -> bool:
    """Whether the encoder, which knows only English, can read most of these texts."""
    sample = texts[:: max(1, len(texts) // LANGUAGES_SAMPLED)]
    return sum(map(_english_vote, sample)) >= 0


def _english_vote(text: str) -> int:
    """1 for English, -1 against, and 0 for a title that is too short to tell."""
    if language := detect_language(text):
        return 1 if language == ENGLISH else -1
    letters = "".join(text.split())
    is_latin = 2 * sum(map(str.isascii, letters)) >= len(letters)
    return 0 if is_latin and len(text.split()) < WORDS_TO_TELL_LANGUAGE else -1
