import random
import subprocess
import sys

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

from topic_extraction import Candidate, ExtractorOptions, KeywordExtractor, Known, choose_keywords
from topic_extraction.extractor import lower_case
from topic_extraction.lda import INFERENCE_STEPS, infer_mixture
from topic_extraction.splitter import Splitter
from topic_extraction.vectors import meaning_of, meanings_of

COOKING = ["oven", "flour", "butter", "dough", "yeast", "crust", "sugar", "loaf"]
SAILING = ["mast", "keel", "rudder", "harbour", "anchor", "hull", "tide", "deck"]


def vocabulary(*names):
    def look_up(phrase):
        if phrase in names:
            return Known.NAME
        return Known.START if any(name.startswith(f"{phrase} ") for name in names) else Known.NO

    return look_up


def keywords(title, text, names=None, corpus=(), **options):
    known = vocabulary(*names) if names else None
    extractor = KeywordExtractor(ExtractorOptions(**options), vocabulary=known)
    extractor.fit([(title, text), *corpus])
    return [one.text for one in extractor.extract(title, text, 10)]


def two_subjects():
    random = np.random.default_rng(0)
    return [("", ", ".join(random.choice(words, 12))) for words in [COOKING, SAILING] * 40]


def test_the_package_knows_neither_graphs_nor_the_pipeline():
    code = (
        "import sys, topic_extraction.lda;"
        "print([m for m in sys.modules if m.split('.')[0] in ('raks', 'mapping_pipeline')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_without_a_vocabulary_noun_phrases_are_found():
    text = "We propose a novel sparse solver and quickly evaluate it on out-of-print books."
    assert set(keywords("", text)) == {"sparse solver", "out-of-print books"}


def test_the_longest_known_phrase_wins_and_is_quoted_as_written():
    names = ["neural network", "network", "deep neural network", "side channel"]
    found = keywords("", "A Deep\n Neural-Network leaks by a side channel.", names)
    assert found == ["Deep Neural-Network", "side channel"]


def test_a_phrase_crosses_neither_punctuation_nor_the_end_of_the_title():
    assert keywords("On neural", "network; neural, network", ["neural network"]) == []


def test_the_title_counts_for_more():
    text = "Robots, robots, robots, robots, robots, robots."
    assert keywords("A drone", text, ["robots", "drone"], title_weight=1)[0] == "Robots"
    assert keywords("A drone", text, ["robots", "drone"], title_weight=20)[0] == "drone"


def test_keywords_do_not_repeat_one_another():
    text = "A neural network is a network. The neural network has a loss."
    assert keywords("", text, ["neural network", "network", "loss"]) == ["neural network", "loss"]


def test_an_acronym_counts_as_its_long_form():
    text = "A drone, a drone and a Markov decision process (MDP). The MDP and other MDPs."
    extractor = KeywordExtractor(vocabulary=vocabulary("markov decision process", "drone", "mdp"))
    found = extractor.fit([("", text)]).read("", text).candidates
    assert [(one.text, one.mentions) for one in found] == [
        ("drone", 2),
        ("Markov decision process", 4),
    ]


def test_the_corpus_defines_an_acronym_unless_the_document_does():
    corpus = [("", f"{start} large language model (LLM).") for start in ("A", "The")]
    extractor = KeywordExtractor(vocabulary=vocabulary("language model", "lunar module"))
    extractor.fit(corpus)
    [plain] = extractor.extract("", "We test LLMs.")
    [own] = extractor.extract("", "The light lunar module (LLM). An LLM lands.")
    assert (plain.text, plain.key, own.key) == ("LLMs", "language model", "lunar module")


def test_a_word_from_another_subject_falls_behind():
    text = "mast, oven, flour, butter, dough, yeast"
    assert keywords("", text)[0] == "mast"
    assert keywords("", text, corpus=two_subjects()).index("mast") > 1


@pytest.mark.parametrize("text", ["a trade-off", "check-ins", "https://example.org/trade"])
def test_fragments_are_not_keywords(text):
    assert keywords("", text, ["trade", "ins"]) == []


def test_a_keyword_is_cut_from_a_token_that_spacy_leaves_whole():
    assert keywords("", "The gluon-(anti)quark term.", ["gluon", "quark"]) == ["gluon", "quark"]


def test_the_quick_path_splits_as_spacy_does():
    text = "Mr. Li (Inc. of St. Louis), a multi-agent (MDP) model; e.g. in X. So: U.S. ends. OK."
    expected = [token.text for token in spacy.blank("en")(text) if token.text != "-"]
    words = Splitter(lambda word: word.strip(".,;:()"), "en", None).split("", text).words
    assert [word.text for word in words[1:]] == expected


def test_us_the_country_is_not_us_the_pronoun():
    assert keywords("", "It told us so.", ["us"]) == []
    assert keywords("", "It told the US so.", ["us"]) == ["US"]


def test_names_are_kept_whole_and_surnames_count_for_them():
    text = "We met Ada Lovelace and Marco Polo in South Africa. Ms Lovelace left Africa, said Polo."
    names = vocabulary("ada lovelace", "lovelace", "marco", "polo", "south africa", "africa")
    extractor = KeywordExtractor(ExtractorOptions(proper_names=True), vocabulary=names)
    extractor.fit([("", text), ("", "Birds fly south and further south.")])
    found = extractor.read("", text).candidates
    assert [(one.text, one.mentions, one.proper) for one in found] == [
        ("Ada Lovelace", 2, True),
        ("South Africa", 1, True),
        ("Africa", 1, True),
    ]


def test_lda_takes_central_keywords_from_the_dominant_topic():
    mixed = "mast, keel, mast, keel, mast, oven, flour, butter, dough, yeast, crust, sugar, loaf"
    by_lda = keywords("", mixed, corpus=two_subjects(), method="lda", topics=2)
    assert set(by_lda[:2]) <= set(COOKING)
    assert by_lda[2:4] == ["mast", "keel"]


def test_secondary_topics_take_turns():
    shares = {"a": (1, 0, 0), "b": (0, 1, 0), "c": (0, 1, 0), "d": (0, 0, 1)}
    candidates = [
        Candidate(key, key, place, score=4 - place, topic_shares=shares[key])
        for place, key in enumerate(shares)
    ]
    assert [one.key for one in choose_keywords(candidates, 1, 4)] == ["a", "b", "d", "c"]


def test_inference_agrees_with_gensim():
    from gensim.models import LdaModel

    words = COOKING + SAILING
    bags = [[(i, text.count(word)) for i, word in enumerate(words)] for _, text in two_subjects()]
    model = LdaModel(bags, num_topics=2, passes=10, random_state=0)
    counts = np.array([3.0] * 8 + [1.0] * 8)
    theirs = model.inference([list(enumerate(counts))])[0][0]
    ours = infer_mixture(model.get_topics().T, counts, INFERENCE_STEPS)
    assert ours == pytest.approx(theirs / theirs.sum(), abs=0.01)


@pytest.mark.parametrize("method", ["tfidf", "lda"])
def test_a_saved_model_reads_as_before(tmp_path, method):
    options, text = ExtractorOptions(method=method), "oven, mast, flour, a new lantern"
    fitted = KeywordExtractor(options).fit(two_subjects())
    fitted.save(tmp_path)
    loaded = KeywordExtractor(options).load(tmp_path)
    assert loaded.extract("", text) == fitted.extract("", text)
    assert len(loaded.extract("", text)) == 4


@pytest.mark.parametrize("method", ["tfidf", "lda"])
@pytest.mark.parametrize("corpus", [[], [("", "")], [("", "oven")], [("", "oven, mast")] * 30])
def test_any_corpus_will_do(method, corpus):
    extractor = KeywordExtractor(ExtractorOptions(method=method)).fit(corpus)
    assert [one.text for one in extractor.extract("", "the oven")] == ["oven"]


def test_an_installed_tagger_decides_what_is_a_phrase(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("attribute_ruler").add([[{"LOWER": "grip"}]], {"POS": "VERB"})
    nlp.to_disk(tmp_path)
    text = "The crew grip bottles."
    assert keywords("", text) == ["crew grip bottles"]
    assert keywords("", text, spacy_model=str(tmp_path)) in (
        ["crew", "bottles"],
        ["bottles", "crew"],
    )


def test_another_language_has_its_own_stop_words():
    text = "Die Quantenphysik und der Laser"
    assert keywords("", text, language="de") == ["Quantenphysik", "Laser"]


ANY_TEXT = KeywordExtractor().fit(two_subjects())
PIECES = st.sampled_from(["oven", "AB", "a b (AB)", "-", "'s", "(", " ", "\n", ".", "é", "机器"])


@given(st.text(max_size=20), st.lists(PIECES | st.text(max_size=3), max_size=25).map("".join))
def test_a_keyword_is_always_a_quotation(title, text):
    whole = " ".join(f"{title} {text}".split())
    for keyword in ANY_TEXT.extract(title, text, 20):
        assert keyword.text in whole
        assert lower_case(keyword.text)


@pytest.mark.parametrize("papers", [1, 40])
def test_vectors_of_many_phrases_equal_those_of_each(papers):
    rng = random.Random(0)
    words = ["graph", "kernel", "protein", "market", "quantum", "tumour", "sensor", "auction"]
    corpus = [("", " and ".join(rng.sample(words, 4))) for _ in range(papers)]
    background = KeywordExtractor().fit(corpus).model.background
    for phrases in (["", "graph", "zyzzyva", "graph of graph kernel", "tumour market", ""], [""]):
        meanings = [meaning_of(phrase.split()) for phrase in phrases]
        places = [background.place(phrase.split()) for phrase in phrases]
        np.testing.assert_allclose(meanings_of(phrases), meanings, atol=1e-6)
        np.testing.assert_allclose(background.places(phrases), places, atol=1e-6)


def test_the_two_steps_of_a_fit_give_the_readings_of_the_whole():
    papers = [("Sea level sensors (SLS)", "Cheap SLS networks warn of floods."), ("Tides", "")]
    stepped, whole = KeywordExtractor(), KeywordExtractor().fit(papers)
    readings = stepped.fit_passages(stepped.split_corpus(papers))
    assert [one.candidates for one in readings] == [whole.read(*one).candidates for one in papers]
