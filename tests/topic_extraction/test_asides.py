"""The sentences are model-written."""

import pytest

from tests.topic_extraction.test_noun_phrases import phrases


@pytest.mark.parametrize(
    "text",
    [
        "Trauma is common (Bryant, O'Donnell, & McFarlane, 2010).",
        "Trauma is common (O'Donnell et al., 2013; Nakamura, 2001).",
        "As O'Donnell et al. say, trauma is common.",
        "As Kahneman and Tversky (1979) say, trauma is common.",
    ],
)
def test_a_cited_author_is_no_phrase(text):
    assert phrases(text) == ["trauma"]


def test_a_dated_name_is_no_author():
    assert phrases("We saw Hurricane Katrina (2005) in Sicily (2009).") == [
        "hurricane katrina",
        "sicily",
    ]


@pytest.mark.parametrize(
    "title",
    [
        "Burnout in nurses [Erschöpfung bei Pflegekräften]",
        "Erschöpfung bei Pflegekräften [Burnout in young nurses].",
        "[Burnout in nurses].",
        "Burnout in nurses. [German]",
    ],
)
def test_only_one_language_of_a_title_is_read(title):
    assert [key.removeprefix("young ") for key in phrases("", title)] == ["burnout", "nurse"]


def test_amounts_are_no_part_of_a_phrase():
    text = "Twenty-one smokers took 5 mg nicotine in the 20th century, as first year students."
    assert phrases(text) == ["smoker", "nicotine", "student"]
