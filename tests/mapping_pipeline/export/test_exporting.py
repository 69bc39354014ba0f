import csv
import json
import re
from collections import Counter
from xml.etree import ElementTree

import networkx
import numpy
import pandas
import pytest
from scipy import sparse

from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.passages import subgraph_passage
from mapping_pipeline.export import export_run
from mapping_pipeline.review import Review
from raks.errors import RaksError
from tests.mapping_pipeline.report.support import ODD_NODE, SCRIPT, make_runs


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return make_runs(tmp_path_factory.mktemp("export"))


@pytest.fixture
def run(runs):
    return runs[1]


def read_node_link(path):
    return networkx.node_link_graph(json.loads(path.read_bytes()), edges="edges")


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_network_is_the_union_of_the_subgraphs(run, tmp_path):
    network = read_node_link(*export_run(run, "json", tmp_path / "run.json"))
    triples = Counter()
    for record, cluster in zip(run.records(), run.clusters.assignments, strict=True):
        node = "_document:" + record["id"]  # One concept's id starts with "document:".
        roles = {n["id"]: n["role"] for result in record["results"] for n in result["nodes"]}
        assert {b: about["relation"] for _, b, about in network.out_edges(node, True)} == roles
        assert network.nodes[node]["cluster"] == cluster
        edges = [edge for result in record["results"] for edge in result["edges"]]
        triples.update({(edge["source"], edge["relation"], edge["target"]) for edge in edges})
    assert triples == {
        (source, about["relation"], target): about["weight"]
        for source, target, about in network.edges(data=True)
        if about["kind"] == "triple"
    }
    assert network.number_of_edges("quokka", ODD_NODE) == 2
    assert network.nodes[ODD_NODE]["documents"] == 2


@pytest.mark.parametrize("clustered", [False, True])
def test_graphml_holds_the_same_network_in_plain_types(runs, tmp_path, clustered):
    expected = read_node_link(*export_run(runs[clustered], "json", tmp_path / "run.json"))
    (path,) = export_run(runs[clustered], "graphml", tmp_path / "run.graphml")
    network = networkx.read_graphml(path, force_multigraph=True)
    network = networkx.relabel_nodes(network, {ODD_NODE.replace("\x01", "\\u0001"): ODD_NODE})
    assert Counter(network.edges()) == Counter(expected.edges())
    for node, about in expected.nodes(data=True):
        about["label"] = about["label"].replace("\x02", " ")
        assert network.nodes[node] == {name: value for name, value in about.items() if value != ""}
    assert network.nodes["_document:a b/#&%+é"]["label"] == SCRIPT
    edge_ids = [edge.get("id") for edge in ElementTree.parse(path).iterfind(".//{*}edge")]
    assert len(set(edge_ids)) == expected.number_of_edges()


def test_networks_and_tables_carry_each_papers_sentences(stated_run, tmp_path):
    expected = {
        (record["id"], edge["source"], edge["target"], edge["sentence"])
        for record in stated_run.records()
        for result in record["results"]
        for edge in result["edges"]
        if "sentence" in edge
    }
    assert {"title", "denies", "again"} <= {paper for paper, *_ in expected}
    table = pandas.read_parquet(export_run(stated_run, "parquet", tmp_path / "tables")[1])
    columns = table[["document", "source", "target", "sentence"]].dropna()
    assert set(columns.itertuples(index=False, name=None)) == expected
    for name, read in (("json", read_node_link), ("graphml", networkx.read_graphml)):
        edges = read(*export_run(stated_run, name, tmp_path / name)).edges(data=True)
        stated = [(e["document"], a, b, e["sentence"]) for a, b, e in edges if "sentence" in e]
        assert sorted(stated) == sorted(one for one in expected if one[0] != "again")


def test_parquet_tables_rebuild_every_result(run, tmp_path):
    tables = {
        path.stem: json.loads(pandas.read_parquet(path).to_json(orient="records"))
        for path in export_run(run, "parquet", tmp_path / "tables")
    }
    rebuilt = {(row.pop("document"), row.pop("rank")): row for row in tables["results"]}
    for name in ("nodes", "edges"):
        for row in tables[name]:
            item = {key: value for key, value in row.items() if value is not None}
            rebuilt[item.pop("document"), item.pop("rank")].setdefault(name, []).append(item)
    assert {key: {"edges": [], **result} for key, result in rebuilt.items()} == {
        (record["id"], rank): result
        for record in run.records()
        for rank, result in enumerate(record["results"], 1)
    }
    assert [row["cluster"] for row in tables["documents"]] == run.clusters.assignments.tolist()


