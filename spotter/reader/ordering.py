"""Puts the lines that were read in a reader's order, with their tables, and leaves out ruby."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import HIRAGANA, KATAKANA
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.leaders import without_stray_dots
from spotter.layout.blocks import arrange, ruby_like
from spotter.layout.finder import Layout
from spotter.layout.order import reading_order
from spotter.layout.pieces import views
from spotter.layout.tables.finding import find_tables
from spotter.layout.tables.order import order_with_tables
from spotter.layout.tables.sheet import DeskewedPicture, sheets
from spotter.layout.tracks import Track
from spotter.reader.right_to_left import with_leftward_rows
from spotter.reader.splitting import split_lines
from spotter.reader.table_lines import glyphs_of, grid_of, in_cells
from spotter.tables import Grid

_PHONETIC = re.compile(f"[{HIRAGANA}{KATAKANA}ㄅ-ㄦ]")
_RINGS = "oO0〇⁰⁸₀₈"
"""What the rings that stress words are read as."""
_ILLEGIBLE_RUBY = 0.5


class Ordered(NamedTuple):
    lines: list[GlyphLine]
    unread: list[Track]
    tables: list[Grid]
    """In the image's pixels. A line's placement names its table by its place in this list."""


def in_reading_order(lines: list[GlyphLine], unread: list[Track], layout: Layout, profile: Profile) -> Ordered:
    """Return the lines in reading order and the unread tracks, both without ruby."""
    if not lines:
        return Ordered([], unread, [])
    lines, crossing_rules = split_lines(lines)
    tracks = [*(line.track for line in lines), *unread]
    rule_points = np.concatenate([layout.rule_points, crossing_rules])
    page = views(tracks, rule_points, _figures(lines))
    small = ruby_like(page, [track.vertical for track in tracks])
    body = {number: line for number, line in enumerate(lines) if number not in small or not _reads_as_ruby(line)}
    unread = [track for number, track in enumerate(unread, len(lines)) if number not in small]
    rows = reading_order(page, list(body))
    picture = DeskewedPicture(layout.grey, layout.scale, page.deskewing, page.level.pieces)
    tables = find_tables(sheets(page, picture, {number: glyphs_of(line) for number, line in body.items()}), rows)
    if tables:
        lines, places = map(list, zip(*in_cells(body, tables), strict=True))
        page = views([line.track for line in lines], rule_points, _figures(lines), page.deskewing)
        rows, tables = order_with_tables(page, tables, places)
    placements = arrange(rows, ragged=profile.spaces_between_words)
    ordered = [replace(lines[number], placement=placement) for number, placement in placements.items()]
    grids = [grid_of(table, page.deskewing, lines[0].strip.canvas) for table in tables]
    return Ordered(with_leftward_rows(without_stray_dots(ordered), profile), unread, grids)


def _figures(lines: list[GlyphLine]) -> set[int]:
    return {number for number, line in enumerate(lines) if line.is_figure}


def _reads_as_ruby(line: GlyphLine) -> bool:
    """Whether a small line beside another spells a reading, or is only the dots and rings that stress words."""
    letters = sum(char.isalnum() and char not in _RINGS for char in line.text)
    return 2 * len(_PHONETIC.findall(line.text)) >= letters or line.legibility < _ILLEGIBLE_RUBY
