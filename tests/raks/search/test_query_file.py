import pytest

from raks import Query, RaksError, SearchOptions, read_queries


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_lines_override_the_defaults_and_keep_their_notes(tmp_path, encoding):
    path = tmp_path / "queries.jsonl"
    text = '{"id": 7, "central": ["café"], "k": 2, "beam": null}\r\n\r\n{"central": "b"}'
    path.write_bytes(text.encode(encoding))
    assert read_queries(path, SearchOptions(k=9, alpha=0.2)) == [
        Query(["café"], options=SearchOptions(k=2, alpha=0.2), notes={"id": 7}),
        Query(["b"], options=SearchOptions(k=9, alpha=0.2)),
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"central": ["a"]', "not JSON"),
        ("[" * 100_000, "not JSON"),
        ('["a"]', "a query is an object"),
        ('{"marginal": ["a"]}', "a query needs at least one central keyword"),
        ('{"id": 1, "central": []}', "a query needs at least one central keyword"),
        ('{"status": "ok", "centrals": []}', 'unknown key "centrals"'),
        ('{"central": ["a"], "origins": 1}', "origins must be"),
        ('{"central": [1]}', "central must be a list of strings"),
        ('{"central": ["a"], "marginals": []}', 'unknown key "marginals"; did you mean "marginal"'),
        ('{"central": ["a"], "within": [1]}', "within must be a list of node ids"),
        ('{"central": ["a"], "extra": {}}', "extra needs within"),
        ('{"central": ["a"], "within": [], "extras": {}}', 'unknown key "extras"'),
        ('{"central": ["a"], "within": [], "extra": {"nodes": [{}]}}', 'extra node 1 needs "id"'),
        ('{"central": ["a"], "k": 0}', "k must be a whole number from 1"),
        ('{"central": ["a"], "k": true}', "k must be a whole number from 1"),
        ('{"central": ["a"], "alpha": 1}', "alpha must be a number above 0 and below 1"),
        ('{"central": ["a"], "gamma": "1"}', "gamma must be a number from 0 to 1"),
        ('{"central": ["a"], "max_level": 127}', "max_level must be a whole number from 0 to 126"),
        ('{"central": ["a"], "rule": "best"}', "rule must be one of paper, shortest"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_line_is_named(tmp_path, line, cause):
    path = tmp_path / "queries.jsonl"
    path.write_text('{"central": ["a"]}\n' + line)
    with pytest.raises(RaksError, match=f"queries.jsonl, line 2: {cause}"):
        read_queries(path)


def test_notes_may_resemble_keys_in_a_record_and_may_name_an_origin(tmp_path):
    path = tmp_path / "queries.jsonl"
    path.write_text('{"central": "a", "origin": 1}\n{"central": [], "status": "x", "rules": 2}')
    plain, record = read_queries(path)
    assert (plain.notes, plain.origins) == ({"origin": 1}, False)
    assert (record.central, record.notes) == ((), {"status": "x", "rules": 2})
