"""British spellings of English words, taken to their American ones.

Most rules list their stems, since a bare pattern would turn "mourning" into "morning", and
"timbre" into "timber".
"""

import re
from functools import lru_cache

_OUR = (
    "arb ard arm behavi cand clam col demean endeav fav ferv flav harb hon hum lab neighb od parl "
    "ranc rig rum sav savi splend tum val vap vig"
)
_RE = "calib cent fib goit lit lust meag met sab somb spect theat tit"
_DOUBLED_L = (
    "cancel channel counsel dial duel equal fuel funnel jewel label level marvel model panel "
    "signal total travel tunnel"
)
_ALWAYS_ISE = (
    "advert adv chast circumc compr comprom conc dem desp dev enterpr exc exerc expert franch "
    "improv inc merchand parad prec prem prom r repr rev superv surm surpr telev treat"
)


def _any(stems: str) -> str:
    return f"({'|'.join(stems.split())})"


_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (_any(_OUR) + "our", r"\1or"),
        (_any(_RE) + "re(s?)$", r"\1er\2"),
        ("centred$", "centered"),
        (_any(_DOUBLED_L) + "l(ed|ing|ers?|ors?)$", r"\1\2"),
        ("(?<=..)lys(e|ed|ing|ers?)$", r"lyz\1"),
        (r"(h|an|isch|leuk)aem", r"\1em"),
        (r"aemi(?=a|c)", "emi"),
        (r"^(an|gyn|p|orthop|f|c|pal)ae(?=sth|col|di|ca|ce|sar|o)", r"\1e"),
        ("^aetiol", "etiol"),
        (r"oe(?=dema|sophag|strog|stradi)|(?<=^f)oe(?=t)|(?<=^c)oe(?=liac)", "e"),
        (r"(rrh|pn)oea", r"\1ea"),
        (r"(defen|offen|licen)ce", r"\1se"),
        (r"(anal|catal|dial|homol)ogue(s?)$", r"\1og\2"),
        (r"programme(s?)$", r"program\1"),
        (r"(judg|acknowledg)ement", r"\1ment"),
        ("^ageing$", "aging"),
        ("^grey", "gray"),
        ("^artefact", "artifact"),
        ("^aluminium$", "aluminum"),
        ("sulph", "sulf"),
    )
]
_ANY_RULE = re.compile("|".join(pattern.pattern for pattern, _ in _RULES))
_ISE = re.compile(r"(.{3,})is(e[ds]?|ers?|ing|able|ation(?:s|al)?)")
_KEEPS_ISE = re.compile(
    rf"(?:un|re|de|im|mis|co|pre|self|semi|sun|up)?{_any(_ALWAYS_ISE)}|.*[aeouw]"
)


@lru_cache(maxsize=1 << 17)
def american(word: str) -> str:
    """The American spelling of a lower-case word.

    >>> [american(word) for word in ("tumour", "modelling", "randomised", "timbre")]
    ['tumor', 'modeling', 'randomized', 'timbre']
    """
    if (ise := _ISE.fullmatch(word)) and not _KEEPS_ISE.fullmatch(ise[1]):
        word = f"{ise[1]}iz{ise[2]}"
    for pattern, replacement in _RULES if _ANY_RULE.search(word) else ():
        word = pattern.sub(replacement, word)
    return word
