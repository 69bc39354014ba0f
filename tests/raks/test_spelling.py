import pytest

from raks.spelling import american

PAIRS = """
    behavioural:behavioral neighbourhood:neighborhood centre:center kilometre:kilometer
    fibre:fiber modelling:modeling labelled:labeled optimisation:optimization analyse:analyze
    colourised:colorized haemorrhage:hemorrhage leukaemia:leukemia paediatric:pediatric
    oedema:edema diarrhoea:diarrhea programme:program ageing:aging organiser:organizer
"""
OTHER_WORDS = """
    mourning timbre four contour course filling spelling treatment supervised unsupervised
    denoising pairwise exercise precise prise analysis genre acre programmer aerobic canoe
"""


@pytest.mark.parametrize(("british", "expected"), [pair.split(":") for pair in PAIRS.split()])
def test_both_spellings_are_one(british, expected):
    assert american(british) == american(expected) == expected


def test_no_word_becomes_another():
    assert list(map(american, OTHER_WORDS.split())) == OTHER_WORDS.split()
