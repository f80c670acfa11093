"""The two stages of character matching in Lu and Tan 2004, section 3."""

from __future__ import annotations

import cv2
import numpy as np

from spotter.arrays import Floats, Indices, Pixels
from spotter.matchers.bitmaps import normalised

SIZE = 32
_PAPERS_SIZE = 16
"""That cannot hold a dense character's strokes. Distances are still given in its pixels."""
_GRID = 4
_INK_EMS = 0.92
"""The longer side of a usual character's ink."""
_WINDOW_EMS = (0.65, 1.2)
"""Wide limits, so that Kai's small hearts and long tails come out like Song's strokes."""


def _part_weights() -> Floats:
    """Equation 11: the corners weigh twice the heart, and three times the periphery."""
    outer = np.abs(np.arange(SIZE) - (SIZE - 1) / 2) > SIZE / 4
    return np.where(outer[:, None] & outer, 6, np.where(outer[:, None] | outer, 2, 3)).astype(np.float32)


def _fuzzy_weights() -> Floats:
    """Fig. 3: the weight of each row of edges in each row of the grid. It is flat in the middle, and fades outside."""
    centres = (np.arange(_GRID) + 0.5) * (SIZE + 1) / _GRID - 0.5
    weights = (1.5 - 2 * np.abs(np.arange(SIZE + 1) - centres[:, None]) * _GRID / SIZE).clip(0, 1)
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)  # Equation 4.


WEIGHTED = _part_weights()
UNWEIGHTED = np.ones((SIZE, SIZE), np.float32)
"""With these the distance is Dubuisson and Jain's modified Hausdorff distance, equation 8."""
_FUZZY = _fuzzy_weights()


def binary_picture(ink: Pixels) -> Pixels:
    """Normalise a character that is cut to its box. Without layout analysis, only the box tells its size."""
    return normalised(ink, max(ink.shape) / _INK_EMS, SIZE, _WINDOW_EMS)


class Pictures:
    """Binary characters, each as one row of what the two stages compare."""

    def __init__(self, pictures: list[Pixels], weights: Floats = WEIGHTED) -> None:
        black = np.array(pictures, bool).reshape(-1, SIZE, SIZE)
        self.densities = _edge_densities(black)
        weighted = (black * weights).reshape(-1, SIZE * SIZE)
        self.shares = weighted / weighted.sum(axis=1, keepdims=True).clip(1)
        """Equation 10: each black pixel's share of the character's weight."""
        maps = [cv2.distanceTransform(white, cv2.DIST_L1, 3) for white in (~black).astype(np.uint8)]
        self.to_black = np.array(maps, np.float32).reshape(-1, SIZE * SIZE).clip(max=SIZE)
        """Equation 5: the city-block distance from each pixel to the nearest black one."""


def _edge_densities(black: Pixels) -> Floats:
    """Equations 2 and 3: the density of stroke edges on a 4×4 grid with fuzzy, overlapping borders."""
    framed = np.zeros((len(black), SIZE + 2, SIZE + 2), bool)
    framed[:, 1:-1, 1:-1] = black
    here = framed[:, :-1, :-1]
    edges = (here ^ framed[:, 1:, :-1]) | (here ^ framed[:, :-1, 1:]) | (here ^ framed[:, 1:, 1:])
    return np.asarray(_FUZZY @ edges.astype(np.float32) @ _FUZZY.T).reshape(-1, _GRID * _GRID)


def coarse_distances(pictures: Pictures, templates: Pictures) -> Floats:
    """Return the root mean square difference in density, as pictures × templates."""
    return np.asarray(np.sqrt(np.square(pictures.densities[:, None] - templates.densities).mean(axis=-1)))


def hausdorff(pictures: Pictures, templates: Pictures, rows: Indices | slice = slice(None)) -> Floats:
    """Equations 6 and 9: the larger of the two weighted mean distances, as the pictures in `rows` × templates."""
    there, back = pictures.shares[rows] @ templates.to_black.T, pictures.to_black[rows] @ templates.shares.T
    return np.asarray(np.maximum(there, back) * np.float32(_PAPERS_SIZE / SIZE))
