"""Reads a line of lower-case Latin at the size that it would have among CJK characters.

Its ink alone gives too thin a band, and magnified small letters pass for capitals.
"""

from __future__ import annotations

import numpy as np

from dictionaries.language.scripts import is_cjk_letter
from spotter.glyphs.cells import CellLine, read_strips
from spotter.layout.strips import BAND_PX, STRIP_PX

_SMALL, _TALL = "abdefghmnpqrty", "ABDEFGHLNQRY23456789"
"""Characters that no change of size turns into others."""
_X_HEIGHT, _BASELINE = 0.52, 0.86
"""In bands, the baseline from the top."""


def at_latin_size(line: CellLine) -> CellLine:
    text = line.text
    small, tall = (sum(char in kind for char in text) for kind in (_SMALL, _TALL))
    if line.strip.vertical or small < max(2, tall, 1.5 * sum(bool(is_cjk_letter(char)) for char in text)):
        return line
    rows = np.pad(line.strip.ink.mean(axis=1), 1)
    rise, half = rows[2:] - rows[:-2], STRIP_PX // 2
    top, baseline = int(rise[:half].argmax()) + 0.5, half + int(rise[half:].argmin()) + 0.5
    band_px = (baseline - top) / _X_HEIGHT
    if band_px < 1.08 * BAND_PX:
        return line
    strip = line.strip.with_band(baseline - _BASELINE * band_px, baseline + (1 - _BASELINE) * band_px)
    (again,) = read_strips([strip], line.alphabet)
    return again if again.legibility > line.legibility - 0.1 else line
