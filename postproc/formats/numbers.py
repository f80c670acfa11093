"""Numbers and boxes from other programs' files, which are often sloppy: what makes no sense becomes None."""

from __future__ import annotations

import math
from collections.abc import Iterable

from spotter.boxes import Box, union

PER_CENT = 100
_LARGEST = 1e9
"""Far beyond any page, and still safe in the arithmetic on boxes."""


def number(value: str | None) -> float | None:
    try:
        parsed = float(value or "")
    except ValueError:
        return None
    return parsed if math.isfinite(parsed) and abs(parsed) < _LARGEST else None


def whole_number(value: str | None) -> int | None:
    return None if (parsed := number(value)) is None else round(parsed)


def quarter_turn(degrees: str | None, clockwise: bool = True) -> int:
    """Return the nearest of 0, 90, 180 and 270 degrees clockwise. `clockwise` is how the file counts."""
    return round((number(degrees) or 0) / 90) * (90 if clockwise else -90) % 360


def share(value: str | None, whole: float = 1) -> float | None:
    """Return a confidence as a share from 0 to 1."""
    parsed = number(value)
    return parsed / whole if parsed is not None and 0 <= parsed <= whole else None


def points(coordinates: Iterable[str], scale: float = 1) -> tuple[tuple[int, int], ...]:
    """Return the points that are given as x, y, x, y and so on."""
    values = [round(value * scale) for text in coordinates if (value := number(text)) is not None]
    return tuple(zip(values[::2], values[1::2], strict=False))


def bounding_box(coordinates: Iterable[str]) -> Box | None:
    """Return the box around two or more points."""
    found = points(coordinates)
    return union(Box(x, y, x, y) for x, y in found) if len(found) >= 2 else None
