"""The main commands from start to exit, in turns with another checkout of raks.

    python -m benchmarks.commands --data FOLDER --against CHECKOUT [--rounds N] [--only NAME ...]

FOLDER holds corpora/arxiv-cs.jsonl and corpora/arxiv-20k.jsonl.xz. A time is the best of the
rounds. The serial share is the part of it with one core busy, if all are busy for the rest.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.abstracts import EXAMPLES
from benchmarks.labelled import data_parser, print_header, print_row
from benchmarks.throughput import Cost, measure
from raks.backends.team import core_count

OURS = Path(__file__).parents[1]
NAMES = "map", "run", "encoder", "find"
QUERY = "reinforcement learning"


def command(name: str, corpora: Path, out: Path, is_ours: bool) -> list[object]:
    """The other checkout may have no encoder, and so runs without one."""
    if name == "find":
        return ["find", out / "run", QUERY]
    if name == "map":
        return ["map", corpora / "arxiv-20k.jsonl.xz", "--out", out / name, "--overwrite"]
    flags = ["--embeddings", "auto" if name == "encoder" else "none"] if is_ours else []
    return ["run", corpora / "arxiv-cs.jsonl", "--out", out / name, "--overwrite", *flags]


def serial_share(cost: Cost) -> float:
    """With one core, all of a command is serial."""
    idle = core_count() - cost.cpu_seconds / cost.seconds
    return min(1.0, idle / (core_count() - 1)) if core_count() > 1 else 1.0


def main() -> None:
    parser = data_parser("Time the main commands beside another checkout's.")
    parser.add_argument("--against", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES, help="find needs run")
    asked = parser.parse_args()
    with TemporaryDirectory() as scratch:
        sides = [(asked.against, Path(scratch, "theirs")), (OURS, Path(scratch, "ours"))]
        for checkout, out in sides:  # which compiles the kernels, and fetches what is missing
            measure("run", EXAMPLES, "--out", out / "warm-up", checkout=checkout)
        print_header("command", "theirs, s", "ours, s", "ratio", "serial share", "peak GiB")
        for name in asked.only:
            rounds = [
                [
                    measure(*command(name, asked.data / "corpora", out, at is OURS), checkout=at)
                    for at, out in sides
                ]
                for _ in range(asked.rounds)
            ]
            theirs, ours = map(min, zip(*rounds, strict=True))
            figures = theirs.seconds, ours.seconds, theirs.seconds / ours.seconds
            print_row(name, *(f"{n:.2f}" for n in (*figures, serial_share(ours), ours.peak_gib)))


if __name__ == "__main__":
    main()
