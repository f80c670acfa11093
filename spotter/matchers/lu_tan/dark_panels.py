"""Finds light text on dark rectangles, such as title bars, and turns it dark on light."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Mask, Pixels
from spotter.matchers.lu_tan.components import AREA, components

_THINNEST_PX = 14
_LEAST_ELONGATION = 2.5
"""A squarer shape that is also small is more likely a bold character."""
_LEAST_FILL = 0.88
"""The share of its smallest rectangle that a panel fills."""
_MOST_TEXT, _LARGEST_GLYPH = 0.45, 0.15
"""Shares of the panel. Larger holes make it a frame or a table."""
_LEAST_LIGHTNESS = 1.5
"""The text stands out this many times as far from the panel as the panel's darkest pixels do."""


def dark_panels(grey: Pixels) -> Mask:
    """Return a mask of the dark rectangles, up to the whole page, that hold light text."""
    _, dark = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    panels = np.zeros_like(dark)
    outlines, _ = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    for outline in outlines:
        left, top, width, height = cv2.boundingRect(outline)
        short, long = sorted((width, height))
        if short < _THINNEST_PX or long < min(_LEAST_ELONGATION * short, max(grey.shape) / 2):
            continue
        _, sides, _ = cv2.minAreaRect(outline)
        if cv2.contourArea(outline) < _LEAST_FILL * np.prod(sides):
            continue
        inside = np.zeros((height, width), np.uint8)
        cv2.drawContours(inside, [outline], -1, 1, cv2.FILLED, offset=(-left, -top))
        window = np.s_[top : top + height, left : left + width]
        if _holds_light_text(grey[window], dark[window], inside):
            panels[window] = np.bitwise_or(panels[window], inside)
    return panels


def _holds_light_text(grey: Pixels, dark: Mask, inside: Mask) -> bool:
    holes = components(np.bitwise_and(inside, 1 - dark))[:, AREA] / int(inside.sum())
    if len(holes) < 2 or holes.sum() > _MOST_TEXT or holes.max() > _LARGEST_GLYPH:
        return False
    darkest, usual, lightest = np.percentile(grey[inside > 0], (0.5, 50, 99.9))
    return bool(lightest - usual > _LEAST_LIGHTNESS * (usual - darkest))


def inverted_within(grey: Pixels, panels: Mask) -> Pixels:
    """The mask may be smaller than the page."""
    if panels.mean() > 0.98:  # The whole page.
        return 255 - grey
    inside, around = (
        cv2.resize(change(panels, np.ones((3, 3), np.uint8)), grey.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        for change in (cv2.erode, cv2.dilate)
    )
    # The blurred rim of a panel would come out as a frame, so it is painted over.
    return np.where(inside, 255 - grey, np.where(around, np.uint8(255), grey))
