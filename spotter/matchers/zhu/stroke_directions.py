"""Local stroke direction features and their similarity (Zhu, Hong and Hull 1997, section 2)."""

from __future__ import annotations

from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from spotter.arrays import Floats, Numbers, Pixels

SIZE = 32
"""The side of the pictures that features are taken from."""
_GRID = 8
FEATURES = 4 * _GRID**2
_RUN_POWER = 3
"""The paper shares a pixel out by the run lengths. With their cubes nearly all goes to the longest run, so that the
stroke's weight matters little."""
_TINY = 1e-6

_thread_pools = cache(ThreadpoolController)


def _runs_down(pictures: Pixels, shift: int) -> Numbers:
    """Return the length of the black run through each pixel, going down and `shift` to the right."""
    from_above, from_below = np.zeros((2, len(pictures), SIZE + 2, SIZE + 2), np.uint8)
    for row in range(SIZE):
        from_above[:, row + 1, 1:-1] = (from_above[:, row, 1 - shift : SIZE + 1 - shift] + 1) * pictures[:, row]
        below = from_below[:, -row - 1, 1 + shift : SIZE + 1 + shift]
        from_below[:, -row - 2, 1:-1] = (below + 1) * pictures[:, -row - 1]
    return np.asarray((from_above + from_below)[:, 1:-1, 1:-1] - pictures)  # Both have counted the pixel itself.


def run_lengths(pictures: Pixels) -> Numbers:
    """Return pictures × directions × rows × columns. The directions are —, |, \\ and /."""
    across = _runs_down(pictures.transpose(0, 2, 1), 0).transpose(0, 2, 1)
    return np.stack([across, *(_runs_down(pictures, shift) for shift in (0, 1, -1))], axis=1)


def features(pictures: Pixels) -> Floats:
    """Return a unit vector for each binary picture: the four directions' shares of the runs on an 8×8 grid."""
    runs = run_lengths(pictures).astype(np.float32) ** _RUN_POWER
    shares = runs / runs.sum(axis=1, keepdims=True).clip(1)
    # Each square of the grid also takes in half of its neighbours, so that a stroke on a border is not lost.
    centres = (np.arange(_GRID) + 0.5) * SIZE / _GRID - 0.5
    pooling = (1 - np.abs(np.arange(SIZE) - centres[:, None]) * _GRID / SIZE).clip(0).astype(np.float32)
    # The square root keeps a few heavy strokes from outweighing the rest.
    return unit_length(np.sqrt(pooling @ shares @ pooling.T).reshape(len(pictures), FEATURES))


def unit_length(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(_TINY), np.float32)


def similarity(left: Floats, right: Floats) -> Floats:
    """Return the paper's 2 Σxy / (Σx² + Σy²) for every pair of rows."""
    squares = np.square(left).sum(axis=1)[:, None] + np.square(right).sum(axis=1)
    # Pages run in parallel already, and idle BLAS threads spin.
    with _thread_pools().limit(limits=1):
        return np.asarray(2 * (left @ right.T) / squares.clip(_TINY))
