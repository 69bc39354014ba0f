"""Vocabularies as people keep them in spreadsheets. All are model-written."""

import csv
import io
import random

import openpyxl
import pytest

from raks import Engine
from raks.errors import RaksError
from raks.graph.building import build_graph
from raks.graph.building.growing import NewEdge, grow_graph
from tests.raks.graph.helpers import build_from, labels_of, triples_of, write
from tests.raks.graph.readers.test_shapes import said, suggestions

TREE = {"Bread broader Food", "Rye broader Bread", "Wheat broader Bread", "Tea broader Drink"}
FILLED = "Food,Bread,Rye\nFood,Bread,Wheat\nDrink,Tea,\n"
INDENTED = "Food,,\n,Bread,\n,,Rye\n,,Wheat\nDrink,,\n,Tea,\n"
PARENTS = "1,Food,\n2,Bread,1\n3,Rye,2\n4,Wheat,2\n5,Drink,\n6,Tea,5\n"
TAXONOMIES = {
    "numbered levels": "level 1,level 2,level 3\n" + FILLED,
    "levels in any order": "L3,L1,L2\nRye,Food,Bread\nWheat,FOOD,bread\n,Drink,Tea\n",
    "ranks": "Category,Sub-category,Term\n" + FILLED,
    "a title and semicolons": ("Foods,,\n,,\nL1,L2,L3\n" + FILLED).replace(",", ";"),
    "short rows": "Tier 1,Tier 2,Tier 3\n" + INDENTED.replace(",,\n", "\n").replace(",\n", "\n"),
    "merged cells": "Domain,Field,Topic\nFood,Bread,Rye\n,,Wheat\nDrink,Tea,-\n",
    "indented, unknown header": "Bereich,Fach,Thema\n" + INDENTED,
    "indented, no header": INDENTED,
    "an outline": "Food\n\tBread\n\t\tRye\n\t\tWheat\nDrink\n\tTea\n",
    "paths": "# Version 2\nFood\nFood > Bread > Rye\nFood > Bread > Wheat\nDrink > Tea\n",
    "GCMD": '"Version: 1","Revision: 2"\nCategory,Topic,Term,Variable_Level_1,UUID\n'
    "Food,,,,u1\nFood,Bread,Rye,,u2\nFood,Bread,,Wheat,u3\nDrink,Tea,,,u4\n",
    "OpenAlex": "topic_id,topic_name,field_id,field_name,domain_id,domain_name,keywords\n"
    "1,Rye,1,Bread,1,Food,a; b\n2,Wheat,1,Bread,1,Food,c; d\n3,Tea,,,2,Drink,e; f\n",
    "term first": "Term,Category,Subcategory\nRye,Food,Bread\nWheat,Food,Bread\nTea,Drink,\n",
    "parent ids": "code,label,parent_code\n" + PARENTS,
    "a root's 0": "category_id,category_name,parent_id\n" + PARENTS.replace(",\n", ",0\n"),
    "pandas": "id,name,parent\n" + PARENTS.replace(",1\n", ",1.0\n").replace(",5\n", ",5.0\n"),
    "parent names": "id,name,parent\n1,Food,NULL\n2,Bread,food\n3,Rye,Bread\n4,Wheat,Bread\n"
    "5,Drink,\n6,Tea,Drink\n",
    "no ids": "Parent,Child\nFood,Bread\nBread,Rye\nBread,Wheat\nDrink,Tea\n",
    "a wide title": "Table 1,2020,by me\nTerm,Parent\n"
    "Bread,Food\nRye,Bread\nWheat,Bread\nTea,Drink\n",
    "a codebook": "Theme,Sub-theme,Topic,Code\n" + FILLED.replace("\n", ",a b\n"),
    "Google": "1 - Food\n2 - Food > Bread > Rye\n3 - Food > Bread > Wheat\n4 - Drink > Tea\n",
    "a thesaurus": "Term,BT,NT\nBread,Food,Rye; Wheat\nRye,Bread,\nTea,Drink,\n",
    "IAB": "Relational ID System,,,Tiers,\nUnique ID,Name,Parent,Tier 1,Tier 2\n"
    + PARENTS.replace("\n", ",x,y\n"),
    "BioPortal": "Class ID,Preferred Label,Parents,Obsolete\n7,Old,,true\n"
    + PARENTS.replace(",\n", ",http://www.w3.org/2002/07/owl#Thing\n").replace("\n", ",false\n"),
}


@pytest.mark.parametrize("name", TAXONOMIES)
def test_every_layout_gives_the_same_taxonomy(tmp_path, caplog, name):
    graph = build_from(tmp_path, "terms.csv", TAXONOMIES[name])
    assert (said(graph), graph.node_count) == (TREE, 6)
    assert "WARNING" not in caplog.text


