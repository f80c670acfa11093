"""Parts a line where the line finder stepped over a narrow gutter or a rule.

The reading order joins the parts again wherever they prove to be one row.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from spotter.arrays import Numbers, Points, inked_stretches
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import BAND_PX, Strip

_GUTTER, _LEAST_PART = 0.8, 3
"""A blank of so many bands, with so many characters on each side, may be a gutter."""
_BLANK_OF_A_MARK = 0.6
"""In bands. Punctuation leaves this much of its square empty."""
_RULE_INK, _RULE_SHARE = 80, 0.72
"""A rule is at least this dark over this share of the strip's height."""
_WIDEST_RULE_PX = 9
_EDGE_PX = 3
_BROAD_GLYPH_PX = 14
_BEYOND_A_FRAME = slice(2, 8)
"""In a strip of half the scale, these rows lie about a thickness from the line's middle."""
_IN_LINE, _NEARBY = 0.15, 4
"""In thicknesses: how exactly a faded rule continues a clear one, and how far off that may be."""
_TIER_GAP, _LEAST_TIER_LINES = 1.4, 2
"""A rule between tiers stands in a blank of more bands than 一 does, where so many lines nearby end and start."""
_RULE_OFFSETS = np.linspace(-0.8, 0.8, 13)
"""In thicknesses from the line's middle: the points that tell the reading order of a rule."""


def split_lines(lines: list[GlyphLine]) -> tuple[list[GlyphLine], Points]:
    """Return the parts, and the page's points on the rules that parted them."""
    bars = [_bar_columns(line) for line in lines]
    clear_rules = [_reaching_out(line, columns) for line, columns in zip(lines, bars, strict=True)]
    crossings = np.concatenate([_points(line, rules) for line, rules in zip(lines, clear_rules, strict=True)])
    column_ends = np.array([line.track.points[[0, -1]] for line in lines if line.strip.vertical]).reshape(-1, 2, 2)
    parts, points = [], []
    for line, bar_columns, rules in zip(lines, bars, clear_rules, strict=True):
        rules = rules or _faded_rule_columns(line, crossings, column_ends)
        parts += _parts(line, rules, bar_columns)
        points.append(_points(line, rules, _RULE_OFFSETS))
    return parts, np.concatenate(points)


def _parts(line: GlyphLine, rules: list[float], bars: list[float]) -> list[GlyphLine]:
    edges = sorted([*rules, *_gutter_columns(line)])
    if not edges and not bars:
        return [line]
    centres, widths = line.cuts.centres, np.ptp(line.cuts.spans, axis=1)
    is_glyph = np.ones(len(centres), bool)
    for column in {*rules, *bars}:  # These read as 一, or as brackets.
        is_glyph &= (abs(centres - column) > _WIDEST_RULE_PX / 2) | (widths >= _BROAD_GLYPH_PX)
    stretches = pairwise([-np.inf, *edges, np.inf])
    parts = [line.only(is_glyph & (centres > start) & (centres <= end)) for start, end in stretches]
    parts = [part for part in parts if part.path]
    return parts if all(part.sure_path for part in parts) else [line]


def _points(line: GlyphLine, columns: list[float], offsets: Numbers | None = None) -> Points:
    """Return the page's points at these columns, on the line's middle or so many thicknesses from it."""
    if not columns:
        return np.zeros((0, 2))
    points, normals = line.strip.track.at(line.strip.distances(np.array(columns)))
    if offsets is None:
        return points
    return (points + normals * line.strip.track.thickness * offsets[:, None, None]).reshape(-1, 2)


def _bar_columns(line: GlyphLine) -> list[float]:
    """Return where thin ink runs right across the strip, margins and all, and through no broad glyph."""
    inked = line.strip.ink > _RULE_INK
    crosses = inked[:_EDGE_PX].any(axis=0) & inked[-_EDGE_PX:].any(axis=0)
    if not crosses.any():
        return []
    stretches = inked_stretches(crosses & (inked.mean(axis=0) > _RULE_SHARE)).tolist()
    broad = [line.spans[segment] for segment in line.sure_path if line.spans[segment].width > _BROAD_GLYPH_PX]
    columns = ((start + end) / 2 for start, end in stretches if end - start <= _WIDEST_RULE_PX)
    return [column for column in columns if not any(start + _EDGE_PX < column < end - _EDGE_PX for start, end in broad)]


def _reaching_out(line: GlyphLine, bars: list[float]) -> list[float]:
    """Return the bars that run on, as a rule does. The others are the ends of a frame around some words."""
    if not bars:
        return []
    strip = line.strip
    wider = Strip.cut(strip.canvas, replace(strip.track, thickness=2 * strip.track.thickness), strip.inking)
    rules = []
    for bar in bars:
        column = round(wider.columns(strip.distances(np.array(bar))).item())
        inked = wider.ink[:, max(0, column - _EDGE_PX) : column + _EDGE_PX + 1].max(axis=1, initial=0) > _RULE_INK / 2
        if max(inked[_BEYOND_A_FRAME].mean(), inked[::-1][_BEYOND_A_FRAME].mean()) > _RULE_SHARE:
            rules.append(bar)
    return rules


def _faded_rule_columns(line: GlyphLine, crossings: Points, column_ends: Points) -> list[float]:
    """Return the thin segments that continue a rule through other lines, or that lie between two tiers."""
    if not line.strip.vertical:  # In a level line, thin segments are mostly 1 and l.
        return []
    track, found = line.strip.track, []
    spans = [line.spans[segment] for segment in line.path]
    for before, span, after in zip([spans[0], *spans], spans, [*spans[1:], spans[-1]], strict=False):
        if span.width > _WIDEST_RULE_PX:
            continue
        centre = _points(line, [span.centre])
        # Distances along the line and beside it.
        frame = np.stack([track.tangents[0], track.normals[0]], axis=1) / track.thickness
        along, aside = ((crossings - centre) @ frame).T
        continues_rule = ((abs(along) < _IN_LINE) & (abs(aside) < _NEARBY)).any()
        is_roomy = after.start - before.end > _TIER_GAP * BAND_PX
        if continues_rule or (is_roomy and _is_between_tiers((column_ends - centre) @ frame)):
            found.append(span.centre)
    return found


def _is_between_tiers(column_ends: Points) -> bool:
    """Whether columns nearby end just before a place and start just after it. Their ends are relative to it."""
    (start_along, end_along), (start_aside, end_aside) = column_ends.T
    starting = (start_along > 0) & (start_along < _TIER_GAP) & (abs(start_aside) < 2 * _NEARBY)
    ending = (end_along < 0) & (end_along > -_TIER_GAP) & (abs(end_aside) < 2 * _NEARBY)
    return bool(min(starting.sum(), ending.sum()) >= _LEAST_TIER_LINES)


def _gutter_columns(line: GlyphLine) -> list[float]:
    columns = []
    for before, after in pairwise(line.path[_LEAST_PART - 1 : len(line.path) - _LEAST_PART + 1]):
        start, end = line.spans[before].end, line.spans[after].start
        if (blank := (end - start) / BAND_PX) > _GUTTER:
            marks = sum(not text.isalnum() or text == "一" for text in map(line.best_text, (before, after)))
            if blank > _GUTTER + _BLANK_OF_A_MARK * marks:
                columns.append((start + end) / 2)
    return columns
