"""The array types that text and measurements come in. `spotter.arrays` adds those of pictures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[Any]
"""Code points."""
Keys = NDArray[Any]
"""Several code points in each number, packed or hashed."""
Mask = NDArray[Any]
"""True or false for each element of another array."""
Indices = NDArray[Any]
"""Places in another array."""
Numbers = NDArray[Any]
"""Measurements of any precision, such as distances or counts."""
Floats = NDArray[np.float32]
