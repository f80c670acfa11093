"""The array types that pictures and measurements come in, and the runs in a row of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]
Floats = NDArray[np.float32]


def inked_stretches(is_inked: Pixels) -> Pixels:
    """Return the start and end of each run of inked columns."""
    return np.flatnonzero(np.diff(is_inked, prepend=False, append=False)).reshape(-1, 2)
