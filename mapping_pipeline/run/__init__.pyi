from .adding import add_papers
from .correcting import edit_clusters
from .creating import map_corpus
from .creating_clusters import Agreement, cluster_run
from .news import Added
from .reading import Run
from .stored_clusters import Cluster, Clusters
from .summary import Summary

__all__ = [
    "Added",
    "Agreement",
    "Cluster",
    "Clusters",
    "Run",
    "Summary",
    "add_papers",
    "cluster_run",
    "edit_clusters",
    "map_corpus",
]
