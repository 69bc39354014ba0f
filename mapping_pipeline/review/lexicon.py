"""What a search knows of a corpus's words. The report carries the same tables."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.review.acronyms import Acronym, definitions, main_senses
from mapping_pipeline.review.hierarchy import names_in_graph
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.review.word_forms import PLURAL, keys_of
from mapping_pipeline.review.words import WORD, column_key, fold
from raks.graph.store import Graph
from raks.normalise import is_acronym

TEXT_COLUMNS = ("title", "keywords", "abstract")

Names = defaultdict[str, set[int]]
"""The numbers of the concepts that go by each name."""

_is_acronym = lru_cache(1 << 16)(is_acronym)


@dataclass
class Lexicon:
    """Tables by *key*: a phrase's folded, singular words in American spelling, joined by spaces.

    Attributes:
        keys: Of each word that is not its own key.
        concepts: The concepts that have a name, in the graph or in some paper's words.
        narrower: The named concepts below a name.
        columns: The `column_key` of each column that can be searched.
    """

    keys: dict[str, str]
    acronyms: dict[str, Acronym] = field(default_factory=dict)
    concepts: dict[str, list[int]] = field(default_factory=dict)
    narrower: dict[str, list[int]] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)

    def key(self, phrase: str) -> str:
        """The form in which a phrase is looked up."""
        return " ".join(map(self._word_key, WORD.findall(fold(phrase))))

    def columns_named(self, start: str) -> list[str]:
        """The column of this name or its plural, or else all whose names start so."""
        exact = [name for name in self.columns if name in (start, f"{start}s")]
        return exact or [name for name in self.columns if name.startswith(start)]

    def to_dict(self) -> dict[str, Any]:
        """The tables as plain JSON values."""
        return vars(self) | {"acronyms": {key: [*one] for key, one in self.acronyms.items()}}

    def _word_key(self, word: str) -> str:
        """A query may use a plural that the corpus lacks, which then loses its "s"."""
        if word[-1] == "s" and word not in self.keys and PLURAL.search(word):
            word = word[:-1]
        return self.keys.get(word, word)


def searched_text(document: Document) -> str:
    """A paper's title, authors' keywords and text. No phrase runs from one into the next."""
    return normalize("NFC", " |\n".join((document.title, *document.keywords, document.text)))


class LexiconBuilder:
    """Collects the words and acronyms of a run's documents, which are added in order."""

    def __init__(self) -> None:
        self._tokens: set[str] = set()
        self._defined: list[tuple[int, str, str]] = []
        self._rows = 0

    def add(self, document: Document) -> None:
        """Take in the next document."""
        text = searched_text(document)
        self._tokens.update(text.split())
        self._defined += [(self._rows, *pair) for pair in definitions(text)]
        self._rows += 1

    def build(self, papers: Papers, graph: Graph | None) -> Lexicon:
        """Without a graph, no concept is known to be narrower than another."""
        named = sorted({number for _, number in papers.wordings})
        same: Names = defaultdict(set)
        broader: Names = defaultdict(set)
        for name, number in papers.wordings:
            same[name].add(number)
        for number, own, above in names_in_graph(graph, papers, named) if graph else ():
            for name in own:
                same[name].add(number)
            for name in above:
                broader[name].add(number)
        # Acronyms have a table of their own. As names they mislead, since a paper's "RAG" also
        # names "retrieval", and the graph's "MS" may be another thing than the corpus's.
        for name in [*filter(_has_acronym, same)]:
            del same[name]
        for name in [*filter(_is_acronym, broader)]:
            del broader[name]
        for number in named:
            same[papers.network.labels[number]].add(number)

        written = set(WORD.findall(" ".join(self._tokens)))
        folded = fold(" ".join(self._tokens.union(" ".join([*same, *broader]).split())))
        lexicon = Lexicon(keys_of(set(WORD.findall(folded)), folded))
        key, lower_case = lexicon.key, set(filter(str.islower, written))
        lexicon.concepts, lexicon.narrower = _by_key(same, key), _by_key(broader, key)
        lexicon.acronyms = main_senses(self._defined, key, lower_case)
        lexicon.columns = sorted({*TEXT_COLUMNS, "year", *map(column_key, papers.field_names)})
        return lexicon


def _has_acronym(name: str) -> bool:
    return not name[1:].islower() and any(map(_is_acronym, WORD.findall(name)))


def _by_key(names: Names, key: Callable[[str], str]) -> dict[str, list[int]]:
    numbers: Names = defaultdict(set)
    for name, own in names.items():
        numbers[key(name)] |= own
    return {name: sorted(numbers[name]) for name in sorted(numbers)}
