from postproc.candidates.text.slots import LINE_END, LINE_START, SPACE_AFTER, SPACE_BEFORE, WIDE, TextSlots
from postproc.document import Line, plain_characters


def slots_of(*texts):
    return TextSlots([Line(plain_characters(text)) for text in texts])


def test_slots_are_folded_without_spaces_and_lead_back_to_their_lines():
    slots = slots_of("図 書Ａ", "館")
    assert slots.base == "図書A館"
    assert [slots.locate(slot) for slot in range(4)] == [(0, 0), (0, 2), (0, 3), (1, 0)]
    assert (slots.slot_at(0, 2), slots.character(2).text) == (1, "Ａ")
    assert slots.flags.tolist() == [SPACE_AFTER, SPACE_BEFORE, WIDE | LINE_END, LINE_START | LINE_END]


def test_a_full_line_runs_on_and_a_short_one_ends_its_paragraph():
    full = "市立図書館は来月から開館時間を延長す"
    assert slots_of(full, "る。", full).base == f"{full}る。\n{full}"
