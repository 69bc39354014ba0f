"""Time the engine against the paper's Algorithm 1, phase by phase, and check that they agree.

    python -m benchmarks.search WORK --scales 0.1 1 --graphs MY_GRAPH

Synthetic graphs are generated and built under WORK unless they are there already. Other graphs get
seeded queries made of their own node names. Each graph is measured in a new process.
"""

import argparse
import json
import multiprocessing
import resource
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

import raks
from benchmarks.synthetic import WIKISMALL_EDGES, WIKISMALL_NODES, write_graph
from raks.backends.interface import Backend
from raks.baselines.algorithm1 import Algorithm1
from raks.search.coarsening import count_limits

Keywords = list[tuple[list[str], list[str]]]

LEAST_DEGREE = 10


class Stopwatch:
    """Wraps a back end, to add up the milliseconds in its central and marginal explorations."""

    def __init__(self, backend: Backend) -> None:
        self.name, self._backend, self.spent = backend.name, backend, Counter[str]()

    @contextmanager
    def explore(self, *arguments: Any) -> Iterator[Any]:
        started = time.perf_counter()
        with self._backend.explore(*arguments) as inner:
            self._setup = time.perf_counter() - started
            join, reach = self._timed("central", inner.join), self._timed("marginal", inner.reach)
            yield SimpleNamespace(join=join, reach=reach, distances=inner.distances)

    def _timed(self, side: str, method: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def call(argument: Any) -> Any:
            started, self._setup = time.perf_counter() - self._setup, 0.0
            outcome = method(argument)
            self.spent[side] += 1000 * (time.perf_counter() - started)
            return outcome

        return call


def time_query(
    engine: raks.Engine, backend: Backend, sides: tuple[list[str], list[str]], **options: Any
) -> tuple[raks.Answer, list[float]]:
    """The answer, and the milliseconds of matching, each exploration, recovery, and all."""
    engine._backend = watch = Stopwatch(backend)
    answer = engine.search(*sides, **options)
    explored = watch.spent["central"], watch.spent["marginal"]
    searched = answer.central_ms + answer.marginal_ms
    matching, recovery = answer.elapsed_ms - searched, searched - sum(explored)
    return answer, [matching, *explored, recovery, answer.elapsed_ms]


def measure(path: Path, keywords: Keywords, match: str, args: argparse.Namespace) -> list[float]:
    """Print one graph's table, and return the engine's mean time under each rule."""
    graph = raks.open_graph(path)
    engine = raks.Engine(graph, args.backend, args.threads)
    ours = engine._backend
    for sides in keywords:  # also brings the graph's pages in
        engine.search(*sides, match=match)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

    print(f"\n{path}: {graph.node_count:,} nodes, {graph.edge_count:,} edges")
    print(f"peak memory {peak:.2f} GiB, counting the graph's mapped pages\n")
    print("| rule | search | match | central | marginal | recovery | mean | median | p99 | gain |")
    print("|---" * 10 + "|")
    limits = count_limits(graph.min_count, graph.max_count, graph.mean_hops, 0.5)
    baseline = Algorithm1(graph.adjacency, engine.threads)
    baseline.prepare(limits)
    for sides in keywords[:2]:  # compiles it
        time_query(engine, baseline, sides, match=match)
    means = []
    for rule in ("paper", "shortest"):
        slow, fast = [], []
        for sides in keywords:  # in turns, so that a slow spell of the machine falls on both
            expected, slow_phases = time_query(engine, baseline, sides, rule=rule, match=match)
            answer, fast_phases = time_query(engine, ours, sides, rule=rule, match=match)
            if answer.to_dict()["results"] != expected.to_dict()["results"]:
                raise AssertionError(f"the answers to {sides} differ under the rule {rule}")
            slow.append(slow_phases)
            fast.append(fast_phases)
        slow_mean = np.mean(slow, axis=0)[-1]
        for backend, phases in ((baseline, np.array(slow)), (ours, np.array(fast))):
            totals = phases[:, -1]
            figures = *phases.mean(axis=0), *np.percentile(totals, [50, 99])
            cells = " | ".join(f"{ms:,.2f}" for ms in figures)
            print(f"| {rule} | {backend.name} | {cells} | {slow_mean / totals.mean():.0f}× |")
        means.append(np.mean(fast, axis=0)[-1])
    return means


def time_command(path: Path, keywords: Keywords, match: str, args: argparse.Namespace) -> None:
    """Print the start-up time of `raks search`, and how a batch scales with the threads."""

    def seconds(queries: Keywords, threads: int) -> float:
        lines = "\n".join(json.dumps({"central": c, "marginal": m}) for c, m in queries)
        command = [sys.executable, "-m", "mapping_pipeline.cli", "search", "--queries", "-"]
        command += [f"--graph={path}", f"--match={match}", f"--threads={threads}"]
        command += [f"--backend={args.backend}"]
        started, quiet = time.perf_counter(), subprocess.DEVNULL
        subprocess.run(command, input=lines, text=True, check=True, stdout=quiet, stderr=quiet)
        return time.perf_counter() - started

    one = min(seconds(keywords[:1], args.threads) for _ in range(3))
    batch = [keywords[i % len(keywords)] for i in range(args.batch)]
    alone, together = (seconds(batch, threads) - one for threads in (1, args.threads))
    print(f"\nraks search, one query, start to exit: {one:.2f} s")
    print(
        f"{len(batch):,} queries beyond that: {alone:.1f} s on 1 thread, "
        f"{together:.1f} s on {args.threads}: {alone / together:.2f}×",
        flush=True,
    )


def synthetic_graph(work: Path, scale: float) -> tuple[Path, Keywords]:
    """The built graph of one scale, and its queries."""
    tables, graph = work / f"tables-{scale:g}", work / f"graph-{scale:g}"
    if not graph.exists():
        write_graph(tables, round(WIKISMALL_NODES * scale), round(WIKISMALL_EDGES * scale))
        raks.build_graph([tables / "edges.tsv"], graph, nodes=tables / "nodes.tsv")
    queries = raks.read_queries(tables / "queries.jsonl")
    return graph, [(list(query.central), list(query.marginal)) for query in queries]


def named_keywords(path: Path, count: int, seed: int) -> Keywords:
    """Queries of 2 + 4 names of nodes that are not obscure."""
    graph, rng = raks.open_graph(path), np.random.default_rng(seed)
    known = np.flatnonzero(np.diff(graph.adjacency.offsets) >= LEAST_DEGREE)
    names = (graph.labels.take(rng.choice(known, 6, replace=False)) for _ in range(count))
    return [(six[:2], six[2:]) for six in names]


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """Keep each step's peak memory and page faults its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("work", type=Path)
    parser.add_argument("--scales", type=float, nargs="*", default=[0.01, 0.1])
    parser.add_argument("--graphs", type=Path, nargs="*", default=[])
    parser.add_argument("--backend", choices=["cpu", "cuda"], default="cpu")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--queries", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0, help="chooses the queries for --graphs")
    parser.add_argument("--batch", type=int, default=500, help="queries in the batch; 0 skips it")
    args = parser.parse_args()

    jobs = [(*in_new_process(synthetic_graph, args.work, s), "contains") for s in args.scales]
    jobs += [(path, named_keywords(path, args.queries, args.seed), "auto") for path in args.graphs]
    means = []
    for path, keywords, match in jobs:
        means.append(in_new_process(measure, path, keywords[: args.queries], match, args))
        if args.batch:
            time_command(path, keywords, match, args)
    for i in range(1, len(args.scales)):
        paper, shortest = np.divide(means[i], means[i - 1])
        print(
            f"\n{args.scales[i] / args.scales[i - 1]:g}× the graph takes "
            f"{paper:.1f}× the time under paper and {shortest:.1f}× under shortest"
        )


if __name__ == "__main__":
    main()
