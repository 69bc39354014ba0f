"""`raks search`"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from mapping_pipeline.cli import options as flags
from mapping_pipeline.cli.console import printable, say
from mapping_pipeline.destination import check_destination
from raks.errors import RaksError
from raks.search.query import Query, SearchOptions

if TYPE_CHECKING:
    from raks import Engine

Keywords = list[str] | None


def command(
    central: Annotated[
        Keywords, Option("--central", "-c", help="A central keyword, or id:NODE. Repeatable.")
    ] = None,
    marginal: Annotated[
        Keywords, Option("--marginal", "-m", help="A marginal keyword, or id:NODE. Repeatable.")
    ] = None,
    within: Annotated[
        list[str] | None,
        Option("--within", metavar="ID", help="Search only among these nodes. Repeatable."),
    ] = None,
    queries: Annotated[
        Path | None,
        Option(
            help="JSON Lines of queries, or - for stdin. Prints JSON Lines. "
            "A file that lies in a run is searched on that run's graph."
        ),
    ] = None,
    graph: flags.GraphFlag = None,
    as_json: Annotated[bool, Option("--json", help="Print the answer as JSON.")] = False,
    html: Annotated[Path | None, Option(help="Also draw the answer in this HTML file.")] = None,
    overwrite: flags.OverwriteFlag = False,
    k: flags.KFlag = None,
    beam: flags.BeamFlag = None,
    alpha: flags.AlphaFlag = None,
    gamma: flags.GammaFlag = None,
    max_level: flags.MaxLevelFlag = None,
    rule: flags.RuleFlag = None,
    match: flags.MatchFlag = None,
    time_limit: flags.TimeLimitFlag = None,
    max_work: flags.MaxWorkFlag = None,
    backend: flags.BackendFlag = None,
    threads: flags.ThreadsFlag = None,
) -> None:
    """Search a graph for the subgraphs that join some keywords.

    Defaults: --k 20 --alpha 0.5 --gamma 0.5 --max-level 20 --rule paper --match auto
    --time-limit 500.
    """
    options = SearchOptions(
        **flags.given(k=k, beam=beam, alpha=alpha, gamma=gamma, max_level=max_level, rule=rule),
        **flags.given(match=match, time_limit=time_limit, max_work=max_work),
    )
    if queries and (central or marginal or within or html):
        raise RaksError(
            "--queries cannot be combined with -c, -m, --within or --html; give one or the other"
        )
    if not queries and not central:
        raise RaksError('give a central keyword, as in -c "neural networks", or --queries FILE')
    if html:
        check_destination(html, overwrite=overwrite)

    def start(source: str | Path | None) -> "Engine":
        from raks import Engine, open_graph

        return Engine(open_graph(source), backend or "auto", threads)

    if queries:
        from raks.search.query_file import queries_by_line

        asked = queries_by_line(queries, options)
        _answer_file(start(graph or _run_holding(queries)), queries, asked)
    else:
        query = Query(central or (), marginal or (), options, within=within or None)
        _answer_one(start(graph), query, as_json, html, overwrite)


def _run_holding(queries: Path) -> Path | None:
    """The run folder that a file of queries lies in, if it lies in one."""
    from mapping_pipeline.run.manifest import FORMAT as RUN_FORMAT
    from raks.graph.manifest import manifest_fields

    if str(queries) != "-":
        for folder in (queries.absolute().parent, queries.resolve().parent):
            if manifest_fields(folder).get("format") == RUN_FORMAT:
                return folder
    return None


def _answer_file(engine: "Engine", path: Path, asked: dict[int, Query]) -> None:
    from raks.search.batch import answer_lines
    from raks.search.query_file import line_error

    for number, query in asked.items():
        try:
            engine.region_of(query)
        except RaksError as error:
            raise line_error(path, number, error) from None
    incomplete = 0
    for line in answer_lines(engine, list(asked.values())):
        sys.stdout.buffer.write(line.text)
        incomplete += not line.whole
    if incomplete:
        say(f'{incomplete:,} of {len(asked):,} answers are empty or partial; see their "reason"')


def _answer_one(
    engine: "Engine", query: Query, as_json: bool, html: Path | None, overwrite: bool
) -> None:
    from mapping_pipeline.cli.answer_text import describe
    from raks.search.batch import line_of

    answer = engine.run(query)
    if as_json:
        sys.stdout.buffer.write(line_of(answer).text)
    else:
        print(printable(describe(answer)))
    if answer.reason and (as_json or answer.results):
        say(f"warning: {answer.reason}")
    if html:
        from mapping_pipeline.report import write_answer_page

        write_answer_page(answer.to_dict(), html, credit=engine.graph.credit, overwrite=overwrite)
        say(f"drawing: {html}")
