"""Finds pictures and charts: large patches of ink that is no text, with little text in them."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from spotter.arrays import Boxes, Mask, Pixels
from spotter.layout.tracks import Track

_EDGE_CONTRAST = 28
"""Grey levels between neighbouring pixels. Paper's grain and show-through have less."""
_SQUARE, _LEAST_EDGES = 0.75, 0.7
"""The page is judged in squares of so many sizes. One that an edge crosses for this share of its side is busy."""
_LEAST_SIDE = 5.5
"""Logos, most seals and ornaments are smaller."""
_LEAST_BUSY_SHARE = 0.22
"""Of a figure's inside. A frame or a shaded panel has edges only at its border."""
_LONGEST_LABEL = 14
"""In characters. A patch that longer lines run into is a border, a seal or a background."""
_MOST_TEXT_SHARE, _MOST_PAGE_SHARE = 0.15, 0.75
"""A patch that text covers more, or that fills more of the page, is a background too."""
_AXIS_REACH = 1.6
"""The numbers along a chart's axes stand within this of it."""


def find_figures(grey: Pixels, scale: float, tracks: Sequence[Track], numbers: set[int], tables: Boxes) -> Boxes:
    """Return boxes in the page's pixels. `grey` is the page at the scale, and `numbers` has the tracks of digits."""
    size = median(track.thickness for track in tracks)
    side, boxes = max(2, round(_SQUARE * size * scale)), np.array([track.box for track in tracks], float)
    if min(grey.shape) < _LEAST_SIDE / _SQUARE * side:
        return np.zeros((0, 4))
    margin = np.array([-1, -1, 1, 1]) * size
    edges = _edges(grey, np.vstack([boxes + margin / 3, tables + margin]) * scale)
    if not _large_patches(_busy_squares(edges, side)):  # Most pages end here.
        return np.zeros((0, 4))
    busy = _busy_squares(_without_specks(edges, 2 * side), side)
    is_prose = np.array([track.characters > _LONGEST_LABEL for track in tracks])
    found: list[Boxes] = []
    for left, top, width, height in _large_patches(busy):
        if width * height > _MOST_PAGE_SHARE * busy.size:
            continue
        box = np.array([left, top, left + width, top + height]) * side / scale
        covered, inside = _shared_areas(boxes, box), busy[top + 2 : top + height - 2, left + 2 : left + width - 2]
        holds_text = covered.sum() > _MOST_TEXT_SHARE * _areas(box) or (covered > _areas(boxes) / 4)[is_prose].any()
        is_taken = any(_shared_areas(other, box) > _areas(box) / 4 for other in (*tables, *found))
        if inside.mean() > _LEAST_BUSY_SHARE and not holds_text and not is_taken:
            labels = boxes[[number for number in numbers if not is_prose[number]]]
            whole = np.vstack([box, labels[_shared_areas(labels, box + _AXIS_REACH * margin) > 0]])
            found.append(np.concatenate([whole[:, :2].min(axis=0), whole[:, 2:].max(axis=0)]))
    return np.array(found).reshape(-1, 4)


def _edges(grey: Pixels, left_out: Boxes) -> Mask:
    edges = (cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8)) > _EDGE_CONTRAST).view(np.uint8)
    for left, top, right, bottom in np.rint(left_out).astype(int).clip(0).tolist():
        edges[top:bottom, left:right] = 0
    return edges


def _without_specks(edges: Mask, least_px: int) -> Mask:
    _, patches, statistics, _ = cv2.connectedComponentsWithStats(edges)
    return np.asarray(edges & (statistics[:, 2:4].max(axis=1) >= least_px)[patches])


def _large_patches(busy: Mask) -> list[list[int]]:
    """Return the left, top, width and height of each, in squares, the largest first."""
    patches = cv2.connectedComponentsWithStats(busy)[2][1:, :4].tolist()
    return sorted(
        (each for each in patches if min(each[2:]) >= _LEAST_SIDE / _SQUARE), key=lambda each: -each[2] * each[3]
    )


def _busy_squares(edges: Mask, side: int) -> Mask:
    sums = cv2.integral(edges)[::side, ::side]
    return np.asarray(np.diff(np.diff(sums, axis=0), axis=1) > _LEAST_EDGES * side, np.uint8)


def _areas(boxes: Boxes) -> Boxes:
    return np.asarray((boxes[..., 2:] - boxes[..., :2]).clip(0).prod(axis=-1))


def _shared_areas(boxes: Boxes, box: Boxes) -> Boxes:
    return _areas(np.concatenate([np.maximum(boxes[..., :2], box[:2]), np.minimum(boxes[..., 2:], box[2:])], axis=-1))
