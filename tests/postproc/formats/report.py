"""A two-page report with every role, built without reading: each character is a square of 20 pixels."""

from dataclasses import replace

from postproc.document import Character, Document, Line, Page
from spotter.boxes import Box, union
from spotter.tables import Grid, GridCell

EM = 20
WIDTH, HEIGHT = 600, 800
EDGES = (40, 240, 400, 560)
"""Of the table's columns."""


def line(top, *parts, role="paragraph", starts=True, **fields):
    """Each part is a left edge and a text. A space stands between them."""
    characters = []
    for left, text in parts:
        characters += [Character(" ")] if characters else []
        characters += [
            Character(char, Box(left + EM * index, top, left + EM * (index + 1), top + EM), 0.9)
            for index, char in enumerate(text)
        ]
    box = union(char.box for char in characters)
    baseline = ((box.left, box.bottom - 2), (box.right, box.bottom - 2))
    return Line(tuple(characters), box, role=role, starts_block=starts, baseline=baseline, **{"block": 0} | fields)


def row(top, *texts, starts=False):
    parts = [(left + 10, text) for left, text in zip(EDGES, texts, strict=False) if text]
    return line(top, *parts, role="table", starts=starts, table=0, block=1)


def cell(row, column, top, bottom, row_span=1, column_span=1):
    return GridCell(row, column, Box(EDGES[column], top, EDGES[column + column_span], bottom), row_span, column_span)


GRID = Grid(
    (
        *(cell(0, 0, 200, 280, row_span=2), cell(0, 1, 200, 240, column_span=2)),
        *(cell(1, column, 240, 280) for column in (1, 2)),
        *(cell(2, column, 280, 350) for column in range(3)),
        *(cell(3, column, 350, 390) for column in range(3)),
    ),
    Box(40, 200, 560, 390),
    header_rows=2,
)
CELL_TEXTS = [
    ["品名", "金額", ""],
    ["", "前期", "当期"],
    ["新しいコンビュータの部品", "100", "100"],
    ["机", "", "(1,234)"],
]
FIRST = Page(
    (
        line(10, (40, "年次報告"), role="header"),
        line(60, (40, "第一章 概要"), role="heading", level=1),
        line(100, (40, "設備の状況"), role="heading", level=5),
        line(130, (40, "・備品を更新した。"), role="list_item"),
        line(170, (40, "表1 備品"), role="caption"),
        row(210, "品名", "金額", starts=True),
        row(250, "", "前期", "当期"),
        row(290, "新しいコンビュータ", "100", "100"),
        row(320, "の部品"),
        row(360, "机", "", "(1,234)"),
        line(450, (80, "東棟"), role="figure", block=2),
        line(560, (40, "図書館は駅に近い。"), block=3, ends_paragraph=True),
        line(590, (40, "利用者は座席を予約し、"), block=3),
        line(620, (40, "古い資"), starts=False, block=3),
        line(700, (40, "注 税を含む。"), role="footnote", block=4),
        line(740, (40, "市立図書館"), role="footer", block=5),
        line(770, (290, "1"), role="page_number", block=6),
    ),
    WIDTH,
    HEIGHT,
    tables=(GRID,),
    figures=(Box(60, 420, 400, 540),),
    image="scans/a.png",
)
SECOND = Page((line(60, (40, "料を借りる。"), starts=False),), WIDTH, HEIGHT, image='../b "2";.tif', image_page=3)
REPORT = Document((FIRST, SECOND), "jpn", "a.png", software=("cjkpost 0",))


def turned(page):
    """Return the page as it is when its image is turned a quarter clockwise."""

    def box(old):
        return old and Box(page.height - old.bottom, old.left, page.height - old.top, old.right)

    lines = tuple(
        replace(
            old,
            characters=tuple(replace(char, box=box(char.box)) for char in old.characters),
            box=box(old.box),
            baseline=tuple((page.height - y, x) for x, y in old.baseline),
        )
        for old in page.lines
    )
    tables = tuple(
        replace(grid, box=box(grid.box), cells=tuple(replace(each, box=box(each.box)) for each in grid.cells))
        for grid in page.tables
    )
    size = {"width": page.height, "height": page.width, "rotation": (page.rotation + 90) % 360}
    return replace(page, lines=lines, tables=tables, figures=tuple(map(box, page.figures)), **size)
