"""Amounts, codes and listings, where one space or one bracket changes the meaning."""

from random import Random

import pytest
from PIL import ImageDraw

import postproc
from tests.drawing import EM, WHITE, sheet, write
from tests.support import known_miss, picture

CODES = "批号：HO20D86，编号：N0385O9"


def in_columns(image, left, top, text, lang="jpn"):
    """Give each character half a square, with commas and points at its left, as Song faces do."""
    for place, char in enumerate(text):
        write(image, left + place * EM // 2 + (4 if char in ",." else 8), top, char, lang=lang, anchor="ms")
    return left + len(text) * EM // 2


@pytest.mark.parametrize("seed", range(2))
def test_half_width_amounts_stay_whole(read, seed):
    rng, image, lines = Random(seed), sheet((900, 380)), []
    for row in range(6):
        amount, share = f"{10 ** rng.uniform(3, 11):,.2f}", f"{rng.uniform(1, 99):.2f}%"
        left = in_columns(image, write(image, 30, 30 + 55 * row, "本期收入为"), 30 + 55 * row, amount)
        in_columns(image, write(image, left, 30 + 55 * row, "元，增长"), 30 + 55 * row, share)
        lines.append(f"本期收入为{amount}元，增长{share}")
    assert read(image) == lines


def test_a_list_of_numbers_keeps_its_spaces(read):
    line = "See pages 12, 45 and 310, 2019 edition."
    assert read(picture([line], "kor"), "kor") == [line]


def _statement(rows):
    image = sheet((620, 40 + 55 * len(rows)))
    for row, (label, sign, amount) in enumerate(rows):
        write(image, 30, 30 + 55 * row, label, lang="chi_tra")
        write(image, 330, 30 + 55 * row, sign, lang="jpn")
        write(image, 570 + EM // 2 * amount.endswith(")"), 30 + 55 * row, amount, lang="jpn", anchor="rs")
    return image


def test_a_bracket_or_a_currency_far_from_its_amount_belongs_to_it(read):
    rows = [("銷貨收入", "$", "8,412,067"), ("銷貨成本", "(", "5,930,218)"), ("兌換損失", "(", "7,354)")]
    assert read(_statement(rows), "chi_tra") == [f"{label} {sign}{amount}" for label, sign, amount in rows]


def test_an_amount_that_has_lost_a_bracket_or_a_digit_is_doubtful():
    image = _statement([("銷貨收入", "", "8,412,067"), ("銷貨成本", "", "5,930,218)"), ("兌換損失", "", "7,35,412")])
    lines = postproc.ocr(image, "chi_tra").pages[0].lines
    whole, *faulty = (min(char.confidence for char in line.characters if char.text.isdigit()) for line in lines)
    assert whole > 0.9
    assert max(faulty) <= 0.5


def test_a_character_beside_a_blot_is_less_sure_than_without_it():
    image = sheet((520, 90))
    left = write(image, 30, 30, "联系人张建")
    clean = postproc.ocr(image, "chi_sim").pages[0].lines[0].characters[4]
    write(image, left, 30, "国")
    ImageDraw.Draw(image).rectangle((left + 6, 20, left + 40, 70), WHITE)
    assert postproc.ocr(image, "chi_sim").pages[0].lines[0].characters[4].confidence < clean.confidence


def test_a_listing_keeps_its_indentation(read):
    lines = [
        "def total(rows):",
        "    result = 0",
        "    for row in rows:",
        "        result += row.count",
        "    return result",
    ]
    image = sheet((560, 280))
    for row, line in enumerate(lines):
        write(image, 30, 30 + 46 * row, line, lang="jpn")
    assert read(image, "jpn") == lines


@pytest.mark.parametrize(
    ("lang", "line"),
    [
        ("jpn", "合計は￥1,280、税は￥96です。"),
        ("chi_tra", "本院於民國一一一年十一月一日收案。"),
        ("chi_sim", "见第(b)项和第(6)项的规定"),
        ("chi_sim", "作者Дмитрий是俄国人。"),
        ("chi_sim", "哲学家Θεόδωρος的著作"),
        pytest.param("chi_sim", CODES, marks=known_miss("this face prints 0 and O equally wide")),
        ("jpn", "山﨑さんと德田さんが来た。"),
    ],
    ids=["yen", "date in numerals", "labels", "Russian", "Greek", "codes", "names"],
)
def test_figures_and_names_come_out_as_printed(lang, line):
    assert postproc.ocr(picture([line], lang), lang).text == line.replace("￥", "¥") + "\n"


def test_a_misread_0_or_o_in_a_code_is_doubtful():
    (line,) = postproc.ocr(picture([CODES], "chi_sim"), "chi_sim").pages[0].lines
    for char, printed in zip(line.characters, CODES, strict=True):
        assert char.text == printed or char.confidence < 0.9


def test_the_parts_of_an_amount_that_wraps_have_no_spaces(read):
    image, lines = sheet((420, 260)), ["4,718,2", "3,906,5", "8,254,7", "05,613"]
    for row, line in enumerate(lines):
        in_columns(image, write(image, 30, 30 + 55 * row, "余额为"), 30 + 55 * row, line)
    assert read(image) == [f"余额为{line}" for line in lines]
