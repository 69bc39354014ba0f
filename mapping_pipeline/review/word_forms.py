"""The forms of a word that a search takes as one: plurals, British spellings and prefixes."""

import re
from collections.abc import Iterator, Set

from raks.normalise import singular
from raks.spelling import american

PLURAL = re.compile(r"..[^isu]s$")
_PREFIXES = "anti bio co cyber inter intra meta micro multi neuro non peri post pre psycho semi sub"
_HYPHENATED = re.compile(rf"\b({'|'.join(_PREFIXES.split())})[-\u2010\u2011]([a-z]{{4,}})\b")
# Changes that might make a word British. `american` says which of them do.
_GUESSES = """z:s or:our er:re ere:re l:ll e:ae e:oe se:ce og:ogue am:amme gm:gem gi:gei ay:ey
    if:ef lf:lph num:nium"""
_CHANGES = [tuple(pair.split(":")) for pair in _GUESSES.split()]


def keys_of(words: Set[str], folded_text: str) -> dict[str, str]:
    """The key of each form that is not its own key, or that looks like a plural, as "news" does.

    The page cannot respell a word, so the table also has the British spellings that the corpus
    lacks. Where the text has "post-traumatic", the key of "posttraumatic" is "post traumatic",
    which matches with a hyphen, with a space and with neither.
    """
    split = {(prefix, _key(rest)) for prefix, rest in _HYPHENATED.findall(folded_text)}
    joined = {prefix + rest: prefix for prefix, rest in sorted(split)}
    keys = {word: _key(word) for word in words}
    for key in {*keys.values(), *joined}:
        keys.setdefault(key, key)
        keys |= {british: key for british in _british(key) if british not in keys}
    for word, key in list(keys.items()):
        if (prefix := joined.get(key)) and word.startswith(prefix):
            rest = key.removeprefix(prefix)
            keys[word] = f"{prefix} {rest}"
            keys.setdefault(word.removeprefix(prefix), rest)
    return {word: key for word, key in sorted(keys.items()) if key != word or PLURAL.search(word)}


def _key(word: str) -> str:
    return american(singular(word))


def _british(word: str) -> set[str]:
    """Two rounds, since "anaesthetise" differs in two places."""
    once = {guess for guess in _guesses(word) if american(guess) == word}
    return once | {guess for one in once for guess in _guesses(one) if american(guess) == word}


def _guesses(word: str) -> Iterator[str]:
    for old, new in _CHANGES:
        at = -1
        while (at := word.find(old, at + 1)) >= 0:
            yield word[:at] + new + word[at + len(old) :]
