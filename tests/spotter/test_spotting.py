import numpy as np
import pytest

import spotter
from dictionaries.base.errors import MissingDependencyError, UsageError
from dictionaries.language.profiles import PROFILES
from spotter.boxes import union
from spotter.fonts import typefaces
from spotter.hits import Query
from spotter.matchers.cho_sin import graphemes
from spotter.matchers.lu_tan import hausdorff, whd
from spotter.matchers.zhu import confusion, stroke_directions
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
    assert all(any(hit.boxes[0].overlap(place) > 0.8 for hit in hits if hit.keyword == word) for place in places)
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


def test_look_alikes_are_not_hits_until_the_threshold_is_lowered():
    grey = photocopy(picture(["来週の週末は天気が良いので公園へ行く。"], em_px=22))
    assert spotter.spot(grey, "週未", "jpn") == []
    assert len(spotter.spot(grey, "週末", "jpn")) == 1
    assert spotter.spot(grey, "週末", "jpn", method="whd", threshold=0.99) == []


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


def test_a_confusion_set_holds_like_strings_that_share_a_character():
    profile = PROFILES["chi_sim"]
    members = confusion.confusion_set("人口", profile, confusion.templates(profile, ()))
    assert "入口" in members
    assert all(own != "人口" and (own[0] == "人" or own[1] == "口") for own in members)


def test_confusion_prefers_the_longest_word_and_keeps_quiet_when_two_fit():
    grey = page("chi_sim", False, 44).grey
    assert {hit.keyword for hit in spotter.spot(grey, ["图书", "图书馆"], "chi_sim", method="confusion")[:1]} == {
        "图书馆"
    }
    matcher = confusion.Matcher(Query(("未来", "末来"), "confusion"), PROFILES["chi_sim"])
    matcher.sets = {word: [] for word in matcher.sets}
    vectors = confusion.templates(PROFILES["chi_sim"], ()).of("未来")[:, 0]
    assert matcher.recognise(vectors, [(0, spotter.Box(0, 0, 1, 1))] * 2) == []


def test_stroke_directions_tell_a_bar_from_a_post():
    pictures = np.zeros((2, 32, 32), bool)
    pictures[0, 15:17], pictures[1, :, 15:17] = True, True
    vectors = stroke_directions.features(pictures)
    assert vectors.reshape(2, 4, 64).sum(axis=2).argmax(axis=1).tolist() == [0, 1]
    assert stroke_directions.similarity(vectors, vectors) == pytest.approx(np.eye(2), abs=0.05)


def test_a_stray_mark_counts_three_times_as_much_in_a_corner_as_on_the_periphery():
    def with_mark(row, column):
        pixels = np.zeros((32, 32), bool)
        pixels[12:20, 12:20] = pixels[row, column] = True
        return hausdorff.Picture(pixels)

    plain, corner, edge = with_mark(12, 12), with_mark(7, 7), with_mark(2, 15)  # Both are 10 pixels away.
    assert hausdorff.hausdorff(corner, plain, hausdorff.UNWEIGHTED) == hausdorff.hausdorff(
        edge, plain, hausdorff.UNWEIGHTED
    )
    assert hausdorff.hausdorff(corner, plain) == pytest.approx(3 * hausdorff.hausdorff(edge, plain), rel=0.03)


def test_the_blacklist_holds_characters_in_separate_pieces():
    assert whd.Matcher(Query(("二川中国",), "whd"), PROFILES["chi_sim"]).blacklist == {"二", "川"}


def test_syllables_are_composed_in_six_layouts():
    assert [graphemes.decompose(char)[0] for char in "가고과각곡곽"] == [0, 1, 2, 3, 4, 5]
    face = graphemes.graphemes(typefaces(PROFILES["kor"], ())[0])
    assert len({face.compose(chr(code)).tobytes() for code in range(0xAC00, 0xD7A4)}) > 0.98 * 11_172
