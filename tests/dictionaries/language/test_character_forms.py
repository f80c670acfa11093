import pytest

from dictionaries.language.character_forms import forms_of, spellings, word_forms
from dictionaries.language.profiles import PROFILES


@pytest.mark.parametrize("lang", PROFILES)
@pytest.mark.parametrize(
    "forms", "広廣 瀬瀨濑 高髙 学學 趙赵 崎﨑 吉𠮷 辺邊邉 斎齋 沢澤泽 徳德 島嶋 台臺 真眞 ケヶ ・·".split()
)
def test_each_form_finds_the_others(forms, lang):
    for form in forms:
        assert set(forms) <= set(forms_of(form, PROFILES[lang]))


@pytest.mark.parametrize("pair", "發髮 発髪 十拾 一壹 他她 斉斎 大太 未末 座坐 辨辯".split())
def test_other_characters_stay_apart(pair):
    assert pair[1] not in forms_of(pair[0], None)


@pytest.mark.parametrize(
    ("asked", "printed", "languages"),
    [("後", "后", {"chi_sim"}), ("制", "製", {"chi_sim", "chi_tra", "kor"}), ("缺", "欠", {"jpn"})],
)
def test_a_merged_character_counts_only_on_the_pages_of_some_languages(asked, printed, languages):
    assert {lang for lang, profile in PROFILES.items() if printed in forms_of(asked, profile)} == languages


def test_a_korean_duplicate_of_a_character_finds_the_usual_one():
    assert forms_of("\uf9e1", PROFILES["kor"]) == "\uf9e1李"


def test_signs_that_stand_for_letters():
    assert word_forms("佐々木", None) == ["佐", "々佐", "木"]
    assert word_forms("佐佐木", None) == ["佐", "佐々", "木"]
    assert spellings("㈱山田") == ["㈱山田", "(株)山田"]
    assert spellings("한빛(주)") == ["한빛(주)", "한빛㈜"]
