"""Text that repeats a record structure, in a layout that has no dialect of its own."""

import re
from collections import Counter

from mapping_pipeline.corpus.columns import GENERAL, Columns, find_roles, simplified
from mapping_pipeline.corpus.formats.dialects import Dialect
from mapping_pipeline.corpus.formats.lines import is_near_the_top
from mapping_pipeline.corpus.formats.sections import without_references
from mapping_pipeline.corpus.record import listed

# "Title: ...", "{Title}: ...", "TI  - ..." and "TI- ...".
_LABEL = r"[ \t]{0,4}\{?([^\W\d_][\w/()' -]{0,39}?)\}?(?:[ \t]*[:：](?!//)|(?<=[A-Z\d])[ \t]*- )"
_LABELLED_LINE = re.compile(f"^{_LABEL}", re.MULTILINE)
_BETWEEN_RECORDS = r"(?i:\W*+(?:(?:record|document|result|item)\W*+)?\d*+(?: of \d+)?\W*+)$"
_RECORD_NUMBER = r"(?i:\W*+(?:record|document|result|item)\W*+\d++(?: of \d+)?\W*+$)"
_SECTION = re.compile(r"background|objectives?|aims?|purpose|methods?|results?|conclusions?")
_FIELD = re.compile(r"abstract|authors?|keywords?|doi|pmid|title|source|journal")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_CITATION = re.compile(
    r"(?i:doi[.:]|PMID)|^\W{0,3}\d+[.:)\]] |\((?:19|20)\d\d[a-z]?\)\.|\b[A-Z]\.[ ,].*\b[A-Z]\.[ ,]"
)
_FEWEST_RECORDS = 3
# A paper that shows examples of records has fewer of them than one in this many characters.
_MAX_RECORD_LENGTH = 20_000


def infer_dialect(sample: str, columns: Columns) -> Dialect | None:
    """A dialect for `Label: value` lines in which a title's label and another keep coming back."""
    lines = list(_LABELLED_LINE.finditer(sample))
    counts = Counter(found[1] for found in lines)
    repeated = tuple(label for label, count in counts.items() if count > 1)
    roles = find_roles(repeated, columns)
    if not roles.title:
        return None
    title = max(roles.title, key=counts.__getitem__)
    records = counts[title]
    regular = [label for label in repeated if records / 2 < counts[label] <= records]
    start = next(found.start() for found in lines if found[1] == title)
    is_dense = records * _MAX_RECORD_LENGTH > len(sample) and is_near_the_top(start, sample)
    if len(regular) < 2 or not is_dense:
        return None
    every_role = find_roles(tuple(counts), columns)
    in_every_record = [label for label in regular if counts[label] == records]
    known = {label for label in counts if counts[label] > records / 10 and label in repeated}
    known = {label for label in known if not _SECTION.fullmatch(simplified(label))}
    ids = [label for label in roles.id if counts[label] < 1.5 * records]  # Others are lists.
    return Dialect(
        line=_LABEL,
        mark="",
        known=known.union(*every_role),
        prose={title, *every_role.text},
        usual_names=GENERAL,
        once=[_RECORD_NUMBER, *(rf"\W*+{re.escape(label)}\}}?\s*(?:[:：]|- )" for label in ids)],
        starts={title, in_every_record[0]},
        ignored=_BETWEEN_RECORDS,
        has_loose_tags=True,
    )


def describe_repeats(sample: str) -> str | None:
    """What a text looks like, if that is many records. None for one document."""
    if labels := _record_labels(without_references(sample)):
        return f"a list of records, each with {listed(labels[:4])}"
    # A numbered list of citations is what `without_references` drops, so the whole sample counts.
    for separator in (r"\n\s*\n", r"\n"):
        items = [" ".join(item.split()) for item in re.split(separator, sample.strip())]
        cited = [item for item in items if len(item) < 1000 and _is_citation(item)]
        if len(cited) >= _FEWEST_RECORDS and sum(map(len, cited)) > 0.8 * sum(map(len, items)):
            return "a list of citations"
    return None


def _record_labels(text: str) -> list[str]:
    """The labels that come back all through a text, if they are those of records."""
    places: dict[str, list[int]] = {}
    for found in _LABELLED_LINE.finditer(text):
        if not _SECTION.fullmatch(found[1].lower()):
            places.setdefault(found[1], []).append(found.start())
    spread = [
        label
        for label, at in places.items()
        if len(at) >= max(_FEWEST_RECORDS, len(text) / _MAX_RECORD_LENGTH)
        and at[-1] - at[0] > len(text) / 3
    ]
    fields = [label for label in spread if _FIELD.fullmatch(simplified(label))]
    if len(fields) > 1 or any(simplified(label) in ("abstract", "pmid") for label in fields):
        return fields
    # Other labels count if three or more take strict turns, which a transcript's speakers do not.
    for count in dict.fromkeys(len(places[label]) for label in spread):
        labels = [label for label in spread if len(places[label]) == count]
        turns = [
            at for turn in zip(*(places[label] for label in labels), strict=True) for at in turn
        ]
        if len(labels) >= 3 and turns == sorted(turns):
            return labels
    return []


def _is_citation(item: str) -> bool:
    return bool(_YEAR.search(item) and _CITATION.search(item))
