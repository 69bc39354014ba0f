import io
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse, serialize

from raks.errors import RaksError
from raks.graph.building import build_graph
from raks.graph.readers import guards, spool
from raks.graph.readers.vocabulary import RDF
from tests.raks.graph.helpers import build_from, labels_of, matched, relations_of, triples_of, write

EX, SKOS = "http://example.org/", "http://www.w3.org/2004/02/skos/core#"
PREFIXES = f"""@prefix : <{EX}> . @prefix skos: <{SKOS}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix dct: <http://purl.org/dc/terms/> .
"""
THESAURUS = (
    PREFIXES
    + """
:scheme a skos:ConceptScheme ; skos:prefLabel "Animals"@en ; skos:hasTopConcept :animal .
:animal a skos:Concept ; skos:inScheme :scheme ; skos:prefLabel "Tier"@de, "animal"@en ;
    skos:narrower :cat, :dog ; skos:exactMatch <http://elsewhere.org/1> .
:cat a skos:Concept ; skos:inScheme :scheme ; skos:broader :animal ; skos:related :dog ;
    rdfs:label "felid" ; skos:prefLabel "cat"@en, "Kätzchen"@de ; :legs 4 ;
    skos:altLabel "puss"@en-GB, "Mieze"@de ; skos:definition "A small hunter"@en ;
    skos:editorialNote [ dct:title "Check this" ] .
:dog a skos:Concept ; skos:related :cat ; skos:prefLabel "chien"@fr ; :livesIn :dog_house .
:gone dct:modified "2020" .
"""
)


def short(graph):
    def local(term):
        return term.replace("#", "/").rpartition("/")[2]

    return {" ".join(map(local, triple)) for triple in triples_of(graph)}


def test_a_thesaurus(tmp_path):
    graph = build_from(tmp_path, "a.ttl", THESAURUS)
    assert list(graph.labels) == ["animal", "cat", "chien", "dog house"]
    assert short(graph) == {
        "cat broader animal",
        "dog broader animal",
        "cat related dog",
        "dog livesIn dog_house",
    }
    assert (graph.aliases(1), graph.descriptions[1]) == (["felid", "puss"], "A small hunter")
    assert relations_of(graph)[EX + "livesIn"] == "lives in"
    assert graph.skipped["repeated or mirrored edges"] == 2


def test_another_language(tmp_path):
    graph = build_from(tmp_path, "a.ttl", THESAURUS, language="de")
    assert (graph.labels.take([0, 1]), graph.aliases(1)) == (
        ["Tier", "Kätzchen"],
        ["Mieze", "felid"],
    )


@pytest.mark.parametrize("name", ["a.nt", "a.rdf", "a.nq", "a.trig", "a.jsonld"])
@pytest.mark.parametrize("renamed", [False, True])
def test_every_syntax_gives_the_same_graph(tmp_path, name, renamed):
    syntax = RdfFormat.from_extension(name[2:])
    text = serialize(parse(THESAURUS, RdfFormat.TURTLE), format=syntax)
    expected = build_from(tmp_path, "a.ttl", THESAURUS).fingerprint
    assert build_from(tmp_path, "download" if renamed else name, text).fingerprint == expected


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-1"])
def test_xml_in_another_encoding(tmp_path, encoding):
    text = serialize(parse(THESAURUS, RdfFormat.TURTLE), format=RdfFormat.RDF_XML).decode()
    graph = build_from(
        tmp_path, "a.rdf", text.replace("UTF-8", encoding).encode(encoding), language="de"
    )
    assert graph.labels[1] == "Kätzchen"


def test_an_ontology(tmp_path):
    text = """
    :hasPart owl:inverseOf :partOf ; rdfs:label "has part" . :partOf owl:inverseOf :hasPart .
    :near a owl:SymmetricProperty ; rdfs:label "is near" ; rdfs:domain :Organ .
    :Organ a owl:Class ; rdfs:subClassOf owl:Thing ,
        [ a owl:Restriction ; owl:onProperty :in ; owl:someValuesFrom :Body ] .
    :heart a :Organ ; :hasPart :valve ; :near :lung ; xl:prefLabel :l1 .
    :valve :partOf :heart . :lung :near :heart . :l1 xl:literalForm "Heart"@en .
    """
    graph = build_from(tmp_path, "a.ttl", PREFIXES + text)
    assert short(graph) == {
        "Organ in Body",
        "heart type Organ",
        "heart hasPart valve",
        "heart near lung",
    }
    assert list(graph.labels) == ["Body", "Organ", "Heart", "lung", "valve"]
    assert relations_of(graph)[EX + "near"] == "is near"


def test_undeclared_mirrors_fold_and_a_class_of_everything_is_no_hub(tmp_path):
    lines = [":Topic a owl:Class ."]
    for i in range(12):
        lines += [f":n{i} a :Topic ; :holds :n{i + 1} ; :meets :n{i + 2} ; :skips :n{i + 3} ."]
        lines += [f":n{i + 1} :within :n{i} . :n{i + 2} :meets :n{i} ."]
    graph = build_from(tmp_path, "a.ttl", PREFIXES + "\n".join(lines))
    assert list(graph.relation_labels) == ["holds", "meets", "skips"]
    assert graph.edge_count == 36
    assert EX + "Topic" not in labels_of(graph)


