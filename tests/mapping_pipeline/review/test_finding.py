import json
import re
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.main import get_command

from mapping_pipeline.cli import find
from mapping_pipeline.cli.app import app
from mapping_pipeline.review import Review
from mapping_pipeline.review.acronyms import definitions, main_senses
from mapping_pipeline.review.word_forms import keys_of
from mapping_pipeline.review.words import Phrase, fold
from raks.errors import RaksError
from raks.spelling import american
from tests.mapping_pipeline.review.support import SEARCH_CASES


@pytest.fixture(scope="module")
def review(known_run):
    return Review(known_run)


def found(review, query):
    return {row.id: (row.match, row.evidence) for row in review.find(query).itertuples()}


def test_an_acronym_is_a_whole_word_in_capitals_or_its_long_form(review):
    assert found(review, "RAG") == {
        "short": ("words", ["RAG"]),
        "rag": ("words", ["RAG", "Retrieval-augmented generation"]),
        "long": ("acronym", ["retrieval augmented generation"]),
    }
    assert found(review, "retrieval augmented generation")["short"] == ("acronym", ["RAG"])
    assert set(found(review, "rag")) == {"short", "rag", "cloth"}
    assert set(found(review, "US")) == {"af"}


def test_narrower_concepts_and_synonyms_show_the_papers_own_words(review):
    hits = found(review, "cardiovascular diseases")
    assert set(hits) == {"mi", "again", "attack", "af", "ecg", "both", "cross"}
    assert hits["af"] == ("narrower", ["atrial fibrillation"])
    assert found(review, "myocardial infarction")["attack"][0] == "synonym"


def test_a_mined_hierarchy_counts_only_where_papers_bear_it_out(review):
    assert found(review, "e-learning") == {}
    assert found(review, "machine learning")["cross"][0] == "narrower"


def test_a_connector_is_never_a_match(review, known_run):
    assert "electrocardiogram" in known_run.to_pandas().set_index("id").loc["cross", "connectors"]
    assert set(found(review, "electrocardiogram")) == {"ecg"}


@pytest.fixture(scope="module")
def reviews(review, spelling_run):
    return {"known": review, "spelling": Review(spelling_run)}


@pytest.mark.parametrize("case", SEARCH_CASES, ids=lambda case: case["query"])
def test_the_shared_cases(reviews, case, caplog):
    review = reviews[case["run"]]
    if "error" in case:
        with pytest.raises(RaksError, match=rf"{case['error']}.*\(character {case['at']} "):
            review.find(case["query"])
    else:
        assert sorted(found(review, case["query"])) == sorted(case["ids"])
        assert caplog.messages == ([case["advice"]] if "advice" in case else [])


def test_bad_syntax_exits_with_2_and_points_at_the_place(known_run, raks_command):
    done = raks_command("find", known_run.path, "aspirin, (heart OR warfarin", code=2)
    assert done.stdout == ""
    assert done.stderr == (
        "error: this bracket is never closed "
        "(character 10 of the query: aspirin, ▶(heart OR warfarin)\n"
    )


@pytest.mark.parametrize("query", ["", " ?! ", "a" * 501])
def test_a_query_without_words_or_too_long_is_refused(review, query):
    with pytest.raises(RaksError, match=r"no word|501 characters"):
        review.find(query)


def test_words_are_found_without_the_graph(known_run, tmp_path, caplog):
    copy = shutil.copytree(known_run.path, tmp_path / "run")
    manifest = json.loads((copy / "manifest.json").read_bytes())
    manifest["graph"] |= {"path": None, "name": "mesh"}
    (copy / "manifest.json").write_text(json.dumps(manifest))
    review = Review(copy)
    with caplog.at_level("INFO", "mapping_pipeline"):
        assert set(found(review, "warfarin")) == {"af", "both"}
    assert "mesh is not cached" in caplog.text
    assert found(review, "heart disease") == {}
    assert review.edge("warfarin", "atrial fibrillation")["relation"].tolist() == ["treats"]
    assert review.bridge(0, 1).result is None


