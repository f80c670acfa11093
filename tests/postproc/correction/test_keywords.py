import math
from typing import NamedTuple

import pytest

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES
from postproc.correction.bunsetsu import EVALUATION_UNIT, Term
from postproc.correction.keywords import Keywords, tally
from postproc.correction.lattice import Edge, Lattice
from postproc.correction.search import Scorer
from postproc.correction.weights import Weights, fitted
from postproc.pipeline.passes import SecondPass, first_pass

SCORER = Scorer(PROFILES["jpn"], fitted("image"))
NIWA = Weights({"a": 10, "b": 0.5})


class Part(NamedTuple):
    base: str
    sites: list

    def offer(self, slot, char):
        return Edge(slot, slot + 1, char, {})


def decisions(base, edges, elsewhere=""):
    """Run both passes on a line, in a document that goes on with the other text."""
    here, there = first_pass(Lattice(base, edges), SCORER), first_pass(Lattice(elsewhere), SCORER)
    return SecondPass([here.tally, there.tally]).decisions(Part(base, here.sites), SCORER)


def test_equation_3():
    frequency = lexicon(SCORER.profile).parse("快適").words[0].frequency
    # As in the paper's Table 1, こと is too common to be a keyword. 快適な is a bunsetsu of three characters.
    found = tally("快適なこと。快適なこと。", [], SCORER, NIWA)
    assert found == {"快適": (pytest.approx(2 * (10 * math.sqrt(3 / 4) - frequency)), 2)}


@pytest.mark.parametrize(("counted_here", "score"), [(set(), 16), ({"快適"}, 8)])
def test_equation_4_and_a_word_does_not_vouch_for_itself(counted_here, score):
    gain = Keywords([{"快適": (16, 2)}], NIWA).gain([Term("快適", 1.0, 2, 3)], counted_here)
    assert gain["keyword"] == pytest.approx(3 * (math.sqrt(0.5 * score + 1) - 1) / 2 / EVALUATION_UNIT)


def test_a_keyword_adds_the_character_that_the_candidates_lack():
    base, edges = "ニューラルの字習について述べる", [Edge(6, 7, "宇", {"glyph_letter": -0.5})]
    assert "学" not in [rival.text for rival in decisions(base, edges)[0].candidates]
    assert decisions(base, edges, "学習を行う。学習の結果。学習は速い。")[0].reading.text == "学"


def test_a_keyword_challenges_a_character_that_was_not_in_doubt():
    assert not decisions("鷺沼製作所と鷲沼製作所", [])
    (decision,) = decisions("鷲沼製作所に頼む", [], "鷺沼製作所は近い。" * 8)
    assert {rival.text for rival in decision.candidates} == {"鷲", "鷺"}


def test_two_names_that_both_recur_do_not_challenge_each_other():
    assert not decisions("鷲沼製作所に頼む", [], "鷺沼製作所は近い。" * 8 + "鷲沼製作所は遠い。" * 4)


@pytest.mark.parametrize(("times", "challenges"), [(1, 1), (6, 0)])
def test_an_authors_spelling_that_recurs_is_not_challenged_although_it_is_no_word(times, challenges):
    scorer = Scorer(PROFILES["kor"], fitted("text"))
    base = "데이터를읽는다." * 6 + "데이타를쓴다." * times
    assert len(SecondPass([first_pass(Lattice(base), scorer).tally]).sites(Part(base, []), scorer)) == challenges


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("jpn", "郷土資料室で調べた。", {"郷土資料室"}),
        ("kor", "환율에미치는영향을답변하였다.", {"환율", "영향", "답변"}),
    ],
)
def test_listed_keywords_are_whole_words(lang, text, expected):
    scorer = Scorer(PROFILES[lang], fitted("text"))
    listed = Keywords([tally(text * 2, [], scorer, NIWA)], NIWA).best(10, scorer.profile)
    assert {keyword.word for keyword in listed} == expected
