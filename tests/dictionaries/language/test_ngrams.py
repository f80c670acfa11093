import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.language.detection import detect_language
from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import PROFILES
from tests.support import TEXTS

JAPANESE = ngram_model(PROFILES["jpn"])


@given(st.text("図書館はのをする。\n07①ア𠮷x", min_size=1, max_size=20))
def test_stepwise_and_vectorised_scores_agree(text):
    assert JAPANESE.advance((), text)[0] == pytest.approx(JAPANESE.score_rows(encode(text))[0].sum(), abs=0.01)


def test_bigram_matrix_agrees_with_scoring_pairs():
    chars = "図書の。7𠮷"
    pairs = encode("".join(a + b for a in chars for b in chars)).reshape(-1, 2)
    expected = JAPANESE.score_rows(pairs)[0][:, 1]
    assert JAPANESE.bigrams(encode(chars), encode(chars)).ravel() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("context", ["", "図書", "ことができ"])
def test_probabilities_sum_to_one(context):
    codes = np.arange(1, 0xD800, dtype=np.uint32)
    rows = np.column_stack([np.tile(encode(context), (len(codes), 1)), codes])
    assert np.exp(JAPANESE.score_rows(rows)[0][:, -1]).sum() == pytest.approx(1, abs=0.08)


def test_no_number_is_likelier_than_another():
    assert JAPANESE.advance((), "西暦2000年")[0] == JAPANESE.advance((), "西暦8371年")[0]


@pytest.mark.parametrize("lang", TEXTS)
def test_language_is_told_from_one_line(lang):
    assert detect_language(TEXTS[lang][0]).name == lang
