"""Follows the cores in the line finder's maps, and turns each into a track."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Floats, Points
from spotter.layout.maps import SQUARE_PX, USUAL_THICKNESS_PX, Maps
from spotter.layout.tracks import Track, smooth_middle, stations

_LEVELS = (0.3, 0.5, 0.7, 0.85)
"""A core is cut out at the first of these chances, and at the next wherever two lines cling together."""
_FAINT_LEVEL = 0.1
_CLEAR_OF_SURE = np.ones((5, 5), np.uint8)
"""In squares. Every sure core has a faint fringe, which is no line of its own."""
_END_SHARE = 0.08
"""The network was taught to stop a core this far short of the ink."""
_MOST_TRACKS = 4000
"""A newspaper page has a third as many. More is noise, and only the largest are kept."""
_LEAST_SQUARES, _LEAST_AREA = 3, 0.05
"""A smaller core is a speck. A whole character's has about half of a square."""
_FORCED_WEIGHT = 6.0
"""How much more the direction that the user named counts."""
_VOTING_SQUARES = (13, 13)
"""About two lines of body text each way."""
_CERTAINTY_RANK = 0.7
"""A track's certainty is this quantile of its core's chances, since the rim is always low."""
_ONE_LINE_DEPTH = 1.15
_SHORT, _LONG, _GUIDE_CERTAINTY = 3.5, 5, 0.6
"""A short track takes its slope from long and certain ones."""


class _Patch(NamedTuple):
    """A part of one direction's map of cores."""

    chances: Floats
    vertical: bool
    left: int = 0
    top: int = 0


def trace(maps: Maps, vertical: bool | None = None, least_thickness_px: float = 0) -> list[Track]:
    """Return the tracks, the faint ones too. `vertical` settles the direction where the network is in doubt."""
    level, upright = maps.cores
    either = np.minimum(level + upright, 1)
    weight = {None: 1.0, True: _FORCED_WEIGHT, False: 1 / _FORCED_WEIGHT}[vertical]
    # A vote of the neighbourhood, so that where the network hedges, one direction still gets whole lines.
    is_upright = cv2.blur(upright * weight - level, _VOTING_SQUARES) > 0
    is_clear = cv2.dilate((either > _LEVELS[0]).view(np.uint8), _CLEAR_OF_SURE) == 0
    least_squares = least_thickness_px * maps.scale / SQUARE_PX
    tracks: list[Track] = []
    for direction, core in ((False, level), (True, upright)):
        chances = np.where(is_upright == direction, np.minimum(either, 2 * core), core)
        tracks += _tracks(maps, _Patch(chances, direction), _LEVELS, least_squares)
        tracks += _tracks(maps, _Patch(chances * is_clear, direction), (_FAINT_LEVEL,), least_squares)
    return _in_step_with_neighbours(tracks)


def _tracks(maps: Maps, patch: _Patch, levels: tuple[float, ...], least_thickness: float) -> Iterator[Track]:
    for core in _cores(patch, levels[0]):
        rows, columns = np.nonzero(core.chances)
        chances = core.chances[rows, columns]
        coarse = (rows + core.top) // 2, (columns + core.left) // 2  # The other maps have half as many squares.
        thickness = USUAL_THICKNESS_PX / SQUARE_PX * float(np.exp(maps.log_thickness[coarse] @ chances / chances.sum()))
        if thickness < least_thickness:
            continue
        if len(levels) > 1 and _clings(core, thickness):
            yield from _tracks(maps, core, levels[1:], least_thickness)
        elif len(chances) > _LEAST_AREA * thickness**2:
            along, across = (rows, columns) if core.vertical else (columns, rows)
            mass = np.bincount(along, chances)
            middles = np.bincount(along, chances * (across + 0.5)) / mass
            light = np.bincount(along, chances * maps.light_odds[coarse]) / mass
            places, ends = np.arange(len(mass)) + 0.5, (-_END_SHARE * thickness, len(mass) + _END_SHARE * thickness)
            points = smooth_middle(places, middles, mass**2, thickness, core.vertical, ends)
            # On a slope the thickness is still measured square to the line, as the network was taught.
            yield Track(
                maps.to_page(np.add(points, (core.left, core.top))),
                thickness * SQUARE_PX / maps.scale,
                core.vertical,
                np.interp(stations(ends, thickness), places, light),
                float(np.sort(chances)[round(_CERTAINTY_RANK * (len(chances) - 1))]),
            )


def _cores(patch: _Patch, level: float) -> Iterator[_Patch]:
    """Yield the connected parts of the patch that are above the level, the largest first."""
    above = (patch.chances > level).view(np.uint8)
    if not cv2.countNonZero(above):
        return
    _, labels, stats, _ = cv2.connectedComponentsWithStats(above, connectivity=4)
    for label in np.argsort(-stats[1:, cv2.CC_STAT_AREA], kind="stable")[:_MOST_TRACKS] + 1:
        left, top, width, height, area = stats[label].tolist()
        if area < _LEAST_SQUARES:
            break
        window = np.s_[top : top + height, left : left + width]
        chances = patch.chances[window] * (labels[window] == label)
        yield _Patch(chances, patch.vertical, patch.left + left, patch.top + top)


def _clings(core: _Patch, thickness: float) -> bool:
    """Whether the core is deeper than one line, for half a character or more."""
    inside, deepest = (core.chances.T if core.vertical else core.chances) > 0, _ONE_LINE_DEPTH * thickness + 1
    if len(inside) <= deepest:
        return False
    depths = len(inside) - inside[::-1].argmax(axis=0) - inside.argmax(axis=0)
    return int(np.count_nonzero(depths > deepest)) > thickness / 2


def _in_step_with_neighbours(tracks: list[Track]) -> list[Track]:
    """A short track cannot show its own slope, so it takes that of the nearest long ones."""
    guides = [track for track in tracks if track.characters > _LONG and track.certainty > _GUIDE_CERTAINTY]
    if not guides:
        return tracks
    points: Points = np.concatenate([track.points[::4] for track in guides])
    # The direction of a level line at each of those points.
    levels = np.concatenate([(track.normals if track.vertical else track.tangents)[::4] for track in guides])

    def turned(track: Track) -> Track:
        centre = track.points.mean(axis=0)
        nearness = 1 / (np.square(points - centre).sum(axis=1) + track.thickness**2) ** 2
        x, y = nearness @ levels
        tangent = np.array((-y, x) if track.vertical else (x, y)) / np.hypot(x, y)
        return replace(track, points=centre + (track.distances - track.length / 2)[:, None] * tangent)

    return [turned(track) if track.characters < _SHORT else track for track in tracks]
