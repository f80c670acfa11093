"""Local stroke direction features and their similarity (Zhu, Hong and Hull 1997, section 2)."""

from __future__ import annotations

from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from spotter.pixels import Floats, Pixels

SIZE = 32
_GRID = 8

_thread_pools = cache(ThreadpoolController)


def _runs(pictures: Pixels, shift: int) -> Pixels:
    """Return the length of the black run through each pixel, going down and `shift` to the right."""
    down, up = np.zeros((2, len(pictures), SIZE + 2, SIZE + 2), np.uint8)
    for row in range(SIZE):
        down[:, row + 1, 1:-1] = (down[:, row, 1 - shift : SIZE + 1 - shift] + 1) * pictures[:, row]
        up[:, -row - 2, 1:-1] = (up[:, -row - 1, 1 + shift : SIZE + 1 + shift] + 1) * pictures[:, -row - 1]
    return np.asarray((down + up)[:, 1:-1, 1:-1] - pictures)


def features(pictures: Pixels) -> Floats:
    """Return 256 numbers for each binary picture: four directions' shares of the run lengths on an 8×8 grid."""
    across = _runs(pictures.transpose(0, 2, 1), 0).transpose(0, 2, 1)
    runs = np.stack([across, *(_runs(pictures, shift) for shift in (0, 1, -1))], axis=1).astype(np.float32)
    runs **= 3  # Nearly all goes to the longest run, so that the stroke's weight matters little.
    shares = runs / runs.sum(axis=1, keepdims=True).clip(1)
    # Each cell of the grid also takes in half of its neighbours, so that a stroke on a border is not lost.
    centres = (np.arange(_GRID) + 0.5) * SIZE / _GRID - 0.5
    pooling = (1 - np.abs(np.arange(SIZE) - centres[:, None]) * _GRID / SIZE).clip(0).astype(np.float32)
    # The square root keeps a few heavy strokes from outweighing the rest.
    pooled = np.sqrt(pooling @ shares @ pooling.T).reshape(len(pictures), 4 * _GRID**2)
    return np.asarray(pooled / np.linalg.norm(pooled, axis=1, keepdims=True).clip(1e-6), np.float32)


def similarity(left: Floats, right: Floats) -> Floats:
    """Return 2 Σxy / (Σx² + Σy²) for every pair of rows."""
    squares = np.square(left).sum(axis=1)[:, None] + np.square(right).sum(axis=1)
    # Pages run in parallel already, and idle BLAS threads spin.
    with _thread_pools().limit(limits=1):
        return np.asarray(2 * (left @ right.T) / squares.clip(1e-6))
