"""A table's grid on one page: where its cells lie. The text in them belongs to the page's lines."""

from __future__ import annotations

from dataclasses import dataclass

from spotter.boxes import Box


@dataclass(frozen=True)
class GridCell:
    """Rows and columns count from 0, in the order in which the table is read, however it is turned on the page."""

    row: int
    column: int
    box: Box
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True)
class Grid:
    """The cells fill all rows and columns, the empty ones too, and none overlaps another."""

    cells: tuple[GridCell, ...]
    """Row by row."""
    box: Box
    header_rows: int = 0

    def __post_init__(self) -> None:
        if not self.cells or any(min(c.row, c.column, c.row_span - 1, c.column_span - 1) < 0 for c in self.cells):
            raise ValueError("a table needs cells, and each cell a place and a size")

    @property
    def row_count(self) -> int:
        return max(cell.row + cell.row_span for cell in self.cells)

    @property
    def column_count(self) -> int:
        return max(cell.column + cell.column_span for cell in self.cells)
