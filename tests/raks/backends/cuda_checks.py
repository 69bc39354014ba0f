"""Checks of the CUDA back end. test_cuda.py runs them in the simulator, and on a GPU if any."""

import json
import logging
import os
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numba import config, cuda
from typer.testing import CliRunner

from mapping_pipeline.cli.app import app
from raks import Engine, RaksError
from raks.backends import choice
from raks.backends.cuda import kernels
from raks.backends.cuda.device import Device, bytes_needed
from tests.graphs import make_graph
from tests.queries import Case, found, random_case, random_extra, random_queries, random_within

simulated_only = pytest.mark.skipif(not config.ENABLE_CUDASIM, reason="it observes the simulator")


def engine_for(case, folder, backend="cuda"):
    return Engine(make_graph(folder, case.triples, case.labels, mean_hops=case.mean_hops), backend)


@pytest.fixture
def launches(monkeypatch):
    """Every launch, as the kernel and its arguments."""
    seen, launch = [], Device.launch

    def record(device, kernel, threads, *arguments):
        seen.append((kernel, arguments))
        launch(device, kernel, threads, *arguments)

    monkeypatch.setattr(Device, "launch", record)
    return seen


@pytest.mark.parametrize(("seed", "nodes"), [(0, 12), (1, 40), (2, 40), (5, 150)])
def test_answers_equal_the_reference(seed, nodes, tmp_path):
    case = random_case(seed, nodes)
    engine, answered = engine_for(case, tmp_path), 0
    for central, marginal, options in random_queries(seed, 8 if nodes < 100 else 4):
        expected = case.expected(central, marginal, **options)
        assert found(engine, central, marginal, **options) == expected
        answered += bool(expected)
    assert answered


def test_answers_within_some_nodes_equal_the_reference(tmp_path, launches):
    case = random_case(1, nodes=40)
    engine, answered = engine_for(case, tmp_path), 0
    launches.clear()
    for seed, (central, marginal, options) in enumerate(random_queries(1, 8)):
        within = random_within(seed, case)
        expected = case.expected(central, marginal, within=within, **options)
        assert found(engine, central, marginal, within=within, **options) == expected
        answered += bool(expected)
    assert answered
    widths = {cells.shape[1] for kernel, (cells, *_) in launches if kernel is kernels.initialise}
    assert widths <= {20, 32, 36} and widths


def test_answers_with_extra_nodes_and_edges_equal_the_reference(tmp_path):
    case = random_case(1, nodes=20)
    engine, answered = engine_for(case, tmp_path), 0
    for seed, (central, marginal, options) in enumerate(random_queries(2, 8)):
        within = random_within(seed, case) if seed % 4 else []
        options |= {"within": within, "extra": random_extra(seed, case, within)}
        expected = case.expected(central, marginal, **options)
        assert found(engine, central, marginal, **options) == expected
        answered += bool(expected)
    assert answered > 2


def test_more_keywords_than_were_reserved(tmp_path):
    case, words = random_case(4, nodes=20), [f"kw{i}" for i in range(12)]
    engine = engine_for(case, tmp_path)
    assert found(engine, words[:10], words[2:]) == case.expected(words[:10], words[2:]) != []
    assert found(engine, words[:2], words[2:4]) == case.expected(words[:2], words[2:4])


def test_a_hub_is_shared_between_warps(tmp_path, launches, monkeypatch):
    monkeypatch.setattr("raks.backends.cuda.device.SIMULATED_BLOCKS", 2)
    leaves = [f"leaf{i}" for i in range(2 * kernels.PIECE + 1)]
    labels = {"hub": "a", **dict.fromkeys(leaves, "x"), leaves[-1]: "b"}
    case = Case([("hub", "has", leaf) for leaf in leaves], labels, 1.0)
    assert found(engine_for(case, tmp_path), ["b"], ["a"]) == case.expected(["b"], ["a"]) != []
    arguments = [arguments for kernel, arguments in launches if kernel is kernels.expand][-1]
    pieces = arguments[-2].copy_to_host()[:3]
    assert (pieces[:, kernels.END] - pieces[:, kernels.BEGIN]).tolist() == [1024, 1024, 1]


