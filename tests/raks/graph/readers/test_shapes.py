"""Tables in other tools' layouts, and those whose shape is in doubt. All are model-written."""

import gzip
import random
import re
import shlex

import pyarrow as pa
import pytest
from pyarrow import parquet

from raks.errors import RaksError
from raks.graph.building import build_graph
from raks.graph.readers.ambiguity import find_ambiguity
from tests.raks.graph.helpers import build_from, labels_of, relations_of, triples_of, write


def build_folder(tmp_path, files, **options):
    folder = tmp_path / "tables"
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        write(folder / name, text)
    return build_graph(folder, tmp_path / "graph", **options)


def said(graph):
    labels, relations = labels_of(graph), relations_of(graph)
    return {f"{labels[s]} {relations[r]} {labels[t]}" for s, r, t in triples_of(graph)}


EDGES = "source,relation,target\n1,made,2\n"
EXPORTS = {
    "Neo4j with id spaces": {
        "people.csv": "personId:ID(Person){label:Person},name:string,:LABEL\n1,Ann,Person\n",
        "films.csv": ":ID(Film),note:IGNORE,title,:LABEL\n1,x,Rye,Film;Short\n",
        "relations.csv": ":START_ID(Person),role,:END_ID(Film),:TYPE\n1,baker,1,made\n",
    },
    "Neo4j with names as ids": {
        "n.csv": "name:ID,:LABEL\nAnn,Person\nRye,Film\n",
        "r.csv": ":ID,:START_ID,:END_ID,:TYPE\ne1,Ann,Rye,made\n",
    },
    "APOC": {
        "all.csv": '"_id","_labels","name","title","_start","_end","_type","name"\n'
        '"1",":Person","Ann","",,,,\n"2",":Film","","Rye",,,,\n,,,,"1","2","made","x"\n'
    },
    "APOC, rearranged": {
        "all.csv": "_START,_END,_TYPE,_ID,_LABELS,NAME\n,,,1,:A,Ann\n,,,2,:B,Rye\n1,2,made,,,\n"
    },
    "Gremlin": {
        "v.csv": "~id,~label,fullName:String(single)\n1,person,Ann\n2,film,Rye\n",
        "e.csv": "~id,~from,~to,~label,weight:Double\n1,1,2,made,0.5\n",
    },
    "id and name": {"e.csv": EDGES, "things.csv": "id,name\n1,Ann\n2,Rye\n"},
    "a table for each class": {
        "e.csv": EDGES,
        "people.csv": "person_id,person_name,born\n1,Ann,1970\n",
        "films.csv": "filmId,title\n2,Rye\n",
    },
    "a label that is a class": {
        "e.csv": EDGES,
        "nodes.csv": "id,label,name\n1,thing,Ann\n2,thing,Rye\n",
    },
    "where a fact came from": {"e.csv": "source,subject,predicate,object\nbook,Ann,made,Rye\n"},
    "PrimeKG's two files": {
        "nodes.csv": "node_index,node_id,node_type,node_name\n0,7,person,Ann\n1,7,film,Rye\n",
        "edges.csv": "relation,display_relation,x_index,y_index\nperson_film,made,0,1\n",
    },
    "ends with labels": {
        "e.csv": "subject_id,subject_label,predicate,object_id,object_label\n1,Ann,made,2,Rye\n"
    },
    "ends by name": {
        "n.csv": "id,title\n7f,Ann\n9c,Rye\n",
        "e.csv": "source,relation,target\nANN,made,RYE\n",
    },
    "KGTK nodes": {
        "e.tsv": "node1\tlabel\tnode2\nQ1\tmade\tQ2\n",
        "n.tsv": "id\tlabel\nQ1\t'Anna'@de|'Ann'@en\nQ2\t\"Rye\"\n",
    },
    "KGTK with labels in columns": {
        "e.tsv": "node1\tlabel\tnode2\tnode1;label\tlabel;label\tnode2;label\n"
        "Q1\tP1\tQ2\t'Ann'@en\t'made'@en\t'Rye'@en\n"
    },
}


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_gives_the_same_graph(tmp_path, caplog, name):
    graph = build_folder(tmp_path, EXPORTS[name])
    assert (said(graph), graph.node_count, graph.skipped) == ({"Ann made Rye"}, 2, {})
    assert "WARNING" not in caplog.text