def test_a_query_may_start_with_a_minus(known_run, raks_command):
    done = raks_command("find", known_run.path, "-heart", "--json")  # -h alone asks for help
    found = [json.loads(line)["id"] for line in done.stdout.splitlines()]
    assert found == Review(known_run).find("NOT heart")["id"].tolist()
    assert 0 < len(found) < len(known_run)


@pytest.mark.parametrize(
    ("typed", "words"), [("-a b", ("-a", "b")), ("a -- -h --json", ("a", "-h", "--json"))]
)
def test_only_options_are_taken_from_a_query(typed, words):
    parser = get_command(app).commands["find"]
    given = parser.make_context("find", ["run", *typed.split()]).params
    assert (tuple(given["concept"]), given["as_json"]) == (words, False)


def test_the_command_prints_json_lines(known_run, raks_command):
    done = raks_command("find", known_run.path, "myocardial", "infarction", "--json")
    lines = {line["id"]: line for line in map(json.loads, done.stdout.splitlines())}
    assert lines["mi"] == {
        "id": "mi",
        "title": "Aspirin after myocardial infarction",
        "year": 2015,
        "cluster": known_run.clusters.assignments[0],
        "match": "words",
        "evidence": ["myocardial infarction"],
        "duplicate_of": None,
    }
    assert lines["again"]["duplicate_of"] == "mi"
    assert "3 of 13 papers match, counting 1 that repeat another" in done.stderr


def test_the_command_loads_no_heavy_library(known_run, raks_command):
    done = raks_command("find", known_run.path, "x", "--json", env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "orjson" in loaded
    assert loaded.isdisjoint({"numba", "pandas", "pyarrow", "scipy", "sklearn", "spacy"})


def test_the_command_gives_the_reviews_rows_after_an_edit(known_run, tmp_path, capsys):
    run = shutil.copytree(known_run.path, tmp_path / "run")
    table, moved = run / "clusters.csv", 1 - known_run.clusters.assignments[0]
    table.write_bytes(table.read_bytes().replace(b"mi,%d," % (1 - moved), b"mi,%d," % moved, 1))
    find.command(run, ["myocardial infarction"], as_json=True)
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert lines == json.loads(Review(run).find("myocardial infarction").to_json(orient="records"))
    assert {line["id"]: line["cluster"] for line in lines}["mi"] == moved


def test_a_british_spelling_that_the_corpus_lacks_has_a_key():
    british = """
        anaesthetise tumour centre centred cancelled modelling traveller counsellor analyse
        haemorrhage leukaemia gynaecology paediatric faecal caesarean palaeolithic aetiology oedema
        oesophagus oestrogen foetal coeliac apnoea defence catalogue programme judgement ageing
        grey artefact aluminium sulphur
    """
    expected = {word: american(word) for word in british.split()}
    assert keys_of(set(expected.values()), "").items() >= expected.items()


def test_definitions_of_acronyms():
    text = "We train large language models (LLMs) (Smith), in the Internet of Things (IoT). So (AB)"
    assert list(definitions(text)) == [
        ("LLM", "large language models"),
        ("IoT", "Internet of Things"),
    ]


def test_an_acronym_needs_a_main_sense():
    defined = [(0, "AR", "augmented reality"), (1, "AR", "augmented reality"), (2, "AR", "a rule")]
    defined += [(3, "CNN", "cable news network"), (4, "CNN", "cellular neural net")]
    defined += [(5, "MS", "mass spectrometry")]
    assert main_senses(defined, str.lower, set()) == {"ar": ("augmented reality", False, [2])}


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("abÁİß -.", max_size=20), st.text("ab", min_size=1, max_size=2))
def test_a_word_is_found_exactly_where_splitting_finds_it(text, word):
    expected = [one for one in re.split("[ .-]", text) if fold(one) == word]
    assert list(Phrase([[word]]).found_in(text, fold(text))) == expected
