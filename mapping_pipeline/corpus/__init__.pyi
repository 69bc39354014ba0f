from .columns import Columns
from .document import Document, checked_documents
from .duplicates import DuplicateFinder
from .in_memory import documents_of
from .metadata import Metadata, metadata_of
from .reading import read_corpus
from .sources import fingerprint_corpus
from .summary import CorpusSummary

__all__ = [
    "Columns",
    "CorpusSummary",
    "Document",
    "DuplicateFinder",
    "Metadata",
    "checked_documents",
    "documents_of",
    "fingerprint_corpus",
    "metadata_of",
    "read_corpus",
]
