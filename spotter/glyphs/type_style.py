"""Measures how a line is set: where it stands, how large its type is and how heavy."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from dictionaries.language.scripts import is_han, is_hangul
from spotter.arrays import Numbers, Pixels
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import BAND_PX

_BASELINE = 0.4
"""Latin letters stand this share of a line's thickness below its middle."""
_BASELINE_TOLERANCE = 0.04
"""In thicknesses. A smaller bend gets no point of its own."""
_TALL_QUANTILE = 75
"""Flat characters such as 二 and 口 say little about the size."""
_STRIP_WHITE = 255


class TypeStyle(NamedTuple):
    baseline: tuple[tuple[int, int], ...] = ()
    """In the image's pixels: the foot of a line, or the middle of a column."""
    size: float | None = None
    """The height of a full character's ink, in pixels."""
    stroke_weight: float | None = None
    """The mean width of the strokes, as a share of the size."""


def type_style(line: GlyphLine) -> TypeStyle:
    if not line.sure_path:
        return TypeStyle()
    full = [segment for segment in line.sure_path if is_han(char := line.best_text(segment)[0]) or is_hangul(char)]
    glyphs = [line.strip.ink[:, line.spans[segment].columns] for segment in full or line.sure_path]
    glyphs = [glyph for glyph in glyphs if glyph.size]
    size = ink_size(glyphs) if len(full) > 1 and glyphs else 0
    size = max(size, BAND_PX * 0.8) if size else BAND_PX  # The band also knows Latin letters and flat characters.
    weight = round(stroke_width(np.hstack(glyphs)) / size, 4) if glyphs else None
    return TypeStyle(_baseline(line), round(size * line.track.thickness / BAND_PX, 1), weight)


def ink_size(glyphs: list[Pixels]) -> float:
    """Return the height of the taller glyphs, in rows and their fractions."""
    rows: Numbers = np.array([glyph.max(axis=1) for glyph in glyphs]) / _STRIP_WHITE
    # A row counts as far as there is ink both above and below it, so a gap within a glyph counts too.
    inside = np.minimum(np.maximum.accumulate(rows, axis=1), np.maximum.accumulate(rows[:, ::-1], axis=1)[:, ::-1])
    return float(np.percentile((2 * inside - 0.5).clip(0, 1).sum(axis=1), _TALL_QUANTILE))


def stroke_width(ink: Pixels) -> float:
    """Return twice the ink's area over the length of its outline, which blurring hardly changes."""
    levels = np.pad(cv2.subtract(ink, np.full_like(ink, _STRIP_WHITE // 8)), 1).astype(np.float32)  # Without grain.
    outline = np.hypot(np.diff(levels, axis=0)[:, 1:], np.diff(levels, axis=1)[1:]).sum()
    return float(2 * levels.sum() / max(outline, 1))


def _baseline(line: GlyphLine) -> tuple[tuple[int, int], ...]:
    track = line.track
    points = track.points + (0 if line.strip.vertical else _BASELINE * track.thickness) * track.normals
    in_image = line.strip.canvas.to_image(points).astype(np.float32)
    corners = cv2.approxPolyDP(in_image[:, None], _BASELINE_TOLERANCE * track.thickness, closed=False)
    return tuple((x, y) for x, y in np.rint(corners[:, 0]).clip(0).astype(int).tolist())
