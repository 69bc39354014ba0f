"""Papers on graphs of their own. All the texts are model-written."""

import csv
from collections import Counter

import pytest

from mapping_pipeline import Document, Settings, map_corpus
from mapping_pipeline.mapping.records import APPEARS_WITH
from raks import Engine, open_graph, read_queries
from tests.graphs import make_graph
from tests.mapping_pipeline.mapping_samples import example_documents, fit_mapper

DOCUMENTS = example_documents()
DELIRIUM = Document(
    "d",
    "Famotidine-induced delirium",
    "Famotidine is used for ulcers.\nIn nursing homes,  famotidine causes delirium. "
    "Haloperidol did not relieve delirium. Renal failure delays the excretion of famotidine.",
)


@pytest.fixture
def mapped(tmp_path):
    def run(papers, triples=None, sample=None, aliases=None, **settings):
        folder = tmp_path / str(len([*tmp_path.iterdir()]))
        graph = triples and make_graph(folder / "base", triples, aliases=aliases)
        return fit_mapper(sample or papers, graph, Settings(**settings), folder / "grown").map(
            papers
        )

    return run


def edges(record):
    [result] = record["results"]
    labels = {node["id"]: node["label"] for node in result["nodes"]}
    return {(labels[e["source"]], e["label"], labels[e["target"]]): e for e in result["edges"]}


def concepts(record):
    return {concept["label"]: concept["id"] for concept in record["concepts"]}


def test_edges_say_what_the_paper_says_and_carry_its_sentence(mapped):
    found = edges(*mapped([DELIRIUM]))
    denied = found["haloperidol", "did not relieve", "delirium"]
    assert (denied["origin"], denied["sentence"]) == (
        "text",
        "Haloperidol did not relieve delirium.",
    )
    assert found.keys() & {("famotidine", verb, "delirium") for verb in ("induced", "causes")}
    assert all(e["sentence"] in f"{DELIRIUM.title}|{DELIRIUM.text}" for e in found.values())


def test_a_paper_outside_the_sample_loses_nothing(mapped):
    records = mapped([DELIRIUM, *DOCUMENTS[30:]], sample=DOCUMENTS[:30])
    assert ("haloperidol", "did not relieve", "delirium") in edges(records[0])
    assert sum(len(record["marginal"]) >= 2 for record in records) >= 0.9 * len(records)
    every = [edge for record in records for edge in edges(record).values()]
    assert all(edge["papers"] >= 2 for edge in every if edge["origin"] == "corpus")
    assert Counter(edge["origin"] for edge in every)["text"] > 0.9 * len(every)
    assert all(e["label"] in (APPEARS_WITH[1], e["relation"][5:]) for e in every if "sentence" in e)


def test_a_vocabularys_edge_opens_first(mapped):
    triples = [("haloperidol", "interacts with", "famotidine")]
    [record] = mapped([DELIRIUM], triples)
    assert edges(record)[triples[0]]["origin"] == "graph"
    levels = sorted((edge["level"], edge.get("origin")) for edge in record["extra"]["edges"])
    assert levels[0] == (0, None) and levels[1][0] > 0


def test_a_graph_that_is_not_grown_gives_only_its_own_edges(tmp_path):
    graph = make_graph(tmp_path / "graph", [("delirium", "x", "famotidine")])
    [record] = fit_mapper([DELIRIUM], graph).map([DELIRIUM])
    assert [*edges(record)] == [("delirium", "x", "famotidine")] and "extra" not in record


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A macular skin eruption arose. The skin eruption faded. The skin eruption itched.", 1),
        ("We join a non-terrestrial network to a terrestrial network.", 2),
        ("Type 1 diabetes is rarer than type 2 diabetes.", 2),
        ("Supervised learning beats unsupervised learning.", 2),
        ("Multi-criteria modelling is hard. Multicriteria modeling is slow.", 1),
        ("The timbre is bright, and the timber is dry.", 2),
        ("In the morning, mourning is worst.", 2),
    ],
)
def test_each_idea_has_one_node(mapped, text, expected):
    [record] = mapped([Document("a", text=text)])
    assert len(record["concepts"]) == expected


def test_the_wording_that_a_paper_keeps_to_beats_a_broader_curated_name(mapped):
    papers = [
        Document("a", text="Large language models (LLMs) write poetry."),
        Document("b", text="Tiny language models write prose."),
    ]
    first, second = mapped(papers, [("language model", "r", "grammar")])
    assert "large language model" in {name for edge in edges(first) for name in edge}
    assert "language model" in {name for edge in edges(second) for name in edge}


