import pytest

from dictionaries.language.confusions import confusion_table
from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import UserDictionary
from postproc.candidates.text.error_density import ErrorDensity
from postproc.candidates.text.slots import TextSlots
from postproc.candidates.text.suspects import Suspect, Suspects
from postproc.candidates.text_lattice import TextEdges
from postproc.correction.decisions import decide
from postproc.correction.lattice import Edge, Lattice
from postproc.correction.search import Scorer
from postproc.correction.weights import Weights
from postproc.formats import registry
from postproc.pipeline.from_text import apply_decisions

JAPANESE = PROFILES["jpn"]


def slots_of(text):
    return TextSlots(list(registry.parse(text, "").document.lines))


def edges_of(text):
    return TextEdges(slots_of(text), JAPANESE, UserDictionary(), confusion_table(JAPANESE))


def test_the_edit_model_rates_the_true_reading_highest():
    best = max(edges_of("新しいコンビュータを使う。").all(), key=lambda edge: edge.features["confusion"])
    assert (best.start, best.end, best.text) == (5, 6, "ピ")


def test_a_keyword_may_be_offered_for_a_letter_but_not_for_a_digit():
    edges = edges_of("図善を3冊")
    assert (edges.offer(1, "書"), edges.offer(3, "書")) == (Edge(1, 2, "書", {}), None)


def test_deletions_that_touch_cannot_remove_a_whole_word(monkeypatch):
    deletions = [Suspect(slot, slot + 1, "", 7.0, odds) for slot, odds in ((3, 1.9), (4, 0.8), (5, -0.2), (8, 0.5))]
    monkeypatch.setattr(Suspects, "rated", lambda *_: deletions)
    assert [edge.start for edge in edges_of("測定、ベプシン及びび乳酸").all()] == [3, 8]


def test_a_lone_misreading_is_doubted_in_a_long_text_but_not_among_others():
    base, lone = "図善館" + "あいうえお" * 400, Suspect(1, 2, "書", 9.0, 5.0)
    others = [Suspect(slot, slot + 1, chr(ord("亜") + slot), 9.0, 5.0) for slot in range(3, 20)]
    assert (ErrorDensity(base, [lone]).shift(1, 2, "書"), ErrorDensity(base, [lone, *others]).shift(1, 2, "書")) == (
        -1,
        0,
    )


def test_doubt_about_one_part_of_a_site_does_not_hold_back_another():
    slots, weights = slots_of("団善館"), Weights({"odds": 1})
    sure, rivals = Edge(0, 1, "図", {"odds": 9}), [Edge(1, 2, "書", {"odds": 0.1}), Edge(0, 2, "明", {"odds": 2})]
    (site,) = Scorer(JAPANESE, weights).search(Lattice(slots.base, [sure, *rivals]))
    decision = decide(site, weights)
    (line,) = apply_decisions(slots, [decision], JAPANESE, 0.9)
    assert (decision.reading.text, decision.probability) == ("図書", pytest.approx(0.525, abs=0.001))
    assert (line.text, line.corrections[0].confidence) == ("図善館", pytest.approx(1, abs=0.001))
