"""The direction, baseline and outline of a line, as hOCR, ALTO and PAGE state them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from postproc.document import Line
from spotter.boxes import Box, union

Point = tuple[int, int]

RIGHT, DOWN, LEFT, UP = 0, 90, 180, 270
"""Directions of reading in the image, in degrees clockwise."""
_LEAST_SLANT_PX = 8
"""A line whose ends differ by less is outlined well enough by its box: about a fifth of body type at 300 ppi."""
_COLUMN_SHAPE = 1.5
"""A line of several characters is taken for a column if it is this many times as high as it is wide."""


class Course(NamedTuple):
    """What a file says of how a line runs."""

    rotation: int = 0
    """The page's."""
    baseline: tuple[Point, ...] = ()
    direction: int | None = None
    """Only cjkpost's own files show it. In others, the baseline may well run against the text."""

    def direction_in(self, box: Box | None, length: int) -> int:
        """Where the direction is not stated, the shape of a line of `length` characters tells it."""
        if self.direction is not None:
            return self.direction
        width, height = (box.width, box.height)[:: -1 if self.rotation % 180 else 1] if box else (0, 0)
        return (self.rotation + DOWN * (length > 1 and height > _COLUMN_SHAPE * width)) % 360

    def baseline_along(self, direction: int) -> tuple[Point, ...]:
        """Return the baseline in the direction of reading; none if it runs across that."""
        both_ways = self.baseline, self.baseline[::-1]
        return next((points for points in both_ways if direction_of(points) == direction), ())


def direction_of(baseline: tuple[Point, ...]) -> int | None:
    """Return the nearest of the four directions, or None if the points show none."""
    if not baseline or baseline[0] == baseline[-1]:
        return None
    across, down = (last - first for first, last in zip(baseline[0], baseline[-1], strict=True))
    if abs(across) >= abs(down):
        return RIGHT if across > 0 else LEFT
    return DOWN if down > 0 else UP


def line_direction(line: Line, rotation: int) -> int:
    """The baseline counts first, since a sideways table may stand on an upright page."""
    stated = direction_of(line.baseline)
    return (rotation + DOWN * line.vertical) % 360 if stated is None else stated


def extent(line: Line) -> Box | None:
    """Return the box around the line and all its characters: validators want every part within its whole."""
    return union([line.box, *(char.box for char in line.characters if not char.text.isspace())])


def baseline_of(line: Line, rotation: int) -> tuple[Point, ...]:
    """Return the baseline within the line's box. Without one, it is the box's foot, or its middle for a column."""
    if (box := extent(line)) is None:
        return ()
    left, top, right, bottom = box
    within = tuple(dict.fromkeys((min(max(x, left), right), min(max(y, top), bottom)) for x, y in line.baseline))
    if len(within) > 1:
        return within
    direction = line_direction(line, rotation)
    right, bottom = max(right, left + 1), max(bottom, top + 1)
    if direction in (RIGHT, LEFT):
        y = (top + bottom) // 2 if line.vertical else bottom if direction == RIGHT else top
        ends = (left, y), (right, y)
    else:
        x = (left + right) // 2 if line.vertical else left if direction == DOWN else right
        ends = (x, top), (x, bottom)
    return ends if direction in (RIGHT, DOWN) else ends[::-1]


def corners(box: Box) -> list[Point]:
    """A box without an area is no valid polygon, so it gets one pixel."""
    left, top = max(box.left, 0), max(box.top, 0)
    right, bottom = max(box.right, left + 1), max(box.bottom, top + 1)
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def outline(box: Box, baseline: tuple[Point, ...], word_boxes: Iterable[Box | None]) -> list[Point]:
    """Return a line's polygon. A slanted line's box would take in its neighbours, so it gets the hull of its words."""
    slant = min(max(values) - min(values) for values in zip(*baseline, strict=True)) if baseline else 0
    if slant < _LEAST_SLANT_PX:
        return corners(box)
    word_corners = (corner for word in word_boxes for corner in corners(word or box))
    points = sorted({*word_corners, *((max(x, 0), max(y, 0)) for x, y in baseline)})
    return _half_hull(points) + _half_hull(points[::-1])


def _half_hull(points: list[Point]) -> list[Point]:
    """Return one side of the convex hull of sorted points, without its last (Andrew's monotone chain)."""
    side: list[Point] = []
    for x, y in points:
        while len(side) > 1:
            (x0, y0), (x1, y1) = side[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            side.pop()
        side.append((x, y))
    return side[:-1]
