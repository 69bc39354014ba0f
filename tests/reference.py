"""Radial pattern search, written for clarity alone. It shares no code with the engine."""

import math
from collections import Counter, defaultdict

import networkx as nx

INFINITE = math.inf


def weights_of(triples):
    outgoing = Counter((s, p) for s, p, _ in triples)
    incoming = Counter((p, o) for _, p, o in triples)
    logs = {(s, p, o): math.log(outgoing[s, p] + incoming[p, o]) for s, p, o in triples}
    low, high = min(logs.values(), default=0), max(logs.values(), default=0)
    return {triple: (x - low) / (high - low) if high > low else 0.0 for triple, x in logs.items()}


def activation(weight, mean_hops, alpha):
    if weight <= alpha:
        return math.floor(mean_hops * weight / alpha + 0.5)
    return math.floor(mean_hops * (1 + (weight - alpha) / (1 - alpha)) + 0.5)


class Spread:
    """The distances from each keyword's nodes, and the edges that fired to give them."""

    def __init__(self, levels, sources, stop_rule, max_level):
        self.h = [dict.fromkeys(nodes, 0) for nodes in sources]
        self.parents = [defaultdict(list) for _ in sources]
        for level in range(max_level):
            firings = [
                (t, u, v, triple)
                for triple, a in levels.items()
                for u, v in (triple[::2], triple[::-2])
                for t, h in enumerate(self.h)
                if max(h.get(u, INFINITE), a) == level
                and v not in h
                and not (stop_rule and self.join_level(u) <= level)
            ]
            for t, u, v, triple in firings:
                self.h[t][v] = level + 1
                self.parents[t][v].append((u, triple))

    def join_level(self, node):
        return max(h.get(node, INFINITE) for h in self.h)

    def paths(self, t, ends):
        nodes, edges, waiting = set(ends), set(), list(ends)
        while waiting:
            for parent, triple in self.parents[t][waiting.pop()]:
                edges.add(triple)
                if parent not in nodes:
                    nodes.add(parent)
                    waiting.append(parent)
        return nodes, edges


def passes_through(nodes, edges, anchors, marginal):
    ends = nodes & set().union(*marginal)
    if len(marginal) == 1 or ends & anchors:
        return True
    rest = nx.Graph([(s, o) for s, _, o in edges])
    rest.remove_nodes_from(anchors)
    return sum(bool(part & ends) for part in nx.connected_components(rest)) > 1


def search(
    triples, labels, mean_hops, central, marginal,
    k=20, beam=None, alpha=0.5, gamma=0.5, max_level=20, rule="paper", within=None, extra=None,
):  # fmt: skip
    """Keywords are sets of nodes. Returns what `summary` gives for the engine's results."""
    weights = weights_of({(s, p, o) for s, p, o in triples if s != o})
    extra_nodes, extra_edges = ((extra or {}).get(kind, []) for kind in ("nodes", "edges"))
    labels = labels | {node["id"]: node["label"] for node in extra_nodes}
    if within is not None:
        within = [*within, *(node["id"] for node in extra_nodes)]
        weights = {(s, p, o): w for (s, p, o), w in weights.items() if s in within and o in within}
        central, marginal = ([n & set(within) for n in side] for side in (central, marginal))
    levels = {triple: activation(w, mean_hops, alpha) for triple, w in weights.items()}
    for edge in extra_edges:
        if edge["source"] != edge["target"]:
            triple = edge["source"], edge["relation"], edge["target"]
            weights[triple], levels[triple] = 0.0, edge.get("level", 0)

    def weight_sum(edges):
        return round(math.fsum(weights[edge] for edge in edges), 6)

    spread, candidates = Spread(levels, central, True, max_level), []
    for node in labels:
        if (score := spread.join_level(node)) < INFINITE:
            parts = [spread.paths(t, [node]) for t in range(len(central))]
            nodes, edges = (set().union(*part) for part in zip(*parts, strict=True))
            total = sum(h[node] for h in spread.h)
            key = score, total, weight_sum(edges), len(labels[node]), node
            candidates.append((key, frozenset(nodes), frozenset(edges)))
    distinct = {}
    for key, nodes, edges in sorted(candidates):
        distinct.setdefault((nodes, edges), (key[-1], key[0], nodes, edges))
    graphs = list(distinct.values())[: max(k, beam or 0)]
    if not marginal:
        return [(v, c, c, 0, sorted(nodes), sorted(edges)) for v, c, nodes, edges in graphs[:k]]

    spread, results = Spread(levels, marginal, rule == "paper" and len(marginal) > 1, max_level), []
    for centre, central_score, nodes, edges in graphs:
        anchors = nodes & set().union(*central)
        least = [min(h.get(node, INFINITE) for node in anchors) for h in spread.h]
        if INFINITE in least:
            continue
        for t, h in enumerate(spread.h):
            more = spread.paths(t, [node for node in anchors if h.get(node) == least[t]])
            nodes, edges = nodes | more[0], edges | more[1]
        if passes_through(nodes, edges, anchors, marginal):
            score = round(gamma * central_score + (1 - gamma) * max(least), 6)
            results.append((centre, score, central_score, max(least), sorted(nodes), sorted(edges)))
    return sorted(results, key=lambda result: (result[1], weight_sum(result[5])))[:k]


def summary(results):
    """Results as JSON values, cut down to what the reference computes."""
    return [
        (
            result["central_node"],
            result["score"],
            result["central_score"],
            result["marginal_score"],
            [node["id"] for node in result["nodes"]],
            [(edge["source"], edge["relation"], edge["target"]) for edge in result["edges"]],
        )
        for result in results
    ]
