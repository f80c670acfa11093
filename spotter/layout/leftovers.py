"""Looks, without the network, for rows of print that no line covers."""

from __future__ import annotations

from statistics import median

import cv2
import numpy as np

from spotter.boxes import Box
from spotter.layout.finder import Layout
from spotter.layout.maps import USUAL_THICKNESS_PX
from spotter.layout.tracks import Track

_EDGE_LEVEL = 40
"""Grey levels between neighbouring pixels."""
_THICKNESS_RANGE_PX = (7, 70)
_LEAST_CHARACTERS = 1.8
_MOST = 40
"""A page with more is a picture or noise, and only the longest are tried."""


def leftovers(layout: Layout, read: list[Track]) -> list[Track]:
    """Return a track for each straight row of sharp marks that has blank paper on both sides."""
    grey = layout.grey
    edges = (cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8)) > _EDGE_LEVEL).astype(np.uint8)
    edges[cv2.dilate(layout.cover(read).mask, np.ones((7, 7), np.uint8)) > 0] = 0
    em_px = round(layout.scale * median(track.thickness for track in read)) if read else USUAL_THICKNESS_PX
    em_px = min(max(em_px, 10), 40)
    for shape in ((1, 3 * em_px), (3 * em_px, 1)):  # Rules.
        edges[cv2.morphologyEx(edges, cv2.MORPH_OPEN, np.ones(shape, np.uint8)) > 0] = 0
    found = []
    for vertical in (False, True) if edges.any() else ():
        marks, tones = (cv2.transpose(edges), grey.T) if vertical else (edges, grey)
        rows = cv2.morphologyEx(marks, cv2.MORPH_CLOSE, np.ones((2, em_px), np.uint8))
        for left, top, width, height, area in cv2.connectedComponentsWithStats(rows)[2][1:].tolist():
            in_range = _THICKNESS_RANGE_PX[0] <= height <= _THICKNESS_RANGE_PX[1]
            if not in_range or width < _LEAST_CHARACTERS * height or area < 0.55 * width * height:
                continue
            inside = tones[top : top + height, left : left + width]
            beside = (
                marks[max(0, top - 3) : top + height + 3, left : left + width].sum()
                - marks[top : top + height, left : left + width].sum()
            )
            if beside < 0.3 * width:
                box = Box(*(round(place / layout.scale) for place in (left, top + 1, left + width, top + height)))
                box = Box(box.top, box.left, box.bottom, box.right) if vertical else box
                found.append(Track.across(box, vertical, bool(inside.mean() > np.median(inside)), certainty=0))
    return sorted(found, key=lambda track: -track.length)[:_MOST]