def test_the_matrix_lines_up_with_its_names(run, tmp_path):
    matrix, rows, columns = export_run(run, "features", tmp_path / "features")
    matrix, rows, columns = sparse.load_npz(matrix), read_csv(rows), read_csv(columns)
    assert matrix.shape == (len(rows), len(columns)) == (len(run), len(columns))
    assert (rows[61]["id"], rows[61]["title"][:7]) == ("'=id()", "'=CMD()")
    (hub,) = [at for at, column in enumerate(columns) if column["name"] == f"node:{ODD_NODE}"]
    assert columns[hub]["label"] == "'=HUB() </style>"
    assert matrix[:, [hub]].nonzero()[0].tolist() == [60, 61]


def test_graph_features_come_with_a_vector_for_each_subgraph(run, tmp_path, tiny_encoder):
    for _ in range(2):  # the second replaces the first
        path, _, columns = export_run(run, "features", tmp_path / "x.npz", features="graph")
    assert sparse.load_npz(path).shape == (len(run), len(read_csv(columns)))
    expected = BuiltInEncoder().encode([subgraph_passage(record) for record in run.records()])
    assert expected.any() and numpy.array_equal(numpy.load(path)["vectors"], expected)


def test_an_npz_file_gets_its_names_beside_it(run, tmp_path):
    paths = export_run(run, "features", tmp_path / "x.npz", features="text")
    assert [path.name for path in paths] == ["x.npz", "x.rows.csv", "x.columns.csv"]
    assert {column["kind"] for column in read_csv(paths[2])} == {"word"}


def test_the_command_exports_one_document(run, raks_command, tmp_path):
    out = tmp_path / "one.json"
    done = raks_command("export", run.path, "--format", "json", "--out", out, "--document", "=id()")
    assert done.stdout == f"{out}\n"
    (result,) = list(run.records())[61]["results"]
    assert set(read_node_link(out)) == {"_document:=id()", *(n["id"] for n in result["nodes"])}


