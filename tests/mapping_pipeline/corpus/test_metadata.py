import json

import pytest

from mapping_pipeline.corpus import Document, Metadata, metadata_of, read_corpus
from mapping_pipeline.corpus.authors import Author, parse_author, split_authors

NG_AND_LI = [{"family": "Ng", "given": "Ann"}, {"family": "Li", "given": "Bo"}]
TABLE_ROW = '\nT,"Ng, Ann; Li, Bo",2020,Graph Letters,10.5555/X1\n'
FILES = {
    "scopus.csv": "Title,Authors,Year,Source title,DOI" + TABLE_ROW,
    "dimensions.csv": "Title,Authors,PubYear,Source title,DOI" + TABLE_ROW,
    "lens.csv": "Title,Author/s,Publication Year,Source Title,DOI" + TABLE_ROW,
    "springer.csv": "Item Title,Authors,Publication Year,Publication Title,Item DOI" + TABLE_ROW,
    "wos.csv": "TI,AU,PY,SO,DI" + TABLE_ROW,
    "openalex.csv": "id,title,authorships.author.display_name,publication_date,"
    'primary_location.source.display_name,doi\nW1,T,"Ng, Ann|Li, Bo",2020-05-01,Graph Letters,'
    "https://doi.org/10.5555/x1\n",
    "ebsco.ris": "TY  - JOUR\nT1  - T\nA1  - Ng, Ann\nA1  - Li, Bo\nY1  - 2020/09//\n"
    "JF  - Graph Letters\nL3  - 10.5555/x1\nDP  - Host 1999\nER  - \n",
    "doi-as-id.ris": "TY  - JOUR\nTI  - T\nAU  - Ng, Ann\nAU  - Li, Bo\nPY  - 2020\n"
    "T2  - Graph Letters\nDO  - https://dx.doi.org/10.5555/X1\nER  - \n",
    "a.nbib": "PMID- 1\nTI  - T\nFAU - Ng, Ann\nAU  - Ng A\nFAU - Li, Bo\nAU  - Li B\n"
    "DP  - 2020 Apr\nJT  - Graph Letters\nAID - S1 [pii]\nAID - 10.5555/x1 [doi]\n",
    "a.enw": "%0 Journal Article\n%T T\n%A Ng, Ann\n%A Li, Bo\n%D 2020\n%J Graph Letters\n"
    "%R 10.5555/x1\n",
    "refworks.txt": "RT Journal Article\nID 1\nT1 T\nA1 Ng, Ann\nA1 Li, Bo\nYR 2020\n"
    "JF Graph Letters\nNO doi: 10.5555/x1\n",
    "a.bib": "@inproceedings{k, title={T}, author={Ng, Ann and Li, Bo and others}, date={2020-05},"
    " booktitle={Graph Letters}, doi={10.5555/x1}}",
    "crossref.json": json.dumps(
        {"DOI": "10.5555/X1", "title": ["T"], "author": NG_AND_LI}
        | {"issued": {"date-parts": [[2020, 5]]}, "container-title": ["Graph Letters"]}
    ),
    "zotero.json": json.dumps(
        {
            "key": "K",
            "data": {
                "title": "T",
                "creators": [
                    {
                        "creatorType": "author",
                        "firstName": name["given"],
                        "lastName": name["family"],
                    }
                    for name in NG_AND_LI
                ],
                "date": "May 2020",
                "publicationTitle": "Graph Letters",
                "DOI": "10.5555/x1",
            },
        }
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_metadata(read, name):
    (document,) = read(name, FILES[name])
    expected = (2020, ("Ng, Ann", "Li, Bo"), "Graph Letters", "10.5555/x1")
    assert metadata_of(document)[:4] == expected


@pytest.mark.parametrize(
    ("fields", "other"),
    [
        (
            {"TY": "JOUR", "IS": "2", "DP": "H"},
            {"Type": "JOUR", "Issue": "2", "Database provider": "H"},
        ),
        ({"OWN": "NLM", "IS": "2", "DP": "2020"}, {"Owner": "NLM", "ISSN": "2"}),
        (
            {"PT": "J", "TC": "4", "PY": "2020", "QQ": "x"},
            {"Type": "J", "Times cited": "4", "QQ": "x"},
        ),
        ({"TC": "4", "field": "math"}, {"TC": "4", "field": "math"}),
        ({"TY": "JOUR", "Type": "mine"}, {"Type (TY)": "JOUR", "Type": "mine"}),
        ({"year": "in press", "doi": "none"}, {"year": "in press", "doi": "none"}),
    ],
)
def test_other_fields_have_readable_names(fields, other):
    assert metadata_of(Document("a", fields=fields)).other == other


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Ng A, Li BC, O'Neil RE.", ("Ng A", "Li BC", "O'Neil RE")),
        ("Ng A., Li B.C.", ("Ng A.", "Li B.C.")),
        ("Ng, A.B., Li, Yu.N.", ("Ng, A.B.", "Li, Yu.N.")),
        ("Ng, Ann (1001); Li, Bo (1002)", ("Ng, Ann", "Li, Bo")),
        ("Ann Ng, Bo Li", ("Ann Ng", "Bo Li")),
        ('Ann Ng (1, 2), Bo\n  Li and K. G\\"odel ((1) A, (2) B)', ("Ann Ng", "Bo Li", "K. Gödel")),
        ("van der Berg, Ann Marie", ("van der Berg, Ann Marie",)),
        ("['Ng, Ann', 'Li, Bo']", ("Ng, Ann", "Li, Bo")),
        ("Ann Ng\nBo Li", ("Ann Ng", "Bo Li")),
        ("Centre for Graphs and Trees", ("Centre for Graphs and Trees",)),
        ("Ng A(1), Li B Jr(2); Tree Study Group.", ("Ng A", "Li B Jr", "Tree Study Group")),
        ("Ann Ng and Bo Li and Centre for Paths", ("Ann Ng", "Bo Li", "Centre for Paths")),
        ("Graphs and Trees Centre of Leeds", ("Graphs and Trees Centre of Leeds",)),
        ("[No author name available]", ()),
    ],
)
def test_lists_of_authors(cell, names):
    assert split_authors(cell) == names


