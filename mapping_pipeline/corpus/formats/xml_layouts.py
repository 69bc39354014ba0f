"""Where each kind of XML record keeps its columns, and the text of an element."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from mapping_pipeline.corpus.latex import FORMULA

# A column's paths are tried in order. A last step such as `@when` takes an attribute.
Layout = dict[str, tuple[str, ...]]

_PUBMED: Layout = {
    "pmid": ("*/PMID",),
    "title": (".//ArticleTitle", ".//VernacularTitle", ".//BookTitle"),
    "abstract": (".//Abstract/AbstractText",),
    "keywords": (".//Keyword",),
    "authors": (".//Author",),
    "journal": (".//Journal/Title", ".//BookTitle"),
    "year": (".//PubDate/Year", ".//PubDate/MedlineDate"),
    "mesh": (".//DescriptorName",),
    "doi": ("*/ArticleIdList/ArticleId[@IdType='doi']", ".//ELocationID[@EIdType='doi']"),
    "type": (".//PublicationType",),
    "volume": (".//JournalIssue/Volume",),
    "issue": (".//JournalIssue/Issue",),
    "pages": (".//MedlinePgn", ".//StartPage"),
}
_ENDNOTE: Layout = {
    "id": ("rec-number",),
    "title": ("titles/title",),
    "abstract": ("abstract",),
    "keywords": ("keywords/keyword",),
    "authors": ("contributors/authors/author",),
    "journal": ("titles/secondary-title", "periodical/full-title"),
    "year": ("dates/year",),
    "doi": ("electronic-resource-num",),
    "type": ("ref-type/@name",),
    "issue": ("number",),
    **{name: (name,) for name in ("label", "volume", "pages")},
}
_META = "front/article-meta"
_JATS: Layout = {
    "pmcid": tuple(f"{_META}/article-id[@pub-id-type='{kind}']" for kind in ("pmcid", "pmc")),
    "title": (f"{_META}/title-group/article-title",),
    "subtitle": (f"{_META}/title-group/subtitle",),
    "abstract": (f"{_META}/abstract", f"{_META}/trans-abstract"),
    "body": ("body",),
    "keywords": (f"{_META}/kwd-group//kwd",),
    "authors": (
        f"{_META}/contrib-group/contrib[@contrib-type='author']",
        f"{_META}/contrib-group/contrib",
    ),
    "journal": ("front/journal-meta//journal-title", "front/journal-meta/journal-id[1]"),
    "year": (f"{_META}/pub-date[1]/year", f"{_META}/history/date[last()]/year"),
    "doi": (f"{_META}/article-id[@pub-id-type='doi']",),
    "PubMed id": (f"{_META}/article-id[@pub-id-type='pmid']",),
    "type": ("./@article-type",),
    "volume": (f"{_META}/volume",),
    "issue": (f"{_META}/issue",),
    "first page": (f"{_META}/fpage", f"{_META}/elocation-id"),
    "last page": (f"{_META}/lpage",),
}
_SOURCE = "teiHeader/fileDesc/sourceDesc"
_SCOPE = f"{_SOURCE}//biblScope"
_TEI: Layout = {
    "title": ("teiHeader/fileDesc/titleStmt/title[1]", f"{_SOURCE}//analytic/title[1]"),
    "abstract": ("teiHeader/profileDesc/abstract", "text/front/div[@type='abstract']"),
    "body": ("text/body",),
    "keywords": ("teiHeader//keywords//term", "teiHeader//keywords"),
    "authors": (f"{_SOURCE}//author/persName", "teiHeader/fileDesc/titleStmt/author"),
    "journal": (f"{_SOURCE}//monogr/title[1]",),
    "date": ("teiHeader/fileDesc/publicationStmt/date/@when", f"{_SOURCE}//imprint/date/@when"),
    "doi": (f"{_SOURCE}//idno[@type='DOI']",),
    "volume": (f"{_SCOPE}[@unit='volume']",),
    "issue": (f"{_SCOPE}[@unit='issue']",),
    "first page": (f"{_SCOPE}[@unit='page']/@from", f"{_SCOPE}[@unit='page']"),
    "last page": (f"{_SCOPE}[@unit='page']/@to",),
}
_DUBLIN_CORE: Layout = {
    "title": ("title[1]",),
    "abstract": ("abstract", "description"),
    "keywords": ("subject",),
    "authors": ("creator",),
    "date": ("issued", "date"),
    "source": ("source[1]",),
    "links": ("identifier",),
    **{name: (name,) for name in ("publisher", "type", "language")},
}
_EBSCO: Layout = {
    "id": ("header/@uiTerm",),
    "title": (".//tig/atl[1]", ".//btl[1]", ".//disstl"),
    "abstract": (".//artinfo/ab",),
    "keywords": (".//artinfo/keyword",),
    "authors": (".//artinfo/aug/au", ".//au"),
    "journal": (".//jtl[1]", ".//btl[1]"),
    "year": (".//pubinfo/dt[1]/@year", ".//pubinfo/dt[1]"),
    "doi": (".//ui[@type='doi']",),
    "subjects": (".//sug/subj", ".//su"),
    "document type": (".//doctype",),
    "publication type": (".//pubtype",),
    "volume": (".//vid",),
    "issue": (".//iid",),
    "first page": (".//ppf",),
}
# What the ACL Anthology says once of all the papers of a volume.
_VOLUME: Layout = {
    name: (name,)
    for name in ("booktitle", "journal-title", "year", "journal-volume", "journal-issue")
}
# A record's layout is known by its own tag, or else by a child's. With neither, each child is a
# column.
_BY_TAG = {"PubmedArticle": _PUBMED, "PubmedBookArticle": _PUBMED}
_BY_TAG |= {"dc": _DUBLIN_CORE, "meta": _VOLUME}
_BY_CHILD = {"titles": _ENDNOTE, "front": _JATS, "teiHeader": _TEI, "header/controlInfo": _EBSCO}

_PARAGRAPHS = frozenset({"p", "sec", "div", "head", "title", "item", "list-item", "s"})
_FORMULAS = frozenset({"disp-formula", "formula", "math", "alternatives"})
_MAX_SHOWN_FORMULA = 12
_NOT_PROSE = frozenset(
    {"xref", "ref", "fn", "note", "label", "fig", "fig-group", "figure", "table", "table-wrap"}
    | {"supplementary-material", "ref-list", "listBibl", "ack", "object-id"}
    | {"permissions", "kwd-group", "aff", "affiliation", "email", "contrib-group"}
)
_BACK_MATTER = re.compile(
    r"(?i)competing interests?$|conflicts? of interests?|authors?\W*s?\W* contributions?|funding$"
    r"|acknowledge?ments?|supp(?:lementary|orting) (?:material|information|data)|pre-publication"
    r"|data availability|disclosures?$|abbreviations$"
)
_SURNAMES = ("surname", "LastName", "keyname")
_GIVEN_NAMES = ("given-names", "forename", "ForeName", "forenames")
_WHOLE_NAMES = ("collab", "CollectiveName", "string-name", "name")
_PEOPLE = frozenset({"author", "editor", "Author", "contrib", "persName"})
_TYPED_BY_TAG = ("inproceedings", "incollection", "book", "phdthesis", "mastersthesis")  # DBLP's
_NAMED_BY_ATTRIBUTE = frozenset({"str", "arr", "date", "int", "field", "F"})  # Solr's and Ovid's


def is_full_text(record: Element) -> bool:
    """Whether a record is a whole paper, in JATS or TEI."""
    return _layout(record) in (_JATS, _TEI)


def columns_of(record: Element) -> dict[str, str] | None:
    """A record's cells; None for one that an OAI-PMH repository has deleted."""
    if (header := record.find("header")) is not None and record.tag == "record":
        if header.get("status") == "deleted":
            return None
        if (content := record.find("metadata/*")) is not None:
            return {"id": header.findtext("identifier", ""), **(columns_of(content) or {})}
    layout = _layout(record)
    if layout is None:
        return _children_as_columns(record)
    values = {name: _cell(record, name, paths) for name, paths in layout.items()}
    if "body" in values:
        values["abstract"] = f"{values['abstract']}\n\n{values.pop('body')}"
    if subtitle := values.pop("subtitle", ""):
        values["title"] += f": {subtitle}"
    if values.get("pmcid", "").isdigit():
        values["pmcid"] = f"PMC{values['pmcid']}"
    return values


