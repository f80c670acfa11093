"""Finds what parts lines without being a solid rule. Axis 1 always runs along the text."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.layout.components import components
from spotter.layout.ink import Pixels

_FAINT_INK = 40


def _reduced(mask: Pixels, cell_px: int) -> Pixels:
    return cv2.dilate(mask, np.ones((cell_px, cell_px), np.uint8))[cell_px // 2 :: cell_px, cell_px // 2 :: cell_px]


def narrow_gutters(text: Pixels, em_px: float) -> Pixels:
    """Return a mask of the thin blank channels that part many lines at one place, as a rule would."""
    cell_px = max(1, int(em_px / 8))
    em = em_px / cell_px
    small = _reduced(text, cell_px)
    found = np.zeros_like(text)
    if min(small.shape) < 17 * em:
        return found
    tall = int(17 * em) | 1
    kernel = np.ones((tall, int(0.33 * em)), np.uint8)
    blank: Pixels = cv2.morphologyEx(1 - small, cv2.MORPH_OPEN, kernel, borderValue=0)
    blank &= 1 - cv2.morphologyEx(blank, cv2.MORPH_OPEN, np.ones((1, int(1.5 * em)), np.uint8))
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(blank)[2][1:].tolist():
        rows, reach = slice(top, top + height), int(5 * em)
        sides = np.s_[rows, max(0, left - reach) : left], np.s_[rows, left + width : left + width + reach]
        if height >= tall and left > reach and _is_edge(small[sides[0]][:, ::-1], em) and _is_edge(small[sides[1]], em):
            middle = left + int(blank[rows, left : left + width].sum(axis=0).argmax()) + 1
            found[top * cell_px : (top + height) * cell_px, middle * cell_px : middle * cell_px + 2] = 1
    return found


def _is_edge(side: Pixels, em: float) -> bool:
    """Whether a block of text starts here. Spaced characters have a channel after each, and verse at its commas."""
    if not side.size:
        return False
    depths, mean = side.mean(axis=0), side.mean()
    return bool(mean > 0.15 and min(np.percentile(depths, 10), depths[: int(0.6 * em)].mean()) > 0.5 * mean)


def broken_rules(ink: Pixels, text: Pixels, em_px: float) -> Pixels:
    """Return a mask of the dotted or faded hairlines that run across the text."""
    cell_px = max(1, int(em_px / 12))
    em = em_px / cell_px
    faint = np.bitwise_or(text, ink > _FAINT_INK, dtype=np.uint8)
    small = _reduced(faint, cell_px)
    wide: Pixels = cv2.morphologyEx(small, cv2.MORPH_OPEN, np.ones((1, int(0.25 * em) | 1), np.uint8))
    thin: Pixels = cv2.dilate(small & (1 - wide), np.ones((1, 3), np.uint8))
    for gap_em, length_em in ((0.25, 3.5), (3, 8)):
        thin = cv2.morphologyEx(thin, cv2.MORPH_CLOSE, np.ones((int(gap_em * em) | 1, 1), np.uint8))
        thin = cv2.morphologyEx(thin, cv2.MORPH_OPEN, np.ones((int(length_em * em) | 1, 1), np.uint8), borderValue=0)
    if not thin.any():
        return np.zeros_like(text)
    for left, top, width, height, _ in components(thin)[1][1:].tolist():
        # Strokes of letters can stand in line too, but leave no ink between the lines.
        window, reach = np.s_[top : top + height, left : left + width], int(3 * em)
        own = small[window].sum(axis=1)
        beside = small[top : top + height, max(0, left - reach) : left + width + reach].sum(axis=1) - own
        between = beside <= np.percentile(beside, 10)
        if np.mean(own[between] > 0) < 0.5 or beside[between].mean() > 0.3 * em:
            thin[window] = 0
    found = np.repeat(np.repeat(thin & (1 - wide), cell_px, axis=0), cell_px, axis=1)
    return np.pad(found, (0, cell_px))[: text.shape[0], : text.shape[1]]
