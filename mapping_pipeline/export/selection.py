"""The documents that an export covers."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.records import Record
from mapping_pipeline.run.concepts import named_concepts
from raks.errors import RaksError
from raks.progress import Progress

if TYPE_CHECKING:
    from mapping_pipeline.run import Run

_DOCUMENTS_BETWEEN_REPORTS = 200


class Paper(NamedTuple):
    """A document with its record and, once the run is clustered, its cluster.

    Attributes:
        is_repeat: Whether the export has had this paper already, so that it must not count again.
        subtheme: Its name, if the cluster is split.
    """

    document: Document
    record: Record
    is_repeat: bool
    cluster: int | None = None
    cluster_name: str | None = None
    subtheme: str | None = None
    firmness: float | None = None
    is_outlier: bool | None = None

    @property
    def duplicate_of(self) -> str | None:
        """The id of the run's first copy of this paper, if this is a later one."""
        return self.record.get("duplicate_of")

    @property
    def keywords(self) -> list[str]:
        """Those that were searched, central ones first."""
        return [*self.record["central"], *self.record["marginal"]]

    @property
    def concepts(self) -> dict[str, str]:
        """The labels of the concepts that it names, by id, best first."""
        return {one["id"]: one["label"] for one in named_concepts(self.document, self.record)}


def chosen_ids(run: "Run", ids: Collection[str], query: str | None, unique: bool) -> set[str]:
    """Those of `ids`, or of the run, that a query finds, with each paper once if `unique`.

    Where only a later copy of a paper is found, that copy stays.
    """
    from mapping_pipeline.review import Review

    review, chosen = Review(run), [document.id for document in run.documents()]
    if unknown := set(ids).difference(chosen):
        raise RaksError(
            f"the run has no document {min(unknown)!r}; use an id from its subgraphs.jsonl"
        )
    wanted = set(ids or chosen)
    if query is not None:
        wanted &= set(review.find(query)["id"])
        if not wanted:
            raise RaksError(f"no paper to export matches {query!r}; try the query with raks find")
    if not unique:
        return wanted
    firsts, kept = dict(review.duplicates()[["id", "duplicate_of"]].to_numpy()), dict[str, str]()
    for one in filter(wanted.__contains__, chosen):
        kept.setdefault(firsts.get(one, one), one)
    return set(kept.values())


class Selection:
    """All of a run's documents or the named ones, in input order. It can be read many times."""

    def __init__(self, run: "Run", ids: Collection[str], progress: Progress) -> None:
        self._run, self._ids, self._progress = run, set(ids), progress
        self._found = run.clusters
        self.clusters = self._found.clusters if self._found else []
        self.credit = run.manifest.graph.credit

    def __len__(self) -> int:
        return len(self._ids) or len(self._run)

    def __iter__(self) -> Iterator[Paper]:
        names = self._found.names if self._found else {}
        chosen: set[str] = set()
        for row, (document, record) in enumerate(self._run.pairs()):
            if row % _DOCUMENTS_BETWEEN_REPORTS == 0:
                self._progress("Exporting", row, len(self._run))
            is_repeat = "duplicate_of" in record
            if self._ids:
                if document.id not in self._ids:
                    continue
                # The first copy may be among those left out.
                first = record.get("duplicate_of", document.id)
                is_repeat = first in chosen
                chosen.add(first)
            yield Paper(document, record, is_repeat, *self._membership(row, names))

    def _membership(self, row: int, names: dict[int, str]) -> tuple[Any, ...]:
        if (found := self._found) is None:
            return ()
        number, part = int(found.assignments[row]), int(found.subthemes[row])
        subtheme = found.clusters[number].subthemes[part].name if part >= 0 else None
        firmness = round(float(found.firmness[row]), 3)
        return number, names[number], subtheme, firmness, bool(found.outliers[row])
