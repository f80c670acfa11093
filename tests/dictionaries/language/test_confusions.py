import numpy as np

from dictionaries.language.confusions import NOTHING, Counts, confusion_table, packed
from dictionaries.language.ngrams import encode
from dictionaries.language.profiles import PROFILES
from dictionaries.language.shapes import shapes

TABLE = confusion_table(PROFILES["jpn"])


def test_counts_add_up_by_key_and_are_zero_for_others():
    counts = Counts(packed(encode("甲甲乙"), encode("丙丙丁")), np.array([1, 2, 5]))
    assert counts[packed(encode("甲乙丙"), encode("丙丁甲"))].tolist() == [3, 5, 0]


def test_look_alikes_are_alike_and_unknown_characters_are_like_nothing():
    assert shapes().likeness("末", "未") > 0.5 > shapes().likeness("末", "ぬ")
    assert shapes().likenesses(encode("𠮷"), encode("吉")).tolist() == [0]


def test_a_look_alike_is_a_likelier_misreading_than_another_character_or_none():
    same, alike, unlike = TABLE.log_channel(encode("ピビ森"), encode("ピピピ"))
    assert same == 0 > alike > unlike
    assert TABLE.log_channel(np.array([NOTHING]), encode("ピ"))[0] < alike


def test_the_neighbours_choose_among_the_candidates():
    options, _ = TABLE.candidates(encode("図改"), encode("害害"), encode("館策"), 1)
    assert options.ravel().tolist() == encode("書善").tolist()
