"""Fill Numba's cache, so that parallel test processes do not each compile the same kernels."""

from pathlib import Path
from tempfile import TemporaryDirectory

from raks import Engine, SearchOptions
from raks.baselines.algorithm1 import Algorithm1Engine
from raks.baselines.banks import Banks
from raks.baselines.wikisearch import WikiSearch
from raks.cycles import collect_seldom
from tests.graphs import make_graph

if __name__ == "__main__":
    collect_seldom()
    with TemporaryDirectory() as folder:
        graph = make_graph(Path(folder, "graph"), [("a", "r", "b")])
        for engine in (Engine(graph, "cpu"), Algorithm1Engine(graph)):
            engine.search(["a", "b"], ["a", "b"])
        for baseline in (WikiSearch(graph), Banks(graph)):
            baseline.search(["a", "b"], SearchOptions())
