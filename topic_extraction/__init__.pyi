from .candidates import Candidate, Known, Vocabulary
from .extractor import KeywordExtractor, Reading
from .options import ExtractorOptions
from .selection import choose_keywords

__all__ = [
    "Candidate",
    "ExtractorOptions",
    "KeywordExtractor",
    "Known",
    "Reading",
    "Vocabulary",
    "choose_keywords",
]
