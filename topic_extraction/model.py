"""What an extractor learns from a corpus, and how it is stored: JSON and NumPy arrays."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from topic_extraction import migrations
from topic_extraction.acronyms import Acronyms
from topic_extraction.background import Background
from topic_extraction.options import ExtractorOptions

FORMAT_VERSION = 3
RULES = 3
"""Raise it with any change that makes a stored model give other keywords."""
INDEX_FILE, ARRAYS_FILE = "keywords.json", "keywords.npz"
BACKGROUND_ARRAYS = ("word_vectors", "phrase_counts", "phrase_vectors", "checksums")


@dataclass(eq=False)
class KeywordModel:
    """All that decides a document's keywords, besides the normaliser and the vocabulary.

    Attributes:
        rules: The `RULES` that it was fitted by.
        language: Of most of the corpus. A document whose own cannot be told is read in it.
        resources: The checksums of the lexicon and the word vectors that it was fitted with.
        common_words: Words whose capital marks no name, where names are noted.
        word_topics: (words, topics) Under LDA, each word's probability in each topic.
        common_meaning: The mean of the documents' static vectors.
    """

    options: ExtractorOptions
    rules: int = RULES
    language: str = "en"
    resources: dict[str, str] = field(default_factory=dict)
    acronyms: Acronyms = field(default_factory=dict)
    common_words: frozenset[str] = frozenset()
    background: Background = field(init=False)
    word_topics: NDArray[np.float32] | None = None
    common_meaning: NDArray[np.float32] = field(init=False)

    def save(self, folder: Path) -> None:
        """Write the model's two files."""
        index = {
            "format_version": FORMAT_VERSION,
            "options": asdict(self.options),
            "rules": self.rules,
            "language": self.language,
            "resources": self.resources,
            "acronyms": self.acronyms,
            "common_words": sorted(self.common_words),
            "words": self.background.words,
            "phrases": self.background.phrases,
        }
        arrays = {name: getattr(self.background, name) for name in BACKGROUND_ARRAYS}
        arrays["common_meaning"] = self.common_meaning
        if self.word_topics is not None:
            arrays["word_topics"] = self.word_topics
        folder.mkdir(parents=True, exist_ok=True)
        (folder / INDEX_FILE).write_text(json.dumps(index), encoding="ascii")
        np.savez(folder / ARRAYS_FILE, **arrays)

    @classmethod
    def load(cls, folder: Path, assumed: ExtractorOptions) -> "KeywordModel":
        """Read a model, with the `assumed` options if it stored none. ValueError if it is newer."""
        index = json.loads((folder / INDEX_FILE).read_bytes())
        if index["format_version"] > FORMAT_VERSION:
            raise ValueError(f"its format is version {index['format_version']}; upgrade raks")
        with np.load(folder / ARRAYS_FILE, allow_pickle=False) as stored:
            index, arrays = migrations.keyword_model(index, dict(stored), asdict(assumed))
        model = cls(
            ExtractorOptions(**index["options"]),
            index["rules"],
            index["language"],
            index["resources"],
            index["acronyms"],
            frozenset(index["common_words"]),
        )
        statistics = (arrays[name] for name in BACKGROUND_ARRAYS)
        model.background = Background(index["words"], index["phrases"], *statistics)
        model.word_topics, model.common_meaning = (
            arrays.get("word_topics"),
            arrays["common_meaning"],
        )
        return model