def test_mistakes_are_refused_and_write_nothing(run, tmp_path):
    for arguments, options, message in [
        (("gexf", tmp_path / "x"), {}, "format must be one of"),
        (("json", tmp_path / "x"), {"documents": ["absent"]}, "no document 'absent'"),
        (("json", run.path / "manifest.json"), {}, "part of the run"),
        (("json", tmp_path), {}, "is a folder"),
        (("parquet", __file__), {}, "is a file"),
    ]:
        with pytest.raises(RaksError, match=message):
            export_run(run, *arguments, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_grown_network_has_its_evidence_and_counts_a_duplicate_once(heat, tmp_path):
    (path,) = export_run(heat, "graphml", tmp_path / "run.graphml")
    network = networkx.read_graphml(path, force_multigraph=True)
    firsts = [one["results"] for one in heat.records() if "duplicate_of" not in one]
    nodes = Counter((n["id"], n["origin"]) for one in firsts if one for n in one[0]["nodes"])
    assert nodes == {
        (node, about["origin"]): about["documents"]
        for node, about in network.nodes(data=True)
        if about["kind"] == "concept" and about["documents"]  # or only a repeat has it
    }
    edges = Counter(
        (edge["source"], edge["target"], edge["relation"], edge["origin"], edge.get("papers"))
        for results in firsts
        for result in results
        for edge in result["edges"]
    )
    assert any(edge[-1] for edge in edges)
    weights = Counter()
    for source, target, about in network.edges(data=True):
        if about["kind"] == "triple":
            evidence = about["relation"], about["origin"], about.get("papers")
            weights[source, target, *evidence] += about["weight"]
    assert weights == edges
    assert network.nodes["document:more2"]["duplicate_of"] == "heat02"
    assert network.nodes["document:scan.pdf"]["cluster"] == -1


@pytest.mark.parametrize("chosen", [["more2"], ["heat02", "more2"]])
def test_a_duplicate_counts_if_its_first_copy_is_left_out(heat, tmp_path, chosen):
    network = read_node_link(*export_run(heat, "json", tmp_path / "run.json", documents=chosen))
    assert {count for _, count in network.nodes(data="documents")} == {None, 1}
    matrix, *_ = export_run(heat, "features", tmp_path, documents=chosen)
    assert sparse.load_npz(matrix).shape[0] == len(chosen)


def test_the_table_of_documents_marks_duplicates(heat, tmp_path):
    *_, path = export_run(heat, "parquet", tmp_path)
    table = pandas.read_parquet(path).set_index("id")
    assert table["duplicate_of"].dropna().to_dict() == {"more2": "heat02", "more5": "heat24"}
    assert (table.at["heat01", "year"], table.at["scan.pdf", "cluster"]) == (2015, -1)


@pytest.mark.parametrize(("name", "label"), [("map-svg", "papers"), ("trends-svg", "2024")])
def test_the_pictures_are_labelled_svg(heat, tmp_path, name, label):
    picture = ElementTree.parse(*export_run(heat, name, tmp_path / "picture.svg")).getroot()
    assert picture.tag == "{http://www.w3.org/2000/svg}svg"
    words = " ".join(picture.itertext())
    assert label in words
    assert all(cluster.name.split()[0] in words for cluster in heat.clusters.clusters)
    with pytest.raises(RaksError, match="leave out --document"):
        export_run(heat, name, tmp_path / "picture.svg", documents=["heat01"])


def exported_ids(run, path, **options):
    return pandas.read_csv(*export_run(run, "csv", path, **options))["id"].tolist()


def test_unique_and_query_choose_the_papers(heat, tmp_path):
    out, every = tmp_path / "papers.csv", exported_ids(heat, tmp_path / "all.csv")
    assert exported_ids(heat, out, unique=True) == [x for x in every if x not in ("more2", "more5")]
    query = "heat* OR tree*, year:>2014, -albedo"
    found = Review(heat).find(query)
    assert found["duplicate_of"].count()
    assert exported_ids(heat, out, query=query) == [x for x in every if x in set(found["id"])]
    firsts = found.query("duplicate_of.isna()")["id"]
    assert set(exported_ids(heat, out, query=query, unique=True)) == set(firsts)
    # A paper is not lost where only its later copy was chosen.
    assert exported_ids(heat, out, query="more2", unique=True) == ["more2"]


@pytest.mark.parametrize(
    ("kind", "name", "options", "message"),
    [
        ("csv", "a.csv", {"query": "quokka"}, "no paper to export matches 'quokka'"),
        ("csv", "a.csv", {"query": ""}, "no word"),
        ("csv", "a.csv", {"query": "tree", "documents": ["scan.pdf"]}, "no paper to export"),
        ("ris", "a.ris", {"title": "Mine"}, "--title is for"),
        ("map-svg", "a.svg", {"query": "tree"}, "whole run"),
        ("map-svg", "map.PNG", {}, "name it map.svg"),
    ],
)
def test_nothing_is_written_for_a_mistake(heat, tmp_path, kind, name, options, message):
    with pytest.raises(RaksError, match=message):
        export_run(heat, kind, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_command_passes_on_its_choices(heat, tmp_path, raks_command):
    out = tmp_path / "out"
    raks_command(
        "export",
        heat.path,
        "--format",
        "csv",
        "-o",
        out,
        "--unique",
        "--query",
        "-tree",
        fresh=True,
    )
    assert pandas.read_csv(out)["id"].tolist() == exported_ids(
        heat, out, unique=True, query="-tree"
    )
    raks_command("export", heat.path, "--format", "map-svg", "-o", out, "--title", "Heat <&>")
    heading, note, *rest = (text.text for text in ElementTree.parse(out).iterfind(".//{*}text"))
    sizes = [int(size) for words in rest for size in re.findall(r"\((\d+)\)$", words)]
    assert (heading, note.split(".")[0], sum(sizes)) == ("Heat <&>", "42 papers", 42)
