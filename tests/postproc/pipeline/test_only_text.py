"""What is printed and is no text gives none, and text that is printed oddly still comes out."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont, ImageOps

from tests.drawing import BLACK, EM, WHITE, sheet, write
from tests.support import TEXTS
from training.synthesis.plain import TEST_FACES

GOLD = (150, 115, 50)
MOTIFS = {
    "rings": lambda pen, x, y: [pen.ellipse((x + d, y + d, x + 34 - d, y + 34 - d), None, GOLD, 2) for d in (0, 9)],
    "keys": lambda pen, x, y: pen.line(
        [
            (x + a, y + b)
            for a, b in ((0, 30), (0, 2), (24, 2), (24, 20), (12, 20), (12, 11), (6, 11), (6, 30), (34, 30))
        ],
        GOLD,
        3,
    ),
    "diamonds": lambda pen, x, y: pen.regular_polygon((x + 17, y + 17, 22), 4, 45, None, GOLD, 2),
}


@pytest.mark.parametrize("motif", MOTIFS)
def test_a_border_and_a_bar_code_give_no_text(read, motif):
    image = sheet((34 * 27, 34 * 15), (250, 248, 230))
    pen = ImageDraw.Draw(image)
    for x, y in np.ndindex(25, 13):
        if x in (0, 24) or y in (0, 12):
            MOTIFS[motif](pen, 34 + 34 * x, 34 + 34 * y)
    for row, line in enumerate(TEXTS["kor"]):
        write(image, 110, 120 + 60 * row, line, lang="kor")
    image.paste(Image.fromarray(np.random.default_rng(0).random((12, 110)) > 0.5).resize((330, 36)), (280, 340))
    assert read(image, "kor") == TEXTS["kor"]


def test_a_dashed_rule_gives_no_text(read):
    image = sheet((700, 190))
    write(image, 30, 30, TEXTS["chi_sim"][0])
    for left in range(30, 660, 22):
        ImageDraw.Draw(image).line((left, 95, left + 14, 95), BLACK, 2)
    write(image, 30, 125, TEXTS["chi_sim"][1])
    assert read(image) == TEXTS["chi_sim"][:2]


def test_the_back_of_the_sheet_gives_no_text(read):
    front, back = sheet((700, 400)), sheet((700, 400))
    for row in range(7):
        write(back, 30, 40 + 50 * row, TEXTS["chi_sim"][2 - row % 3], (200, 200, 200))
    for row, line in enumerate(TEXTS["chi_sim"]):
        write(front, 30, 30 + 50 * row, line)
    assert read(np.minimum(front, ImageOps.mirror(back).filter(ImageFilter.GaussianBlur(1.2)))) == TEXTS["chi_sim"]


def test_pinyin_above_its_characters_is_left_out(read):
    rows = {"春天来到小河边": "chūn tiān lái dào xiǎo hé biān", "孩子们在放风筝": "hái zi men zài fàng fēng zheng"}
    image = sheet((560, 260))
    for row, (line, pinyin) in enumerate(rows.items()):
        for place, (char, syllable) in enumerate(zip(line, pinyin.split(), strict=True)):
            write(image, 70 + 68 * place, 40 + 105 * row, syllable, em=21, anchor="ms")
            write(image, 70 + 68 * place, 68 + 105 * row, char, em=46, anchor="ms")
    assert read(image) == list(rows)


def test_outlined_letters_on_a_picture(read):
    colours = np.random.default_rng(1).integers(70, 235, (4, 9, 3), np.uint8)
    image, line = (
        Image.fromarray(cv2.resize(colours, (760, 220), interpolation=cv2.INTER_CUBIC)),
        "明天早上我們在車站見面",
    )
    font = ImageFont.truetype(TEST_FACES["chi_tra"].path, 50)
    ImageDraw.Draw(image).text((100, 110), line, WHITE, font, stroke_width=4, stroke_fill=BLACK)
    assert read(image, "chi_tra") == [line]


def test_a_narrow_column_of_a_table_is_no_vertical_text(read):
    rows = [
        ["姓名", "年龄", "科室"],
        *(["王小明李大伟张建国"[3 * (row % 3) :][:3], str(34 + 7 * row), "内科"] for row in range(6)),
    ]
    image = sheet((520, 320))
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            write(image, 140 + 170 * x, 25 + 38 * y, cell, anchor="rs")
    assert read(image) == [" ".join(row) for row in rows]


@pytest.mark.parametrize("degrees", [90, -90])
def test_a_sideways_table_under_an_upright_heading(read, degrees):
    rows = [["品名", "数量", "单价", "产地"], ["钢板", "180", "9.6", "上海"], ["木材", "66", "108", "云南"]]
    table, image = sheet((644, 184)), sheet((460, 820))
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            write(table, 20 + 160 * x, 15 + 60 * y, cell)
            ImageDraw.Draw(table).rectangle((1 + 160 * x, 1 + 60 * y, 161 + 160 * x, 61 + 60 * y), None, BLACK, 2)
    write(image, 40, 30, "第二节　主要材料一览")
    image.paste(table.rotate(degrees, expand=True), (130, 120))
    assert read(image) == ["第二节 主要材料一览", *map(" ".join, rows)]


def test_digits_in_boxes(read):
    image, number = sheet((760, 110)), "4071938526"
    write(image, 30, 38, "账户号码")
    for place, digit in enumerate(number):
        ImageDraw.Draw(image).rectangle((200 + 46 * place, 28, 246 + 46 * place, 80), None, BLACK, 2)
        write(image, 223 + 46 * place, 38, digit, anchor="ms")
    assert "".join(read(image)).replace(" ", "") == f"账户号码{number}"


def test_the_options_of_a_form_stay_apart(read):
    image = sheet((560, 90))
    left = write(image, 30, 30, "付款方式：")
    for option in ("□现金", "□转账", "□支票"):
        left = write(image, left, 30, option) + EM // 3
    assert read(image) == ["付款方式：□现金 □转账 □支票"]
