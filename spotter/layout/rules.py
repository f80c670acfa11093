"""Finds faint, straight rules, which the network misses where they run close to text."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Pixels, Points
from spotter.layout.tracks import Cover, Track

_LEAST_CONTRAST = 14
_LEAST_LENGTH_PX = 37
"""Three characters of body text, at the line finder's scale."""


def straight_rules(grey: Pixels, scale: float, tracks: list[Track]) -> Points:
    """Return the page's (x, y) of points on rules. `grey` is the page at the scale, and no rule lies on a track."""
    free = 1 - Cover(tracks, grey.shape, scale).mask
    found = np.zeros_like(free)
    for across, along in (((5, 1), (1, _LEAST_LENGTH_PX)), ((1, 5), (_LEAST_LENGTH_PX, 1))):
        thin = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones(across, np.uint8)) > _LEAST_CONTRAST
        found[cv2.morphologyEx(thin.view(np.uint8) & free, cv2.MORPH_OPEN, np.ones(along, np.uint8)) > 0] = 1
    # A point for every 2×2 pixels is as dense as the network's.
    rows, columns = np.nonzero(cv2.dilate(found, np.ones((2, 2), np.uint8))[1::2, 1::2])
    return (2.0 * np.stack([columns, rows], axis=1) + 1) / scale
