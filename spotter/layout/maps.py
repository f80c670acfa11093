"""Runs the line finder's network over a page at one scale."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from spotter.inference import session
from spotter.pixels import Floats, Pixels

USUAL_THICKNESS_PX = 16
"""The network gives a line's thickness as the log of its ratio to this."""
CELL_PX = 2
"""The network's input pixels to a cell of the maps, each way."""
_STRIDE_PX = 32
"""The input's sides must be multiples of the network's coarsest step."""
_BORDER_PX = 16
"""Paper added around the page, since text may touch the edge of a crop."""
_RULE_ODDS = -1.6
"""Low, since the network is shy of rules that run close to text, and those matter most."""
_TILE_PX, _OVERLAP_PX = 1280, 96
"""Larger pages go through in overlapping tiles, which bounds the memory."""


@dataclass(frozen=True)
class Maps:
    """What the network sees at each cell. All but `cores` have half as many cells each way."""

    cores: Floats
    """The chance of being in the middle half of a level line, and of an upright one."""
    log_thickness: Floats
    light_odds: Floats
    """Log odds that the text is lighter than its ground."""
    rule_odds: Floats
    scale: float
    """The network's input pixels to one of the page's."""
    grey: Pixels
    """The page at that scale."""

    def to_page(self, cells: Pixels) -> Pixels:
        """Map (x, y) in cells, where a cell's centre is at a half, to the page's pixels."""
        return (cells * CELL_PX - _BORDER_PX) / self.scale

    def rule_points(self) -> Pixels:
        rows, columns = np.nonzero(self.rule_odds > _RULE_ODDS)
        return self.to_page(2.0 * np.stack([columns, rows], axis=1) + 1)


def look(picture: Pixels, scale: float) -> Maps:
    """Return the maps of a grey or RGB picture, resized by the scale."""
    small = _resized(picture, scale)
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY) if small.ndim == 3 else small
    edge = np.concatenate([small[0], small[-1], small[:, 0], small[:, -1]])
    paper = np.atleast_1d(np.median(edge, axis=0)).tolist()
    below, right = (_BORDER_PX + -(length + 2 * _BORDER_PX) % _STRIDE_PX for length in small.shape[:2])
    small = cv2.copyMakeBorder(small, _BORDER_PX, below, _BORDER_PX, right, cv2.BORDER_CONSTANT, value=paper)
    out = np.empty((11, small.shape[0] // 4, small.shape[1] // 4), np.float32)
    for top, first_row in _tiles(small.shape[0]):
        for left, first_column in _tiles(small.shape[1]):
            tile = _run(small[top : top + _TILE_PX, left : left + _TILE_PX])[:, first_row // 4 :, first_column // 4 :]
            out[:, (top + first_row) // 4 :, (left + first_column) // 4 :][:, : tile.shape[1], : tile.shape[2]] = tile
    rows, columns = out.shape[1:]
    chances = 1 / (1 + np.exp(-out[:8].clip(-20, 20)))
    cores = chances.reshape(2, 2, 2, rows, columns).transpose(0, 3, 1, 4, 2).reshape(2, 2 * rows, 2 * columns)
    return Maps(cores, out[8], out[9], out[10], scale, grey)


def _resized(picture: Pixels, scale: float) -> Pixels:
    # Halving is many times quicker than averaging areas at an odd ratio, and as good up to the last step.
    while scale <= 0.5 and min(picture.shape[:2]) > 1:
        picture, scale = cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), 2 * scale
    if min(picture.shape[:2]) * scale < 1:
        return picture[:1, :1]
    return cv2.resize(
        picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR
    )


def _tiles(length_px: int) -> list[tuple[int, int]]:
    """Return where each tile starts, and how much of its start the tile before has seen better."""
    starts = range(0, max(1, length_px - 2 * _OVERLAP_PX), _TILE_PX - 2 * _OVERLAP_PX)
    return [(start, _OVERLAP_PX if start else 0) for start in starts]


def _run(tile: Pixels) -> Floats:
    inputs = np.empty((1, 3, *tile.shape[:2]), np.float32)
    np.multiply(tile.transpose(2, 0, 1) if tile.ndim == 3 else tile, np.float32(1 / 255), out=inputs[0])
    return np.asarray(session("line_finder.onnx").run(None, {"input": inputs})[0][0])
