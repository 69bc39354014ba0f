"""Make an archive of what the installed raks stores, with its own answers to compare with.

    python tests/stored/make_sample.py tests/stored/release-N.zip

Run it once for each release, with that release's own commit installed. It uses the public interface
alone.
The papers are the model-written examples, with a few acronyms added.
"""

import csv
import itertools
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from scipy import sparse

from mapping_pipeline import Run, SubgraphVectorizer, TopicMap, edit_clusters

EXAMPLES = Path(__file__).parents[2] / "examples" / "abstracts.csv"
DEFINED = " It is compared with reinforcement learning (RL)."
UNDEFINED = " RL is the baseline, as RL is in most studies of RL."


def raks(*arguments):
    command = [sys.executable, "-m", "mapping_pipeline.cli", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def write_table(name, rows):
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def write_inputs():
    with EXAMPLES.open(encoding="utf-8", newline="") as file:
        papers = list(csv.DictReader(file))
    edges = {("reinforcement learning", "part of", "computing")}
    for number, paper in enumerate(papers):
        keywords = paper["keywords"].lower().split("; ")
        edges |= {(keyword, "part of", paper["field"]) for keyword in keywords}
        edges |= {(a, "used with", b) for a, b in itertools.pairwise(keywords)}
        edges.add((paper["field"], "part of", "computing"))
        paper["abstract"] += {1: DEFINED, 2: DEFINED, 5: UNDEFINED}.get(number, "")
    write_table("edges.csv", [("source", "relation", "target"), *sorted(edges)])
    old = [paper for number, paper in enumerate(papers) if number % 5]
    for name, part in (("papers.csv", old), ("new.csv", papers[::5])):
        write_table(name, [papers[0], *(paper.values() for paper in part)])
    return [[paper["abstract"] for paper in part] for part in (old, papers[::5])]


def store():
    old_texts, new_texts = write_inputs()
    raks("build", "edges.csv", "--out", "graph")
    query = "-c", "object detection", "-c", "5g", "-m", "reinforcement learning", "-k", "3"
    Path("answer.json").write_bytes(raks("search", "--graph", "graph", *query, "--json"))
    runs = {method: ["--method", method] for method in ("tfidf", "lda", "given")}
    runs["grown"] = ["--grow"]
    for method, flags in runs.items():
        raks("map", "papers.csv", "--graph", "graph", *flags, "--out", method)
        raks("cluster", method, "--clusters", "6")
        raks("map", "new.csv", "--model", method, "--out", "later")
        for name in ("subgraphs.jsonl", "clusters.csv"):
            shutil.move(Path("later", name), f"new-{method}-{name}")
        shutil.rmtree("later")
    vectorizer = SubgraphVectorizer("graph").fit(old_texts)
    Path("vectorizer.pickle").write_bytes(pickle.dumps(vectorizer))
    sparse.save_npz("new-features.npz", vectorizer.transform(new_texts))
    edit_clusters("lda", rename={0: "Renamed"})
    Path("topics.pickle").write_bytes(pickle.dumps(TopicMap.load("grown")))
    Path("cluster-model.pickle").write_bytes(pickle.dumps(Run.open("grown").clusters.model))


if __name__ == "__main__":
    archive = Path(sys.argv[1]).absolute()
    with TemporaryDirectory(prefix="raks-") as folder:
        os.chdir(folder)
        store()
        shutil.make_archive(str(archive.with_suffix("")), "zip")
