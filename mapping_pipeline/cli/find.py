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
    # `Review.find` gives the same, but importing pandas would take as long as the search.
    from mapping_pipeline.review.finding import Finder
    from mapping_pipeline.review.graphs import graph_at_hand
    from mapping_pipeline.review.papers import Papers
    from mapping_pipeline.run.reading import Run, cluster_numbers

    opened = Run.open(run)
    papers = Papers.of(opened)
    finder = Finder.of(papers, opened.documents(), graph_at_hand(opened))
    hits, advice = finder.find(" ".join(concept), opened.documents())
    if advice:
        say(f"warning: {advice}")
    clusters = cluster_numbers(opened) if as_json else None
    for row, match, evidence in hits:
        paper_id, title, first = papers.ids[row], papers.titles[row], papers.duplicate_of.get(row)
        if as_json:
            paper = {"id": paper_id, "title": title, "year": papers.years[row] or None}
            paper |= {"cluster": clusters[row]} if clusters else {}
            print(json.dumps(paper | {"match": match, "evidence": evidence, "duplicate_of": first}))
            continue
        print(printable(f"{paper_id}  {title}" + (f" (repeats {first})" if first else "")))
        if words := " ".join("; ".join(evidence).split()):
            print(printable(f"    {_HOW[match]}{words}"))
    summary = f"{len(hits):,} of {len(papers):,} papers match"
    if repeats := sum(hit.row in papers.duplicate_of for hit in hits):
        summary += f", counting {repeats:,} that repeat another"
    say(summary)
