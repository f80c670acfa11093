from dictionaries.language.profiles import PROFILES
from dictionaries.language.variants import usual_forms
from postproc.candidates.image.shortlist import shortlist
from postproc.correction.lattice import Edge
from postproc.correction.search import Scorer
from postproc.correction.weights import Weights

JAPANESE, WEIGHTS = PROFILES["jpn"], Weights({"ngram": 1.0, "glyph": 1.0})


def kept(base, edges, **options):
    return [edges[place].text for place in shortlist(base, edges, Scorer(JAPANESE, WEIGHTS, **options))]


def test_an_edge_needs_its_glyph_or_its_context():
    edges = [Edge(4, 5, text, {"glyph": log_p}) for text, log_p in (("館", -6), ("舘", -9), ("鯖", -9))]
    assert kept("市立図書飴の本を借りる", edges) == ["館"]


def test_only_the_best_few_of_one_stretch_go_on():
    assert kept("第1章", [Edge(1, 2, digit, {"glyph": -int(digit) / 10}) for digit in "98765432"]) == ["4", "3", "2"]


def test_an_old_form_is_as_likely_as_the_usual_one():
    edges = [Edge(2, 3, "國", {})]
    assert kept("日本国憲法", edges) == []
    assert kept("日本国憲法", edges, usual_forms=usual_forms(JAPANESE)) == ["國"]


def test_a_speck_after_a_label_is_no_full_stop():
    speck = [Edge(7, 8, "す。", {"glyph": -7})]
    assert kept("お願いいたします\n", speck) == ["す。"]
    assert kept("お願いいたします\n", speck, least_break_log_p=-3) == []
