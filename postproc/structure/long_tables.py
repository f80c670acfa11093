"""Tables that run over several pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from postproc.document import Cell, Table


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
