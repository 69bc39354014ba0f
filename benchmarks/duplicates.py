"""Precision and recall of `DuplicateFinder` on references whose repeats people marked.

python -m benchmarks.duplicates FOLDER

The folder holds NAME.csv, and NAME-groups.csv with the ids of one paper on each line, parted by
semicolons. A reference that is marked as a repeat is right only if it names a copy of its paper.
"""

import argparse
import csv
import time
from pathlib import Path
from typing import NamedTuple

from mapping_pipeline.corpus import DuplicateFinder, read_corpus


class Score(NamedTuple):
    """Counts of references. `repeats` are all but the first of each paper."""

    references: int
    repeats: int
    marked: int
    right: int
    seconds: float


def score(references: Path) -> Score:
    """Find the duplicates of one set, in the file's order."""
    with references.with_stem(f"{references.stem}-groups").open(encoding="utf-8") as stream:
        groups = [row[0].split(";") for row in list(csv.reader(stream))[1:]]
    paper_of = {member: group[0] for group in groups for member in group}
    documents, finder = list(read_corpus(references)), DuplicateFinder()
    started = time.process_time()
    firsts = {document.id: finder.first_of(document) for document in documents}
    seconds = time.process_time() - started
    papers = {member: paper_of.get(member, member) for member in firsts}
    marks = [papers[member] == papers[first] for member, first in firsts.items() if first]
    repeats = len(papers) - len(set(papers.values()))
    return Score(len(papers), repeats, len(marks), sum(marks), seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the finding of duplicates.")
    parser.add_argument("folder", type=Path)
    print("| set | references | repeats | precision | recall | references/s |\n" + "|---" * 6 + "|")
    for groups in sorted(parser.parse_args().folder.glob("*-groups.csv")):
        name = groups.stem.removesuffix("-groups")
        references, repeats, marked, right, seconds = score(groups.with_stem(name))
        print(
            f"| {name} | {references:,} | {repeats:,} | {right / marked:.3f} "
            f"| {right / repeats:.3f} | {references / seconds:,.0f} |"
        )


if __name__ == "__main__":
    main()
