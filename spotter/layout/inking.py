"""Turns a line's picture into ink: high where there is print, and 0 on the ground, whatever its colour."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.layout.ink import Pixels

_GROUND_KERNEL = np.ones((23, 23), np.uint8)
"""Wider than the boldest stroke and narrower than a highlight, in a strip's pixels."""
_LEAST_CONTRAST = 16
"""Grey levels. Fainter marks are not stretched to full ink, or blank paper would turn into noise."""


def darkness(picture: Pixels) -> Pixels:
    """Return how much darker than its ground each pixel is, in each channel."""
    ground = cv2.morphologyEx(cv2.blur(picture, (3, 3)), cv2.MORPH_CLOSE, _GROUND_KERNEL)
    return cv2.subtract(ground, picture)


def stretch(dark: Pixels) -> Pixels:
    """Scale one channel of darkness so that the grain of the paper is 0 and the strokes' cores are 255."""
    counts = np.cumsum(np.bincount(dark.ravel()[::3], minlength=256))
    # Even bold type leaves four tenths of a strip blank.
    floor = int(counts.searchsorted(0.4 * counts[-1]))
    marked = counts[min(floor + _LEAST_CONTRAST, 255)]
    peak = int(counts.searchsorted(marked + 0.96 * (counts[-1] - marked)))
    levels = (np.arange(256) - floor) * (255 / max(peak - floor, _LEAST_CONTRAST))
    return cv2.LUT(dark, levels.clip(0, 255).astype(np.uint8))
