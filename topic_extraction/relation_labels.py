"""Labels that quote a sentence, and claim nothing that it does not.

The words between two mentions are a label only where they relate just those two, and where nothing
else in the sentence denies or doubts them.
"""

import re

from topic_extraction import lexicon as lex
from topic_extraction.clauses import MENTION, SUFFIX, Clause, Unit
from topic_extraction.english import (
    CHANGES,
    DOUBTING,
    LIGHT_NOUNS,
    LINKING_SUFFIXES,
    NEGATING,
    POLAR,
)
from topic_extraction.languages import ENGLISH

LONGEST_LABEL = 7
"""In words."""
LEADING_IDEAS = 8
"""These are likely to be nodes themselves, so no label passes over one."""

_PHRASE = f"[{MENTION}{lex.NOUN}]"
_HELPERS = f"[{lex.BEFORE_VERB}{lex.AUXILIARY}{lex.VERB}{lex.ADVERB}{lex.TO}]*"
_VERB = f"(?:[{lex.AUXILIARY}{lex.VERB}]|{lex.FILLER}(?={lex.PREPOSITION}))"
_COMPLEMENT = f"[{MENTION}{lex.NOUN}{lex.ADJECTIVE}{lex.FILLER}]"
_LINK = f"[{lex.PREPOSITION}{lex.TO}]"
_LABELS = (
    SUFFIX,  # drug-induced delirium
    f"{lex.PREPOSITION}(?:{lex.VERB}|{_PHRASE}{_LINK})?",  # for; for detecting; after the start of
    f"{_HELPERS}{_VERB}{lex.ADVERB}?(?:{_COMPLEMENT}?{_LINK}{lex.VERB}?)?",  # may raise the risk of
    f"(?<={lex.CONJUNCTION}){_PHRASE}{_LINK}{lex.VERB}?",  # , a tool for
)
# The other members of either mention's list are passed over: "A and B reduce C, D and E".
_BETWEEN = re.compile(
    f"(?:{lex.CONJUNCTION}+{_PHRASE})*?{lex.CONJUNCTION}?"
    f"(?P<label>{'|'.join(_LABELS)})(?:{_PHRASE}{lex.CONJUNCTION}+)*"
)
_FREE_PREPOSITIONS = ("after", "among", "during", "following", "in", "of")
"""They hold of the noun before them, even where that is inside a longer phrase."""
_PREPOSITIONS = (
    "against",
    "for",
    "from",
    "on",
    "through",
    "under",
    "using",
    "via",
    "with",
    "without",
)
_EXAMPLES = ["such", "as"], [",", "such", "as"]
_RELATIVES = ("that", "which", "who")
_OPENERS = (
    "",
    ",",
    ".",
    ":",
    ";",
    "although",
    "because",
    "but",
    "that",
    "when",
    "whereas",
    "while",
)
_COORDINATORS = frozenset(("and", "or"))
_LATIN_PLACES = frozenset(("silico", "situ", "utero", "vitro", "vivo"))


def label_between(clause: Clause, left: int, right: int) -> str | None:
    """The words that relate the mentions at two places of a sentence, if any safely do."""
    passage, units = clause.passage, clause.units
    match = _BETWEEN.fullmatch(clause.tags[left + 1 : right])
    is_example = [unit.word for unit in units[left + 1 : right]] in _EXAMPLES
    if passage.language != ENGLISH or not (match or is_example):
        return None
    if not (_is_whole(clause, left) and _is_whole(clause, right)):
        return None
    if is_example:
        return passage.quote(units[right - 2].first, units[right - 1].stop)
    assert match is not None
    first, stop = (left + 1 + at for at in match.span("label"))
    if not (_leads_to(clause, left, first) and _leads_from(units, stop, right)):
        return None
    if any(0 <= unit.idea < LEADING_IDEAS for unit in units[first:stop]):
        return None
    if _stops_short(clause, stop):
        return None
    start = units[first + (units[first].word in _RELATIVES)].first
    end = _end_of_label(clause, stop, right)
    if end is None or end - start > LONGEST_LABEL or not _is_subject(clause, left, first, stop):
        return None
    is_claim = match["label"] != lex.PREPOSITION
    return None if is_claim and _is_doubted(clause, start, end) else passage.quote(start, end)


def _is_whole(clause: Clause, place: int) -> bool:
    """Whether a mention is its noun phrase's head, and not the "cancer" of "cancer risk"."""
    unit, words = clause.units[place], clause.passage.words
    rest = words[unit.core_stop : unit.stop]
    return not rest or rest[0].text == "(" or all(word.key in LIGHT_NOUNS for word in rest)


