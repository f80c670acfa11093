"""Lays a line's characters edge to edge along its direction, as a text layer needs them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from statistics import median
from typing import NamedTuple

from postproc.document import Line, Page
from spotter.boxes import Box

_THICKEST = 2.0
"""In character heights. A thicker line would reach into its neighbours."""
_SAME_SIZE = 0.1
_WIDEST_GLYPH = 5.8
"""In line heights: just under the widest block of the text layer's font."""
_WIDEST_SPACE = 0.4
"""In line heights. pdftotext takes a wider blank for the gutter between two columns."""


class Run(NamedTuple):
    """A line in its own frame: turned so that it reads left to right, with `across` growing downwards."""

    turns: int
    """Quarter turns clockwise from that frame to the page. A column is a line turned once."""
    edges: list[float]
    """Where each character starts, and where the last one ends."""
    top: float
    bottom: float

    def to_page(self, along: float, across: float) -> tuple[float, float]:
        return ((along, across), (-across, along), (-along, -across), (across, -along))[self.turns]

    def may_end_with(self, index: int, following: Run | None) -> bool:
        """Whether the line's last string may start at this character.

        PDFium sorts strings that start level with each other from left to right, which tears columns apart.
        """
        return not following or abs(self.edges[index] - following.edges[0]) > self.bottom - self.top


class _Extent(NamedTuple):
    """A box in a run's frame."""

    start: int
    end: int
    top: int
    bottom: int


def _in_frame(box: Box, turns: int) -> _Extent:
    left, top, right, bottom = box
    by_turns = (
        (left, right, top, bottom),
        (top, bottom, -right, -left),
        (-right, -left, -bottom, -top),
        (-bottom, -top, left, right),
    )
    return _Extent(*by_turns[turns])


def runs_of(page: Page) -> Iterator[tuple[Line, Run, Run | None]]:
    """Yield each line that has boxes, with its run and that of the next."""
    placed = [(line, run) for line in page.lines if (run := _lay_out(line, page.rotation))]
    for index in range(1, len(placed)):
        placed[index] = placed[index][0], _in_step(placed[index][1], placed[index - 1][1])
    for (line, run), following in zip_longest(placed, placed[1:]):
        yield line, run, following[1] if following else None


def _in_step(run: Run, previous: Run) -> Run:
    """Give a line the size and start of the one before if they nearly agree, or pdftotext shuffles columns."""
    half, middle = (previous.bottom - previous.top) / 2, (run.top + run.bottom) / 2
    if run.turns != previous.turns or abs(run.bottom - middle - half) > _SAME_SIZE * half:
        return run
    start = previous.edges[0] if abs(run.edges[0] - previous.edges[0]) < _SAME_SIZE * 2 * half else run.edges[0]
    return Run(run.turns, [start, *run.edges[1:]], middle - half, middle + half)


def _lay_out(line: Line, rotation: int) -> Run | None:
    """Readers put a space wherever they see a gap, so each character reaches halfway to the next."""
    turns = (rotation // 90 + line.vertical) % 4
    boxes = [_in_frame(char.box, turns) for char in line.characters if char.box]
    if not boxes or len(boxes) != len(line.characters):
        return None
    size = median(box.bottom - box.top for box in boxes)
    top, bottom = min(box.top for box in boxes), max(box.bottom for box in boxes)
    # A sloping line is set level, or readers would break it; it is made thick enough to cover its glyphs.
    half = max(min(bottom - top, _THICKEST * size), 1) / 2
    edges = [float(boxes[0].start)]
    next_starts = [*(box.start for box in boxes[1:]), boxes[-1].end]
    for box, next_start in zip(boxes, next_starts, strict=True):
        edges.append(max((box.end + next_start) / 2, edges[-1] + 0.3 * half))
    for index in (index for index, char in enumerate(line.text[:-1]) if index and char == " "):
        excess = max(0, edges[index + 1] - edges[index] - _WIDEST_SPACE * 2 * half)
        room = _WIDEST_GLYPH * 2 * half - max(edges[index] - edges[index - 1], edges[index + 2] - edges[index + 1])
        share = max(0, min(excess / 2, room))
        edges[index], edges[index + 1] = edges[index] + share, edges[index + 1] - share
    return Run(turns, edges, (top + bottom) / 2 - half, (top + bottom) / 2 + half)