def test_a_sealed_off_central_graph_ends_the_search(tmp_path, launches):
    chain = ["a", "b", "c", *(f"n{i}" for i in range(20))]
    triples = [(s, s, o) for s, o in pairwise(chain)]
    engine = Engine(make_graph(tmp_path, triples), "cuda")
    launches.clear()
    assert engine.search(["a"], ["c", "n5"], k=1).status == "unreachable"
    assert sum(kernel is kernels.expand for kernel, _ in launches) == 1


@simulated_only
def test_only_small_arrays_cross_between_levels(tmp_path, monkeypatch):
    engine, sizes = engine_for(random_case(3, nodes=150), tmp_path), []
    array = type(cuda.device_array(1))
    download, upload = array.copy_to_host, cuda.to_device
    monkeypatch.setattr(array, "copy_to_host", lambda a: sizes.append(a.shape) or download(a))
    monkeypatch.setattr(cuda, "to_device", lambda a: sizes.append(a.shape) or upload(a))
    engine.search(["kw0", "kw1"], ["kw2", "kw3", "kw4"], k=3, rule="shortest")
    assert [shape for shape in sizes if max(shape) >= 150] == [(2, 150), (3, 150)]


@simulated_only
def test_the_memory_formula_is_what_is_allocated(tmp_path):
    graph = engine_for(random_case(3, nodes=150), tmp_path, "cpu").graph
    arrays = [a for a in vars(Device(graph.adjacency)).values() if hasattr(a, "copy_to_host")]
    allocated = sum(array.nbytes for array in arrays) - 8 * kernels.COUNTERS
    assert allocated == bytes_needed(graph.node_count, graph.edge_count)


def test_too_little_memory_is_refused_before_the_upload(tmp_path, monkeypatch):
    chain = [(f"n{i}", "next", f"n{i + 1}") for i in range(40_000)]
    graph = make_graph(tmp_path, chain, mean_hops=3.0)
    assert Engine(graph, "cpu").backend == "cpu"
    context = SimpleNamespace(get_memory_info=lambda: SimpleNamespace(free=2**20))
    monkeypatch.setattr(cuda, "current_context", lambda: context)
    monkeypatch.setattr(cuda, "to_device", None)
    with pytest.raises(RaksError, match=r"needs 2.0 MiB of GPU memory, but only 1.0 MiB is free"):
        Engine(graph, "cuda")
    monkeypatch.setattr(choice, "FEWEST_GPU_EDGES", 1)
    assert Engine(graph, "auto").backend == "cpu"


@pytest.fixture
def chain(tmp_path, monkeypatch, caplog):
    """The smallest graph that `auto` takes for large."""
    caplog.set_level(logging.INFO, choice.__name__)
    monkeypatch.setattr(choice, "FEWEST_GPU_EDGES", 3)
    return make_graph(tmp_path / "chain", [(s, s, o) for s, o in pairwise("abcd")])


def break_launches(monkeypatch):
    def fail(*arguments):
        raise AttributeError("module 'numpy' has no\nattribute 'row_stack'")

    monkeypatch.setattr(Device, "launch", fail)


def test_auto_takes_the_gpu_only_for_the_whole_of_a_large_graph(chain, tmp_path, launches, caplog):
    small, engine = Engine(make_graph(tmp_path / "small", [("a", "r", "b")])), Engine(chain)
    assert (small.search(["a"], ["b"]).status, small.backend) == ("ok", "cpu")
    on_cpu = engine.search(["a"], ["c"], within=["a", "b", "c"]).results
    assert (launches, caplog.messages) == ([], [])
    assert (engine.backend, caplog.messages) == ("cuda", ["back end: cuda"])
    warmed = {kernel for kernel, _ in launches}
    launches.clear()
    assert engine.search(["a"], ["c"]).results == on_cpu != []
    assert {kernel for kernel, _ in launches} == warmed


