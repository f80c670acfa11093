import json
from dataclasses import replace

import pytest

import postproc
from postproc.formats import registry
from postproc.structure.cells import cell_lines
from postproc.text.rows import joined_rows
from spotter.layout.blocks import Link
from tests.laid_out import document, line, prose, table_page

HEAD = ["项目", "本期", "上期"]
ROWS = [HEAD, ["应收\n账款", "1,200,30\n0.50", ""], ["存货", "", "(75)"]]
TEXTS = [HEAD, ["应收账款", "1,200,300.50", ""], ["存货", "", "(75)"]]


def tables(*pages):
    return [block.table for block in document(*pages).blocks if block.table]


def test_cells_get_their_wrapped_text_and_empty_cells_stay():
    (table,) = tables(table_page(ROWS))
    assert table.texts == TEXTS
    assert [cell.confidence for cell in table.rows[2]] == [0.99, None, 0.99]


def test_a_stroke_among_amounts_is_a_dash_and_among_words_a_character():
    rows = [["年级", "星期", "金额"], ["一", "一", "一"], ["二", "三", "1,200"], ["三", "五", "—"], ["四", "六", "="]]
    (table,) = tables(table_page(rows))
    assert table.texts[1] == ["一", "一", "—"]
    assert table.texts[4][2] == "—"


def test_a_line_over_several_cells_is_cut_by_its_characters_boxes():
    page = table_page([HEAD])
    (row,) = joined_rows(zip(page.lines, (Link.RULE, Link.RULE, Link.NEW_LINE), strict=True))
    parts = [part for cell in cell_lines(replace(page, lines=(row,)), 0).values() for part in cell]
    assert [(part.line.text, part.start) for part in parts] == [("项目", 0), ("本期", 3), ("上期", 6)]


@pytest.mark.parametrize("repeated", [[HEAD], []], ids=["with its header", "without"])
def test_a_table_goes_on_overleaf(repeated):
    more = ["现金", "10", "20"]
    (table,) = tables(
        table_page(ROWS, top=30, after=[line("- 7 -", 15, 43)]),
        table_page([*repeated, more], header_rows=len(repeated), after=[line("- 8 -", 15, 43)]),
    )
    assert table.texts == [*TEXTS, more]
    assert [row[0].page for row in table.rows] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    "following",
    [
        table_page([["姓名", "电话"], ["王", "1"]]),
        table_page([["姓名", "电话", "地址"], ["王", "1", "东街"]]),
        table_page(ROWS, top=12, before=prose("以下是母公司的情况。", 6)),
    ],
    ids=["other columns", "another header", "after text"],
)
def test_another_table_on_the_next_page_stays_apart(following):
    assert len(tables(table_page(ROWS, top=30), following)) == 2


@pytest.mark.parametrize(
    ("last", "first", "whole"),
    [
        ("一年内到期的非", "流动负债", [["一年内到期的非流动负债", "5", "6"]]),
        ("存货", "负债", [["存货", "5", "6"], ["负债", "", ""]]),
    ],
    ids=["a full cell goes on", "a new group starts"],
)
def test_a_row_that_the_pages_end_cuts_is_one_row(last, first, whole):
    more = ["现金", "10", "20"]
    (table,) = tables(table_page([HEAD, [last, "5", "6"]], top=33), table_page([[first, "", ""], more], header_rows=0))
    assert table.texts == [HEAD, *whole, more]


def test_the_result_file_has_each_cells_text_and_opens_whole():
    whole = document(replace(table_page(ROWS), image="scan.pdf", image_page=3))
    written = postproc.dumps(whole, "json")
    assert [cell["text"] for cell in json.loads(written)["pages"][0]["tables"][0]["cells"]] == [
        t for r in TEXTS for t in r
    ]
    assert registry.parse(written, "result.json").document == whole


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ('"table":0', '"table":1'),
        ('"row_span":1', '"row_span":99999999'),
        ('"row":0', '"row":-1'),
        ('"role":null', '"role":"x"'),
    ],
)
def test_a_damaged_table_is_refused(right, wrong):
    with pytest.raises(postproc.InputError, match=r"result\.json: the result is damaged"):
        registry.parse(postproc.dumps(document(table_page(ROWS)), "json").replace(right, wrong, 1), "result.json")