@pytest.mark.parametrize(
    ("identifier", "fields", "doi"),
    [
        ("10.5555/x1#2", {}, "10.5555/x1"),
        ("a", {"doi": r"10.5555/a\_b"}, "10.5555/a_b"),
        (
            "a",
            {"DOI": "10.5555/(SICI)1(19)<4::A>3.0.CO;2-A"},
            "10.5555/(sici)1(19)<4::a>3.0.co;2-a",
        ),
        ("a", {"url": "https://doi.org/10.5555%2Fx1?via=x"}, "10.5555/x1"),
        ("a", {"identifier": "pissn, 0000-0000; doi, 10.5555/x1"}, "10.5555/x1"),
        ("a", {"notes": "builds on 10.5555/x2", "References": "doi:10.5555/x3"}, ""),
    ],
)
def test_dois(identifier, fields, doi):
    assert metadata_of(Document(identifier, fields=fields)).doi == doi


def test_a_citation_gives_venue_and_year_but_a_database_is_no_venue():
    citation = {"Source": "Graph Letters. 12(3):1999-2004, 2020 Mar."}
    assert metadata_of(Document("a", fields=citation)) == (2020, (), "Graph Letters", "", citation)
    database = {"Source": "Scopus"}
    assert metadata_of(Document("a", fields=database)) == Metadata(None, (), "", "", database)


