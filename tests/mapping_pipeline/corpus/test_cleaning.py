import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapping_pipeline.corpus.cleaning import clean_line, clean_text
from mapping_pipeline.corpus.keywords import keywords_in
from mapping_pipeline.corpus.values import split_keywords


@pytest.mark.parametrize(
    "messy",
    [
        "We study graphs. © 2020 Elsevier B.V. All rights reserved.",
        "We study graphs. © The Author(s) 2024.",
        "We study graphs. (C) 2004 Academic Press.",
        "We study graphs.© 2019, © 2019 Some Society.",
        "We study graphs. Crown Copyright (C) 2008 Published by Elsevier Inc.",
        "We study graphs. Copyright 2023 Someone et al.",
        "We study graphs. Published by Elsevier Ltd.",
        "We study graphs. (PsycInfo Database Record (c) 2020 APA, all rights reserved)",
        "We study graphs. [ABSTRACT FROM AUTHOR]",
        "We study graphs. Graphical abstract: [Figure not available: see fulltext.]",
        "© 2018 Elsevier Ltd We study graphs.",
        "© 2016 Elsevier B.V.We study graphs.",
        "© 2019, Springer Nature. We study graphs.",
        "© 2017 Some Society. All rights reserved. We study graphs.",
        "<jats:title>Abstract</jats:title><jats:p>We study <jats:sc>graphs</jats:sc>.</jats:p>",
        '&lt;p&gt;We&nbsp;study <a href="x">graphs</a>.&lt;/p&gt;<script>go()</script>',
        "BACKGROUND: We study\n  gra\xadphs.",
        "We study graphs., Copyright (C) 2011 Example Press.",
        "We study graphs. (English) [ABSTRACT FROM AUTHOR]",
        "We study graphs. Copyright of Graph Letters is the property of Example Press.",
        '<AbstractText Label="AIM">We study graphs.</AbstractText>; '
        "<CopyrightInformation>The authors.</CopyrightInformation>",
        "<h4>Materials and methods</h4>We study graphs.",
        "AbstractBackgroundWe study graphs.",
        "OBJECTIVEWe study graphs.",
        "Abstract We study graphs.",
        "We \\emph{study} {\\bf graphs}~\\cite[p.~2]{smith}.",
        "We $\\textbf{study}$ \x1b[32mgraphs\x1b[0m.",
    ],
)
def test_markup_and_notices_go(messy):
    assert clean_text(messy) == "We study graphs."


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5 or $10, up 3% from US$2-$4 billion.",
        "If a<b and c>d then AT&T emits <think> tokens for {0,1}.",
        "Copyright law is old. We study copyright in the Foo© tool.",
        "We use (a) 10 cats, (b) 20 dogs and (c) 2000 mice.",
        "Abstract interpretation is sound.",
        "Abstract Syntax Trees are common.",
        "Abstract Wikipedia Functions are new.",
        "Summary Statistics suffice.",
        "We run pub/sub systems over TCP/IP, pub/sub I/O and main/sub class/type pairs.",
        "MethodNet is fast. Results vary; books&notes; help.",
        "One paragraph.\n\nAnother.",
    ],
)
def test_prose_stays(text):
    assert clean_text(text) == text


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"Bal\'azs, G{\"o}del, Erd\H{o}s, Fran\c cois, \L{}ukasz, Mart\'{\i}n", None),
        (r"$k$-means with $\ell_1$ and $\alpha$ at 5\%", "k-means with ℓ1 and α at 5%"),
        (r"in $\mathcal{O}(n \log n)$ or $$\frac{loss}{n}$$ time", "in … or … time"),
        (r"in $O(AN log N )$ time at $-$5 dB", "in O(AN log N ) time at -5 dB"),
        (r"at \url{https://x.org} or \href{https://x.org}{our site}", "at or our site"),
        ("H<sub>2</sub>O, CO/sub 2/ and <mml:math><mml:mi>x</mml:mi></mml:math>", "H2O, CO2 and …"),
    ],
)
def test_inline_notation(latex, plain):
    assert clean_line(latex) == (plain or "Balázs, Gödel, Erdős, François, Łukasz, Martín")


@pytest.mark.parametrize("text", ["[No abstract available]", "N/A", "Abstract not available.", "-"])
def test_placeholders_are_no_abstract(text):
    assert clean_text(text) == ""


@pytest.mark.parametrize("title", ["NA", "null", "</script><script>alert(1)</script>", "=CMD()"])
def test_odd_titles_stay(title):
    assert clean_line(title) == title


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("a, b;c", ["a, b", "c"]),
        ("a\nb", ["a", "b"]),
        ("a (x, y),b", ["a (x, y)", "b"]),
        ("['a, b', 'c']", ["a, b", "c"]),
    ],
)
def test_keyword_cells(cell, expected):
    assert split_keywords(cell) == expected


@given(
    st.lists(st.sampled_from([*"$\\{}<>&#;© \n\ud800'", "frac", "p", "2020", "\\unicode{xd800}"]))
)
def test_any_markup_gives_valid_trimmed_text(pieces):
    text = clean_text("".join(pieces))
    assert text.encode().decode() == text.strip()


def test_glued_labels_leave_a_space():
    glued = "Background and aimsGraphs grow.Methods120 were cut (n=3).ResultsDNA fits."
    assert clean_text(glued) == "Graphs grow. 120 were cut (n=3). DNA fits."


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("a; No terms assigned; N/A; -", ("a",)),
        ("null", ()),
        ("Na; K", ("Na", "K")),
        ("*a; A; R&amp;D", ("a", "R&D")),
    ],
)
def test_placeholders_are_no_keywords(cell, expected):
    assert keywords_in(cell) == expected


# Words that look like the start of markup, a label or a notice.
WORDS = """pub/sub TCP/IP and/or sub sup spl I/O client/server 1/2 AT&T R&D Q&A a<b c>d <5% 3% $5
    C++ C# [1] (c) (a) {0,1} abstract summary results methods background purpose copyright reserved
    published graphs we the of over in 2020 e.g. naïve α-helix state-of-the-art "so" it's"""
OPENINGS = """We The Results Methods Background Purpose Conclusions Copyright Published Abstraction
    Summarising Aims Objective Introduction Design"""
SENTENCES = st.builds(
    lambda opening, words, end: " ".join([opening, *words]) + end,
    st.sampled_from(
        [*OPENINGS.split(), "Abstract Syntax Trees", "Abstract Meaning Representation"]
    ),
    st.lists(st.sampled_from(WORDS.split()), min_size=2, max_size=12).filter(
        lambda words: words[0] != "2020" and "(c) 2020" not in " ".join(words)
    ),
    st.sampled_from(".?!"),
)


@settings(max_examples=300)
@given(st.lists(SENTENCES, min_size=1, max_size=4).map(" ".join))
def test_plain_prose_passes_through_unchanged(prose):
    assert clean_text(prose) == clean_line(prose) == prose


@pytest.mark.parametrize(
    ("text", "is_placeholder"),
    [
        ("[Abstract not provided]", True),
        ("No summary is available for this record.", True),
        ("The abstract could not be retrieved.", True),
        ("An abstract is not available for this content so a preview has been provided.", True),
        ("No effect was found.", False),
        ("The source is available.", False),
    ],
)
def test_placeholders_in_other_words(text, is_placeholder):
    assert clean_text(text) == ("" if is_placeholder else text)
