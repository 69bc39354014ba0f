"""The paragraph on a run's methods, to paste into a paper."""

from collections.abc import Iterator

from mapping_pipeline.clustering import Clusters
from mapping_pipeline.report.pictures.svg import counted
from mapping_pipeline.review.graphs import graph_name
from mapping_pipeline.review.papers import Papers
from mapping_pipeline.run import Run
from mapping_pipeline.run.news import fitted_corpus

RAKS_PAPER = (
    "Yang, Y. and Tung, A. K. H. (2020). Efficient Radial Pattern Keyword Search on Knowledge "
    "Graphs in Parallel. arXiv:2001.06770."
)
NAMED_FILES = 5
_KEYWORDS = {
    "tfidf": "ranked by TF-IDF",
    "lda": "ranked by an LDA topic model",
    "given": "taken from the authors' keywords",
}
_FEATURES = {"text": "words", "graph": "subgraphs", "fused": "words, concepts and subgraphs"}
_SEARCH_SETTINGS = ("k", "beam", "alpha", "gamma", "max_level", "rule")


def methods_paragraph(run: Run, papers: Papers, clusters: Clusters | None) -> str:
    """The counts, versions and settings, as the run recorded them."""
    sentences = [*_corpus(run, papers), *_mapping(run, papers)]
    if clusters:
        sentences += _clustering(clusters)
    sentences += _additions(run, clusters)
    return " ".join(sentences)


def sources_to_cite(run: Run) -> list[str]:
    """The method's paper, and the graph's credit."""
    credit = run.manifest.graph.credit
    return [RAKS_PAPER, *([f"Knowledge graph: {credit}"] if credit else [])]


def _corpus(run: Run, papers: Papers) -> Iterator[str]:
    manifest, bare = run.manifest, papers.has_abstract.count(False)
    names = [source["name"] for source in manifest.corpus.sources]
    files = ", ".join(names) if len(names) <= NAMED_FILES else counted(len(names), "file")
    versions = dict(manifest.versions)
    program = f"raks {versions.pop('raks', '')}".rstrip()
    libraries = ", ".join(f"{name} {version}" for name, version in versions.items())
    yield (
        f"We analysed {counted(len(papers), 'record')}{files and f' from {files}'} "
        f"with {program}{libraries and f' ({libraries})'}."
    )
    if bare:
        yield f"There was no abstract in {bare:,}, so only titles and keywords were used for those."
    if repeats := len(papers.duplicate_of):
        unique = counted(len(papers) - repeats, "unique paper")
        yield f"Setting aside {counted(repeats, 'duplicate')}, found automatically, left {unique}."
    elif manifest.settings.get("find_duplicates"):
        yield "No duplicates were found."


def _mapping(run: Run, papers: Papers) -> Iterator[str]:
    settings, graph, name = run.manifest.settings, run.manifest.graph, graph_name(run)
    source = "a graph of the corpus's own terms"
    if name:
        source = f"the graph “{name}”" + (", grown with the corpus's terms" * graph.is_grown)
    yield (
        f"Each paper's keywords were {_KEYWORDS[settings['method']]} "
        f"({settings['central']} central, up to {settings['marginal']} marginal) and linked to "
        f"{source} ({graph.nodes:,} nodes, {graph.edges:,} edges)."
    )
    if papers.has_own_graphs:
        yield (
            "For each paper, the graph was extended with its own terms, and with edges between "
            "concepts that one of its sentences relates; an edge's label quotes that sentence."
        )
    if run.manifest.model.taken_from:
        yield "The keyword model was that of an earlier run."
    search = ", ".join(f"{key} = {settings[key]}" for key in _SEARCH_SETTINGS if key in settings)
    yield (
        f"Radial pattern keyword search (RAKS; Yang and Tung, 2020; {search}) gave a subgraph for "
        f"{run.summary.with_subgraph:,} of the records."
    )


def _additions(run: Run, clusters: Clusters | None) -> Iterator[str]:
    if not (additions := run.manifest.additions):
        return
    first = additions[0].before.documents
    versions = " and ".join(dict.fromkeys(addition.version for addition in additions))
    yield (
        f"After the first {counted(first, 'record')}, {len(run) - first:,} came in "
        f"{counted(len(additions), 'update')}, which raks {versions} mapped with the same keyword "
        "model and graph."
    )
    if clusters and (fitted := fitted_corpus(run, clusters.model).documents) < len(run):
        yield (
            f"The clusters were made before the last {counted(len(run) - fitted, 'record')}, and "
            "each new paper was put in the nearest."
        )


def _clustering(clusters: Clusters) -> Iterator[str]:
    model = clusters.model
    vectors = f"sentence vectors from {model.encoder}" if model.encoder else "supplied vectors"
    yield (
        f"The papers were put in {counted(len(clusters.clusters), 'cluster')} by k-means on their "
        f"{_FEATURES[clusters.features]} (seed {clusters.seed})"
        + (f", together with {vectors}." if model.embedding_size else ".")
    )
    if clusters.is_edited:
        yield "The clusters were then corrected by hand."
