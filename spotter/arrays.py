"""The array types that pictures and measurements come in, and the runs in a row of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]
"""A picture or a map: rows, columns and perhaps channels."""
Mask = NDArray[Any]
"""True or false for each element of another array."""
Points = NDArray[Any]
"""(x, y) in the last axis."""
Indices = NDArray[Any]
"""Places in another array."""
ClassIds = NDArray[Any]
"""Numbers of glyph classes."""
Numbers = NDArray[Any]
"""Measurements of any precision, such as distances or counts."""
Floats = NDArray[np.float32]


def inked_stretches(is_inked: Pixels) -> Pixels:
    """Return the start and end of each run of inked columns."""
    return np.flatnonzero(np.diff(is_inked, prepend=False, append=False)).reshape(-1, 2)
