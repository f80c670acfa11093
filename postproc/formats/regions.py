"""Divides a page into the regions that hOCR, ALTO, PAGE and the overlay show: stretches of text, and tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from postproc.document import Line, Page, Role
from postproc.formats.blocks import blocks
from postproc.formats.geometry import extent
from postproc.structure.cells import CellLine, cell_lines
from spotter.boxes import Box, union
from spotter.tables import GridCell


class TextRegion(NamedTuple):
    """A paragraph, heading or the like, as far as it stands in one column. Without roles, a block of the layout."""

    lines: list[Line]

    @property
    def role(self) -> Role | None:
        return self.lines[0].role

    @property
    def level(self) -> int | None:
        return self.lines[0].level

    @property
    def continues(self) -> bool:
        """Whether it goes on with a block of an earlier column or page."""
        return self.lines[0].starts_block is False

    @property
    def box(self) -> Box | None:
        return union(map(extent, self.lines))


class CellRegion(NamedTuple):
    cell: GridCell
    is_header: bool
    parts: list[CellLine]

    @property
    def lines(self) -> list[Line]:
        return [part.line for part in self.parts]

    @property
    def box(self) -> Box | None:
        return union([self.cell.box, *map(extent, self.lines)])


class TableRegion(NamedTuple):
    cells: list[CellRegion]
    """Row by row, the empty ones too."""
    box: Box | None
    row_count: int
    column_count: int
    continues: bool


def regions(page: Page) -> Iterator[TextRegion | TableRegion]:
    """Yield the regions in reading order. A table stands at its first line, and one without text at the end."""
    waiting = dict.fromkeys(range(len(page.tables)))
    for table, group in groupby(page.lines, lambda line: line.table if line.table in range(len(page.tables)) else None):
        lines = list(group)
        if table is None:
            yield from _text_regions(lines)
        elif table in waiting:
            del waiting[table]
            yield _table_region(page, table, lines[0].starts_block is False)
    yield from (_table_region(page, table, False) for table in waiting)


def _text_regions(lines: list[Line]) -> Iterator[TextRegion]:
    for has_roles, group in groupby(lines, lambda line: line.role is not None):
        divided = _by_role if has_roles else blocks
        yield from map(TextRegion, divided(list(group)))


def _by_role(lines: Sequence[Line]) -> Iterator[list[Line]]:
    for _, alike in groupby(lines, lambda line: (line.role, line.block, line.vertical)):
        region: list[Line] = []
        for line in (line for line in alike if line.text.strip()):
            if region and line.starts_block is not False:
                yield region
                region = []
            region.append(line)
        if region:
            yield region


def _table_region(page: Page, table: int, continues: bool) -> TableRegion:
    grid = page.tables[table]
    cells = [CellRegion(cell, cell.row < grid.header_rows, parts) for cell, parts in cell_lines(page, table).items()]
    box = union([grid.box, *(cell.box for cell in cells)])
    return TableRegion(cells, box, grid.row_count, grid.column_count, continues)


def cell_line_id(part: CellLine, page_number: int) -> str:
    """A row is cut into a line for each cell. The id tells which of them were one line, and in what order."""
    return f"row_{page_number}_{part.place + 1}_from_{part.start + 1}"
