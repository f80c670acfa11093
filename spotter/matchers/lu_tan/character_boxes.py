"""Bounds characters bottom-up from connected components, with no layout analysis (Lu and Tan 2004, section 2).

Boxes here are rows of left, top, right and bottom.
"""

from __future__ import annotations

import numpy as np

from spotter.arrays import Boxes, Indices, Mask, Numbers
from spotter.boxes import Box
from spotter.matchers.lu_tan.components import components

_NOISE_EM, _GRAPH_EM = 0.07, 6.0
"""Smaller components are specks, and larger ones are pictures or rules."""
_GAPS = (-0.01, 0.06, 0.14)
"""Rounds of merging, closest first: the widest gap as a share of the merged box's longer side."""
_GROWTH = 1.18
"""A merged box may be this much longer than its larger part. Two whole characters would make one far longer."""
_ALWAYS_FITS_EM, _LARGEST_BODY_EM = 1.02, 1.08
_HEADLINE_EM = 1.15
"""A part that is larger than this belongs to larger type, to which the body's limit does not apply."""
_COMPACTNESS = 0.3
"""Among pairs that are about as close, those that make the smaller box are merged first."""
_RUN_EMS = (0.7, 1.25)
"""A long component of this thickness is characters that touch."""
_NEIGHBOURS = 12


def bound(mask: Mask, em_px: float) -> Boxes:
    """Return the box of each character of the body text, or of its elements where they stand far apart."""
    corners, sides = np.hsplit(components(mask)[:, :4], 2)
    boxes = _cut_apart(np.hstack([corners, corners + sides]), em_px)
    sides = _longer_sides(boxes)
    return _merged(boxes[(sides > _NOISE_EM * em_px) & (sides < _GRAPH_EM * em_px)], em_px, headlines=False)


def headline_boxes(boxes: Boxes, em_px: float) -> Boxes:
    """Return the further boxes that come of merging around larger elements. A picture may swallow text in them."""
    known = set(map(tuple, boxes.tolist()))
    merged = _merged(boxes, em_px, headlines=True)
    return merged[[tuple(box) not in known for box in merged.tolist()]]


def _cut_apart(boxes: Boxes, em_px: float) -> Boxes:
    """Cut each run of touching characters into squares."""
    sides = boxes[:, 2:] - boxes[:, :2]
    thickness = sides.min(axis=1)
    counts = np.rint(sides.max(axis=1) / np.maximum(thickness, 1)).astype(int)
    is_run = (counts > 1) & (thickness > _RUN_EMS[0] * em_px) & (thickness < _RUN_EMS[1] * em_px)
    runs = zip((Box(*box) for box in boxes[is_run].tolist()), counts[is_run].tolist(), strict=True)
    parts = [part for run, count in runs for part in run.split(count, vertical=run.height > run.width)]
    return np.vstack([boxes[~is_run], np.array(parts, boxes.dtype).reshape(-1, 4)])


def _merged(boxes: Boxes, em_px: float, headlines: bool) -> Boxes:
    for gap in _GAPS:
        while len(merged := _merge_once(boxes, gap, em_px, headlines)) < len(boxes):
            boxes = merged
    return boxes


def _near_pairs(boxes: Boxes, em_px: float) -> tuple[Indices, Indices]:
    """Pair each box with its next few along bands of the page; two sets of bands overlap each other's borders."""
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    firsts, seconds = [], []
    for offset in (0, 0.5):
        order = np.lexsort((centres[:, 0], np.floor(centres[:, 1] / (2 * em_px) + offset)))
        for step in range(1, _NEIGHBOURS + 1):
            firsts.append(order[:-step])
            seconds.append(order[step:])
    return np.concatenate(firsts), np.concatenate(seconds)


def _longer_sides(boxes: Boxes) -> Numbers:
    return np.maximum(boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1])


def _merge_once(boxes: Boxes, gap_share: float, em_px: float, headlines: bool) -> Boxes:
    """Merge the closest pairs, each box at most once."""
    firsts, seconds = _near_pairs(boxes, em_px)
    one, other = boxes[firsts], boxes[seconds]
    wholes = np.hstack([np.minimum(one[:, :2], other[:, :2]), np.maximum(one[:, 2:], other[:, 2:])])
    gaps = np.maximum(*(np.maximum(one[:, :2], other[:, :2]) - np.minimum(one[:, 2:], other[:, 2:])).T)
    sides, larger_parts = _longer_sides(wholes), np.maximum(_longer_sides(one), _longer_sides(other))
    fits = sides <= np.maximum(_GROWTH * larger_parts, _ALWAYS_FITS_EM * em_px)
    if headlines:
        fits &= (larger_parts > _HEADLINE_EM * em_px) & (sides < _GRAPH_EM * em_px)
    else:
        fits &= sides <= _LARGEST_BODY_EM * em_px
    wanted = np.flatnonzero(fits & (gaps <= gap_share * sides))
    merged, used, dropped = boxes.copy(), set[int](), []
    for pair in wanted[np.argsort(gaps[wanted] + _COMPACTNESS * sides[wanted], kind="stable")].tolist():
        first, second = int(firsts[pair]), int(seconds[pair])
        if first not in used and second not in used:
            used.update((first, second))
            merged[first] = wholes[pair]
            dropped.append(second)
    return np.delete(merged, dropped, axis=0)
