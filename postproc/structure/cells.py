"""Gives each cell of a page's table its characters."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby
from statistics import mode
from typing import NamedTuple

import numpy as np

from dictionaries.language.scripts import fold
from postproc.document import Cell, Line, Page, Table
from postproc.structure.joining import joined
from spotter.arrays import Numbers
from spotter.boxes import union
from spotter.tables import GridCell

AMOUNT = re.compile(r"[-(△▲$¥]* ?\d[\d,.]*[ %)]*")
_DASHES, _LIKE_DASHES = tuple("-－−–—―"), tuple("一ー=＝_")


class CellLine(NamedTuple):
    """The part of one of the page's lines that stands in one cell."""

    line: Line
    """That part alone, without spaces at its ends."""
    place: int
    """Of the whole line in `Page.lines`."""
    start: int
    """Of the part in the whole line's text."""


def cell_lines(page: Page, table: int) -> dict[GridCell, list[CellLine]]:
    """Return the lines in each cell of `page.tables[table]`, row by row. An empty cell has none."""
    cells = page.tables[table].cells
    boxes = np.array([cell.box for cell in cells], float)
    found: dict[GridCell, list[CellLine]] = {cell: [] for cell in sorted(cells, key=lambda c: (c.row, c.column))}
    for index, line in enumerate(page.lines):
        if line.table == table:
            for owner, run in groupby(_owners(line, boxes).items(), lambda item: item[1]):
                places = [place for place, _ in run]
                found[cells[owner]].append(CellLine(_part(line, places[0], places[-1] + 1), index, places[0]))
    return found


def page_table(page: Page, table: int, lang: str | None, page_index: int = 0) -> Table:
    """Return `page.tables[table]` with its text."""
    grid = page.tables[table]
    rows: list[list[Cell]] = [[] for _ in range(grid.row_count)]
    for cell, parts in cell_lines(page, table).items():
        text = joined((part.line.text for part in parts), lang)
        printed = (char for part in parts for char in part.line.characters if not char.text.isspace())
        confidence = min((char.confidence for char in printed if char.confidence is not None), default=None)
        rows[cell.row].append(
            Cell(text, cell.row, cell.column, cell.row_span, cell.column_span, cell.box, confidence, page_index)
        )
    return Table(_with_dashes(rows), grid.header_rows)


def _with_dashes(rows: list[list[Cell]]) -> tuple[tuple[Cell, ...], ...]:
    """A dash that stands for no amount has no neighbours to tell it from 一 or =, but its column does."""
    cells = [cell for row in rows for cell in row if cell.text]
    strokes = {cell for cell in cells if cell.text in _DASHES + _LIKE_DASHES}
    amounts, others = Counter[int](), Counter[int]()
    for cell in set(cells) - strokes:
        (amounts if AMOUNT.fullmatch(fold(cell.text)) else others)[cell.column] += 1
    nil = [cell for cell in cells if cell in strokes and cell.column and amounts[cell.column] > others[cell.column] / 2]
    dash = mode([cell.text for cell in nil if cell.text in _DASHES] or "-")
    mended = {cell: replace(cell, text=dash) for cell in nil if cell.text in _LIKE_DASHES}
    return tuple(tuple(mended.get(cell, cell) for cell in row) for row in rows)


def _owners(line: Line, cell_boxes: Numbers) -> dict[int, int]:
    """Return the cell of each character that is no space. One without a box goes with the character before it."""
    box = next((char.box for char in line.characters if char.box and not char.text.isspace()), line.box)
    centres = {}
    for place, char in enumerate(line.characters):
        if not char.text.isspace():
            box = char.box or box
            centres[place] = ((box.left + box.right) / 2, (box.top + box.bottom) / 2) if box else (0, 0)
    points = np.array(list(centres.values()), float).reshape(-1, 1, 2)
    # Negative inside a box. The boxes of a skewed table overlap, and then the one that holds it deepest wins.
    outside = np.maximum(cell_boxes[:, :2] - points, points - cell_boxes[:, 2:]).max(axis=2)
    return dict(zip(centres, outside.argmin(axis=1).tolist(), strict=True))


def _part(line: Line, start: int, end: int) -> Line:
    if (start, end) == (0, len(line.characters)):
        return line
    characters = line.characters[start:end]
    inside = (change for change in line.corrections if start <= change.start and change.end <= end)
    corrections = tuple(replace(change, start=change.start - start) for change in inside)
    box = union(char.box for char in characters) or line.box
    baseline = line.baseline
    if box and len(baseline) > 1:
        points = np.array(baseline)
        along = int(np.ptp(points[:, 1]) > np.ptp(points[:, 0]))
        ends = np.array(box[along::2][:: 1 if points[0, along] < points[-1, along] else -1])
        points = points[points[:, along].argsort()]
        across = np.interp(ends, points[:, along], points[:, 1 - along]).round().astype(int)
        xs, ys = (across, ends) if along else (ends, across)
        baseline = tuple(zip(xs.tolist(), ys.tolist(), strict=True))
    return replace(line, characters=characters, corrections=corrections, box=box, baseline=baseline)
