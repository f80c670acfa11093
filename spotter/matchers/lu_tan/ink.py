"""Turns a page into level, dark-on-light ink at a size that suits the later steps."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from spotter.matchers.lu_tan.components import components
from spotter.pixels import Pixels

_PROBE_PIXELS = 2_500_000
_EM_RANGE_PX = (23, 50)
_MAX_WORK_PIXELS = 40_000_000
_MAX_SKEW_DEGREES = 8


@dataclass(frozen=True)
class InkPage:
    ink: Pixels
    """uint8, 0 on paper."""
    mask: Pixels
    em_px: float
    """The size of the body text's characters."""
    to_page: NDArray[np.float64]
    """A 3×3 matrix from these pixels to those of the input."""


def prepare(grey: Pixels) -> InkPage | None:
    """Return the page's ink, or None if it is blank."""
    if min(grey.shape) < 6:
        return None
    reduction = int(np.ceil((grey.size / _PROBE_PIXELS) ** 0.5))
    probe = _reduce(grey, reduction)
    if (dark := _dark_panels(probe)).any():
        grey = _invert_within(grey, dark)
        probe = _reduce(grey, reduction)
    ink = _flatten(probe, 31)
    mask = _binarise(ink)
    em_px = _estimate_em(mask) * reduction
    if not em_px:
        return None
    degrees = _estimate_skew(mask, em_px / reduction)
    wanted_px = em_px if _EM_RANGE_PX[0] <= em_px <= _EM_RANGE_PX[1] else 32
    scale = min(wanted_px / em_px, 3, (_MAX_WORK_PIXELS / grey.size) ** 0.5)
    to_work = np.diag([1.0, 1.0, 1.0])
    if scale < 1:
        size = max(1, round(grey.shape[1] * scale)), max(1, round(grey.shape[0] * scale))
        to_work = np.diag([size[0] / grey.shape[1], size[1] / grey.shape[0], 1])
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    ink = _flatten(grey, int(em_px * min(scale, 1) * 0.45) * 2 + 3)
    if scale > 1 or degrees:
        ink, turn = _turn(ink, degrees, max(scale, 1))
        to_work = turn @ to_work
    return InkPage(ink, _binarise(ink), em_px * scale, np.linalg.inv(to_work).astype(np.float64))


