"""Where a page's lines lie once the page is upright and level, and how its ordinary text is set."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median, median_low
from typing import NamedTuple

from postproc.document import Line, Page
from postproc.structure.markers import Marker, ending, marker, plain_form
from spotter.boxes import Box

_LEAST_SIZES_FOR_SKEW = 8
"""A shorter line shows no slope."""
_SAME_PAGE_SIZE = 1.1
_TABLE_SHARE, _OTHER_PAGE_SHARE = 0.15, 0.5
"""What a character of a table, or of another page, counts for in a page's usual type."""
_ENOUGH_GAPS, _WIDEST_GAP = 3, 2.2
"""Even double spacing leaves less than this between lines, in sizes."""
_USUAL_GAP = 0.7
"""Stands in where no paragraph has two lines."""


class Extent(NamedTuple):
    """A rectangle as level text sees it: from `start` to `end` along the lines, and from `low` to `high` across."""

    start: float
    end: float
    low: float
    high: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    def as_column(self) -> Extent:
        """Return it as vertical text sees it, which runs down and goes on to the left."""
        return Extent(self.low, self.high, -self.end, -self.start)

    def shares_column(self, other: Extent) -> bool:
        return self.start < other.end and other.start < self.end


@dataclass(frozen=True, eq=False)
class Shape:
    """A line with text."""

    line: Line
    place: int
    """In `Page.lines`."""
    text: str
    """In its plain form."""
    upright: Extent
    extent: Extent
    """In the direction of its own text."""
    size: float
    marker: Marker | None
    hang: float
    """From the line's start to the text after its marker, in sizes."""
    widest_blank: float
    """Between two characters, in sizes."""

    def gap_to(self, below: Shape) -> float:
        """In sizes."""
        return (below.extent.low - self.extent.high) / min(self.size, below.size)

    def is_above(self, other: Shape) -> bool:
        """Whether the other one comes further down the page, and not at the head of another column."""
        return self.line.vertical == other.line.vertical and other.extent.low > self.extent.low


@dataclass(frozen=True, eq=False)
class PageShapes:
    page: Page
    shapes: list[Shape]
    """Empty unless all lines have boxes."""
    sheet: Extent
    tables: list[Extent]
    figures: list[Extent]

    def has_size_of(self, other: PageShapes) -> bool:
        mine, theirs = (sorted((each.sheet.end, each.sheet.high)) for each in (self, other))
        return all(max(pair) <= _SAME_PAGE_SIZE * min(pair) for pair in zip(mine, theirs, strict=True))


class Body(NamedTuple):
    """A page's ordinary text."""

    size: float
    stroke_weight: float | None
    gap: float
    """Between the lines of a paragraph, in sizes."""
    length: float
    """Of a full line, in pixels."""


def page_shapes(page: Page) -> PageShapes:
    lines = [(place, line) for place, line in enumerate(page.lines) if line.text.strip()]
    boxes = [line.box for _, line in lines if line.box]
    width, height = (
        max([side, 1, *(box[edge] for box in boxes)]) for side, edge in ((page.width, 2), (page.height, 3))
    )
    frame = _Frame(width, height, page.rotation, _skew(page))
    placed = lines if len(boxes) == len(lines) else []
    shapes = [_shape(line, place, line.box, frame) for place, line in placed if line.box]
    sheet = frame._replace(slope=0).extent(Box(0, 0, width, height))
    tables, figures = [frame.extent(grid.box) for grid in page.tables], list(map(frame.extent, page.figures))
    return PageShapes(page, shapes, sheet, tables, figures)