def test_an_export_with_no_name_column_says_what_it_took(tmp_path, caplog):
    files = {
        "n.csv": ":ID(A),:LABEL,code,desc,synonyms:string[]\n1,port,NF,North Field,a;b\n"
        "2,port,SB,,\n",
        "e.csv": ":START_ID(A),:END_ID(A)\n1,2\n",
    }
    graph = build_folder(tmp_path, files)
    assert labels_of(graph) == {"A:1": "North Field", "A:2": "SB"}
    assert graph.aliases(0) == ["NF", "a", "b"]
    assert "go by desc; to choose another, pass --columns 'n.csv:id=:ID(A),label=" in caplog.text
    graph = build_folder(tmp_path, files, columns="n.csv:id=:ID(A),label=code")
    assert said(graph) == {"NF related to SB"}


def test_an_id_space_does_not_show_in_a_label(tmp_path):
    graph = build_folder(tmp_path, {"e.csv": ":START_ID(Food),:END_ID(Tool)\nbread,oven\n"})
    assert labels_of(graph) == {"Food:bread": "bread", "Tool:oven": "oven"}


def test_a_name_that_two_nodes_have_is_not_guessed(tmp_path, caplog):
    files = {"n.csv": "id,name\n1,Ann\n2,Rye\n3,Rye\n", "e.csv": "source,target\nAnn,Rye\n"}
    assert triples_of(build_folder(tmp_path, files)) == {("1", "related to", "Rye")}
    assert "such as 'Rye'" in caplog.text


def test_graphrags_output_folder(tmp_path):
    tables = {
        "entities": {"id": ["7f", "9c"], "title": ["ANN", "RYE"], "text_unit_ids": [["a"], []]},
        "relationships": {"id": ["e"], "source": ["ANN"], "target": ["RYE"], "weight": [1.0]},
        "communities": {"id": ["c"], "title": ["Community 0"], "parent": [-1]},
        "text_units": {"id": ["a"], "text": ["Ann made Rye."], "n_tokens": [4]},
    }
    for name, columns in tables.items():
        parquet.write_table(pa.table(columns), tmp_path / f"{name}.parquet")
    graph = build_graph(tmp_path, tmp_path / "graph")
    assert (said(graph), graph.node_count) == ({"ANN related to RYE"}, 2)


def test_kgtk_escapes(tmp_path):
    label = r'"\xe9 \u00e9 \U0001f35e \ud83c\udf5e \\u00e9 \ud83c"'
    graph = build_from(tmp_path, "a.tsv", f"node1\tlabel\tnode2\nQ1\tlabel\t{label}\n")
    assert graph.labels[0] == "é é 🍞 🍞 \\u00e9 \ufffd"


def test_gephis_direction_is_no_relation(tmp_path):
    graph = build_from(tmp_path, "e.csv", "Source,Target,Type,Weight\na,b,Undirected,1\n")
    assert said(graph) == {"a related to b"}


def test_kgtk_literals_are_names_or_nothing(tmp_path):
    rows = [
        *("id node1 label node2", r"e1 Q1 label 'Baker\'s_rye'@en", "e2 Q1 label 'Roggen'@de"),
        *("e3 Q1 alias 'loaf'@en|'a\\|b'@en-gb", 'e4 Q1 Description "Dark"', "e5 Q1 P1 Q2"),
        *("e6 P1 label 'kind_of'@en", "e7 P1 datatype wikibase-item", "e8 e5 P2 Q3"),
        *('e9 Q1 P3 "text"', "f1 Q1 P4 +1.5[-1,+1]Q9", "f2 Q1 P5 ^2020-01-01T00:00:00Z/9"),
        *("f3 Q1 P6 @43.2/10.9", "f4 Q1 P7 True", "f5 Q1-P1-Q2-ab12-0 P2 Q3", "f6 Q2 P1 3M"),
    ]
    graph = build_from(tmp_path, "a.tsv", "\n".join(rows).replace(" ", "\t").replace("_", " "))
    assert said(graph) == {"Baker's rye kind of Q2", "Q2 kind of 3M"}
    assert graph.node_count == 3
    assert (graph.aliases(1), graph.descriptions[1]) == (["a|b", "loaf"], "Dark")
    assert graph.skipped["literals that are not names or descriptions"] == 5


def test_numbers_and_strings_are_kgtk_nodes_where_sources_are_too(tmp_path):
    graph = build_from(tmp_path, "a.tsv", 'node1\tlabel\tnode2\n1\tp\t2\n"Ann"\tp\t"Bo"\n')
    assert said(graph) == {"1 p 2", "Ann p Bo"}


