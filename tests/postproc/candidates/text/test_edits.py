import numpy as np

from dictionaries.language.ngrams import encode
from postproc.candidates.text.edits import MARGIN, Edits, Revision, padded_codes
from postproc.candidates.text.repeats import Repeats, Span


def spelled(codes):
    return "".join(map(chr, codes)).strip("\n\0")


def edit(slot, length, text):
    return Edits.of(np.array([slot + MARGIN]), length, *map(ord, text.ljust(2, "\0")))


def test_a_revision_drops_merges_and_adds_characters_and_keeps_track_of_places():
    made = Edits.union([edit(5, 1, "屋だ"), edit(0, 2, "明"), edit(3, 1, ""), edit(0, 2, "明")])
    revision = Revision(padded_codes("日月る|部屋"), made)
    assert [made.text(index) for index in range(len(made.places))] == ["明", "", "屋だ"]
    assert spelled(revision.codes) == "明る部屋だ"
    assert spelled(revision.before(np.array([4 + MARGIN]), 2)[0]) == "明る"
    assert revision.holds(made, made.new).tolist() == [True, True, True]


def test_a_document_tells_what_it_has_between_two_neighbours():
    repeats = Repeats(padded_codes("その目的と、この目的と、あの日的と"))
    before, after = encode("の")[None], encode("的と")[None]
    found = [(spelled(fills.codes[0]), fills.counts[0]) for fills in repeats.fills(before, after, Span(1, 2), [1], 2)]
    assert found == [("目", 2), ("日", 1)]
    assert repeats.count(before, encode("目\0")[None], after, Span(1, 1)).tolist() == [2]
