"""Connected components of a whole page."""

from __future__ import annotations

from typing import Any

import cv2
from numpy.typing import NDArray

_MOST_SHORT_LABELS = 60_000


def components(mask: NDArray[Any], connectivity: int = 8) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the labels of a 0/1 mask, and each label's left, top, width, height and area. Label 0 is the paper."""
    # 16-bit labels are several times faster. Only a pixel with no ink above or to its left can start a label.
    starts = cv2.countNonZero(cv2.subtract(mask[1:, 1:], mask[:-1, 1:] | mask[1:, :-1])) if min(mask.shape) > 1 else 0
    kind = cv2.CV_16U if starts + sum(mask.shape) < _MOST_SHORT_LABELS else cv2.CV_32S
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=connectivity, ltype=kind)
    return labels, stats
