"""The kinds of page and of character that users report, each drawn here in a face that no model was trained on."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw

import postproc
from tests.drawing import BLACK, EM, WHITE, sheet, write
from tests.support import TEXTS, errors, known_miss, page, picture


@pytest.mark.parametrize(
    ("ground", "colour", "word_ground", "word_colour"),
    [
        (WHITE, BLACK, WHITE, (250, 160, 20)),
        (WHITE, BLACK, WHITE, (165, 165, 165)),
        (WHITE, BLACK, (255, 130, 190), BLACK),
        (WHITE, BLACK, (10, 100, 215), WHITE),
        ((25, 25, 35), WHITE, (25, 25, 35), (230, 50, 50)),
        ((20, 80, 190), WHITE, (20, 80, 190), WHITE),
    ],
    ids=["orange", "grey", "highlighted", "selected", "red on dark", "white on blue"],
)
def test_words_in_any_colour(read, ground, colour, word_ground, word_colour):
    image = sheet((620, 150), ground)
    left = write(image, 30, 25, "市立图书馆决定", colour)
    ImageDraw.Draw(image).rectangle((left, 21, left + 4 * EM, 29 + EM), word_ground)
    write(image, write(image, left, 25, "从下个月", word_colour), 25, "起延长时间", colour)
    write(image, 30, 85, "读者可以在网上预约座位", colour)
    assert read(image) == ["市立图书馆决定从下个月起延长时间", "读者可以在网上预约座位"]


def test_text_under_a_red_seal_and_a_watermark(read):
    grey = page("chi_sim").grey
    marks = sheet(grey.shape[::-1])
    write(marks, 380, 40, "样本", (205, 205, 205), em=130)
    marks = marks.rotate(15, fillcolor=WHITE)
    ImageDraw.Draw(marks).ellipse((100, 20, 290, 210), outline=(225, 40, 50), width=6)
    write(marks, 130, 80, "专用章", (225, 40, 50), em=44)
    assert read(np.minimum(np.asarray(marks), grey[..., None])) == TEXTS["chi_sim"]


@pytest.mark.parametrize("leader", ["·", ".", "…"])
def test_a_contents_line_gives_its_title_one_space_and_its_page(read, leader):
    image, entries = sheet((900, 220)), [("总则", "1"), ("借阅规则", "24"), ("开放时间和地点", "137")]
    for row, (title, number) in enumerate(entries):
        left = write(image, 30, 30 + 55 * row, title) + 8
        while left < 830 - 20 * len(number):
            left = write(image, left, 30 + 55 * row, leader)
        write(image, 870, 30 + 55 * row, number, anchor="rs")
    assert read(image) == [" ".join(entry) for entry in entries]


@pytest.mark.parametrize("ruled", [False, True])
def test_a_table_comes_row_by_row_with_its_smallest_cells(read, ruled):
    rows = [["名称", "件数", "差额"], ["铅笔", "1", "-2.5"], ["信封", "30", "-"], ["橡皮", "7", "1,200"]]
    image = sheet((560, 280))
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            write(image, 170 + 170 * x, 32 + 60 * y, cell, anchor="rs")
            ImageDraw.Draw(image).rectangle((20 + 170 * x, 20 + 60 * y, 190 + 170 * x, 80 + 60 * y), None, BLACK, ruled)
    assert read(image) == [" ".join(row) for row in rows]


@pytest.mark.parametrize(
    "lines", [["一"], ["二"], ["8"], ["「……いいえ」", "「…………」"]], ids=["一", "二", "8", "ellipses"]
)
def test_small_things_are_text(read, lines):
    assert read(picture(lines), "jpn") == lines


@pytest.mark.parametrize("vertical", [False, True], ids=["level", "vertical"])
def test_an_ellipsis_that_ends_or_begins_a_line_is_no_leader(read, vertical):
    lines = ["図書館の灯はもう消えていた。……", "駅までの道を一人で歩いて帰ることにした。", "……それから十年が過ぎた。"]
    assert read(picture(lines, vertical=vertical), "jpn") == lines


def test_the_tips_of_a_line_that_the_edge_cuts_off_are_no_text():
    image = sheet((760, 76))
    write(image, 20, 16, "读者可以在网上预约座位和会议室")
    write(image, 20, 67, "市立图书馆决定从下个月起延长开放的时间")
    assert postproc.ocr(image, "chi_sim", fast=True).text == "读者可以在网上预约座位和会议室\n"


def test_a_letter_spaced_heading_is_one_word(read):
    assert read(picture(["領　　収　　書", *TEXTS["jpn"]]), "jpn") == ["領収書", *TEXTS["jpn"]]


@pytest.mark.parametrize("printed", ["図書館案内", "内案館書図"], ids=["rightwards", "leftwards, as in old print"])
def test_a_heading_over_columns_comes_first(read, printed):
    columns = page("jpn", vertical=True).grey
    image = Image.fromarray(np.pad(columns, ((70, 0), (20, 20)), constant_values=255)).convert("RGB")
    write(image, 50, 25, printed, lang="jpn", em=36)
    assert read(image, "jpn") == ["図書館案内", *TEXTS["jpn"]]


def test_a_very_long_screenshot_in_twelve_pixel_type(read):
    image, lines = sheet((400, 6000)), [line.strip("，。") for line in TEXTS["chi_sim"]]
    for row, line in enumerate(lines):
        write(image, 12, 20 + 2950 * row, line, em=12)
    found = read(image)
    assert len(found) == 3
    assert errors("".join(found), lines) <= 1


def test_a_photograph_with_perspective_curl_and_a_shadow(read):
    flat = picture(TEXTS["jpn"] * 2)
    xs, ys = np.meshgrid(np.arange(-80, 950, dtype=np.float32), np.arange(-120, 560, dtype=np.float32))
    depth = 1 - xs / 9000 - ys / 6000
    taken = cv2.remap(
        flat, xs / depth, (ys - 0.08 * xs + 22 * np.sin(xs / 190)) / depth, cv2.INTER_LINEAR, borderValue=70
    )
    found = read((taken * np.where(xs + ys > 600, 0.55, 0.9)).astype(np.uint8), "jpn")
    assert len(found) == 6
    assert errors("".join(found), TEXTS["jpn"] * 2) <= 2


@pytest.mark.parametrize(
    ("lang", "line"),
    [
        ("jpn", "生成AIの利用にはAPIキーが必要です。"),
        ("jpn", "抵抗は10kΩ、勾配は25‰、角度はθとする。"),
        ("jpn", "ﾌﾘｶｴ ﾃｽｳﾘｮｳの欄を確認する。"),
        ("jpn", "髙木さんと宮﨑さんが出席した。"),
        ("jpn", "國語の爲に學ぶ者もゐる。"),
        ("chi_sim", "二〇二四年十月一日起施行"),
        ("chi_sim", "详见https://www.example.net/a_b?id=10"),
        ("chi_sim", "书名是《臺灣歷史與傳統藝術》，已经出版。"),
        ("chi_tra", "來信寫著「这个问题已经解决」幾個字。"),
        ("chi_tra", "佢哋喺嗰度等緊你。"),
        ("kor", "大韓民國은 民主共和國이다."),
        pytest.param("kor", "우리는 Python 3 언어를 쓴다.", marks=known_miss("the space before 3 is lost")),
        ("kor", "Please close the windows when you leave."),
    ],
    ids=[
        "AI", "Greek and units", "half-width kana", "names", "old forms", "〇", "address", "traditional quotation",
        "simplified quotation", "Cantonese", "Hanja", "a space before a digit", "English",
    ],
)  # fmt: skip
def test_characters_come_out_as_printed(lang, line):
    assert postproc.ocr(picture([line], lang), lang).text == line + "\n"


def test_superscripts_and_subscripts(read):
    image = sheet((560, 90))
    left = write(image, write(image, 30, 30, "面积为40m"), 27, "2", em=20)
    write(image, write(image, write(image, left, 30, "，排放CO"), 45, "2", em=20), 30, "较少")
    assert read(image) == ["面积为40m²，排放CO₂较少"]


def test_digits_set_across_a_column(read):
    columns = page("jpn", vertical=True)
    image = Image.fromarray(columns.grey).convert("RGB")
    for place, digits in ((2, "24"), (6, "365")):
        box, cell = columns.boxes[0][place], sheet((18 * len(digits), 36))
        write(cell, 0, 0, digits, lang="jpn", em=36)
        image.paste(cell.resize((36, 36)), box[:2])
    first = TEXTS["jpn"][0]
    assert read(image, "jpn")[0] == f"{first[:2]}24{first[3:6]}365{first[7:]}"
