"""What the catalogue's graphs hold."""

import os

import pytest

from raks import open_graph
from raks.graph.catalogue import CATALOGUE
from raks.graph.catalogue.readers.mesh import read_mesh
from tests.raks.graph.helpers import labels_of, matched, relations_of, triples_of, write


def senses(graph, name):
    """The ids of each node that has the name."""
    return [[graph.ids[node], *graph.other_ids(node)] for node in graph.match(name, "exact")]


def test_mesh_keeps_its_headings_and_ids(supplied):
    graph = open_graph("mesh")
    assert (graph.name, labels_of(graph)["D2"]) == ("mesh", "Muscular Atrophy, Spinal")
    for name in ("spinal muscular atrophy", "spinal amyotrophy", "SMA"):
        assert matched(graph, name, "exact") == ["D2"]
    assert {edge for edge in triples_of(graph) if "D9" in edge} == {
        ("D9", "mesh:broader", "D7"),
        ("D9", "mesh:broader", "D1"),
    }
    assert "National Library of Medicine" in graph.credit


@pytest.mark.parametrize(
    ("heading", "entry_terms", "label"),
    [
        ("Carcinoma, Ductal, Breast", "", "Breast Ductal Carcinoma"),
        ("Chromosomes, Human, Pair 5", "", "Human Chromosomes Pair 5"),
        ("Diet, Food, and Nutrition", "", "Diet, Food, and Nutrition"),
        ("Aged, 80 and over", "", "Aged, 80 and over"),
        ("Receptors, Opioid, mu", "Opioid mu Receptors", "Opioid mu Receptors"),
    ],
)
def test_inverted_headings_are_put_in_natural_order(tmp_path, heading, entry_terms, label):
    path = write(tmp_path / "mesh.tsv", f"D1\t{heading}\t{entry_terms}\tC01\t\n")
    concept = read_mesh(path, natural_labels=True).concepts["D1"]
    assert (concept.label, concept.aliases) == (label, [heading])


def test_nasa_has_each_link_once_and_only_preferred_terms_as_nodes(supplied):
    graph = open_graph("nasa")
    assert relations_of(graph) == {
        "nasa:broader": "is narrower than",
        "nasa:related": "is related to",
    }
    assert (graph.node_count, graph.edge_count) == (13, 8)
    assert ("nasa:0", "nasa:broader", "nasa:1") in triples_of(graph)
    found = {
        name: graph.labels.take(graph.match(name, "exact"))
        for name in ("plasma", "cell", "silt", "spinning coils")
    }
    assert found == {
        "plasma": ["plasmas (physics)"],
        "cell": ["cells"],
        "silt": ["sediments"],
        "spinning coils": [],
    }


def test_science_joins_equal_names_and_keeps_senses_apart(supplied):
    graph = open_graph("science")
    expected = {
        "machine learning": [["machine learning", "C0", "D10", "nasa:8"]],
        "laser": [["laser", "lasers", "nasa:10"]],  # both are next to optics
        "cholera": [["D9", "C8", "nasa:6"]],
        "neural nets": [["neural networks", "C7"]],
        "XML": [["xml", "C5"]],
        "transformer": [["nasa:2"], ["transformers"]],
        "virus": [["D6"], ["viruses"]],
        "plasma": [["C1"], ["D4"], ["nasa:0"]],
        "yaw": [["D8"], ["nasa:4"]],
        "cat": [["C4"], ["D11"]],
        "cells": [],
        "field": [],
        "Gröbner basis": [["C6"]],
    }
    assert {name: senses(graph, name) for name in expected} == expected
    labels = labels_of(graph)
    assert [labels[node] for node in ("D2", "xml", "machine learning", "C2")] == [
        "Spinal Muscular Atrophy",
        "XML",
        "machine learning",
        "Field (mathematics)",
    ]
    assert all(graph.node_index(node) is not None for node in open_graph("cso").ids)
    assert graph.credit.count("; ") == 3


def test_an_entry_term_that_is_a_concept_elsewhere_becomes_an_edge(supplied):
    graph = open_graph("science")
    assert senses(graph, "silt") == [["C3"]]
    assert ("C3", "nasa:use", "nasa:12") in triples_of(graph)


FINGERPRINTS = {
    "cso": "fd0166917a227b08",  # as in release 1
    "mesh": "682b9744fedb3f4b",
    "nasa": "1ca5b0b0638f6bd1",
    "science": "db176f881b783f89",
}


@pytest.mark.skipif("RAKS_WHEELS_DIR" not in os.environ, reason="RAKS_WHEELS_DIR is not set")
@pytest.mark.parametrize("name", CATALOGUE)
def test_the_real_graphs_are_as_listed(name, monkeypatch):
    """Runs hold these fingerprints. A change needs a new edition, and strands older runs."""
    if built_from_this_code := os.environ.get("RAKS_TEST_GRAPHS"):  # by .ci/run, just now
        monkeypatch.setenv("RAKS_CACHE_DIR", built_from_this_code)
    graph, entry = open_graph(name), CATALOGUE[name]
    assert (graph.node_count, graph.edge_count) == (entry.nodes, entry.edges)
    assert graph.fingerprint.startswith(FINGERPRINTS[name])