CHAIN = "".join(f"{a},{b}\n" for a, b in zip("bcdefghijklm", "cdefghijklmn", strict=True))
IN_DOUBT = {
    "drug,effect,disease\nb,treats,c\n": "b treats c",
    "Citing Paper;Cited Paper\nb;c\n": "b related to c",
    "Flughafen1,Flughafen2\nb,c\nc,d\n": "b related to c",
    "von,nach\nQ1,Q2\nQ3,Q4\n": "Q1 related to Q2",
    "von,nach\n" + CHAIN: "b related to c",
    "von,nach\n" + "".join(f"{n} A,{n} B\n" for n in "ABCDEFGHIJ"): "A A related to A B",
    "0,1,2\nb,p,c\n": "b p c",
    "Person.id|Person.id\n1|2\n": "1 related to 2",
    "user,item,score\nb,c,0.5\nc,d,0.7\n": "b related to c",
    "b,c,0.5\nc,d,0.7\n": "b related to c",
    "b,c,p\nc,d,p\n": "b p c",
}


def suggestions(refusal):
    found = re.findall(r"--columns ('[^']*'|\S+?(?=,? |$))", str(refusal.value))
    return [shlex.split(text)[0] for text in found]


@pytest.mark.parametrize("text", IN_DOUBT)
def test_a_table_in_doubt_is_refused_with_options_that_work(tmp_path, text):
    with pytest.raises(RaksError, match="no known header") as refusal:
        build_from(tmp_path, "e.txt", text)
    likely, literal = (
        build_from(tmp_path, "e.txt", text, columns=columns) for columns in suggestions(refusal)
    )
    assert IN_DOUBT[text] in said(likely)
    assert literal.edge_count + literal.skipped.get("self-loops", 0) == text.count("\n")
    assert likely.edge_count == text.count("\n") - (not text.startswith("b,"))


def test_a_node_table_with_no_header_is_not_taken_for_edges(tmp_path):
    files = {"train.tsv": "Q1\tmade\tQ2\n", "entity2text.tsv": "Q1\tAnn\nQ2\tRye\n"}
    with pytest.raises(RaksError, match=r"entity2text\.tsv .* list of nodes") as refusal:
        build_folder(tmp_path, files)
    assert said(build_folder(tmp_path, files, columns=suggestions(refusal)[0])) == {"Ann made Rye"}


def test_one_table_may_hold_nodes_and_edges(tmp_path):
    text = "key,term,up,note\n1,Food,,\n2,Bread,1,\n"
    graph = build_from(tmp_path, "t.csv", text, columns="id=key,label=Term,source=key,target=up")
    assert (said(graph), graph.skipped) == ({"Bread related to Food"}, {})


@pytest.mark.parametrize(
    ("message", "files", "columns"),
    [
        ("holds only a header", {"a.csv": ":START_ID,:END_ID\n", "b.csv": "1,2\n"}, ()),
        ("which columns are id and label", {"nodes.csv": "nr,Ort\n" + "1,Rye\n" * 10}, ()),
        ("fits no table", {"e.csv": EDGES}, "source=form,target=to"),
        ("fits no table", {"e.csv": EDGES}, "other.csv:source=1,target=2"),
        ("cannot read --columns", {"e.csv": EDGES}, "source=a"),
        ("cannot read --columns", {"e.csv": EDGES}, "source=a,target=b,colour=c"),
        ("cannot read --columns", {"e.csv": EDGES}, "a,b"),
    ],
)
def test_refusals(tmp_path, message, files, columns):
    with pytest.raises(RaksError, match=message):
        build_folder(tmp_path, files, columns=columns)


def test_real_edges_with_no_header_raise_no_doubt(data_dir):
    text = gzip.decompress((data_dir / "graphs/wikidata-subset/edges.tsv.gz").read_bytes())
    rows, rng = [line.split("\t") for line in text.decode().splitlines()[1:]], random.Random(0)
    for size in (3, 30, 2000):
        for start in rng.sample(range(len(rows) - size), 10):
            for sample in (rows[start : start + size], rng.sample(rows, size)):
                assert find_ambiguity(sample, may_have_header=True) is None
                assert find_ambiguity([row[::2] for row in sample], may_have_header=True) is None