def _layout(record: Element) -> Layout | None:
    by_child = (layout for tag, layout in _BY_CHILD.items() if record.find(tag) is not None)
    return _BY_TAG.get(record.tag) or next(by_child, None)


def _cell(record: Element, name: str, paths: tuple[str, ...]) -> str:
    for path in paths:
        path, _, attribute = path.partition("/@")
        elements = record.findall(path)
        if name == "abstract":
            # JATS may put a teaser or a lay summary, each with its type, beside the abstract.
            elements = [e for e in elements if not e.get("abstract-type")] or elements[:1]
        texts = (
            element.get(attribute, "") if attribute else _text(element) for element in elements
        )
        if cell := (" " if name == "abstract" else "; ").join(filter(None, texts)):
            return cell
    return ""


def _children_as_columns(record: Element) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    for child in record:
        stated = child.get("name") or child.get("L") if child.tag in _NAMED_BY_ATTRIBUTE else None
        found.setdefault(stated or child.tag, []).append(_text(child))
    values = {name: (" " if name == "abstract" else "; ").join(found[name]) for name in found}
    if record.tag in _TYPED_BY_TAG:
        values.setdefault("type", record.tag)
    # The ACL Anthology's `id` attribute only counts the papers of one volume; `bibkey` is unique.
    return values if "bibkey" in values else {**record.attrib, **values}


