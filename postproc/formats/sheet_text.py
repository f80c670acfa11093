"""Text that stays text in a spreadsheet, and is never taken for a formula."""

from __future__ import annotations

import re
from typing import Any

_FORMULA = re.compile(r"(?![-－]+$)\s*[-=+@＝＋－＠]")
"""Dashes alone stand for nothing, and cannot be run."""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def csv_text(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def text_cell(sheet: Any, text: str) -> Any:
    """Return a cell for a sheet of a write-only workbook."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", text))
    # openpyxl takes "=A1" for a formula and "#N/A" for an error. The format keeps it text when it is edited.
    cell.data_type, cell.number_format = "s", "@"
    return cell
