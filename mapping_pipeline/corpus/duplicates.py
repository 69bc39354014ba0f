"""Finding the papers that a corpus holds twice, as it does when databases are merged."""

from collections.abc import Iterator
from typing import NamedTuple

import mapping_pipeline.corpus.title_keys as title_keys
from mapping_pipeline.corpus.comparison import Agreement, Paper, compare, reduced
from mapping_pipeline.corpus.document import Document

# Of the papers that share a key, only the latest are compared, to keep the time linear.
_MAX_COMPARED = 32
_SHORT_TITLE_BYTES = 30
_END_BYTES = 10
_MIN_SHARED_WORDS = 3
_MIN_SHARE_OF_WORDS = 0.7
# One author's abstracts for a meeting are shorter than this, and so may share their pages.
_PAGES_OF_AN_ARTICLE = 3
# The letters about one paper, with its authors' reply, seldom take more.
_PAGES_OF_LETTERS = 5


class _Chain(NamedTuple):
    """The papers that share a key, latest first."""

    paper: Paper
    earlier: "_Chain | None"


class DuplicateFinder:
    """Tells, for each document of a stream, which earlier one it repeats.

    Two documents are one paper if their titles agree, and their DOIs, abstracts, years or pages
    bear that out, and nothing shows that they were printed apart. docs/formats.md has the rules.
    About a kilobyte is kept of each, whatever its length.

    Example:
        >>> finder = DuplicateFinder()
        >>> year = {"year": "2020"}
        >>> finder.first_of(Document("a", "Pruning trees on small sensors", fields=year))
        >>> finder.first_of(Document("b", "PRUNING TREES ON SMALL SENSORS.", fields=year))
        'a'
        >>> finder.first_of(Document("c", "Erratum: Pruning trees on small sensors", fields=year))
    """

    def __init__(self) -> None:
        self._chains: dict[object, _Chain] = {}

    def first_of(self, document: Document) -> str | None:
        """The id of the first document that this one repeats, or None. It is then remembered."""
        if document.problem:
            return None
        paper = reduced(document)
        keys = _keys(paper)
        candidates = dict.fromkeys(
            other for key in keys for other in _latest(self._chains.get(key))
        )
        first_id = _first_match(paper, list(candidates))
        if first_id is not None:
            # A repeat is remembered too: it may add the DOI by which a third copy is found.
            paper = paper._replace(first_id=first_id)
        for key in keys:
            self._chains[key] = _Chain(paper, self._chains.get(key))
        return first_id


def _keys(paper: Paper) -> list[object]:
    """What a copy is likely to share with this paper, surest first."""
    place = paper.first_page and paper.volume and (paper.volume, paper.first_page)
    keys: list[object] = [paper.doi, place, paper.title]
    if paper.surname and paper.words:  # A slip or a subtitle leaves one end of a title as it is.
        surname = paper.surname.split()[-1]
        keys += [surname + paper.words[:_END_BYTES], paper.words[-_END_BYTES:] + surname]
    return list(filter(None, keys))


def _latest(chain: _Chain | None) -> Iterator[Paper]:
    for _ in range(_MAX_COMPARED):
        if chain is None:
            return
        yield chain.paper
        chain = chain.earlier


def _first_match(paper: Paper, candidates: list[Paper]) -> str | None:
    for other in candidates:
        agree = compare(paper, other)
        if agree.doi and _agree_beside_the_doi(paper, other, agree):
            return other.first_id
        if agree.is_same_place and _agree_beside_the_pages(paper, other, agree):
            return other.first_id
        if _agree_beside_the_title(paper, other, agree):
            # A copy that says little must not join two papers that were printed apart.
            copies = (
                compare(paper, copy) for copy in candidates if copy.first_id == other.first_id
            )
            if not any(copy.volume is False and copy.is_other_place for copy in copies):
                return other.first_id
    return None


