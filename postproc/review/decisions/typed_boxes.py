"""Gives typed characters boxes, without which they would miss the searchable PDF and their table's cell.

The work is done on boxes that are turned so that the text reads rightwards.
"""

from __future__ import annotations

import unicodedata
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from statistics import median

from postproc.document import Line, Page
from postproc.review.turning import reading_turns, turned
from spotter.boxes import Box, union

_LINE_PITCH = 1.3
"""In line heights: a guess at where a line stands that was typed without a box."""


def width_in_ems(text: str) -> float:
    return sum(1 if unicodedata.east_asian_width(char) in "WFA" else 0.5 for char in text)


def spread(text: str, box: Box) -> list[Box]:
    """Share the box among the characters. A half-width one gets half as much."""
    ends = list(accumulate(map(width_in_ems, text)))
    edges = [box.left + round(box.width * end / ends[-1]) for end in (0, *ends)]
    return [box._replace(left=left, right=right) for left, right in pairwise(edges)]


def type_height(line: Line, page: Page) -> int | None:
    turns = reading_turns(page, line.vertical)
    heights = [turned(char.box, turns).height for char in line.characters if char.box and char.text.strip()]
    return round(median(heights)) if heights else None


def with_boxes(line: Line, page: Page, printed: Line, rows_down: int = 0) -> Line:
    """Fill in the missing boxes. If the line has none at all, it is put so many rows below the printed one."""
    turns = reading_turns(page, line.vertical)
    boxes = [char.box and turned(char.box, turns) for char in line.characters]
    if all(boxes) or not printed.box:
        return line
    sheet = turned(Box(0, 0, page.width, page.height) if page.width else printed.box, turns)
    if any(box for box, char in zip(boxes, line.text, strict=True) if char.strip()):
        cells = [turned(cell.box, turns) for cell in page.tables[line.table].cells] if line.table is not None else []
        for is_missing, run in groupby(range(len(boxes)), [box is None for box in boxes].__getitem__):
            if is_missing:
                indices = list(run)
                _fill(boxes, line.text, indices[0], indices[-1] + 1, cells or [sheet])
    else:
        boxes[:] = spread(line.text, _row_below(turned(printed.box, turns), rows_down, line.text, sheet))
    placed = [box and turned(box, -turns) for box in boxes]
    characters = tuple(replace(char, box=box) for char, box in zip(line.characters, placed, strict=True))
    return replace(line, characters=characters, box=union([line.box, *placed]))


def _row_below(row: Box, rows_down: int, text: str, sheet: Box) -> Box:
    top = min(row.top + round(rows_down * _LINE_PITCH * row.height), sheet.bottom - row.height)
    return Box(row.left, top, min(row.left + round(width_in_ems(text) * row.height), sheet.right), top + row.height)


def _fill(boxes: list[Box | None], text: str, start: int, end: int, areas: list[Box]) -> None:
    """Put a run of characters beside the one that it continues, within that one's area: its cell, or the page."""
    printed = [(index, box) for index, box in enumerate(boxes) if box and text[index].strip()]
    earlier, later = [each for each in printed if each[0] < start], [each for each in printed if each[0] >= end]
    follows_a_space = not earlier or earlier[-1][0] < start - 1
    goes_with_next = not earlier or (follows_a_space and bool(later) and later[0][0] == end)
    neighbour, beside = later[0] if goes_with_next else earlier[-1]
    area = max(areas, key=beside.shared_area)
    wanted = round(width_in_ems(text[start:end]) * beside.height)
    if goes_with_next:
        limit = max(area.left, earlier[-1][1].right if earlier else area.left)
        room = beside._replace(left=max(beside.left - wanted, limit), right=beside.left)
    else:
        limit = min(area.right, later[0][1].left if later else area.right)
        room = beside._replace(left=beside.right, right=min(beside.right + wanted, limit))
    if 2 * room.width < wanted and text[start:end].strip():  # The neighbour's box has taken in their print.
        start, end, room = min(start, neighbour), max(end, neighbour + 1), beside
    boxes[start:end] = spread(text[start:end], room._replace(right=max(room.left, room.right)))
