"""A search's report as CSV, or as an XLSX workbook."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO

from dictionaries.errors import UsageError
from postproc.formats.sheet_text import csv_text, text_cell
from postproc.hit_reports.report import Report

Row = Sequence[str | int | float]

_HIT_COLUMNS = {
    "keyword": 20, "count": 7, "file": 40, "page": 6, "before": 42, "printed": 20, "after": 42, "score": 7,
    "boxes": 22, "note": 30,
}  # fmt: skip
_KEYWORD_COLUMNS = {"keyword": 24, "count": 7, "files": 7, "printed": 40, "note": 30}
"""Headings, with their widths in digits."""
_NOT_FOUND = "not found"
_MOST_SHEET_ROWS = 2**20 - 1
"""Excel's limit, less the heading."""


def _hit_rows(report: Report) -> Iterator[Row]:
    """Yield a row for each hit, and one for each keyword that has none."""
    for keyword, hits in report.by_keyword():
        for found in hits:
            hit, (before, after) = found.hit, found.context
            place = " ".join(",".join(map(str, box)) for box in hit.boxes)
            yield keyword, len(hits), hit.file, hit.page, before, hit.printed, after, hit.score, place, found.note
        if not hits:
            yield _note_row(_NOT_FOUND, keyword, 0)


def _note_row(note: str, *first: str | int) -> Row:
    return [*first, *[""] * (len(_HIT_COLUMNS) - len(first) - 1), note]


def write_csv(report: Report, file: BinaryIO) -> None:
    rows = [list(_HIT_COLUMNS), *_hit_rows(report), *map(_note_row, report.problems)]
    text = io.StringIO()
    csv.writer(text).writerows([csv_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    file.write(text.getvalue().encode("utf-8-sig", "backslashreplace"))  # Excel needs the mark to see UTF-8.


def write_workbook(report: Report, file: BinaryIO) -> None:
    from openpyxl import Workbook

    hit_rows = list(_hit_rows(report))
    if len(hit_rows) > _MOST_SHEET_ROWS:
        raise UsageError(f"{len(hit_rows):,} rows are more than a sheet holds: write the report as .csv")
    keyword_rows: list[Row] = [
        (each.keyword, len(each.hits), each.file_count, " ".join(each.printed_forms), "" if each.hits else _NOT_FOUND)
        for each in report.by_keyword()
    ]
    if report.problems:
        keyword_rows.append(["", "", "", "", "Some files were not searched: see the sheet Problems."])
    workbook = Workbook(write_only=True)
    _fill(workbook.create_sheet("Keywords"), _KEYWORD_COLUMNS, keyword_rows)
    _fill(workbook.create_sheet("Hits"), _HIT_COLUMNS, hit_rows)
    if report.problems:
        _fill(workbook.create_sheet("Problems"), {"problem": 120}, ([problem] for problem in report.problems))
    workbook.save(file)


def _fill(sheet: Any, columns: dict[str, int], rows: Iterable[Row]) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for number, width in enumerate(columns.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    headings = [text_cell(sheet, name) for name in columns]
    for heading in headings:
        heading.font = Font(name=heading.font.name, size=heading.font.size, bold=True)
    sheet.append(headings)

    def cell(value: str | float) -> Any:
        if not isinstance(value, str):
            return value
        # A file's name may hold bytes that are no UTF-8.
        return text_cell(sheet, value.encode(errors="backslashreplace").decode()) if value else None

    for row in rows:
        sheet.append(list(map(cell, row)))
