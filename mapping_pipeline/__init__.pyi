from .clustering import Agreement, Cluster, ClusterModel, Clusters, count_features, fit_clusters
from .corpus import Columns, Document, read_corpus
from .experiments import Design, reproduce
from .export import export_run
from .pipeline import run_pipeline
from .report import map_svg, subgraph_svg, trends_svg, write_answer_page, write_report
from .review import Review
from .run import Added, Run, Summary, add_papers, cluster_run, edit_clusters, map_corpus
from .settings import Settings, load_settings
from .topic_map import TopicMap
from .transformer import SubgraphVectorizer

__all__ = [
    "Added",
    "Agreement",
    "Cluster",
    "ClusterModel",
    "Clusters",
    "Columns",
    "Design",
    "Document",
    "Review",
    "Run",
    "Settings",
    "SubgraphVectorizer",
    "Summary",
    "TopicMap",
    "add_papers",
    "cluster_run",
    "count_features",
    "edit_clusters",
    "export_run",
    "fit_clusters",
    "load_settings",
    "map_corpus",
    "map_svg",
    "read_corpus",
    "reproduce",
    "run_pipeline",
    "subgraph_svg",
    "trends_svg",
    "write_answer_page",
    "write_report",
]
