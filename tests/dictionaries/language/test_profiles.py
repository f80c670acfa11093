import pytest

from dictionaries.errors import UsageError
from dictionaries.language.profiles import parse_language


@pytest.mark.parametrize(
    ("value", "names", "vertical"),
    [
        ("ja", ["jpn"], None),
        ("ko", ["kor"], None),
        ("zh", ["chi_sim"], None),
        ("zh-Hans+zh-CN", ["chi_sim"], None),
        ("zh-Hant+zh-TW+zh_HK", ["chi_tra"], None),
        ("chi_sim+chi_tra", ["chi_sim", "chi_tra"], None),
        ("eng+jpn+kor", ["jpn", "kor"], None),
        ("jpn+jpn_vert", ["jpn"], None),
        ("ja_vert+chi_tra_vert+en", ["jpn", "chi_tra"], True),
    ],
)
def test_names_tags_and_combinations(value, names, vertical):
    choice = parse_language(value)
    assert ([profile.name for profile in (choice.profile, *choice.others)], choice.vertical) == (names, vertical)


@pytest.mark.parametrize("value", ["", "eng", "jpn+deu", "jpn+", "eng_vert"])
def test_what_is_not_ours_is_refused(value):
    with pytest.raises(UsageError, match="unsupported language"):
        parse_language(value)


def test_further_languages_count_in_a_fingerprint_only_if_there_are_some():
    assert parse_language("ja+eng").identity == ("jpn", None)
    assert parse_language("ja+ko").identity == ("jpn", None, "kor")
