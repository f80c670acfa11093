"""Finds the dashes that stand for no amount. Alone in its cell, a dash is too slight for the line finder."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from spotter.arrays import inked_stretches
from spotter.layout.tables.cells import Cell
from spotter.layout.tables.sheet import Sheet
from spotter.layout.tables.words import Word

_CONTRAST = 24
"""Grey levels. A hairline is faint at the line finder's scale."""
_SHORTEST, _LONGEST = 0.2, 1.3
"""Specks are shorter, and rules longer."""
_THICKEST = 0.3
"""Any glyph but a dash is higher."""
_BAND = 0.36
"""A dash lies within this of the middle of its row's amounts, and an underline further off."""


def unread_dashes(cells: list[Cell], sheet: Sheet) -> Iterator[tuple[Cell, Word]]:
    """Yield each empty cell among amounts that holds one short stroke, and the stroke's place in its line."""
    amounts = [cell for cell in cells if cell.columns.start and cell.words and cell.words[-1].is_amount]
    in_column = Counter(cell.columns.start for cell in cells if cell.words)
    columns = {
        each for each, count in Counter(cell.columns.start for cell in amounts).items() if 3 * count >= in_column[each]
    }
    lines = {cell.rows: cell.words[-1] for cell in amounts}
    for cell in cells:
        is_open = not cell.words and cell.columns.start in columns and cell.rows in lines
        if is_open and (stroke := _stroke(lines[cell.rows]._replace(start=cell.bounds[0], end=cell.bounds[1]), sheet)):
            yield cell, stroke


def _stroke(line: Word, sheet: Sheet) -> Word | None:
    grey = sheet.patch(line.start, line.end, line.middle - _BAND * line.size, line.middle + _BAND * line.size)
    if not grey.size:
        return None
    ink, step = grey < np.median(grey) - _CONTRAST, line.length / grey.shape[1]
    ink[:, ink.all(axis=0)] = False  # The cell's own sides.
    along, across = inked_stretches(ink.any(axis=0)) * step, inked_stretches(ink.any(axis=1)) * step
    if len(along) != 1 or len(across) != 1:
        return None
    length, thickness = np.ptp(along), np.ptp(across)
    is_dash = _SHORTEST < length / line.size < _LONGEST and thickness < min(_THICKEST * line.size, length)
    return line._replace(start=line.start + along[0, 0], end=line.start + along[0, 1]) if is_dash else None
