"""What the header of a vocabulary kept in a spreadsheet says: terms, parents or levels."""

import re
from collections.abc import Sequence
from dataclasses import replace

from raks.graph.readers.headers import Rows, Shape, find_column, plain_name

# Column names, without case or punctuation. Of a list, the first that a header has wins.
_TERMS = (
    "preflabel preferredlabel preferredterm preferredname term terms keyword keywords descriptor "
    "concept concepts heading phrase"
)
_NAMES = "label name title value topics subjects child childterm"
_IDS = "id uri iri uuid identifier uniqueid code notation key"
_ID = "(id|uri|iri|code|key)"
_ALIASES = re.compile(
    r"((exact)?synonym[se]?|alias(es)?|(alt|alternate|alternative|hidden|other)(label|name|term)s?"
    r"|abbreviations?|acronyms?|variants?|entryterms?|usedfor|usefor|uf)\d*"
)
_DESCRIPTIONS = "description definition definitions scopenote desc"
_OF_WHAT = rf"s?(concept|term|category|topic|class|node)?s?({_ID}|name|label)?s?"
_LINKS = {
    "broader": re.compile(f"(parent|broader|bt|superclass|subclassof|isa|hypernym){_OF_WHAT}"),
    "narrower": re.compile(f"(narrower|nt){_OF_WHAT}"),
    "related": re.compile(f"(related|rt){_OF_WHAT}"),
}
_RANKS = (
    "domain|field|area|discipline|subject|topic|theme|category|section|division|group|class|sector"
    "|industry|branch|speciali?ty|variable|kingdom|phylum|order|family|genus|species"
)
_LEVEL = re.compile(
    rf"((sub|super|main|top|major|minor|broad|narrow|detailed|research|subject)*({_RANKS})"
    r"|[a-z]*(level|lvl|tier|category|ebene|niveau|nivel)(\d+|one|two|three|four|five)|l\d"
    rf"|(top|first|second|third|fourth|fifth|\d[a-z]{{2}})level)(name|label|title|term|{_RANKS})?"
)
_IN_A_LANGUAGE = re.compile(r"(.+?)(?:[_@. -]| ?[(\[])(?!id|no)([a-z]{2})(?:-[a-z]{2})?[)\]]?")


def is_vocabulary_header(row: Sequence[str]) -> bool:
    """Whether a row heads terms. Edges and papers may have a column of keywords too."""
    is_other = find_column(row, "relation relationship predicate abstract") is not None
    is_triple = len(row) == 3 and {plain_name(row[0]), plain_name(row[2])} == {"parent", "child"}
    return not (is_other or is_triple) and vocabulary_shape(row, [], "en", {}) is not None


def vocabulary_shape(
    header: Sequence[str],
    rows: Rows,
    language: str,
    known: dict[str, int],
    with_links: bool = True,
    with_levels: bool = True,
) -> Shape | None:
    """The shape of a table of terms, if this is one.

    Args:
        known: The columns that have been found as in any node table.
        with_links: Whether columns may give edges, and retire terms.
        with_levels: Whether columns such as `category` and `group` may give nodes.
    """
    names, foreign_labels = _in_language(header, language)
    links = _link_columns(names) if with_links else {}
    levels = _level_columns(names, rows) if with_links and with_levels else []
    aliases = [i for i, name in enumerate(names) if _ALIASES.fullmatch(name)]
    taken = {*links.values(), *levels, *aliases}
    free = ["" if i in taken or _LINKS["broader"].fullmatch(n) else n for i, n in enumerate(names)]
    known = {role: column for role, column in known.items() if free[column]}

    term = find_column(free, _TERMS)
    label = known.get("label", _first(term, find_column(free, _NAMES)))
    if levels and label is not None and _holds_lists(rows, label):  # a topic's keywords
        aliases += [label] if len(levels) == 1 else []
        label = None
    is_leaf = label is not None and label == term and "label" not in known
    if label is None and len(levels) < 2:
        label = _first(*levels, _only_match(free, r".+(name|label|title|term)"))
    if label is None and not levels and re.fullmatch("synonym[se]|aliases", "".join(names[1:2])):
        label = 0  # whatever it is called, as in Disease,Synonyms
    has_levels = len(levels) + is_leaf > 1 and (label is None or "broader" not in links)
    levels = _in_order(levels, label, rows) if has_levels else []

    found = {
        "id": known.get("id", _id_column(free, names[levels[-1]] if levels else "")),
        "label": None if levels else label,
        "description": find_column(free, _DESCRIPTIONS),
        "obsolete": find_column(free, "obsolete deprecated isobsolete") if with_links else None,
    }
    if levels and found["id"] is not None and any(" " in row[found["id"]] for row in rows):
        del found["id"]  # a codebook's "code" is a phrase
    nodes = {role: column for role, column in found.items() if column is not None}
    shape = Shape(nodes=nodes, alias_columns=tuple(aliases))
    if levels:
        return replace(shape, levels=tuple(levels))
    if label is None:
        return replace(shape, links=links) if "id" in nodes and "broader" in links else None
    if sum(map(bool, header)) == 1:
        return Shape(levels=(label,))
    if is_leaf or links or aliases or len(nodes) > 1:  # "name" alone could head anything
        nodes = {"id": label} | nodes
        return replace(shape, nodes=nodes, links=links, foreign_labels=foreign_labels)
    return None


