"""`raks map`."""

import shlex
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from mapping_pipeline.cli import options as shared
from mapping_pipeline.cli.console import printable, resumable_progress
from raks.progress import counted

if TYPE_CHECKING:
    from mapping_pipeline.run import Run

Name = str | None


def mapping_arguments(
    corpus: shared.CorpusArgument,
    out: Annotated[Path, Option("--out", "-o", help="The run folder.")],
    graph: Annotated[
        Name,
        Option(
            help="science, cso, mesh, nasa, a folder from `raks build`, a run, or `none` for the "
            "corpus alone. Default: science, grown."
        ),
    ] = None,
    grow: Annotated[
        bool | None,
        Option(help="Add the corpus's own terms to the graph. Default: unless --graph is given."),
    ] = None,
    method: Annotated[
        Literal["tfidf", "lda", "given"] | None,
        Option(help="How keywords are ranked; `given` takes the authors'. Default: tfidf."),
    ] = None,
    config: Annotated[Name, Option(metavar="FILE", help="A TOML file, or a preset's name.")] = None,
    model: Annotated[
        Path | None,
        Option(metavar="RUN", help="Use this run's keyword model and clusters, with no refit."),
    ] = None,
    embeddings: Annotated[
        Name,
        Option(metavar="FILE.npy|MODEL", help="For --model, if its clusters used embeddings."),
    ] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace a different or finished run in --out.")
    ] = False,
    id_column: shared.IdColumnFlag = None,
    title_column: shared.TitleColumnFlag = None,
    text_column: shared.TextColumnFlag = None,
    keywords_column: shared.KeywordsColumnFlag = None,
    encoding: shared.EncodingFlag = None,
    workers: shared.WorkersFlag = None,
    threads: shared.AllThreadsFlag = None,
    scheduler: shared.SchedulerFlag = None,
    backend: shared.BackendFlag = None,
    k: shared.KFlag = None,
    beam: shared.BeamFlag = None,
    alpha: shared.AlphaFlag = None,
    gamma: shared.GammaFlag = None,
    max_level: shared.MaxLevelFlag = None,
    rule: shared.RuleFlag = None,
    match: shared.MatchFlag = None,
    max_work: shared.MaxWorkFlag = None,
) -> dict[str, Any]:
    """The flags of `raks map` and `raks run`, as the arguments of `map_corpus`."""
    from mapping_pipeline.corpus import Columns
    from mapping_pipeline.settings import load_settings

    flags = shared.given(
        method=method,
        grow=grow,
        k=k,
        beam=beam,
        alpha=alpha,
        gamma=gamma,
        max_level=max_level,
        rule=rule,
        match=match,
        max_work=max_work,
    )
    return {
        "corpus": corpus,
        "out": out,
        "graph": graph,
        "settings": load_settings(config, flags),
        "columns": Columns(
            id=id_column, title=title_column, text=text_column, keywords=keywords_column
        ),
        "encoding": encoding,
        "model": model,
        "embeddings": embeddings,
        "workers": workers,
        "threads": threads,
        "scheduler": scheduler,
        "backend": backend or "auto",
        "overwrite": overwrite,
    }


@shared.with_flags_of(mapping_arguments)
def command(mapping: dict[str, Any]) -> None:
    """Map each document of a corpus to its subgraphs.

    After an interruption, the same command carries on where it stopped.
    """
    with early_workers(mapping), resumable_progress() as progress:
        from mapping_pipeline.run import map_corpus

        run = map_corpus(**mapping, progress=progress)
    print(printable(closing_summary(run)))


def early_workers(mapping: dict[str, Any]) -> AbstractContextManager[None]:
    """Start the local workers now, so that they load while this process does."""
    from mapping_pipeline.run.workers.head_start import head_start

    limits = [mapping[name] for name in ("workers", "threads") if mapping[name]]
    is_local = mapping["scheduler"] is None and mapping["backend"] != "cuda"
    return head_start(mapping["corpus"] if is_local else (), min(limits, default=None))


def coverage_summary(run: "Run") -> str:
    """The run's coverage, its graph, and where its subgraphs are."""
    summary, corpus = run.summary, run.manifest.corpus
    counts = {
        "with a subgraph": summary.with_subgraph,
        "with two or more marginal keywords": summary.radial,
    }
    exceptions = {
        "with a search cut short by --max-work": summary.partial,
        "that repeat an earlier paper, and count once": summary.duplicates,
        "with a repeated id, kept apart as ID#2, ID#3, ...": corpus.repeated_ids,
    }
    for status, count in summary.statuses.items():
        if status != "ok":
            exceptions[f'without a subgraph: status "{status}"'] = count
    counts |= {what: count for what, count in exceptions.items() if count}

    total = f"{summary.documents:,}"
    lines = [f"Mapped {total} document{'' if summary.documents == 1 else 's'}:"]
    for what, count in counts.items():
        permille = 1000 * count // summary.documents  # rounded down, so that 100% means all
        lines.append(f"  {count:>{len(total)},}  {permille / 10:5.1f}%  {what}")
    lines.append(_graph_line(run))
    if (topics := run.path / "model" / "topics.csv").exists():
        lines.append(f"Topics: {topics}")
    lines.append(f"Subgraphs: {run.path / 'subgraphs.jsonl'}")
    return "\n".join(lines)


def closing_summary(run: "Run") -> str:
    """The run's coverage, where its output is, and what to do next."""
    lines = [coverage_summary(run)]
    is_clustered = (run.path / "clusters.csv").exists()
    if is_clustered:
        lines.append(f"Clusters: {run.path / 'clusters.csv'}")
    lines.append(
        f"Next: raks {'report' if is_clustered else 'cluster'} {shlex.quote(str(run.path))}"
    )
    return "\n".join(lines)


def _graph_line(run: "Run") -> str:
    """Which graph was searched, and how much of the corpus's keywords it knew."""
    manifest, summary, start = run.manifest, run.summary, run.manifest.start
    if start is None:
        return f"Graph: {counted(manifest.graph.nodes, 'term')}, grown from the corpus alone"
    if not manifest.graph.is_grown:
        known = manifest.model.known_share
        share = "" if known is None else f", which knows {known:.0%} of the corpus's keywords"
        return f"Graph: {start.title}{share}"
    known = 1 - summary.corpus_keywords / summary.keywords if summary.keywords else 0
    return f"Graph: {start.title}, which knew {known:.0%} of the keywords; the corpus gave the rest"
