from xml.etree.ElementTree import ParseError, fromstring

import pytest

from raks.errors import RaksError
from raks.files.xml import ExpansionError, GuardedXmlParser
from raks.graph.building import build_graph

WIDE = f'<!ENTITY e "{"x" * 900}">'
NESTED = [f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(5)]
REFUSED = {
    "nested": ("".join(['<!ENTITY e0 "x">', *NESTED]), "<b>&e5;</b>", "expands past"),
    "backwards": ("".join([*NESTED[::-1], '<!ENTITY e0 "x">']), '<b c="&e5;"/>', "expands past"),
    "used often": (WIDE, "&e;" * 3_000, "4 times"),
    "in an attribute": (WIDE, f'<b c="{"&e;" * 3_000}"/>', "4 times"),
    "default attribute": (f'<!ATTLIST b c CDATA "{"x" * 900}">', "<b/>" * 3_000, "4 times"),
    "circular": ('<!ENTITY e "&f;"><!ENTITY f "&e;">', "&e;", "by itself"),
    "long doctype": ("<!-- a -->" * 40_000, "", "DOCTYPE is over"),
}


def parsed(text, block):
    parser = GuardedXmlParser()
    for start in range(0, len(text), block):
        parser.feed(text[start : start + block])
    return parser.close()


@pytest.mark.parametrize("block", [101, 1 << 20])
@pytest.mark.parametrize("case", REFUSED)
def test_expansion_is_refused(case, block):
    declarations, body, message = REFUSED[case]
    with pytest.raises(ExpansionError, match=message):
        parsed(f"<!DOCTYPE a [{declarations}]><a>{body}</a>", block)


@pytest.mark.parametrize("block", [7, 1 << 20])
def test_entities_as_prefixes_are_expanded(block):
    head = '<?xml version="1.0" encoding="latin-1"?>'
    head += '<!DOCTYPE a [<!ENTITY w "&v;é/"><!ENTITY v "http://example.org/vocabulary/">]>'
    root = parsed((head + "<a>" + '<b c="&w;rye"/>' * 40_000 + "</a>").encode(), block)
    assert [b.get("c") for b in root] == ["http://example.org/vocabulary/é/rye"] * 40_000


def test_utf16_does_not_hide_entities():
    with pytest.raises(ExpansionError, match="UTF-8"):
        fromstring(f"<!DOCTYPE a [{WIDE}]><a>&e;</a>".encode("utf-16"), GuardedXmlParser())


def test_bad_xml_is_reported_by_the_parser():
    with pytest.raises(ParseError, match="line 2"):
        fromstring("<!DOCTYPE a [\n<!oops>]><a/>", GuardedXmlParser())


@pytest.mark.parametrize(
    "body",
    [
        "<DescriptorRecord><DescriptorUI>D1</DescriptorUI><Note>{}</Note></DescriptorRecord>",
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Bag r:_1="{}"/></r:RDF>',
    ],
)
def test_graph_readers_keep_the_limit(tmp_path, body):
    source = tmp_path / "source.xml"
    source.write_text(f"<!DOCTYPE a [{WIDE}]>" + body.format("&e;" * 3_000))
    with pytest.raises(RaksError, match=r"source\.xml .*4 times"):
        build_graph([source], tmp_path / "graph")
