"""Which papers a query finds. report/assets/search.js does the same in the page."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.corpus.metadata import metadata_of
from mapping_pipeline.review.lexicon import TEXT_COLUMNS, Lexicon, LexiconBuilder, searched_text
from mapping_pipeline.review.papers import Papers, shown_fields
from mapping_pipeline.review.query import Operation, Query, Words, Years, name_of, parse, terms_of
from mapping_pipeline.review.terms import BY_ACRONYM, BY_WORDS, MATCHES, Term, Terms
from mapping_pipeline.review.words import column_key, fold
from raks.cycles import without_collection
from raks.errors import RaksError
from raks.graph.store import Graph

MOST_EVIDENCE = 5

Ways = dict[str, int]
"""A paper's own words that match a term, each with its way to match."""


class Hit(NamedTuple):
    """A paper that was found, one of MATCHES, and the paper's own words that matched."""

    row: int
    match: str
    evidence: list[str]


class Found(NamedTuple):
    """The hits, and a line on the parts of the query that matched nothing, or ""."""

    hits: list[Hit]
    advice: str


class Finder:
    """Searches a run."""

    def __init__(self, lexicon: Lexicon, papers: Papers) -> None:
        self.lexicon, self.papers = lexicon, papers
        self.terms = Terms(lexicon, papers.network.labels)

    @classmethod
    def of(cls, papers: Papers, documents: Iterable[Document], graph: Graph | None) -> "Finder":
        """Learn the words of a run's documents."""
        builder = LexiconBuilder()
        with without_collection():
            for document in documents:
                builder.add(document)
            return cls(builder.build(papers, graph), papers)

    def find(self, typed: str, documents: Iterable[Document]) -> Found:
        """The papers that match: first those that match in the title, then the surest."""
        typed = normalize("NFC", typed).strip()
        own = self.papers.rows.get(typed)
        by_id = [] if own is None else [Hit(own, MATCHES[BY_WORDS], [typed])]
        try:
            query = parse(typed, self.lexicon.columns)
        except RaksError:
            if by_id:  # An id need not be a sound query.
                return Found(by_id, "")
            raise
        parts = dict.fromkeys(terms_of(query))
        terms = {part: self.terms.of(part.text) for part in parts if isinstance(part, Words)}
        counts = Counter(dict.fromkeys(parts, 0))
        ranked = [(False, BY_WORDS, hit) for hit in by_id]
        for row, document in enumerate(documents):
            paper = _Paper(self, row, document)
            ways = {
                part: paper.in_years(part)
                if isinstance(part, Years)
                else paper.ways(part.column, terms[part])
                for part in parts
            }
            counts.update(part for part in parts if ways[part])
            if row != own and (found := _matches(query, ways)) is not None:
                way = max((min(one.values()) for one in found), default=BY_WORDS)
                in_title = all(any(word in document.title for word in one) for one in found)
                words = _distinct([word for one in found for word in one])
                ranked.append((not in_title, way, Hit(row, MATCHES[way], words)))
        hits = [hit for *_, hit in sorted(ranked)]
        return Found(hits, "" if by_id else _advice(counts, bool(hits)))


class _Paper:
    """One paper, of which only as much is prepared as the query needs."""

    def __init__(self, finder: Finder, row: int, document: Document) -> None:
        self._finder, self._row, self._document = finder, row, document

    def in_years(self, years: Years) -> Ways:
        year = self._finder.papers.years[self._row]
        return {str(year): BY_WORDS} if years.first <= year <= years.last else {}

    def ways(self, column: str, term: Term) -> Ways:
        if column:
            return self._in_columns(self._finder.lexicon.columns_named(column), term)
        ways = dict.fromkeys(term.phrase.found_in(*self._text), BY_WORDS)
        for variant, others in term.variants:
            for words in () if self._row in others else variant.found_in(*self._text):
                ways.setdefault(words, BY_ACRONYM)
        for keyword, concept in self._finder.papers.named(self._row) if term.concepts else ():
            if concept in term.concepts:
                ways.setdefault(keyword, term.concepts[concept])
        return ways

    def _in_columns(self, columns: list[str], term: Term) -> Ways:
        ways: Ways = {}
        for name, cell in self._cells:
            if name in columns:
                phrase = term.phrase if name in TEXT_COLUMNS else term.exact
                text = normalize("NFC", cell)
                ways |= dict.fromkeys(phrase.found_in(text, fold(text)), BY_WORDS)
        return ways

    @cached_property
    def _text(self) -> tuple[str, str]:
        text = searched_text(self._document)
        return text, fold(text)

    @cached_property
    def _cells(self) -> list[tuple[str, str]]:
        document = self._document
        texts = document.title, " |\n".join(document.keywords), document.text
        fields = [(column_key(name), cell) for name, cell in shown_fields(metadata_of(document))]
        return [*zip(TEXT_COLUMNS, texts, strict=True), *fields]


def _matches(query: Query, ways: Mapping[Words | Years, Ways]) -> list[Ways] | None:
    """The evidence of each part that a paper matches by, or None if it does not match."""
    if not isinstance(query, Operation):
        return [ways[query]] if ways[query] else None
    parts = [_matches(part, ways) for part in query.parts]
    if query.operator == "NOT":
        return [] if parts[0] is None else None
    if query.operator == "AND" and None in parts:
        return None
    found = [one for part in parts for one in part or ()]
    if query.operator == "AND":
        return found
    if all(part is None for part in parts):
        return None
    # One alternative is enough, so the surest of them says how the paper matches.
    either: Ways = {}
    for one in found:
        for words, way in one.items():
            either[words] = min(way, either.get(words, way))
    return [either] if either else []


def _advice(counts: Mapping[Words | Years, int], has_hits: bool) -> str:
    missing = [part for part, count in counts.items() if not count]
    if not missing:
        each = ", ".join(f"{name_of(part)} {count:,}" for part, count in counts.items())
        return "" if has_hits else f"no paper fits the whole query; its parts match: {each}"
    advice = f"nothing matches {' or '.join(map(name_of, missing))}"
    texts = "\n".join(part.text for part in missing if isinstance(part, Words))
    if column := re.search(r"([^\s:]+):[A-Za-z]", texts):
        return f"{advice}; there is no column {column[1]}"
    if re.search(" (?:and|or|not) ", texts):
        return f"{advice}; as operators, AND, OR and NOT are written in capitals"
    if " " in texts:
        return f"{advice}; to find words that are apart in the text, put commas between them"
    return advice


def _distinct(words: list[str]) -> list[str]:
    """The first few, without those that differ from an earlier one only in case."""
    firsts: dict[str, str] = {}
    for one in words:
        firsts.setdefault(fold(one), one)
    return list(firsts.values())[:MOST_EVIDENCE]