def usual_type(page: PageShapes, nearby: Iterable[PageShapes]) -> Body:
    """The pages nearby help where a page has little but headings and tables."""
    others = [other for other in nearby if other is not page and other.has_size_of(page)]
    counted = [
        (shape, len(shape.text) * share * (1 if shape.line.table is None else _TABLE_SHARE))
        for each, share in ((page, 1), *((other, _OTHER_PAGE_SHARE) for other in others))
        for shape in each.shapes
    ]
    weights = [(shape.line.stroke_weight, count) for shape, count in counted if shape.line.stroke_weight]
    length = _quantile([(shape.extent.length, count) for shape, count in counted], 0.7)
    if len(gaps := _wrapping_gaps(page)) < _ENOUGH_GAPS:
        gaps += [gap for other in others for gap in _wrapping_gaps(other)]
    return Body(
        _quantile([(shape.size, count) for shape, count in counted], 0.5),
        _quantile(weights, 0.5) if weights else None,
        median_low(gaps) if gaps else _USUAL_GAP,
        length,
    )


def log_ratio(one: float | None, other: float | None) -> float:
    """0 where either is unknown."""
    return math.log(one / other) if one and other and one / other > 0 else 0.0


def _wrapping_gaps(page: PageShapes) -> list[float]:
    """Return the gap below each line that is long and ends in mid-sentence."""
    prose = [shape for shape in page.shapes if shape.line.table is None]
    longest = max((shape.extent.length for shape in prose), default=0)
    gaps = []
    for above, below in pairwise(prose):
        is_long = above.extent.length > 0.4 * longest and above.extent.end > below.extent.end - 1.5 * above.size
        is_full = is_long and above.extent.length > below.extent.length - 3 * above.size
        if is_full and above.is_above(below) and ending(above.text) in ("", "comma") and not below.marker:
            gaps.append(above.gap_to(below))
    return [gap for gap in gaps if gap < _WIDEST_GAP]


def _quantile(weighted: Sequence[tuple[float, float]], share: float) -> float:
    remaining = share * sum(weight for _, weight in weighted)
    for value, weight in sorted(weighted):
        if (remaining := remaining - weight) <= 0:
            return value
    return 1.0


class _Frame(NamedTuple):
    width: int
    height: int
    rotation: int
    slope: float

    def extent(self, box: Box) -> Extent:
        left, top, right, bottom = box
        width, height = self.width, self.height
        for _ in range(self.rotation // 90 % 4):
            left, top, right, bottom, width, height = top, width - right, bottom, width - left, height, width
        right_by, down_by = self.slope * (top + bottom - height) / 2, -self.slope * (left + right - width) / 2
        return Extent(left + right_by, right + right_by, top + down_by, bottom + down_by)


def _skew(page: Page) -> float:
    """Return the slope of the lines, which is the same whichever way they run."""
    slopes = []
    for line in page.lines:
        if line.baseline and line.type_size:
            (x, y), (last_x, last_y) = line.baseline[0], line.baseline[-1]
            across, down = last_x - x, last_y - y
            if max(abs(across), abs(down)) > _LEAST_SIZES_FOR_SKEW * abs(line.type_size):
                slopes.append(down / across if abs(across) > abs(down) else -across / down)
    return median(slopes) if slopes else 0.0


def _shape(line: Line, place: int, box: Box, frame: _Frame) -> Shape:
    def directed(box: Box) -> Extent:
        return frame.extent(box).as_column() if line.vertical else frame.extent(box)

    text, (start, end, low, high) = plain_form(line.text), directed(box)
    size = max(line.type_size or high - low, 1)
    # A line's box grows with its slope and with a tall bracket, and its type does not.
    extent = Extent(start, end, (low + high - size) / 2, (low + high + size) / 2)
    upright = Extent(-extent.high, -extent.low, start, end) if line.vertical else extent
    printed = [directed(char.box) for char in line.characters if char.box and not char.text.isspace()]
    opening = marker(text)
    skipped = len(text[: opening.length].replace(" ", "")) if opening else 0
    hang = (printed[skipped].start - start) / size if 0 < skipped < len(printed) else 0
    blanks = (after.start - before.end for before, after in pairwise(printed[skipped:]))
    return Shape(line, place, text, upright, extent, size, opening, hang, max(blanks, default=0) / size)