def _leads_to(clause: Clause, left: int, first: int) -> bool:
    """Whether only the rest of its list, or a comma, parts the left mention from the label."""
    opening = clause.units[first]
    marks = [unit.word for unit in clause.units[left + 1 : first] if unit.tag == lex.CONJUNCTION]
    if opening.tag in _PHRASE:
        return marks == [","] and clause.passage.words[opening.first].key in ("a", "an")
    if marks and clause.units[first - 1].tag == lex.CONJUNCTION:
        return marks == [","] and opening.word in (*_RELATIVES, "including")
    # In "A and B caused by C", or "A and B in C", nothing need be said of A.
    may_modify = opening.tag in lex.PREPOSITION + SUFFIX or opening.word.endswith(("ed", "ing"))
    is_active = opening.word.endswith("ed") and clause.units[first + 1].tag == MENTION
    return not marks or (marks[-1] in _COORDINATORS and (is_active or not may_modify))


def _leads_from(units: list[Unit], stop: int, right: int) -> bool:
    """Whether the right mention is the label's object, and starts no word or clause of its own."""
    following = units[right + 1].tag if right + 1 < len(units) else lex.OTHER
    if stop == right:
        return following not in SUFFIX + MENTION
    marks = {unit.word for unit in units[stop : right + 2] if unit.tag == lex.CONJUNCTION}
    is_list = "but" not in marks and not marks.isdisjoint(_COORDINATORS)
    return (
        is_list and following not in SUFFIX + MENTION + lex.VERB + lex.AUXILIARY + lex.BEFORE_VERB
    )


def _stops_short(clause: Clause, stop: int) -> bool:
    """Whether the label's last word needs more than a mention: "between A and B", "in vitro"."""
    last = clause.units[stop - 1]
    following = clause.passage.words[last.stop].key
    return last.word == "between" or (last.word == "in" and following in _LATIN_PLACES)


def _is_subject(clause: Clause, left: int, first: int, stop: int) -> bool:
    """Whether the label is said of the left mention, and not of "the absence of" it."""
    units, words = clause.units, clause.passage.words
    opening = units[first]
    if any(word.key in POLAR for word in words[units[left].first : units[left].core_first]):
        return False
    while left > 1 and units[left - 1].word in _COORDINATORS and units[left - 2].tag in _PHRASE:
        left -= 2
    before = units[left - 1] if left else Unit(lex.OTHER, "", 0, 0)
    if opening.tag == SUFFIX or opening.word in (*_FREE_PREPOSITIONS, "based", "including"):
        return True
    if opening.tag == lex.PREPOSITION:  # not the "on" of "the effect of X on Y"
        is_known = opening.word in _PREPOSITIONS or stop > first + 1
        return is_known and before.word not in ("between", "from", "of")
    is_inside = left > 1 and before.tag in _LINK
    governor = words[units[left - 2].stop - 1].key if is_inside else ""
    if opening.tag in _PHRASE:  # not "In China, a series of"
        return before.tag not in _LINK
    if opening.tag == lex.TO:
        return not is_inside or before.word == "using" or governor in ("application", "use")
    if opening.word in _RELATIVES or (opening.tag == lex.VERB and opening.word.endswith("ing")):
        return governor not in CHANGES
    if (
        opening.tag != lex.AUXILIARY
        and opening.word.endswith("ed")
        and units[first + 1].tag in _LINK
    ):
        # In "studies of X focused on Y" the verb is the studies'.
        is_passive = units[first + 1].word == "by" or opening.word in LINKING_SUFFIXES
        return not is_inside or (is_passive and governor not in CHANGES)
    starts_its_clause = before.tag == lex.ADVERB or before.word in _OPENERS
    return starts_its_clause and opening.word not in ("i", "it", "they", "we")


def _end_of_label(clause: Clause, stop: int, right: int) -> int | None:
    """Where the label's words stop. "No" or "low" before the right mention belongs to it."""
    units, words = clause.units, clause.passage.words
    unit, last = units[right], units[stop - 1]
    is_qualified = any(word.key in POLAR for word in words[unit.first : unit.core_first])
    is_list_qualified = stop < right and words[units[stop].first].key in POLAR
    if is_list_qualified or (is_qualified and stop < right):
        return None
    if is_qualified:
        return unit.core_first
    has_article = stop == right and words[unit.first].key in ("a", "an")
    return last.stop + (last.tag == lex.AUXILIARY and has_article)  # "is a"


def _is_doubted(clause: Clause, start: int, end: int) -> bool:
    """Whether a word outside the label may deny it, or make it a question or a guess."""
    words, first, stop = clause.passage.words, clause.units[0].first, clause.units[-1].stop
    return any(word.text.lower() in DOUBTING for word in words[first:start]) or any(
        word.text.lower() in NEGATING for word in words[end:stop]
    )
