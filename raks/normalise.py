"""The one normaliser that labels, aliases and keywords pass through.

It folds Unicode forms, case, accents, punctuation and English plurals. It keeps `C++`, `C#` and
`C` apart. Stored name indexes depend on it, so any change in behaviour needs a new VERSION.
"""

import re
import unicodedata
from functools import lru_cache

VERSION = 1
LONGEST_ACRONYM = 8

# Thai, Lao, kana and Han are written without spaces, so each character is a token.
_UNSPACED = "\u0e00-\u0eff\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\U00020000-\U000323af"
_LETTER = rf"[^ .+#*'{_UNSPACED}]"
_TOKEN = re.compile(
    rf"""
      [{_UNSPACED}]
    | (?<![^ ]) \.[a-z]{{2,4}} (?!{_LETTER})                   # .NET, .us
    | (?<!{_LETTER}) [a-z]{{1,3}} \* (?![^ .])                 # A*, RRT*
    | {_LETTER}+ (?: (?<=\d) \. (?=\d) {_LETTER}+ )*           # a word, 802.11n
      (?: \+\+ | [+\#] (?!{_LETTER}) )?                        # C++, C#
    """,
    re.VERBOSE,
)
_INITIALS = re.compile(r"(?<![\w.])[a-z](?:\.[a-z])+(?!\w)")
_POSSESSIVE = re.compile(r"(?<=\w)'s\b")
# Marks on Latin and Greek letters, and the optional vowel signs of Hebrew and Arabic.
_ACCENTS = re.compile(
    "(?<=[A-Za-z\u00c0-\u03ff])[\u0300-\u036f]+|[\u0591-\u05bd\u064b-\u0652\ufe00-\ufe0f]"
)
_SPELLINGS = str.maketrans(
    {"&": " and ", "’": "'", "ʼ": "'", "♯": "#", "æ": "ae", "œ": "oe", "\u200b": " "}
    | dict(zip("øłđðıħ", "olddih", strict=True))
)
_SIGNS = str.maketrans(dict.fromkeys("™®©℠", " "))  # or "Java™" would decompose to "JavaTM"


def normalise(text: str) -> str:
    """The text's tokens, joined by single spaces.

    Example:
        >>> normalise("Neural-Networks in C++")
        'neural network in c++'
    """
    return " ".join(filter(None, map(_normalise_word, text.split())))


def tokens(text: str) -> tuple[str, ...]:
    """The words of a text, in the form under which they are compared."""
    return tuple(normalise(text).split())


def is_acronym(name: str) -> bool:
    """Whether a name is one short word, mostly in capitals: "US", "R&D", "GPUs", "IoT", "mRNA"."""
    if " " in name or name.islower():
        return False
    capitals, small = sum(map(str.isupper, name)), sum(map(str.islower, name.removesuffix("s")))
    return max(2, small) <= capitals <= LONGEST_ACRONYM


@lru_cache(maxsize=1 << 18)
def _normalise_word(word: str) -> str:
    if (bare := word.lstrip("(").rstrip(".,;:)")).isascii() and bare.isalnum():
        return singular(bare.lower())
    word = "".join(map(_token_character, _fold(word)))
    word = _INITIALS.sub(lambda initials: initials[0].replace(".", ""), word)
    return " ".join(map(singular, _TOKEN.findall(_POSSESSIVE.sub("", word))))


def _fold(word: str) -> str:
    word = unicodedata.normalize("NFKD", word.translate(_SIGNS)).casefold()
    word = _ACCENTS.sub("", unicodedata.normalize("NFKD", word))
    return unicodedata.normalize("NFC", word).translate(_SPELLINGS)


@lru_cache(maxsize=1 << 16)
def _token_character(character: str) -> str:
    """The character if it can be part of a token, nothing if it is invisible, or else a space."""
    category = unicodedata.category(character)
    if category[0] in "LMN" or character in ".+#*'":
        return character
    return "" if category == "Cf" else " "


# English plurals, and nothing more: a stemmer would join "generator" and "generalization".


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Singular words that the rules would cut.
_SINGULAR = _words("""
    acoustics aesthetics aids alias always analytics athens athletics atlas axis bayes bias bus
    canvas chaos cosmos cybernetics ddos diabetes does dynamics economics electronics ethics ethos
    gas genetics genomics herpes https iris kinematics kinetics lens linguistics logistics
    mathematics measles mechanics news optics pancreas perhaps phonetics photonics physics plus
    politics pragmatics rabies robotics semantics series species thermodynamics this thus whereas
""")
# Singulars whose plural adds "s", where the rules would take more or nothing.
_PLUS_S = _words("""
    abuse accuse ache ad app avalanche bureau cache calorie cliche confuse cookie diffuse emoji
    excuse fuse genie guru headache hoodie infuse iraqi israeli menu misuse movie muse niche
    pakistani plateau prairie psyche refuse rookie ruse safari saudi selfie smoothie sortie
    tableau taxi tranche trie tsunami wiki zombie
""")
_PLUS_ES = _SINGULAR | _words("""
    cargo domino echo embargo hero mango mosquito potato tomato tornado torpedo veto volcano zero
""")
_IRREGULAR = dict(
    pair.split(":")
    for pair in _words("""
        algae:alga alumni:alumnus antennae:antenna appendices:appendix automata:automaton axes:axis
        bacteria:bacterium calculi:calculus calves:calf children:child corpora:corpus
        cortices:cortex crises:crisis criteria:criterion curricula:curriculum
        equilibria:equilibrium extrema:extremum feet:foot foci:focus formulae:formula fungi:fungus
        geese:goose genera:genus halves:half helices:helix indices:index knives:knife larvae:larva
        leaves:leaf lives:life loci:locus matrices:matrix maxima:maximum men:man
        metastases:metastasis mice:mouse minima:minimum nebulae:nebula novae:nova nuclei:nucleus
        optima:optimum phenomena:phenomenon polyhedra:polyhedron quizzes:quiz radii:radius
        schemata:schema shelves:shelf simplices:simplex spectra:spectrum stimuli:stimulus
        supernovae:supernova teeth:tooth thesauri:thesaurus thieves:thief vertices:vertex
        vortices:vortex wives:wife wolves:wolf women:woman
    """)
)
_RULES = [
    (re.compile(pattern), cut, ending)
    for pattern, cut, ending in (
        (r"(?:ly|the|gno|cro|ero|cho)ses$", 2, "is"),  # analyses, hypotheses, diagnoses
        (r"..ies$", 3, "y"),
        (r"(?:ss|x|ch|sh|zz|tz|[^aeo]us)es$", 2, ""),
        (r"^[^aeiouy]+us$|^..is$", 1, ""),  # GPUs, APIs
        (r"[^isu]s$", 1, ""),
    )
]


def singular(word: str) -> str:
    """The singular of a lower-case word. Words of up to three letters are mostly acronyms."""
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if word[-1] != "s" or word in _SINGULAR:
        return word
    if word[:-1] in _PLUS_S:
        return word[:-1]
    if len(word) <= 3:
        return word
    if word[-2] == "e" and word[:-2] in _PLUS_ES:
        return word[:-2]
    for pattern, cut, ending in _RULES:
        if pattern.search(word):
            stem = word[:-cut] + ending
            return _IRREGULAR.get(stem, stem)
    return word
