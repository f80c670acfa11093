"""Tables and figures on drawn pages, through the page reader and in faces that no model was trained on."""

import re
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import postproc
from dictionaries.language.profiles import PROFILES
from spotter.glyphs.alphabet import alphabet
from spotter.glyphs.recognition import read_strips
from spotter.layout.finder import SURE, find_lines
from spotter.layout.strips import Canvas, Strip
from spotter.reader.ordering import in_reading_order
from tests.support import paste, photocopy, picture
from training.synthesis.plain import TEST_FACES

EM = 26
PROSE = [
    "市立图书馆决定从下个月起延长开放时间，读者可以在网上",
    "预约座位和借阅图书。各个分馆去年的情况如下表所示。",
]
CLOSING = "这些报纸已经全部扫描，图书馆欢迎大家前来查阅有关资料。"
BRANCHES = [
    ["分馆名称", "负责人", "藏书", "读者"],
    ["城东分馆", "王建国", "52,300", "4,870"],
    ["河西分馆", "李秀英", "", "2,635"],
    ["大学城分馆", "张志强", "87,450", "9,026"],
    ["开发区分馆", "陈晓明", "36,980", "3,542"],
]
EDGES = [2, 10, 16, 22, 28]


class Sheet:
    """A page to draw on. All lengths are in ems."""

    def __init__(self, width=30, height=20, lang="chi_sim"):
        self.image = Image.new("L", (width * EM, height * EM), 255)
        self.pen, face = ImageDraw.Draw(self.image), TEST_FACES[lang]
        self.font = ImageFont.truetype(face.path, EM, face.index)

    @property
    def grey(self):
        return np.asarray(self.image)

    def text(self, text, x, y, anchor="lm"):
        self.pen.text((x * EM, y * EM), text, 0, self.font, anchor)

    def lines(self, lines, x, y, pitch=1.6):
        for row, line in enumerate(lines):
            self.text(line, x, y + row * pitch)

    def rule(self, *ends):
        self.pen.line([end * EM for end in ends], 0, 2)

    def table(self, rows, top, ruling, edges=EDGES):
        """Words are set to the left and amounts to the right. A line feed wraps a cell. Return where it ends."""
        ys = [top]
        for row in rows:
            for column, text in enumerate(row):
                if any(other[column][:1].isdigit() for other in rows):
                    self.text(text, edges[column + 1] - 0.5, ys[-1] + 1, "rm")
                else:
                    self.lines(text.split("\n"), edges[column] + 0.5, ys[-1] + 1, 1.3)
            ys.append(ys[-1] + 2 + 1.3 * max(text.count("\n") for text in row))
        for y in {"grid": ys, "rows": ys, "three": [*ys[:2], ys[-1]], "columns": [*ys[:2], ys[-1]]}.get(ruling, []):
            self.rule(edges[0], y, edges[-1], y)
        for x in edges * (ruling in ("grid", "columns")):
            self.rule(x, top, x, ys[-1])
        return ys[-1]


def report(ruling, rows=BRANCHES):
    sheet = Sheet(height=23)
    sheet.lines(PROSE, 2, 2)
    sheet.text(CLOSING, 2, sheet.table(rows, 5, ruling) + 1.6)
    return sheet.grey


def blocks(grey, lang="chi_sim"):
    return postproc.ocr(grey, lang, fast=True).blocks


def read(canvas, tracks):
    strips = [Strip.cut(canvas, track) for track in tracks if track.certainty > SURE]
    return [line for line in read_strips(strips, alphabet(PROFILES["chi_sim"])) if line.text]


def squeezed(rows):
    return [[text.replace(" ", "").replace("\n", "") for text in row] for row in rows]


def only_table(found):
    (table,) = (block.table for block in found if block.table)
    return table


@pytest.mark.parametrize("ruling", ["grid", "columns", "rows", "three", "none"])
def test_a_table_has_its_cells_and_stands_between_its_paragraphs(ruling):
    before, table, after = blocks(report(ruling))
    assert squeezed(table.table.texts) == BRANCHES
    assert table.table.header_rows == 1
    assert (before.text[:5], before.text[-3:-1], after.text[:3]) == ("市立图书馆", "所示", "这些报")


@pytest.mark.parametrize("ruling", ["grid", "three", "none"])
def test_a_wrapped_cell_is_one_cell(ruling):
    rows = [list(row) for row in BRANCHES]
    rows[2][0], rows[4][0] = "河西街道文化活\n动中心分馆", "经济技术开发区\n职工分馆"
    assert squeezed(only_table(blocks(report(ruling, rows))).texts) == squeezed(rows)


@pytest.mark.parametrize(("ruling", "degrees"), [("grid", 2.5), ("none", -2)])
def test_a_skewed_copy_has_the_same_cells(ruling, degrees):
    turned = Image.fromarray(report(ruling)).rotate(degrees, Image.Resampling.BICUBIC, fillcolor=255)
    copy = photocopy(cv2.resize(np.asarray(turned), None, fx=1.5, fy=1.5), level=165)
    assert squeezed(only_table(blocks(copy)).texts) == BRANCHES


