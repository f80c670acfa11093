"""The two stages of character matching in Lu and Tan 2004, section 3."""

from __future__ import annotations

from functools import cached_property

import cv2
import numpy as np

from spotter.pixels import Pixels

SIZE = 32
"""The paper's 16 pixels cannot hold a dense character's strokes. Distances are still given in its pixels."""
_GRID = 4


def _part_weights() -> Pixels:
    """Equation 11: the corners weigh twice the heart, and three times the periphery."""
    outer = np.abs(np.arange(SIZE) - (SIZE - 1) / 2) > SIZE / 4
    return np.where(outer[:, None] & outer, 6, np.where(outer[:, None] | outer, 2, 3)).astype(np.float32).ravel()


WEIGHTED = _part_weights()
UNWEIGHTED = np.ones(SIZE * SIZE, np.float32)
"""With these the distance is Dubuisson and Jain's modified Hausdorff distance."""
_CENTRES = (np.arange(_GRID) + 0.5) * (SIZE + 1) / _GRID - 0.5
_FUZZY = (1.5 - 2 * np.abs(np.arange(SIZE + 1) - _CENTRES[:, None]) * _GRID / SIZE).clip(0, 1).astype(np.float32)
_FUZZY /= _FUZZY.sum(axis=1, keepdims=True)


class Picture:
    """A normalised binary character. Its distance map is made only if the coarse stage lets it through."""

    def __init__(self, pixels: Pixels) -> None:
        self.pixels = pixels

    @cached_property
    def density(self) -> Pixels:
        """Equations 2 to 4: the density of stroke edges on a 4×4 grid with fuzzy, overlapping borders."""
        framed = np.zeros((SIZE + 2, SIZE + 2), bool)
        framed[1:-1, 1:-1] = self.pixels
        own = framed[:-1, :-1]
        edges = (own ^ framed[1:, :-1]) | (own ^ framed[:-1, 1:]) | (own ^ framed[1:, 1:])
        return np.asarray(_FUZZY @ edges.astype(np.float32) @ _FUZZY.T).ravel()

    @cached_property
    def points(self) -> Pixels:
        return np.flatnonzero(self.pixels)

    @cached_property
    def distances(self) -> Pixels:
        """The city-block distance from each pixel to the nearest black one."""
        return cv2.distanceTransform((~self.pixels).astype(np.uint8), cv2.DIST_L1, 3).ravel().clip(max=SIZE)


def coarse_distance(densities: Pixels, template: Picture) -> Pixels:
    return np.asarray(np.sqrt(np.square(densities - template.density).mean(axis=-1)))


def hausdorff(one: Picture, other: Picture, weights: Pixels = WEIGHTED) -> float:
    """Equations 6 and 9: the larger of the two weighted mean distances."""
    if not len(one.points) or not len(other.points):
        return float(SIZE)
    directed = (
        weights[a.points] @ b.distances[a.points] / weights[a.points].sum() for a, b in ((one, other), (other, one))
    )
    return float(max(directed)) * 16 / SIZE
