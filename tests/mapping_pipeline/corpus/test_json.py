import json

import pytest

from mapping_pipeline.corpus import Document
from mapping_pipeline.corpus.formats import json_records
from raks.errors import RaksError

PAPERS = [{"id": f"p{n}", "title": f"T{n}", "abstract": f"A{n}"} for n in range(3)]
EXPECTED = [Document(f"p{n}", f"T{n}", f"A{n}") for n in range(3)]
LINES = "".join(json.dumps(paper) + "\n" for paper in PAPERS)
SHAPES = {
    "array": PAPERS,
    "openalex": {"meta": {"count": 3}, "results": PAPERS, "group_by": []},
    "crossref": {"status": "ok", "message": {"facets": {}, "items": PAPERS}},
    "dblp": {"result": {"hits": {"hit": [{"info": paper} for paper in PAPERS]}}},
    "any key": {"my corpus": PAPERS},
    "pages": [{"results": PAPERS[:2]}, {"results": PAPERS[2:]}],
    "by id": {p["id"]: {"title": p["title"], "abstract": p["abstract"]} for p in PAPERS},
    "by column": {name: dict(enumerate(p[name] for p in PAPERS)) for name in PAPERS[0]},
    "split": {"columns": list(PAPERS[0]), "data": [list(p.values()) for p in PAPERS]},
}


@pytest.mark.parametrize("indent", [None, 0, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_records_are_found_in_any_envelope(read, monkeypatch, shape, indent):
    monkeypatch.setattr(json_records, "_BLOCK", 7)
    assert read("a.json", json.dumps(SHAPES[shape], indent=indent)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [LINES, "// note\n" + LINES + "\n\n", "".join(json.dumps(p, indent=1) for p in PAPERS)],
)
def test_one_record_after_another(read, text):
    assert read("a.json", text) == EXPECTED


@pytest.mark.parametrize(
    "record",
    [
        {
            "id": "1",
            "display_name": "T",
            "abstract_inverted_index": {"be": [1, 3], "To": [0], "or": [2]},
            "keywords": [{"id": "k", "display_name": "K", "score": 0.5}],
        },
        {"DOI": "1", "title": ["T"], "abstract": "<jats:p>To be or be</jats:p>", "keyword": "K"},
        {"paperId": "1", "title": "T", "abstract": "To be or be", "keywords": ["K"]},
        {"key": "1", "data": {"title": "T", "abstractNote": "To be or be", "tags": [{"tag": "K"}]}},
        {"eid": "1", "dc:title": "T", "dc:description": "To be or be", "authkeywords": "K | k"},
        {
            "id": 1,
            "content": {
                "title": {"value": "T"},
                "abstract": {"value": "To be or be"},
                "keywords": {"value": ["K"]},
            },
        },
    ],
)
def test_web_apis(read, record):
    assert read("a.json", json.dumps(record)) == [Document("1", "T", "To be or be", ("K",))]


def test_inverted_abstract_in_a_csv_cell(read):
    text = "title,abstract_inverted_index\nT,\"{'b': [1], 'a': [0]}\"\n"
    assert read("a.csv", text)[0].text == "a b"


def test_a_papers_references_are_not_papers(read):
    paper = {
        "title": "T",
        "items": [{"title": "Cited"}],
        "author": [{"family": "Ng", "given": "A"}],
    }
    assert read("a.json", json.dumps(paper)) == [
        Document("doc-1", "T", fields={"items": "Cited", "author": "Ng, A"})
    ]


def test_numbers_stay_as_typed_and_text_is_made_valid(read):
    (document,) = read("a.jsonl", '{"id": 2506.00160, "title": "a\\ud83d", "abstract": NaN}')
    assert document == Document("2506.00160", "a")


def test_bad_lines_get_their_reasons(read):
    deep = '{"title": "x", "a": ' + "[" * 100 + "]" * 100 + "}"
    bad = ['{"id": "q", "title": "cut', "42", "{}", deep, "[" * 100_000]
    documents = read("a.jsonl", "\n".join(bad) + "\n" + LINES)
    assert documents[5:] == EXPECTED
    assert documents[0].id == "q"
    assert [document.problem.removeprefix("a.jsonl, ") for document in documents[:5]] == [
        "line 1: not valid JSON (Unterminated string)",
        "line 2: the record is not a JSON object",
        "line 3: the record has no title and no text",
        "line 4: the record is nested deeper than the limit of 64 levels",
        "line 5: the record is nested deeper than the limit of 64 levels",
    ]


def test_a_broken_array_gives_what_it_can(read):
    text = json.dumps(PAPERS, indent=1)
    first, broken, last = read("a.json", text.replace('"T1"', "T1"))
    assert [first, last] == EXPECTED[::2]
    assert broken.problem == "a.json, line 7: not valid JSON (Expecting value)"
    *whole, cut = read("a.json", text[:-20])
    assert whole == EXPECTED[:2]
    assert "nothing after this could be read" in cut.problem


@pytest.mark.parametrize(
    ("text", "message"),
    [("<html>", "not JSON"), ("[]", "no documents"), ('{"a": 1}', "no title or abstract column")],
)
def test_files_that_are_no_corpus(read, text, message):
    with pytest.raises(RaksError, match=message):
        read("a.json", text)


def test_a_page_of_trials_with_few_fields(read):
    modules = {
        "identificationModule": {"nctId": "NCT1", "briefTitle": "Trees"},
        "descriptionModule": {"briefSummary": "We prune."},
    }
    page = {"totalCount": 1, "studies": [{"protocolSection": modules}], "nextPageToken": "x"}
    (trial,) = read("a.json", json.dumps(page))
    assert (trial.id, trial.title, trial.text) == ("NCT1", "Trees", "We prune.")