def test_named_blank_nodes_are_kept_under_repeatable_ids(tmp_path):
    text = PREFIXES + ':a :knows [ rdfs:label "Bo" ], [ :age 3 ] .'
    first, second = (build_from(tmp_path, "a.ttl", text) for _ in range(2))
    assert list(first.labels) == ["Bo", "a"]
    assert first.fingerprint == second.fingerprint


SCATTERED = """
:nickname rdfs:subPropertyOf :synonym .
:synonym rdfs:subPropertyOf skos:altLabel, :nickname .
:acronym rdfs:subPropertyOf xl:altLabel .
:manual a owl:AnnotationProperty .
:a xl:prefLabel :l1 ; :acronym :l2 ; xl:altLabel :l3 .
:l1 xl:literalForm "Rye bread"@eng .
:l2 xl:literalForm "RB" .
:l3 xl:literalForm "Old name" ; owl:deprecated true .
:a :nickname "black loaf"@eng-GB, "Schwarzbrot"@ger .
:a :manual :README, :b ; :shownIn <http://example.org/rye.jpg> .
:a skos:broader :b, :old ; skos:broaderTransitive :b, :c .
:b rdfs:label "<b>Bread</b> &amp; buns"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#HTML> .
:c skos:narrower :b ; skos:narrowerTransitive :a ; owl:deprecated false .
:old skos:prefLabel "Loaf" .
:old owl:deprecated "true" .
:older a owl:DeprecatedClass ; skos:related :a .
:oldest :isObsolete true ; skos:related :a .
"""


@pytest.mark.parametrize("seed", range(4))
def test_statements_may_come_in_any_order_and_any_file(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(spool, "_ROWS_IN_MEMORY", 4)
    lines = SCATTERED.strip().split("\n")
    random.Random(seed).shuffle(lines)
    files = [write(tmp_path / f"{i}.ttl", PREFIXES + "\n".join(lines[i::3])) for i in range(3)]
    graph = build_graph(files, tmp_path / "graph")
    assert short(graph) == {"a broader b", "b broader c", "a manual b"}
    assert list(graph.labels) == ["Rye bread", "Bread & buns", "c"]
    assert graph.aliases(0) == ["RB", "black loaf"]
    assert graph.skipped["inferred transitive links"] == 2


def test_a_hierarchy_of_only_transitive_links_keeps_the_nearest(tmp_path):
    text = ":a skos:broaderTransitive :a, :b, :c . :c skos:narrowerTransitive :b ."
    graph = build_from(tmp_path, "a.ttl", PREFIXES + text)
    assert short(graph) == {"a broaderTransitive b", "b broaderTransitive c"}


def test_blank_nodes_of_two_files_stay_apart(tmp_path):
    files = [write(tmp_path / f"{n}.ttl", f'{PREFIXES} :a :knows [ :n "{n}" ] .') for n in "xy"]
    files.append(write(tmp_path / "s.ttl", PREFIXES + ":n rdfs:subPropertyOf rdfs:label ."))
    assert list(build_graph(files, tmp_path / "graph").labels) == ["x", "y", "a"]


def test_nuls_in_literals_and_an_empty_file_are_valid(tmp_path):
    text = f'<{EX}a> <{EX}note> "\0\1\0\0" .\n<{EX}a> <{EX}p> <{EX}b> .\n'
    files = [write(tmp_path / "a.nt", text), write(tmp_path / "empty.ttl", "")]
    assert short(build_graph(files, tmp_path / "graph")) == {"a p b"}


def test_rdf_xml_as_people_write_it(tmp_path, monkeypatch):
    monkeypatch.setattr(guards, "_BLOCK_BYTES", 7)
    text = f"""<!DOCTYPE s:Concept [<!ENTITY v '{EX}'><!ENTITY w '&v;?a&amp;'>]>
    <s:Concept xmlns:s="{SKOS}" about="&v;a" colour="red">
     <s:prefLabel lang="de">Roggen</s:prefLabel><s:altLabel parseType="Literal"/>
     <s:prefLabel lang="en" parseType="Literal"><i>R</i>ye &lt;<!-- a --> "é"</s:prefLabel>
     <s:altLabel xml:lang="fr" parseType="Literal"><b>seigle</b></s:altLabel>
     <s:broader resource="&w;b"/></s:Concept>"""
    graph = build_from(tmp_path, "a.rdf", text)
    assert triples_of(graph) == {(EX + "a", SKOS + "broader", EX + "?a&b")}
    assert (graph.labels[1], graph.aliases(1)) == ('Rye < "é"', [])


TEXTS = st.text('"\\[]{}a', max_size=5)
VALUES = st.recursive(TEXTS, lambda inner: st.lists(inner) | st.dictionaries(TEXTS, inner))


@given(VALUES, st.integers(1, 9))
def test_json_is_refused_exactly_when_it_nests_too_deep(value, block_bytes):
    def depth(value):
        inner = value.values() if isinstance(value, dict) else value
        return 0 if isinstance(value, str) else 1 + max(map(depth, inner), default=0)

    text = json.dumps([value]).encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(guards, "_BLOCK_BYTES", block_bytes)
        patch.setattr(guards, "MAX_DEPTH", depth([value]))
        stream = guards.GuardedJson(io.BytesIO(text))
        assert b"".join(iter(stream.read, b"")) == text
        patch.setattr(guards, "MAX_DEPTH", depth(value))
        with pytest.raises(SyntaxError, match="nest more than"):
            list(iter(guards.GuardedJson(io.BytesIO(text)).read, b""))


XML = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/">'
GROWING = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
BACKWARDS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in reversed(range(9)))
REFUSED = {
    "not valid Turtle.*line 6": PREFIXES + ":a :b",
    "not valid RDF/XML": XML + '<rdf:Description rdf:about="a"><e:p rdf:resource="b"/></oops>',
    "ends early": XML + '<rdf:Description rdf:about="a"><e:p rdf:resource="b"/>',
    "expands past": f'<!DOCTYPE r [<!ENTITY e0 "x">{GROWING}]>{XML}</rdf:RDF>',
    "nest more than 256 deep": XML + "<rdf:Description><e:p>" * 100_000,
    "triples nest": PREFIXES + ":a :p " + "<<( :a :p " * 100_000 + ":b" + " )>>" * 100_000 + " .",
    "remote JSON-LD context ..absent": '{"@context": [{"a": "e:a"}, "absent.jsonld"]}',
    "not valid JSON ": '{"@context": {}, "@id": ',
    "not valid JSON-LD": '{"@context": {"a": 1}, "@id": "a"}',
    "defined by others": json.dumps({"@context": {f"t{i}": f"t{i + 1}:" for i in range(600)}}),
    "values nest more than 256": '{"@id": "\\"]}", "e:p":' * 100_000,
    "defined in another file": f'<!DOCTYPE r [<!ENTITY e SYSTEM "absent">]>{XML}&e;</rdf:RDF>',
    "past 1,000": f'<!DOCTYPE r [{BACKWARDS}<!ENTITY e0 "x">]>{XML}<e:a e:p="&e9;"/></rdf:RDF>',
    "not RDF/XML": '<?xml version="1.0"?><graphml/>',
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_rdf_is_refused(tmp_path, message):
    with pytest.raises(RaksError, match=message):
        build_from(tmp_path, "source", REFUSED[message])


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "label"),
    [
        ("opencs.ttl.gz", 45_917, 370_500, "Computer hardware"),
        ("physh.ttl", 3_917, 5_363, "Sputtering"),
        ("uat.rdf.gz", 2_275, 2_991, "Exoplanets"),
    ],
)
def test_real_thesauri(data_dir, tmp_path, name, nodes, edges, label):
    graph = build_graph(data_dir / "graphs" / name, tmp_path)
    assert (graph.node_count, graph.edge_count) == (nodes, edges)
    assert labels_of(graph)[matched(graph, label.lower())[0]] == label


