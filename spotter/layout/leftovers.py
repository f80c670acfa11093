"""Looks, without the network, for rows of print that no line covers."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median

import cv2
import numpy as np

from spotter.arrays import Pixels
from spotter.boxes import Box
from spotter.layout.finder import Layout
from spotter.layout.maps import USUAL_THICKNESS_PX
from spotter.layout.tracks import Track

_EDGE_LEVEL = 40
"""Grey levels between neighbouring pixels."""
_MARGIN_PX = 3
"""Around a line that was read, and the paper that a new one needs on each side."""
_THINNEST_PX, _THICKEST_PX = 7, 70
_SMALLEST_EM_PX, _LARGEST_EM_PX = 10, 40
_RULE_EMS = 3
"""No stroke of a character runs this far."""
_LEAST_CHARACTERS = 1.8
_LEAST_FILL, _MOST_MARKS_BESIDE = 0.55, 0.3
"""A row of print fills this share of its box, and has fewer edge pixels beside it than this share of its length."""
_MOST_ROWS = 40
"""A page with more is a picture or noise, and only the longest are tried."""


def leftovers(layout: Layout, read: list[Track]) -> list[Track]:
    """Return a track for each straight row of sharp marks that has blank paper on both sides."""
    em_px = round(layout.scale * median(track.thickness for track in read)) if read else USUAL_THICKNESS_PX
    em_px = min(max(em_px, _SMALLEST_EM_PX), _LARGEST_EM_PX)
    edges = _unread_edges(layout, read, em_px)
    found = []
    for vertical in (False, True) if cv2.countNonZero(edges) else ():
        for row in _rows(cv2.transpose(edges) if vertical else edges, em_px):
            left, top, right, bottom = Box(row.top, row.left, row.bottom, row.right) if vertical else row
            inside = layout.grey[top:bottom, left:right]
            is_light = bool(inside.mean() > np.median(inside))  # The median is the ground's.
            box = Box(*(round(edge / layout.scale) for edge in (left, top, right, bottom)))
            found.append(Track.across(box, vertical, is_light, certainty=0))
    return sorted(found, key=lambda track: -track.length)[:_MOST_ROWS]


def _unread_edges(layout: Layout, read: list[Track], em_px: int) -> Pixels:
    """Return 1 at the sharp edges that belong to no line and to no rule."""
    steps = cv2.morphologyEx(layout.grey, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8))
    taken = cv2.dilate(layout.cover(read).mask, np.ones((2 * _MARGIN_PX + 1,) * 2, np.uint8))
    edges = cv2.subtract((steps > _EDGE_LEVEL).view(np.uint8), taken)
    for rule in ((1, _RULE_EMS * em_px), (_RULE_EMS * em_px, 1)):
        edges = cv2.subtract(edges, cv2.morphologyEx(edges, cv2.MORPH_OPEN, np.ones(rule, np.uint8)))
    return edges


def _rows(edges: Pixels, em_px: int) -> Iterator[Box]:
    smeared = cv2.morphologyEx(edges, cv2.MORPH_CLOSE, np.ones((2, em_px), np.uint8))
    _, _, stats, _ = cv2.connectedComponentsWithStats(smeared)
    for left, top, width, height, area in stats[1:].tolist():
        has_the_shape = _THINNEST_PX <= height <= _THICKEST_PX and width >= _LEAST_CHARACTERS * height
        if has_the_shape and area >= _LEAST_FILL * width * height:
            columns = edges[:, left : left + width]
            beside = columns[max(0, top - _MARGIN_PX) : top].sum() + columns[top + height :][:_MARGIN_PX].sum()
            if beside < _MOST_MARKS_BESIDE * width:
                yield Box(left, top + 1, left + width, top + height)  # The gradient adds a row.
