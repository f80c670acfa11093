"""Turns a line's picture into ink: high where there is print, and 0 on the ground, whatever its colour."""

from __future__ import annotations

from enum import Enum, auto

import cv2
import numpy as np

from spotter.arrays import Pixels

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


class Inking(Enum):
    """Which marks count as ink. The first suits most lines, and the others are tried where it reads badly."""

    ANY_COLOUR = auto()
    BLACK_ONLY = auto()
    """What is dark in every channel: the text under a seal or a coloured watermark."""
    BRIGHTNESS = auto()
    OTHER_POLARITY = auto()


def ink_of(picture: Pixels, light: Pixels, inking: Inking) -> tuple[Pixels, bool]:
    """Return the ink and whether it has colour. `light` says for each column whether the text is the lighter."""
    light = ~light if inking is Inking.OTHER_POLARITY else light
    dark = darkness(255 - picture if light.all() else picture)
    if light.any() and not light.all():
        dark[:, light] = darkness(255 - picture)[:, light]
    if dark.ndim == 2:
        return stretch(dark), False
    red, green, blue = cv2.split(dark)
    most, least = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    is_coloured = bool(np.count_nonzero(most - least > _LEAST_COLOUR) > most.shape[0])
    if inking is Inking.BRIGHTNESS or not is_coloured:
        return stretch(cv2.cvtColor(dark, cv2.COLOR_RGB2GRAY)), is_coloured
    return stretch(least if inking is Inking.BLACK_ONLY else most), is_coloured


def darkness(picture: Pixels) -> Pixels:
    """Return how much darker than its ground each pixel is, in each channel."""
    ground = cv2.morphologyEx(cv2.blur(picture, (3, 3)), cv2.MORPH_CLOSE, _GROUND_KERNEL)
    return cv2.subtract(ground, picture)


def stretch(dark: Pixels) -> Pixels:
    """Scale one channel of darkness so that the grain of the paper is 0 and the strokes' cores are 255."""
    counts = np.cumsum(np.bincount(dark.ravel()[::3], minlength=256))
    floor = int(counts.searchsorted(_BLANK_SHARE * counts[-1]))
    unmarked = counts[min(floor + _LEAST_CONTRAST, 255)]
    peak = int(counts.searchsorted(unmarked + _CORE_RANK * (counts[-1] - unmarked)))
    levels = (np.arange(256) - floor) * (255 / max(peak - floor, _LEAST_CONTRAST))
    return cv2.LUT(dark, levels.clip(0, 255).astype(np.uint8))
