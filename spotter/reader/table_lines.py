"""Between the lines that were read and the geometry of tables: glyphs go in, and parted lines and grids come out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from spotter.arrays import Points
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.layout.deskewing import Deskewing
from spotter.layout.order import CellPlace
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tables.dashes import unread_dashes
from spotter.layout.tables.finding import Table
from spotter.layout.tables.words import DASH, Glyph
from spotter.layout.tracks import Track
from spotter.tables import Grid, GridCell

_OVERFLOW = 1.0
"""A line that starts in a table may run so many sizes beyond its border, as typing in a form does."""
_DARK_TEXT = np.full(2, -9.0)
"""The log odds of light text at both ends of a track."""


def glyphs_of(line: GlyphLine) -> list[Glyph]:
    """Return the line's glyphs, with their ends as shares of its length."""
    spans = [line.spans[segment] for segment in line.sure_path]
    origin, length = spans[0].start, max(spans[-1].end - spans[0].start, 1)
    return [
        Glyph((start - origin) / length, (end - origin) / length, line.best_text(segment))
        for (start, end), segment in zip(spans, line.sure_path, strict=True)
    ]


def in_cells(lines: dict[int, GlyphLine], tables: list[Table]) -> Iterator[tuple[GlyphLine, CellPlace | None]]:
    """Yield the parts of the lines, which are given under the numbers of their pieces, each with its cell."""
    places: dict[int, dict[int, CellPlace]] = defaultdict(dict)
    for index, table in enumerate(tables):
        bounds = np.array([cell.bounds for cell in table.cells])
        for number in table.numbers:
            centres = np.array([(box.centre, box.middle) for box in table.sheet.glyph_boxes(number)])[:, None]
            outside = np.maximum(bounds[:, ::2] - centres, centres - bounds[:, 1::2]).max(axis=2)
            for glyph, (cell, distance) in enumerate(
                zip(outside.argmin(axis=1).tolist(), outside.min(axis=1).tolist(), strict=True)
            ):
                if distance < (0 if glyph in places[number] else _OVERFLOW * table.region.size):
                    places[number][glyph] = CellPlace(
                        index, table.cells[cell].rows.start, table.cells[cell].columns.start
                    )
    for number, line in lines.items():
        yield from _parts(line, [places[number].get(glyph) for glyph in range(len(line.sure_path))])


def _parts(line: GlyphLine, places: list[CellPlace | None]) -> list[tuple[GlyphLine, CellPlace | None]]:
    firsts = [glyph for glyph in range(1, len(places)) if places[glyph] != places[glyph - 1]]
    if not firsts:
        return [(line, places[0])]
    path, centres = line.sure_path, line.cuts.centres
    edges = [(line.spans[path[glyph - 1]].end + line.spans[path[glyph]].start) / 2 for glyph in firsts]
    parts = [line.only((centres > start) & (centres <= end)) for start, end in pairwise([-np.inf, *edges, np.inf])]
    if not all(part.sure_path for part in parts):
        return [(line, next(filter(None, places)))]
    return [(part, places[glyph]) for part, glyph in zip(parts, [0, *firsts], strict=True)]


def dashes(tables: list[Table], deskewing: Deskewing, like: GlyphLine) -> Iterator[tuple[GlyphLine, CellPlace]]:
    """Return the dashes in cells that seemed empty. They are read from the same page as the line `like`."""
    places, strips = [], []
    for index, table in enumerate(tables):
        for cell, word in unread_dashes(table.cells, table.sheet):
            points = table.sheet.level_points(np.array([(word.start, word.middle), (word.end, word.middle)]))
            is_turned = table.sheet.view.vertical
            track = Track(deskewing.undone(points), word.size, is_turned, _DARK_TEXT, on_its_side=is_turned)
            strips.append(Strip.cut(like.strip.canvas, track))
            places.append(CellPlace(index, cell.rows.start, cell.columns.start))
    read = zip(read_strips(strips, like.alphabet) if strips else [], places, strict=True)
    return ((line, place) for line, place in read if DASH.fullmatch(line.text))


def corners_of(table: Table, deskewing: Deskewing) -> Points:
    """Return the page's points at the corners of each cell, and last those of the whole table."""
    bounds = np.array([*(cell.bounds for cell in table.cells), table.region.frame.bounds])
    corners = table.sheet.level_points(bounds[:, [(0, 2), (1, 2), (0, 3), (1, 3)]])
    return deskewing.undone(corners.reshape(-1, 2)).reshape(-1, 4, 2)


def grid_of(table: Table, deskewing: Deskewing, canvas: Canvas) -> Grid:
    """Return the table in the image's pixels."""
    points = corners_of(table, deskewing)
    # The middles of its sides, since the box around a slanted cell would take in some of the next.
    *boxes, _ = canvas.boxes((points + points[:, [1, 3, 0, 2]]) / 2)
    cells = (
        GridCell(cell.rows.start, cell.columns.start, box, len(cell.rows), len(cell.columns))
        for cell, box in zip(table.cells, boxes, strict=True)
    )
    return Grid(tuple(cells), canvas.boxes(points[-1:])[0], table.header_rows)
