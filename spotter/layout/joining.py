"""Joins the tracks of a line that the line finder broke."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spotter.arrays import Points
from spotter.layout.tracks import USUAL_REACH, Cover, Track, smooth_middle, stations

_JOIN_GAP = 0.7
"""The network was taught to part a line only at wider blanks, so a narrower break is a slip."""
_BRIDGED_GAP, _BRIDGED_SHARE = 3.0, 0.7
"""So is a longer one that faint tracks mostly fill: stops, brackets and dashes have too little ink to look sure."""
_PROBES = (np.arange(10)[:, None] + 0.5) / 10
_SAME_SIZE = 1.3
"""The largest ratio between the thicknesses of one line's parts."""
_RULE_NEARNESS = 0.35
_MOST_OVERLAP, _MOST_ASIDE, _LEAST_ADVANCE = 0.6, 0.3, 0.3
"""A follower may start so far before a track's end and so far beside it, but must start after its start."""


class Follower(NamedTuple):
    """The nearest track that starts in line with another's end."""

    number: int
    gap: float
    """Infinite if there is none."""


def followers(tracks: list[Track]) -> list[Follower]:
    starts, sizes = np.array([track.points[0] for track in tracks]), np.array([track.thickness for track in tracks])
    found = []
    for track in tracks:
        offsets = (starts - track.points[-1]) / track.thickness
        gaps, aside = offsets @ track.tangents[-1], np.abs(offsets @ track.normals[-1])
        in_line = (gaps > -_MOST_OVERLAP) & (aside < _MOST_ASIDE * np.maximum(1, sizes / track.thickness))
        in_line &= (starts - track.points[0]) @ track.tangents[0] > _LEAST_ADVANCE * track.thickness
        gaps[~in_line] = np.inf
        found.append(Follower(int(gaps.argmin()), float(gaps.min())))
    return found


def join_broken(tracks: list[Track], rule_points: Points, faint: Cover | None = None) -> list[Track]:
    """Join the parts of broken lines, and keep neighbours from claiming each other's glyphs."""
    if not tracks:
        return []
    tracks = _with_singles_in_line(tracks)
    next_part: dict[int, int] = {}
    for number, follower in enumerate(followers(tracks)):
        first, second = tracks[number], tracks[follower.number]
        is_near = follower.gap < _JOIN_GAP or (follower.gap < _BRIDGED_GAP and _is_bridged(first, second, faint))
        if is_near and follower.number not in next_part.values() and _are_one_line(first, second, rule_points):
            next_part[number] = follower.number
    lines = []
    for number in sorted(set(range(len(tracks))) - set(next_part.values())):
        parts = [tracks[number]]
        while number in next_part:
            number = next_part[number]
            parts.append(tracks[number])
        lines.append(joined(parts) if len(parts) > 1 else parts[0])
    return _with_gaps_shared(lines)


def _with_singles_in_line(tracks: list[Track]) -> list[Track]:
    """The network takes a lone character for level. One that continues a column is turned to run with it."""
    columns = [track for track in tracks if track.vertical and not track.is_single]
    singles = [track for track in tracks if not track.vertical and track.is_single]
    singles = [single for single in singles if all(single.box.overlap(column.box) < 0.5 for column in columns)]
    turned: dict[Track, Track] = {}
    centres = np.array([single.points.mean(axis=0) for single in singles])
    for column in columns if singles else ():  # The list grows, since one single may lead to the next.
        offsets = abs(centres[:, None] - column.points[[0, -1]]) / column.thickness
        for place in np.flatnonzero((offsets < (_MOST_ASIDE, 0.5 + _JOIN_GAP)).all(axis=2).any(axis=1)):
            single, (x, y) = singles[place], centres[place]
            if 1 / _SAME_SIZE < single.thickness / column.thickness < _SAME_SIZE and single not in turned:
                points = np.array([(x, y - single.thickness / 2), (x, y + single.thickness / 2)])
                turned[single] = replace(single, points=points, vertical=True, light=single.light[[0, -1]])
                columns.append(turned[single])
    return [turned.get(track, track) for track in tracks]


def _is_bridged(first: Track, second: Track, faint: Cover | None) -> bool:
    between = first.points[-1] + _PROBES * (second.points[0] - first.points[-1])
    return faint is not None and bool(faint.holds(between).mean() > _BRIDGED_SHARE)


def _are_one_line(first: Track, second: Track, rule_points: Points) -> bool:
    if first.vertical != second.vertical or not 1 / _SAME_SIZE < first.thickness / second.thickness < _SAME_SIZE:
        return False
    between = (first.points[-1] + second.points[0]) / 2
    return not (np.abs(rule_points - between).max(axis=1) < _RULE_NEARNESS * first.thickness).any()


def _with_gaps_shared(tracks: list[Track]) -> list[Track]:
    before, after = [USUAL_REACH] * len(tracks), [USUAL_REACH] * len(tracks)
    for number, follower in enumerate(followers(tracks)):
        if follower.gap < 2 * USUAL_REACH:
            after[number] = before[follower.number] = follower.gap / 2
    return [
        track if track.reach == reach else replace(track, reach=reach)
        for track, reach in zip(tracks, zip(before, after, strict=True), strict=True)
    ]


def joined(parts: list[Track]) -> Track:
    """Return one track through parts that follow each other."""
    points, light = np.concatenate([part.points for part in parts]), np.concatenate([part.light for part in parts])
    axis = int(np.abs(points[-1] - points[0]).argmax())
    order, lengths = np.argsort(points[:, axis]), [part.length for part in parts]
    along, across = points[order, axis], points[order, 1 - axis]
    thickness, ends = float(np.average([part.thickness for part in parts], weights=lengths)), (along[0], along[-1])
    return Track(
        smooth_middle(along, across, np.ones(len(along)), thickness, bool(axis), ends),
        thickness,
        bool(axis),
        np.interp(stations(ends, thickness), along, light[order]),
        float(np.average([part.certainty for part in parts], weights=lengths)),
    )
