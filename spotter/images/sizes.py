"""A page's own size, and the size at which it is read: with square pixels, and not too many of them."""

from __future__ import annotations

import math
from typing import NamedTuple

from spotter.boxes import Box

POINTS_AN_INCH = 72
_MOST_PIXELS = 36_000_000
"""Pages up to A4 at 600 ppi, or A2 at 300, are read as they are."""
_REDUCED_COLOUR_PIXELS = 3500 * 4950
"""Just under A3 at 300 ppi. The decoder holds 280 MB of a colour A3 page at 600 ppi while this copy is made."""
SQUARE_ENOUGH = 1.02
"""Scanners state resolutions that differ by rounding. A fine fax, at 204 × 196, is past this."""


class Size(NamedTuple):
    width: int
    height: int


class Resolution(NamedTuple):
    """In pixels an inch."""

    across: float
    down: float


class Geometry(NamedTuple):
    """A page as its file has it, upright. Every box and page size that a user sees is in these pixels."""

    width: int
    height: int
    dpi: float | None
    """Across."""

    def box_from(self, box: Box, read: Size) -> Box:
        """Carry a box over from the same page at another size. It grows to whole pixels, so none vanishes."""
        return Box(
            box.left * self.width // read.width,
            box.top * self.height // read.height,
            -(-box.right * self.width // read.width),  # Division that rounds up.
            -(-box.bottom * self.height // read.height),
        )


def size_for_reading(size: Size, resolution: Resolution | None, in_colour: bool) -> Size:
    """Return the size at which the readers get a page."""
    width, height = float(size.width), float(size.height)
    if resolution and (finest := max(resolution)) > SQUARE_ENOUGH * min(resolution):
        # The coarser axis is stretched, since shrinking the finer one would lose strokes.
        width, height = width * finest / resolution.across, height * finest / resolution.down
    if width * height > _MOST_PIXELS:
        scale = math.sqrt((_REDUCED_COLOUR_PIXELS if in_colour else _MOST_PIXELS) / (width * height))
        width, height = width * scale, height * scale
    return Size(max(1, round(width)), max(1, round(height)))
