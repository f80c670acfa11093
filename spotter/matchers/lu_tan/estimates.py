"""Estimates the size of a page's body text, and its skew, from the ink alone."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Mask
from spotter.matchers.lu_tan.components import AREA, HEIGHT, WIDTH, components

_EM_TO_THICKNESS = 1.08
"""A line's ink is a little thinner than its type is large."""
_MAX_SKEW_DEGREES, _COARSE_DEGREES, _FINE_DEGREES = 8, 0.4, 0.05
_LEAST_SKEW_DEGREES, _LEAST_GAIN = 0.12, 1.08
"""Turning blurs, so a page is left alone unless it is off by this much and gets this many times as sharp."""
_SKEW_POINTS = 16_000
_BINS_AN_EM = 10
_SHORTEST_LINE_EMS = 8
"""Less text than this shows no skew."""


def estimate_em(mask: Mask) -> float:
    """Return the size in pixels, or 0 if nothing looks like text."""
    if not (piece_px := _usual_piece(mask)):
        return 0.0
    em_px = max(piece_px, _em_of_lines(mask, piece_px))
    # In badly broken print the first smear is too short to fill the lines, so it grows while that helps.
    while em_px > 1.15 * piece_px and (thicker_px := _em_of_lines(mask, em_px)) > 1.08 * em_px:
        piece_px, em_px = em_px, thicker_px
    return em_px


def _usual_piece(mask: Mask) -> float:
    """Return the size of the larger components of the body text."""
    stats = components(mask)
    short, long = np.sort(stats[:, [WIDTH, HEIGHT]], axis=1).T
    # Neither a speck, nor a rule, nor a frame.
    plausible = (short >= 3) & (long >= 5) & (long < 12 * short) & (stats[:, AREA] > 0.06 * short * long)
    if not plausible.any():
        return 0.0
    sizes = np.sort(np.minimum(long, 1.2 * short)[plausible])  # Touching characters are long, and not large.
    # Weighted by size, so that many specks count for little and one picture does too.
    weights = np.cumsum(np.minimum(sizes, 4 * np.percentile(sizes, 90)) ** 1.5)
    rough = sizes[np.searchsorted(weights, 0.7 * weights[-1])]
    return float(np.percentile(sizes[(sizes > 0.6 * rough) & (sizes < 1.5 * rough)], 80))


def _em_of_lines(mask: Mask, piece_px: float) -> float:
    """Measure smeared lines, since Hangul and worn glyphs come in pieces smaller than a character."""
    by_direction = []
    for along, kernel in ((WIDTH, (1, int(piece_px))), (HEIGHT, (int(piece_px), 1))):
        stats = components(cv2.dilate(mask, np.ones(kernel, np.uint8)))
        lengths, thickness = stats[:, along], stats[:, AREA] / stats[:, along]
        is_line = (lengths > 5 * piece_px) & (thickness > 0.7 * piece_px) & (thickness < 1.8 * piece_px)
        by_direction.append(np.repeat(thickness[is_line], (lengths[is_line] / piece_px).astype(int)))
    commoner = max(by_direction, key=len)
    return _EM_TO_THICKNESS * float(np.median(commoner)) if len(commoner) else 0.0


def estimate_skew(mask: Mask, em_px: float) -> float:
    """Return the turn in degrees that makes the rows, or the columns, of ink sharpest."""
    rng = np.random.default_rng(0)
    points = np.asarray(cv2.findNonZero(mask)).reshape(-1, 2)
    points = points[rng.integers(len(points), size=_SKEW_POINTS)]
    # Without the jitter, the grid of pixels would itself be sharpest at 0 degrees.
    xs, ys = ((points + rng.random(points.shape)) / max(1.0, em_px / _BINS_AN_EM)).astype(np.float32).T
    if max(np.ptp(xs), np.ptp(ys)) < _SHORTEST_LINE_EMS * _BINS_AN_EM:
        return 0.0

    def sharpness(degrees: float) -> float:
        slope, total = float(np.tan(np.radians(degrees))), 0.0
        for projected in (ys - xs * slope, xs + ys * slope):
            profile = np.pad(np.bincount((projected - projected.min()).astype(np.intp)), 2)
            total += float(np.square(profile[2:] - profile[:-2]).sum())
        return total

    coarse = max(np.arange(-_MAX_SKEW_DEGREES, _MAX_SKEW_DEGREES + _FINE_DEGREES, _COARSE_DEGREES), key=sharpness)
    best = float(max(coarse + np.arange(-_COARSE_DEGREES, _COARSE_DEGREES, _FINE_DEGREES), key=sharpness))
    return best if abs(best) > _LEAST_SKEW_DEGREES and sharpness(best) > _LEAST_GAIN * sharpness(0) else 0.0
