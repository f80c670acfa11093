"""A track is where a line of text runs on the page: its middle, its thickness and its direction."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from spotter.arrays import Mask, Numbers, Points
from spotter.boxes import Box

USUAL_REACH = 0.75
"""How far beyond its ends a track may claim glyphs: a full stop can lie there."""
_LONGEST_SINGLE = 1.35
"""A wide character is shorter than this, and two are longer."""
_SURE_ODDS = 9.0
_POINTS_A_CHARACTER, _MOST_POINTS = 2, 400
_CHARACTERS_A_BEND, _HIGHEST_DEGREE = 6, 7
"""A curve that could bend more often would follow single glyphs."""
_CLOSE_FIT = 0.04
"""A curve this near to the measured middles, on average, needs no further bend."""
_PROBES_ALONG, _PROBES_ACROSS = (np.arange(20) + 1) / 21, np.array([-0.25, 0, 0.25])[:, None, None]
"""Where a track is probed for cover, in shares of its length and its thickness."""


@dataclass(frozen=True, eq=False)
class Track:
    points: Points
    """(x, y) along the middle, left to right or top to bottom."""
    thickness: float
    vertical: bool
    light: Numbers
    """At each point, the log odds that the text is lighter than its ground."""
    certainty: float = 1.0
    """The line finder's belief that this is text."""
    reach: tuple[float, float] = (USUAL_REACH, USUAL_REACH)
    on_its_side: bool = False
    """Whether an upright track holds level writing that is turned a quarter. Its points then follow the writing."""

    @classmethod
    def across(cls, box: Box, vertical: bool, light: bool, certainty: float = 1.0) -> Track:
        """Return the straight track that fills a box."""
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        points = [(x, box.top), (x, box.bottom)] if vertical else [(box.left, y), (box.right, y)]
        thickness, odds = box.width if vertical else box.height, _SURE_ODDS if light else -_SURE_ODDS
        return cls(np.array(points, float), thickness, vertical, np.full(2, odds), certainty)

    @cached_property
    def distances(self) -> Numbers:
        """Of each point from the start, along the track."""
        return np.concatenate([[0], np.abs(self._places[1:] - self._places[:-1]).cumsum()])

    @cached_property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def characters(self) -> float:
        """How many square characters would fill it."""
        return self.length / self.thickness

    @property
    def is_single(self) -> bool:
        """Whether it holds one character at most, and so has no direction of its own."""
        return self.characters < _LONGEST_SINGLE

    @cached_property
    def tangents(self) -> Points:
        return _as_pairs(self._headings)

    @cached_property
    def normals(self) -> Points:
        """Down from a level line, and to the right of an upright one."""
        return _as_pairs(self._headings * self._quarter_turn)

    @cached_property
    def outline(self) -> Points:
        half = self.normals * (self.thickness / 2)
        return np.concatenate([self.points - half, (self.points + half)[::-1]])

    @cached_property
    def box(self) -> Box:
        corners = np.concatenate([self.outline.min(axis=0), self.outline.max(axis=0)])
        return Box(*np.rint(corners).clip(0).astype(int).tolist())

    def between(self, start: float, end: float) -> Track:
        """Return the part between two distances from the start."""
        distances = stations((start, end), self.thickness)
        return replace(self, points=self.points_at(distances), light=np.interp(distances, self.distances, self.light))

    def backwards(self) -> Track:
        return replace(self, points=self.points[::-1], light=self.light[::-1], reach=self.reach[::-1])

    def turned_on_its_side(self, upwards: bool) -> Track:
        """Return an upright track as level writing that runs up or down the page."""
        return replace(self if self.runs_upwards == upwards else self.backwards(), on_its_side=True)

    @property
    def runs_upwards(self) -> bool:
        return bool(self.points[0, 1] > self.points[-1, 1])

    def at(self, distances: Numbers) -> tuple[Points, Points]:
        """Return the points and normals at these distances from the start. Beyond its ends it runs straight on."""
        beyond = distances - np.minimum(np.maximum(distances, 0), self.length)
        headings = np.interp(distances, self.distances, self._headings)
        places = np.interp(distances, self.distances, self._places) + headings * beyond
        return _as_pairs(places), _as_pairs(headings * self._quarter_turn)

    def points_at(self, distances: Numbers) -> Points:
        points, _ = self.at(distances)
        return points

    # As complex numbers x + iy, both coordinates are interpolated at once, and a turn is a product.

    @cached_property
    def _places(self) -> Numbers:
        return self.points[:, 0] + 1j * self.points[:, 1]

    @cached_property
    def _headings(self) -> Numbers:
        padded = np.concatenate([self._places[:1], self._places, self._places[-1:]])
        steps = padded[2:] - padded[:-2]
        return steps / np.abs(steps)

    @property
    def _quarter_turn(self) -> complex:
        return -1j if self.vertical and not self.on_its_side else 1j


def _as_pairs(numbers: Numbers) -> Points:
    return numbers.view(float).reshape(*numbers.shape, 2)


class Cover:
    """Which parts of a page some track covers, on a grid of the given shape and scale."""

    def __init__(self, tracks: list[Track], shape: tuple[int, ...], scale: float) -> None:
        self._scale, self._last_square = scale, np.subtract(shape[::-1], 1)
        self.mask = np.zeros(shape, np.uint8)
        for track in tracks:
            self.add(track)

    def add(self, track: Track) -> None:
        cv2.fillPoly(self.mask, [np.rint(track.outline * self._scale).astype(np.int32)], 1)

    def share(self, track: Track) -> float:
        """Return how much of the track is covered."""
        points, normals = track.at(_PROBES_ALONG * track.length)
        covered = self.holds(points + normals * track.thickness * _PROBES_ACROSS)
        return np.count_nonzero(covered) / covered.size

    def holds(self, points: Points) -> Mask:
        columns, rows = np.minimum(np.maximum((points * self._scale).astype(int), 0), self._last_square).T
        return self.mask[rows, columns] > 0


def stations(ends: tuple[float, float], thickness: float) -> Numbers:
    """Return the even places, from end to end along its axis, at which a track has its points."""
    start, end = ends
    count = min(_MOST_POINTS, max(2, int(_POINTS_A_CHARACTER * (end - start) / thickness)))
    return start + np.arange(count) * ((end - start) / (count - 1))


def smooth_middle(
    along: Numbers, across: Numbers, weights: Numbers, thickness: float, vertical: bool, ends: tuple[float, float]
) -> Points:
    """Return points on the simplest polynomial that stays close to the measured middles."""
    (start, end), places, shares = ends, stations(ends, thickness), weights / weights.sum()
    characters, middles = (end - start) / thickness, np.full(len(places), across @ shares)
    # Two characters show a slope, and each term of the polynomial needs three measurements.
    highest = 0 if characters < 2 else min(_HIGHEST_DEGREE, int(characters / _CHARACTERS_A_BEND) + 1, len(along) // 3)
    measured, wanted = ((values - start) / (end - start) * 2 - 1 for values in (along, places))
    for degree in range(1, highest + 1):
        basis = np.vander(measured, degree + 1)
        weighted = basis.T * weights
        terms = np.linalg.solve(weighted @ basis + 1e-9 * np.eye(degree + 1), weighted @ across)
        middles = np.vander(wanted, degree + 1) @ terms
        if np.abs(basis @ terms - across) @ shares < _CLOSE_FIT * thickness:
            break
    return np.array([middles, places] if vertical else [places, middles]).T
