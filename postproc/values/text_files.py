"""Finds the values of a list or of a CSV file's column, and puts others in their places."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from dictionaries.errors import InputError
from dictionaries.user.columns import plain_heading
from dictionaries.user.rows import Row, delimiter_of
from postproc.formats.sheet_text import csv_text

_HEADER_WITHIN_ROWS = 20
_LINE = re.compile(r"([^\r\n\f]*)(\r\n|[\r\n\f]|$)")


class Place(NamedTuple):
    """Of a value in its file. Rows and columns count from 1."""

    row: int
    column: int = 1
    sheet: str = ""


class _Span(NamedTuple):
    start: int
    end: int


def find_column(rows: Iterable[Row], heading: str, name: str) -> Place | None:
    """Return the place of the header's cell. A number is the column's own, for a file without a header."""
    if re.fullmatch("[1-9][0-9]{0,2}", heading):
        return Place(0, int(heading))
    for line, cells in islice(rows, _HEADER_WITHIN_ROWS):
        columns = [place for place, cell in enumerate(cells, 1) if plain_heading(cell) == plain_heading(heading)]
        if len(columns) > 1:
            raise InputError(f"{name}: columns {columns[0]} and {columns[1]} are both headed {heading}: give a number")
        if columns and heading.strip():
            return Place(line, columns[0])
    return None


def no_such_column(rows: Iterable[Row], heading: str, name: str) -> InputError:
    first_rows = (cells for _, cells in islice(rows, _HEADER_WITHIN_ROWS))
    widest: list[str] = max(first_rows, key=len, default=[])
    header = ", ".join(filter(None, widest))
    return InputError(
        f"{name}: no column is headed {heading}" + (f"; the header seems to be {header}" if header else "")
    )


class TextValues:
    """The lines of a text, or with a `heading` the cells below it."""

    def __init__(self, text: str, name: str, heading: str | None) -> None:
        self._text, self._delimiter = text, None if heading is None else delimiter_of(text, f"{name}.csv")
        self._spans: dict[Place, _Span] = {}
        if heading is None:
            lines = (line for line in _LINE.finditer(text) if line[0])
            self._spans = {Place(row): _Span(*line.span(1)) for row, line in enumerate(lines, 1)}
        else:
            if (header := find_column(self._rows(name), heading, name)) is None:
                raise no_such_column(self._rows(name), heading, name)
            for row, spans in enumerate(self._records(name), 1):
                if row > header.row and len(spans) >= header.column:
                    self._spans[Place(row, header.column)] = spans[header.column - 1]
            if header.row == 0 and not self._spans:
                raise InputError(f"{name}: no row has {header.column} columns")
        self.values = {place: self._value(span) for place, span in self._spans.items()}

    def _records(self, name: str) -> Iterator[list[_Span]]:
        """Yield where each row's cells stand. The `csv` module cannot tell that, and would quote them anew."""
        mark = re.escape(self._delimiter or "")
        cell = re.compile(f'( *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*)({mark}|\r\n|\r|\n|\\Z)')
        position, spans = 0, list[_Span]()
        while position < len(self._text) or spans:
            if not (found := cell.match(self._text, position)):
                line = len(re.findall("\r\n?|\n", self._text[:position])) + 1
                raise InputError(f"{name}, line {line}: a quoted cell does not end with its closing quotation mark")
            spans.append(_Span(*found.span(1)))
            position = found.end()
            if found[2] != self._delimiter:
                yield spans
                spans = []

    def _rows(self, name: str) -> Iterator[Row]:
        return (Row(row, list(map(self._value, spans))) for row, spans in enumerate(self._records(name), 1))

    def _is_quoted(self, span: _Span) -> bool:
        return bool(self._delimiter) and self._text[span.start : span.end].lstrip(" ").startswith('"')

    def _value(self, span: _Span) -> str:
        cell = self._text[span.start : span.end]
        return cell.strip(" ")[1:-1].replace('""', '"') if self._is_quoted(span) else cell

    def with_values(self, values: Mapping[Place, str]) -> str:
        parts, position = [], 0
        for place, value in sorted(values.items()):
            span = self._spans[place]
            if self._delimiter:
                value = csv_text(value)
                if self._is_quoted(span) or set(value) & {self._delimiter, '"', "\r", "\n"}:
                    value = '"' + value.replace('"', '""') + '"'
            parts += [self._text[position : span.start], value]
            position = span.end
        return "".join(parts) + self._text[position:]