LISTS = {
    "title.csv": "My list\n\nKeywords\nBread, rye\nTea\n",
    "plain.txt": "Bread, rye\n\nTea\nTea\n# drinks\nTea\n",
    "bullets.txt": "- Bread, rye\n- Tea\n",
    "padded.csv": ',"Bread, rye",\n,Tea,\n',
    "counts.tsv": "term\tcount\nBread, rye\t2\nTea\t1\n",
    "ids.tsv": "T1\tBread, rye\nT2\tTea\n",
    "annif.tsv": "<http://e.org/1>\tBread, rye\n<http://e.org/2>\tTea\t20\n",
    "annif.csv": 'uri,notation,label_fi,label_en\ne:1,,leipä,"Bread, rye"\ne:2,,Tea,\n',
    "skos.ttl": "@prefix s: <http://www.w3.org/2004/02/skos/core#> .\n"
    '<e:1> s:prefLabel "Bread, rye"; s:exactMatch <x:1> . <e:2> s:prefLabel "Tea" .',
}


@pytest.mark.parametrize("name", LISTS)
def test_every_list_gives_the_same_terms(tmp_path, caplog, name):
    graph = build_from(tmp_path, name, LISTS[name])
    assert (sorted(graph.labels), graph.edge_count) == (["Bread, rye", "Tea"], 0)
    assert graph.aliases(0) == graph.aliases(1) == []
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "term,synonyms\nRye,black bread; loaf\nTea,\n",
        'Keyword,Also,Alt labels\nRye,x,"black bread, loaf"\nTea,,\n',
        "id,name,Synonym 1,Synonym 2\n1,Rye,loaf,black bread\n2,Tea,,\n",
        "skos:prefLabel@en,skos:altLabel@en,skos:altLabel@de\nRye,loaf|black bread,Brot\nTea,,\n",
        "Group,Term,Synonyms\nTea,Rye,loaf; black bread\n",
        "Rye\tloaf|black bread\nTea\t\n",
        "1\tRye\tloaf|black bread\n2\tTea\t\n",
        "Food,Synonyms\nRye,loaf; black bread\nTea,\n",
        "Topic,Keywords\nRye,loaf; black bread\nTea,a; b\n",
        "Rye|loaf|black bread\nTea\n",
    ],
)
def test_synonyms(tmp_path, text):
    graph = build_from(tmp_path, "terms.txt", text)
    assert (list(graph.labels), graph.aliases(0)) == (["Rye", "Tea"], ["black bread", "loaf"])


def test_the_language_chooses_the_column(tmp_path):
    graph = build_from(tmp_path, "a.csv", LISTS["annif.csv"], language="fi")
    assert list(graph.labels) == ["leipä", "Tea"]


def test_words_of_headers_are_terms_further_down(tmp_path):
    terms = ["rye", "tea", "oven", "concept", "wheat"]
    assert list(build_from(tmp_path, "a.txt", "\n".join(terms)).labels) == sorted(terms)
    assert build_from(tmp_path, "a.csv", "a,b\nfield,topic\nb,c\n").edge_count == 3


def test_namesakes_are_one_concept_unless_they_are_catch_alls(tmp_path):
    text = "Level 1,Level 2\nFood,Milk\nFood,Other\nDrink,Milk\nDrink,Other\n"
    graph = build_from(tmp_path, "a.csv", text)
    assert sorted(graph.labels) == ["Drink", "Food", "Milk", "Other", "Other"]


@pytest.mark.parametrize("seed", range(6))
def test_random_trees_under_an_unknown_header(tmp_path, seed):
    rng, paths = random.Random(seed), [()]
    for path in paths:
        if len(path) < 3 + seed % 2:
            paths += [(*path, f"term {len(paths) + n}") for n in range(rng.randint(2, 4))]
    rows = [["Bereich", "Fach", "Gebiet", "Thema"][: 3 + seed % 2]]
    for path in sorted(paths[1:]):
        rows.append([*[""] * (len(path) - 1), path[-1]] if seed > 3 else path)
    text = io.StringIO()
    csv.writer(text, delimiter=",;\t"[seed % 3]).writerows(rows)
    expected = {(path[-1], "broader", path[-2]) for path in paths if len(path) > 1}
    graph = build_from(tmp_path, "a.txt", text.getvalue())
    assert (triples_of(graph), graph.node_count) == (expected, len(paths) - 1)


