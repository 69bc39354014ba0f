"""A fitted model: all that a record depends on besides its document."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from zipfile import BadZipFile

import orjson

from mapping_pipeline.mapping.linking import Sense, Senses
from mapping_pipeline.mapping.tuning import MappingTuning
from mapping_pipeline.settings import Settings
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.store import Graph
from raks.normalise import VERSION as NORMALISER_VERSION
from raks.normalise import normalise
from topic_extraction import KeywordExtractor
from topic_extraction.model import INDEX_FILE
from topic_extraction.resources import resource_checksums

FORMAT_VERSION = 1
LINKS_FILE = "links.json"


@dataclass
class LinkModel:
    """How phrases are linked.

    Attributes:
        has_english_names: Whether the curated names are known to be English, so that a document
            in another language must not link to them.
        known_share: Of the sample's keywords, the share that the curated graph knows.
    """

    tuning: MappingTuning = field(default_factory=MappingTuning)
    senses: Senses = field(default_factory=dict)
    has_english_names: bool = False
    known_share: float | None = None
    normaliser: int = NORMALISER_VERSION

    def save(self, folder: Path) -> None:
        """Write the model's file."""
        content = {"format_version": FORMAT_VERSION, **vars(self), "tuning": asdict(self.tuning)}
        (folder / LINKS_FILE).write_bytes(orjson.dumps(content, default=tuple))

    @classmethod
    def load(cls, folder: Path) -> "LinkModel":
        """Read the model. Release 1 stored none, and its behaviour is given instead."""
        if not (folder / LINKS_FILE).exists():
            return cls(MappingTuning.from_json({}), normaliser=1)
        content = orjson.loads((folder / LINKS_FILE).read_bytes())
        if (version := content.pop("format_version")) > FORMAT_VERSION:
            raise ValueError(f"its format is version {version}; upgrade raks")
        senses = {key: [Sense(*one) for one in own] for key, own in content.pop("senses").items()}
        return cls(MappingTuning.from_json(content.pop("tuning")), senses, **content)


@dataclass(frozen=True)
class Model:
    """The graph to search, the settings, and what was learnt from the corpus."""

    graph: Graph
    settings: Settings
    extractor: KeywordExtractor
    links: LinkModel

    def save(self, folder: Path) -> None:
        """Write what was learnt, without pickle. The caller stores the graph and the settings."""
        self.extractor.save(folder)
        self.links.save(folder)

    @classmethod
    def load(cls, folder: Path, graph: Graph, settings: Settings) -> "Model":
        """Read a saved model, given the graph and settings that it was fitted with."""
        extractor = new_extractor(settings)
        try:
            with without_collection():
                return cls(graph, settings, extractor.load(folder), LinkModel.load(folder))
        except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
            raise RaksError(
                f"cannot read the keyword model in {folder} ({error}); map the corpus again"
            ) from error


def changed_ingredients(folder: Path) -> list[str]:
    """What a stored model depends on, does not hold, and would now get in another version."""
    stored = json.loads((folder / INDEX_FILE).read_bytes()).get("resources", {})
    changed = [
        name for name, checksum in stored.items() if resource_checksums().get(name) != checksum
    ]
    return changed + ["the normaliser"] * (LinkModel.load(folder).normaliser != NORMALISER_VERSION)


def new_extractor(settings: Settings) -> KeywordExtractor:
    """An extractor that is yet to be fitted or loaded."""
    try:
        return KeywordExtractor(settings.extractor_options(), normalise)
    except LookupError as error:
        raise RaksError(str(error)) from error
