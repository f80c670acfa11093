"""Layouts are judged by what the glyph model then reads, in order."""

import cv2
import numpy as np
import pytest
from PIL import Image

from dictionaries.language.profiles import parse_language
from spotter.boxes import union
from spotter.images.pages import PageImage
from spotter.reader.page import read_page
from tests.support import TEXTS, errors, page, paste, photocopy, picture
from training.synthesis.plain import wrap

LINES = TEXTS["jpn"]
GREY = page("jpn").grey
LEFT = wrap("".join(LINES) * 2, 14)
RIGHT = wrap(
    "朝の市場には新鮮な魚や野菜が並び、多くの人が買い物に訪れる。昼を過ぎると店は静かになり、主人は明日の準備を始める。"
    * 2,
    14,
)


def read(grey, lang="jpn"):
    return read_page(PageImage(np.ascontiguousarray(grey)), parse_language(lang))


def text(grey, lang="jpn"):
    return "".join(line.text for line in read(grey, lang).lines)


def rows(grey):
    return "".join(line.text + (" " if line.placement.link else "\n") for line in read(grey).lines).splitlines()


def _skewed(degrees):
    return np.asarray(Image.fromarray(GREY).rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255))


def _dark_border():
    return np.pad(GREY, 90, constant_values=15)


def _uneven_light():
    return (GREY * np.linspace(0.4, 1, GREY.shape[1])).astype(np.uint8)


def _underlined():
    grey = GREY.copy()
    for boxes in page("jpn").boxes:
        grey[boxes[0].bottom : boxes[0].bottom + 2, boxes[0].left : boxes[-1].right] = 0
    return grey


def _dark_banner():
    grey = GREY.copy()
    grey[24:84, 20:-20] = 255 - grey[24:84, 20:-20]
    return grey


@pytest.mark.parametrize(
    "make",
    [
        lambda: 255 - GREY, lambda: _skewed(3), lambda: _skewed(-1.2), lambda: photocopy(GREY), _dark_border,
        _uneven_light, _underlined, _dark_banner, lambda: page("jpn", em_px=88).grey,
        lambda: cv2.resize(GREY, None, fx=0.42, fy=0.42, interpolation=cv2.INTER_AREA),
    ],
    ids=["inverted", "skew 3", "skew -1.2", "copy", "border", "light", "underlined", "banner", "600 ppi", "100 ppi"],
)  # fmt: skip
def test_a_page_in_any_condition(make):
    assert errors(text(make()), LINES) <= 3


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize("turns", [1, 2, 3])
def test_a_turned_page_is_read_and_its_boxes_stay_on_the_image(turns, vertical):
    upright = page("jpn", vertical)
    first, mask = upright.boxes[0][0], np.zeros_like(upright.grey)
    mask[first.top : first.bottom, first.left : first.right] = 1
    found = read(np.rot90(upright.grey, -turns))
    line = found.lines[0]
    box = line.strip.boxes(line.cuts.spans[line.path[:1]])[0]
    assert found.rotation == 90 * turns
    assert errors("".join(line.text for line in found.lines), LINES) <= 2
    assert np.rot90(mask, -turns)[box.top : box.bottom, box.left : box.right].mean() > 0.8


def test_two_columns_between_a_heading_and_a_footnote():
    heading, note = (
        ["町の暮らしと公共施設について"],
        ["この記事は市民の意見をもとに編集部が作成したものであり、内容は変わることがある。"],
    )
    parts = [
        (picture(heading, em_px=60), 100, 0),
        (picture(LEFT), 0, 150),
        (picture(RIGHT), 570, 162),
        (picture(note, em_px=26), 10, 790),
    ]
    assert errors(text(paste((1200, 900), *parts)), heading + LEFT + RIGHT + note) <= 3


def test_two_tiers_of_vertical_text():
    grey = paste((640, 1200), (picture(LEFT, vertical=True), 0, 0), (picture(RIGHT, vertical=True), 0, 580))
    assert errors(text(grey), LEFT + RIGHT) <= 3


def test_tiers_parted_by_a_faded_rule():
    grey = paste((640, 1120), (picture(LEFT, vertical=True), 0, 0), (picture(RIGHT, vertical=True), 0, 524))
    grey[549:551, 20:620][:, np.arange(600) % 22 < 17] = 0
    assert errors(text(grey), LEFT + RIGHT) <= 3


@pytest.mark.parametrize("leading", [1.05, 1.15, 1.3])
def test_strokes_that_stand_in_line_are_no_rule(leading):
    lines = [f"(1{number})利用者は1階で待つ" for number in range(10)]
    assert errors(text(picture(lines, leading=leading)), lines) <= 1


@pytest.mark.parametrize("vertical", [False, True])
def test_verse_is_not_parted_at_its_commas(vertical):
    lines = ["春來湖上看新書，夜半燈前讀舊報。", "山高路遠無人問，風靜雲開有鳥歸。"] * 5
    assert errors(text(picture(lines, "chi_tra", vertical=vertical, leading=2.2), "chi_tra"), lines) <= 5


