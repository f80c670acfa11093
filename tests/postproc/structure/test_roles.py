import gc
import weakref
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import postproc
from postproc.document import Character, Line, Page
from postproc.formats import registry
from postproc.structure.roles import structured
from spotter.boxes import Box
from tests.laid_out import EM, HEIGHT, WIDTH, document, in_columns, line, page, prose

FIRST = "市立图书馆决定从下个月起延长开放时间，读者可以在网上预约座位和借阅图书，也可以到馆办理。"
SECOND = "旧报纸已经全部扫描完毕，馆内的每一台电脑都能够查阅，需要复制的读者请向二楼的服务台提出申请。"
THIRD = "少年儿童阅览室每逢周末举办读书活动，家长可以陪同参加，报名办法另行通知。"
REPORT = page(
    line("年度工作报告", 11.2, 5, 1.6),
    line("一、开放时间", 5, 9, bold=True),
    *prose(FIRST, 11),
    line("（一）旧报纸", 5, 16.5, bold=True),
    *prose(SECOND, 18.5),
    line("1. 带上借书证；", 7, 23.6),
    line("2. 填写申请表。", 7, 25.3),
    line("图1 阅览室的位置", 12, 29, 0.9),
    line("二、读书活动", 5, 32, bold=True),
    *prose(THIRD, 34),
    line("① 节假日除外。", 5, 39.5, 0.8),
    line("- 7 -", 14.8, 43, 0.9),
)
OUTLINE = [
    ("heading", 1, "年度工作报告"),
    ("heading", 2, "一、开放时间"),
    ("paragraph", None, FIRST),
    ("heading", 3, "（一）旧报纸"),
    ("paragraph", None, SECOND),
    ("list_item", None, "1. 带上借书证；"),
    ("list_item", None, "2. 填写申请表。"),
    ("caption", None, "图1 阅览室的位置"),
    ("heading", 2, "二、读书活动"),
    ("paragraph", None, THIRD),
    ("footnote", None, "① 节假日除外。"),
    ("page_number", None, "- 7 -"),
]


def outline(*pages):
    return [(block.role, block.level, block.text) for block in document(*pages).blocks]


def texts(role, *pages):
    return [block.text for block in document(*pages).blocks if block.role == role]


def on_its_side(upright):
    def turned(box):
        return Box(HEIGHT - box.bottom, box.left, HEIGHT - box.top, box.right)

    lines = (
        replace(each, characters=tuple(replace(c, box=turned(c.box)) for c in each.characters), box=turned(each.box))
        for each in upright.lines
    )
    return Page(tuple(lines), HEIGHT, WIDTH, rotation=90)


def skewed(level, slope=0.04):
    def moved(box):
        right, down = round(-slope * box.top), round(slope * box.left)
        return Box(box.left + right, box.top + down, box.right + right, box.bottom + round(slope * box.right))

    def tilted(each):
        characters = tuple(replace(char, box=moved(char.box)) for char in each.characters)
        baseline = tuple((char.box.left, char.box.top + EM) for char in (characters[0], characters[-1]))
        return replace(each, characters=characters, box=moved(each.box), baseline=baseline)

    return replace(level, lines=tuple(map(tilted, level.lines)))


@pytest.mark.parametrize("change", [replace, in_columns, on_its_side, skewed])
def test_a_page_has_the_same_blocks_however_it_lies(change):
    assert outline(change(REPORT)) == OUTLINE


def test_another_programs_file_gets_its_paragraphs_from_the_boxes():
    found = registry.parse(postproc.dumps(document(REPORT), "tsv"), "page.tsv").document
    assert [block.text for block in found.blocks if block.role == "paragraph" and len(block.text) > 20] == [
        FIRST,
        SECOND,
        THIRD,
    ]


