"""How alike characters look, from vectors that the glyph model gave their rendered glyphs."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import DATA

SCALE = 256
"""Unit vectors are stored times this, as bytes."""
_BEYOND_THE_BMP = 0x10000
"""This one code stands for all of the higher planes, which have no vectors."""
_BATCH = 1024
"""So many pairs of vectors stay in the processor's cache."""


class Shapes:
    def __init__(self) -> None:
        codes = np.load(DATA / "shape_codes.npy")
        self._vectors = np.asarray(np.load(DATA / "shapes.npy", mmap_mode="r"))
        # Row 0 is all zeros: an unknown character is like no other.
        self._rows = np.zeros(_BEYOND_THE_BMP + 1, np.int32)
        self._rows[codes] = np.arange(len(codes))

    def vectors(self, codes: NDArray[Any]) -> NDArray[np.float32]:
        return np.asarray(self._vectors[self._rows[np.minimum(codes, _BEYOND_THE_BMP)]] / np.float32(SCALE))

    def likenesses(self, codes: NDArray[Any], others: NDArray[Any]) -> NDArray[np.float32]:
        """Return the cosine of each pair: near 0 for unrelated characters, over 0.5 for look-alikes."""
        rows, other_rows = (self._rows.take(side, mode="clip") for side in np.broadcast_arrays(codes, others))
        products = np.empty(rows.size, np.float32)
        for batch in (slice(start, start + _BATCH) for start in range(0, rows.size, _BATCH)):
            first, second = (self._vectors[side.flat[batch]].astype(np.float32) for side in (rows, other_rows))
            products[batch] = np.einsum("ij,ij->i", first, second)
        return products.reshape(rows.shape) / np.float32(SCALE**2)

    def likeness(self, char: str, other: str) -> float:
        first, second = (self._vectors[self._rows[min(ord(side), _BEYOND_THE_BMP)]] for side in (char, other))
        return float(first.astype(np.float32) @ second) / SCALE**2


@cache
def shapes() -> Shapes:
    return Shapes()
