"""Size-normalised binary pictures of characters, as the papers' methods compare them.

The constants were chosen on worn pages of corpus text, in faces that give no template.
"""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Pixels
from spotter.layout.strips import BAND_PX

STRIP_EM_PX = BAND_PX / 0.94
"""The size of the type in a strip, whose band is about 0.94 em."""
_WINDOW_DEVIATIONS = 4.0
"""The window's side, in standard deviations of the ink. That holds nearly all of a character."""
_WINDOW_EMS = (0.88, 1.15)
"""The usual limits to that side. Without the lower one, 一 and a full stop would be blown up to fill the picture."""
_BLUR_EMS = 1 / 38
"""Closes the pinholes of noise."""
_FAINTEST_INK = 0.1
"""As a share of the darkest."""
_SURROUNDINGS = 1 / 12
"""The reach of the local mean, as a share of the picture's side."""


def normalised(ink: Pixels, em_px: float, size: int, window_ems: tuple[float, float] = _WINDOW_EMS) -> Pixels:
    """Return a square binary picture of a character whose type is `em_px` large.

    The window follows the ink's moments, since one speck or one lost hairline would move a bounding box.
    """
    moments = cv2.moments(ink)
    if not (mass := moments["m00"]):
        return np.zeros((size, size), bool)
    narrowest, widest = (ems * em_px for ems in window_ems)
    to_ink = np.zeros((2, 3))
    for axis, (first, second) in enumerate((("m10", "mu20"), ("m01", "mu02"))):
        deviation = abs(moments[second] / mass) ** 0.5
        step = min(max(_WINDOW_DEVIATIONS * deviation, narrowest), widest) / size
        to_ink[axis, axis], to_ink[axis, 2] = step, moments[first] / mass - step * (size - 1) / 2
    blurred = cv2.GaussianBlur(ink, (0, 0), _BLUR_EMS * em_px, borderType=cv2.BORDER_CONSTANT)
    window: Pixels = cv2.warpAffine(blurred, to_ink, (size, size), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    # Against the local mean, hairlines survive and blurred or bold strokes come apart.
    local_mean = cv2.GaussianBlur(window, (0, 0), _SURROUNDINGS * size, borderType=cv2.BORDER_CONSTANT)
    return np.asarray((window > _FAINTEST_INK * window.max()) & (window >= local_mean))
