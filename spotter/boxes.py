"""Rectangles on a page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Box(NamedTuple):
    """Pixels from the top left corner of the page image."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def shared_area(self, other: Box) -> int:
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(width, 0) * max(height, 0)

    def overlap(self, other: Box) -> float:
        """Return the shared area as a share of the smaller box."""
        return self.shared_area(other) / max(1, min(self.width * self.height, other.width * other.height))

    def widened(self, by: int) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def gap_to(self, other: Box) -> Box:
        """Return the blank between two neighbours."""
        left, right = sorted((min(self.right, other.right), max(self.left, other.left)))
        top, bottom = sorted((min(self.bottom, other.bottom), max(self.top, other.top)))
        return Box(left, top, right, bottom)

    def split(self, count: int, vertical: bool) -> list[Box]:
        """Cut the box into equal parts along the direction of the text."""
        start, length = (self.top, self.height) if vertical else (self.left, self.width)
        spans = [(start + length * index // count, start + length * (index + 1) // count) for index in range(count)]
        if vertical:
            return [Box(self.left, top, self.right, bottom) for top, bottom in spans]
        return [Box(left, self.top, right, self.bottom) for left, right in spans]


def union(boxes: Iterable[Box | None]) -> Box | None:
    """Return the box around the boxes, or None if there are none."""
    present = [box for box in boxes if box is not None]
    if not present:
        return None
    lefts, tops, rights, bottoms = zip(*present, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