@pytest.mark.parametrize("sample", [None, DOCUMENTS[:5]])
def test_spellings_are_one_node_across_papers(mapped, sample):
    texts = "Multi-criteria tumour modelling is hard.", "Multicriteria tumor modeling is slow."
    first, second = mapped([Document(text, text=text) for text in texts], sample=sample)
    assert [*concepts(first).values()] == [*concepts(second).values()] != []


def test_links_do_not_depend_on_the_papers_order(mapped):
    scan = Document("scan", text="PET finds tumours. PET is a scan.")
    dog = Document("dog", text="A pet needs food. The pet is a dog.")
    graph = {"triples": [("tomography", "r", "tumour scan")], "aliases": {"tomography": ["PET"]}}
    records = mapped([scan, dog], **graph)
    assert records == mapped([dog, scan], **graph)[::-1]
    assert "tomography" in concepts(records[0]).values()
    assert concepts(records[1])["pet"] == "term:pet"


@pytest.mark.parametrize("count", [1, 20, 21])
def test_an_authors_keyword_that_no_text_has_is_kept(mapped, count):
    keywords = ("island ecology", "quokka census", "night survey")
    papers = [Document(str(n), f"Quokka census {n}", keywords=keywords) for n in range(count)]
    for record in mapped(papers, method="given"):
        assert (*record["central"], *record["marginal"]) == keywords


def test_a_synonym_reaches_every_wording_and_an_idle_one_is_named(mapped, caplog):
    texts = (
        "Post-traumatic stress disorder (PTSD) follows war.",
        "PTSD harms sleep.",
        "We treat post-traumatic stress disorder (PTSD).",
        "Posttraumatic stress disorders harm memory.",
        "Shell shocks harm veterans.",
        "We rate shell-shock symptoms.",
    )
    synonyms = {"PTSD": "trauma syndrome", "shell shock": "trauma syndrome", "zebra": "horse"}
    *whole, nested = mapped([Document(text, text=text) for text in texts], synonyms=synonyms)
    assert {concepts(record)["trauma syndrome"] for record in whole} == {"term:trauma syndrome"}
    assert any(label.startswith("trauma syndrome") for label in concepts(nested))
    labels = " ".join(label for record in [*whole, nested] for label in concepts(record)).lower()
    assert not any(word in labels for word in ("ptsd", "stress", "shell"))
    assert caplog.text.strip().endswith(": 'zebra'")


def test_a_users_term_list_leads_the_keywords(tmp_path):
    terms = make_graph(tmp_path / "terms", [], {"home": "nursing home", "ulcer": "ulcer"})
    [record] = fit_mapper([DELIRIUM], terms, grow_in=tmp_path / "grown").map([DELIRIUM])
    [plain] = fit_mapper([DELIRIUM], None, grow_in=tmp_path / "plain").map([DELIRIUM])
    before, after = (one["central"] + one["marginal"] for one in (plain, record))
    assert {"nursing homes", "ulcers"} <= set(after)
    assert after.index("ulcers") < [*before, "ulcers"].index("ulcers")


def test_lda_is_steady_names_its_topics_and_replays(tmp_path):
    first, second = (
        map_corpus(
            DOCUMENTS,
            tmp_path / str(seed),
            graph="none",
            settings=Settings(method="lda", seed=seed),
        )
        for seed in (0, 1)
    )
    records = list(first.records())
    same = [a["pinned"] == b["pinned"] for a, b in zip(records, second.records(), strict=True)]
    assert sum(same) >= 0.9 * len(same)
    with (first.path / "model" / "topics.csv").open(encoding="utf-8", newline="") as file:
        names = {int(row["topic"]): row["name"] for row in csv.DictReader(file)}
    assert any("routing protocol" in name for name in names.values())
    for record in records:
        assert all(topic["name"] == names[topic["topic"]] for topic in record["topics"])
        listed = [keyword for topic in record["topics"] for keyword in topic["keywords"]]
        assert sorted(listed) == sorted(record["central"] + record["marginal"])
    queries = read_queries(first.path / "subgraphs.jsonl")
    answers = Engine(open_graph(first.path), "cpu", 1).run_many(queries)
    assert [one.to_dict()["results"] for one in answers] == [one["results"] for one in records]