def _agree_beside_the_doi(one: Paper, other: Paper, agree: Agreement) -> bool:
    """Conference abstracts often carry their supplement's DOI, so the DOI alone is not enough."""
    if one.title == other.title != 0:
        return not (title_keys.is_generic(one.words) and agree.authors is False)
    if one.has_volume_doi:
        return False
    if not (one.title and other.title):
        return agree.abstract is not False
    if not title_keys.have_same_marks(one.words, other.words):
        return False
    if agree.abstract or agree.authors is False:
        return bool(agree.abstract)
    if _are_in_two_languages(one, other):
        return True  # One database has the title in translation.
    shared, fewest, _ = title_keys.overlap(one.words, other.words)
    if agree.abstract is False:
        return shared == fewest >= _MIN_SHARED_WORDS
    return shared == fewest or shared >= max(_MIN_SHARED_WORDS, _MIN_SHARE_OF_WORDS * fewest)


def _agree_beside_the_pages(one: Paper, other: Paper, agree: Agreement) -> bool:
    """On the same pages, a title may have lost its subtitle, gained a remark or been translated."""
    if _years_apart(one, other) > 1 or not (one.title and other.title):
        return False
    pages = 1 + min(paper.last_page - paper.first_page for paper in (one, other))
    if agree.authors is False:  # Letters share a title and pages; else a name is misspelt.
        return one.title == other.title and pages > _PAGES_OF_LETTERS and agree.doi is not False
    shared, fewest, most = title_keys.overlap(one.words, other.words)
    # Where every paper starts at page 1, the pages do not single one out.
    is_article = pages >= _PAGES_OF_AN_ARTICLE and one.first_page > 1
    if agree.authors and is_article and agree.doi is not False:
        is_translated = (
            one.is_translated or other.is_translated or _are_in_two_languages(one, other)
        )
        return shared >= _MIN_SHARE_OF_WORDS * fewest or bool(is_translated and agree.venue)
    if agree.doi is False:  # JSTOR gives its own DOI to what has one already.
        return bool(agree.authors) and shared == most and is_article
    if not (agree.authors or title_keys.have_same_marks(one.words, other.words)):
        return False
    is_telling = fewest >= _MIN_SHARED_WORDS and not title_keys.is_generic(one.words)
    return shared == fewest if is_telling else shared == most and bool(agree.venue)


def _agree_beside_the_title(one: Paper, other: Paper, agree: Agreement) -> bool:
    if agree.is_other_place or one.is_notice != other.is_notice or not one.title:
        return False
    if one.title != other.title and not _is_respelt(one, other, agree):
        return False
    is_generic = title_keys.is_generic(one.words)
    # Two DOIs are two papers, unless one may be a preprint's.
    if agree.doi is False and (is_generic or agree.authors is False or agree.venue is not None):
        return False
    if agree.abstract:
        return True
    if is_generic or agree.authors is False or not _are_of_one_time(one, other, agree):
        return False
    if agree.doi is False:
        return bool(agree.authors) and len(one.words) >= _SHORT_TITLE_BYTES
    return len(one.words) >= _SHORT_TITLE_BYTES or agree.abstract is not False


def _is_respelt(one: Paper, other: Paper, agree: Agreement) -> bool:
    """Whether one author's titles differ by slips alone or, in one issue, by a subtitle."""
    if not (agree.authors and title_keys.have_same_marks(one.words, other.words)):
        return False
    shared, fewest, most = title_keys.overlap(one.words, other.words)
    may_be_cut = agree.abstract or (agree.volume and agree.issue)
    return shared > _MIN_SHARED_WORDS and shared == (fewest if may_be_cut else most)


def _are_of_one_time(one: Paper, other: Paper, agree: Agreement) -> bool:
    """The same year; or, by the same author, none or the next, as when print follows online."""
    if not (one.year and other.year):
        return bool(agree.authors)
    is_ahead_of_print = agree.venue and bool(one.volume) != bool(other.volume)
    is_borne_out = agree.authors and (agree.volume or is_ahead_of_print)
    return _years_apart(one, other) <= (1 if is_borne_out else 0)


def _are_in_two_languages(one: Paper, other: Paper) -> bool:
    return title_keys.is_foreign(one.words) != title_keys.is_foreign(other.words)


def _years_apart(one: Paper, other: Paper) -> int:
    return abs(one.year - other.year) if one.year and other.year else 0
