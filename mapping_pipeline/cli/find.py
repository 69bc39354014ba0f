"""`raks find`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mapping_pipeline.cli.console import printable, say

_HOW = {"words": "", "acronym": "acronym: ", "synonym": "same concept: ", "narrower": "narrower: "}


def command(
    run: Annotated[Path, Argument(help="The --out folder of `raks map`.", show_default=False)],
    concept: Annotated[
        list[str],
        Argument(
            metavar="QUERY...",
            help="Phrases with AND (or a comma), OR, NOT (or -), brackets and quotes, as in "
            '"(earthquake OR hurricane), resilien*, year:>2012, -child".',
            show_default=False,
        ),
    ],
    as_json: Annotated[bool, Option("--json", help="Print JSON Lines.")] = False,
) -> None:
    """List the papers that a query finds, with the words that matched."""
    from mapping_pipeline.review import Review

    review = Review(run)
    found = review.find(" ".join(concept))
    for paper in found.astype(object).where(found.notna(), None).to_dict("records"):
        if as_json:
            print(json.dumps(paper))
            continue
        repeat = f" (repeats {paper['duplicate_of']})" if paper["duplicate_of"] else ""
        evidence = " ".join("; ".join(paper["evidence"]).split())
        print(printable(f"{paper['id']}  {paper['title']}{repeat}"))
        if evidence:
            print(printable(f"    {_HOW[paper['match']]}{evidence}"))
    summary = f"{len(found):,} of {len(review.run):,} papers match"
    if repeats := found["duplicate_of"].count():
        summary += f", counting {repeats:,} that repeat another"
    say(summary)
