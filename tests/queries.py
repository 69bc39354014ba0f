"""Seeded graphs and queries, with the reference's answers to them."""

import random
from dataclasses import dataclass

from raks.graph.building.growing import NewEdge, grow_graph
from tests import reference
from tests.graphs import make_graph

KEYWORDS = [f"kw{i}" for i in range(12)]


@dataclass
class Case:
    triples: list
    labels: dict
    mean_hops: float

    def nodes_of(self, keyword, extra=None):
        own = {node["id"]: node["label"] for node in (extra or {}).get("nodes", [])}
        return {node for node, label in (self.labels | own).items() if keyword in label.split()}

    def expected(self, central, marginal, **options):
        extra = options.get("extra")
        sides = ([self.nodes_of(word, extra) for word in side] for side in (central, marginal))
        return reference.search(self.triples, self.labels, self.mean_hops, *sides, **options)


def random_case(seed, nodes, keywords=KEYWORDS):
    """A sparse graph with hubs, parallel edges, repeats, self-loops and loose nodes."""
    rng = random.Random(seed)
    ids = [f"n{i}" for i in range(nodes)]
    labels = {node: "x" * rng.randint(1, 3) for node in ids}
    for keyword in keywords:
        for node in rng.sample(ids, min(nodes, rng.choice([1, 1, 2, 3, 8]))):
            labels[node] += f" {keyword}"
    skew, relations = rng.choice([1, 2, 4]), rng.choice([1, 3, 9])
    triples = [(ids[0], "r0", ids[1])] + [
        (rng.choice(ids), f"r{rng.randrange(relations)}", ids[int(nodes * rng.random() ** skew)])
        for _ in range(int(nodes * rng.choice([0.9, 1.5, 3])))
    ]
    return Case(triples, labels, rng.choice([1.0, 2.5, 3.87, 5.0]))


def grown_graph(folder):
    """A chain with an edge of each origin: cherry, apple, baked apple, tart."""
    base = make_graph(folder / "base", [("Q1", "near", "Q2")], {"Q1": "apple", "Q2": "cherry"})
    return grow_graph(
        base,
        folder / "grown",
        terms={"T1": "baked apple", "T2": "tart"},
        edges=[NewEdge("T1", "kind", "Q1"), NewEdge("T1", "with", "T2", papers=3)],
        relations={"kind": ("kind of", "name"), "with": ("studied with", "corpus")},
    )


def random_queries(seed, count):
    """(central, marginal, options) triples that cover every option."""
    rng = random.Random(seed)
    for _ in range(count):
        words, split = rng.sample(KEYWORDS, 8), rng.choice([1, 2, 2, 3])
        k = rng.choice([1, 3, 20])
        options = {
            "k": k,
            "beam": k + rng.choice([0, 0, 10]),
            "alpha": rng.choice([0.2, 0.5, 0.8]),
            "gamma": rng.choice([0, 0.3, 0.5, 1]),
            "max_level": rng.choice([0, 3, 6, 20, 20, 20]),
            "rule": rng.choice(["paper", "shortest"]),
        }
        start = split - rng.choice([0, 0, 0, 1])  # sometimes a keyword is on both sides
        yield words[:split], words[start : start + rng.choice([0, 1, 2, 3, 4])], options


def random_within(seed, case):
    """Most or some of the nodes, in any order and with a repeat."""
    rng = random.Random(seed)
    ids = rng.sample(list(case.labels), round(len(case.labels) * rng.choice([0.5, 0.8, 0.9])))
    return [*ids, ids[0]]


def random_extra(seed, case, within):
    """Nodes whose ids fall among the graph's, and edges that are new, held, repeated or loops."""
    rng = random.Random(seed)
    ids = {
        rng.choice(["a", "n1", "n2", "n", "é", "😀"]) + f"{i}+"
        for i in range(rng.choice([1, 4, 12]))
    }
    labels = {node: "x" * rng.randint(1, 3) for node in sorted(ids, key=lambda node: node[::-1])}
    for keyword in KEYWORDS:
        if not within or rng.random() < 0.5:
            labels[rng.choice(list(labels))] += f" {keyword}"
    ends = [*within, *labels, *labels]
    held = [(s, p, o) for s, p, o in case.triples if s in within and o in within]
    triples = rng.sample(held, len(held) // 4) + [
        (rng.choice(ends), rng.choice(["a", "r0", "r0+", "r1", "z"]), rng.choice(ends))
        for _ in range(rng.choice([1, 2, 3]) * len(labels))
    ]
    edges = [
        {"source": s, "relation": p, "target": o}
        | rng.choice([{}, {"level": rng.choice([0, 1, 1, 2, 3, 5, 6, 19, 20, 127, 256, 2**40])}])
        for s, p, o in triples + rng.choices(triples, k=3)
    ]
    return {"nodes": [{"id": n, "label": label} for n, label in labels.items()], "edges": edges}


def found(engine, central, marginal, **options):
    answer = engine.search(central, marginal, match="contains", **options)
    return reference.summary(answer.to_dict()["results"])
