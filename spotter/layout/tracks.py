"""A track is where a line of text runs on the page: its middle, its thickness and its direction."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from spotter.boxes import Box
from spotter.pixels import Pixels

USUAL_REACH = 0.75
"""How far beyond its ends a track may claim glyphs, in thicknesses: a full stop can lie there."""
_JOIN_GAP = 0.7
"""In thicknesses. The network parts a line only at wider blanks, so a narrower break is a slip of its own."""


@dataclass(frozen=True, eq=False)
class Track:
    points: Pixels
    """(x, y) along the middle, left to right or top to bottom."""
    thickness: float
    vertical: bool
    light: Pixels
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
        thickness = box.width if vertical else box.height
        return cls(np.array(points, float), thickness, vertical, np.full(2, 9.0 if light else -9.0), certainty)

    @cached_property
    def distances(self) -> Pixels:
        """Of each point from the start, along the track."""
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.points, axis=0).T)))

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def is_single(self) -> bool:
        """Whether it holds one character at most, and so has no direction of its own."""
        return self.length < 1.35 * self.thickness

    @cached_property
    def tangents(self) -> Pixels:
        steps = np.gradient(self.points, axis=0) if len(self.points) > 2 else np.diff(self.points, axis=0)[[0, 0]]
        return np.asarray(steps / np.hypot(*steps.T)[:, None])

    @cached_property
    def normals(self) -> Pixels:
        """Down from a level line, and to the right of an upright one."""
        return np.asarray(self.tangents[:, ::-1] * ((1, -1) if self.vertical and not self.on_its_side else (-1, 1)))

    @cached_property
    def outline(self) -> Pixels:
        half = self.normals * self.thickness / 2
        return np.concatenate([self.points - half, (self.points + half)[::-1]])

    @cached_property
    def box(self) -> Box:
        corners = np.concatenate([self.outline.min(axis=0), self.outline.max(axis=0)])
        return Box(*np.rint(corners).clip(0).astype(int).tolist())

    def between(self, start: float, end: float) -> Track:
        """Return the part between two distances from the start."""
        distances = stations((start, end), self.thickness)
        return replace(self, points=self.at(distances)[0], light=np.interp(distances, self.distances, self.light))

    def at(self, distances: Pixels) -> tuple[Pixels, Pixels]:
        """Return the points and normals at these distances from the start. Beyond its ends it runs straight on."""
        inside = distances.clip(0, self.length)

        def sampled(values: Pixels) -> Pixels:
            return np.stack([np.interp(inside, self.distances, column) for column in values.T], axis=-1)

        return sampled(self.points) + sampled(self.tangents) * (distances - inside)[..., None], sampled(self.normals)


class Cover:
    """Which parts of a page some track covers, on a grid of the given shape and scale."""

    def __init__(self, tracks: list[Track], shape: tuple[int, ...], scale: float) -> None:
        self._scale = scale
        self.mask = np.zeros(shape, np.uint8)
        for track in tracks:
            self.add(track)

    def add(self, track: Track) -> None:
        cv2.fillPoly(self.mask, [np.rint(track.outline * self._scale).astype(np.int32)], 1)

    def share(self, track: Track) -> float:
        """Return how much of the track is covered."""
        points, normals = track.at(np.linspace(0, track.length, 22)[1:-1])
        probes = np.concatenate([points + normals * track.thickness * offset for offset in (-0.25, 0, 0.25)])
        columns, rows = (probes * self._scale).astype(int).clip(0, np.subtract(self.mask.shape[::-1], 1)).T
        return float(self.mask[rows, columns].mean())


def gaps_ahead(tracks: list[Track]) -> tuple[Pixels, Pixels]:
    """Return, for each track, the nearest that starts in line with its end, and the gap in thicknesses."""
    starts, sizes = np.array([track.points[0] for track in tracks]), np.array([track.thickness for track in tracks])
    followers, gaps = np.zeros(len(tracks), int), np.zeros(len(tracks))
    for index, track in enumerate(tracks):
        offsets = (starts - track.points[-1]) / track.thickness
        along, aside = offsets @ track.tangents[-1], np.abs(offsets @ track.normals[-1])
        in_line = (along > -0.6) & (aside < 0.3 * np.maximum(1, sizes / track.thickness))
        in_line &= (starts - track.points[0]) @ track.tangents[0] > 0.3 * track.thickness
        along[~in_line] = np.inf
        followers[index] = along.argmin()
        gaps[index] = along.min()
    return followers, gaps


def mended(tracks: list[Track], rule_points: Pixels) -> list[Track]:
    """Join the pieces of broken lines, and keep neighbours from claiming each other's glyphs."""
    if not tracks:
        return []
    following: dict[int, int] = {}
    for index, (follower, gap) in enumerate(zip(*gaps_ahead(tracks), strict=True)):
        if gap < _JOIN_GAP and follower not in following.values():
            first, second = tracks[index], tracks[follower]
            between = (first.points[-1] + second.points[0]) / 2
            alike = first.vertical == second.vertical and 0.77 < first.thickness / second.thickness < 1.3
            if alike and not (np.abs(rule_points - between).max(axis=1) < 0.35 * first.thickness).any():
                following[index] = int(follower)
    whole = []
    for index in sorted(set(range(len(tracks))) - set(following.values())):
        pieces = [tracks[index]]
        while (index := following.get(index, -1)) >= 0:
            pieces.append(tracks[index])
        whole.append(joined(pieces) if len(pieces) > 1 else pieces[0])
    reach = np.full((len(whole), 2), USUAL_REACH)
    for index, (follower, gap) in enumerate(zip(*gaps_ahead(whole), strict=True)):
        if gap < 2 * USUAL_REACH:
            reach[index, 1] = reach[follower, 0] = gap / 2
    return [replace(track, reach=tuple(ends)) for track, ends in zip(whole, reach.tolist(), strict=True)]


