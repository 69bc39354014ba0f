"""From documents to their records: extract, link, search."""

from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.linking.linker import CACHE_SIZE, MOST_CONCEPTS, Concept, Linker
from mapping_pipeline.linking.name_table import whole_names
from mapping_pipeline.linking.partial import PartialLinker
from mapping_pipeline.mapping.given import as_candidate, given_links
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.mapping.neighbourhood import Neighbourhoods
from mapping_pipeline.mapping.records import Record, failed_record
from mapping_pipeline.mapping.region import RegionFinder
from mapping_pipeline.mapping.relaxation import Link, RelaxedSearch
from mapping_pipeline.settings import SEARCH_FIELDS
from raks.backends import BackendName
from raks.cycles import without_collection
from raks.search.answer import Answer
from raks.search.engine import Engine
from topic_extraction import Reading
from topic_extraction.selection import repeats

BATCH = 100
SPARE_KEYWORDS = 6
"""Candidates to hold ready beyond the central and marginal ones."""
CUT_OFF = "no path near the paper joins it to the other keywords"
MOST_MATCHES_NEAR = 50
"""Of a keyword that matches many nodes, how many join the paper's neighbourhood."""


class _Plan(NamedTuple):
    """A document's keywords, and its record as it stands if there are none."""

    links: list[Link]
    concepts: list[Concept]
    record: Record


