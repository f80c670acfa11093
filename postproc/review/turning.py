"""Turns boxes by quarter turns, so that text can be handled as if it ran from left to right."""

from __future__ import annotations

from postproc.document import Page
from spotter.boxes import Box


def turned(box: Box, turns: int) -> Box:
    """Turn the box anticlockwise about the origin. Negative turns take it back."""
    for _ in range(turns % 4):
        box = Box(box.top, -box.right, box.bottom, -box.left)
    return box


def reading_turns(page: Page, vertical: bool) -> int:
    """Return the turns after which a line reads rightwards, and the next line stands below it."""
    return page.rotation // 90 + vertical


def upright(box: Box, page: Page) -> Box:
    """Carry a box over from the page's image to that image turned upright."""
    turns = page.rotation // 90
    corner = turned(Box(0, 0, page.width, page.height), turns)
    return _moved(turned(box, turns), -corner.left, -corner.top)


def from_upright(box: Box, page: Page) -> Box:
    turns = page.rotation // 90
    corner = turned(Box(0, 0, page.width, page.height), turns)
    return turned(_moved(box, corner.left, corner.top), -turns)


def _moved(box: Box, right: int, down: int) -> Box:
    return Box(box.left + right, box.top + down, box.right + right, box.bottom + down)