def joined(pieces: list[Track]) -> Track:
    """Return one track through pieces that follow each other."""
    vertical = bool(np.abs(pieces[-1].points[-1] - pieces[0].points[0]).argmax())
    lengths, axis = [piece.length for piece in pieces], int(vertical)
    points, light = (
        np.concatenate([piece.points for piece in pieces]),
        np.concatenate([piece.light for piece in pieces]),
    )
    order = np.argsort(points[:, axis])
    along, across = points[order, axis], points[order, 1 - axis]
    thickness = float(np.average([piece.thickness for piece in pieces], weights=lengths))
    return Track(
        smooth_middle(along, across, np.ones(len(along)), thickness, vertical, (along[0], along[-1])),
        thickness,
        vertical,
        np.interp(stations((along[0], along[-1]), thickness), along, light[order]),
        float(np.average([piece.certainty for piece in pieces], weights=lengths)),
    )


def stations(ends: tuple[float, float], thickness: float) -> Pixels:
    """Return where along its axis a track has its points: two to a character, up to a limit."""
    return np.linspace(*ends, min(400, max(2, int(2 * (ends[1] - ends[0]) / thickness))))


def smooth_middle(
    along: Pixels, across: Pixels, weights: Pixels, thickness: float, vertical: bool, ends: tuple[float, float]
) -> Pixels:
    """Return points on the simplest curve that stays close to the measured middles."""
    places, characters = stations(ends, thickness), (ends[1] - ends[0]) / thickness
    middles = np.full(len(places), np.average(across, weights=weights))
    # A curve may bend once in about six characters; any more would follow single glyphs.
    highest = 0 if characters < 2 else min(7, int(characters / 6) + 1, len(along) // 3)
    measured, wanted = ((values - ends[0]) / (ends[1] - ends[0]) * 2 - 1 for values in (along, places))
    for degree in range(1, highest + 1):
        basis = np.vander(measured, degree + 1)
        terms = np.linalg.solve((basis.T * weights) @ basis + 1e-9 * np.eye(degree + 1), (basis.T * weights) @ across)
        middles = np.vander(wanted, degree + 1) @ terms
        if np.average(np.abs(basis @ terms - across), weights=weights) < 0.04 * thickness:
            break
    return np.stack([middles, places] if vertical else [places, middles], axis=1)
