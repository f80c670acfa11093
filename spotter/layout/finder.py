"""Finds a page's lines, looking at it again at another scale where its type is small or large."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spotter.arrays import Pixels, Points
from spotter.boxes import Box
from spotter.layout.joining import join_broken
from spotter.layout.maps import look
from spotter.layout.rules import straight_rules
from spotter.layout.tracing import trace
from spotter.layout.tracks import Cover, Track

SURE = 0.55
"""The certainty from which a track counts as text before it is read."""
_FIRST_LOOK_PIXELS = 800_000
"""A4 at about 90 ppi, where body text is 12 pixels high."""
_NARROWEST_PX = 640
"""A long screenshot is not reduced below this width."""
_MOST_PIXELS, _MOST_ENLARGEMENT = 9_000_000, 2.5
_SMALL_PX, _GOOD_PX, _LARGE_PX = 8.5, 13.0, 26.0
"""Thicknesses in the network's input. It is at its best between the first and the last."""
_SMALL_PER_CENT = 8
"""Of the text. Less small type than this is no reason for a second look."""
_WORTH_A_LOOK = 0.2
"""The least change of scale, as a share."""
_HEADLINE_PX, _HEADLINE_REDUCTION = 2 * _LARGE_PX, 3.5
"""Type above this thickness is looked for in a page so much smaller."""
_BODY_PX, _MOST_BODY_IN_HEADLINE = 0.4 * _HEADLINE_PX, 0.2
"""Seen from afar, a paragraph of body text can pass for a headline."""


@dataclass(frozen=True)
class Layout:
    tracks: list[Track]
    """In no order."""
    rule_points: Points
    scale: float
    """At which the body text was best seen."""
    grey: Pixels
    """The page at that scale."""
    reserves: Sequence[Track] = ()
    """Sure tracks that lie under others, and count only if those prove to be no text."""
    tables: Sequence[Box] = ()
    figures: Sequence[Box] = ()
    """Roughly where the network sees tables, and pictures or charts."""

    def cover(self, tracks: list[Track]) -> Cover:
        return Cover(tracks, self.grey.shape, self.scale)


def find_lines(picture: Pixels, vertical: bool | None = None) -> Layout:
    """Return the lines of a grey or RGB page."""
    layout = _at_best_scale(picture, vertical)
    headlines = _headlines(picture, layout, vertical)
    cover = layout.cover(headlines)
    fragments = [track for track in layout.tracks if headlines and cover.share(track) >= 0.5]
    tracks = headlines + [track for track in layout.tracks if track not in fragments]
    faint = join_broken([track for track in tracks if track.certainty <= SURE], layout.rule_points)
    sure = join_broken([track for track in tracks if track.certainty > SURE], layout.rule_points, layout.cover(faint))
    if len(alone := sure or faint) == 1 and alone[0].is_single:
        # The network doubts a character without neighbours, but the page must have been sent for something.
        sure, faint = [_filled(replace(alone[0], certainty=max(alone[0].certainty, SURE + 0.01)), layout)], []
    rules = np.concatenate([layout.rule_points, straight_rules(layout.grey, layout.scale, sure)])
    kept = _without_doubles([*sure, *faint], layout)
    reserves = [track for track in [*fragments, *sure] if track.certainty > SURE and track not in kept]
    return replace(layout, tracks=kept, rule_points=rules, reserves=reserves)


def _at_best_scale(picture: Pixels, vertical: bool | None) -> Layout:
    def at(scale: float) -> Layout:
        maps = look(picture, scale)
        return Layout(trace(maps, vertical), maps.rule_points(), scale, maps.grey)

    height, width = picture.shape[:2]
    largest = min(_MOST_ENLARGEMENT, (_MOST_PIXELS / (height * width)) ** 0.5)
    usual = max((_FIRST_LOOK_PIXELS / (height * width)) ** 0.5, _NARROWEST_PX / min(height, width))
    first = at(min(1.0, largest, usual))
    better = min(_better_scale(first), largest)
    return first if abs(better / first.scale - 1) < _WORTH_A_LOOK else at(better)


def _better_scale(layout: Layout) -> float:
    tracks = [track for track in layout.tracks if track.certainty > SURE] or layout.tracks
    if not tracks:
        return layout.scale * (2 if layout.scale < 0.7 else 1)  # The type may be too small to be noticed.
    each_character = np.repeat([track.thickness for track in tracks], [1 + int(track.characters) for track in tracks])
    small, usual = np.percentile(each_character, (_SMALL_PER_CENT, 50)).tolist()
    if small * layout.scale < _SMALL_PX:
        return min(_GOOD_PX / small, _LARGE_PX / usual)
    return 1.5 * _GOOD_PX / small if small * layout.scale > _LARGE_PX else layout.scale


def _headlines(picture: Pixels, layout: Layout, vertical: bool | None) -> list[Track]:
    """Return the type that is too large to be seen whole at the body's scale."""
    least_px = _HEADLINE_PX / layout.scale
    if min(picture.shape[:2]) < least_px:
        return []
    coarse = trace(look(picture, layout.scale / _HEADLINE_REDUCTION), vertical, least_px)
    if not (large := [track for track in coarse if track.certainty > SURE]):
        return []
    body = layout.cover(
        [track for track in layout.tracks if track.certainty > SURE and track.thickness * layout.scale < _BODY_PX]
    )
    return [track for track in large if body.share(track) < _MOST_BODY_IN_HEADLINE]


def _filled(track: Track, layout: Layout) -> Track:
    """A character alone on a page has no neighbours to show its size, so it is taken to fill its band."""
    corners = track.points.mean(axis=0) + np.array([[-0.7], [0.7]]) * track.thickness
    (left, top), (right, bottom) = (corners * layout.scale).astype(int).clip(0).tolist()
    around = layout.grey[top : bottom + 1, left : right + 1].astype(float)
    contrast = np.abs(around - np.median(around)) if around.size else np.zeros((1, 1))
    rows, columns = np.nonzero(contrast >= contrast.max() / 2)
    size = (max(np.ptp(rows), np.ptp(columns)) + 1) / layout.scale
    is_narrow = np.ptp(rows) > 1.25 * np.ptp(columns)  # A digit or a Latin letter, which does not fill its band.
    if is_narrow or not 0.3 < size / track.thickness < 1.3:
        return track
    x = (left + (columns.min() + columns.max() + 1) / 2) / layout.scale
    y = (top + (rows.min() + rows.max() + 1) / 2) / layout.scale
    points = np.array([(x - size / 2, y), (x + size / 2, y)])
    return replace(track, points=points, thickness=size, vertical=False, light=track.light[[0, -1]])


def _without_doubles(tracks: list[Track], layout: Layout) -> list[Track]:
    """Where tracks overlap, as when a line is seen both ways, keep the longer and more certain."""
    cover, kept = layout.cover([]), []
    for track in sorted(tracks, key=lambda track: -track.length * track.certainty**3):
        if cover.share(track) < 0.5:
            cover.add(track)
            kept.append(track)
    return kept
