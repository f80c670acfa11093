from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import postproc
from postproc import Box, Character, Document, Line, Page
from postproc.document import plain_characters
from postproc.pipeline import from_text
from postproc.pipeline.pieces import in_pieces
from spotter.tables import Grid, GridCell


@given(st.text("甲乙。、 ", min_size=1, max_size=9), st.integers(0, 2500))
def test_the_pieces_hold_each_line_whole_and_know_their_places(unit, repeats):
    lines = tuple(Line(plain_characters(text)) for text in ("誤", f"誤{unit * repeats}誤誤{unit * repeats}誤", "終"))
    texts = ["", "", ""]
    for line, number, start in in_pieces([Page(lines)]):
        assert start == len(texts[number])
        texts[number] += line.text
    assert texts == [line.text for line in lines]


def test_one_long_line_is_searched_in_stretches_and_stays_one_line(monkeypatch):
    searched, search = [], from_text.first_pass
    monkeypatch.setattr(from_text, "first_pass", lambda *given: searched.append(len(given[0].base)) or search(*given))
    monkeypatch.setattr(from_text, "_CHUNK_CHARACTERS", 3000)
    filler = "図書館は駅に近い。" * 1500
    corrected = postproc.correct(f"{filler}新しいコンビュータを使って計算する。", "jpn")
    assert corrected.text == f"{filler}新しいコンピュータを使って計算する。\n"
    assert max(searched) < 8000


def table_line(top, left_cell, right_cell):
    placed = [(0, left_cell), (380, " " + right_cell)]
    characters = tuple(
        Character(char, Box(left + 30 * place, top, left + 30 * place + 30, top + 30))
        for left, text in placed
        for place, char in enumerate(text)
    )
    return Line(characters, Box(0, top, 800, top + 30), role="table", table=0, starts_block=top == 0, type_size=30)


@pytest.mark.parametrize("terms", [["株式会社鷺沼製作所"], ["鷲沼 → 鷺沼"]])
def test_a_word_that_wraps_in_a_cell_is_one_word_and_the_structure_stays(terms):
    grid = Grid((GridCell(0, 0, Box(0, 0, 400, 80)), GridCell(0, 1, Box(400, 0, 800, 80))), Box(0, 0, 800, 80))
    lines = (table_line(0, "株式会社鷲", "部品の加工と"), table_line(40, "沼製作所", "組立"))
    page = Page(lines, 800, 80, tables=(grid,), figures=(Box(0, 0, 1, 1),), image="a.tif", image_page=2)
    corrected = postproc.correct(Document((page,), "jpn"), dictionaries=terms)
    assert corrected.blocks[0].table.texts == [["株式会社鷺沼製作所", "部品の加工と組立"]]
    (new,) = corrected.pages
    assert replace(new, lines=lines) == page
    assert replace(new.lines[0], characters=lines[0].characters, corrections=()) == lines[0]


@pytest.mark.parametrize("terms", [["株式会社鷺沼製作所"], ["鷲沼 → 鷺沼"]])
def test_a_word_that_wraps_past_a_page_number_and_a_running_head_is_one_word(terms):
    pages = [
        "年次報告書\n当社は今年から新工場で部品を作っている。\nその加工と組立を任せた先は、株式会社鷲\n\n- 1 -\n",
        "年次報告書\n沼製作所であり、来年も契約を続ける予定である。\n詳しくは次の章で述べる。\n\n- 2 -\n",
    ]
    text = "\f".join(pages)
    assert postproc.correct(text, "jpn", dictionaries=terms).text == text.replace("鷲", "鷺")


def test_a_pair_is_not_applied_to_its_own_right_form_or_across_a_list():
    text = "新しい建物の地下に置くことに決まったサーバ\nーは来月に届く。\n\n週末\n来週\n"
    assert postproc.correct(text, "jpn", dictionaries=["サーバ → サーバー", "末来 → 未来"]).text == text
