"""Joins the text at the end of a page to that at the start of the next, without what stands in their margins.

It has only the pages' entries to go by, so that every index can be searched across its pages.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spotter.arrays import Mask, Numbers
from spotter.index.entry import PageIndex

_FULL_LINE = 0.8
"""A word wraps only from a line that has this share of the usual length."""
_SMALL_PRINT = 0.88
"""Of the usual size. Footnotes and many running heads are smaller."""
_MARGIN_GAP = 0.5
"""A margin's text is this many characters further from the body than the body's lines are from each other."""
_MARGIN_LINES = 3
"""The most lines of a header or footer, with its page number."""
_NUMBERING = re.compile(r"[\W\d_〇一二三四五六七八九十百]")
"""What changes in a running head from page to page."""


class Seam(NamedTuple):
    """The segments on both sides of a page break, as an entry of their own."""

    entry: PageIndex
    split: int
    """The first segment of the second page."""


def seams(page: PageIndex, next_page: PageIndex, reach: int) -> Iterator[Seam]:
    """Yield each way in which the text may go on, with at most `reach` segments of each page."""
    if not len(page.places) or not len(next_page.places):
        return
    one, other = _Lines(page), _Lines(next_page)
    heads = one.margin_texts & other.margin_texts
    for last in one.outermost(reversed(range(len(one.is_full))), heads):
        if one.is_full[last]:
            end = page.line(last)[-reach:]
            for first in other.outermost(range(len(other.is_full)), heads):
                start = next_page.line(first)[:reach]
                readings = [*map(page.readings, end), *map(next_page.readings, start)]
                yield Seam(PageIndex.of(readings, [*page.places[end], *next_page.places[start]]), len(end))


class _Lines:
    """What a page's geometry tells of its lines."""

    def __init__(self, page: PageIndex) -> None:
        boxes, counts, along = page.line_boxes, np.diff(page.line_starts), int(page.is_vertical())
        lengths, sizes = (boxes[:, axis + 2] - boxes[:, axis] for axis in (along, 1 - along))
        # Each line counts by its characters, so that a table's many short lines do not set what is usual.
        length, size = (float(np.median(np.repeat(values, counts))) for values in (lengths, sizes))
        self.is_full: Mask = (lengths >= _FULL_LINE * length) & (lengths > 2 * sizes)
        is_outside = (sizes < _SMALL_PRINT * size) | _set_apart(boxes[:, [1 - along, 3 - along]], size)
        if along:  # Vertical text has its running heads above and below too.
            is_outside |= _set_apart(boxes[:, [1, 3]], size, between_lines=False)
        self._texts = {
            number: _NUMBERING.sub("", "".join(map(page.best_reading, page.line(number))))
            for number in np.flatnonzero(is_outside).tolist()
        }
        self.margin_texts = set(self._texts.values())
        """Of the lines that may stand in a margin, without their numbers."""

    def outermost(self, order: Iterable[int], heads: set[str]) -> Iterator[int]:
        """Yield the lines up to the first that surely is body text, without page numbers and running heads."""
        for number in order:
            if (text := self._texts.get(number)) is None:
                yield number
                return
            if text and text not in heads:
                yield number


def _set_apart(spans: Numbers, size: float, between_lines: bool = True) -> Mask:
    """Given each line's two edges on one axis, return which lines a wide blank parts from the body."""
    order = np.argsort(spans[:, 0], kind="stable")
    gaps = spans[order[1:], 0] - np.maximum.accumulate(spans[order, 1])[:-1]
    breaks = np.flatnonzero(gaps > 0)
    # The lower quartile, since on a page of a few lines the margins' own gaps are half of all.
    leading = np.percentile(gaps[breaks], 25, method="lower") if between_lines and len(breaks) > 1 else 0
    is_apart = np.zeros(len(spans), bool)
    for place, last in enumerate(breaks.tolist()):
        if gaps[last] > leading + _MARGIN_GAP * size:
            for side, depth in ((order[: last + 1], place + 1), (order[last + 1 :], len(breaks) - place)):
                is_apart[side] |= depth <= _MARGIN_LINES and np.ptp(spans[side]) < 2 * _MARGIN_LINES * size
    return is_apart
