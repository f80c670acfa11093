"""Parts a line where the line finder stepped over a narrow gutter or a rule.

The reading order joins the parts again wherever they prove to be one row.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from spotter.glyphs.cells import CellLine
from spotter.layout.strips import BAND_PX
from spotter.pixels import Pixels

_GUTTER, _LEAST_PART = 0.8, 3
"""A blank of so many bands, with so many characters on each side, may be a gutter."""
_BLANK_OF_A_MARK = 0.6
"""In bands. Punctuation leaves this much of its square empty."""
_RULE_INK, _RULE_SHARE = 80, 0.72
_WIDEST_RULE_PX = 9


def parted(lines: list[CellLine]) -> tuple[list[CellLine], Pixels]:
    """Return the parts, and the page's points on the rules that parted them."""
    seen = [_rule_columns(line) for line in lines]
    crossings = np.concatenate([_points(line, columns, np.zeros(1)) for line, columns in zip(lines, seen, strict=True)])
    parts, points = [], []
    for line, columns in zip(lines, seen, strict=True):
        rules = columns or _faded_rule_columns(line, crossings)
        parts += _parts(line, rules)
        points.append(_points(line, rules, np.linspace(-0.8, 0.8, 13)))
    return parts, np.concatenate(points)


def _parts(line: CellLine, rules: list[float]) -> list[CellLine]:
    edges = sorted([*rules, *_gutter_columns(line)])
    if not edges:
        return [line]
    starts, ends = line.cuts.spans.T
    centres = (starts + ends) / 2
    is_glyph = np.ones(len(centres), bool)
    for column in rules:  # The rule itself reads as 一 or as a bar.
        is_glyph &= (abs(centres - column) > _WIDEST_RULE_PX / 2) | (ends - starts > 1.5 * _WIDEST_RULE_PX)
    parts = [
        line.only(is_glyph & (centres > start) & (centres <= end)) for start, end in pairwise([-np.inf, *edges, np.inf])
    ]
    parts = [part for part in parts if part.path]
    return parts if all(part.sure_path for part in parts) else [line]


def _points(line: CellLine, columns: list[float], offsets: Pixels) -> Pixels:
    """Return the page's points at these columns, so many thicknesses from the line's middle."""
    if not columns:
        return np.zeros((0, 2))
    points, normals = line.strip.track.at(line.strip.distances(np.array(columns)))
    return (points + normals * line.strip.track.thickness * offsets[:, None, None]).reshape(-1, 2)


def _faded_rule_columns(line: CellLine, crossings: Pixels) -> list[float]:
    """Return the thin cells that stand in line with a rule through the neighbouring lines."""
    if not len(crossings) or not line.strip.vertical:  # In a level line, thin cells are mostly 1 and l.
        return []
    track, found = line.strip.track, []
    for start, end in line.cuts.spans[line.path].tolist():
        if end - start <= _WIDEST_RULE_PX:
            offsets = (crossings - _points(line, [(start + end) / 2], np.zeros(1))) / track.thickness
            in_line = (abs(offsets @ track.tangents[0]) < 0.15) & (abs(offsets @ track.normals[0]) < 4)
            found += [(start + end) / 2] * bool(in_line.any())
    return found


def _gutter_columns(line: CellLine) -> list[float]:
    columns = []
    for before, after in pairwise(line.path[_LEAST_PART - 1 : len(line.path) - _LEAST_PART + 1]):
        end, start = line.spans[before][1], line.spans[after][0]
        if start - end > _GUTTER * BAND_PX:
            marks = sum(not line.best_text(cell).isalnum() or line.best_text(cell) == "一" for cell in (before, after))
            columns += [(start + end) / 2] * (start - end > (_GUTTER + _BLANK_OF_A_MARK * marks) * BAND_PX)
    return columns


def _rule_columns(line: CellLine) -> list[float]:
    """Return where thin ink runs right across the strip, margins and all, and through no broad glyph."""
    inked = line.strip.ink > _RULE_INK
    crosses = (inked.mean(axis=0) > _RULE_SHARE) & inked[:3].any(axis=0) & inked[-3:].any(axis=0)
    starts, ends = np.flatnonzero(np.diff(crosses, prepend=False, append=False)).reshape(-1, 2).T
    columns = ((starts + ends) / 2)[ends - starts <= _WIDEST_RULE_PX].tolist()
    glyphs = [line.spans[cell] for cell in line.sure_path]
    return [
        column
        for column in columns
        if not any(start + 3 < column < end - 3 and end - start > 14 for start, end in glyphs)
    ]
