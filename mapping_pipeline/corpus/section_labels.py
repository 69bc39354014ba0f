"""The labels of an abstract and of its sections, which say nothing of its subject."""

import re

_SECTIONS = (
    r"background|objectives?|aims?|purpose|introduction|(?:materials and )?methods?|results?"
    r"|findings|conclusions?|design/methodology/approach|originality/value"
    r"|research limitations/implications|(?:practical|social) implications"
)
# These are labels only where they stand alone or are glued to the next word.
_HEADINGS = (
    rf"{_SECTIONS}|abstract|summary|context|importance|rationale|methodology|discussion"
    r"|(?:study |research )?design|settings?|participants|patients|subjects|interventions?"
    r"|(?:main )?outcomes?(?: measures?)?|measurements|interpretation|significance|implications"
    r"|limitations|funding|trial registration|case (?:presentation|report)|main (?:body|results)"
    r"|purpose of review|recent findings|relevance|materials?"
)
_HEADING = rf"(?i:(?:{_HEADINGS})(?:(?:,? and | & |, |/)(?:{_HEADINGS})){{0,3}})"
# "Results: ", Emerald's "Purpose - ", and Embase's "Result(s): ".
_PUNCTUATED = re.compile(rf"([.?!] |\n)(?=[A-Z])(?i:{_SECTIONS})(?:\(s\))?(?::| [-–]) ")
_ON_ITS_OWN = re.compile(rf"(?:^|(?<=\n\n))(?=[A-Z]){_HEADING}:?\n\n")
# Dimensions drops the markup around a label: "...was halved.ResultsWe found".
_GLUED = re.compile(
    rf"([.?!)\n] ?)(?=[A-Z])(?:Abstract)?({_HEADING})"
    r"(?:(?<=[a-z])(?=[A-Z\d])|(?=[A-Z][a-z]|A ))"
)
# That pattern is slow, so it is only tried on a text that opens with a label, or has "Method",
# "Result" or "Conclusion".
_OPENS_WITH_LABEL = re.compile(_HEADING)
_OPENING_WORD = re.compile(
    r"(?:A|An|The|This|These|We|Our|In|To|It|There|For|As|Although|While|Despite|Here|With|On|Many"
    rf"|Most|Recent|Recently|Over|When|How|What|By|At|Since|{_HEADING})\b"
)
_ABSTRACT = re.compile(
    r"(?:Abstract|ABSTRACT|Summary|SUMMARY)(?:(\s*[:.—–]\s*|\n\s*)|\s+(?=[A-Z]))"
)
# What "abstract" and "summary" qualify in the names of concepts.
_QUALIFIED = re.compile(
    r"(?i:syntax|meaning|interpretations?|data|state|machines?|algebras?|argumentation|reasoning"
    r"|dialectical|domains?|types?|classes|art|expressionism|concepts?|words|thinking|thought"
    r"|visual|rewriting|elementary|interfaces?|statistics?|judge?ments?|measures?|writing)\b"
)


def without_labels(text: str) -> str:
    """Drop a leading "Abstract", and labels such as "Methods:" where a sentence starts."""
    if (found := _ABSTRACT.match(text)) and (found[1] or _is_label(found[0], text[found.end() :])):
        text = text[found.end() :]
    if ": " in text or "Purpose" in text:
        text = _PUNCTUATED.sub(r"\1", "\n" + text).lstrip()
    if "\n" in text:
        text = _ON_ITS_OWN.sub("", text)
    if (
        "Method" in text
        or "Result" in text
        or "Conclusion" in text
        or _OPENS_WITH_LABEL.match(text)
    ):
        text = _without_glued_labels(text)
    return text


def is_section_label(label: str) -> bool:
    """Whether a label is one such as "Methods" or "Design and setting"."""
    return re.fullmatch(_HEADING, label) is not None


def _is_label(word: str, rest: str) -> bool:
    """Whether a bare "Abstract" is a label, and no part of a name like "Abstract Syntax Trees"."""
    if word.isupper():
        return not (rest[:20].isupper() and _QUALIFIED.match(rest))
    if _OPENING_WORD.match(rest):
        return True
    first, second, *_ = [*rest.split(maxsplit=2), ""]
    is_named_again = f"{word}{first}".lower() in rest.lower()
    return not (_QUALIFIED.match(first) or second.istitle() or is_named_again)


def _without_glued_labels(text: str) -> str:
    """One such word may be a name like "MethodNet"; two labels, or "PurposeWe", cannot be."""
    text = "\n" + text
    found = list(_GLUED.finditer(text))
    is_sure = any(_OPENING_WORD.match(text, label.end()) for label in found)
    if is_sure or len({label[2].lower() for label in found}) > 1:
        text = _GLUED.sub(lambda label: label[1] + " " * (not label[1][-1].isspace()), text)
    return text[1:]
