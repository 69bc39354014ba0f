"""Runs that grow their graph. The papers are model-written."""

import json
import pickle
import shutil

import pytest

from mapping_pipeline import Document, Run, Settings, SubgraphVectorizer, map_corpus
from mapping_pipeline.mapping import model
from raks import RaksError, open_graph
from tests.graphs import make_graph
from tests.mapping_pipeline.run.support import EXAMPLES, example_rows, snapshot, write_jsonl

GROW = Settings(grow=True)


@pytest.fixture(scope="module")
def grown(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("grown")
    corpus = write_jsonl(folder / "papers.jsonl", [{"id": "-", "title": "So?"}, *example_rows()])
    return map_corpus(corpus, folder / "run", graph=graph, settings=GROW)


def labels(record, field="concepts"):
    return {concept["label"] for concept in record[field]}


def small_graph(folder, *pairs):
    return make_graph(folder / "graph", [(a, "related", b) for a, b in pairs])


def test_subgraphs_are_small_radial_and_show_their_evidence(grown, graph):
    base, records = open_graph(graph), list(grown.records())[1:]
    assert sum(len(record["marginal"]) >= 2 for record in records) >= 52
    results = [record["results"][0] for record in records]
    assert sorted(len(result["nodes"]) for result in results)[30] <= 12
    for record, result in zip(records, results, strict=True):
        for node in result["nodes"]:
            assert (node["origin"] == "graph") == (base.node_index(node["id"]) is not None)
            assert node["id"] in record["within"] + [one["id"] for one in record["extra"]["nodes"]]
        assert all(("papers" in edge) == (edge["origin"] == "corpus") for edge in result["edges"])
    origins = {edge["origin"] for result in results for edge in result["edges"]}
    assert origins - {"corpus", "name"} == {"graph", "text"}


def test_concepts_are_what_the_text_names(grown):
    for document, record in grown.pairs():
        text = " ".join(f"{document.title} {document.text}".split())
        assert all(concept["keyword"] in text for concept in record["concepts"])


def test_every_record_replays_through_the_command(grown, raks_command):
    done = raks_command("search", "--queries", grown.path / "subgraphs.jsonl")
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert answers[0]["central"] == []
    assert [answer["results"] for answer in answers] == [r["results"] for r in grown.records()]


def test_workers_and_a_copied_model_give_the_same_bytes(grown, graph, tmp_path):
    corpus = grown.path.with_name("papers.jsonl")
    again = map_corpus(corpus, tmp_path / "again", graph=graph, settings=GROW, workers=2)
    assert snapshot(again.path) == snapshot(grown.path)
    moved = shutil.move(again.path, tmp_path / "moved")
    later = map_corpus(EXAMPLES, tmp_path / "later", model=moved)
    assert list(later.records()) == list(grown.records())[1:]
    assert later.open_graph().fingerprint == grown.open_graph().fingerprint


def test_what_a_command_leaves_unsaid_comes_from_the_run(grown, graph, tmp_path):
    run, corpus = (
        shutil.copytree(grown.path, tmp_path / "run"),
        grown.path.with_name("papers.jsonl"),
    )
    assert map_corpus(corpus, run).manifest == grown.manifest
    with pytest.raises(RaksError, match="grow was true, now false"):
        map_corpus(corpus, run, settings=Settings(grow=False))
    plain = map_corpus(corpus, run, graph=graph, overwrite=True)
    assert not (run / "model" / "graph").exists()
    assert plain.open_graph().evidence is None


def test_a_model_whose_ingredients_changed_works_and_says_so_once(
    grown, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(model, "NORMALISER_VERSION", 99)
    assert map_corpus(EXAMPLES, tmp_path / "later", model=grown).summary.with_subgraph == 60
    assert caplog.text.count("another version of the normaliser") == 1


@pytest.mark.parametrize("count", [1, 10])
def test_a_few_papers_need_no_graph(count, tmp_path):
    corpus = write_jsonl(tmp_path / "few.jsonl", example_rows()[:count])
    run = map_corpus(corpus, tmp_path / "run", graph="none")
    assert run.summary.with_subgraph == count
    assert "adaptive video streaming" in labels(next(run.records()))


def test_a_corpus_without_a_phrase_is_no_error(tmp_path):
    run = map_corpus([Document("a", "So?")], tmp_path / "run", graph="none")
    assert run.summary.statuses == {"no_keywords": 1}


def test_one_concept_has_one_label(tmp_path):
    papers = [
        Document("a", "Large Language Models (LLMs) for Poetry", "LLMs write verse."),
        Document("b", "", "We test large language models (LLMs) in the United States."),
        Document("c", "", "An LLM was banned in the United States. The LLM wrote spam."),
    ]
    first, second, third = map_corpus(papers, tmp_path / "run", graph="none").records()
    assert all("large language model" in labels(record) for record in (first, second, third))
    assert "United States" in labels(third)


def test_a_namesake_is_linked_only_in_its_own_sense(tmp_path):
    power = ("voltage converters", "electric power grid", "electric current", "alternating voltage")
    graph = small_graph(tmp_path, *(("transformer", other) for other in power))
    texts = {
        "corpus": "Transformers translate sentences. A transformer learns grammar from words.",
        "graph": "Transformers step voltage down. A transformer feeds electric power to the grid.",
    }
    for origin, text in texts.items():
        paper = Document("a", "Transformers", text)
        [record] = map_corpus(
            [paper], tmp_path / f"{origin}-run", graph=graph, settings=GROW
        ).records()
        nodes = record["results"][0]["nodes"]
        assert [node["origin"] for node in nodes if node["label"] == "transformer"] == [origin]


def test_authors_keywords_become_terms(tmp_path):
    keywords = ("Quokka census", "Camera traps (CT)", "island ecology")
    paper = Document("a", "Counting quokkas", "We count them at night.", keywords)
    run = map_corpus([paper], tmp_path / "run", graph="none", settings=Settings(method="given"))
    [record] = run.records()
    assert record["central"] + record["marginal"] == list(keywords)
    assert "camera trap" in labels(record["results"][0], "nodes")


def test_a_german_corpus_is_read_as_german_and_says_so(tmp_path, caplog):
    graph = small_graph(tmp_path, ("van der pol oscillator", "chaos"))
    text = "Der Klimawandel ist in den Alpen an der Schneedecke und an dem Gletscher zu sehen."
    papers = [Document(str(n), "Der Klimawandel in den Alpen", f"{text} {n}") for n in range(3)]
    record = next(map_corpus(papers, tmp_path / "run", graph=graph, settings=GROW).records())
    assert (
        {"Klimawandel", "Alpen"}
        <= labels(record)
        <= {"Klimawandel", "Alpen", "Schneedecke", "Gletscher"}
    )
    assert "the corpus is in German" in caplog.text


def test_a_graph_that_fits_badly_is_named_with_its_share(raks_command, tmp_path):
    small_graph(tmp_path, ("bandwidth", "hedgehog"))
    done = raks_command("map", EXAMPLES, "--graph", tmp_path / "graph", "--out", tmp_path / "run")
    assert "fits this corpus badly: it knows 0% of its keywords" in done.stderr
    assert f"Graph: {tmp_path / 'graph'}, which knows 0%" in done.stdout


def test_with_no_network_growing_from_the_corpus_alone_is_offered(raks_command, tmp_path):
    offline = {
        "RAKS_CACHE_DIR": str(tmp_path),
        "RAKS_WHEELS_DIR": "",
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": "",
    }
    done = raks_command("map", EXAMPLES, "--out", tmp_path / "run", code=2, env=offline)
    assert "RAKS_WHEELS_DIR" in done.stderr and "--graph none" in done.stderr


def test_a_repeated_paper_keeps_its_line_and_counts_once(tmp_path):
    rows = example_rows()[:8]
    runs = [
        map_corpus(write_jsonl(tmp_path / f"{name}.jsonl", part), tmp_path / name, graph="none")
        for name, part in (("once", rows), ("twice", [*rows, rows[2] | {"id": "again"}]))
    ]
    *firsts, repeat = runs[1].records()
    assert firsts == list(runs[0].records())
    assert repeat == firsts[2] | {"id": "again", "duplicate_of": "ex03"}
    assert Run.open(runs[1]).summary.duplicates == 1


def test_a_pickled_vectorizer_carries_its_grown_graph():
    texts = [row["abstract"] for row in example_rows()[:20]]
    fitted = SubgraphVectorizer("none", features="graph").fit(texts)
    expected, stored = fitted.transform(texts), pickle.dumps(fitted)
    del fitted
    assert expected.nnz and (pickle.loads(stored).transform(texts) != expected).nnz == 0


def test_chinese_terms_are_the_characters_that_recur(tmp_path):
    papers = [
        Document("a", "神经网络的训练", "我们研究了神经网络和它的训练，并且在图像上验证。"),
        Document("b", "图像的分割", "我们用神经网络对图像进行分割，但是它的速度不快。"),
    ]
    first, _ = map_corpus(papers, tmp_path / "run", graph="none").records()
    assert {"神经网络", "训练"} <= labels(first)
    assert "经网" not in labels(first)
