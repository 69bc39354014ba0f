"""What a reading of a corpus met, summed up."""

from dataclasses import dataclass, field

from raks.progress import counted

_EXAMPLES = 3


@dataclass
class CorpusSummary:
    """Counts that `read_corpus` fills in as it goes.

    Attributes:
        documents: All documents, readable or not.
        unreadable: Those that have a `problem`.
        without_text: Readable ones with a title alone.
        repeated_ids: Those whose id was taken, and so was given a suffix.
        skipped_files: Files that hold no documents.
        guessed_encodings: The code page taken for each file that was not Unicode.
        lost_columns: The files in which no `title` or no `text` column was recognised, by that
            role and the likeliest column for it, which may be empty.
        undivided_files: Named text files that were read as one document, and might hold many.
        miscounted_files: How and where a file's ids or numbers disagree with the records read.
    """

    documents: int = 0
    unreadable: int = 0
    without_text: int = 0
    repeated_ids: int = 0
    skipped_files: list[str] = field(default_factory=list)
    guessed_encodings: dict[str, str] = field(default_factory=dict)
    lost_columns: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    undivided_files: list[str] = field(default_factory=list)
    miscounted_files: dict[str, str] = field(default_factory=dict)

    def warnings(self) -> list[str]:
        """A sentence for each thing that the documents themselves do not show."""
        lines = [f"{name}: {doubt}" for name, doubt in self.miscounted_files.items()]
        if self.repeated_ids:
            lines.append(
                f"{counted(self.repeated_ids, 'repeated id')} kept apart as ID#2, ID#3 and so on"
            )
        for (role, likely), files in self.lost_columns.items():
            remedy = f"if it is {likely!r}, pass" if likely else "if there is one, name it with"
            lines.append(
                f"no {'title' if role == 'title' else 'abstract'} column recognised in "
                f"{_examples(files)}; {remedy} --{role}-column {likely and repr(likely)}".rstrip()
            )
        if self.undivided_files:
            lines.append(
                f"{_examples(self.undivided_files)} read as one document; "
                "if that is many papers, save them as CSV, RIS or a file each"
            )
        if self.without_text:
            lines.append(
                f"{counted(self.without_text, 'document')} with no abstract: the title is used"
            )
        if self.skipped_files:
            lines.append(
                f"{counted(len(self.skipped_files), 'file')} skipped for holding no documents: "
                + _examples(self.skipped_files)
            )
        if guesses := [f"{name} as {page}" for name, page in self.guessed_encodings.items()]:
            lines.append(
                f"{counted(len(guesses), 'file')} not in UTF-8: read {_examples(guesses)}; "
                "if accents look wrong, pass --encoding"
            )
        return lines


def _examples(names: list[str]) -> str:
    return ", ".join(names[:_EXAMPLES]) + (", …" if len(names) > _EXAMPLES else "")
