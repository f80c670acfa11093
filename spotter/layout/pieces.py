"""Lines and rules as plain rectangles on the levelled page, seen along each direction of writing."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Mask, Numbers, Points
from spotter.layout.deskewing import Deskewing
from spotter.layout.tracks import Track

_SHORTEST = 0.8
"""A narrow digit still takes up most of a square."""
_SQUARES_A_CHARACTER, _MOST_SQUARES = 4, 4e6
"""Of the grid that holds the rules. The limit bounds the memory for a huge page of tiny type."""
LEVEL, DOWNWARD, UPWARD = 0, 1, 3
"""Directions of writing, in quarter turns clockwise. Vertical text runs downward, and sideways text either way."""


class Piece(NamedTuple):
    """A line, or a part of one. `start` and `end` run with the writing, `low` and `high` from line to line."""

    start: float
    end: float
    low: float
    high: float
    number: int
    """Its place among the tracks."""
    size: float
    crosses: bool
    """Whether its own text runs another way."""
    is_single: bool
    is_figure: bool
    """Whether it is mostly digits and signs."""
    is_table: bool = False
    """Whether it stands for a whole table."""
    turns: int = LEVEL
    """The direction of its own text on the page."""

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def in_row_with(self, other: Piece) -> bool:
        shared = min(self.high, other.high) - max(self.low, other.low)
        return shared > 0.5 * min(self.high - self.low, other.high - other.low)

    def shared_length(self, other: Piece) -> float:
        return min(self.end, other.end) - max(self.start, other.start)


@dataclass(frozen=True)
class View:
    """The levelled page for one direction of writing, turned so that this writing runs as level writing does."""

    turns: int
    pieces: list[Piece]
    _rules: Mask
    """1 in each square of a grid that a rule crosses."""
    _origin: Points
    _square: float

    @property
    def vertical(self) -> bool:
        return self.turns != LEVEL

    def ruled_along(self, start: float, end: float, low: float, high: float) -> float:
        """Return the share of the way from start to end that a rule runs between low and high."""
        window = self._window(start, end, low, high)
        return float(window.any(axis=0).mean()) if window.size else 0.0

    def ruled_across(self, start: float, end: float, low: float, high: float) -> float:
        """Return the share of the way from low to high that a rule runs between start and end."""
        window = self._window(start, end, low, high)
        return float(window.any(axis=1).mean()) if window.size else 0.0

    @cached_property
    def has_rules_across(self) -> bool:
        """Whether some rule runs across the writing for more than a line."""
        bar = np.ones((_SQUARES_A_CHARACTER + 2, 1), np.uint8)
        return bool(cv2.erode(cv2.dilate(self._rules, np.ones((1, 2), np.uint8)), bar, borderValue=[0]).any())

    def _window(self, start: float, end: float, low: float, high: float) -> Mask:
        left, right = (max(0, int((place - self._origin[0]) / self._square)) for place in (start, end))
        top, bottom = (max(0, int((place - self._origin[1]) / self._square)) for place in (low, high))
        return self._rules[top : bottom + 1, left : right + 1]


class Views(NamedTuple):
    level: View
    vertical: View
    deskewing: Deskewing
    upward: View | None = None
    """Only where some text runs that way."""

    @property
    def by_turns(self) -> dict[int, View]:
        return {view.turns: view for view in (self.level, self.vertical, self.upward) if view}


def turned(points: Points, turns: int) -> Points:
    """Return points of the level view in that of another direction. Negative turns lead back."""
    for _ in range(turns % 4):
        points = points[..., ::-1] * (1, -1)
    return points


def runs_vertically(tracks: list[Track]) -> bool:
    """Whether more characters follow another downwards than rightwards."""
    return sum((track.characters - 1) * (1 if track.vertical else -1) for track in tracks if not track.is_single) > 0


def views(tracks: list[Track], rule_points: Points, figures: set[int], level: Deskewing | None = None) -> Views:
    """Return the page as each direction of writing sees it. `figures` has the numbers of such tracks."""
    directions = list(map(_direction, tracks))
    if not level:
        forwards = [
            track.backwards() if turns == UPWARD else track for track, turns in zip(tracks, directions, strict=True)
        ]
        level = Deskewing(forwards, runs_vertically(tracks))
    thirds = level(np.concatenate([track.points_at(np.array([0, 0.5, 1]) * track.length) for track in tracks]))
    boxes = np.array(list(map(_rectangle, tracks, thirds.reshape(-1, 3, 2).tolist())))
    rules = level(rule_points)

    def view(turns: int) -> View:
        ranges = np.sort(turned(boxes.swapaxes(1, 2), turns).swapaxes(1, 2))
        pieces = [
            Piece(
                start,
                end,
                low,
                high,
                number,
                track.thickness,
                own != turns and not track.is_single,
                track.is_single,
                number in figures,
                turns=own,
            )
            for number, (track, own, ((start, end), (low, high))) in enumerate(
                zip(tracks, directions, ranges.tolist(), strict=True)
            )
        ]
        return _view(turns, pieces, ranges, turned(rules, turns))

    return Views(view(LEVEL), view(DOWNWARD), level, view(UPWARD) if UPWARD in directions else None)


def _direction(track: Track) -> int:
    if not track.vertical:
        return LEVEL
    return UPWARD if track.on_its_side and track.points[-1, 1] < track.points[0, 1] else DOWNWARD


def _rectangle(track: Track, points: list[list[float]]) -> list[tuple[float, float]]:
    """Return the range of x and that of y, from the levelled points of the track's ends and its centre."""
    xs, ys = zip(*points, strict=True)
    along, across = (ys, xs) if track.vertical else (xs, ys)
    centre, reach = (min(along) + max(along)) / 2, max(max(along) - min(along), _SHORTEST * track.thickness) / 2
    middle, half = fmean(across), track.thickness / 2
    ranges = [(centre - reach, centre + reach), (middle - half, middle + half)]
    return ranges[::-1] if track.vertical else ranges


def _view(turns: int, pieces: list[Piece], boxes: Numbers, rules: Points) -> View:
    origin, extent = boxes.min(axis=(0, 2)), boxes.max(axis=(0, 2)) - boxes.min(axis=(0, 2))
    square = median(piece.size for piece in pieces) / _SQUARES_A_CHARACTER
    square = max(square, float(np.sqrt(extent.prod() / _MOST_SQUARES)))
    grid = np.zeros((extent[::-1] / square + 1).astype(int), np.uint8)
    squares = np.floor((rules - origin) / square).astype(int)
    columns, rows = squares[((squares >= 0) & (squares < grid.shape[::-1])).all(axis=1)].T
    grid[rows, columns] = 1
    # The network's points can be further apart than these squares.
    return View(turns, pieces, cv2.morphologyEx(grid, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8)), origin, square)
