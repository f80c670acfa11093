from itertools import compress

import pytest

from postproc.candidates.text.protection import frozen_slots, makes_a_number, name_slots


def marked(text, marker):
    return "".join(compress(text, marker(text)))


def test_numbers_with_their_units_and_identifiers_are_frozen_but_a_numeral_in_a_word_is_not():
    assert marked("一般に第三条の¥1,200とXK-105を使う", frozen_slots) == "第三条¥1,200XK-105"


def test_a_name_is_known_by_its_title_or_label():
    assert marked("仕様は末村さんと、氏名:高橋健", name_slots) == "末村高橋健"


@pytest.mark.parametrize(
    ("before", "text", "after", "expected"),
    [("第", "一", "章", True), ("は", "一", "般", False), ("3", "", "5", True), ("3", "", "の", False)],
)
def test_an_edit_may_not_make_or_join_numbers(before, text, after, expected):
    assert makes_a_number(before, text, after) is expected
