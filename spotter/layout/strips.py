"""Cuts a line out of the page as a level strip of fixed height."""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from spotter.boxes import Box
from spotter.layout.fragments import Extent, around
from spotter.layout.ink import Pixels

STRIP_PX = 40
BAND_PX = 32
_MARGIN_PX = 22
"""Room at both ends, where a faint full stop may lie that the layout took for a speck."""
_MAX_STRIP_PX = 30_000


@dataclass(frozen=True)
class Band:
    """A line's thickness, and its middle as `middle + slope × position along the text`."""

    thickness: float
    middle: float
    slope: float


@dataclass(frozen=True)
class Place:
    """Where a line lies in a page's ink, and the 3×3 matrix from that ink to the input."""

    ink: Pixels
    extent: Extent
    band: Band
    to_page: NDArray[np.float64]


@dataclass(frozen=True)
class Strip:
    ink: NDArray[np.uint8]
    vertical: bool
    to_page: NDArray[np.float64]
    """A 2×3 matrix from (along, across) to the input's (x, y)."""
    ends_paragraph: bool
    place: Place

    @classmethod
    def cut(cls, place: Place, vertical: bool, ends_paragraph: bool) -> Strip:
        pixels, matrix = _cut_out(place.ink, place.extent, place.band)
        return cls(pixels, vertical, (place.to_page @ matrix)[:2], ends_paragraph, place)

    def with_band(self, top_px: float, bottom_px: float) -> Strip:
        """Cut the line out again, with its band between these rows, which may lie outside this strip."""
        band = self.place.band
        step = band.thickness / BAND_PX
        middle = band.middle + ((top_px + bottom_px) / 2 - STRIP_PX / 2) * step
        place = replace(self.place, band=Band((bottom_px - top_px) * step, middle, band.slope))
        return self.cut(place, self.vertical, self.ends_paragraph)

    def boxes(self, spans: NDArray[np.float32]) -> list[Box]:
        """Return the page box of each (start, end) span, over the whole band."""
        margin = (STRIP_PX - BAND_PX) / 2 - 1
        along = spans[:, [0, 0, 1, 1]]
        across = np.array([margin, STRIP_PX - margin] * 2)
        xs, ys = (row[0] * along + row[1] * across + row[2] for row in self.to_page)
        corners = np.stack([xs.min(axis=1), ys.min(axis=1), xs.max(axis=1), ys.max(axis=1)], axis=1)
        return [Box(*row) for row in np.rint(corners).clip(0).astype(int).tolist()]


def fit_band(text: Pixels, parts: list[Extent]) -> Band:
    """Measure the top and bottom of the ink in windows about a character long."""
    whole = around(parts)
    own = np.zeros((whole.thickness, whole.length), np.uint8)
    for part in parts:
        window = np.s_[part.low - whole.low : part.high - whole.low, part.start - whole.start : part.end - whole.start]
        own[window] = text[part.low : part.high, part.start : part.end]
    step = max(4, int(0.75 * min(whole.thickness, max(part.thickness for part in parts))))
    starts = np.arange(0, whole.length, step)
    inked = np.maximum.reduceat(own, starts, axis=1)
    lows, highs = inked.argmax(axis=0), whole.thickness - inked[::-1].argmax(axis=0)
    sizes = (highs - lows) * inked.any(axis=0)
    full = sizes >= 0.72 * np.percentile(sizes[sizes > 0], 70)
    positions, lows, highs = (starts + whole.start + step / 2)[full], lows[full], highs[full]
    slope = 0.0
    if (half := len(positions) // 2) >= 4:
        middles = (lows + highs) / 2
        slope = float(
            np.mean(
                np.sort((middles[-half:] - middles[:half]) / (positions[-half:] - positions[:half]))[
                    half // 4 : half - half // 4
                ]
            )
        )
        slope *= abs(slope) * whole.length > 0.08 * whole.thickness
    low, high = np.percentile(lows - slope * positions, 20), np.percentile(highs - slope * positions, 80)
    return Band(float(high - low), float(whole.low + (low + high) / 2), slope)


def _cut_out(ink: Pixels, extent: Extent, band: Band) -> tuple[NDArray[np.uint8], NDArray[np.float64]]:
    """Return the strip, and the 3×3 matrix from its pixels to those of `ink`."""
    step = band.thickness / BAND_PX
    start = extent.start - _MARGIN_PX * step
    width = min(-(-int(extent.length / step + 2 * _MARGIN_PX) // 4) * 4, _MAX_STRIP_PX)
    top = band.middle + band.slope * start - step * STRIP_PX / 2
    matrix = np.array([[step, 0, start], [band.slope * step, step, top], [0, 0, 1]])
    left, low = max(0, int(start)), max(0, int(extent.low - band.thickness))
    source = ink[low : int(extent.high + band.thickness), left : int(start + width * step) + 2]
    if step > 1.2:
        source = cv2.GaussianBlur(source, (0, 0), 0.35 * step)
    sampling = matrix[:2].copy()
    sampling[:, 2] += (step / 2 - 0.5 - left, step / 2 - 0.5 - low)
    strip = cv2.warpAffine(source, sampling, (width, STRIP_PX), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    inked = strip[strip > 24]
    peak = np.percentile(inked[:: 1 + len(inked) // 2000], 96) if len(inked) else 255
    return _without_haze(cv2.convertScaleAbs(strip, alpha=255 / max(float(peak), 70))), matrix


def _without_haze(strip: Pixels) -> NDArray[np.uint8]:
    """Take away the grey that lies between the glyphs of sharpened photographs and of thin paper."""
    inked = strip.max(axis=0) > 110
    between = strip[:, ~inked & (np.convolve(inked, np.ones(13))[6:-6] > 0)]
    haze = min(2 * float(np.median(between)), 80) if between.size else 0
    if haze < 12:
        return strip
    return np.asarray(((np.arange(256) - haze) * 255 / (255 - haze)).clip(0, 255).astype(np.uint8)[strip])