class Mapper:
    """Maps documents onto one graph, on the calling thread.

    A record depends on its document and the fitted model alone.
    """

    def __init__(self, model: Model, backend: BackendName = "auto") -> None:
        graph, settings, extractor, links = (
            model.graph,
            model.settings,
            model.extractor,
            model.links,
        )
        self.model, self.graph, self.settings, self.extractor = model, graph, settings, extractor
        self._engine = Engine(graph, backend, threads=1)
        self._options = settings.search_options()
        names = whole_names(graph, settings)
        extractor.vocabulary = names.look_up
        self._linker = Linker(names, links.graph_kind, links.senses, links.has_english_names)
        self._is_lenient = settings.partial_names or settings.proper_names
        self._resolve = (
            PartialLinker(names, extractor) if self._is_lenient else self._linker
        ).resolve
        background = extractor.model.background
        self._neighbourhoods = Neighbourhoods(graph, background, settings.neighbourhood)
        self._regions = RegionFinder(self._engine, settings)
        self._id_and_label = lru_cache(CACHE_SIZE)(lambda n: (graph.ids[n], graph.labels[n]))
        self._link = lru_cache(CACHE_SIZE)(self._make_link)

    def map(self, documents: Iterable[Document]) -> list[Record]:
        """A record for each document, with subgraphs or the reason that there are none."""
        records: list[Record] = []
        remaining = iter(documents)
        with without_collection():
            while batch := list(islice(remaining, BATCH)):
                records += self._map_batch(batch)
        return records

    def _map_batch(self, documents: list[Document]) -> list[Record]:
        """Take the documents through one stage at a time, which keeps each in the CPU's cache."""
        limit = self.settings.max_characters
        refusals = list(map(self._refusal, documents))
        usable = [one for one, refusal in zip(documents, refusals, strict=True) if not refusal]
        readings = self.extractor.read_many((one.title[:limit], one.text[:limit]) for one in usable)
        plans = list(map(self._plan, usable, readings))
        searches = [self._prepare(*pair) for pair in zip(readings, plans, strict=True)]
        answers = [search.run() if search else None for search in searches]
        for document, (_, _, record), search, answer in zip(
            usable, plans, searches, answers, strict=True
        ):
            if search and answer:
                _complete(record, search, answer)
            if len(document.text) > limit:
                note = f"only the first {limit:,} characters were read (max_characters)"
                record["reason"] = f"{record['reason']}; {note}" if record["reason"] else note
        mapped = (plan.record for plan in plans)
        return [refusal or next(mapped) for refusal in refusals]

    def _refusal(self, document: Document) -> Record | None:
        """The record of a document that has nothing to take keywords from."""
        given = self.settings.method == "given"
        if document.problem is not None:
            return failed_record(document, "unreadable", document.problem)
        if not (document.title.strip() or document.text.strip() or (given and document.keywords)):
            return failed_record(document, "empty", "the document has no title and no text")
        if given and not document.keywords:
            return failed_record(document, "no_keywords", "the authors gave no keywords")
        return None

    def _plan(self, document: Document, reading: Reading) -> _Plan:
        settings = self.settings
        sure, guesses = self._resolve(reading)
        count = settings.keywords + SPARE_KEYWORDS
        record = failed_record(document, "no_keywords", "the graph knows none of its phrases")
        record["concepts"] = list(map(self._describe, sure[:MOST_CONCEPTS]))
        record["guesses"] = list(map(self._describe, guesses))
        if settings.method == "given":
            record["reason"] = "none of the authors' keywords matches a node"
            find = partial(self._find_given, reading)
            links, record["dropped"] = given_links(document.keywords, count, find, self.extractor)
        else:
            links = [self._link(one.text, node) for one, node in self._choose(sure, guesses, count)]
        return _Plan(links, sure, record)

    def _describe(self, concept: Concept) -> dict[str, str | float]:
        candidate, node = concept
        (node_id, label), weight = self._id_and_label(node), round(candidate.score, 3)
        return {"keyword": candidate.text, "id": node_id, "label": label, "weight": weight}

    def _choose(self, sure: list[Concept], guesses: list[Concept], count: int) -> list[Concept]:
        """The keywords in order. Guesses only make up the least that a radial pattern needs."""
        settings = self.settings
        chosen = self.extractor.choose([one.candidate for one in sure], settings.central, count)
        for candidate, _ in guesses:
            wanted = len(chosen) < settings.central + min(settings.marginal, 2)
            if wanted and not repeats(candidate, chosen):
                chosen.append(candidate)
        by_key = {one.candidate.key: one for one in sure + guesses}
        return [by_key[candidate.key] for candidate in chosen]

    def _make_link(self, keyword: str, node: int) -> Link:
        """The keyword, pinned to its node, since a search for its words might find others."""
        if not self._is_lenient and self.settings.match != "contains":
            return Link(keyword, (node,), self.graph.ids[node])
        found = tuple(self.graph.match(keyword, self.settings.match).tolist())
        if node in found and (len(found) == 1 or self.settings.match == "contains"):
            return Link(keyword, found)
        return Link(keyword, (node,), self.graph.ids[node])

    def _find_given(self, reading: Reading, keyword: str) -> Link | None:
        if self._is_lenient or self.settings.match == "contains":
            nodes = tuple(self.graph.match(keyword, self.settings.match).tolist())
            return Link(keyword, nodes) if nodes else None
        candidate = as_candidate(keyword)
        node = self._linker.choose(self._linker.senses(candidate), candidate.key, reading)
        return None if node is None else self._link(keyword, node)

    def _prepare(self, reading: Reading, plan: _Plan) -> RelaxedSearch | None:
        """A document's search, in its own part of the graph; or None if it has no keywords."""
        settings, record = self.settings, plan.record
        links, region = plan.links, None
        if not links:
            return None
        if settings.neighbourhood:
            own = [node for link in links for node in link.nodes[:MOST_MATCHES_NEAR]]
            own += [node for _, node in plan.concepts[:MOST_CONCEPTS]]
            region, links, lost, is_wider = self._regions.find(
                links, self._neighbourhoods.of(reading, own)
            )
            record["relaxed"] = ["wider"] * is_wider + ["other_candidate"] * bool(lost)
            record["dropped"] += [{"keyword": link.keyword, "reason": CUT_OFF} for link in lost]
        counts, is_given = (settings.central, settings.marginal), settings.method == "given"
        return RelaxedSearch(self._engine, self._options, links, counts, is_given, region)


def _complete(record: Record, search: RelaxedSearch, answer: Answer) -> None:
    """Write a search's outcome into its document's record."""
    query, results = answer.query, record.pop("results")
    results += answer.plain_results()
    record.update(
        status="ok" if results else "over_budget" if answer.partial else "no_subgraph",
        reason=answer.reason,
        partial=answer.partial,
        central=list(query.central),
        marginal=list(query.marginal),
        relaxed=list(dict.fromkeys(record["relaxed"] + search.steps)),
        dropped=record["dropped"] + search.dropped,
        pinned=dict(query.pinned),
        **({"within": search.region.ids} if search.region else {}),
        **({"origins": True} if query.origins else {}),
        **{name: getattr(query.options, name) for name in SEARCH_FIELDS},
        results=results,
    )
    record["beam"] = query.options.beam_width
