"""Finds the boxes that could hold a word's next character, without layout analysis (Lu and Tan 2004, section 4).

Lengths here are in sizes of the character that the search starts from.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spotter.arrays import Boxes, Mask, Numbers
from spotter.boxes import Box

_BODY_SIZES_EM = (0.55, 1.2)
"""A box within these limits is taken for body text, whose size is known better than one box tells it."""
_ALIGNED = 0.55
"""How far the middle of a neighbour, or of one of its elements, may be off the line."""
_KERNING = 0.25
_WIDEST_GAP = 1.3
"""After a wider blank the line has ended."""
_LINE_PITCHES = (0.8, 3.0)
_SAME_LINE = 0.7
_COLUMN_GAP = 2.6
"""Boxes that start further apart than this stand in different columns."""
_REACHES = (0.7, 0.95, 1.12)
"""The lengths up to which elements that were bounded apart are merged. Each gives a candidate."""
_SMALLEST = 0.45
"""Anything smaller is punctuation."""


class Way(NamedTuple):
    vertical: bool
    step: int
    """1 towards the word's end, and -1 towards its start."""


class Neighbours(NamedTuple):
    boxes: list[Box]
    wrap: bool
    """Whether they stand on another line."""


def neighbours(box: Box, way: Way, boxes: Boxes, em_px: float) -> Neighbours:
    """`boxes` has the left, top, right and bottom of all the page's boxes."""
    size: float = max(box.width, box.height)
    if _BODY_SIZES_EM[0] <= size / em_px <= _BODY_SIZES_EM[1]:
        size = em_px
    along, across = int(way.vertical), int(not way.vertical)
    # Each box's two ends, counted from this box's edge in the direction of the search.
    edge = box[along + 2] if way.step > 0 else box[along]
    near, far = ((boxes[:, [along, along + 2]] - edge) * (way.step / size)).T[:: way.step]
    aside = (boxes[:, across] + boxes[:, across + 2] - box[across] - box[across + 2]) / (2 * size)

    in_line = (np.abs(aside) < _ALIGNED) & (near + far > 0) & (near > -_KERNING)
    wrap = not (near[in_line] < _WIDEST_GAP).any()
    if wrap:
        # A line that is only this box runs the other way, and its neighbour there is not the next line's start.
        if not ((np.abs(aside) < _ALIGNED) & (far < -_SMALLEST) & (far > -1 - _WIDEST_GAP)).any():
            return Neighbours([], wrap)
        # The next row lies below, and the next column to the left.
        in_line = _next_line(near, far, aside * way.step * (-1 if way.vertical else 1))
    if not in_line.any():
        return Neighbours([], wrap)
    elements, lengths = boxes[in_line], far[in_line] - near[in_line].min()
    groups = (group for reach in _REACHES if len(group := elements[lengths <= reach]))
    merged = {Box(*group[:, :2].min(axis=0).tolist(), *group[:, 2:].max(axis=0).tolist()) for group in groups}
    return Neighbours([whole for whole in sorted(merged) if max(whole.width, whole.height) > _SMALLEST * size], wrap)


def _next_line(near: Numbers, far: Numbers, aside: Numbers) -> Mask:
    """Return which boxes stand in the next line of the same column."""
    beyond = (aside > _LINE_PITCHES[0]) & (aside < _LINE_PITCHES[1]) & (far - near > _SMALLEST) & (near < 1)
    if not beyond.any():
        return beyond
    middle = np.median(aside[beyond & (aside < aside[beyond].min() + _SAME_LINE)])
    in_line = (np.abs(aside - middle) < _ALIGNED) & (near < 1)
    # Going back along that line, its text starts after the first wide blank.
    starts = np.sort(near[in_line])
    blanks = np.flatnonzero(np.diff(starts) > _COLUMN_GAP)
    return in_line & (near >= starts[blanks[-1] + 1]) if len(blanks) else in_line
