from postproc.candidates.image.alignment import Slot, align
from postproc.document import Character


def aligned(ours, theirs):
    """Return each slot's witnesses, and the disputes as pairs of texts."""
    slots = [Slot(segment, text) for segment, text in enumerate(ours)]
    disputes = [
        ("".join(slot.text for slot in dispute.slots), "".join(char.text for char in dispute.printed))
        for dispute in align(slots, list(map(Character, theirs)))
    ]
    return ["".join(char.text for char in slot.witnesses) for slot in slots], disputes


def test_each_misread_character_is_a_dispute_of_its_own():
    assert aligned("未来図", "末釆図") == (["末", "釆", "図"], [("未", "末"), ("来", "釆")])


def test_a_glyph_read_as_two_keeps_both_as_witnesses():
    witnesses, disputes = aligned("あ明る", "あ日月る")
    assert witnesses[-1] == "る"
    assert [(ours[-1], theirs[-2:]) for ours, theirs in disputes] == [("明", "日月")]


def test_a_dropped_glyph_has_no_witness():
    assert aligned("図書館", "図館") == (["図", "", "館"], [("書", "")])


def test_digits_across_a_column_are_one_slot_and_widths_do_not_count():
    assert aligned(["第", "12", "条"], "第１２条") == (["第", "１２", "条"], [])
