"""Bounds characters bottom-up from connected components, with no layout analysis (Lu and Tan 2004, section 2)."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.pixels import Pixels

_NOISE_EM = 0.07
_GRAPH_EM = 6.0
_GAPS = (-0.01, 0.06, 0.14)
"""Rounds of merging, closest first: the widest gap as a share of the merged box's longer side."""
_SQUARE = 1.18
_NEIGHBOURS = 12


def bound(mask: Pixels, em_px: float) -> Pixels:
    """Return left, top, right and bottom of each character, or of its elements where they stand far apart."""
    stats = cv2.connectedComponentsWithStats(mask)[2][1:]
    size = stats[:, 2:4].max(axis=1)
    stats = stats[(size > _NOISE_EM * em_px) & (size < _GRAPH_EM * em_px)]
    boxes = np.hstack([stats[:, :2], stats[:, :2] + stats[:, 2:4]])
    for gap in _GAPS:
        while len(merged := _merge_once(boxes, gap, em_px)) < len(boxes):
            boxes = merged
    return boxes


def _near_pairs(boxes: Pixels, em_px: float) -> tuple[Pixels, Pixels]:
    """Pair each box with its next few along bands of the page; two sets of bands overlap each other's borders."""
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    firsts, seconds = [], []
    for offset in (0, 0.5):
        order = np.lexsort((centres[:, 0], np.floor(centres[:, 1] / (2 * em_px) + offset)))
        for step in range(1, _NEIGHBOURS + 1):
            firsts.append(order[:-step])
            seconds.append(order[step:])
    return np.concatenate(firsts), np.concatenate(seconds)


def _merge_once(boxes: Pixels, gap_share: float, em_px: float) -> Pixels:
    first, second = _near_pairs(boxes, em_px)
    one, other = boxes[first], boxes[second]
    whole = np.hstack([np.minimum(one[:, :2], other[:, :2]), np.maximum(one[:, 2:], other[:, 2:])])
    gap = (np.maximum(one[:, :2], other[:, :2]) - np.minimum(one[:, 2:], other[:, 2:])).max(axis=1)
    side = (whole[:, 2:] - whole[:, :2]).max(axis=1)
    largest_part = np.maximum((one[:, 2:] - one[:, :2]).max(axis=1), (other[:, 2:] - other[:, :2]).max(axis=1))
    # Two whole characters side by side would make a box far longer than either.
    fits = side <= np.maximum(_SQUARE * largest_part, 1.02 * em_px)
    fits &= (side <= 1.08 * em_px) | (largest_part > 1.15 * em_px)
    wanted = np.flatnonzero(fits & (gap <= gap_share * side))
    merged, used, dropped = boxes.copy(), set[int](), []
    for pair in wanted[np.argsort(gap[wanted] + 0.3 * side[wanted], kind="stable")].tolist():
        if used.isdisjoint(ends := (int(first[pair]), int(second[pair]))):
            used.update(ends)
            merged[ends[0]] = whole[pair]
            dropped.append(ends[1])
    return np.delete(merged, dropped, axis=0)
