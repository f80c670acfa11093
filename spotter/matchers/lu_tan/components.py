"""Connected components of a whole page."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Mask, Numbers

WIDTH, HEIGHT, AREA = cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT, cv2.CC_STAT_AREA
_MOST_SHORT_LABELS = 60_000


def components(mask: Mask) -> Numbers:
    """Return the left, top, width, height and area of each component of a 0/1 mask."""
    # 16-bit labels are several times faster. Only a pixel with no ink above or to its left can start a label.
    starts = np.count_nonzero(mask[1:, 1:] > (mask[:-1, 1:] | mask[1:, :-1]))
    label_type = cv2.CV_16U if starts + sum(mask.shape) < _MOST_SHORT_LABELS else cv2.CV_32S
    _, _, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8, ltype=label_type)
    return stats[1:]  # The first is the paper.
