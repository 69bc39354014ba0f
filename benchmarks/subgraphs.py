"""How well each paper's subgraph describes it: its nodes by a sentence model, its edges by people.

    python -m benchmarks.subgraphs --data FOLDER [--only edges|nodes|unseen] [--method lda]

FOLDER holds the corpora below in corpora/, and the marked abstracts in relations/. The judge of
nodes needs the extra `embeddings`, and plays no part in mapping. These are proxies for a reader, so
read some subgraphs too.
"""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, permutations
from pathlib import Path
from statistics import mean

import numpy as np
from numpy.typing import NDArray

from benchmarks.labelled import data_parser, map_all, print_header, print_row, read
from benchmarks.marked import SETS, Marked, read_marked, wording
from mapping_pipeline import Document, Settings
from mapping_pipeline.mapping.records import APPEARS_WITH, Record
from raks.errors import import_extra

CORPORA = (
    "arxiv-cs.jsonl",
    "medrxiv.jsonl",
    "nber.jsonl",
    "aaai14.csv",
    "arxiv-math.jsonl",
    "arxiv-disciplines.jsonl",
)
LARGE_CORPUS, UNSEEN_PAPERS = "arxiv-20k.jsonl.xz", 600
SAMPLE_SIZES = 500, 1_000, 2_000, 5_000
JUDGE = "sentence-transformers/all-MiniLM-L6-v2"
JUDGED_ONE_IN = 4
NEAREST_SHARE = 0.1

Embed = Callable[[list[str]], NDArray[np.float32]]
Figures = dict[str, float]


def judged_nodes(
    documents: Sequence[Document], records: Sequence[Record], embed: Embed, one_in: int
) -> Figures:
    """What the judge makes of some of a corpus's subgraphs."""
    papers = embed([f"{document.title}. {document.text}" for document in documents])
    rows = [row for row in range(0, len(records), one_in) if records[row]["results"]]
    subgraphs = [records[row]["results"][0]["nodes"] for row in rows]
    owners = np.repeat(rows, list(map(len, subgraphs)))
    cosines = embed([node["label"] for subgraph in subgraphs for node in subgraph]) @ papers.T
    own = cosines[np.arange(len(owners)), owners]
    keywords = [[node for node in subgraph if node["keywords"]] for subgraph in subgraphs]
    summaries = embed([", ".join(node["label"] for node in nodes) for nodes in keywords])
    return {
        "on topic": ((cosines > own[:, None]).mean(axis=1) < NEAREST_SHARE).mean(),
        "finds its paper": ((summaries @ papers.T).argmax(axis=1) == rows).mean(),
        "curated keywords": mean(n["origin"] == "graph" for nodes in keywords for n in nodes),
    }


def shapes(records: Sequence[Record]) -> Figures:
    """The figures that need neither a judge nor marks."""
    results = [record["results"][0] for record in records if record["results"]]
    edges = [edge for result in results for edge in result["edges"]]
    names = [[wording(node["label"]) for node in result["nodes"]] for result in results]
    rewordings = sum(len({a for a, b in permutations(own, 2) if b and b <= a}) for own in names)
    return {
        "radial": mean(bool(one["results"]) and len(one["marginal"]) >= 2 for one in records),
        "nodes": mean(map(len, names)),
        "rewordings": rewordings / sum(map(len, names)),
        "text edges": mean(edge["origin"] == "text" for edge in edges),
        "quoted": mean(e["origin"] == "text" and e["relation"] != APPEARS_WITH[0] for e in edges),
        "vocabulary edges": mean(edge["origin"] == "graph" for edge in edges),
    }


def marked_edges(papers: Sequence[Marked], records: Sequence[Record]) -> Figures:
    """How the edges that are not a vocabulary's agree with the relations that people marked."""
    counts = Counter[str]()
    for paper, record in zip(papers, records, strict=True):
        for result in record["results"][:1] if paper.related else ():
            terms = {n["id"]: paper.term_of([n["label"], *n["keywords"]]) for n in result["nodes"]}
            drawn = {
                frozenset((edge["source"], edge["target"]))
                for edge in result["edges"]
                if edge["origin"] != "graph"
            }
            possible = set(map(frozenset, combinations({*terms.values()} - {None}, 2)))
            judged = {frozenset(map(terms.get, ends)) for ends in drawn} & possible
            counts.update(drawn=len(drawn), judged=len(judged), right=len(judged & paper.related))
            counts.update(possible=len(possible), related=len(possible & paper.related))
    return {
        "precision": counts["right"] / counts["judged"],
        "chance": counts["related"] / counts["possible"],
        "confirmed": counts["right"] / counts["drawn"],
    }


def edge_table(data: Path, settings: Settings) -> dict[str, Figures]:
    """Each test set on a model of its own, and on one of papers from another field."""
    table, strangers = {}, read(data, "nber.jsonl")
    for name in SETS:
        papers = read_marked(data, f"{name}-test")
        documents = [paper.document for paper in papers]
        for title, sample in ((name, documents), (f"{name}, by nber's model", strangers)):
            records = map_all(documents, None, settings, sample)
            table[title] = marked_edges(papers, records) | shapes(records)
    return table


def node_table(data: Path, settings: Settings, embed: Embed) -> dict[str, Figures]:
    """Each corpus on a model of its own, and their mean."""
    table = {}
    for name in CORPORA:
        records = map_all(documents := read(data, name), None, settings)
        table[name.partition(".")[0]] = judged_nodes(
            documents, records, embed, JUDGED_ONE_IN
        ) | shapes(records)
    rows = list(table.values())
    return table | {"mean": {name: mean(float(row[name]) for row in rows) for name in rows[0]}}


def unseen_table(data: Path, settings: Settings, embed: Embed) -> dict[str, Figures]:
    """Papers of a large corpus that are outside its sample, for samples of several sizes."""
    documents = read(data, LARGE_CORPUS)
    random.Random(0).shuffle(documents)
    others, table = documents[-UNSEEN_PAPERS:], {}
    for size in SAMPLE_SIZES:
        records = map_all(others, None, settings, documents[:size])
        table[f"outside {size:,}"] = judged_nodes(others, records, embed, 1) | shapes(records)
    return table


def show(table: dict[str, Figures]) -> None:
    print_header("papers", *next(iter(table.values())))
    for name, figures in table.items():
        print_row(name, *(f"{figure:.3f}" for figure in figures.values()))


if __name__ == "__main__":
    parser = data_parser("Measure how well subgraphs describe their papers.")
    parser.add_argument("--only", choices=["edges", "nodes", "unseen"])
    parser.add_argument("--method", default="tfidf", choices=["tfidf", "lda"])
    asked = parser.parse_args()
    chosen = Settings(method=asked.method)
    if asked.only in (None, "edges"):
        show(edge_table(asked.data, chosen))
    if asked.only != "edges":
        judge = import_extra("sentence_transformers", "embeddings").SentenceTransformer(JUDGE)
        for part, measure in (("nodes", node_table), ("unseen", unseen_table)):
            if asked.only in (None, part):
                show(measure(asked.data, chosen, partial(judge.encode, normalize_embeddings=True)))
