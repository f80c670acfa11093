"""Numbers and boxes from other programs' files, which are often sloppy: what makes no sense becomes None."""

from __future__ import annotations

import math
from collections.abc import Iterable

from spotter.boxes import Box

PER_CENT = 100
_LARGEST = 1e9
"""Far beyond any page, and still safe in the arithmetic on boxes."""


def number(value: str | None) -> float | None:
    try:
        parsed = float(value or "")
    except ValueError:
        return None
    return parsed if math.isfinite(parsed) and abs(parsed) < _LARGEST else None


def share(value: str | None, whole: float = 1) -> float | None:
    """Return a confidence as a share from 0 to 1."""
    parsed = number(value)
    return parsed / whole if parsed is not None and 0 <= parsed <= whole else None


def bounding_box(coordinates: Iterable[str]) -> Box | None:
    """Return the box around two or more points, given as x, y, x, y and so on."""
    values = [round(value) for text in coordinates if (value := number(text)) is not None]
    xs, ys = values[::2], values[1::2]
    return Box(min(xs), min(ys), max(xs), max(ys)) if len(ys) >= 2 else None