def test_a_paragraph_goes_on_in_the_next_column():
    left, right = prose(FIRST, 6, 3, 12), prose(THIRD, 9.4, 17, 12)
    rest = [line(each.text, 17, 6 + 1.7 * number) for number, each in enumerate(left[2:])]
    assert texts("paragraph", page(*left[:2], *rest, *right)) == [FIRST, THIRD]


def book(head, count=3):
    """Each page ends with the first two lines of a paragraph."""
    for number in range(count):
        rest = prose(SECOND[42:], 7, indent=0) if number else []
        body = [*rest, *prose(FIRST, 8.7), *prose(THIRD, 13.8), *prose(SECOND, 17.2)[: 2 if number + 1 < count else 3]]
        yield page(line(head(number), 12, 3, 0.85), *body, line(str(41 + number), 15.5, 43, 0.85))


@pytest.mark.parametrize("change", [replace, in_columns])
def test_paragraphs_go_on_past_running_heads(change):
    pages = list(map(change, book(lambda number: "图书馆年鉴" if number % 2 else "第一章 读者服务", 4)))
    assert texts("paragraph", *pages) == [FIRST, THIRD, SECOND] * 4
    assert texts("header", *pages) == ["第一章 读者服务", "图书馆年鉴"] * 2
    assert texts("page_number", *pages) == ["41", "42", "43", "44"]


def test_the_title_and_the_total_of_repeated_forms_stay_in_the_text():
    forms = [
        page(line("借阅费用通知单", 10.4, 4, 1.6), *prose(FIRST, 8), line(f"合计 {total}", 5, 40))
        for total in ("1,200", "860", "3,415")
    ]
    markdown = postproc.dumps(document(*forms), "md")
    assert markdown.count("# 借阅费用通知单") == markdown.count("合计") == 3


def test_a_title_that_is_continued_overleaf_is_no_running_head():
    pages = [
        page(line(title, 5, 3), *prose(FIRST, 8)) for title in ("图书馆合并资产负债表", "图书馆合并资产负债表（续）")
    ]
    assert postproc.dumps(document(*pages), "md").count("图书馆合并资产负债表") == 2


def test_labels_of_a_figure_stay_out_of_the_paragraph_around_it():
    first, second, third = prose(FIRST, 6)
    lines = first, second, line("一楼", 8, 12), line("二楼", 20, 14), line(third.text, 5, 20)
    figure = Box(5 * EM, 10 * EM, 27 * EM, 19 * EM)
    assert outline(page(*lines, figures=(figure,))) == [("paragraph", None, FIRST), ("figure", None, "一楼 二楼")]


def test_a_stated_role_is_kept():
    stated = line("本页无正文", 5, 20, role="footer", starts_block=True)
    assert outline(page(*prose(FIRST, 6), stated)) == [("paragraph", None, FIRST), ("footer", None, "本页无正文")]


def test_only_a_few_pages_are_held_at_a_time():
    alive, most = weakref.WeakValueDictionary(), 0
    pages = (alive.setdefault(number, each) for number, each in enumerate(book(lambda _: "图书馆年鉴", 30)))
    for _ in structured(pages, "chi_sim"):
        gc.collect(0)
        most = max(most, len(alive))
    assert most <= 9


BOXES = st.none() | st.builds(Box, *[st.integers(-5, 900)] * 4)
LINES = st.builds(
    lambda text, box, vertical: Line(tuple(Character(char, box) for char in text), box, vertical),
    st.text("图书第一章、。 12.（）*가", max_size=12),
    st.shared(st.booleans(), key="boxes").flatmap(lambda boxed: BOXES.filter(bool) if boxed else BOXES),
    st.booleans(),
)


@given(st.lists(st.builds(Page, st.lists(LINES, max_size=6).map(tuple), st.sampled_from([0, 900])), max_size=3))
def test_every_character_is_in_exactly_one_block(pages):
    whole = document(*pages)
    assert sorted("".join("".join(block.text for block in whole.blocks).split())) == sorted("".join(whole.text.split()))
