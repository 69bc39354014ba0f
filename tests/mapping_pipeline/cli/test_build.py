import json
import subprocess
import sys

from raks.graph.store import Graph
from tests.graphs import make_graph


def test_build_then_info(raks_command, tmp_path):
    edges, graph = tmp_path / "edges.csv", tmp_path / "graph"
    edges.write_text("source,relation,target\na,p,b\nb,p,c\nc,p,c\n")
    built = raks_command("build", edges, "--out", graph, "--mean-hops", 3.5, fresh=True)
    assert built.stdout == ""
    assert "self-loops: 1" in built.stderr

    info = json.loads(raks_command("info", graph, "--json", "--verify", fresh=True).stdout)
    assert (info["nodes"], info["edges"], info["mean_hops"]) == (3, 2, 3.5)
    assert "3.50 (given)" in raks_command("info", graph).stdout

    next(graph.glob("neighbours.*")).write_bytes(b"\0")
    refusal = raks_command("info", graph, code=2).stderr
    assert "truncated" in refusal
    assert refusal.count("\n") == 1


def test_an_error_early_in_a_long_table_ends_the_command_cleanly(raks_command, tmp_path):
    edges = tmp_path / "edges.csv"
    edges.write_text('source,relation,target\na,p,"b\nc,p,d"\n' + "aaaaaaaaa,p,b\n" * 4_000_000)
    failed = raks_command("build", edges, "--out", tmp_path / "graph", code=2, timeout=120)
    assert "never closed" in failed.stderr


def test_a_killed_build_leaves_the_old_graph_and_the_next_one_tidies_up(tmp_path):
    old = make_graph(tmp_path / "graph", [("a", "p", "b")])
    (tmp_path / "edges.csv").write_text("x,p,y\n")
    script = (
        "import os, signal; from raks.graph.building import build_graph\n"
        "def die(stage, *_): stage == 'sorting names' and os.kill(os.getpid(), signal.SIGKILL)\n"
        "build_graph('edges.csv', 'graph', progress=die)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    assert Graph(old.path).fingerprint == old.fingerprint
    make_graph(old.path, [("a", "p", "c")])
    assert {path.name for path in tmp_path.iterdir()} == {"graph", "edges.csv"}


def test_a_build_ends_with_hubs_sample_edges_and_warnings(raks_command, tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    edges.write_text("parent,link,child\n1,flies to,2\n1,flies to,3\n4,\x1b[2Jowns,1\n")
    nodes.write_text("id,label\n1,North Field\n2,airport\n3,airport\n4,airport\n")
    build = "build", edges, "--nodes", nodes, "--out", tmp_path / "graph"
    columns = "edges.csv:source=parent,relation=link,target=child"
    assert f"--columns {columns}" in raks_command(*build, code=2).stderr

    closing = raks_command(*build, "--columns", columns).stderr.partition("\nhubs")[2]
    assert closing.split()[:3] == ["North", "Field:", "3"]
    assert "North Field --flies to--> airport" in closing
    assert "airport --\ufffd[2Jowns--> North Field" in closing
    assert "75% are called 'airport'" in closing.splitlines()[-1]