def test_cells_that_no_rule_parts_span_rows_and_columns():
    sheet = Sheet(height=14)
    sheet.table([row[:1] + row[2:] for row in BRANCHES[3:]], 6, "grid", [2, 10, 16, 22])
    for ends in ((2, 2, 22, 2), (10, 4, 22, 4), (2, 2, 2, 6), (10, 2, 10, 6), (16, 4, 16, 6), (22, 2, 22, 6)):
        sheet.rule(*ends)
    for text, x, y in (("分馆名称", 6, 4), ("去年统计", 16, 3), ("藏书", 13, 5), ("读者", 19, 5)):
        sheet.text(text, x, y, "mm")
    table = only_table(blocks(sheet.grey))
    spans = [(cell.text, cell.row_span, cell.column_span) for row in table.rows[:2] for cell in row]
    assert spans == [("分馆名称", 2, 1), ("去年统计", 1, 2), ("藏书", 1, 1), ("读者", 1, 1)]
    assert table.header_rows == 2


def test_accounts_keep_their_signs_with_the_amounts_and_a_heading_spans_its_underline():
    sheet = Sheet(height=15)
    sheet.text("合并财务报表", 21, 2, "mm")
    sheet.rule(14, 2.8, 28, 2.8)
    rows = [["", "本期", "上期"], ["营业收入", "84,520", "79,364"], ["营业成本", "52,378", "48,925"]]
    rows += [["管理费用", "6,483", "5,972"], ["营业利润", "25,659", "24,467"]]
    sheet.table(rows, 2.8, "none", [2, 14, 21, 28])
    for start in (14, 21.3):
        for y in (4.6, 10.9, 12.6):
            sheet.rule(start, y, start + 6.7, y)
        sheet.text("$", start + 0.2, 5.8)
    table = only_table(blocks(sheet.grey))
    rows[1][1:] = "$84,520", "$79,364"
    assert squeezed(table.texts)[1:] == rows
    assert [(cell.text, cell.column_span) for cell in table.rows[0] if cell.text] == [("合并财务报表", 2)]


def test_the_lines_above_a_columns_underline_are_one_heading():
    sheet = Sheet(height=14)
    sheet.text("所属单位", 2.5, 2)
    sheet.text("去年统计", 22, 2, "mm")
    sheet.rule(16.5, 3, 28, 3)
    sheet.table(BRANCHES, 3, "none")
    for start, end in pairwise(EDGES):
        sheet.rule(start + 0.5, 4.8, end - 0.3, 4.8)
    texts = squeezed(only_table(blocks(sheet.grey)).texts)
    assert texts[0][0] == "所属单位分馆名称"
    assert texts[2:] == BRANCHES[1:]


def test_dashes_that_the_line_finder_missed_are_read_and_an_underline_is_none():
    sheet, rows = Sheet(height=14), [list(row) for row in BRANCHES]
    rows[1][3] = rows[3][2] = rows[4][3] = ""
    sheet.table(rows, 2, "three")
    layout = find_lines(sheet.grey)
    for x, y in ((27.1, 5), (21.1, 9), (27.1, 11)):
        sheet.pen.line([x * EM, y * EM, (x + 0.35) * EM, y * EM], 110, 1)
    sheet.rule(18, 7.7, 21.5, 7.7)
    layout = replace(layout, grey=find_lines(sheet.grey).grey)
    ordered = in_reading_order(read(Canvas(sheet.grey), layout.tracks), [], layout, PROFILES["chi_sim"])
    rows[1][3] = rows[3][2] = rows[4][3] = "-"
    assert [re.sub("[–—一]", "-", line.text) for line in ordered.lines] == [
        text for row in rows for text in row if text
    ]


def test_two_tables_without_rules_stay_two():
    sheet = Sheet(height=23)
    sheet.text(CLOSING, 2, sheet.table(BRANCHES[:4], 1, "none") + 1.5)
    sheet.table([BRANCHES[0], *BRANCHES[3:]], 12.5, "none")
    assert [block.table and len(block.table.rows) for block in blocks(sheet.grey)] == [4, None, 3]


def test_a_table_in_vertical_text_is_read_from_the_right():
    rows = [["図書館", "所在地", "休館日"], ["中央本館", "駅前広場", "月曜日"], ["北部分館", "市民会館", "火曜日"]]
    rows.append(["南部分館", "運動公園", "水曜日"])
    sheet = Sheet(16, 23, "jpn")
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            sheet.lines(text, 11.3 - 2.4 * row, 3.3 + 6 * column, 1)
    for step in range(5):
        sheet.rule(13 - 2.4 * step, 2, 13 - 2.4 * step, 20)
    for y in (2, 8, 14, 20):
        sheet.rule(3.4, y, 13, y)
    assert squeezed(only_table(blocks(sheet.grey, "jpn")).texts) == rows


