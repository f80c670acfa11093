"""The shapes that the glyph networks see, shared by training and reading."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spotter.layout.strips import STRIP_PX

FRAME_PX = 2
"""The cutter gives one prediction for this many pixels along a strip."""
CUTTER_OUTPUTS = ("centre", "start", "end", "space", "wide", "middle", "size")
"""Whether a glyph is centred here; its reach both ways; whether a space precedes it; whether it is full width;
and how far the line's true band is from the strip's, in place and in log size."""

_NEIGHBOUR_INK = 0.3


def crop_segments(strip: NDArray[np.uint8], spans: NDArray[np.float32], vertical: bool) -> NDArray[np.uint8]:
    """Return an upright square picture of each (start, end) span of the strip.

    Neighbours stay faintly visible: they show the baseline, and whether the cut took half a glyph.
    """
    first = np.rint(spans.mean(axis=1) - STRIP_PX / 2).astype(np.intp)
    columns = first[:, None] + np.arange(STRIP_PX)
    inside = np.minimum(columns + 2.0 - spans[:, :1], spans[:, 1:] + 1.0 - columns).clip(0, 1)
    weight = (_NEIGHBOUR_INK + (1 - _NEIGHBOUR_INK) * inside) * ((columns >= 0) & (columns < strip.shape[1]))
    along_first = np.ascontiguousarray(strip.T)[columns.clip(0, strip.shape[1] - 1)]
    crops = ((along_first * (weight * 256).astype(np.uint16)[:, :, None]) >> 8).astype(np.uint8)
    return crops if vertical else np.ascontiguousarray(crops.transpose(0, 2, 1))
