"""Tables that run over several pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from postproc.document import Cell, Table
from postproc.structure.cells import page_table
from postproc.structure.shapes import PageShapes

_SAME_BORDER = 0.025
"""As a share of the table's width."""


def goes_on_overleaf(before: PageShapes, after: PageShapes, last: int, first: int, lang: str | None) -> bool:
    """Whether the table that opens a page is the rest of the one that closed the page before."""
    upper, lower = page_table(before.page, last, lang), page_table(after.page, first, lang)
    if upper.column_count != lower.column_count:
        return False
    if repeated_rows(upper, lower):
        return True
    borders = zip(_borders(upper, before.page.rotation), _borders(lower, after.page.rotation), strict=True)
    return all(one is None or two is None or abs(one - two) < _SAME_BORDER for one, two in borders)


def _borders(table: Table, rotation: int) -> list[float | None]:
    """Return where each column starts, as a share of the table's width."""
    start, sign = ((0, 1), (1, 1), (2, -1), (3, -1))[rotation // 90 % 4]
    starts = {cell.column: sign * cell.box[start] for cell in table.cells if cell.box}
    end = max((sign * cell.box[(start + 2) % 4] for cell in table.cells if cell.box), default=0)
    left = min(starts.values(), default=0)
    return [(starts[n] - left) / max(end - left, 1) if n in starts else None for n in range(table.column_count)]


def joined_tables(parts: Sequence[Table], lang: str | None) -> Table:
    """Return one table, without the header that each page repeats."""
    rows = list(parts[0].rows)
    for part in parts[1:]:
        repeated = repeated_rows(parts[0], part)
        shift = len(rows) - repeated
        rows += [tuple(replace(cell, row=cell.row + shift) for cell in row) for row in part.rows[repeated:]]
    return Table(tuple(rows), parts[0].header_rows)


def repeated_rows(first: Table, later: Table) -> int:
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
