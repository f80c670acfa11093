"""Runs the line finder's network over a page at one scale."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

from spotter.arrays import Floats, Pixels, Points
from spotter.inference import session

USUAL_THICKNESS_PX = 16
"""The network gives a line's thickness as the log of its ratio to this."""
SQUARE_PX = 2
"""The network's input pixels to a square of the maps, each way."""
CORE_CHANNELS, THICKNESS_CHANNEL, LIGHT_CHANNEL, RULE_CHANNEL = slice(8), 8, 9, 10
"""Of the network's output. The cores of two directions take 2×2 squares at each of its steps."""
_STEP_PX = 2 * SQUARE_PX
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
    """What the network sees at each square. All but `cores` have half as many squares each way."""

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

    def to_page(self, squares: Points) -> Points:
        """Map (x, y) in squares, where a square's centre is at a half, to the page's pixels."""
        return (squares * SQUARE_PX - _BORDER_PX) / self.scale

    def rule_points(self) -> Points:
        rows, columns = np.nonzero(self.rule_odds > _RULE_ODDS)
        return self.to_page(2.0 * np.stack([columns, rows], axis=1) + 1)


def look(picture: Pixels, scale: float) -> Maps:
    """Return the maps of a grey or RGB picture, resized by the scale."""
    small = _resized(picture, scale)
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY) if small.ndim == 3 else small
    out = _run_in_tiles(_on_paper(small))
    rows, columns = out.shape[1:]
    chances = 1 / (1 + np.exp(-out[CORE_CHANNELS].clip(-20, 20)))
    cores = chances.reshape(2, 2, 2, rows, columns).transpose(0, 3, 1, 4, 2).reshape(2, 2 * rows, 2 * columns)
    return Maps(cores, out[THICKNESS_CHANNEL], out[LIGHT_CHANNEL], out[RULE_CHANNEL], scale, grey)


def _on_paper(picture: Pixels) -> Pixels:
    """Add the border, in the colour of the picture's edges."""
    edges = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])
    paper = np.atleast_1d(np.median(edges, axis=0)).tolist()
    below, right = (_BORDER_PX + -(length + 2 * _BORDER_PX) % _STRIDE_PX for length in picture.shape[:2])
    return cv2.copyMakeBorder(picture, _BORDER_PX, below, _BORDER_PX, right, cv2.BORDER_CONSTANT, value=paper)


def _run_in_tiles(picture: Pixels) -> Floats:
    height, width = picture.shape[:2]
    out = np.empty((RULE_CHANNEL + 1, height // _STEP_PX, width // _STEP_PX), np.float32)
    for (top, first_row), (left, first_column) in product(_tiles(height), _tiles(width)):
        tile = _run(picture[top : top + _TILE_PX, left : left + _TILE_PX])
        target = out[:, top // _STEP_PX :, left // _STEP_PX :][:, : tile.shape[1], : tile.shape[2]]
        trusted = np.s_[:, first_row // _STEP_PX :, first_column // _STEP_PX :]
        target[trusted] = tile[trusted]
    return out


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
