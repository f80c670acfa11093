"""Proposes tables, scores each with the fitted model, and selects the best that do not overlap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spotter.arrays import Numbers
from spotter.layout.order import Row
from spotter.layout.tables import likelihood
from spotter.layout.tables.cells import Cell, find_cells, has_columns
from spotter.layout.tables.extents import may_hold_table, unruled_extents
from spotter.layout.tables.frames import Frame, find_frames
from spotter.layout.tables.headers import header_rows
from spotter.layout.tables.models import log_odds
from spotter.layout.tables.regions import Region
from spotter.layout.tables.sheet import Sheet
from spotter.layout.tables.words import Word, text_lines

_MOST_CROSSING = 0.75
"""Of a table's words, where each glyph of a line that runs the other way counts as one."""
_MOST_PLACES = 20_000
"""Rows times columns. More are squared paper."""
_DEEPEST_COLUMN = 3
"""Tables are looked for in columns within columns, so many deep."""
_FEW_CELLS = 4
"""So few line up by chance, and make no table without a frame."""


class Table(NamedTuple):
    cells: list[Cell]
    """Row by row."""
    region: Region
    sheet: Sheet

    @property
    def numbers(self) -> set[int]:
        """Of the pieces that have words in it. A word that was joined to its sign has lost its own number."""
        start, end, low, high = self.region.frame.bounds
        pieces = (self.sheet.view.pieces[number] for number in self.sheet.glyphs)
        inside = (each for each in pieces if start < each.start and each.end < end and low < each.middle < high)
        return {word.number for word in self.region.words} | {piece.number for piece in inside}

    @property
    def header_rows(self) -> int:
        return header_rows(self.cells, self.sheet)

    @property
    def measures(self) -> Numbers:
        return likelihood.measures(self.cells, self.region, self.sheet.picture.size)

    @property
    def odds(self) -> float:
        return float(log_odds("table", self.measures[None])[0])


def find_tables(sheets: Sequence[Sheet], rows: list[Row]) -> list[Table]:
    """`rows` is the reading order without tables, which shows the page's columns."""
    tables: list[Table] = []
    taken: set[int] = set()

    def select(proposals: Iterator[Table]) -> None:
        for table in proposals:
            if taken.isdisjoint(table.numbers) and table.odds > 0:
                tables.append(table)
                taken.update(table.numbers)

    for sheet in sheets:
        select(ruled_proposals(sheet))
    for sheet in sheets:
        for scope in scopes(rows):
            select(unruled_proposals(sheet, [number for number in scope if number not in taken], tables))
    return tables


def scopes(rows: list[Row]) -> list[list[int]]:
    """Return the pieces of the whole page, and then those of each of its columns."""
    found: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for row in rows:
        for depth in range(min(len(row.region), _DEEPEST_COLUMN) + 1):
            found[row.region[:depth]] += [piece.number for piece in row.pieces]
    return [found[region] for region in sorted(found, key=len)]


def ruled_proposals(sheet: Sheet) -> Iterator[Table]:
    return _with_cells(ruled_regions(sheet), sheet)


def unruled_proposals(sheet: Sheet, numbers: list[int], found: Sequence[Table] = ()) -> Iterator[Table]:
    """Yield the tables that these pieces may make, clear of those that were found."""
    frames = [table.region.frame for table in found if table.sheet is sheet]
    regions = (each for each in _unruled_regions(sheet, numbers) if not any(map(each.frame.overlaps, frames)))
    tables = _with_cells(regions, sheet)
    return (table for table in tables if len(table.cells) > _FEW_CELLS and not likelihood.is_contents(table.cells))


def ruled_regions(sheet: Sheet) -> Iterator[Region]:
    for frame in find_frames(sheet.rules, sheet.picture.size) if sheet.view.has_rules_across else ():
        start, end, low, high = frame.bounds
        pieces = (sheet.view.pieces[number] for number in sheet.glyphs)
        near = (
            each for each in pieces if each.start < end and each.end > start and each.low < high and each.high > low
        )
        words = (word for piece in near for word in sheet.words(piece.number, at_rules=True))
        inside = [word for word in words if start < word.centre < end and low < word.middle < high]
        if frame.along.size < _MOST_PLACES and _runs_along(inside, sheet):
            yield Region.of(inside, sheet.rules, sheet.picture.size, frame)


def _unruled_regions(sheet: Sheet, numbers: list[int]) -> Iterator[Region]:
    pieces = [sheet.view.pieces[number] for number in numbers]
    words = (word for piece in pieces if not piece.crosses for word in sheet.words(piece.number))
    lines = text_lines([word for word in words if not word.is_leader])
    if not may_hold_table(lines):  # Then the page's rules need not be looked for.
        return
    for inside in unruled_extents(lines, sheet.rules, sheet.picture.size):
        start, end, low, high = Frame.around(inside, sheet.picture.size).bounds
        crossing = (each for each in pieces if each.crosses and start < each.start and each.end < end)
        inside.extend(
            word for each in crossing if low < each.low and each.high < high for word in sheet.words(each.number)
        )
        if _runs_along(inside, sheet):
            yield Region.of(inside, sheet.rules, sheet.picture.size)


def _runs_along(words: list[Word], sheet: Sheet) -> bool:
    pieces = [sheet.view.pieces[word.number] for word in words]
    against = sum(piece.crosses for piece in pieces)
    along = sum(
        len(word.text) for word, piece in zip(words, pieces, strict=True) if not piece.crosses and not piece.is_single
    )
    return len(words) > 1 and against <= _MOST_CROSSING * (along + against)


def _with_cells(regions: Iterator[Region], sheet: Sheet) -> Iterator[Table]:
    for region in regions:
        cells = find_cells(region)
        if has_columns(cells):
            yield Table(cells, region, sheet)
