"""Cuts a line out of the page as a straight strip of fixed height.

A *strip* is one line as a uint8 array with ink high, `STRIP_PX` rows tall, whose text fills the middle
`BAND_PX` rows. A column is transposed into a strip, so axis 1 always runs along the text.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np

from spotter.arrays import Floats, Numbers, Pixels, Points
from spotter.boxes import Box
from spotter.layout.inking import Inking, ink_of
from spotter.layout.tracks import Track

STRIP_PX = 40
BAND_PX = 32
_MARGIN_PX = 36
"""Room at both ends, so that a glyph which the track only just reaches is seen whole."""
_MAX_STRIP_PX = 30_000
"""OpenCV's maps are limited to 16 bits."""
_COARSEST_STEP_PX = 1.3
"""Longer steps through the page would skip hairlines, so it is reduced first."""


@dataclass(frozen=True)
class Canvas:
    """A page, turned so that its text stands upright."""

    pixels: Pixels
    """Grey or RGB."""
    turns: int = 0
    """Quarter turns anticlockwise from the image."""

    def turned(self, turns: int) -> Canvas:
        return Canvas(np.ascontiguousarray(np.rot90(self.pixels, turns)), (self.turns + turns) % 4)

    def to_image(self, points: Points) -> Points:
        height, width = self.pixels.shape[:2]
        xs, ys = points[..., 0], points[..., 1]
        return np.stack([(xs, ys), (height - ys, xs), (width - xs, height - ys), (ys, width - xs)][self.turns], -1)

    def boxes(self, corners: Points) -> list[Box]:
        """Return the image's box around each row of points."""
        size = self.pixels.shape[:2] if self.turns % 2 else self.pixels.shape[1::-1]
        points = self.to_image(corners).clip(0, size)
        return [Box(*row) for row in np.rint(np.hstack([points.min(axis=1), points.max(axis=1)])).astype(int).tolist()]

    def box_of(self, track: Track) -> Box:
        return self.boxes(track.outline[None])[0]


@dataclass(frozen=True)
class Strip:
    ink: Pixels
    track: Track
    canvas: Canvas
    inking: Inking
    is_coloured: bool
    contrast: int
    """Grey levels between the print and its ground, which the ink no longer shows."""
    saturation: float

    @classmethod
    def cut(cls, canvas: Canvas, track: Track, inking: Inking = Inking.ANY_COLOUR) -> Strip:
        step = track.thickness / BAND_PX
        width = int(track.length / step + 2 * _MARGIN_PX)
        width = min(width + -width % 4, _MAX_STRIP_PX)  # The cutter takes four columns at a step.
        distances = (np.arange(width) + 0.5 - _MARGIN_PX) * step
        points, normals = track.at(distances)
        picture = _sampled(canvas.pixels, points, normals * step)
        ink = ink_of(picture, np.interp(distances, track.distances, track.light) > 0, inking)
        return cls(ink.pixels, track, canvas, inking, ink.is_coloured, ink.contrast, ink.saturation)

    @property
    def vertical(self) -> bool:
        """Whether its glyphs stand one above the other."""
        return self.track.vertical and not self.track.on_its_side

    @property
    def ends(self) -> tuple[float, float]:
        """The columns at which its track starts and ends."""
        return _MARGIN_PX, _MARGIN_PX + self.track.characters * BAND_PX

    @property
    def claimed(self) -> tuple[float, float]:
        """The columns between which a glyph's centre makes it this line's."""
        (start, end), (before, after) = self.ends, self.track.reach
        return start - before * BAND_PX, end + after * BAND_PX

    def refitted(self, columns: Floats, offsets: Floats, size: float) -> Strip:
        """Cut the line again, with its middle moved by these shares of the band and its thickness scaled."""
        track = self.track
        shifts = np.interp(track.distances, self.distances(columns), offsets) * track.thickness
        moved = replace(track, points=track.points + track.normals * shifts[:, None], thickness=track.thickness * size)
        return self.cut(self.canvas, moved, self.inking)

    def distances(self, columns: Numbers) -> Numbers:
        """Return how far along the track these columns lie."""
        return (columns - _MARGIN_PX) * (self.track.thickness / BAND_PX)

    def columns(self, distances: Numbers) -> Numbers:
        """Return the columns at these distances along the track."""
        return distances * (BAND_PX / self.track.thickness) + _MARGIN_PX

    def boxes(self, spans: Floats) -> list[Box]:
        """Return the image's box of each (start, end) span, over the whole band and a pixel more."""
        points, normals = self.track.at(self.distances(spans.astype(float)))
        half = normals * self.track.thickness * (0.5 + 1 / BAND_PX)
        return self.canvas.boxes(np.concatenate([points - half, points + half], axis=1))


def _sampled(page: Pixels, points: Points, steps: Points) -> Pixels:
    """Return the page's pixels in `STRIP_PX` steps across each point."""
    some = np.append(np.arange(0, len(points), 8), -1)  # A track bends too little to bulge between these.
    rim = np.concatenate([points[some] - steps[some] * STRIP_PX / 2, points[some] + steps[some] * STRIP_PX / 2])
    corners = np.array([rim.min(axis=0) - 3, rim.max(axis=0) + 3])  # Cubic sampling looks beyond a point.
    origin, end = np.floor(corners).clip(0, np.subtract(page.shape[1::-1], 1)).astype(int)
    source = page[origin[1] : end[1] + 1, origin[0] : end[0] + 1]
    step, zoom = float(np.hypot(*steps[0])), np.ones(2)
    if step > _COARSEST_STEP_PX or max(source.shape) > _MAX_STRIP_PX:
        size = [min(max(1, round(length / step)), _MAX_STRIP_PX) for length in source.shape[1::-1]]
        zoom, source = np.divide(size, source.shape[1::-1]), cv2.resize(source, size, interpolation=cv2.INTER_AREA)
    rows = np.arange(STRIP_PX, dtype=np.float32)[:, None] + 0.5 - STRIP_PX / 2
    middles, strides = ((points - origin) * zoom - 0.5).astype(np.float32), (steps * zoom).astype(np.float32)
    xs, ys = (middles[:, axis] + rows * strides[:, axis] for axis in (0, 1))
    picture = cv2.remap(source, xs, ys, cv2.INTER_CUBIC, None, cv2.BORDER_REPLICATE)
    if (corners[0] < 0).any() or (corners[1] > page.shape[1::-1]).any():
        outside = (xs < -1) | (ys < -1) | (xs > source.shape[1]) | (ys > source.shape[0])
        if outside.any() and not outside.all():  # Ink that touches the image's edge must not be drawn out into bars.
            picture[outside] = np.median(picture[~outside][::5], axis=0)
    return picture
