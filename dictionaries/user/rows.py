"""Cuts a user's list, delimited text or Excel workbook into rows of cells."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dictionaries.errors import InputError
from dictionaries.language.scripts import compose
from dictionaries.limits import MAX_TEXT_FILE_BYTES

SPREADSHEET_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""The first bytes of .xlsx and .ods files, and of .xls ones."""
_LINES_FOR_DELIMITER = 500
_DELIMITERS = "\t;,"
_CJK_DELIMITERS = "、，；"
_NO_DELIMITER = "\x1f"
"""A control character that decoding refuses, so each line of a plain list stays one cell."""
_END = "\x1e"
"""Another one, put after the last line. A quotation mark that is never closed takes it into its cell."""
_IME_HEADER = re.compile(r"!(?:Microsoft IME|!ATOK|!DICUT| )")
"""Input methods export their words below comments that start with `!`."""
_STATED_DELIMITER = re.compile(r"sep=(.)[\r\n]")
"""Excel's way to name the delimiter."""
_COUNT_CELL = re.compile(r"[^0-9][,;] *[0-9]+ *(?:[,;]|$)")


class Row(NamedTuple):
    line: int
    """Counted from 1."""
    cells: list[str]
    """Without the empty ones at the end."""


class Sheet(NamedTuple):
    title: str
    rows: list[Row]


def text_rows(text: str, name: str) -> Iterator[Row]:
    """Yield the rows that are neither empty nor comments."""
    text = compose(text).replace("\r\n", "\n").replace("\r", "\n")
    comments = ("#", "```", "!") if _IME_HEADER.match(text) else ("#", "```")
    delimiter = delimiter_of(text, name, comments)
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = len(list(islice(reader, 1))) if _STATED_DELIMITER.match(text) else 0
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and ("\n" in row[0].strip() or row[-1].endswith(_END)):
                raise InputError(f"{name}, line {line + 1}: a quotation mark is not closed on its line")
            line = reader.line_num
            # A line break in a cell only wraps its text.
            if (cells := _trimmed([cell.replace("\n", "") for cell in row])) and not cells[0].startswith(comments):
                yield Row(line, cells)
    except csv.Error as error:
        raise InputError(f"{name}, line {line + 1}: {error}") from None


def delimiter_of(text: str, name: str, comments: tuple[str, ...] = ("#",)) -> str:
    """Return the character that parts the cells. For a plain list, it is one that the text cannot hold."""
    if stated := _STATED_DELIMITER.match(text):
        return stated[1]
    head = re.split("[\r\n]+", text, maxsplit=_LINES_FOR_DELIMITER)[:_LINES_FOR_DELIMITER]
    lines = [line for line in head if line.strip() and not line.lstrip().startswith(comments)]
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS + _CJK_DELIMITERS}
    usual, cjk = (max(marks, key=counts.__getitem__) for marks in (_DELIMITERS, _CJK_DELIMITERS))
    # A comma in a few terms of a plain list does not make it a table.
    if in_most_lines := [mark for mark in (usual, cjk) if 2 * counts[mark] > len(lines)]:
        return in_most_lines[0]
    tabular = usual == "\t" or Path(name).suffix.lower() in (".csv", ".tsv") or any(map(_COUNT_CELL.search, lines))
    return usual if tabular else _NO_DELIMITER


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """Return the visible sheets of an .xlsx file. A formula stands for its last result."""
    import openpyxl

    if not data.startswith(SPREADSHEET_MARKS[0]):
        raise InputError(f"{name}: an .xls or password-protected workbook cannot be read: save it as .xlsx or CSV")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (size := sum(member.file_size for member in archive.infolist())) > MAX_TEXT_FILE_BYTES:
                raise InputError(f"{name}: {size:,} bytes unpacked is over the limit of {MAX_TEXT_FILE_BYTES:,}")
        # openpyxl warns of styles and extensions that it would not write back.
        with warnings.catch_warnings(action="ignore"):
            book, sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True), []
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
                rows = (_trimmed(list(map(_as_text, values))) for values in sheet.iter_rows(values_only=True))
                sheets.append(Sheet(sheet.title, [Row(line, cells) for line, cells in enumerate(rows, 1) if cells]))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(f"{name}: not an .xlsx workbook, or a damaged one ({error}): save it as CSV") from error
    return sheets


def _as_text(value: object) -> str:
    # A line break in a cell only wraps its text. Excel stores a carriage return as _x000D_.
    return "" if value is None else re.sub("[\r\n]|_x000D_", "", str(value))