@pytest.mark.parametrize(
    "names",
    [
        ("wos_plaintext.txt", "wos_tab_delimited_win_utf16.txt"),
        ("scopus.csv", "scopus.ris"),
        ("zotero.csv", "zotero.ris"),
    ],
)
def test_two_real_exports_of_the_same_papers_agree(data_dir, names):
    one, other = (
        sorted(
            (m.doi, m.year, m.venue, len(m.authors)) for m in map(metadata_of, read_corpus(path))
        )
        for path in (data_dir / "exports" / name for name in names)
    )
    assert one == other
    assert all(year and venue and authors for _, year, venue, authors in one)


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Ng, Ann", ("Ng", "Ann")),
        ("Ng, AB", ("Ng", "A. B.")),
        ("Ng AB", ("Ng", "A. B.")),
        ("van der Berg J.-P.", ("van der Berg", "J.-P.")),
        ("García López M. Á.", ("García López", "M. Á.")),
        ("A. B. Ng", ("Ng", "A. B.")),
        ("A.B.Ng", ("Ng", "A.B.")),
        ("A. NG", ("NG", "A.")),
        ("ANN LEE", ("LEE", "ANN")),
        ("LEE, IAN", ("LEE", "IAN")),
        ("Ann M. van der Berg", ("van der Berg", "Ann M.")),
        ("Ann De Luca", ("De Luca", "Ann")),
        ("Bo Li Jr.", ("Li", "Bo", "Jr.")),
        ("Li B 3rd", ("Li", "B.", "3rd")),
        ("Li, Jr., Bo", ("Li", "Bo", "Jr.")),
        ("Center, Ann", ("Center", "Ann")),
        ("李波", ("李波",)),
        ("Tree Study Group", ("Tree Study Group", "", "", True)),
        (
            "Centre for Graphs, Trees and Paths",
            ("Centre for Graphs, Trees and Paths", "", "", True),
        ),
    ],
)
def test_a_name_in_its_parts(name, parts):
    assert parse_author(name) == Author(*parts)


@pytest.mark.parametrize(
    "fields",
    [
        {"TY": "JOUR", "VL": "7", "IS": "5", "SP": "27", "EP": "29"},
        {"TY": "JOUR", "VL": "7", "IS": "5", "SP": "27-29"},
        {"OWN": "NLM", "VI": "7", "IP": "5", "PG": "27-29", "IS": "1234-5678"},
        {"PT": "J", "VL": "7", "IS": "5", "BP": "27", "EP": "29", "PG": "3"},
        {"Volume": "7.0", "Issue": "5.0", "Page start": "27.0", "Page end": "29.0"},
        {"volume": "7", "number": "5", "pages": "27--29"},
        {"biblio.volume": "7", "biblio.issue": "5"}
        | {"biblio.first_page": "27", "biblio.last_page": "29"},
        {"Citation": "Graph Lett. 2020 Jan 3;7(5):27-29. doi: 10.5555/1:2."},
        {"Citation": "(2020) Graph Letters, 7 (5), pp. 27 - 29, Cited 3 times."},
        {"Source": "Graph Letters. 7(5):27-29, 2020 Mar."},
        {"Source": "Graph Letters. 7 (5) (pp 27-29), 2020. Date of Publication: 2020."},
        {"Source": "Graph Letters. Vol.7(5), Mar 2020, pp. 27-29."},
        {"SOURCE": "Graph Letters (2020) 7:5 (27-29). Date of Publication: 1 Mar 2020"},
        {"Publication info": "Graph Letters ; Leeds Vol. 7, Iss. 5, (Mar 2020): 27-29."},
    ],
)
def test_volume_issue_and_pages(fields):
    about = metadata_of(Document("a", fields=fields))
    assert (about.volume, about.issue, about.pages) == ("7", "5", "27-29")


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"TY": "CHAP", "PY": "2020"}, "chapter"),
        ({"PT": "J", "DT": "Article; Proceedings Paper", "Z9": "1"}, "conference paper"),
        ({"Document Identifier": "IEEE Conferences"}, "conference paper"),
        ({"entry type": "phdthesis"}, "thesis"),
        ({"Document Type": "Book Review"}, "article"),
        ({"OWN": "NLM", "PT": "Case Reports; Journal Article"}, "article"),
        ({"type": "interview"}, ""),
    ],
)
def test_types_of_publication(fields, kind):
    assert metadata_of(Document("a", fields=fields)).type == kind


def test_two_real_exports_agree_on_the_rest_of_a_citation(data_dir):
    def citations(name):
        found = map(metadata_of, read_corpus(data_dir / "exports" / name))
        return sorted(
            (m.type, m.volume, m.issue, m.pages, m.parsed_authors[0].surname) for m in found
        )

    for one, other in (("scopus.csv", "scopus.ris"), ("zotero.csv", "zotero.ris")):
        assert citations(one) == citations(other)
        assert all(kind for kind, *_ in citations(one))
