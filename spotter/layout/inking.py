"""Turns a line's picture into ink: high where there is print, and 0 on the ground, whatever its colour."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Mask, Pixels

_GROUND_KERNEL = np.ones((23, 23), np.uint8)
"""Wider than the boldest stroke and narrower than a highlight, in a strip's pixels."""
_LEAST_CONTRAST = 16
"""Grey levels. Fainter marks are not stretched to full ink, or blank paper would turn into noise."""
_LEAST_COLOUR = 45
"""Grey levels by which the channels of a mark must differ. JPEG's colour fringes stay below it."""
_BLANK_SHARE = 0.4
"""Even bold type leaves this much of a strip blank."""
_CORE_RANK = 0.96
"""This quantile of the marked pixels stands for the strokes' cores, since a few are blots."""
_STROKE_LEVEL = 128
_FILL_LEVEL = 0.85
"""Even a thin stroke of an outlined letter gets this far from the rim's grey to the fill's."""


class Inking(Enum):
    """Which marks count as ink. The first suits most lines, and the others are tried where it reads badly."""

    ANY_COLOUR = auto()
    BLACK_ONLY = auto()
    """What is dark in every channel: the text under a seal or a coloured watermark."""
    BRIGHTNESS = auto()
    OTHER_POLARITY = auto()
    LIGHT_FILL = auto()
    DARK_FILL = auto()
    """The inside of outlined letters."""


class Ink(NamedTuple):
    pixels: Pixels
    is_coloured: bool
    contrast: int
    saturation: float = 0.0
    """Of the strokes: 0 for black, and 1 for a pure colour."""


def ink_of(picture: Pixels, light: Mask, inking: Inking) -> Ink:
    """`light` says for each column whether the text is lighter than its ground."""
    if inking in (Inking.LIGHT_FILL, Inking.DARK_FILL):
        return _stretched(_fill(picture if inking is Inking.LIGHT_FILL else 255 - picture), False)
    light = ~light if inking is Inking.OTHER_POLARITY else light
    dark = darkness(255 - picture if light.all() else picture)
    if light.any() and not light.all():
        dark[:, light] = darkness(255 - picture)[:, light]
    if dark.ndim == 2:
        return _stretched(dark, False)
    red, green, blue = cv2.split(dark)
    most, least = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    is_coloured = bool(np.count_nonzero(most - least > _LEAST_COLOUR) > most.shape[0])
    if inking is Inking.BRIGHTNESS or not is_coloured:
        return _stretched(cv2.cvtColor(dark, cv2.COLOR_RGB2GRAY), is_coloured)
    ink = _stretched(least if inking is Inking.BLACK_ONLY else most, is_coloured)
    of_least, of_most = (cv2.mean(each, (ink.pixels > _STROKE_LEVEL).view(np.uint8))[0] for each in (least, most))
    return ink._replace(saturation=(of_most - of_least) / max(of_most, 1))


def darkness(picture: Pixels) -> Pixels:
    """Return how much darker than its ground each pixel is, in each channel."""
    ground = cv2.morphologyEx(cv2.blur(picture, (3, 3)), cv2.MORPH_CLOSE, _GROUND_KERNEL)
    return cv2.subtract(ground, picture)


def stretch(dark: Pixels) -> Pixels:
    """Scale one channel of darkness so that the grain of the paper is 0 and the strokes' cores are 255."""
    return _stretched(dark, False).pixels


def _stretched(dark: Pixels, is_coloured: bool) -> Ink:
    counts = np.cumsum(np.bincount(dark.ravel()[::3], minlength=256))
    floor = int(counts.searchsorted(_BLANK_SHARE * counts[-1]))
    unmarked = counts[min(floor + _LEAST_CONTRAST, 255)]
    contrast = max(int(counts.searchsorted(unmarked + _CORE_RANK * (counts[-1] - unmarked))) - floor, _LEAST_CONTRAST)
    levels = (np.arange(256) - floor) * (255 / contrast)
    return Ink(cv2.LUT(dark, levels.clip(0, 255).astype(np.uint8)), is_coloured, contrast)


def _fill(picture: Pixels) -> Pixels:
    """Return the light strokes that dark rims enclose."""
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY) if picture.ndim == 3 else picture
    rim, fill = np.percentile(grey, (5, 98))
    _, patches = cv2.connectedComponents((grey > (rim + fill) / 2).view(np.uint8), connectivity=4)
    peaks = np.zeros(patches.max() + 1, np.uint8)
    np.maximum.at(peaks, patches.ravel(), grey.ravel())
    # The ground reaches the strip's edges, and where a letter encloses some, that is duller than the fill.
    is_stroke = peaks > rim + _FILL_LEVEL * (fill - rim)
    is_stroke[[0, *patches[0], *patches[-1]]] = False
    strokes = cv2.dilate(is_stroke[patches].view(np.uint8), np.ones((3, 3), np.uint8))
    return cv2.subtract(grey, np.full_like(grey, rim)) * strokes
