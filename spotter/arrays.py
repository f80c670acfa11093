"""The array types that pictures and measurements come in, and the runs in a row of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.arrays import Floats, Indices, Mask, Numbers

__all__ = ["Boxes", "ClassIds", "Floats", "Indices", "Mask", "Numbers", "Pixels", "Points", "inked_stretches"]

Pixels = NDArray[Any]
"""A picture or a map: rows, columns and perhaps channels."""
Points = NDArray[Any]
"""(x, y) in the last axis."""
Boxes = NDArray[Any]
"""(left, top, right, bottom) in the last axis."""
ClassIds = NDArray[Any]
"""Numbers of glyph classes."""


def inked_stretches(is_inked: Mask) -> Indices:
    """Return the start and end of each run of inked columns."""
    return np.flatnonzero(np.diff(is_inked, prepend=False, append=False)).reshape(-1, 2)
