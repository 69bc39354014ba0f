"""Telling a text's language by its stop words."""

import re
import runpy
from functools import cache

from topic_extraction.resources import resource

ENGLISH = "en"
UNSPACED = ("ja", "zh")
"""Written without spaces between words."""
NAMES = {
    "en": "English",
    "ar": "Arabic",
    "ca": "Catalan",
    "cs": "Czech",
    "da": "Danish",
    "de": "German",
    "el": "Greek",
    "es": "Spanish",
    "fa": "Persian",
    "fi": "Finnish",
    "fr": "French",
    "hr": "Croatian",
    "hu": "Hungarian",
    "id": "Indonesian",
    "it": "Italian",
    "ja": "Japanese",
    "nb": "Norwegian",
    "nl": "Dutch",
    "pl": "Polish",
    "pt": "Portuguese",
    "ro": "Romanian",
    "ru": "Russian",
    "sv": "Swedish",
    "tr": "Turkish",
    "uk": "Ukrainian",
    "zh": "Chinese",
}

CHARACTERS_READ = 600
SURELY_ENGLISH = 0.25
"""The share of English stop words from which no other language is tried."""
FEWEST_STOP_WORDS = 3
LEAST_SHARE = 0.12
# Kana and Han are written without spaces, so each character counts as a word.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W\d_\u3040-\u30ff\u3400-\u9fff]{2,}")


def detect_language(text: str) -> str | None:
    """The code of a text's language, or None where it has too few stop words to tell."""
    words = [word for word in _WORD.findall(text[:CHARACTERS_READ]) if not word.isupper()]
    words = list(map(str.lower, words))

    def hits(language: str) -> int:
        return sum(map(stop_words(language).__contains__, words))

    if words and hits(ENGLISH) >= SURELY_ENGLISH * len(words):
        return ENGLISH
    best = max(NAMES, key=lambda language: hits(language) * (2 if language == ENGLISH else 1))
    distinct = len(stop_words(best).intersection(words))
    return (
        best if distinct >= FEWEST_STOP_WORDS and hits(best) >= LEAST_SHARE * len(words) else None
    )


@cache
def stop_words(language: str) -> frozenset[str]:
    """spaCy's list, read on its own: importing every language's tokeniser takes seconds."""
    module = runpy.run_path(str(resource(f"spacy/lang/{language}/stop_words.py")))
    return frozenset(module["STOP_WORDS"])
