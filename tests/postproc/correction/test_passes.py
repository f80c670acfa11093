import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES
from postproc.correction import bunsetsu
from postproc.correction.decisions import decide
from postproc.correction.keywords import Keywords, tally
from postproc.correction.lattice import Edge, Lattice, Weights, fitted
from postproc.correction.search import Scorer, Term
from postproc.document import Line, plain_characters
from postproc.text.editing import Change, edit

WEIGHTS = Weights({"ngram": 0.5, "words": 0.1, "keyword": 4, "glyph": 1})


@pytest.mark.parametrize(
    ("lang", "groups"),
    [
        ("jpn", ["私は", "新しい", "雑誌を", "読みました"]),
        ("kor", ["학생들이", "학교에서", "책을", "읽었다"]),
        ("chi_sim", ["我们", "的", "图书馆", "开放"]),
    ],
)
def test_words_group_into_bunsetsu(lang, groups):
    text = "".join(groups)
    assert [
        text[own[0].start : own[-1].end] for own in bunsetsu.group(lexicon(PROFILES[lang]).parse(text)[1])
    ] == groups


def _decide(base, edges, context=""):
    scorer = Scorer(PROFILES["jpn"], WEIGHTS)
    sites = scorer.search(Lattice(base, edges))
    keywords = Keywords(
        [tally(base, sites, scorer, fitted("niwa")), tally(context, [], scorer, fitted("niwa"))], fitted("niwa")
    )
    return [decide(site, keywords, scorer) for site in sites]


def test_neighbouring_errors_are_put_right_together():
    edges = [Edge(2, 3, "図", {"glyph": -1}), Edge(3, 4, "書", {"glyph": -1}), Edge(7, 8, "", {"glyph": -1})]
    assert [own.reading.text for own in _decide("市立団善館で本木を借りる", edges)] == ["図", "書", ""]


def test_strong_glyph_evidence_keeps_an_unknown_word():
    assert _decide("市立図善館で本を借りる", [Edge(3, 4, "書", {"glyph": -40})])[0].reading.text == "善"


def test_the_documents_keywords_turn_a_decision():
    """Niwa's own example: 文学認識 is plausible, but this document is about 文字."""
    base, edges = "その文学について述べる", [Edge(3, 4, "字", {"glyph": -1})]
    assert _decide(base, edges)[0].reading.text == "学"
    assert _decide(base, edges, "文字を読む。文字の形を見る。文字は多い。文字が違う。")[0].reading.text == "字"


def test_a_keyword_adds_the_character_that_the_candidates_lack():
    base, edges = "ニューラルの字習について述べる", [Edge(6, 7, "宇", {"glyph": -0.5})]
    assert "学" not in [own.text for own in _decide(base, edges)[0].candidates]
    assert _decide(base, edges, "学習を行う。学習の結果。学習は速い。")[0].reading.text == "学"


def test_equations_3_and_4():
    niwa, scorer = Weights({"a": 10, "b": 0.5}), Scorer(PROFILES["jpn"], WEIGHTS)
    frequency = lexicon(scorer.profile).parse("快適")[1][0].frequency
    found = tally("快適なこと。快適なこと。", [], scorer, niwa)
    score = 2 * (10 * math.sqrt(3 / 4) - frequency)
    assert found == {"快適": (pytest.approx(score), 2)}
    keywords, term = Keywords([found], niwa), Term("快適", frequency, 2)
    assert keywords.gain((term,), set()) == pytest.approx(
        (math.sqrt(0.5 * score + frequency) - math.sqrt(frequency)) / 2
    )
    assert keywords.gain((term,), {"快適"}) == pytest.approx(
        (math.sqrt(0.25 * score + frequency) - math.sqrt(frequency)) / 2
    )


@given(
    st.text("甲乙 ", max_size=8),
    st.lists(st.tuples(st.integers(0, 8), st.integers(0, 3), st.text("丙丁", max_size=3)), max_size=5),
)
def test_any_series_of_edits_can_be_undone(text, steps):
    line, expected = Line(plain_characters(text)), text
    for start, length, new in steps:
        start = min(start, len(expected))
        end = min(start + length, len(expected))
        line, expected = edit(line, [Change(start, end, new, "test", 1.0)]), expected[:start] + new + expected[end:]
    assert (line.text, line.original) == (expected, text)
