"""How alike characters look, from vectors that the glyph model gave their rendered glyphs."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dictionaries.language.profiles import DATA

SCALE = 256
"""Unit vectors are stored times this, as bytes."""


class Shapes:
    def __init__(self) -> None:
        codes = np.load(DATA / "shape_codes.npy")
        self._vectors = np.asarray(np.load(DATA / "shapes.npy", mmap_mode="r"))
        # Row 0 is all zeros: an unknown character is like no other.
        self._rows = np.zeros(0x10001, np.int32)
        self._rows[codes] = np.arange(len(codes))

    def vectors(self, codes: NDArray[Any]) -> NDArray[np.float32]:
        return np.asarray(self._vectors[self._rows[np.minimum(codes, 0x10000)]] / np.float32(SCALE))

    def likenesses(self, codes: NDArray[Any], others: NDArray[Any]) -> NDArray[np.float32]:
        """Return the cosine of each pair: near 0 for unrelated characters, over 0.5 for look-alikes."""
        return np.asarray(np.einsum("...i,...i->...", self.vectors(codes), self.vectors(others)))

    def likeness(self, char: str, other: str) -> float:
        return float(self.likenesses(np.array(ord(char)), np.array(ord(other))))


@cache
def shapes() -> Shapes:
    return Shapes()
