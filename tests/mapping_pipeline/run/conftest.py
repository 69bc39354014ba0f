import shutil

import pytest

from mapping_pipeline.run import cluster_run, map_corpus
from tests.mapping_pipeline.run.support import (
    EXAMPLES,
    build_example_graph,
    example_rows,
    write_jsonl,
    write_mixed_corpus,
)


@pytest.fixture(scope="session")
def graph(tmp_path_factory):
    return build_example_graph(tmp_path_factory.mktemp("graph"))


@pytest.fixture(scope="session")
def example_run(graph, tmp_path_factory):
    """The example corpus, mapped. Not to be changed: `run_copy` is for that."""
    return map_corpus(EXAMPLES, tmp_path_factory.mktemp("example") / "run", graph=graph)


@pytest.fixture
def run_copy(example_run, tmp_path):
    return shutil.copytree(example_run.path, tmp_path / "run")


@pytest.fixture(scope="session")
def long_corpus(tmp_path_factory):
    """Long enough to be interrupted."""
    return write_mixed_corpus(tmp_path_factory.mktemp("long") / "corpus.jsonl", 400)


@pytest.fixture(scope="session")
def unbroken(long_corpus, graph):
    """subgraphs.jsonl of the long corpus, mapped in one process with no interruption."""
    run = map_corpus(long_corpus, long_corpus.with_name("run"), graph=graph, workers=1)
    return (run.path / "subgraphs.jsonl").read_bytes()


@pytest.fixture(scope="session")
def months(graph, tmp_path_factory):
    """A folder of first.jsonl (48 examples), second.jsonl (the other 12), and the first's run."""
    folder, rows = tmp_path_factory.mktemp("months"), example_rows()
    write_jsonl(folder / "second.jsonl", rows[4::5])
    del rows[4::5]
    run = map_corpus(write_jsonl(folder / "first.jsonl", rows), folder / "run", graph=graph)
    cluster_run(run, clusters=6)
    return folder


@pytest.fixture
def in_months(months, tmp_path, monkeypatch):
    """Work in a copy of that folder."""
    monkeypatch.chdir(shutil.copytree(months, tmp_path / "months"))
