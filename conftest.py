"""Fixtures that the tests share with the docstrings' examples."""

import shutil

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests away from the user's cached graphs, and from fetching the encoder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAKS_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("RAKS_ENCODER", "none")
        yield


@pytest.fixture(scope="session")
def example_files(tmp_path_factory):
    # Imported late, as the process that only hands out the tests would spend seconds on them.
    from mapping_pipeline import cluster_run, map_corpus
    from tests.mapping_pipeline.run.support import EXAMPLES, build_example_graph

    folder = tmp_path_factory.mktemp("examples")
    shutil.copyfile(EXAMPLES, folder / "papers.csv")
    graph = build_example_graph(folder)
    edges = (folder / "edges.tsv").read_text(encoding="utf-8")
    (folder / "edges.csv").write_text(edges.replace("\t", ","), encoding="utf-8")
    cluster_run(map_corpus(folder / "papers.csv", folder / "run", graph=graph), clusters=6)
    return folder


@pytest.fixture(autouse=True)
def example_folder(request):
    """Run each example beside its own papers.csv, edges.csv, built graph and clustered run."""
    if isinstance(request.node, pytest.DoctestItem):
        files, scratch, patch = map(
            request.getfixturevalue, ("example_files", "tmp_path", "monkeypatch")
        )
        patch.chdir(shutil.copytree(files, scratch / "example"))
