"""Finds the values in a column of an .xlsx workbook, and puts others in their places.

Only the changed cells are written anew. Saving through openpyxl would drop charts, shapes and the results of formulas.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple

from dictionaries.errors import InputError
from dictionaries.user.rows import workbook_sheets
from postproc.values.text_files import Place, find_column, no_such_column

_TEXT_TYPES = ("s", "inlineStr")
"""A shared string and one in the cell. Numbers, dates and formulas are no values."""


class WorkbookValues:
    """The text cells below a heading, on each visible sheet that has it."""

    def __init__(self, data: bytes, name: str, heading: str) -> None:
        sheets = workbook_sheets(data, name)
        headers = {title: header for title, rows in sheets if (header := find_column(rows, heading, name))}
        if not headers:
            raise no_such_column(sheets[0].rows if sheets else [], heading, name)
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts: dict[str, Any] = {}
        """The parsed XML files of the archive, by their paths."""
        self._cells: dict[Place, Any] = {}
        try:
            paths = self._sheet_paths()
            for title, header in headers.items():
                for row, column, cell in _cells(self._part(paths[title])):
                    if row > header.row and column == header.column and cell.get("t") in _TEXT_TYPES:
                        self._cells[Place(row, column, title)] = cell
        except (KeyError, ValueError, StopIteration, etree.XMLSyntaxError) as error:
            raise InputError(f"{name}: the workbook is damaged ({error!r}): save it as CSV") from error
        self.values = {
            place: cells[place.column - 1]
            for title, rows in sheets
            if title in headers
            for line, cells in rows
            if (place := Place(line, headers[title].column, title)) in self._cells and len(cells) >= place.column
        }

    def _xml(self, path: str) -> Any:
        return etree.fromstring(self._archive.read(path), etree.XMLParser(resolve_entities=False, no_network=True))

    def _part(self, path: str) -> Any:
        return self._parts.setdefault(path, self._xml(path))

    def _targets(self, part: str) -> Iterator[tuple[Any, str]]:
        """Yield a part's relationships, each with the path that it leads to."""
        folder, file = posixpath.split(part)
        for link in self._xml(posixpath.join(folder, "_rels", f"{file}.rels")):
            yield link, posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")

    def _sheet_paths(self) -> dict[str, str]:
        main = next(path for link, path in self._targets("") if link.get("Type", "").endswith("/officeDocument"))
        book, paths = self._part(main), {link.get("Id"): path for link, path in self._targets(main)}
        # Formulas that look the values up must not show their old results.
        for settings in book.iter("{*}calcPr"):
            settings.set("fullCalcOnLoad", "1")
        return {
            sheet.get("name"): paths[next(value for key, value in sheet.items() if key.endswith("}id"))]
            for sheet in book.iter("{*}sheet")
        }

    def with_values(self, values: Mapping[Place, str]) -> bytes:
        for place, value in values.items():
            cell = self._cells[place]
            namespace = cell.tag.removesuffix("c")
            cell[:] = []
            cell.set("t", "inlineStr")
            etree.SubElement(etree.SubElement(cell, f"{namespace}is"), f"{namespace}t").text = value
        with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
            for member in self._archive.infolist():
                root = self._parts.get(member.filename)
                if root is None:
                    archive.writestr(copy(member), self._archive.read(member))
                else:
                    archive.writestr(copy(member), etree.tostring(root, encoding="UTF-8", standalone=True))
        return output.getvalue()


def _cells(sheet: Any) -> Iterator[tuple[int, int, Any]]:
    """Yield each cell with its row and column. One that states no place follows the one before."""
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r", number + 1)), 0
        for cell in row.iterfind("{*}c"):
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            yield number, column, cell
