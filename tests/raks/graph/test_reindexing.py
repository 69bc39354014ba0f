"""Graphs from another format version or another normaliser."""

import hashlib
import json
import random
import subprocess
import sys

import pytest

from mapping_pipeline import Document, map_corpus
from raks import Graph, normalise
from raks.graph.building.growing import grow_graph
from tests.graphs import make_graph
from tests.raks.graph.helpers import matched, write

# The command as a later release would have it: one more plural is folded.
LATER_RELEASE = """
from mapping_pipeline import Document, map_corpus
from raks import normalise
from raks.graph import manifest
normalise.VERSION += 1
manifest.FORMAT_VERSION += 1
normalise._IRREGULAR["cacti"] = "cactus"
from mapping_pipeline.cli.app import main
main()
"""


@pytest.fixture
def old(tmp_path, monkeypatch):
    """A graph with the manifest of format 1."""
    monkeypatch.setenv("RAKS_CACHE_DIR", str(tmp_path / "cache"))
    graph = make_graph(tmp_path / "graph", [("cacti", "in", "deserts")], aliases={"cacti": ["x"]})
    fields = json.loads((graph.path / "manifest.json").read_text())
    del fields["name"], fields["normaliser"]
    write(graph.path / "manifest.json", json.dumps(fields | {"format_version": 1}))
    return graph


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_later_release_reindexes_an_old_graph_once_and_leaves_it_alone(old, tmp_path):
    def later(*arguments):
        command = [sys.executable, "-c", LATER_RELEASE, *map(str, arguments), "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        return json.loads(done.stdout), done.stderr

    paper = Document("1", "Cacti", "Cacti grow in deserts.")
    run = map_corpus([paper], tmp_path / "run", graph=old.path).path
    before = contents(old.path)
    assert matched(old, "cactus") == []

    answer, messages = later("search", "--graph", old.path, "-c", "cactus", "-c", "desert")
    assert {node["id"] for node in answer["results"][0]["nodes"]} == {"cacti", "deserts"}
    assert messages.count("indexed again") == 1
    info, messages = later("info", run)
    assert (info["fingerprint"], info["format_version"], messages) == (old.fingerprint, 1, "")
    assert contents(old.path) == before


@pytest.fixture
def later_normaliser(old, monkeypatch):
    monkeypatch.setattr(normalise, "VERSION", normalise.VERSION + 1)
    monkeypatch.setitem(normalise._IRREGULAR, "cacti", "cactus")
    normalise._normalise_word.cache_clear()
    yield
    normalise._normalise_word.cache_clear()


def test_a_damaged_index_is_rebuilt_and_growing_uses_it(old, later_normaliser, tmp_path):
    Graph(old.path)
    write(next(tmp_path.glob("cache/name-indexes/*/exact_keys.*")), "")
    grown = grow_graph(Graph(old.path), tmp_path / "grown", terms={}, edges=[])
    assert grown.normalised_names() == ["cactus", "desert", "x"]


def test_an_old_graph_opens_with_no_cache_to_write_to(old, later_normaliser, tmp_path, caplog):
    write(tmp_path / "cache", "a file")
    assert matched(Graph(old.path), "cactus") == ["cacti"]
    assert "RAKS_CACHE_DIR" in caplog.text


def test_the_normaliser_changes_only_with_its_version():
    """If this fails, raise `normalise.VERSION` and add the new digest, or old indexes go stale."""
    draw = random.Random(0)
    listed = sorted({*normalise._PLUS_S, *normalise._PLUS_ES, *normalise._IRREGULAR})
    texts = [word + ending for word in listed for ending in ("", "s", "es")]
    pieces = [*"aeiouyscxhzt19 .+#*'’-&/_A", *("ies", "ses", "es", "ly", "the", "gno", "us", "is")]
    texts += ["".join(draw.choices(pieces, k=draw.randint(1, 8))) for _ in range(20_000)]
    # Only blocks that every supported Python's Unicode tables describe alike.
    blocks = [(0x20, 0x250), (0x391, 0x3A2), (0x400, 0x460), (0x5B0, 0x5EB), (0x621, 0x653)]
    blocks += [(0xE01, 0xE3B), (0x2000, 0x2065), (0x3041, 0x3097), (0x4E00, 0x4E10)]
    texts += [f"a{chr(code)}b {chr(code)}" for block in blocks for code in range(*block)]
    texts += ["Java™", "ﬁles", "Ｃ＋＋", "C♯", ".NET", "802.11n", "U.S.A.", "x²"]
    digest = hashlib.sha256("\n".join(map(normalise.normalise, texts)).encode()).hexdigest()
    assert digest[:16] == {1: "4f26d2bb76960f75"}[normalise.VERSION]
