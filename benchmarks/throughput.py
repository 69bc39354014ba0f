"""Time and peak memory of the whole `raks map` command.

    python -m benchmarks.throughput [--corpus FILE | --documents N ...] [--graph GRAPH]
        [--cluster] [-- MAP FLAGS]

Memory is the resident sets of the command and all its workers, added up and sampled five times a
second. Shared pages, the graph's among them, count once for each process, so it errs upward.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.abstracts import EXAMPLES, write_corpus
from mapping_pipeline.run import Run

SAMPLE_SECONDS = 0.2


class Cost(NamedTuple):
    """Of a command and its workers."""

    seconds: float
    cpu_seconds: float
    peak_gib: float


def measure(*arguments: object, checkout: Path = Path(__file__).parents[1]) -> Cost:
    """Run a raks command, with the source in a checkout."""
    command = [sys.executable, "-P", "-m", "mapping_pipeline.cli", *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    started, before, peak = time.perf_counter(), os.times(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, env=environment) as process:
        ended = threading.Thread(target=process.wait)  # which notices the end at once
        ended.start()
        while ended.is_alive():
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            ended.join(SAMPLE_SECONDS)
    seconds, after = time.perf_counter() - started, os.times()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    cpu = after.children_user + after.children_system
    return Cost(seconds, cpu - before.children_user - before.children_system, peak / 2**30)


def vocabulary(run: Run) -> int:
    """The number of distinct words."""
    words: set[str] = set()
    for document in run.documents():
        words.update(re.findall(r"\w+", document.text.lower()))
    return len(words)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure raks map on real or generated abstracts.")
    parser.add_argument("--documents", type=int, nargs="+", default=[20_000])
    parser.add_argument("--corpus", type=Path, help="a real corpus, in place of generated ones")
    parser.add_argument("--graph", help="the graph to map onto, and to generate abstracts about")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cluster", action="store_true", help="measure cluster and report as well")
    parser.add_argument("flags", nargs="*", help="after --, flags for raks map")
    options = parser.parse_args()
    graph = ["--graph", options.graph] if options.graph else []

    print("| command | documents | distinct words | seconds | documents/s | peak GiB | run MB |")
    print("|---|---|---|---|---|---|---|")
    for count in options.documents[:1] if options.corpus else options.documents:
        with tempfile.TemporaryDirectory() as scratch:
            corpus, out = options.corpus or Path(scratch, "corpus.jsonl"), Path(scratch, "run")
            if not options.corpus:
                write_corpus(corpus, count, options.seed, options.graph)
            measure("map", EXAMPLES, "--out", Path(scratch, "warm-up"))  # compiles the kernels
            commands = [("map", corpus, "--out", out, *graph, *options.flags)]
            commands += [("cluster", out), ("report", out)] if options.cluster else []
            for command in commands:
                seconds, _, peak = measure(*command)
                run = Run.open(out)
                size = sum(path.stat().st_size for path in out.rglob("*")) / 1e6
                print(
                    f"| {command[0]} | {len(run):,} | {vocabulary(run):,} | {seconds:.1f} "
                    f"| {len(run) / seconds:,.0f} | {peak:.2f} | {size:,.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
