"""LDA's topics as a reader meets them: named by their phrases, in a table and in each record."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mapping_pipeline.growth.uses import Use
from mapping_pipeline.linking.concepts import Node
from raks.files import write_csv
from topic_extraction import Reading
from topic_extraction.model import KeywordModel

TOPICS_FILE = "topics.csv"
PHRASES, PHRASES_IN_NAME = 15, 3
LEADING_CONCEPTS = 10
LONE_WORD = 0.5
"""The weight of a single word, as "protocol" says less of a topic than "routing protocol"."""


def topic_phrases(
    papers: Sequence[Sequence[Use]], label: Callable[[Node], str | None]
) -> dict[str, list[str]]:
    """By each topic's number, the labels that the sample uses most, and mostly, under it."""
    uses = Counter[tuple[int, str]]()
    for paper in papers:
        for use in paper[:LEADING_CONCEPTS]:
            if use.topic is not None and (name := label(use.node)):
                uses[use.topic, name] += 1
    totals = Counter[str]()
    for (_, name), count in uses.items():
        totals[name] += count
    merits = {
        (topic, name): count**2 / totals[name] * (1 if " " in name else LONE_WORD)
        for (topic, name), count in uses.items()
    }
    phrases: dict[str, list[str]] = {}
    for topic, name in sorted(merits, key=lambda use: (use[0], -merits[use], use[1])):
        own, words = phrases.setdefault(str(topic), []), set(name.split())
        others = [set(other.split()) for other in own]
        if len(own) < PHRASES and not any(words <= other or other <= words for other in others):
            own.append(name)
    return phrases


def described_topics(model: KeywordModel, phrases: Mapping[str, list[str]]) -> list[list[str]]:
    """Each topic's phrases, or its likeliest words if it has none."""
    if model.word_topics is None:
        return []
    best = (-model.word_topics).argsort(axis=0, kind="stable")[:PHRASES].T.tolist()
    words = ([model.background.words[row] for row in rows] for rows in best)
    return [phrases.get(str(topic)) or own for topic, own in enumerate(words)]


def write_topics(folder: Path, topics: list[list[str]]) -> None:
    """Write the table of topics into a model's folder."""
    rows = ((number, _name(own), "; ".join(own)) for number, own in enumerate(topics))
    write_csv(folder / TOPICS_FILE, ("topic", "name", "phrases"), rows)


def topics_of_record(
    reading: Reading, keywords: Sequence[str], topics: list[list[str]]
) -> list[dict[str, Any]]:
    """A paper's dominant topic, and the others that gave it keywords, each with those."""
    candidates = {candidate.text: candidate for candidate in reading.candidates}
    found: dict[int, list[str]] = {topic: [] for topic in reading.topics}
    for keyword in keywords if found else ():
        found[[*reading.topics][candidates[keyword].topic_rank]].append(keyword)
    return [
        {
            "topic": topic,
            "name": _name(topics[topic]),
            "share": reading.topics[topic],
            "keywords": own,
        }
        for rank, (topic, own) in enumerate(found.items())
        if own or not rank
    ]


def _name(phrases: list[str]) -> str:
    return ", ".join(phrases[:PHRASES_IN_NAME])
