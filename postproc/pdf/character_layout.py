"""Lays a line's characters edge to edge along its direction, as a text layer needs them."""

from __future__ import annotations

from statistics import median
from typing import NamedTuple

from postproc.document import Line, Page
from spotter.boxes import Box

_THICKEST = 2.0
"""In character heights. A thicker line would reach into its neighbours."""
_NEARLY_EQUAL = 0.1
"""In line heights. Neighbouring lines whose sizes or starts differ by less get the same."""
_NARROWEST_GLYPH = 0.15
"""In line heights. Boxes may overlap, and each character must still move the pen on."""
_WIDEST_GLYPH = 5.8
"""In line heights: just under the widest block of the text layer's font."""
_WIDEST_SPACE = 0.4
"""In line heights. pdftotext takes a wider blank for the gutter between two columns."""


class Run(NamedTuple):
    """A line in its own frame: turned so that it reads left to right, with `across` growing downwards."""

    text: str
    turns: int
    """Quarter turns clockwise from that frame to the page. A column is a line turned once."""
    edges: list[float]
    """Where each character starts, and where the last one ends."""
    top: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def to_page(self, along: float, across: float) -> tuple[float, float]:
        return ((along, across), (-across, along), (-along, -across), (across, -along))[self.turns]

    def may_end_with(self, index: int, following: Run | None) -> bool:
        """Whether the line's last string may start at this character.

        PDFium sorts strings that start level with each other from left to right, which tears columns apart.
        """
        return not following or abs(self.edges[index] - following.edges[0]) > self.height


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


def runs_of(page: Page) -> list[Run]:
    """Return a run for each line that has boxes."""
    runs: list[Run] = []
    for line in page.lines:
        if run := _lay_out(line, page.rotation):
            runs.append(_in_step(run, runs[-1]) if runs else run)
    return runs


def _in_step(run: Run, previous: Run) -> Run:
    """Give a line the size and start of the one before if they nearly agree, or pdftotext shuffles columns."""
    height, tolerance = previous.height, _NEARLY_EQUAL * previous.height
    if run.turns != previous.turns or abs(run.height - height) > tolerance:
        return run
    start = previous.edges[0] if abs(run.edges[0] - previous.edges[0]) < tolerance else run.edges[0]
    middle = (run.top + run.bottom) / 2
    return run._replace(edges=[start, *run.edges[1:]], top=middle - height / 2, bottom=middle + height / 2)


def character_boxes(line: Line, rotation: int = 0) -> list[Box]:
    """Return a box for each character, or none at all. One that a correction put in shares its neighbour's."""
    turns = (rotation // 90 + line.vertical) % 4
    boxed = [(index, char.box) for index, char in enumerate(line.characters) if char.box]
    if not boxed and line.box and line.characters:
        boxed = [(0, line.box)]
    bounds = [0, *(index for index, _ in boxed[1:]), len(line.characters)]
    boxes = []
    for (_, box), start, end in zip(boxed, bounds, bounds[1:], strict=False):
        parts = box.split(end - start, vertical=bool(turns % 2))
        boxes += parts if turns < 2 else parts[::-1]
    return boxes


def _lay_out(line: Line, rotation: int) -> Run | None:
    """Readers put a space wherever they see a gap, so each character reaches halfway to the next."""
    turns = (rotation // 90 + line.vertical) % 4
    if not (boxes := [_in_frame(box, turns) for box in character_boxes(line, rotation)]):
        return None
    if boxes[-1].end <= boxes[0].start:  # An old heading that runs leftwards is searchable only if set rightwards.
        boxes.reverse()
    character_height = median(box.bottom - box.top for box in boxes)
    top, bottom = min(box.top for box in boxes), max(box.bottom for box in boxes)
    # A sloping line is set level, or readers would break it; it is made thick enough to cover its glyphs.
    height = max(min(bottom - top, _THICKEST * character_height), 1)
    edges = [float(boxes[0].start)]
    next_starts = [*(box.start for box in boxes[1:]), boxes[-1].end]
    for box, next_start in zip(boxes, next_starts, strict=True):
        edges.append(max((box.end + next_start) / 2, edges[-1] + _NARROWEST_GLYPH * height))
    for index in range(1, len(line.text) - 1):
        if line.text[index] == " ":
            _narrow_space(edges, index, height)
    middle = (top + bottom) / 2
    return Run(line.text, turns, edges, middle - height / 2, middle + height / 2)


def _narrow_space(edges: list[float], index: int, height: float) -> None:
    """Let both neighbours of a wide space grow into it, as far as a glyph can."""
    before, start, end, after = edges[index - 1 : index + 3]
    excess = end - start - _WIDEST_SPACE * height
    room = _WIDEST_GLYPH * height - max(start - before, after - end)
    growth = max(0, min(excess / 2, room))
    edges[index], edges[index + 1] = start + growth, end - growth
