"""Size-normalised binary pictures of characters, as the papers' methods compare them."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.pixels import Pixels

_FLATTEST = 0.6
_INK_LEVEL = 0.22


def normalised(ink: Pixels, size: int) -> Pixels:
    """Stretch the ink's bounding box over a square. Thin glyphs such as 一 keep a margin, or they would fill it."""
    ink = cv2.GaussianBlur(ink, (0, 0), min(max(ink.shape), 64) / 64)  # Closes the pinholes of noise.
    left, top, width, height = cv2.boundingRect((ink > 0.35 * ink.max()).astype(np.uint8))
    if not width:
        return np.zeros((size, size), bool)
    least = int(_FLATTEST * max(width, height))
    rows, columns = max(0, least - height), max(0, least - width)
    window = cv2.copyMakeBorder(
        ink[top : top + height, left : left + width],
        rows // 2,
        rows - rows // 2,
        columns // 2,
        columns - columns // 2,
        cv2.BORDER_CONSTANT,
    )
    small: Pixels = cv2.resize(
        window, (size, size), interpolation=cv2.INTER_AREA if max(window.shape) > size else cv2.INTER_LINEAR
    )
    # Against the local mean, hairlines survive and blurred or bold strokes come apart.
    local = cv2.GaussianBlur(small, (0, 0), size / 16, borderType=cv2.BORDER_CONSTANT)
    return np.asarray((small > _INK_LEVEL * small.max()) & (small >= local))
