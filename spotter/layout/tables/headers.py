"""Counts the rows that head a table."""

from __future__ import annotations

from collections import Counter

from spotter.layout.tables.cells import Cell
from spotter.layout.tables.sheet import Sheet

_MOST_ROWS = 6
_LONGEST_HEADING = 16
_OTHER_SHADE = 12
"""Grey levels."""


def header_rows(cells: list[Cell], sheet: Sheet) -> int:
    """Return 0 for a form, and for a table that goes on from the page before."""
    filled, rows = [cell for cell in cells if cell.words], max(cell.rows.stop for cell in cells)
    amounts = [cell for cell in filled if cell.columns.start and all(word.is_amount for word in cell.words)]
    in_column = Counter(cell.columns.start for cell in filled)
    of_amounts = {
        column
        for column, count in Counter(cell.columns.start for cell in amounts).items()
        if 3 * count >= in_column[column]
    }
    count = _spanned_rows(cells)
    if of_amounts:
        body = min(cell.rows.start for cell in amounts if cell.columns.start in of_amounts)
        # Labels alone, above the first amounts, are the body's.
        headings = [
            cell.rows.stop
            for cell in filled
            if cell.rows.stop <= body and cell.columns.start and of_amounts & {*cell.columns}
        ]
        if not headings:
            return 0
        if body <= _MOST_ROWS + 2 and all(
            _is_heading(cell) for cell in filled if cell.columns.start and cell.rows.start < max(headings)
        ):
            return max(headings)
    top = [cell for cell in cells if cell.rows.start < count]
    if count >= min(rows, _MOST_ROWS) or not all(_is_heading(cell) for cell in top if cell.words or cell.columns.start):
        return 0
    # Where only the labels are shaded, each has its value beside it.
    shades = [sheet.shade(*cell.bounds) for cell in top if cell.words]
    return count if shades and max(shades) - min(shades) < _OTHER_SHADE else 0


def _spanned_rows(cells: list[Cell]) -> int:
    """Return the rows that the first one's cells reach down into."""
    count = 1
    for cell in cells:
        if cell.rows.start < count:
            count = max(count, cell.rows.stop)
    return count


def _is_heading(cell: Cell) -> bool:
    length = sum(word.length / word.size for word in cell.words)
    return 0 < length < _LONGEST_HEADING * (1 + len(cell.columns)) and not cell.words[-1].text.endswith((":", "。"))
