"""The sentences are model-written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from raks.normalise import normalise
from topic_extraction import KeywordExtractor
from topic_extraction.ideas import fold
from topic_extraction.relations import find_relations
from topic_extraction.sentences import LONGEST_SENTENCE, sentences
from topic_extraction.vectors import cosines_within

EXTRACTOR = KeywordExtractor(normalise=normalise).fit([("", "We study the growth of cities.")])


def statements(text, title=""):
    """Each two ideas' label, sentence and strength, under their keys in the sentence's order."""
    reading = EXTRACTOR.read(title, text)
    ideas = fold(sorted(reading.candidates, key=lambda one: -one.score), ())
    found = {}
    [cosines] = cosines_within([[idea.candidate.key for idea in ideas]])
    for relation in find_relations(reading.passage, ideas, cosines).values():
        source, label, target, sentence = relation.statement()
        ends = ideas[source].candidate.key, ideas[target].candidate.key
        found[ends] = label, sentence, relation.strength
    return found


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Aspirin reduces fever.", "reduces"),
        ("We found that aspirin reduced fever in children.", "reduced"),
        ("Aspirin did not reduce fever.", "did not reduce"),
        ("Aspirin doesn't reduce fever.", "doesn't reduce"),
        ("Aspirin may reduce fever.", "may reduce"),
        ("Aspirin had no effect on fever.", "had no effect on"),
        ("Aspirin caused no fever.", "caused no"),
        ("Aspirin failed to reduce fever.", "failed to reduce"),
        ("We use aspirin to prevent fever.", "to prevent"),
        ("We gave aspirin, which reduces fever.", "reduces"),
        ("Aspirin and ibuprofen reduce fever.", "reduce"),
        ("Aspirin reduces headache and fever.", "reduces"),
        ("We report aspirin-induced fever.", "induced"),
        ("Aspirin (ASP) reduces fever.", "reduces"),
        ("We tried aspirin for fever.", "for"),
        # What stands elsewhere in the sentence denies or doubts these, or is their true subject.
        ("No trial shows that aspirin reduces fever.", None),
        ("We did not find that aspirin reduces fever.", None),
        ("We ask whether aspirin reduces fever.", None),
        ("Neither ibuprofen nor aspirin reduced fever.", None),
        ("No aspirin reduced fever.", None),
        ("Aspirin reduced fever in none of the children.", None),
        ("Aspirin reduced headache but not the fever.", None),
        ("Does aspirin reduce fever?", None),
        ("The withdrawal of aspirin causes fever.", None),
        ("Stopping aspirin causes fever.", None),
        ("The drop in aspirin caused by fever was small.", None),
        ("We measured the effect of aspirin on fever.", None),
        ("Aspirin reduces headache and fever raises the pulse.", None),
    ],
)
def test_a_label_quotes_and_never_claims_more_than_its_sentence(text, label):
    assert statements(text)["aspirin", "fever"][:2] == (label, text)


@pytest.mark.parametrize(
    "text",
    [
        "Zika has a high in utero transmission rate.",
        "Lenses reveal the difference between galaxies and quasars.",
    ],
)
def test_a_label_does_not_stop_in_the_middle_of_a_phrase(text):
    assert {label for label, _, _ in statements(text).values()} == {None}


def test_a_stated_relation_is_stronger_than_a_list():
    found = statements(
        "We apply conditional random fields to entity recognition. We have lexicons and corpora."
    )
    assert found["conditional random field", "entity recognition"][2] > 0.5
    assert found["lexicon", "corpus"][2] < 0.2


def test_ideas_in_different_sentences_are_not_related():
    assert statements("Aspirin is cheap. Fever is common.", title="Malaria") == {}


def test_other_languages_are_related_by_nearness_and_get_no_label():
    found = statements("Der Klimawandel ist in den Alpen an der Schneedecke zu sehen.")
    assert found["klimawandel", "alpen"][2] > found["klimawandel", "schneedecke"][2]
    assert {label for label, _, _ in found.values()} == {None}


def test_sentences_do_not_end_at_abbreviations():
    parts = ["Mice, e.g. BALB mice, vs. Rats (Fig. 2).", "E. coli needs vitamin D.", "Why?", "So"]
    passage = EXTRACTOR.read("A title. With a stop", " ".join(parts)).passage
    assert [one.text for one in sentences(passage)] == ["A title. With a stop", *parts]


PIECES = "aspirin|fever|reduces|of|not|and|,|.|(|)|-induced|a b (AB)|AB|?|\n|机器|。|such as|[|]"
TEXTS = st.lists(st.sampled_from(PIECES.split("|")) | st.text(max_size=3), max_size=30)


@given(TEXTS, TEXTS, st.sampled_from([" ", ""]))
def test_labels_and_sentences_are_always_quotations(title, text, gap):
    title, text = (" ".join(gap.join(pieces).split()) for pieces in (title, text))
    for label, sentence, strength in statements(text, title).values():
        assert sentence in title or sentence in text
        assert label is None or label in sentence
        assert 0 <= strength <= 1


def test_a_text_without_a_full_stop_is_cut():
    found = statements("aspirin reduces fever and " * 500)
    assert 0 < max(len(sentence) for _, sentence, _ in found.values()) <= LONGEST_SENTENCE
