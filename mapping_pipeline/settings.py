"""Everything that decides what a run's records hold, and reading it from a TOML file."""

import difflib
import tomllib
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictInt, ValidationError, model_validator

from mapping_pipeline import migrations
from raks.backends import MAX_KEYWORDS
from raks.errors import RaksError
from raks.files import open_text
from raks.graph import Match
from raks.search.query import Rule, SearchOptions
from topic_extraction.options import ExtractorOptions

Method = Literal["tfidf", "lda", "given"]
Count = Annotated[StrictInt, Field(ge=1)]

SEARCH_FIELDS = ("k", "beam", "alpha", "gamma", "max_level", "rule", "match", "max_work")

_PACKAGE = Path(__file__).parent
# A wheel carries configs/ inside the package.
_PRESETS = _PACKAGE / "presets" if (_PACKAGE / "presets").is_dir() else _PACKAGE.parent / "configs"
_LONGEST_CONFIG = 10_000_000


def _usual_sample_size(values: dict[str, Any]) -> int:
    """More where papers bring no terms of their own, so that the sample must supply them all."""
    is_lenient = values.get("partial_names") or values.get("proper_names")
    return 1_500 if values.get("neighbourhood") and not is_lenient else 5_000


class Settings(BaseModel):
    """How documents are mapped. docs/keywords.md describes each field.

    A field that is left unsaid takes its value from the run that is carried on or used as a
    model, and otherwise its default.

    >>> Settings(method="lda", marginal=3).central
    2
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    method: Method = "tfidf"
    central: Count = Field(default=2, le=MAX_KEYWORDS)
    marginal: StrictInt = Field(default=4, ge=0, le=MAX_KEYWORDS)
    title_weight: float = Field(default=3.0, ge=1)
    topics: Count = Field(default=20, ge=2, le=1_000)
    language: str = "auto"
    spacy_model: str | None = None
    ignore: tuple[str, ...] = ()
    synonyms: dict[str, str] = {}
    partial_names: bool = False
    proper_names: bool = False
    name_suffixes: tuple[str, ...] = ()
    max_characters: Count = 100_000
    seed: StrictInt = Field(default=0, ge=0, lt=2**32)
    find_duplicates: bool = True
    grow: bool | None = None
    neighbourhood: StrictInt = Field(default=30, ge=0, le=100_000)
    sample_size: Count = Field(default_factory=_usual_sample_size)

    k: StrictInt = 1
    beam: StrictInt | None = 3
    alpha: float = 0.95
    gamma: float = 0.5
    max_level: StrictInt = 20
    rule: Rule = "shortest"
    match: Match = "auto"
    max_work: StrictInt | None = 50_000_000

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise RaksError(_describe(error)) from error

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        vars(self).update(vars(stored_settings(vars(self))))

    def over(self, earlier: "Settings") -> "Settings":
        """These settings, with an earlier run's in place of those that were left unsaid."""
        return Settings(**earlier.model_dump() | self.model_dump(exclude_unset=True))

    @property
    def keywords(self) -> int:
        """How many keywords a document's first search has."""
        return self.central + self.marginal

    def extractor_options(self) -> ExtractorOptions:
        """The options of keyword extraction, which `given` also uses to find the concepts."""
        values = self.model_dump(include={field.name for field in fields(ExtractorOptions)})
        values["method"] = "lda" if self.method == "lda" else "tfidf"
        return ExtractorOptions(**values)

    def search_options(self) -> SearchOptions:
        """The options of a document's first search. A time limit would not be repeatable."""
        return SearchOptions(**self.model_dump(include=set(SEARCH_FIELDS)), time_limit=None)

    @model_validator(mode="after")
    def _check_search_options(self) -> Self:
        self.search_options()
        return self


def stored_settings(values: Mapping[str, Any]) -> Settings:
    """The settings of a stored run or pickle, which may predate some of today's."""
    if unknown := values.keys() - Settings.model_fields.keys():
        raise RaksError(f"the stored setting {min(unknown)!r} is from a later raks; upgrade raks")
    return Settings(**migrations.settings(values))


def presets() -> list[str]:
    """The names that `load_settings` takes in place of a file."""
    return sorted(path.stem for path in _PRESETS.glob("*.toml"))


def load_settings(
    config: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> Settings:
    """The defaults, overridden by a TOML file or a preset, overridden in turn by `overrides`.

    >>> settings = load_settings("paper", {"k": 5})
    >>> settings.method, settings.k
    ('given', 5)
    """
    stored = {} if config is None else _read_config(_find_config(Path(config)))
    overrides = overrides or {}
    if config is not None:
        try:
            Settings(**{name: value for name, value in stored.items() if name not in overrides})
        except RaksError as error:
            raise RaksError(f"{config}: {error}") from error
    return Settings(**{**stored, **overrides})


SettingsSource = Settings | Mapping[str, Any] | str | Path | None


def settings_from(source: SettingsSource) -> Settings:
    """A `Settings` from itself, a dict of its values, a TOML file or a preset's name."""
    if isinstance(source, Settings):
        return source
    return load_settings(None, source) if isinstance(source, Mapping) else load_settings(source)


def _find_config(config: Path) -> Path:
    if config.exists() and not config.is_dir():
        return config
    for name in presets():
        if config.as_posix() in (name, f"configs/{name}", f"configs/{name}.toml"):
            return _PRESETS / f"{name}.toml"
    raise RaksError(f"{config} is not a file; give a TOML file or a preset: {', '.join(presets())}")


def _read_config(path: Path) -> dict[str, Any]:
    with open_text(path) as stream:
        text = stream.read(_LONGEST_CONFIG + 1)
    if len(text) > _LONGEST_CONFIG:
        raise RaksError(f"{path} is over {_LONGEST_CONFIG:,} characters; is it the config file?")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RaksError(
            f'{path} is not TOML: {error}; write lines such as method = "lda"'
        ) from error


def _describe(error: ValidationError) -> str:
    problem = error.errors()[0]
    if not problem["loc"]:
        return str(problem["ctx"]["error"])
    name = str(problem["loc"][0])
    if problem["type"] != "extra_forbidden":
        return f"{name} {problem['msg'].removeprefix('Input ')}, not {problem['input']!r}"
    near = difflib.get_close_matches(name, Settings.model_fields, 1)
    remedy = f"did you mean {near[0]}?" if near else f"use {', '.join(Settings.model_fields)}"
    return f"unknown setting {name!r}; {remedy}"
