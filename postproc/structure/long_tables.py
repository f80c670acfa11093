"""Tables that run over several pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from postproc.document import Cell, Page, Table
from postproc.structure.cells import AMOUNT, cell_lines, page_table
from postproc.structure.joining import joined
from postproc.structure.shapes import PageShapes
from spotter.boxes import Box

_SAME_BORDER = 0.025
"""As a share of the table's width."""
_HIGHEST_END = 0.6
"""A table that ends higher on its page had room to go on there."""
_CELL_SLACK = 2.2
"""In sizes: a cell's padding, and less than one more character."""
_LAST_ROWS = 5


class TablePart(NamedTuple):
    """What one page has of a table."""

    table: Table
    wrapping: frozenset[int]
    """The columns whose text fills the last line of the last row, and so may go on overleaf."""


def table_part(page: Page, number: int, lang: str | None, page_index: int) -> TablePart:
    def length(box: Box | None) -> int:
        return 0 if box is None else box.height if page.rotation % 180 else box.width

    row_count = page.tables[number].row_count
    wrapping = (
        cell.column
        for cell, parts in cell_lines(page, number).items()
        if parts and cell.row + cell.row_span == row_count and (size := parts[-1].line.type_size)
        if length(cell.box) - length(parts[-1].line.box) < _CELL_SLACK * size
    )
    return TablePart(page_table(page, number, lang, page_index), frozenset(wrapping))


def goes_on_overleaf(before: PageShapes, after: PageShapes, last: int, first: int, lang: str | None) -> bool:
    """Whether the table that opens a page is the rest of the one that closed the page before."""
    upper, lower = page_table(before.page, last, lang), page_table(after.page, first, lang)
    if upper.column_count != lower.column_count or before.tables[last].high < _HIGHEST_END * before.sheet.high:
        return False
    if _repeated_rows(upper, lower):
        return True
    borders = zip(_borders(upper, before.page.rotation), _borders(lower, after.page.rotation), strict=True)
    in_line = all(one is None or two is None or abs(one - two) < _SAME_BORDER for one, two in borders)
    return in_line and not _has_own_header(upper, lower)


def joined_tables(parts: Sequence[TablePart], lang: str | None) -> Table:
    """Return one table, without the header that each page repeats, and with rows that a page's end cut made whole."""
    first = parts[0].table
    rows = [list(row) for row in first.rows]
    for before, (table, _) in pairwise(parts):
        skipped = _repeated_rows(first, table)
        last_cells = {c.column: c for row in rows for c in row if c.row + c.row_span == len(rows)}
        if _finishes_row(last_cells, table.rows[skipped], before.wrapping):
            for rest in table.rows[skipped]:
                start = last_cells[rest.column]
                rows[start.row][rows[start.row].index(start)] = _whole_cell(start, rest, lang)
            skipped += 1
        shift = len(rows) - skipped
        rows += [[replace(cell, row=cell.row + shift) for cell in row] for row in table.rows[skipped:]]
    return Table(tuple(map(tuple, rows)), first.header_rows)


def _borders(table: Table, rotation: int) -> list[float | None]:
    """Return where each column starts, as a share of the table's width."""
    start, sign = ((0, 1), (1, 1), (2, -1), (3, -1))[rotation // 90 % 4]
    starts = {cell.column: sign * cell.box[start] for cell in table.cells if cell.box}
    end = max((sign * cell.box[(start + 2) % 4] for cell in table.cells if cell.box), default=0)
    left = min(starts.values(), default=0)
    return [(starts[n] - left) / max(end - left, 1) if n in starts else None for n in range(table.column_count)]


def _has_own_header(upper: Table, lower: Table) -> bool:
    """Whether words stand on top of all the columns that held numbers."""
    last_rows = upper.texts[max(upper.header_rows, 1) :][-_LAST_ROWS:]
    columns = ([text for text in column if text] for column in zip(*last_rows, strict=True))
    heads = [
        head
        for head, texts in zip(lower.texts[0], columns, strict=False)
        if texts and all(map(AMOUNT.fullmatch, texts))
    ]
    return any(heads) and all(any(map(str.isalpha, head)) for head in heads)


def _repeated_rows(first: Table, later: Table) -> int:
    """Return how many rows at the top of the later table are exactly those of the first one's header."""
    count = reach = 0
    for number, (row, other) in enumerate(zip(first.rows, later.rows[:-1], strict=False)):
        if _content(row) != _content(other):
            break
        reach = max([reach, *(cell.row + cell.row_span for cell in other)])
        if reach == number + 1:  # No merged cell is cut.
            count = reach
            if count >= first.header_rows:
                break
    return count


def _content(row: tuple[Cell, ...]) -> list[tuple[str, int, int]]:
    return [("".join(cell.text.split()), cell.column, cell.row_span) for cell in row]


def _finishes_row(last_cells: dict[int, Cell], row: tuple[Cell, ...], wrapping: frozenset[int]) -> bool:
    """Whether a page's first row only holds the rest of texts that filled their cells on the page before."""
    if {cell.column: cell.column_span for cell in row} != {n: cell.column_span for n, cell in last_cells.items()}:
        return False
    pairs = [(last_cells[cell.column].text, cell.text, cell.column in wrapping) for cell in row]
    rests = [(start, rest, wraps) for start, rest, wraps in pairs if rest]
    has_own_number = any(AMOUNT.fullmatch(rest) and " " in joined((start, rest), None) for start, rest, _ in rests)
    if has_own_number or not all(start for start, _, _ in rests) or not any(a and not b for a, b, _ in pairs):
        return False
    # A row without its label is seldom a new one, so then half the cells are enough.
    least = len(rests) if pairs[0][1] else len(rests) / 2
    return bool(rests) and sum(wraps for _, _, wraps in rests) >= least


def _whole_cell(start: Cell, rest: Cell, lang: str | None) -> Cell:
    confidence = min((cell.confidence for cell in (start, rest) if cell.confidence is not None), default=None)
    text, row_span = joined((start.text, rest.text), lang), start.row_span + rest.row_span - 1
    return replace(start, text=text, row_span=row_span, confidence=confidence)
