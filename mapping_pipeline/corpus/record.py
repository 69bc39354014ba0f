"""What a format's reader yields, before its columns are given roles."""

from dataclasses import dataclass, field

from mapping_pipeline.corpus.columns import GENERAL, UsualNames
from mapping_pipeline.corpus.likely_columns import likely_columns
from raks.errors import RaksError


class NotACorpusError(RaksError):
    """A file holds something other than documents."""


@dataclass(slots=True)
class Record:
    """One entry of a file.

    Attributes:
        place: Where it is in the file, such as `line 12`; empty if it is the whole file.
        values: Its cells as text, under the file's own names.
        problem: Why it could not be read. `values` then holds what could be saved.
        may_be_many: Whether it is a whole text file with enough paragraphs to be a corpus.
    """

    place: str
    values: dict[str, str] = field(default_factory=dict)
    problem: str | None = None
    usual_names: UsualNames = GENERAL
    may_be_many: bool = False


def missing_columns(file: str, names: list[str], rows: list[dict[str, str]]) -> NotACorpusError:
    """The error for a table in which no column is known to hold text. `rows` are its first."""
    likely = [
        f"--{role}-column {name!r}"
        for role, name in likely_columns(rows, ("title", "text")).items()
    ]
    remedy = (
        "try " + " ".join(likely) if likely else "name one with --title-column or --text-column"
    )
    return NotACorpusError(
        f"{file} has no title or abstract column among {listed(names)}; {remedy}"
    )


def listed(names: list[str]) -> str:
    """Column names for a one-line message. Long ones, as in nested JSON, differ at their ends."""
    shown = ", ".join(repr(name if len(name) <= 40 else f"…{name[-39:]}") for name in names[:20])
    return shown + (f" and {len(names) - 20} more" if len(names) > 20 else "")
