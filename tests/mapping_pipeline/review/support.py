"""A small model-written corpus whose answers are known, on a graph with a hierarchy."""

import json
from pathlib import Path

import pytest

from mapping_pipeline.corpus import Document
from mapping_pipeline.run import Run, cluster_run, map_corpus
from mapping_pipeline.settings import Settings
from tests.graphs import make_graph
from tests.mapping_pipeline.run.support import example_rows

TRIPLES = [
    ("heart disease", "mesh:broader", "cardiovascular disease"),
    ("myocardial infarction", "mesh:broader", "heart disease"),
    ("atrial fibrillation", "mesh:broader", "heart disease"),
    ("aspirin", "treats", "myocardial infarction"),
    ("warfarin", "treats", "atrial fibrillation"),
    ("aspirin", "mesh:broader", "blood thinner"),
    ("warfarin", "mesh:broader", "blood thinner"),
    ("electrocardiogram", "detects", "atrial fibrillation"),
    ("signal processing", "reads", "electrocardiogram"),
    ("neural network", "does", "signal processing"),
    ("machine learning", "superTopicOf", "neural network"),
    ("e-learning", "superTopicOf", "student model"),
    ("student model", "uses", "neural network"),
    ("language model", "uses", "neural network"),
    ("question answering", "uses", "language model"),
]
PAPERS = {
    "mi": (2015, "Aspirin after myocardial infarction", "Aspirin helps us, in average cases."),
    "attack": (2015, "Aspirin and heart attacks", "A heart attack is treated with aspirin."),
    "af": (2016, "Warfarin in atrial fibrillation", "Warfarin was given in US clinics."),
    "ecg": (2016, "Electrocardiograms in atrial fibrillation", "A café study of mice and news."),
    "both": (2016, "Aspirin or warfarin", "Aspirin and warfarin in atrial fibrillation."),
    "net": (2017, "Neural networks in machine learning", "A neural network reads C++ code."),
    "student": (2017, "A student model", "The student model is a neural-network with storage."),
    "rag": (2023, "Language models", "Retrieval-augmented generation (RAG) helps language models."),
    "short": (2023, "RAG for question answering", "A language model does question answering."),
    "long": (2024, "Language models that read", "We use retrieval augmented generation."),
    "cloth": (2024, "A language model on a rag", "Question answering on 知识图谱 by machine."),
    "cross": (2024, "Neural networks for atrial fibrillation", "They beat a language model."),
}
DENIAL = "Famotidine did not cause\ndelirium."
SEARCH_CASES = [
    json.loads(line)
    for line in Path(__file__).with_name("search_cases.jsonl").read_text("utf-8").splitlines()
]
"""What Python and the page must both answer: `ids` and `advice`, or an `error` and its place."""


@pytest.fixture(scope="session")
def known_run(tmp_path_factory):
    """The papers above and a repeat of the first, in two clusters."""
    documents = [
        Document(key, title, text, fields={"PY": str(year), "TY": "JOUR"})
        for key, (year, title, text) in PAPERS.items()
    ]
    first = documents[0]
    first.fields.update(AU="Adams, A.; Li, B.", T2="Heart", DO="10.5555/a<b>1")
    documents.append(Document("again", first.title.upper(), first.text, fields=first.fields))
    folder = tmp_path_factory.mktemp("known")
    graph = make_graph(
        folder / "graph",
        TRIPLES,
        aliases={"myocardial infarction": ["heart attack", "cardiac infarct"]},
        relations={"mesh:broader": "is narrower than"},
        credit="The <Heart> Graph",
    )
    run = map_corpus(documents, folder / "known", graph=graph)
    cluster_run(run, clusters=2)
    return Run.open(run.path)


@pytest.fixture(scope="session")
def spelling_run(tmp_path_factory, known_run):
    """Two spellings, names that look like syntax, and long cells."""
    address = {"Authors": "Berg, K.", "Author Address": "Washington"}
    documents = [
        Document(
            "us",
            "Growth mixture modeling of posttraumatic stress",
            "The behavior of anesthetized nonsmokers, by keyword.",
            ("tumors",),
            {"Authors": "Washington, G."},
        ),
        Document(
            "uk",
            "Growth mixture modelling of post-traumatic stress",
            "Randomised non-smokers with Alzheimer’s disease.",
            fields=address | {"Affiliations": "A department; " * 30 + "University of Uppsala"},
        ),
        Document(
            "names",
            "Poly(lactic acid), (S)-ketamine and (1,3)-beta-glucan",
            "A* search of AND/OR graphs takes O(n log n). 25(OH)D, CYP2D6*4 and a NOT gate.",
        ),
        Document(
            "prose",
            "Sleep - a review of pre- and post-deployment",
            "To treat or not to treat after one year: a cohort, ratio 1:2, and an archive search.",
        ),
        Document("odd (id", "Untitled"),
    ]
    folder = tmp_path_factory.mktemp("spelling")
    return map_corpus(documents, folder / "run", graph=known_run.open_graph())


@pytest.fixture(scope="session")
def dated_run(tmp_path_factory):
    """One concept rises. Another only seems to, as more of the later papers have an abstract."""
    documents = []
    for at in range(80):
        is_late, place = at >= 40, at % 40
        topic = "Deep neural networks" if place < (21 if is_late else 1) else "Warfarin"
        text = "We gave aspirin." if (at % 4 > 0) == is_late else ""
        year = {"year": str(2013 + at // 20)}
        documents.append(Document(f"p{at}", f"{topic} at site {at}", text, fields=year))
    folder = tmp_path_factory.mktemp("dated")
    graph = make_graph(
        folder / "graph", [*TRIPLES, ("deep neural network", "is", "neural network")]
    )
    run = map_corpus(documents, folder / "run", graph=graph)
    cluster_run(run, clusters=2)
    return Run.open(run.path)


@pytest.fixture(scope="session")
def stated_run(tmp_path_factory):
    """Papers that relate two concepts in a title, in a text, not at all, and as a repeat."""
    first = "Famotidine causes delirium", "We gave famotidine in a hospital ward."
    documents = [
        Document("title", *first, fields={"doi": "10.5555/1"}),
        Document("denies", "😀 Famotidine", f"It was 𝛼.\n\n{DENIAL} So it goes."),
        Document("apart", "Famotidine for ulcers", "Delirium is common in a hospital ward."),
        Document("again", *first, fields={"doi": "10.5555/1"}),
        Document("formula", "=Aspirin prevents stroke", "It was aspirin."),
    ]
    return map_corpus(documents, tmp_path_factory.mktemp("stated") / "run", graph="none")


@pytest.fixture(scope="session")
def listed_run(tmp_path_factory):
    """One of the authors' keywords is in no sentence."""
    documents = [
        Document("a", "Famotidine causes delirium", "", ("famotidine", "delirium", "quokka"))
    ]
    folder = tmp_path_factory.mktemp("listed")
    return map_corpus(documents, folder / "run", graph="none", settings=Settings(method="given"))


@pytest.fixture(scope="session")
def grown_run(tmp_path_factory):
    """The example corpus on a graph of its own terms, with years and one unreadable file."""
    documents = [
        Document(row["id"], row["title"], row["abstract"], fields={"year": str(1990 + at // 2)})
        for at, row in enumerate(example_rows())
    ]
    documents.append(Document("scan.pdf", problem="the PDF has no text"))
    run = map_corpus(documents, tmp_path_factory.mktemp("grown") / "run", graph="none")
    cluster_run(run, clusters=2)
    return Run.open(run.path)
