import numpy as np
import pytest

import spotter
from dictionaries.errors import MissingDependencyError, UsageError
from spotter.boxes import union
from tests.support import LIBRARY, TEXTS, WRAPPED, page, paste, photocopy, picture
from training.synthesis.plain import TEST_FACES

CASES = [
    *(("auto", lang, False) for lang in TEXTS), ("auto", "jpn", True), ("auto", "chi_tra", True),
    *((method, lang, lang == "jpn") for method in ("confusion", "whd") for lang in ("chi_sim", "jpn")),
    ("hmm", "kor", False),
]  # fmt: skip


@pytest.mark.parametrize(("method", "lang", "vertical"), CASES)
def test_every_occurrence_is_found_in_its_place_also_across_lines(method, lang, vertical):
    sheet, word = page(lang, vertical, 44), LIBRARY[lang]
    absent = "병원장" if lang == "kor" else "自然林"
    hits = spotter.spot(sheet.grey, [word, WRAPPED[lang], absent], lang, method=method)
    places = [
        union(boxes[line.index(word) :][: len(word)])
        for line, boxes in zip(TEXTS[lang], sheet.boxes, strict=True)
        if word in line
    ]
    assert sorted(hit.keyword for hit in hits) == sorted([word, word, WRAPPED[lang]])
    boxes = [hit.boxes[0] for hit in hits if hit.keyword == word]
    assert [sum(box.overlap(place) > 0.8 for box in boxes) for place in places] == [1, 1]
    first, second = next(hit.boxes for hit in hits if hit.keyword == WRAPPED[lang])
    assert first.overlap(sheet.boxes[1][-1]) > 0.7
    assert second.overlap(sheet.boxes[2][0]) > 0.7


def test_auto_takes_headlines_kana_and_both_directions_on_a_worn_page():
    grey = paste(
        (1200, 620), (picture(["図書館の案内"], vertical=True, em_px=70), 0, 0), (picture(TEXTS["jpn"] * 2), 300, 40)
    )
    hits = spotter.spot(photocopy(grey), ["図書館", "ｲﾝﾀｰﾈｯﾄ"])
    assert [hit.keyword for hit in hits].count("図書館") == 5
    assert [hit.keyword for hit in hits].count("ｲﾝﾀｰﾈｯﾄ") == 2


def test_auto_tells_look_alikes_apart_on_a_copy():
    grey = photocopy(picture(["来週の週末は天気が良いので公園へ行く。"], em_px=22))
    assert [hit.keyword for hit in spotter.spot(grey, ["週未", "週末"], "jpn")] == ["週末"]


@pytest.mark.parametrize("method", ["confusion", "whd"])
def test_the_threshold_is_the_least_score_of_a_hit(method):
    grey = picture(["市立図書館は週末も開く。"], em_px=44)
    (hit,) = spotter.spot(grey, "図書館", "jpn", method=method)
    assert spotter.spot(grey, "図書館", "jpn", method=method, threshold=hit.score - 0.001) == [hit]
    assert spotter.spot(grey, "図書館", "jpn", method=method, threshold=hit.score + 0.001) == []


@pytest.mark.parametrize(("method", "lang"), [("confusion", "chi_sim"), ("whd", "chi_sim"), ("hmm", "kor")])
def test_a_keyword_inside_another_is_found_too_and_the_language_need_not_be_given(method, lang):
    word = LIBRARY[lang]
    hits = spotter.spot(picture(TEXTS[lang][:1], lang, em_px=44), [word[:2], word], method=method)
    assert sorted(hit.keyword for hit in hits) == [word[:2], word]


def test_hmm_searches_each_segment_of_a_row_once():
    grey = picture(["도서관 안내", "운영 시간", "도서관 위치"], "kor", em_px=44)
    table = np.hstack([grey[:, :-30], grey[:, 30:]])
    table[20:-20, table.shape[1] // 2 - 1 : table.shape[1] // 2 + 1] = 0
    assert len(spotter.spot(table, "도서관", "kor", method="hmm")) == 4


@pytest.mark.parametrize("method", ["auto", "hmm"])
def test_a_syllable_outside_the_standard_set_can_be_searched(method):
    hits = spotter.spot(
        picture(["어제 쀍뚫 이라는 이상한 말을 들었다"], "kor", em_px=44),
        "쀍뚫",
        "kor",
        method=method,
        fonts=[TEST_FACES["kor"].path],
    )
    assert [hit.boxes[0].left // 44 for hit in hits] == [3]


@pytest.mark.parametrize("method", ["auto", "confusion", "whd"])
def test_a_character_that_no_font_has(method):
    with pytest.raises(MissingDependencyError, match=r"no font has the character .*U\+10FFF0"):
        spotter.spot(page("jpn").grey, "図\U0010fff0", "jpn", method=method)


@pytest.mark.parametrize(
    "call",
    [
        {"keywords": []},
        {"keywords": [" "]},
        {"keywords": "長" * 65},
        {"keywords": "図書", "method": "hmm"},
        {"keywords": "図", "method": "confusion"},
    ],
)
def test_wrong_calls(call):
    with pytest.raises(UsageError):
        spotter.spot(page("jpn").grey, lang="jpn", **call)


@pytest.mark.parametrize("method", ["auto", "confusion", "whd"])
def test_every_method_finds_a_word_in_its_other_script(method):
    grey = page("chi_tra", False, 44).grey
    hits = spotter.spot(grey, ["图书馆", "図書館"], "chi_tra", method=method)
    assert sorted((hit.keyword, hit.printed) for hit in hits) == [("図書館", "圖書館")] * 2 + [("图书馆", "圖書館")] * 2
    assert spotter.spot(grey, "图书馆", "chi_tra", method=method, exact=True) == []


def test_names_are_found_whatever_their_form_width_and_gap():
    lines = ["渡邉　　惠子", "齋藤　　　德", "山﨑　　濱男", "佐々木　澤江", "㈱霞ケ関ＡＢＣ"]
    asked = ["渡辺恵子", "斎藤 徳", "山崎\U000e0100浜男", "佐佐木沢江", "（株）霞ヶ関ABC"]
    assert [hit.keyword for hit in spotter.spot(picture(lines, em_px=44), asked, "jpn")] == asked


def test_a_word_that_wraps_inside_a_cell_is_one_word():
    cells = [
        [["施設の名前"], ["所在地"]],
        [["中央地区の市立図", "書館と資料室"], ["駅前通りの商店街", "から歩いて五分"]],
    ]
    parts = [(picture(lines), 20 + 380 * x, 20 + 110 * y) for y, row in enumerate(cells) for x, lines in enumerate(row)]
    grey = paste((800, 340), *parts)
    for top in (20, 130, 300):
        grey[top : top + 2, 20:782] = 0
    for left in (20, 400, 780):
        grey[20:302, left : left + 2] = 0
    (hit,) = spotter.spot(grey, ["市立図書館", "商店街書館"], "jpn")
    assert (hit.keyword, len(hit.boxes)) == ("市立図書館", 2)
