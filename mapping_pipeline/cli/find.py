"""`raks find`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from mapping_pipeline.cli.console import printable, say

_HOW = {"words": "", "acronym": "acronym: ", "synonym": "same concept: ", "narrower": "narrower: "}


class Parser(TyperCommand):
    """Takes a word such as -child for a part of the query, and not for short options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Move the options to the front. That is safe while none of them takes a value."""
        end = args.index("--") if "--" in args else len(args)
        options = [one for one in args[:end] if one.startswith("--") or one == "-h"]
        words = [one for one in args[:end] if one not in options] + args[end + 1 :]
        return super().parse_args(ctx, [*options, "--", *words])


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
