"""The flags that several commands share. None stands for a flag that was not given."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from mapping_pipeline.clustering import Features
from raks.backends import BackendName
from raks.graph import Match
from raks.search.query import Rule

Command = Callable[..., None]

CorpusArgument = Annotated[
    list[Path], Argument(help="Files or folders of documents.", show_default=False)
]
IdColumnFlag = Annotated[str | None, Option(help="The column of ids.")]
TitleColumnFlag = Annotated[str | None, Option(help="The column of titles.")]
TextColumnFlag = Annotated[str | None, Option(help="The column of abstracts or texts.")]
KeywordsColumnFlag = Annotated[str | None, Option(help="The column of authors' keywords.")]
EncodingFlag = Annotated[str | None, Option(help="The corpus's encoding, such as cp1251.")]
WorkersFlag = Annotated[
    int | None,
    Option(min=1, help="Processes in all, of one thread each. Default: up to one a core."),
]
AllThreadsFlag = Annotated[
    int | None, Option(min=1, help="The most CPU threads for mapping; it caps the workers.")
]
SchedulerFlag = Annotated[
    str | None, Option(metavar="ADDRESS", help="A Dask scheduler, or `local` to start one.")
]
GraphFlag = Annotated[
    Path | None,
    Option(
        "--graph",
        help="science, cso, mesh, nasa, a folder from `raks build`, or a run. Default: cso.",
    ),
]
KFlag = Annotated[int | None, Option("--k", "-k", help="The most results for a query.")]
BeamFlag = Annotated[int | None, Option("--beam", help="Central graphs to try; at least k.")]
AlphaFlag = Annotated[
    float | None, Option("--alpha", help="Between 0 and 1; larger opens common edges sooner.")
]
GammaFlag = Annotated[
    float | None, Option("--gamma", help="The central score's share of the score, 0 to 1.")
]
MaxLevelFlag = Annotated[int | None, Option("--max-level", help="The largest distance searched.")]
RuleFlag = Annotated[
    Rule | None, Option("--rule", help="Marginal paths: under the stop rule, or truly shortest.")
]
MatchFlag = Annotated[Match | None, Option("--match", help="How keywords find their nodes.")]
TimeLimitFlag = Annotated[
    float | None, Option("--time-limit", help="Seconds before a query returns a partial result.")
]
MaxWorkFlag = Annotated[
    int | None, Option("--max-work", help="Edge visits before a query returns a partial result.")
]
BackendFlag = Annotated[
    BackendName | None, Option("--backend", help="Where to explore. Default: auto.")
]
ThreadsFlag = Annotated[
    int | None, Option("--threads", min=1, help="CPU threads. Default: one for each core.")
]
ClustersFlag = Annotated[
    int | None, Option("--clusters", min=1, help="How many. Default: chosen from the data.")
]
FeaturesFlag = Annotated[
    Features | None,
    Option("--features", help="From the subgraphs, the text, or both. Default: fused."),
]
LabelsFlag = Annotated[
    str | None,
    Option(
        "--labels",
        metavar="COLUMN",
        help="Score all three feature sets against this corpus column.",
    ),
]
SeedFlag = Annotated[
    int | None, Option("--seed", min=0, help="The same seed gives the same clusters. Default: 0.")
]
EmbeddingsFlag = Annotated[
    str | None,
    Option(
        "--embeddings",
        metavar="auto|none|FILE.npy|MODEL",
        help="Sentence vectors: the built-in encoder's, none, a row for each document, or a "
        "sentence-transformers model. Default: auto.",
    ),
]
OverwriteFlag = Annotated[
    bool, Option("--overwrite", help="Also replace a file that raks did not write.")
]


def given(**flags: Any) -> dict[str, Any]:
    """The flags that the user set."""
    return {name: value for name, value in flags.items() if value is not None}


def with_flags_of(group: Callable[..., Any]) -> Callable[[Command], Command]:
    """Give a command the flags of `group`, and what that makes of them as its first argument.

    Where both have a flag of one name, the command's is used.
    """

    def decorate(command: Command) -> Command:
        _, *own = inspect.signature(command).parameters.values()
        flags = {**inspect.signature(group).parameters, **{flag.name: flag for flag in own}}

        @wraps(command)
        def combined(**values: Any) -> None:
            own_values = {flag.name: values.pop(flag.name) for flag in own}
            command(group(**values), **own_values)

        combined.__signature__ = inspect.Signature(list(flags.values()))  # type: ignore[attr-defined]
        combined.__annotations__ = {name: flag.annotation for name, flag in flags.items()}
        return combined

    return decorate