def _reduce(grey: Pixels, factor: int) -> Pixels:
    if factor == 1:
        return grey
    rows, columns = (max(1, length // factor) for length in grey.shape)
    return cv2.resize(grey[: rows * factor, : columns * factor], (columns, rows), interpolation=cv2.INTER_AREA)


def _dark_panels(grey: Pixels) -> Pixels:
    """Return a mask of the dark rectangles, up to the whole page, that hold light text."""
    dark = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    panels = np.zeros_like(dark)
    for outline in cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(outline)
        short, long = sorted((width, height))
        if short < 14 or long < min(2.5 * short, max(grey.shape) / 2):
            continue
        if cv2.contourArea(outline) < 0.88 * np.prod(cv2.minAreaRect(outline)[1]):
            continue
        inside = np.zeros((height, width), np.uint8)
        cv2.drawContours(inside, [outline], -1, 1, cv2.FILLED, offset=(-left, -top))
        window = np.s_[top : top + height, left : left + width]
        count, _, holes, _ = cv2.connectedComponentsWithStats(np.bitwise_and(inside, 1 - dark[window]))
        areas, whole = holes[1:, 4], int(inside.sum())
        if count < 3 or areas.sum() > 0.45 * whole or areas.max() > 0.15 * whole:
            continue
        darkest, usual, lightest = np.percentile(grey[window][inside > 0], (0.5, 50, 99.9))
        if lightest - usual > 1.5 * (usual - darkest):
            panels[window] = np.bitwise_or(panels[window], inside)
    return panels


def _invert_within(grey: Pixels, panels: Pixels) -> Pixels:
    if panels.mean() > 0.98:
        return 255 - grey
    inside, around = (
        cv2.resize(change(panels, np.ones((3, 3), np.uint8)), grey.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        for change in (cv2.erode, cv2.dilate)
    )
    # The blurred rim of a panel would come out as a frame, so it is painted over.
    return np.where(inside, 255 - grey, np.where(around, np.uint8(255), grey))


def _flatten(grey: Pixels, reach_px: int) -> Pixels:
    """Divide by the paper's brightness: shading, uneven light and dark borders all come out as 0."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((reach_px, reach_px), np.uint8))
    ink: Pixels = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, 90), scale=255)
    sample = ink[::3, ::3]
    low, middle = np.percentile(sample[:: 1 + sample.shape[0] // 300], (16, 50))
    floor = min(2 * middle - low, 70)
    if floor < 1:
        return ink
    return cv2.LUT(ink, ((np.arange(256) - floor) * 255 / (255 - floor)).clip(0, 255).astype(np.uint8))


def _binarise(ink: Pixels) -> Pixels:
    otsu = cv2.threshold(np.ascontiguousarray(ink[::2, ::2]), 0, 1, cv2.THRESH_OTSU)[0]
    return cv2.threshold(ink, min(max(otsu * 0.8, 26), 85), 1, cv2.THRESH_BINARY)[1]


def _estimate_em(mask: Pixels) -> float:
    stats = components(mask)[1][1:]
    short, long = np.sort(stats[:, 2:4], axis=1).T
    plausible = (short >= 3) & (long >= 5) & (long < 12 * short) & (stats[:, 4] > 0.06 * short * long)
    if not plausible.any():
        return 0.0
    sizes = np.sort(np.minimum(long, 1.6 * short)[plausible])
    # Weighted by size, so that many specks count for little and one picture does too.
    weights = np.cumsum(np.minimum(sizes, 4 * np.percentile(sizes, 90)) ** 1.5)
    rough = sizes[np.searchsorted(weights, 0.7 * weights[-1])]
    piece_px = float(np.percentile(sizes[(sizes > 0.6 * rough) & (sizes < 1.5 * rough)], 80))
    em_px = max(piece_px, _line_thickness(mask, piece_px))
    # In badly broken print the first smear is too short to fill the lines.
    while em_px > 1.15 * piece_px and (thicker_px := _line_thickness(mask, em_px)) > 1.08 * em_px:
        piece_px, em_px = em_px, thicker_px
    return em_px


def _line_thickness(mask: Pixels, piece_px: float) -> float:
    """Measure smeared lines, since Hangul and worn glyphs come in pieces smaller than a character."""
    found = []
    for along, kernel in ((2, (1, int(piece_px))), (3, (int(piece_px), 1))):
        stats = components(cv2.dilate(mask, np.ones(kernel, np.uint8)))[1][1:]
        lengths, thickness = stats[:, along], stats[:, 4] / stats[:, along]
        lines = (lengths > 5 * piece_px) & (thickness > 0.7 * piece_px) & (thickness < 1.8 * piece_px)
        found.append(np.repeat(thickness[lines], (lengths[lines] / piece_px).astype(int)))
    longest = max(found, key=len)
    return 1.08 * float(np.median(longest)) if len(longest) else 0.0


def _estimate_skew(mask: Pixels, em_px: float) -> float:
    """Return the turn in degrees that makes the rows, or the columns, of ink sharpest."""
    points = np.asarray(cv2.findNonZero(mask)).reshape(-1, 2)
    rng = np.random.default_rng(0)
    points = points[rng.integers(len(points), size=16_000)]
    xs, ys = ((points + rng.random(points.shape)) / max(1.0, em_px / 10)).astype(np.float32).T
    if max(np.ptp(xs), np.ptp(ys)) < 80:
        return 0.0

    def sharpness(degrees: float) -> float:
        slope, total = float(np.tan(np.radians(degrees))), 0.0
        for projected in (ys - xs * slope, xs + ys * slope):
            profile = np.bincount((projected - projected.min()).astype(np.intp) + 2, minlength=5)
            profile = np.append(profile, (0, 0))
            total += float(np.square(profile[2:] - profile[:-2]).sum())
        return total

    coarse = max(np.arange(-_MAX_SKEW_DEGREES, _MAX_SKEW_DEGREES + 0.1, 0.4), key=sharpness)
    best = float(max(coarse + np.arange(-0.35, 0.36, 0.05), key=sharpness))
    return best if abs(best) > 0.12 and sharpness(best) > 1.08 * sharpness(0) else 0.0


def _turn(ink: Pixels, degrees: float, scale: float) -> tuple[Pixels, NDArray[np.float64]]:
    matrix: Pixels = cv2.getRotationMatrix2D((0, 0), degrees, scale)
    rows, columns = ink.shape
    corners = matrix[:, :2] @ np.array([[0, columns, 0, columns], [0, 0, rows, rows]])
    matrix[:, 2] = -corners.min(axis=1)
    size = np.ceil(np.ptp(corners, axis=1)).astype(int).tolist()
    turned = cv2.warpAffine(ink, matrix, size, flags=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR)
    return turned, np.vstack([matrix, [0, 0, 1]])
