"""A fitted model: all that a record depends on besides its document."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import BadZipFile

import orjson

from mapping_pipeline import migrations
from mapping_pipeline.linking.linker import GraphKind, Sense, Senses
from mapping_pipeline.mapping.topics import described_topics, write_topics
from mapping_pipeline.settings import Settings
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.store import Graph
from raks.normalise import VERSION as NORMALISER_VERSION
from raks.normalise import normalise
from topic_extraction import ExtractorOptions, KeywordExtractor
from topic_extraction.model import INDEX_FILE, KeywordModel
from topic_extraction.model import RULES as KEYWORD_RULES
from topic_extraction.resources import resource_checksums

FORMAT_VERSION = 2
RULES = 3
"""Raise it with any change to linking or mapping that makes a stored model give other records."""
LINKS_FILE = "links.json"


@dataclass
class LinkModel:
    """How phrases are linked.

    Attributes:
        has_english_names: Whether the curated names are known to be English, so that a document
            in another language must not link to them.
        lower_case_words: Beyond the lexicon, for labelling the terms that the graph lacks.
        topics: Under LDA, the phrases of each topic that has any, by its number.
        known_share: Of the sample's keywords, the share that the curated graph knows.
    """

    graph_kind: GraphKind = "grown"
    senses: Senses = field(default_factory=dict)
    has_english_names: bool = False
    lower_case_words: list[str] = field(default_factory=list)
    topics: dict[str, list[str]] = field(default_factory=dict)
    known_share: float | None = None
    normaliser: int = NORMALISER_VERSION
    rules: int = RULES

    def save(self, folder: Path) -> None:
        """Write the model's file."""
        content = {"format_version": FORMAT_VERSION, **vars(self)}
        (folder / LINKS_FILE).write_bytes(orjson.dumps(content, default=tuple))

    @classmethod
    def load(cls, folder: Path) -> "LinkModel":
        """Read the model."""
        content = migrations.link_model(folder / LINKS_FILE, folder / INDEX_FILE)
        if (version := content.pop("format_version")) > FORMAT_VERSION:
            raise ValueError(f"its format is version {version}; upgrade raks")
        senses = {key: [Sense(*one) for one in own] for key, own in content.pop("senses").items()}
        return cls(senses=senses, **content)


@dataclass(frozen=True)
class Model:
    """The graph to search, the settings, and what was learnt from the corpus."""

    graph: Graph
    settings: Settings
    extractor: KeywordExtractor
    links: LinkModel

    @property
    def has_paper_graphs(self) -> bool:
        """Whether each paper is searched on a graph of its own, with its sentences' edges."""
        return self.links.graph_kind == "grown" and self.settings.neighbourhood > 0

    def topics(self) -> list[list[str]]:
        """Under LDA, each topic's phrases."""
        return described_topics(self.extractor.model, self.links.topics)

    def save(self, folder: Path) -> None:
        """Write what was learnt, without pickle. The caller stores the graph and the settings."""
        self.extractor.save(folder)
        self.links.save(folder)
        if topics := self.topics():
            write_topics(folder, topics)

    @classmethod
    def load(
        cls, folder: Path, graph: Graph, settings: Settings, reader: KeywordExtractor | None = None
    ) -> "Model":
        """Read a saved model, given the graph and settings that it was fitted with.

        `reader` is an extractor that read some of its sample, to be used in place of a new one.
        """
        extractor = reader or new_extractor(settings)
        with _reading(folder):
            extractor.use(KeywordModel.load(folder, extractor.options))
            return cls(graph, settings, extractor, LinkModel.load(folder))


@contextmanager
def _reading(folder: Path) -> Iterator[None]:
    try:
        with without_collection():
            yield
    except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
        raise RaksError(
            f"cannot read the keyword model in {folder} ({error}); map the corpus again"
        ) from error


def changed_ingredients(folder: Path) -> list[str]:
    """What a stored model depends on, does not hold, and would now get in another version."""
    with _reading(folder):
        keywords, links = KeywordModel.load(folder, ExtractorOptions()), LinkModel.load(folder)
    now = resource_checksums()
    changed = [name for name, checksum in keywords.resources.items() if now.get(name) != checksum]
    changed += ["the normaliser"] * (links.normaliser != NORMALISER_VERSION)
    return ["raks"] * ((keywords.rules, links.rules) != (KEYWORD_RULES, RULES)) + changed


def is_lenient(settings: Settings) -> bool:
    """Whether phrases are linked by `PartialLinker`."""
    return settings.partial_names or settings.proper_names


def has_own_terms(settings: Settings) -> bool:
    """Whether a paper may bring terms that a grown graph lacks. If not, growth stores them all."""
    return settings.neighbourhood > 0 and not is_lenient(settings)


def new_extractor(settings: Settings) -> KeywordExtractor:
    """An extractor that is yet to be fitted or loaded."""
    try:
        return KeywordExtractor(settings.extractor_options(), normalise)
    except LookupError as error:
        raise RaksError(str(error)) from error
