"""The forms of a word that a search takes as one: plurals, British spellings and prefixes."""

import re
from collections.abc import Iterator, Set

from raks.normalise import singular
from raks.spelling import american

PLURAL = re.compile(r"..[^isu]s$")
_PREFIXES = "anti bio co cyber inter intra meta micro multi neuro non peri post pre psycho semi sub"
_HYPHENATED = re.compile(rf"\b({'|'.join(_PREFIXES.split())})[-\u2010\u2011]([a-z]{{4,}})\b")
# Changes that might make a word British. `american` says which of them do. Only one can apply
# at each place, so no left side may be the start of another.
_GUESSES = """z:s or:our ber:bre ger:gre ter:tre ered:red led:lled ling:lling ler:ller lor:llor
    em:aem esth:aesth eo:aeo ec:aec edi:aedi esar:aesar etiol:aetiol edem:oedem eso:oeso estr:oestr
    fet:foet cel:coel ea:oea nse:nce log:logue ram:ramme gm:gem agi:agei ray:rey tif:tef lf:lph
    num:nium"""
_CHANGES = dict(pair.split(":") for pair in _GUESSES.split())
_CHANGED = re.compile(f"(?=({'|'.join(_CHANGES)}))")


def keys_of(words: Set[str], folded_text: str) -> dict[str, str]:
    """The key of each form that is not its own key, or that looks like a plural, as "news" does.

    The page cannot respell a word, so the table also has the British spellings that the corpus
    lacks. Where the text has "post-traumatic", the key of "posttraumatic" is "post traumatic",
    which matches with a hyphen, with a space and with neither.
    """
    split = {(prefix, _key(rest)) for prefix, rest in _HYPHENATED.findall(folded_text)}
    joined = {prefix + rest: prefix for prefix, rest in sorted(split)}
    keys = {word: _key(word) for word in words}
    own = {key: key for key in (*keys.values(), *joined)}
    once = _british(own)  # and again, since "anaesthetise" differs in two places
    keys = _british(once) | once | own | keys
    for word, key in list(keys.items()):
        if (prefix := joined.get(key)) and word.startswith(prefix):
            rest = key.removeprefix(prefix)
            keys[word] = f"{prefix} {rest}"
            keys.setdefault(word.removeprefix(prefix), rest)
    return {word: key for word, key in sorted(keys.items()) if key != word or PLURAL.search(word)}


def _key(word: str) -> str:
    return american(singular(word))


def _british(keys: dict[str, str]) -> dict[str, str]:
    """The words that one change makes of these, where that leaves their keys the same."""
    return {
        guess: key
        for word, key in keys.items()
        for guess in _guesses(word)
        if american(guess) == key
    }


def _guesses(word: str) -> Iterator[str]:
    for old in _CHANGED.finditer(word):
        yield word[: old.start()] + _CHANGES[old[1]] + word[old.end(1) :]
