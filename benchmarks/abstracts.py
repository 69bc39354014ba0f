"""A seeded generator of abstracts for measuring throughput. They pass for papers at a glance.

Each takes its sentences from the example corpus. The sentences' concepts are replaced by topics
near a random theme in the graph, so that documents ask different queries. Some other words are
replaced by invented ones from a heavy-tailed distribution, so that the vocabulary keeps growing
with the corpus, as Heaps' law has it.

    python -m benchmarks.abstracts OUT.jsonl [--documents N] [--seed N] [--graph GRAPH]
"""

import argparse
import csv
import json
import random
import re
from collections.abc import Iterator
from pathlib import Path

from raks.graph.catalogue import open_graph
from raks.graph.store import Graph
from raks.normalise import normalise

EXAMPLES = Path(__file__).parents[1] / "examples" / "abstracts.csv"
SENTENCES = (9, 13)
TOPICS_NEAR_THEME = 8
STRAY_TOPIC_SHARE = 0.25
INVENTED_WORD_SHARE = 0.3
ZIPF_EXPONENT = 1.6
ZIPF_OFFSET = 500
SYLLABLES = [c + v for c in "bdfgklmnprtvz" for v in "aeiou"]
TOPIC = "<topic>"


def generate(graph: Graph, count: int, seed: int = 0) -> Iterator[dict[str, str]]:
    """Yield abstracts. A smaller corpus is a prefix of a larger one with the same seed."""
    with EXAMPLES.open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    cso = open_graph("cso")  # it knows the examples' concepts
    titles = [_template(row["title"], cso) for row in rows]
    titles = [title for title in titles if TOPIC in title]
    sentences = [
        _template(sentence, cso)
        for row in rows
        for sentence in row["abstract"].removesuffix(".").split(". ")
    ]
    labels = graph.labels
    offsets, neighbours = graph.adjacency.offsets.data, graph.adjacency.neighbours.data
    rng = random.Random(seed)

    def any_node() -> int:
        """Drawn in proportion to its edges."""
        return rng.choice(neighbours)

    def fill(template: list[str], topics: list[int]) -> str:
        words = []
        for word in template:
            if word == TOPIC:
                is_stray = rng.random() < STRAY_TOPIC_SHARE
                word = labels[any_node() if is_stray else rng.choice(topics)]
            elif len(word) > 5 and rng.random() < INVENTED_WORD_SHARE:
                word = _invented_word(rng)
            words.append(word)
        return " ".join(words).replace(" ,", ",").capitalize()

    for number in range(count):
        theme = any_node()
        near = neighbours[offsets[theme] : offsets[theme + 1]]
        topics = [theme, theme, *rng.choices(near, k=TOPICS_NEAR_THEME)]
        chosen = rng.sample(sentences, rng.randint(*SENTENCES))
        yield {
            "id": f"doc{number}",
            "title": fill(rng.choice(titles), topics),
            "abstract": " ".join(fill(sentence, topics) + "." for sentence in chosen),
        }


def write_corpus(path: Path, count: int, seed: int = 0, graph: str | None = None) -> None:
    """Write abstracts about a graph's topics, or those of `cso`, as JSON Lines."""
    with path.open("w", encoding="utf-8") as stream:
        for abstract in generate(open_graph(graph), count, seed):
            stream.write(json.dumps(abstract) + "\n")


def _template(sentence: str, graph: Graph) -> list[str]:
    """The sentence's words, with TOPIC in place of each name that the graph knows."""
    words, template = re.findall(r"[\w'-]+|,", sentence), []
    while words:
        phrases = [normalise(" ".join(words[:length])) for length in (3, 2, 1)]
        known = graph.has_names(phrases).tolist()
        template.append(TOPIC if any(known) else words[0])
        words = words[3 - known.index(True) if any(known) else 1 :]
    return template


def _invented_word(rng: random.Random) -> str:
    """A word of Zipf-Mandelbrot rank: n draws give about n ** (1 / ZIPF_EXPONENT) distinct ones."""
    rank = int(ZIPF_OFFSET * rng.paretovariate(ZIPF_EXPONENT - 1))
    syllables = []
    while rank:
        rank, digit = divmod(rank, len(SYLLABLES))
        syllables.append(SYLLABLES[digit])
    return "".join(syllables) + "n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a corpus of generated abstracts.")
    parser.add_argument("out", type=Path)
    parser.add_argument("--documents", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--graph")
    arguments = parser.parse_args()
    write_corpus(arguments.out, arguments.documents, arguments.seed, arguments.graph)
