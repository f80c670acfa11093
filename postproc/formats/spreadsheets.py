"""A document's tables as CSV, or as the sheets of an XLSX workbook."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from postproc.document import Cell, Document, Page, Table
from postproc.formats.amounts import Amount, amounts
from postproc.formats.sheet_text import csv_text, text_cell
from postproc.structure.blocks import blocks
from postproc.structure.markers import width_in_ems

_DOUBT_BELOW = 0.9
"""As on the review page."""
_DOUBT_COLOUR = "FFF2CC"
_NARROWEST, _WIDEST = 6, 60
"""Columns' widths, in digits."""


def _tables(head: Document, pages: Iterable[Page]) -> Iterator[tuple[int, Table]]:
    return ((block.page, block.table) for block in blocks(pages, head.lang) if block.table)


def csv_tables(head: Document, pages: Iterable[Page]) -> Iterator[str]:
    for _, table in _tables(head, pages):
        rows, numbers, output = table.texts, amounts(table), io.StringIO()
        for cell in table.cells:
            if number := numbers.get(cell):
                sign = "-" if number.value < 0 else ""
                rows[cell.row][cell.column] = f"{sign}{number.currency}{abs(number.value):f}{number.unit}"
            else:
                rows[cell.row][cell.column] = csv_text(cell.text)
        csv.writer(output).writerows(rows)
        yield output.getvalue()


def write_workbook(head: Document, pages: Iterable[Page], file: BinaryIO) -> int:
    from openpyxl import Workbook

    workbook, count = Workbook(write_only=True), 0
    for count, (page, table) in enumerate(_tables(head, pages), 1):
        _fill(workbook.create_sheet(f"Table {count} (page {page + 1})"), table)
    if not count:
        workbook.create_sheet("No tables")  # A workbook needs a sheet.
    workbook.save(file)
    return count


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.cell_range import CellRange

    widths, numbers = [_NARROWEST] * table.column_count, amounts(table)
    for cell in table.cells:
        if cell.column_span == 1:
            widths[cell.column] = max(widths[cell.column], round(2 * width_in_ems(cell.text)))
        if cell.row_span > 1 or cell.column_span > 1:
            corners = cell.column + 1, cell.row + 1, cell.column + cell.column_span, cell.row + cell.row_span
            sheet.merged_cells.add(CellRange(None, *corners))
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 2, _WIDEST)
    for row in table.rows:
        written = {c.column: _sheet_cell(sheet, c, numbers.get(c), c.row < table.header_rows) for c in row if c.text}
        sheet.append([written.get(column) for column in range(len(widths))])
    sheet.close()  # Else each sheet keeps a file open.


def _sheet_cell(sheet: Any, cell: Cell, number: Amount | None, is_header: bool) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    if number:
        written = WriteOnlyCell(sheet, number.value / 100 if number.unit == "%" else number.value)
        written.number_format = _number_format(number)
    else:
        written = text_cell(sheet, cell.text)
    centred = "center" if is_header else None
    written.alignment = Alignment(horizontal=centred, vertical="center", wrap_text=not number)
    if is_header:
        written.font = Font(name=written.font.name, size=written.font.size, bold=True)
    if cell.confidence is not None and cell.confidence < _DOUBT_BELOW:
        written.fill = PatternFill("solid", fgColor=_DOUBT_COLOUR)
    return written


def _number_format(number: Amount) -> str:
    """Show the number with the separators, decimals and unit that it has on the page."""
    currency, unit = (f'"{text}"' if text not in ("", "%") else text for text in (number.currency, number.unit))
    return currency + ("#,##0" if number.is_grouped else "0") + ("." + "0" * number.decimals).rstrip(".") + unit
