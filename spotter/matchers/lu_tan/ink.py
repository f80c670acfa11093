"""Turns a page into level, dark-on-light ink at a size that suits the later steps."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from spotter.arrays import Mask, Numbers, Pixels
from spotter.boxes import Box
from spotter.matchers.lu_tan.dark_panels import dark_panels, inverted_within
from spotter.matchers.lu_tan.estimates import estimate_em, estimate_skew

_PROBE_PIXELS = 2_500_000
"""Estimates are made on a copy of at most this size."""
_PROBE_REACH_PX = 31
_EM_RANGE_PX, _WORKING_EM_PX = (23, 50), 32
"""Type outside this range is scaled to that size: smaller characters touch, and larger ones only cost time."""
_MOST_ENLARGEMENT, _MAX_WORK_PIXELS = 3, 40_000_000
_SMALLEST_PAGE_PX = 6
_RULE_EMS = 4
"""A straight stroke of this length is in no character, even of a headline."""
_DARKEST_PAPER, _COARSEST_GRAIN = 90, 70
"""Grey levels. They keep a photograph's shadows and texture from being stretched into ink."""
_INK_LEVELS = (26, 85)
_BELOW_OTSU = 0.8
"""Otsu's threshold would lose the hairlines."""


@dataclass(frozen=True)
class InkPage:
    ink: Pixels
    """uint8, 0 on paper."""
    mask: Mask
    em_px: float
    """The size of the body text's characters."""
    to_page: NDArray[np.float64]
    """A 3×3 matrix from these pixels to those of the input."""

    def image_box(self, box: Box) -> Box:
        """Return the input's box around a box of these pixels."""
        corners = [(x, y, 1) for x in (box.left, box.right) for y in (box.top, box.bottom)]
        points = np.array(corners) @ self.to_page[:2].T
        return Box(*np.rint([*points.min(axis=0), *points.max(axis=0)]).clip(0).astype(int).tolist())


def prepare(grey: Pixels) -> InkPage | None:
    """Return the page's ink, or None if it is blank."""
    if min(grey.shape) < _SMALLEST_PAGE_PX:
        return None
    reduction = int(np.ceil((grey.size / _PROBE_PIXELS) ** 0.5))
    probe = _reduce(grey, reduction)
    if (panels := dark_panels(probe)).any():
        grey = inverted_within(grey, panels)
        probe = _reduce(grey, reduction)
    probe_mask = _binarise(_flatten(probe, _PROBE_REACH_PX))
    if not (em_px := estimate_em(probe_mask) * reduction):
        return None
    degrees = estimate_skew(probe_mask, em_px / reduction)

    wanted_px = em_px if _EM_RANGE_PX[0] <= em_px <= _EM_RANGE_PX[1] else _WORKING_EM_PX
    scale = min(wanted_px / em_px, _MOST_ENLARGEMENT, (_MAX_WORK_PIXELS / grey.size) ** 0.5)
    to_work = np.diag([1.0, 1.0, 1.0])
    # Reducing comes before flattening and enlarging after it, so that flattening has the fewest pixels.
    if scale < 1:
        width, height = max(1, round(grey.shape[1] * scale)), max(1, round(grey.shape[0] * scale))
        to_work = np.diag([width / grey.shape[1], height / grey.shape[0], 1])
        grey = cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA)
    ink = _flatten(grey, int(em_px * min(scale, 1) * 0.45) * 2 + 3)  # An odd number of pixels, about an em.
    if scale > 1 or degrees:
        ink, turn = _turn(ink, degrees, max(scale, 1))
        to_work = turn @ to_work
    ink = _without_rules(ink, em_px * scale)
    return InkPage(ink, _binarise(ink), em_px * scale, np.linalg.inv(to_work).astype(np.float64))


def _reduce(grey: Pixels, factor: int) -> Pixels:
    if factor == 1:
        return grey
    rows, columns = (max(1, length // factor) for length in grey.shape)
    return cv2.resize(grey[: rows * factor, : columns * factor], (columns, rows), interpolation=cv2.INTER_AREA)


def _flatten(grey: Pixels, reach_px: int) -> Pixels:
    """Divide by the paper's brightness: shading, uneven light and dark borders all come out as 0."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((reach_px, reach_px), np.uint8))
    ink: Pixels = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, _DARKEST_PAPER), scale=255)
    sample = ink[::3, ::3]
    # Most pixels are paper. Its grain is cut off one standard deviation above its median.
    low, middle = np.percentile(sample[:: 1 + sample.shape[0] // 300], (16, 50))
    floor = min(2 * middle - low, _COARSEST_GRAIN)
    if floor < 1:
        return ink
    return cv2.LUT(ink, ((np.arange(256) - floor) * 255 / (255 - floor)).clip(0, 255).astype(np.uint8))


def _binarise(ink: Pixels) -> Mask:
    otsu, _ = cv2.threshold(np.ascontiguousarray(ink[::2, ::2]), 0, 1, cv2.THRESH_OTSU)
    _, mask = cv2.threshold(ink, float(np.clip(_BELOW_OTSU * otsu, *_INK_LEVELS)), 1, cv2.THRESH_BINARY)
    return mask


def _without_rules(ink: Pixels, em_px: float) -> Pixels:
    """Rub out rules and underlines, which would tie the characters that touch them into one graph."""
    mask, length = _binarise(ink), int(_RULE_EMS * em_px) | 1
    kernels = np.ones((1, length), np.uint8), np.ones((length, 1), np.uint8)
    across, down = (cv2.morphologyEx(mask, cv2.MORPH_OPEN, kernel) for kernel in kernels)
    return ink * (1 - cv2.dilate(cv2.max(across, down), np.ones((3, 3), np.uint8)))


def _turn(ink: Pixels, degrees: float, scale: float) -> tuple[Pixels, NDArray[np.float64]]:
    """Return the ink turned and scaled, with nothing cut off, and the 3×3 matrix that does so."""
    matrix: Numbers = cv2.getRotationMatrix2D((0, 0), degrees, scale)
    rows, columns = ink.shape
    corners = matrix[:, :2] @ np.array([[0, columns, 0, columns], [0, 0, rows, rows]])
    matrix[:, 2] = -corners.min(axis=1)
    size = np.ceil(np.ptp(corners, axis=1)).astype(int).tolist()
    turned = cv2.warpAffine(ink, matrix, size, flags=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR)
    return turned, np.vstack([matrix, [0, 0, 1]])