@pytest.mark.parametrize("ruling", ["grid", "three"])
@pytest.mark.parametrize("turns", [1, 3])
def test_a_sideways_table_is_read_as_if_the_page_were_turned(turns, ruling):
    """The sideways lines are found on the upright table, so that only their order and cells are on trial."""
    sheet = Sheet(height=16)
    sheet.text("各个分馆的基本情况", 10, 2)
    sheet.table(BRANCHES, 3.5, ruling)
    prose = picture(PROSE, "chi_sim", em_px=EM)
    canvas = Canvas(paste((30 * EM, 36 * EM), (np.rot90(sheet.grey, turns), 0, 0), (prose, 0, 30 * EM)))
    to_page = Canvas(sheet.grey, turns=4 - turns).to_image
    sideways = [
        replace(track, points=to_page(track.points), vertical=True, on_its_side=True)
        for track in find_lines(sheet.grey, False).tracks
    ]
    level = [replace(track, points=np.add(track.points, (0, 30 * EM))) for track in find_lines(prose, False).tracks]
    ordered = in_reading_order(read(canvas, level + sideways), [], find_lines(canvas.pixels), PROFILES["chi_sim"])
    texts = [line.text for line in ordered.lines]
    assert texts[:-2] == ["各个分馆的基本情况", *(text for row in BRANCHES for text in row if text)]
    (grid,) = ordered.tables
    assert (grid.row_count, grid.column_count) == (5, 4)
    filled = [cell for cell in grid.cells if BRANCHES[cell.row][cell.column]]
    for line, cell in zip(ordered.lines[1:-2], filled, strict=True):
        assert cell.box.shared_area(line.track.box) > 0.8 * line.track.box.width * line.track.box.height


def prose_in_columns(is_framed=False):
    sheet, text = Sheet(height=13), "".join([*PROSE, CLOSING]) * 2
    for column, x in enumerate((2, 16)):
        sheet.lines([text[start : start + 12] for start in range(72 * column, 72 * column + 72, 12)], x, 2.5)
    for ends in ((1, 1, 29, 1), (1, 12, 29, 12), (1, 1, 1, 12), (15, 1, 15, 12), (29, 1, 29, 12)) * is_framed:
        sheet.rule(*ends)
    return sheet.grey


def boxed_note():
    sheet = Sheet(height=9)
    sheet.lines(["注意事项", *PROSE], 2, 2.5, 2)
    for ends in ((1, 1, 29, 1), (1, 3.5, 29, 3.5), (1, 8, 29, 8), (1, 1, 1, 8), (29, 1, 29, 8)):
        sheet.rule(*ends)
    return sheet.grey


def contents():
    sheet = Sheet(height=13)
    for row, title in enumerate(["图书馆的历史", "藏书和分类", "借阅办法", "读者服务", "数字资源"]):
        sheet.text(f"第{'一二三四五'[row]}章", 2, 2 + 2 * row)
        sheet.text(title, 6.5, 2 + 2 * row)
        sheet.text(str(12 + 17 * row), 28, 2 + 2 * row, "rm")
    return sheet.grey


def hanging_list():
    sheet = Sheet(34, 13)
    for item in range(3):
        sheet.text(f"({item + 1})", 2, 2 + 3.6 * item)
        sheet.lines(PROSE, 5.5, 2 + 3.6 * item)
    return sheet.grey


@pytest.mark.parametrize(
    "page",
    [prose_in_columns, lambda: prose_in_columns(is_framed=True), boxed_note, contents, hanging_list],
    ids=["columns", "framed columns", "boxed note", "contents", "list"],
)
def test_other_layouts_are_neither_tables_nor_figures(page):
    (found,) = postproc.ocr(page(), "chi_sim", fast=True).pages
    assert "图书馆" in found.text
    assert not found.tables
    assert not found.figures


def test_a_chart_is_a_figure_and_its_labels_stay_out_of_the_prose():
    sheet = Sheet(height=22)
    sheet.lines(PROSE, 2, 2)
    for step in range(5):
        sheet.rule(6, 16 - 2.5 * step, 26, 16 - 2.5 * step)
        sheet.text(str(200 * step + 200), 5.5, 16 - 2.5 * step, "rm")
        sheet.pen.rectangle([(7 + 4 * step) * EM, (12 - step) * EM, (9 + 4 * step) * EM, 16 * EM], 110)
        sheet.text(str(2020 + step), 8 + 4 * step, 17, "mm")
    sheet.rule(6, 6, 6, 16)
    sheet.text(CLOSING, 2, 20)
    before, figure, after = blocks(sheet.grey)
    assert (before.role, figure.role, after.role) == ("paragraph", "figure", "paragraph")
    assert {"400", "1000", "2020", "2024"} <= set(figure.text.split())
