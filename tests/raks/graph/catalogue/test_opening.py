"""Which graph a name or a folder stands for, and how `raks info` lists them."""

import json
from pathlib import Path

import pytest

from raks import RaksError, open_graph
from tests.graphs import make_graph


def test_a_graph_in_a_folder_wins_over_the_name(supplied, tmp_path):
    (tmp_path / "mesh").mkdir()  # such as a folder of papers
    assert open_graph(Path("mesh")).name == "mesh"
    for name in ("mesh", "cso"):
        make_graph(tmp_path / name, [("a", "p", "b")])
        assert (open_graph(name).name, open_graph(name).path) == (None, tmp_path / name)
    assert open_graph().name == "cso"
    with pytest.raises(RaksError, match=r"sciense does not exist.*science, cso, mesh, nasa"):
        open_graph("sciense")


def test_info_describes_cso_and_lists_the_names(supplied, raks_command):
    graph = open_graph()
    assert json.loads(raks_command("info", "--json").stdout) == graph.info()
    text = raks_command("info").stdout
    assert graph.fingerprint in text
    assert text.endswith(raks_command("info", "--list").stdout)
    listed = json.loads(raks_command("info", "--list", "--json").stdout)
    assert [entry["name"] for entry in listed if entry["cached"]] == ["cso"]


def test_info_lists_the_names_with_no_index(wheels, raks_command):
    failed = raks_command("info", code=2)
    assert "not cached, 44 MB to fetch" in failed.stdout
    assert "RAKS_WHEELS_DIR" in failed.stderr
