"""The straight rules of the deskewed page, as segments: solid, dashed, light on a shade, or the edge of a dark one."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Mask, Numbers, Pixels

_RIDGE_CONTRAST, _DARK_SHADE_CONTRAST = 16, 75
"""Grey levels. The edge of a lighter shade is no rule: word processors shade single lines within a cell."""
_SHORTEST, _SHORTEST_FREE = 1.15, 0.4
"""A rule is longer than any stroke of a glyph, and so much of it lies clear of the text."""
_LEAST_FREE_SHARE = 0.15
"""With less of it clear, it is a row of strokes that happen to line up."""
_DASH_GAP = 0.28
"""The dashes of one rule stand closer."""
_THICKEST = 0.4
"""A thicker band is a shade."""


class Rules(NamedTuple):
    """Each rule is a row of its start, its end and its place on the other axis."""

    along: Numbers
    """Those that run with the writing."""
    across: Numbers

    def turned(self, turns: int) -> Rules:
        """Return the rules of the level view as another direction of writing sees them."""
        along, across = self
        for _ in range(turns):
            along, across = across * (1, 1, -1), along[:, [1, 0, 2]] * (-1, -1, 1)
        return Rules(along, across)

    def within(self, start: float, end: float, low: float, high: float) -> Rules:
        def touching(rules: Numbers, first: float, last: float, least: float, most: float) -> Numbers:
            return rules[(rules[:, 1] > first) & (rules[:, 0] < last) & (rules[:, 2] > least) & (rules[:, 2] < most)]

        return Rules(touching(self.along, start, end, low, high), touching(self.across, low, high, start, end))


def find_rules(grey: Pixels, text: Mask, size_px: float) -> Rules:
    """Return the rules in the picture's pixels. `text` is 1 on the lines, and `size_px` their usual thickness."""
    free = 1 - text
    well_clear = cv2.erode(free, np.ones((5, 5), np.uint8))
    across = _level_rules(cv2.transpose(grey), cv2.transpose(free), cv2.transpose(well_clear), size_px)
    return Rules(_level_rules(grey, free, well_clear, size_px), across)


def _level_rules(grey: Pixels, free: Mask, well_clear: Mask, size_px: float) -> Numbers:
    across = np.ones((2 * max(2, round(_THICKEST * size_px / 2)) + 1, 1), np.uint8)
    ground = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, across)
    marks = (cv2.subtract(ground, grey) > _RIDGE_CONTRAST).view(np.uint8)
    # The paper between two lines of text is a light ridge too, and bold type has edges, so these must keep clear.
    shade = cv2.morphologyEx(ground, cv2.MORPH_OPEN, across)
    others = cv2.subtract(ground, shade) > _RIDGE_CONTRAST
    others[1:-1] |= cv2.absdiff(shade[2:], shade[:-2]) > _DARK_SHADE_CONTRAST
    marks |= others.view(np.uint8) & well_clear
    solid = cv2.morphologyEx(marks, cv2.MORPH_OPEN, _bar(_SHORTEST * size_px))
    dashed = cv2.morphologyEx(marks & free, cv2.MORPH_CLOSE, _bar(_DASH_GAP * size_px + 1))
    long = cv2.morphologyEx(cv2.bitwise_or(solid, dashed), cv2.MORPH_OPEN, _bar(_SHORTEST * size_px))
    return _segments(_free_runs(long, marks & free, size_px), size_px)


def _bar(length_px: float) -> Mask:
    """Of odd length, or OpenCV's opening would shift the picture."""
    return np.ones((1, int(length_px) | 1), np.uint8)


def _free_runs(long: Mask, free_marks: Mask, size_px: float) -> Numbers:
    """Return the start, end and row of each run of pixels that is not just a row of glyphs' strokes."""
    rows = np.flatnonzero(long.max(axis=1))
    padded = np.pad(long[rows], ((0, 0), (1, 1)))
    places, columns = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), long.shape[1] + 1)
    if not len(places):
        return np.zeros((0, 3))
    marks = np.pad(free_marks[rows], ((0, 0), (0, 2))).ravel()
    counts = np.add.reduceat(marks, places * (long.shape[1] + 2) + columns, dtype=np.int32)[::2]
    runs = np.stack([columns[::2], columns[1::2], rows[places[::2]] + 0.5], axis=1)
    return runs[counts > np.maximum(_SHORTEST_FREE * size_px, _LEAST_FREE_SHARE * (runs[:, 1] - runs[:, 0]))]


def _segments(runs: Numbers, size_px: float) -> Numbers:
    """Join the runs that touch from row to row, as those of a thick or slanted rule do."""
    open_segments: list[list[float]] = []  # Start, end, last row, pixels, and the sum of their rows.
    segments = []
    for start, end, row in runs.tolist():
        open_segments = [each for each in open_segments if row - each[2] < 1.5]
        touched = [each for each in open_segments if start <= each[1] and each[0] <= end]
        segment = [start, end, row, end - start, (end - start) * row]
        for each in touched:
            segment = [
                min(segment[0], each[0]),
                max(segment[1], each[1]),
                row,
                segment[3] + each[3],
                segment[4] + each[4],
            ]
            each[2:4] = -9, 0
        open_segments.append(segment)
        segments.append(segment)
    starts, ends, _, pixels, sums = np.array([each for each in segments if each[3]]).reshape(-1, 5).T
    # A thick patch is a part of a picture.
    return np.stack([starts, ends, sums / pixels], axis=1)[pixels < 0.6 * size_px * (ends - starts)]