def test_three_full_columns_are_in_doubt(tmp_path):
    text = "Food,Bread,Rye\nFood,Bread,Wheat\nFood,Cheese,Brie\nDrink,Tea,Sencha\nDrink,Tea,Chai\n"
    with pytest.raises(RaksError, match="levels of a taxonomy") as refusal:
        build_from(tmp_path, "a.csv", text)
    levels, edges = (build_from(tmp_path, "a.csv", text, columns=c) for c in suggestions(refusal))
    assert (levels.edge_count, edges.edge_count) == (8, 5)


def test_a_node_tables_categories_stay_properties(tmp_path):
    nodes = write(tmp_path / "n.csv", "id,name,group,class,RT\n1,Rye,a,b,2\n2,Tea,a,c,1\n")
    edges = write(tmp_path / "e.csv", "source,relation,target\n1,with,2\n")
    graph = build_graph([nodes, edges], tmp_path / "graph")
    assert (said(graph), graph.node_count) == ({"Rye with Tea"}, 2)


def test_stated_parents(tmp_path):
    text, columns = "nr,Wort,oben\n" + PARENTS, "id=nr,label=Wort,parent=oben"
    assert said(build_from(tmp_path, "a.csv", text, columns=columns)) == TREE


@pytest.mark.parametrize(
    ("message", "text"),
    [
        (
            "a list of terms",
            "This is a note about the rye that we baked.\nIt is not a list at all.\n",
        ),
        ("a list of terms", "1 2\n2 3\n"),
        ("a list of terms", "TY  - JOUR\nTI  - Rye\nER  - \n"),
        ("4 columns", "Title,Year,Abstract,Keywords\nRye,2020,It is dark.,bread\n"),
        ("never closed", 'Level 1,Level 2\nFood,"Bread\nDrink,Tea\n'),
        ("over 64 levels", "term\n" + "a > b > " * 40 + "c\n"),
        ("not a readable workbook", b"\xd0\xcf\x11\xe0 and no more"),
    ],
)
def test_refusals(tmp_path, message, text):
    with pytest.raises(RaksError, match=message):
        build_from(tmp_path, "a.txt", text)


def workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(io.StringIO(text)):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(path)
    return path


@pytest.mark.parametrize("name", ["a root's 0", "GCMD", "merged cells", "indented, no header"])
def test_a_workbook_with_a_legend(tmp_path, caplog, name):
    sheets = {"Legend": "name,description\nparent,the term above\n", "Data": TAXONOMIES[name]}
    graph = build_graph(workbook(tmp_path / "a.xlsx", sheets), tmp_path / "graph")
    assert (said(graph), graph.node_count) == (TREE, 6)
    assert "hold notes: Legend" in caplog.text


def test_a_sheet_in_doubt_is_named_with_an_option_that_works(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"Effects": "drug,effect,disease\nb,treats,c\n"})
    with pytest.raises(RaksError, match=f"^{path}, sheet Effects, has no known") as refusal:
        build_graph(path, tmp_path / "graph")
    graph = build_graph(path, tmp_path / "graph", columns=suggestions(refusal)[0])
    assert said(graph) == {"b treats c"}


def test_a_list_is_searched_and_grown(tmp_path):
    graph = build_from(tmp_path, "a.txt", "rye bread\noven\n")
    assert not Engine(graph).search(["rye bread", "oven"]).results
    assert Engine(graph).search(["rye bread"]).results
    edge = NewEdge("rye bread", "in", "oven", 2)
    relations = {"in": ("is baked in", "corpus")}
    grown = grow_graph(graph, tmp_path / "grown", terms={}, edges=[edge], relations=relations)
    assert (said(grown), grown.mean_hops) == ({"rye bread is baked in oven"}, 1)


def test_the_astronomy_thesaurus_as_levels_has_the_edges_of_its_rdf(data_dir, tmp_path):
    thesaurus = build_graph(data_dir / "graphs/uat.rdf.gz", tmp_path / "rdf", mean_hops=4)
    labels = labels_of(thesaurus)
    links = {(labels[s], labels[t]) for s, r, t in triples_of(thesaurus) if r.endswith("#broader")}
    paths = [(top,) for top in sorted({p for _, p in links} - {child for child, _ in links})]
    for path in paths:
        paths += [(*path, child) for child, parent in links if parent == path[-1]]
    text, depth = io.StringIO(), max(map(len, paths))
    rows = [[*path, *[""] * (depth - len(path))] for path in sorted(paths)]
    csv.writer(text).writerows([[f"level {n + 1}" for n in range(depth)], *rows])
    graph = build_from(tmp_path, "UAT.csv", text.getvalue(), mean_hops=4)
    assert triples_of(graph) == {(child, "broader", parent) for child, parent in links}