def test_owl_intersections(tmp_path):
    some = "[ owl:onProperty :of; owl:someValuesFrom :rye ]"
    text = f"""
    :a owl:equivalentClass [ owl:intersectionOf ( :bread [ owl:intersectionOf ({some}) ] ) ] .
    :b rdfs:subClassOf [ owl:intersectionOf ( :bread [ owl:unionOf ( :x :y ) ] ) ] .
    :c rdfs:subClassOf :a; owl:equivalentClass [ owl:intersectionOf ( :bread {some} ) ] .
    :d owl:intersectionOf _:ring . _:ring <{RDF}first> :bread; <{RDF}rest> _:ring ."""
    assert short(build_from(tmp_path, "a.ttl", PREFIXES + text)) == {
        *(f"{name} subClassOf bread" for name in "abd"),
        *("a of rye", "c subClassOf a"),
    }


def test_the_records_around_a_heading_are_no_nodes(tmp_path):
    text = f"""@prefix m: <http://www.loc.gov/mads/rdf/v1#> .
    @prefix aat: <http://vocab.getty.edu/aat/> .
    :a m:authoritativeLabel "Bread--History"; m:hasBroaderAuthority :b; skos:broader :b;
      m:componentList ( [ m:authoritativeLabel "Bread" ] [ m:authoritativeLabel "History" ] ) .
    :b rdfs:label "Bread"; skos:scopeNote :note; :citedIn aat:source\\/1 .
    :note a :Note; <{RDF}value> "Baked dough."@en, "Gebäck."@de .
    aat:source\\/1 rdfs:label "A dictionary" . aat:rev\\/1 a :Revision ."""
    graph = build_from(tmp_path, "a.ttl", PREFIXES + text)
    assert (short(graph), list(graph.descriptions)) == ({"a broader b"}, ["", "Baked dough."])
