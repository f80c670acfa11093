"""Puts the lines that were read in a reader's order, with their tables and figures, and leaves out ruby."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import HIRAGANA, KATAKANA
from spotter.boxes import Box
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.leaders import without_stray_dots
from spotter.layout.blocks import arrange, ruby_like
from spotter.layout.deskewing import Deskewing
from spotter.layout.figures import find_figures
from spotter.layout.finder import Layout
from spotter.layout.order import reading_order
from spotter.layout.pieces import views
from spotter.layout.tables.finding import Table, find_tables
from spotter.layout.tables.order import order_with_tables
from spotter.layout.tables.sheet import DeskewedPicture, sheets
from spotter.layout.tracks import Track
from spotter.reader.right_to_left import with_leftward_rows
from spotter.reader.splitting import split_lines
from spotter.reader.table_lines import corners_of, dashes, glyphs_of, grid_of, in_cells
from spotter.tables import Grid

_PHONETIC = re.compile(f"[{HIRAGANA}{KATAKANA}ㄅ-ㄦ]")
_TONES = "āáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜâêä"
_PINYIN = re.compile(
    f"(?i:[a-zü01]*(?:[{_TONES}][a-zü01]*)+)|(?:[bpmfdtnlgkhjqxrzcsyw]|[zcs]h)?[aeiou]{{1,3}}(?:ng?|r)?"
)
"""Letters with a tone among them, or one syllable without a tone."""
_RINGS = "oO0〇⁰⁸₀₈"
"""What the rings that stress words are read as."""
_ILLEGIBLE_RUBY = 0.5


class Ordered(NamedTuple):
    lines: list[GlyphLine]
    unread: list[Track]
    tables: list[Grid]
    """In the image's pixels. A line's placement names its table by its place in this list."""
    figures: list[Box]


def in_reading_order(lines: list[GlyphLine], unread: list[Track], layout: Layout, profile: Profile) -> Ordered:
    """Return the lines in reading order and the unread tracks, both without ruby."""
    if not lines:
        return Ordered([], unread, [], [])
    lines, crossing_rules = split_lines(lines)
    tracks = [*(line.track for line in lines), *unread]
    rule_points = np.concatenate([layout.rule_points, crossing_rules])
    page = views(tracks, rule_points, _of_digits(lines))
    small = ruby_like(page, [track.vertical for track in tracks])
    body = {number: line for number, line in enumerate(lines) if number not in small or not _reads_as_ruby(line)}
    unread = [track for number, track in enumerate(unread, len(lines)) if number not in small]
    rows = reading_order(page, list(body))
    picture = DeskewedPicture(layout.grey, layout.scale, page.deskewing, page.level.pieces)
    tables = find_tables(sheets(page, picture, {number: glyphs_of(line) for number, line in body.items()}), rows)
    if tables:
        placed = [*in_cells(body, tables), *dashes(tables, page.deskewing, lines[0])]
        lines, places = [line for line, _ in placed], [place for _, place in placed]
        page = views([line.track for line in lines], rule_points, _of_digits(lines), page.deskewing)
        rows, tables = order_with_tables(page, tables, places)
    placements = arrange(rows, ragged=profile.spaces_between_words)
    ordered = [replace(lines[number], placement=placement) for number, placement in placements.items()]
    grids = [grid_of(table, page.deskewing, lines[0].strip.canvas) for table in tables]
    figures = _figure_boxes(lines, tables, page.deskewing, layout)
    return Ordered(with_leftward_rows(without_stray_dots(ordered), profile), unread, grids, figures)


def _figure_boxes(lines: list[GlyphLine], tables: list[Table], deskewing: Deskewing, layout: Layout) -> list[Box]:
    if not (lines := [line for line in lines if len(line.text) > 1]):  # A bar or a blot can be read as one character.
        return []
    corners = np.array([corners_of(table, deskewing)[-1] for table in tables]).reshape(-1, 4, 2)
    taken = np.hstack([corners.min(axis=1), corners.max(axis=1)])
    found = find_figures(layout.grey, layout.scale, [line.track for line in lines], _of_digits(lines), taken)
    return lines[0].strip.canvas.boxes(found.reshape(-1, 2, 2))


def _of_digits(lines: list[GlyphLine]) -> set[int]:
    return {number for number, line in enumerate(lines) if line.is_figure}


def _reads_as_ruby(line: GlyphLine) -> bool:
    """Whether a small line beside another spells a reading, or is only the dots and rings that stress words."""
    letters = sum(char.isalnum() and char not in _RINGS for char in line.text)
    is_phonetic = 2 * len(_PHONETIC.findall(line.text)) >= letters or _PINYIN.fullmatch(line.text)
    return bool(is_phonetic) or line.legibility < _ILLEGIBLE_RUBY