@pytest.mark.parametrize("fails_at_once", [True, False])
def test_auto_falls_back_and_says_why(chain, monkeypatch, caplog, fails_at_once):
    engine = Engine(chain)
    assert fails_at_once or engine.backend == "cuda"
    break_launches(monkeypatch)
    caplog.clear()
    assert not fails_at_once or engine.backend == "cpu"
    expected = Engine(chain, "cpu").search(["a"], ["c"]).results
    assert [engine.search(["a"], ["c"]).results for _ in range(2)] == [expected] * 2
    assert engine.backend == "cpu"
    assert caplog.messages == [
        "using the cpu back end, because CUDA failed to compile or run a kernel "
        "(AttributeError: module 'numpy' has no attribute 'row_stack')"
    ]


def test_a_failing_gpu_that_was_asked_for_is_an_error(chain, monkeypatch):
    engine = Engine(chain, "cuda")
    break_launches(monkeypatch)
    for attempt in (lambda: Engine(chain, "cuda"), lambda: engine.search(["a"])):
        with pytest.raises(RaksError, match=r"'row_stack'\); use the cpu back end$"):
            attempt()


def test_edge_visits_count_toward_max_work(chain):
    # Reaching d from a takes three levels, which visit 1, 2 and 2 edges. Before that, weighing
    # the one central graph costs 1. The limit is checked before each level.
    engine = Engine(chain, "cuda")
    cut, whole = (engine.search(["d"], ["a"], k=1, max_work=work) for work in (4, 5))
    assert (cut.status, cut.partial) == ("cut_short", True)
    assert (whole.status, whole.partial) == ("ok", False)


def test_the_commands_give_the_cpu_answers(raks_command, tmp_path, launches):
    def in_this_process(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done

    topics = ["neural networks", "computer vision", "speech recognition", "robotics", "databases"]
    triples = [(s, "related", o) for i, s in enumerate(topics) for o in topics[i + 1 : i + 3]]
    graph = make_graph(tmp_path / "graph", triples).path
    query = "search", "--graph", graph, "-c", topics[2], "-m", topics[0], "-m", topics[4], "--json"
    on_gpu = raks_command(*query, "--backend", "cuda", fresh=True)
    on_cpu = in_this_process(*query, "--backend", "cpu")
    assert json.loads(on_gpu.stdout)["results"] == json.loads(on_cpu.stdout)["results"] != []

    corpus = tmp_path / "papers.csv"
    corpus.write_text(f"title,abstract\nOn {topics[0]},We join {'; '.join(topics[1:])}.\n")
    for backend in ("cpu", "cuda"):
        flags = "--graph", graph, "--backend", backend, "--out", tmp_path / backend
        in_this_process("map", corpus, *flags)
        assert bool(launches) == (backend == "cuda")
    mapped = (tmp_path / "cuda" / "subgraphs.jsonl").read_bytes()
    assert mapped == (tmp_path / "cpu" / "subgraphs.jsonl").read_bytes()
    assert json.loads(mapped)["results"]


@simulated_only
def test_each_kernel_is_launched_with_one_signature(tmp_path, launches):
    def kind(argument):
        if hasattr(argument, "copy_to_host"):
            return argument.dtype.name, argument.ndim
        return np.dtype(type(argument)).name, 0

    engine = engine_for(random_case(1, nodes=40), tmp_path)
    for rule in ("paper", "shortest"):
        engine.search(["kw0", "kw1"], ["kw2", "kw3"], rule=rule)
    signatures = {(kernel.fn.__name__, *map(kind, arguments)) for kernel, arguments in launches}
    assert len(signatures) == len({name for name, *_ in signatures})
    if record := os.environ.get("RAKS_TEST_LAUNCHES"):
        Path(record).write_text(json.dumps(sorted(signatures)))
