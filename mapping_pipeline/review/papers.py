"""What a review keeps of each paper: everything but its text and its subgraphs."""

from array import array
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.duplicates import DuplicateFinder
from mapping_pipeline.corpus.metadata import Metadata, metadata_of
from mapping_pipeline.review.graphs import graph_name
from mapping_pipeline.review.network import Network
from mapping_pipeline.run import Run
from mapping_pipeline.run.concepts import named_concepts
from raks.cycles import without_collection

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

FRAGMENT_SHARE = 0.7

Fields = list[tuple[str, str]]


class Papers:
    """An index of a run's papers by row. `add` them all before using anything else.

    Attributes:
        years: 0 where the year is unknown.
        has_abstract: Whether there is text beside the title and keywords.
        strata: The same number for papers that give a search about as much to match.
        duplicate_of: For the row of each repeat, the id of the paper that it repeats.
        network: Every concept that a paper names, and every node and edge of a subgraph.
        wordings: A number for each (keyword, concept) with which some paper names a concept.
        field_names: The names that `shown_fields` gives.
        has_own_graphs: Whether papers were searched with their own terms and sentences' edges.
    """

    def __init__(self, run: Run) -> None:
        self.ids: list[str] = []
        self.titles: list[str] = []
        self.years: list[int] = []
        self.has_abstract: list[bool] = []
        self.strata: list[int] = []
        self.duplicate_of: dict[int, str] = {}
        self.network = Network(graph_name(run))
        self.wordings: dict[tuple[str, int], int] = {}
        self.field_names: set[str] = set()
        self.has_own_graphs = False
        self._concepts, self._wordings, self._starts = array("i"), array("i"), array("q", [0])
        self._finder = DuplicateFinder() if run.manifest.has_unmarked_repeats else None

    @classmethod
    def of(cls, run: Run) -> "Papers":
        """Read a whole run."""
        papers = cls(run)
        with without_collection():
            for pair in run.pairs():
                papers.add(*pair)
        return papers

    def __len__(self) -> int:
        return len(self.ids)

    def add(self, document: Document, record: Mapping[str, Any]) -> tuple[list[int], Fields]:
        """Take in the run's next paper, and return its wordings' numbers and its shown fields."""
        first = self._finder.first_of(document) if self._finder else record.get("duplicate_of")
        if first is not None:
            self.duplicate_of[len(self)] = first
        about = metadata_of(document)
        fields, wordings = shown_fields(about), []
        self.ids.append(document.id)
        self.titles.append(document.title)
        self.years.append(about.year or 0)
        self.has_abstract.append(bool(document.text.strip()))
        self.strata.append(_stratum(document))
        self.field_names.update(name for name, _ in fields)
        for concept in named_concepts(document, record):
            number = self.network.node(concept)
            self._concepts.append(number)
            wordings.append(
                self.wordings.setdefault((concept["keyword"], number), len(self.wordings))
            )
        self._wordings.extend(wordings)
        self._starts.append(len(self._concepts))
        self.has_own_graphs |= "extra" in record
        for result in record["results"]:
            self.network.add(result)
        for node in record.get("extra", {}).get("nodes", ()):
            self.network.node(node)
        return wordings, fields

    def concepts(self, row: int) -> list[int]:
        """The numbers of the concepts that a paper names, best first."""
        return self._concepts[self._starts[row] : self._starts[row + 1]].tolist()

    def named(self, row: int) -> list[tuple[str, int]]:
        """The same, each after the keyword that names it."""
        numbers = self._wordings[self._starts[row] : self._starts[row + 1]]
        return [*map(self._listed_wordings.__getitem__, numbers)]

    @cached_property
    def rows(self) -> dict[str, int]:
        """The row of each id."""
        return {paper_id: row for row, paper_id in enumerate(self.ids)}

    @cached_property
    def is_counted(self) -> NDArray[np.bool_]:
        """False for repeats, which count in no figure."""
        return ~np.isin(np.arange(len(self)), list(self.duplicate_of))

    @cached_property
    def mentions(self) -> "csr_matrix":
        """(papers, nodes) 1 where a paper that is no repeat names a concept; rows are by rank."""
        from scipy.sparse import csr_matrix  # slow to import, and no search needs it

        counted = np.repeat(self.is_counted, np.diff(self._starts)).astype(np.int32)
        arrays = counted, np.array(self._concepts), np.array(self._starts)
        matrix = csr_matrix(arrays, (len(self), len(self.uses)))
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def prominence(self) -> "csr_matrix":
        """Like `mentions`, but falling from 1 with the concept's rank in the paper."""
        matrix = self.mentions.copy()
        ranks = np.arange(matrix.nnz) - np.repeat(matrix.indptr[:-1], np.diff(matrix.indptr))
        matrix.data = 1 / (1 + ranks / 3)
        return matrix

    @cached_property
    def uses(self) -> NDArray[np.intp]:
        """How many papers name each node."""
        return np.diff(self._by_concept[0])

    def naming(self, concept: int) -> NDArray[np.int32]:
        """The rows of the papers that name a concept, in rising order."""
        if concept >= len(self.uses):  # a connector that a bridge's search brought in
            return np.zeros(0, np.int32)
        starts, rows = self._by_concept
        return rows[starts[concept] : starts[concept + 1]]

    def naming_both(self, one: int, other: int) -> NDArray[np.int32]:
        """The rows of the papers that name two concepts."""
        return np.intersect1d(self.naming(one), self.naming(other), assume_unique=True)

    def count_named(self, concepts: Sequence[int]) -> NDArray[np.intp]:
        """For each row, how many of these concepts it names."""
        rows = np.concatenate([np.zeros(0, np.int32), *map(self.naming, concepts)])
        return np.bincount(rows, minlength=len(self))

    def fragments(self, concepts: Sequence[int]) -> set[int]:
        """Those that are mostly named inside another of them, as "brain stimulation" may be."""
        names = {one: f" {self.network.labels[one].lower().replace('-', ' ')} " for one in concepts}
        return {
            part
            for part, whole in permutations(concepts, 2)
            if names[part] in names[whole]
            and len(names[part]) < len(names[whole])
            and len(self.naming_both(part, whole)) >= FRAGMENT_SHARE * self.uses[part]
        }

    @cached_property
    def _by_concept(self) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        """Where each node's rows start, and the rows."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self._starts))
        is_counted = self.is_counted[rows]
        concepts, rows = np.array(self._concepts)[is_counted], rows[is_counted]
        uses = np.bincount(concepts, minlength=len(self.network.ids))
        return np.append(0, uses.cumsum()), rows[np.argsort(concepts, stable=True)]

    @cached_property
    def _listed_wordings(self) -> list[tuple[str, int]]:
        return list(self.wordings)


def shown_fields(about: Metadata) -> Fields:
    """A paper's metadata and its other columns, as the report shows and searches them."""
    known = [
        ("authors", "; ".join(about.authors)),
        ("year", str(about.year or "")),
        ("venue", about.venue),
        ("doi", about.doi),
    ]
    return [pair for pair in (*known, *about.other.items()) if pair[1]]


def _stratum(document: Document) -> int:
    """By whether it has keywords, and by its text: none, under 1,000 characters, 2,000, 4,000..."""
    length = len(document.text.strip())
    return 2 * (length and 1 + (length // 1000).bit_length()) + bool(document.keywords)
