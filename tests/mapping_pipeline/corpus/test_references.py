"""The formats of reference managers and bibliographic databases."""

import pytest

from mapping_pipeline.corpus import Document
from raks.errors import RaksError

RECORDS = {
    "a.ris": "TY  - JOUR\nID  - {id}\nTI  - Gödel and\n  graphs\nAB  - Some\nAB  - text.\n"
    "KW  - logic\nKW  - graph theory\nER  - \n\n",
    "endnote.txt": "TY  - JOUR\nT1  - Gödel and graphs\nN2\xa0 – Some text.\nAN  - {id}\n"
    "KW  - logic\ngraph theory\n",
    "savedrecs.txt": "FN Clarivate\nVR 1.0\nPT J\nTI Gödel and\n   graphs\nDE logic; graph\n"
    "   theory\nID INDEX TERM\nAB Some text.\nUT {id}\nER\n\nEF\n",
    "pubmed.nbib": "PMID- {id}\nTI  - Gödel and\n      graphs\nAB  - Some text.\nMH  - Humans\n"
    "OT  - logic\nOT  - *graph theory\n\n",
    "a.enw": "%0 Journal Article\n%T Gödel and graphs\n%X Some text.\n%K logic\ngraph theory\n"
    "%M {id}\n\n",
    "refworks.txt": "RT Journal Article\nID {id}\nT1 Gödel and graphs\nAB Some text.\nK1 logic\n"
    "K1 graph theory\n\n",
    "a.bib": '@Article{{id},\n Title = {G{\\"o}del and\n {graphs}},\n'
    ' abstract = "Some " # "text.",\n'
    "% note = {old},\n keywords = {logic, graph theory},\n}\n",
    "pubmed.xml": "<PubmedArticle><MedlineCitation><PMID>{id}</PMID><ArticleTitle>Gödel and "
    "<i>graphs</i></ArticleTitle><Abstract><AbstractText>Some</AbstractText><AbstractText>text."
    "</AbstractText></Abstract><Keyword>logic</Keyword><Keyword>graph theory</Keyword>"
    "</MedlineCitation></PubmedArticle>",
    "endnote.xml": "<record><rec-number>{id}</rec-number><titles><title><style>Gödel and graphs"
    "</style></title></titles><abstract>Some text.</abstract><keywords><keyword>logic</keyword>"
    "<keyword>graph theory</keyword></keywords></record>",
    "dblp.xml": '<article key="{id}"><title>G&ouml;del and graphs</title><abstract>Some text.'
    "</abstract><keyword>logic</keyword><keyword>graph theory</keyword></article>",
}


@pytest.mark.parametrize("name", RECORDS)
def test_each_format_gives_the_same_documents(read, name):
    text = "".join(RECORDS[name].replace("{id}", number) for number in ("01", "02"))
    if name.endswith(".xml"):
        text = f'<?xml version="1.0"?><!DOCTYPE all SYSTEM "absent.dtd"><all>{text}</all>'
    documents = read(name, text.replace("\n", "\r\n").encode("utf-16"))
    assert [(d.id, d.title, d.text, d.keywords, d.problem) for d in documents] == [
        (number, "Gödel and graphs", "Some text.", ("logic", "graph theory"), None)
        for number in ("01", "02")
    ]


def test_other_tags_are_kept(read):
    text = "PT J\nAU Ng, A\n   Li, B\nTI T\nSO A LONG\n   NAME\nER\n"
    assert read("a.txt", text)[0].fields == {"PT": "J", "AU": "Ng, A; Li, B", "SO": "A LONG NAME"}


def test_bibtex_strings_repeats_and_broken_entries(read):
    first, broken, again = read(
        "refs.txt",
        '@string{acl = "Proc. ACL"}\n@comment{ignored}\n'
        "@inproceedings{a, title={50% of {NLP} \\& more}, booktitle=acl # { 2020}, year=2020}\n"
        "@article{b,\n title={Never closed,\n"
        "@misc(a, title={Again}, keywords={x}, keywords={y})\n",
    )
    fields = {"entry type": "inproceedings", "booktitle": "Proc. ACL 2020", "year": "2020"}
    assert first == Document("a", "50% of NLP & more", fields=fields)
    assert broken.id == "b"
    assert broken.problem.startswith("refs.txt, line 4: not a valid BibTeX entry")
    assert (again.id, again.title, again.keywords) == ("a#2", "Again", ("x", "y"))


def test_xml_that_is_cut_unknown_or_too_deep(read):
    whole, cut = read("a.xml", "<feed><entry><title>T</title></entry><entry><title>U")
    assert whole.title == "T"
    assert "nothing after this could be read" in cut.problem
    with pytest.raises(RaksError, match="XML of no known kind"):
        read("a.xml", "<svg/>")
    with pytest.raises(RaksError, match="limit of 64 levels"):
        read("a.xml", "<a>" * 100)


def test_bibtex_fields_outlive_missing_commas(read):
    (document,) = read(
        "a.bib",
        '@article{k\n year = 2020\n title = "Trees" Early Access Date = {May}\n'
        ' abstract = {We took {N} n = 3 and "k" m = 4 and\n p = 5.}\n volume = {7}}',
    )
    assert (document.id, document.title) == ("k", "Trees")
    assert document.text == 'We took N n = 3 and "k" m = 4 and p = 5.'
    assert list(document.fields.values()) == ["article", "2020", "May", "7"]


def test_a_volume_speaks_for_its_own_papers_alone(read):
    paper = "<paper><title>T</title>{}</paper>".format
    documents = read(
        "a.xml",
        f"<collection><volume><meta><year>2020</year></meta>{paper('')}"
        f"{paper('<year>2019</year>')}</volume><volume>{paper('')}</volume></collection>",
    )
    assert [document.fields.get("year") for document in documents] == ["2020", "2019", None]


def test_entities_that_expand_too_far_are_refused(read):
    doctype = f'<!DOCTYPE r [<!ENTITY a "{"x" * 900}">]>'
    with pytest.raises(RaksError, match=r"a\.xml: entities add .* the limit"):
        read("a.xml", f"{doctype}<r><paper><title>{'&a;' * 5000}</title></paper></r>")
