import pytest

from dictionaries.language.lexicon import lexicon
from dictionaries.language.profiles import PROFILES
from postproc.correction.lattice import Edge, Lattice
from postproc.correction.search import Scorer, shares
from postproc.correction.weights import Weights
from postproc.correction.words import arcs_of, words_from

JAPANESE = PROFILES["jpn"]
SCORER = Scorer(JAPANESE, Weights({"ngram": 0.5, "words": 0.1, "glyph": 1}))


def candidate(slot, text, log_p=-1):
    return Edge(slot, slot + 1, text, {"glyph": log_p})


def best(base, edges, scorer=SCORER):
    return [site.readings[0].text for site in scorer.search(Lattice(base, edges))]


def test_words_are_looked_up_across_all_candidates():
    arcs = arcs_of("団善", [candidate(0, "図"), candidate(1, "書"), candidate(1, "体")], 0)
    assert {word.text for word in words_from(0, arcs, lexicon(JAPANESE))} == {"団", "図", "団体", "図書", "図体"}


def test_a_word_may_skip_a_dropped_slot_and_end_inside_an_edge():
    arcs = arcs_of("図|圏", [candidate(1, ""), candidate(2, "書を")], 0)
    (word,) = (word for word in words_from(0, arcs, lexicon(JAPANESE)) if word.text == "図書")
    assert [arc.char for arc in arcs[word.target]] == ["を"]


def test_the_lexicon_alone_finds_a_word_whose_characters_all_rank_last():
    """No beam over characters would keep this reading: 143 others are more reliable."""
    edges = [candidate(slot, char) for slot in (0, 1) for char in "圃囮圀囹圄圉圜囿圈圍"]
    edges += [candidate(0, "図", -2), candidate(1, "書", -2)]
    assert best("圖圕を読む", edges, Scorer(JAPANESE, Weights({"words": 1, "glyph": 1}))) == ["図", "書"]


def test_neighbouring_errors_are_put_right_together():
    assert best("市立団善館で本木を借りる", [candidate(2, "図"), candidate(3, "書"), candidate(7, "")]) == [
        "図",
        "書",
        "",
    ]


def test_the_last_character_can_be_dropped():
    assert best("本を借りるる", [candidate(5, "")]) == [""]


def test_strong_glyph_evidence_keeps_an_unknown_word():
    assert best("市立図善館で本を借りる", [candidate(3, "書", -40)]) == ["善"]


def test_a_site_keeps_the_incumbent_and_its_context():
    (site,) = SCORER.search(Lattice("市立図善館で本を借りる", [candidate(3, "書", -6)]))
    assert (site.before, site.incumbent.text, site.after) == ("\n市立図", "善", "館で本を借")
    assert [reading.text for reading in site.readings] == ["書", "善"]
    assert sum(shares(site.readings, SCORER.weights)) == pytest.approx(1)


def test_a_reading_given_alone_is_evaluated_as_in_the_search():
    (site,) = SCORER.search(Lattice("市立図善館で本を借りる", [edge := candidate(3, "書")]))
    assert SCORER.reading("書", (edge,), site.context) == site.readings[0]
