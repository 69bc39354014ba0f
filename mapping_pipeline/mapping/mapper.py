"""From documents to their records: extract, link, search."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import islice

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.linking.concepts import Concept
from mapping_pipeline.linking.linker import CACHE_SIZE
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.mapping.own_planning import OwnGraphPlanner
from mapping_pipeline.mapping.planning import Plan, Planner
from mapping_pipeline.mapping.records import Record, failed_record
from mapping_pipeline.mapping.relaxation import RelaxedSearch
from mapping_pipeline.mapping.topics import topics_of_record
from mapping_pipeline.settings import SEARCH_FIELDS
from raks.backends import BackendName
from raks.cycles import without_collection
from raks.search.engine import Engine
from topic_extraction import Reading

BATCH = 100
CUT_OFF = "no path near the paper joins it to the other keywords"


class Mapper:
    """Maps documents onto one graph, on the calling thread.

    A record depends on its document and the fitted model alone.
    """

    def __init__(self, model: Model, backend: BackendName = "auto") -> None:
        graph, settings = model.graph, model.settings
        self.model, self.graph, self.settings = model, graph, settings
        self._engine = Engine(graph, backend, threads=1)
        self._options = settings.search_options()
        self._planner = (OwnGraphPlanner if model.has_paper_graphs else Planner)(
            model, self._engine
        )
        self._topics = model.topics()
        self._id_and_label = lru_cache(CACHE_SIZE)(lambda n: (graph.ids[n], graph.labels[n]))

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
        texts = ((one.title[:limit], one.text[:limit]) for one in usable)
        readings = self.model.extractor.read_many(texts)
        plans = self._planner.plans(usable, readings)
        mapped = map(self._record, usable, readings, plans)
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

    def _record(self, document: Document, reading: Reading, plan: Plan) -> Record:
        settings = self.settings
        reason = "the graph knows none of its phrases"
        if settings.method == "given":
            reason = "none of the authors' keywords matches a node"
        record = failed_record(document, "no_keywords", reason)
        record["concepts"] = [self._describe(one, plan) for one in plan.concepts]
        record["guesses"] = [self._describe(one, plan) for one in plan.guesses]
        record["dropped"] = plan.unmatched
        if plan.scope.links:
            self._search(record, plan)
        if self._topics:
            keywords = record["central"] + record["marginal"]
            record["topics"] = topics_of_record(reading, keywords, self._topics)
        if len(document.text) > (limit := settings.max_characters):
            note = f"only the first {limit:,} characters were read (max_characters)"
            record["reason"] = f"{record['reason']}; {note}" if record["reason"] else note
        return record

    def _describe(self, concept: Concept, plan: Plan) -> dict[str, str | float]:
        candidate, node = concept
        node_id, label = (
            (node, plan.labels[node]) if isinstance(node, str) else self._id_and_label(node)
        )
        weight = round(candidate.score, 3)
        return {"keyword": candidate.text, "id": node_id, "label": label, "weight": weight}

    def _search(self, record: Record, plan: Plan) -> None:
        """Run a paper's search, and write the outcome into its record."""
        settings, (region, links, lost, is_wider) = self.settings, plan.scope
        counts, is_given = (settings.central, settings.marginal), settings.method == "given"
        search = RelaxedSearch(self._engine, self._options, links, counts, is_given, region)
        answer = search.run()
        query, results = answer.query, record.pop("results") + answer.plain_results()
        steps = ["wider"] * is_wider + ["other_candidate"] * bool(lost) + search.steps
        cut_off = [{"keyword": link.keyword, "reason": CUT_OFF} for link in lost]
        record.update(
            status="ok" if results else "over_budget" if answer.partial else "no_subgraph",
            reason=answer.reason,
            partial=answer.partial,
            central=list(query.central),
            marginal=list(query.marginal),
            relaxed=list(dict.fromkeys(steps)),
            dropped=record["dropped"] + cut_off + search.dropped,
            pinned=dict(query.pinned),
            **({"within": region.ids} if region else {}),
            **({"extra": region.extra} if region and region.extra else {}),
            origins=True,
            **{name: getattr(query.options, name) for name in SEARCH_FIELDS},
            results=results,
        )
        record["beam"] = query.options.beam_width
