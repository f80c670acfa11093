"""Undoes a page's skew, perspective and curl, so that the reading order can be worked out on plain boxes."""

from __future__ import annotations

import numpy as np

from spotter.arrays import Points
from spotter.layout.tracks import Track

_POWERS = np.array([(along, across) for along in range(4) for across in range(3)])
"""The slope of the lines is a polynomial of the place, with these powers."""
_STIFFNESS = 0.03
"""Keeps that polynomial flat where the page has no lines to tell it otherwise."""
_SHEARS = np.linspace(-0.2, 0.2, 41)
_LEAST_GUIDE, _MOST_GUIDES = 3.5, 150
"""Shorter lines show no slope. The margins are judged on so many lines, since each end is compared with each."""
_FLAT_SLOPE, _STEEPEST_SLOPE = 0.006, 0.4
"""What is left after the turn, on a flat scan and at worst."""
_TEXT_REACH = 0.7
"""From the centre, in sizes of the text area. Beyond it, the page is taken to stay as it ends."""
_UNDOING_STEPS = 6


class Deskewing:
    """Maps a page's points to where they would lie on a flat, square scan."""

    def __init__(self, tracks: list[Track], vertical: bool) -> None:
        self._axes = np.s_[:, ::-1] if vertical else np.s_[:, :]
        self._centre, self._size, self._turn = np.zeros(2), 1.0, np.eye(2)
        self._terms, self._shear = np.zeros(len(_POWERS)), 0.0
        guides = [track for track in tracks if track.vertical == vertical and track.characters > _LEAST_GUIDE]
        if not guides:
            return
        points = np.concatenate([track.points[::2] for track in guides])[self._axes]
        tangents = np.concatenate([track.tangents[::2] for track in guides])[self._axes]
        # The slope of a short line is much less sure.
        weights = np.concatenate([np.full(len(track.points[::2]), track.characters**2) for track in guides])
        angle = np.quantile(np.arctan2(tangents[:, 1], tangents[:, 0]), 0.5, weights=weights, method="inverted_cdf")
        self._turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        self._centre, self._size = points.mean(axis=0), max(float(np.ptp(points, axis=0).max()), guides[0].length)
        places, tangents = (points - self._centre) @ self._turn / self._size, tangents @ self._turn
        slopes = (tangents[:, 1] / np.maximum(tangents[:, 0], 0.3)).clip(-_STEEPEST_SLOPE, _STEEPEST_SLOPE)
        if np.percentile(np.abs(slopes), 75) > _FLAT_SLOPE:
            basis = (places[:, None] ** _POWERS).prod(axis=2)
            terms = np.linalg.solve(basis.T @ basis + _STIFFNESS * np.eye(len(_POWERS)), basis.T @ slopes)
            # A table's short entries slant this way and that, on a page that is flat.
            if np.std(basis @ terms) > max(_FLAT_SLOPE, np.std(slopes - basis @ terms)):
                self._terms = terms
                self._shear = self._margin_slope(guides)

    def __call__(self, points: Points) -> Points:
        along, across = ((points[self._axes] - self._centre) @ self._turn / self._size).T
        if self._terms.any():
            # A line's height is the integral of its slope.
            x, y = (values.clip(-_TEXT_REACH, _TEXT_REACH)[:, None] for values in (along, across))
            across = across - (x ** (_POWERS[:, 0] + 1) / (_POWERS[:, 0] + 1) * y ** _POWERS[:, 1]) @ self._terms
        return (np.stack([along - self._shear * across, across], axis=1) * self._size)[self._axes]

    def undone(self, points: Points) -> Points:
        """Return the page's points that are mapped to these."""
        found = np.tile(self._centre[None][self._axes], (len(points), 1))
        # The map is a turn and little else, so each step removes most of what is left.
        for _ in range(_UNDOING_STEPS if self._terms.any() else 1):
            found = found + ((points - self(found))[self._axes] @ self._turn.T)[self._axes]
        return found

    def _margin_slope(self, guides: list[Track]) -> float:
        """Return the shear under which the lines' starts and ends stand most nearly above each other."""
        ends = np.concatenate([track.points[[0, -1]] for track in guides[:_MOST_GUIDES]])
        along, across = self(ends)[self._axes].T
        tolerance = 0.5 * np.median([track.thickness for track in guides])

        def agreement(shear: float) -> float:
            places = (along - shear * across) / tolerance
            # The last factor prefers the smaller shear where two agree equally.
            return float(np.exp(-np.square(places[:, None] - places)).sum() * (1 - abs(shear) / 2))

        return float(max(_SHEARS, key=agreement))
