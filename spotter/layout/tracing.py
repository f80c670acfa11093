"""Follows the cores in the line finder's maps, and turns each into a track."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from spotter.layout.maps import CELL_PX, USUAL_THICKNESS_PX, Maps
from spotter.layout.tracks import Track, smooth_middle, stations
from spotter.pixels import Floats, Pixels

_LEVELS = (0.3, 0.5, 0.7, 0.85)
"""A core is cut out at the first of these chances, and at the next wherever two lines cling together."""
_FAINT_LEVEL = 0.1
_END_SHARE = 0.08
"""A core stops this share of the thickness short of the ink."""
_MOST_TRACKS = 4000
"""A newspaper page has a third as many. More is noise, and only the largest are kept."""
_FORCED_WEIGHT = 6.0


def trace(maps: Maps, vertical: bool | None = None) -> list[Track]:
    """Return the tracks, the faint ones too. `vertical` settles the direction where the network is in doubt."""
    level, upright = maps.cores
    either = np.minimum(level + upright, 1)
    weight = {None: 1.0, True: _FORCED_WEIGHT, False: 1 / _FORCED_WEIGHT}[vertical]
    # A vote of the neighbourhood, so that where the network hedges, one direction still gets whole lines.
    is_upright = cv2.blur(upright * weight - level, (13, 13)) > 0
    tracks: list[Track] = []
    for direction, core in ((False, level), (True, upright)):
        chance = np.where(is_upright == direction, np.minimum(either, 2 * core), core)
        tracks += _tracks(maps, chance, (0, 0), direction, _LEVELS)
        near_sure = cv2.dilate((either > _LEVELS[0]).astype(np.uint8), np.ones((5, 5), np.uint8))
        tracks += _tracks(maps, chance * (near_sure == 0), (0, 0), direction, (_FAINT_LEVEL,))
    return _in_step_with_neighbours(tracks)


def _tracks(
    maps: Maps, chance: Floats, corner: tuple[int, int], vertical: bool, levels: tuple[float, ...]
) -> Iterator[Track]:
    _, labels, stats, _ = cv2.connectedComponentsWithStats((chance > levels[0]).astype(np.uint8), connectivity=4)
    for label in np.argsort(-stats[1:, cv2.CC_STAT_AREA], kind="stable")[:_MOST_TRACKS] + 1:
        left, top, width, height, area = stats[label].tolist()
        if area < 3:
            break
        window = np.s_[top : top + height, left : left + width]
        core, origin = chance[window] * (labels[window] == label), (corner[0] + left, corner[1] + top)
        rows, columns = np.nonzero(core)
        coarse, strength = ((rows + origin[1]) // 2, (columns + origin[0]) // 2), core[rows, columns]
        thickness = (
            USUAL_THICKNESS_PX / CELL_PX * float(np.exp(np.average(maps.log_thickness[coarse], weights=strength)))
        )
        along, across = (rows, columns) if vertical else (columns, rows)
        if len(levels) > 1 and _clings(core.T if vertical else core, thickness):
            yield from _tracks(maps, core, origin, vertical, levels[1:])
        elif area > 0.05 * thickness**2:
            mass = np.bincount(along, strength)
            middles, light = (
                np.bincount(along, strength * values) / mass for values in (across + 0.5, maps.light_odds[coarse])
            )
            places = np.arange(len(mass)) + 0.5
            ends = -_END_SHARE * thickness, len(mass) + _END_SHARE * thickness
            points = smooth_middle(places, middles, mass**2, thickness, vertical, ends)
            # On a slope the thickness is still measured square to the line, as the network was taught.
            yield Track(
                maps.to_page(points + origin),
                thickness * CELL_PX / maps.scale,
                vertical,
                np.interp(stations(ends, thickness), places, light),
                float(np.percentile(strength, 70)),
            )


def _clings(core: Floats, thickness: float) -> bool:
    """Whether the core, laid level, spans more than one line somewhere."""
    inside = core > 0
    depth = len(core) - inside[::-1].argmax(axis=0) - inside.argmax(axis=0)
    return int(np.count_nonzero(depth > 1.15 * thickness + 1)) > 0.5 * thickness


def _in_step_with_neighbours(tracks: list[Track]) -> list[Track]:
    """A short track cannot show its own slope, so it takes that of the nearest long ones."""
    long_ones = [track for track in tracks if track.length > 5 * track.thickness and track.certainty > 0.6]
    if not long_ones:
        return tracks
    points: Pixels = np.concatenate([track.points[::4] for track in long_ones])
    # As the direction of a level line there.
    slopes = np.concatenate([(track.normals if track.vertical else track.tangents)[::4] for track in long_ones])
    found = []
    for track in tracks:
        if track.length < 3.5 * track.thickness:
            centre = track.points.mean(axis=0)
            x, y = slopes.T @ (1 / (np.square(points - centre).sum(axis=1) + track.thickness**2) ** 2)
            tangent = np.array((-y, x) if track.vertical else (x, y)) / np.hypot(x, y)
            track = replace(track, points=centre + (track.distances - track.length / 2)[:, None] * tangent)
        found.append(track)
    return found