def test_a_spread_with_a_spine_and_the_edges_of_its_cover():
    grey = paste((1500, 800), (picture(LEFT), 80, 60), (picture(RIGHT), 820, 85))
    grey[20:780, 735:757] = 20
    cloth = np.kron(np.random.default_rng(0).random((190, 6)) < 0.55, np.ones((4, 4), bool))
    grey[20:780, 16:40][cloth] = grey[20:780, 1460:1484][cloth] = 20
    found = [line.text for line in read(grey).lines]
    assert len(found) == len(LEFT + RIGHT)
    assert errors("".join(found), LEFT + RIGHT) <= 3


def test_lines_far_apart_and_out_of_step_are_both_read():
    grey = paste((1400, 200), (picture(LEFT[:1]), 0, 20), (picture(RIGHT[:1]), 700, 35))
    assert errors(text(grey), LEFT[:1] + RIGHT[:1]) == 0


def test_a_table_with_rules_between_its_columns_only():
    table = [[name, f"{number}件"] for number, name in enumerate(["内科", "外科", "眼科", "歯科", "合計"], 23)]
    grey = paste((520, 420), *((picture(list(cells)), 240 * x, 20) for x, cells in enumerate(zip(*table, strict=True))))
    grey[40:360, 200:203] = 0
    assert rows(grey) == [" ".join(row) for row in table]


def test_both_directions_on_one_page():
    title = ["町の図書館案内"]
    found = read(paste((900, 700), (picture(title, vertical=True, em_px=56), 0, 0), (picture(LEFT), 220, 20)))
    assert [line.strip.vertical for line in found.lines] == [True] + [False] * len(LEFT)
    assert errors("".join(line.text for line in found.lines), title + LEFT) <= 2


def test_a_ruled_table_is_read_by_rows():
    table = [["品名", "数量", "備考"], ["鉛筆", "十二本", "在庫あり"], ["封筒", "三十枚", "注文済み"]]
    grey = paste(
        (800, 400),
        *((picture([cell]), 20 + 240 * x, 20 + 90 * y) for y, row in enumerate(table) for x, cell in enumerate(row)),
    )
    for index in range(4):
        grey[28 + 90 * index : 31 + 90 * index, 30:753] = grey[28:301, 30 + 240 * index : 33 + 240 * index] = 0
    assert rows(grey) == [" ".join(row) for row in table]


@pytest.mark.parametrize("vertical", [False, True])
def test_ruby_stays_out_of_the_body(vertical):
    body, ruby = page("jpn", vertical), picture(["としょかん"], vertical=vertical, em_px=17)
    box = body.boxes[1][3]
    place = (box.right - 16, box.top - 17) if vertical else (box.left - 17, box.top - 35)
    found = read(paste(body.grey.shape[::-1], (body.grey, 0, 0), (ruby, *place)))
    assert len(found.lines) == 3
    assert errors("".join(line.text for line in found.lines), LINES) <= 1


@pytest.mark.parametrize("vertical", [False, True])
def test_a_square_grid_is_read_the_way_that_makes_sense(vertical):
    lines = wrap(
        "市立圖書館決定從下個月起延長開放時間讀者可以在網路上預約座位和借閱圖書舊報紙已經全部掃描圖書館歡迎大家查閱這些資料提供研究使用了",
        8,
    )
    assert errors(text(picture(lines, "chi_tra", vertical=vertical, leading=1.0), "chi_tra"), lines) <= 4


@pytest.mark.parametrize("leading", [1.0, 1.05])
@pytest.mark.parametrize("lang", ["jpn", "chi_tra", "kor"])
def test_ragged_rows_set_solid_are_not_crossed_by_columns(lang, leading):
    rows = wrap("".join(TEXTS[lang]) * 4, 22)
    lines = [row[: 22 - 5 * number % 13].strip() for number, row in enumerate(rows)]
    assert errors(text(np.pad(picture(lines, lang, leading=leading), 300, constant_values=255), lang), lines) <= 3


@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (600, 500)])
@pytest.mark.parametrize("level", [0, 128, 255])
def test_a_blank_page_has_no_lines(shape, level):
    noise = np.random.default_rng(0).normal(level, 3, shape)
    assert read(noise.clip(0, 255).astype(np.uint8), None).lines == []


def test_framed_words_side_by_side_do_not_make_a_table():
    columns = page("jpn", vertical=True)
    grey = columns.grey.copy()
    for boxes in columns.boxes[:2]:
        left, top, right, bottom = union(boxes[:2])
        cv2.rectangle(grey, (left - 4, top - 3), (right + 4, bottom + 1), 0, 1)
    assert errors(text(grey), LINES) <= 2


@pytest.mark.parametrize(
    ("printed", "meant"), [("內案用利館書圖立市", "市立圖書館利用案內"), ("市立圖書館利用案內",) * 2]
)
def test_an_old_heading_over_columns_is_read_the_way_that_makes_sense(printed, meant):
    columns = picture(TEXTS["chi_tra"], "chi_tra", vertical=True)
    heading, *_ = read(paste((420, 900), (picture([printed], "chi_tra"), 0, 0), (columns, 80, 90)), "chi_tra").lines
    first, second = heading.strip.boxes(heading.cuts.spans[heading.sure_path[:2]])
    assert heading.text == meant
    assert (second.left < first.left) == (printed != meant)
