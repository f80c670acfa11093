"""Tells horizontal from vertical text by how closely characters follow each other."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from spotter.layout.ink import Pixels
from spotter.layout.marks import Marks

_EM_CELLS = 12
_GAPS_CELLS = (1, 2, 4, 6, 9)
_SURE_RATIO = 1.7
_OVERRULING_RATIO = 2.2


@dataclass(frozen=True)
class Directions:
    blocks: Pixels
    """A reduced map of the page that numbers its blocks of text."""
    cell_px: float
    chaining: Pixels
    """For horizontal, then vertical: how many of each block's cells chain into long runs, over all gaps."""
    areas: Pixels
    taller_than_wide: bool

    @property
    def vertical(self) -> bool:
        across, down = self.chaining.sum(axis=1)
        return bool(down > across) if across + down else self.taller_than_wide

    @property
    def sure(self) -> bool:
        low, high = sorted(self.chaining.sum(axis=1))
        return bool(high > _SURE_RATIO * low or not high)

    def crossing_blocks(self, vertical: bool) -> Pixels:
        """Return the blocks that clearly run against the page's direction."""
        along, against = self.chaining[int(vertical)], self.chaining[int(not vertical)]
        # List labels stacked at the line pitch chain too, but only over the widest gaps.
        return np.flatnonzero((against > _OVERRULING_RATIO * along) & (against > 2.4 * self.areas))


def measure(marks: Marks, em_px: float) -> Directions:
    cell_px = em_px / _EM_CELLS
    shape = [int(length / cell_px) + 2 for length in marks.text.shape]
    filled = np.zeros(shape, np.uint8)
    corners = np.rint(np.hstack([marks.boxes[:, :2], marks.boxes[:, :2] + marks.boxes[:, 2:]]) / cell_px).astype(int)
    for left, top, right, bottom in corners.tolist():
        filled[top : max(bottom, top + 1), left : max(right, left + 1)] = 1
    grown = cv2.dilate(filled, np.ones((_EM_CELLS + 1, _EM_CELLS + 1), np.uint8))
    if marks.rules.any():
        rows, columns = (np.array(np.nonzero(marks.rules)) / cell_px).astype(int)
        grown[rows, columns] = 0
    count, blocks = cv2.connectedComponents(grown, connectivity=4)
    inked = filled > 0
    owners, chaining = blocks[inked], np.zeros((2, count))
    for vertical in (False, True):
        turned = np.ascontiguousarray(filled.T) if vertical else filled
        total: Pixels = np.zeros_like(turned)
        for gap in _GAPS_CELLS:
            kernel = np.ones((1, gap + 1), np.uint8)
            joined = cv2.erode(cv2.dilate(turned, kernel, anchor=(0, 0)), kernel, anchor=(gap, 0))
            total += cv2.morphologyEx(joined, cv2.MORPH_OPEN, np.ones((1, 3 * _EM_CELLS + 1), np.uint8), borderValue=0)
        chaining[int(vertical)] = np.bincount(owners, (total.T if vertical else total)[inked], count)
    chaining[:, 0] = 0
    _, _, width, height = cv2.boundingRect(filled)
    return Directions(blocks, cell_px, chaining, np.bincount(owners, minlength=count), height > 1.5 * width)
