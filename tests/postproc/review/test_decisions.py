"""Applying and merging files of decisions, without a browser."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import postproc
from postproc.review.decisions import apply_decisions, decisions_by_input
from postproc.review.turning import from_upright, upright
from spotter.boxes import Box
from tests.postproc.review.results import (
    PROSE,
    addition,
    choice,
    entry,
    printed_page,
    table_page,
    write_decisions,
    write_result,
)


def applied(document, *records):
    (decisions,) = decisions_by_input([write_decisions("d.json", entry(document, *records))], [Path("a.json")]).values()
    return apply_decisions(decisions, document).document


def test_files_merge_and_a_disagreement_is_reported(cli):
    document = write_result("a.json", printed_page("a.png", ["合計1,00円", "山田様"]))
    hers = entry(document, choice(document, 1, "", "0", start=4), choice(document, 2, "田", "本"), revisions="a")
    his = entry(document, choice(document, 1, "", "0", start=6), choice(document, 2, "田", "口"), revisions="b")
    first = {"format": "cjkpost-decisions", "version": 1} | entry(document, choice(document, 2, "様", "殿"))
    Path("old.json").write_text(
        json.dumps({key: first[key] for key in ("format", "version", "source", "digest", "decisions")})
    )
    files = [write_decisions("hers.json", hers), "old.json", write_decisions("his.json", his)]
    done = cli("correct", "a.json", *(part for file in files for part in ("--decisions", file)), "-f", "txt")
    assert done.stdout == "合計1,000円\n山口殿\n"
    (warning,) = (line for line in done.stderr.splitlines() if "is taken" in line)
    assert all(part in warning for part in ("'山口様' of his.json", "'山本様' of hers.json"))


def test_decisions_find_their_file_among_namesakes_and_after_a_renaming(caplog):
    names = ["a.json", "sub/a.json", "b.json", "gone.json"]
    documents = [
        write_result(f"in/{name}", printed_page("a.png", [f"第{number}の文書"])) for number, name in enumerate(names)
    ]
    entries = [entry(each, choice(each, 1, "文", name), name=name) for each, name in zip(documents, names, strict=True)]
    file = write_decisions("d.json", *entries)
    Path("in/b.json").rename("in/c.json")
    Path("in/gone.json").unlink()

    def chosen(*inputs):
        return [
            each.choices[0].chosen for each in map(decisions_by_input([file], map(Path, inputs)).get, map(Path, inputs))
        ]

    assert chosen("in/sub/a.json", "in/a.json", "in/c.json") == ["sub/a.json", "a.json", "b.json"]
    assert [record.args[1] for record in caplog.records] == ["gone.json"]
    assert chosen("in/sub/a.json") == ["sub/a.json"]
    with pytest.raises(postproc.InputError, match="none of the inputs"):
        chosen("in/other.json")


def test_decisions_apply_to_another_spacing_and_to_no_other_text(cli):
    document = write_result("a.json", printed_page("a.png"))
    write_decisions("d.json", entry(document, choice(document, 2, "座", "客"), choice(document, 2, "\n", "")))
    spaced = "\n".join(" ".join(line) for line in PROSE).encode()
    done = cli("correct", "--decisions", "d.json", stdin=spaced)
    assert done.stdout.replace(" ", "").splitlines() == [PROSE[0], PROSE[1].replace("座", "客") + PROSE[2]]
    refused = cli("correct", "--decisions", "d.json", stdin="別の文書である。".encode())
    assert (refused.returncode, "lacks the line" in refused.stderr) == (1, True)


@pytest.mark.parametrize(
    "damage",
    [
        {"start": 3},
        {"start": -1},
        {"start": 99, "shown": ""},
        {"chosen": "\x00"},
        {"page": "one"},
        {"box": [5, 5, 5, 9]},
        {"box": [1, 2]},
    ],
)
def test_damaged_decisions_are_refused_by_name(cli, damage):
    document = write_result("a.json", printed_page("a.png", PROSE[:1]))
    record = addition(document, 1, None, "字") if "box" in damage else choice(document, 1, "市", "町")
    done = cli("correct", "a.json", "--decisions", write_decisions("d.json", entry(document, record | damage)))
    assert (done.returncode, "d.json: the decisions are damaged" in done.stderr) == (1, True)


def test_a_retyped_line_keeps_the_boxes_of_what_stayed_and_a_lost_end_lies_beyond_it():
    page = printed_page("a.png")
    printed = page.lines[0]
    cut = replace(
        printed, characters=printed.characters[:-3], box=printed.box._replace(right=printed.characters[-4].box.right)
    )
    document = write_result("a.json", replace(page, lines=(cut,)))
    (line,) = applied(document, choice(document, 1, cut.text, PROSE[0].replace("市", "町"))).lines
    assert [char.box for char in line.characters] == [char.box for char in printed.characters]
    assert (line.box, line.original) == (printed.box, cut.text)


def test_what_she_confirmed_is_not_marked_again(cli):
    document = write_result("a.json", printed_page("a.png", changes={"市": "町"}, doubts={"駅": "駅"}))
    reviewed = applied(document, choice(document, 1, "町", "町"), choice(document, 3, "駅", "駅"))
    assert '"kind":"doubt"' in cli("review", "a.json").stdout
    write_result("b.json", *reviewed.pages)
    assert '"kind":' not in cli("review", "b.json").stdout


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("vertical", [False, True])
def test_typed_lines_lie_on_their_print_however_the_page_is_turned(rotation, vertical):
    level = printed_page("a.png", ["一二三四", "五六七八", "九十百千"], vertical=vertical)
    size = (level.height, level.width) if rotation % 180 else (level.width, level.height)
    page = replace(level, width=size[0], height=size[1], rotation=rotation)
    first = level.lines[0]
    characters = tuple(replace(char, box=from_upright(char.box, page)) for char in first.characters)
    area = Box(
        *map(min, level.lines[1].box[:2], level.lines[2].box[:2]),
        *map(max, level.lines[1].box[2:], level.lines[2].box[2:]),
    )
    lines = (replace(first, characters=characters, box=from_upright(first.box, page)),)
    document = write_result("a.json", replace(page, lines=lines, unread=(from_upright(area, page),)))
    (result,) = applied(document, addition(document, 1, area, "五六七八\n九十百千", vertical=vertical)).pages
    assert (result.text, result.unread) == (level.text, ())
    for line, true in zip(result.lines, level.lines, strict=True):
        for char, true_char in zip(line.characters, true.characters, strict=True):
            assert upright(char.box, page).overlap(true_char.box) > 0.9


def test_a_typed_line_after_a_running_head_is_part_of_the_text_and_a_page_without_lines_takes_one():
    page = printed_page("a.png", unread=[1])
    head = replace(page.lines[0], role="header")
    document = write_result("a.json", replace(page, lines=(head,)))
    assert PROSE[1] in postproc.dumps(applied(document, addition(document, 1, page.unread[0], PROSE[1])), "md")
    document = write_result("a.json", replace(page, lines=()))
    assert applied(document, addition(document, 0, page.unread[0], PROSE[1])).text == PROSE[1] + "\n"


def test_typed_characters_stay_in_their_cell_and_a_lost_row_comes_back():
    page = table_page("a.png", lost=None)
    document = write_result("a.json", replace(page, lines=page.lines[:2]))
    row = [addition(document, 2, cell.box, text) for cell, text in zip(page.tables[0].cells[6:], "甲乙丙", strict=True)]
    long_tail, long_head = (
        choice(document, 2, "", "とても長い品名の続き", start=2),
        choice(document, 2, "", "△" * 9, start=6),
    )
    (block,) = applied(document, long_tail, long_head, *row).blocks
    assert block.table.texts[1:] == [["用紙とても長い品名の続き", "１２", "△" * 9 + "３，４００"], ["甲", "乙", "丙"]]


def test_a_value_that_is_typed_beside_the_old_one_takes_its_cell_when_that_is_deleted():
    document = write_result("a.json", table_page("a.png", lost=None))
    (block,) = applied(document, choice(document, 2, "", "13", start=3), choice(document, 2, "１２", "")).blocks
    assert block.table.texts[1] == ["用紙", "13", "３，４００"]


def test_deleting_a_paragraphs_first_line_does_not_join_it_to_the_one_before():
    page = printed_page("a.png")
    lines = (page.lines[0], replace(page.lines[1], starts_block=True), page.lines[2])
    document = write_result("a.json", replace(page, lines=lines))
    assert [block.text for block in applied(document, choice(document, 2, PROSE[1], "")).blocks] == PROSE[::2]
