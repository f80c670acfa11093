"""Sets a table's contents in one of the usual designs, from fully ruled to no rules at all."""

from __future__ import annotations

from itertools import accumulate, pairwise

from training.tables.contents import Contents, Text
from training.tables.labels import Place
from training.tables.typesetting import Typesetter

_RULINGS = {"none": 3, "accounts": 4, "three": 3, "rows": 2, "columns": 1, "grid": 2.5}
_STATEMENT_RULINGS = _RULINGS | {"accounts": 10}
_LEAST_TEXT_WIDTH = 2.0
_TIGHTEST = 0.3
"""The least blank between the texts of two columns."""


class ComposedTable:
    def __init__(self, contents: Contents, setter: Typesetter, start: float, room: float) -> None:
        random = setter.random
        self._contents, self._setter, self._random = contents, setter, random
        shares = _STATEMENT_RULINGS if contents.totals or contents.sections else _RULINGS
        self.ruling = random.choices(list(shares), list(shares.values()))[0]
        self._size = random.choice([1, 1, random.uniform(0.7, 1)])
        self._pitch = self._size * random.uniform(1.1, 1.7)
        self._padding = random.choice([0, random.uniform(0.1, 0.5), random.uniform(0.3, 1.2), random.uniform(0, 2.2)])
        self._hang = random.choice([0, 1, 1]) * self._size if shares is _STATEMENT_RULINGS else 0
        self._body_anchor = random.choice([0, 1, 1, 0.5] if shares is _STATEMENT_RULINGS else [0, 0, 0.5, 0.5])
        self._head_anchor = random.choice([1, 1, 0.5] if self.ruling == "accounts" else [0, 0.5, 0.5, 1])
        self._head_alignment = random.choice([None, 0.5])
        self._spreads_heads = random.random() < 0.2
        self._gutter = random.choice([random.uniform(_TIGHTEST, 1), random.uniform(0.8, 2.5)])
        widths = self._widths(room)
        self.fits = sum(widths) <= room + 1
        start += max(0, room - sum(widths)) * random.choice([0, 0.5, 0.5, 1])
        self._xs = list(accumulate(widths, initial=start))

    def _widths(self, room: float) -> list[float]:
        random, columns = self._random, self._contents.columns
        wraps_heads, widths = random.random() < 0.6, [_LEAST_TEXT_WIDTH * self._size] * len(columns)
        for text in self._contents.texts:
            if text.columns == 1:
                longest = max(self._setter.length(part, self._size) for part in text.text.split("\n")) + text.indent
                is_wrapped = wraps_heads and text.row < self._contents.head_rows and not text.text[:1].isdigit()
                widths[text.column] = max(widths[text.column], min(longest, 4) if is_wrapped else longest)
        numeric = [place for place, column in enumerate(columns) if column.is_numeric]
        if numeric and random.random() < 0.5:
            widest = max(widths[place] for place in numeric) + random.choice([0, 1])
            widths = [widest if place in numeric else width for place, width in enumerate(widths)]
        if self.ruling == "grid" and random.random() < 0.3:  # A word processor breaks amounts that do not fit.
            widths = [min(width, 3.5) if place in numeric else width for place, width in enumerate(widths)]
        limit = random.choice([room, room, random.uniform(5, 20)])
        while True:
            narrowed = [width if place in numeric else min(width, limit) for place, width in enumerate(widths)]
            if (spare := room - sum(narrowed) - self._gutter * len(columns)) >= 0 or limit < _LEAST_TEXT_WIDTH:
                break
            limit *= 0.9
        spare = max(0, spare) * random.choice([1, 1, 1, random.random(), 0])
        to_first = spare * random.choice([0, 0.8, 1]) * (self.ruling == "accounts" or columns[-1].is_numeric)
        each = (spare - to_first) / len(columns)
        widths = [width + self._gutter + each + to_first * (not place) for place, width in enumerate(narrowed)]
        self._gutter += each * random.choice([0, 0.5, 1])
        return widths

    def set(self, low: float, number: int) -> float:
        """Set it as the page's table of that number, and return where it ends."""
        contents = self._contents
        lines = [self._lines(text) for text in contents.texts]
        heights = [0.0] * contents.row_count
        for text, own in sorted(zip(contents.texts, lines, strict=True), key=lambda pair: pair[0].rows):
            lacking = len(own) * self._pitch + self._padding - sum(heights[text.row : text.row + text.rows])
            heights[text.row + text.rows - 1] += max(0, lacking)
        blank = self._random.choice([0, 0.5, 1, 1]) * self._pitch * (self.ruling in ("none", "accounts"))
        set_off = contents.totals | {row + 1 for row in contents.totals} | contents.sections | {contents.head_rows}
        blanks = [
            blank * (row in set_off and row > 0 and row - 1 not in contents.sections) for row in range(len(heights))
        ]
        ys = list(accumulate(map(sum, zip(heights, blanks, strict=True)), initial=low))
        for cell, (text, own) in enumerate(zip(contents.texts, lines, strict=True)):
            top, bottom = ys[text.row] + blanks[text.row], ys[text.row + text.rows]
            self._set_cell(text, own, top, bottom, Place(number, cell))
        self._rule(ys)
        return ys[-1]

    def _inside(self, text: Text) -> tuple[float, float]:
        return self._xs[text.column] + self._gutter / 2, self._xs[text.column + text.columns] - self._gutter / 2

    def _lines(self, text: Text) -> list[str]:
        start, end = self._inside(text)
        if "\t" in text.text:
            return [text.text]
        if self._contents.columns[text.column].is_numeric and text.text.isascii() and text.text:
            count = max(1, int((end - start + 0.05) / self._setter.length("0", self._size)))
            return [text.text[first : first + count] for first in range(0, len(text.text), count)]
        hang = self._hang * self._contents.is_label(text)
        return self._setter.wrapped(text.text, end - start - text.indent - hang, self._size, -hang)

    def _set_cell(self, text: Text, lines: list[str], top: float, bottom: float, place: Place) -> None:
        (start, end), is_head = self._inside(text), text.row < self._contents.head_rows
        alignment = self._contents.columns[text.column].alignment
        if is_head:
            alignment = 0.5 if text.columns > 1 else self._head_alignment or alignment
        spare = bottom - top - self._padding - len(lines) * self._pitch
        low = top + (self._padding + self._pitch - self._size) / 2
        low += spare * (self._head_anchor if is_head else self._body_anchor)
        for index, line in enumerate(lines):
            length = self._setter.length(line, self._size)
            if "\t" in line or (is_head and self._spreads_heads and not any(map(str.isascii, line)) and len(line) > 1):
                length = max(length, min(end - start, length + 4 * self._size))
            indent = text.indent + self._hang * (index > 0 and self._contents.is_label(text))
            at = start + indent + alignment * (end - start - indent - length)
            self._setter.set(line, at, low + index * self._pitch, self._size, place, length)

    def _rule(self, ys: list[float]) -> None:
        contents, setter, xs = self._contents, self._setter, self._xs
        heads = [text for text in contents.texts if text.row < contents.head_rows]
        if self.ruling == "accounts":
            under_each_tier = self._random.random() < 0.5
            for text in heads:
                if under_each_tier or text.columns > 1 or text.row + text.rows == contents.head_rows:
                    setter.along.append((*self._inside(text), ys[text.row + text.rows]))
            for text in contents.texts:
                if text.row in contents.totals and contents.columns[text.column].is_numeric:
                    setter.along += [(*self._inside(text), y) for y in ys[text.row : text.row + 2]]
        elif self.ruling in ("three", "columns"):
            setter.along += [(xs[0], xs[-1], y) for y in {ys[0], ys[contents.head_rows], ys[-1]}]
            setter.along += [(*self._inside(text), ys[text.row + 1]) for text in heads if text.columns > 1]
        elif self.ruling != "none":
            setter.along += [(xs[0], xs[-1], y) for y in (ys[0], ys[-1])]
            rules_groups = self._random.random() < 0.4
            for row, y in enumerate(ys[1:-1], 1):
                spanned = {text.column for text in contents.texts if text.row < row < text.row + text.rows}
                if rules_groups and spanned and row > contents.head_rows:
                    continue
                edges = [-1, *sorted(spanned), len(xs) - 1]
                setter.along += [(xs[one + 1], xs[other], y) for one, other in pairwise(edges) if other > one + 1]
        if self.ruling in ("columns", "grid"):
            has_sides = self._random.random() < 0.7
            for column, x in list(enumerate(xs))[slice(None) if has_sides else slice(1, -1)]:
                spanned = {text.row for text in heads if text.column < column < text.column + text.columns}
                edges = [-1, *sorted(spanned), len(ys) - 1]
                setter.across += [(ys[one + 1], ys[other], x) for one, other in pairwise(edges) if other > one + 1]
