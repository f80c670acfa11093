from collections import Counter

import pytest

from postproc.evaluation.searching import Slot, Tally, search, true_counts


@pytest.mark.parametrize(
    ("candidates", "word", "may_miss_one", "count"),
    [
        ("圃図 書 館", "図書館", False, 1),
        ("圃 書 館", "図書館", False, 0),
        ("圃 書 館", "図書館", True, 1),
        ("圃 晝 館", "図書館", True, 0),
        ("圃 書 館", "図書", True, 0),
        ("書 館", "図書館", True, 0),
    ],
)
def test_zhus_rule_forgives_one_character_of_three_or_more(candidates, word, may_miss_one, count):
    slots = [Slot(letters, 0, None) for letters in candidates.split()]
    assert len(list(search(slots, [word], may_miss_one))) == count


def test_hits_are_counted_against_each_words_count_also_inside_other_keywords():
    tally = Tally.of(
        Counter({"図書": 1, "図書館": 2, "資料": 1}), true_counts("図書館の図書", ["図書", "図書館", "資料"])
    )
    assert (tally.recall, tally.precision) == (2 / 3, 2 / 4)
