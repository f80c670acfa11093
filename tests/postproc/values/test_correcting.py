from random import Random

import numpy as np
import pytest

from dictionaries.errors import UsageError
from dictionaries.language.profiles import PROFILES
from dictionaries.user.terms import Entry
from postproc.values.channel import misreading_costs
from postproc.values.correcting import correct_values
from postproc.values.master_list import MasterList, padded

LISTS = {
    "jpn": [
        "株式会社青葉クリーンサービス",
        "北浜運輸株式会社",
        "株式会社山田",
        "有限会社森川電装",
        "太田和子",
        "菊池正夫",
    ],
    "chi_sim": ["杭州青禾食品有限公司", "北京远帆科技股份有限公司", "阿莫西林胶囊", "王建国"],
    "chi_tra": ["青禾食品股份有限公司", "遠帆科技有限公司", "臺中市西屯區", "陳怡君"],
    "kor": ["주식회사 푸른들식품", "한빛정밀공업 주식회사", "경기도 수원시 영통구", "김민준"],
}


@pytest.mark.parametrize(
    ("lang", "expected"),
    [
        (
            "jpn",
            {
                "株式会社青葉クーンサス": 0,
                "北浜運輸株式会教": 1,
                "北浜運輸株式": 1,
                "株式会社山由": 2,
                "有限会社森川電裝": 3,
            },
        ),
        ("chi_sim", {"杭州青禾食品有公": 0, "北京远帆科枝股份有限公司": 1, "阿莫西林胶襄": 2}),
        ("chi_tra", {"青禾食品股有限公司": 0, "遠帆科枝有限公可": 1, "臺中市西电區": 2}),
        ("kor", {"주식회사 푸른돌식품": 0, "한빛정공업 주식회": 1, "경기도 수원시 영동그": 2}),
    ],
)
def test_lost_and_misread_characters_are_restored(lang, expected):
    results = correct_values(expected, LISTS[lang])
    assert [(result.text, result.status) for result in results] == [
        (LISTS[lang][place], "corrected") for place in expected.values()
    ]
    assert all(0.5 <= result.confidence == result.candidates[0].probability <= 1 for result in results)


@pytest.mark.parametrize(
    ("lang", "values"),
    [
        ("jpn", ["南海運輸株式会社", "株式会社山本", "大田和子", "菊地正夫", "佐藤一郎", "株式会社", "N/A"]),
        ("chi_sim", ["杭州绿源食品有限公司", "王建军", "头孢拉定胶囊"]),
        ("chi_tra", ["大成食品股份有限公司", "陳怡婷", "臺中市南屯區"]),
        ("kor", ["주식회사 한울식품", "김민수", "경기도 수원시 팔달구"]),
    ],
)
def test_a_right_value_that_is_not_listed_stays(lang, values):
    results = correct_values([*values, *LISTS[lang]], LISTS[lang])
    assert [result.text for result in results] == [*values, *LISTS[lang]]
    assert {result.status for result in results[: len(values)]} <= {"review", "unmatched"}


def test_another_real_name_is_listed_for_review():
    (result,) = correct_values(["大田和子"], LISTS["jpn"])
    assert (result.status, result.candidates[0].text) == ("review", "太田和子")


@pytest.mark.parametrize(
    ("value", "listed", "text"),
    [
        ("アムロジピン錠5mg", "アムロジピン錠2.5mg", None),
        ("アムロジピン錠25mg", "アムロジピン錠2.5mg", None),
        ("アムロジピン錠", "アムロジピン錠5mg", None),
        ("北浜運輸株式会社第2倉庫", "北浜運輸株式会社第倉庫", None),
        ("北浜運輸株式会社第二倉庫", "北浜運輸株式会社第三倉庫", None),
        ("アムロジビン錠1Omg", "アムロジピン錠10mg", "アムロジピン錠10mg"),
    ],
)
def test_a_number_never_becomes_another(value, listed, text):
    assert correct_values([value], [listed], min_confidence=0)[0].text == (text or value)


def test_another_form_of_a_character_is_the_same_firm_but_perhaps_another_person():
    firm, person = correct_values(["安德運輸株式会社", "安德和子"], ["安徳運輸株式会社", "安徳和子"])
    assert (firm.text, firm.status) == ("安徳運輸株式会社", "corrected")
    assert (person.text, person.status) == ("安德和子", "review")


def test_repeats_decide_between_two_names():
    names = ["株式会社東和精機製作所", "株式会社東洋精機製作所"]
    for frequent in names:
        (result,) = correct_values(["株式会社東精機製作所"], names + [frequent] * 40)
        assert result.text == frequent
        assert {rival.text for rival in result.candidates} <= set(names)


def test_widths_spaces_replacements_and_empty_values():
    results = correct_values(
        ["ｱｵﾊﾞ 商店", " ", "北運", "アオバ商店"], ["アオバ商店", "北運 → 北浜運輸"], min_confidence=1
    )
    assert [(result.text, result.status) for result in results] == [
        ("アオバ商店", "listed"),
        (" ", "empty"),
        ("北浜運輸", "corrected"),
        ("アオバ商店", "listed"),
    ]


@pytest.mark.parametrize(("values", "terms"), [("山田", ["山田"]), ([None], ["山田"]), (["山田"], [])])
def test_wrong_calls(values, terms):
    with pytest.raises(UsageError):
        correct_values(values, terms)


def test_any_value_stays_or_becomes_a_listed_one():
    rng, alphabet = Random(0), "株式会社山田北浜𠮷\0\n 1aー\ud800ｶﾞ"
    values = ["".join(rng.choices(alphabet, k=rng.choice((1, 2, 5, 9, 200)))) for _ in range(300)]
    listed = [*LISTS["jpn"], "𠮷田", "山"]
    for value, result in zip(values, correct_values(values, listed), strict=True):
        assert result.text in (listed if result.status in ("listed", "corrected") else [value])
        assert 0 <= result.confidence <= 1


def test_a_value_is_found_among_many_that_share_its_common_parts():
    rng, letters = Random(0), [chr(code) for code in range(0x4E00, 0x5200)]
    names = list(dict.fromkeys("株式会社" + "".join(rng.choices(letters, k=4)) for _ in range(20_000)))
    master = MasterList(map(Entry, names), PROFILES["jpn"])
    for name in rng.sample(names, 50):
        assert master.numbers[name] in master.shortlist(name[1:5] + name[6:])


def test_a_burst_of_losses_costs_less_than_scattered_ones_whatever_else_is_in_the_batch():
    readings, listed = ["北浜運輸会社", "北運輸株会社", "北浜運輸株式会社"], ["北浜運輸株式会社"] * 3
    burst, scattered, none = costs = misreading_costs(padded(readings), padded(listed), PROFILES["jpn"])
    assert none == 0 < burst < scattered
    among_longer = misreading_costs(padded([*readings, "長" * 20]), padded([*listed, "短" * 30]), PROFILES["jpn"])
    assert np.allclose(among_longer[:3], costs)
