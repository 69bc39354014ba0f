"""Time and peak memory of the whole `raks map` command.

    python -m benchmarks.throughput [--corpus FILE | --documents N ...] [--graph GRAPH]
        [--cluster] [-- MAP FLAGS]

Memory is the resident sets of the command and all its workers, added up and sampled five times a
second. Shared pages, the graph's among them, count once for each process, so it errs upward.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.abstracts import EXAMPLES, write_corpus
from mapping_pipeline.run import Run

SAMPLE_SECONDS = 0.2


def measure(*arguments: object) -> tuple[float, float]:
    """Run a raks command. Return its seconds, and its peak memory in GiB."""
    command = [sys.executable, "-m", "mapping_pipeline.cli", *map(str, arguments)]
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            process.wait(SAMPLE_SECONDS)
    seconds = time.perf_counter() - started
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, peak / 2**30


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
                seconds, peak = measure(*command)
                run = Run.open(out)
                size = sum(path.stat().st_size for path in out.rglob("*")) / 1e6
                print(
                    f"| {command[0]} | {len(run):,} | {vocabulary(run):,} | {seconds:.1f} "
                    f"| {len(run) / seconds:,.0f} | {peak:.2f} | {size:,.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