def _in_language(header: Sequence[str], language: str) -> tuple[list[str], tuple[int, ...]]:
    """Plain names, with label_en as "label" and label_fi as ""; and the columns like the second."""
    header = [re.sub(r"^(skos|rdfs|dct|dcterms):", "", name.lower()) for name in header]
    names, labels = list(map(plain_name, header)), f"{_TERMS} {_NAMES}".split()
    tagged = {
        column: (stem, found[2])
        for column, name in enumerate(header)
        if (found := _IN_A_LANGUAGE.fullmatch(name))
        and (
            (stem := plain_name(found[1])) in labels + _DESCRIPTIONS.split()
            or _ALIASES.fullmatch(stem)
        )
    }
    tags = [tag for stem, tag in tagged.values() if stem in labels]
    tags += [language[:2]] if set(names) & set(labels) else []  # an untagged one is ours
    ours = next((tag for tag in (language[:2], "en") if tag in tags), [*tags, language[:2]][0])
    for column, (stem, tag) in tagged.items():
        names[column] = stem if tag == ours else ""
    return names, tuple(i for i, (stem, tag) in tagged.items() if stem in labels and tag != ours)


def _link_columns(names: Sequence[str]) -> dict[str, int]:
    """A column for each relation: of parent_name and parent_id, the second."""
    ids_last = sorted(range(len(names)), key=lambda i: (bool(re.search(_ID + "$", names[i])), -i))
    links = {
        relation: column
        for relation, pattern in _LINKS.items()
        for column in ids_last
        if pattern.fullmatch(names[column])
    }
    is_thesaurus = "broader" in links or find_column(names, _TERMS) is not None
    return links if is_thesaurus else {}  # elsewhere, RT is a time


def _level_columns(names: Sequence[str], rows: Rows) -> list[int]:
    """In the order of their numbers, if all have one. An `order` or `area` may hold figures."""
    levels = [
        column
        for column, name in enumerate(names)
        if _LEVEL.fullmatch(name) and not re.fullmatch(r"[\d.,]+", "".join(r[column] for r in rows))
    ]
    numbers = {at: int(found[0]) for at in levels if (found := re.search(r"\d\d?", names[at]))}
    return sorted(levels, key=numbers.__getitem__) if len(numbers) == len(levels) else levels


def _id_column(names: Sequence[str], deepest_level: str) -> int | None:
    """Beside levels, field_id is a level's id, and only that of the deepest is the row's."""
    stem = re.sub("(name|label|title)$", "", deepest_level) if deepest_level else ".+"
    return _first(find_column(names, _IDS), _only_match(names, stem + _ID))


def _in_order(levels: list[int], label: int | None, rows: Rows) -> list[int]:
    """From the broadest level to the term. Some tables run the other way."""
    firsts, lasts = ([row[levels[end]] for row in rows if row[levels[end]]] for end in (0, -1))
    if len(lasts) >= len(firsts) and len(set(lasts)) < len(set(firsts)):
        levels = levels[::-1]
    if label is None:
        return levels
    return sorted([*levels, label]) if levels[0] < label < levels[-1] else [*levels, label]


def _holds_lists(rows: Rows, column: int) -> bool:
    return 2 * sum(";" in row[column] for row in rows) > len(rows)


def _only_match(names: Sequence[str], pattern: str) -> int | None:
    columns = [column for column, name in enumerate(names) if re.fullmatch(pattern, name)]
    return columns[0] if len(columns) == 1 else None


def _first(*columns: int | None) -> int | None:
    return next((column for column in columns if column is not None), None)
