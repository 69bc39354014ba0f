"""What part of speech an English word can be, out of context.

The words come from LemmInflect, whose lexicon is drawn from the U.S. National Library of
Medicine's SPECIALIST. A word that it lacks is judged by its ending, and is mostly a noun.
"""

import gzip
import re
from collections import defaultdict
from functools import cache

from topic_extraction.english import FILLERS, VERBS
from topic_extraction.resources import LEXICON, resource

# Each class is one character, so that a text's classes make a string that a pattern can search.
# These need no context, and are also the tags that the tagger gives.
NOUN, PLURAL, ADJECTIVE, VERB, ADVERB = "NSAVR"
DETERMINER, PREPOSITION, TO, AUXILIARY, CONJUNCTION = "DPTBC"
BEFORE_VERB = "M"
"""A subject pronoun or a modal: "we", "can"."""
FILLER = "F"
NUMBER = "#"
BOUND = "-"
"""A piece of a hyphenated word other than its last, which carries the class of the whole."""
CLOSER = ")"
"""A closing bracket or quotation mark, which the tagger looks past."""
OTHER = "X"
NOMINAL = NOUN + PLURAL + ADJECTIVE + BOUND
"""The tags of a noun phrase's words."""

# The tagger settles these. "Likely" ones are forms of the verbs that papers use of themselves.
NOUN_OR_VERB, LIKELY_VERB = "nv"
PLURAL_OR_VERB, LIKELY_VERB_IN_S = "sz"
ADJECTIVE_OR_NOUN, ADJECTIVE_OR_VERB = "aj"
ING_NOUN, ING, LIKELY_VERB_IN_ING = "gih"
PARTICIPLE, LIKELY_VERB_IN_ED = "de"
RELATIVE = "w"

_FUNCTION_WORDS = {
    word: word_class
    for word_class, words in {
        DETERMINER: "a an another any both each every her his its my no our several some the their"
        " these this those various whose your all many",
        PREPOSITION: "about above across after against along among around as at before behind below"
        " between beyond by despite during for from in into of on onto over per than through"
        " throughout toward towards under upon versus via vs with within without using"
        " alongside amid inside outside",
        TO: "to",
        AUXILIARY: "am are be became become becomes been being had has have is was were",
        CONJUNCTION: "and but nor or yet ,",
        BEFORE_VERB: "can cannot could did do does he i it may might must shall she should they we"
        " will would",
        ADVERB: "also already always even first further hence however never not often only still"
        " then thereby therefore thus",
        RELATIVE: "that which who",
        CLOSER: ") ] ” ’ \" '",
    }.items()
    for word in words.split()
}
_ADVERB_ENDING = re.compile(r"(?:al|ous|ive|[ae]nt|ed|ing|[ai]b|ful|less|ar|te|ct)ly$")
_ADJECTIVE_ENDING = re.compile(r"(?:ous|ical|[ai]ble|less|wise)$")
_ADJECTIVE_OR_NOUN_ENDING = re.compile(r"(?:al|ic|ive|ian|ar|ary)$")


def function_class(word: str) -> str:
    """The class of a lower-case stop word, or of punctuation."""
    return _FUNCTION_WORDS.get(word, OTHER)


def is_common_word(word: str) -> bool:
    """Whether the lexicon has a word in lower case, so that its capital marks no name."""
    return word.lower() in _entries()


def is_proper_noun(word: str) -> bool:
    """Whether the lexicon has a lower-case word only with a capital, as it has "Sicily"."""
    return word not in _entries() and word.title() in _entries()


def can_be_noun(word: str) -> bool:
    """Whether the lexicon has a lower-case word as a noun."""
    return "noun" in _entries().get(word, ())


def content_class(text: str, key: str) -> str:
    """The class of any other word. `key` is its normalised form."""
    word = text.lower()
    entry = _entries().get(word)
    is_plural = word.endswith("s") and key != word
    if sum(map(str.isupper, text)) > 1 and (len(text) <= 5 or not entry):  # "LED" is not "led"
        return PLURAL if text.endswith("s") else NOUN
    if word in _FUNCTION_WORDS:
        return _FUNCTION_WORDS[word]
    if word in FILLERS or key in FILLERS:
        return FILLER
    if not entry:
        is_name = text[0].isupper() and not is_common_word(key)  # "Torres" is no plural
        return _class_by_ending(word, is_plural and not is_name)
    if "verb" in entry:
        return _class_of_verb(word, entry, entry["verb"] in VERBS)
    if "noun" not in entry:
        return ADJECTIVE if "adj" in entry else ADVERB
    if entry["noun"] != word and word != "data":
        return PLURAL
    return ADJECTIVE_OR_NOUN if "adj" in entry else NOUN


def is_filler(word: str) -> bool:
    """Whether a lower-case word, such as "novel" or "propose", can name no subject."""
    word_class = content_class(word, word)
    is_stock_verb = _entries().get(word, {}).get("verb") in VERBS and not can_be_noun(word)
    return is_stock_verb or word_class in (FILLER, ADVERB)


def compound_class(last: str) -> str:
    """The class of a hyphenated word, from that of its last piece."""
    if last in (PLURAL, PLURAL_OR_VERB, LIKELY_VERB_IN_S):
        return PLURAL
    if last in (NOUN, NOUN_OR_VERB, LIKELY_VERB, ING_NOUN, NUMBER):
        return NOUN
    return ADJECTIVE_OR_NOUN if last in (ADJECTIVE_OR_NOUN, ING, OTHER, PREPOSITION) else ADJECTIVE


def _class_of_verb(word: str, entry: dict[str, str], is_likely: bool) -> str:
    is_inflected = entry["verb"] != word
    if is_inflected and word.endswith("ing"):
        return LIKELY_VERB_IN_ING if is_likely else ING_NOUN if "noun" in entry else ING
    if is_inflected and word.endswith("s"):
        return VERB if "noun" not in entry else LIKELY_VERB_IN_S if is_likely else PLURAL_OR_VERB
    if is_inflected and (is_likely or "noun" not in entry or word.endswith("ed")):
        return LIKELY_VERB_IN_ED if is_likely else PARTICIPLE
    if "noun" in entry:
        return LIKELY_VERB if is_likely else NOUN_OR_VERB
    return ADJECTIVE_OR_VERB if "adj" in entry else VERB


def _class_by_ending(word: str, is_plural: bool) -> str:
    if is_plural:
        return PLURAL
    if _ADVERB_ENDING.search(word):
        return ADVERB
    if len(word) > 5 and word.endswith(("ed", "ing")):
        return PARTICIPLE if word.endswith("ed") else ING_NOUN
    if _ADJECTIVE_ENDING.search(word):
        return ADJECTIVE
    return ADJECTIVE_OR_NOUN if _ADJECTIVE_OR_NOUN_ENDING.search(word) else NOUN


@cache
def _entries() -> dict[str, dict[str, str]]:
    """For each word form, its lemma under each part of speech that it can be."""
    entries: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for line in gzip.decompress(resource(LEXICON).read_bytes()).decode().splitlines():
        form, part_of_speech, lemmas = line.split(",")
        entries[form][part_of_speech] = lemmas.partition("/")[0]
    return dict(entries)