def _text(element: Element) -> str:
    if element.tag in _PEOPLE:
        return _name(element)
    if element.tag in ("Keyword", "kwd", "term", "subject"):  # A line end here is no separator.
        return " ".join("".join(_prose(element)).split())
    if element.tag in ("keywords", "authors", "arr") and len(element):
        return "; ".join(map(_text, element))
    return "".join(_prose(element)).strip() or element.get("term", "")


def _prose(element: Element) -> Iterator[str]:
    """An element's words, without citations, figures, tables and notes."""
    yield element.text or ""
    for child in element:
        if child.tag in _FORMULAS:
            shown = "".join("".join(child.itertext()).split())
            yield shown if len(shown) <= _MAX_SHOWN_FORMULA else FORMULA
        elif child.tag == "sec" and _BACK_MATTER.match(child.findtext("title", "")):
            pass
        elif child.tag in _PARAGRAPHS:
            # GROBID can mark each sentence, and then puts no space between them.
            gap = " " if child.tag == "s" else "\n\n"
            yield from (gap, *_prose(child), gap)
        elif child.tag == "break":
            yield " "
        elif child.tag not in _NOT_PROSE:
            yield from _prose(child)
        yield child.tail or ""


def _name(person: Element) -> str:
    """A name as `Surname, Given names`, where the record tells them apart."""
    for tag in _WHOLE_NAMES:
        if (whole := person.find(tag)) is not None:
            return _name(whole)
    surname, given = (
        " ".join(part.text or "" for part in person.iter() if part.tag in tags)
        for tags in (_SURNAMES, _GIVEN_NAMES)
    )
    if surname:
        return f"{surname}, {given}" if given else surname
    pieces = [person.text or ""]
    for part in person:
        pieces += ["" if part.tag in _NOT_PROSE else _text(part), part.tail or ""]
    return " ".join(" ".join(pieces).split())
