"""Finds a page's lines, looking at it again at another scale where its type is small or large."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from spotter.layout.maps import look
from spotter.layout.rules import straight_rules
from spotter.layout.tracing import trace
from spotter.layout.tracks import Cover, Track, mended
from spotter.pixels import Pixels

SURE = 0.55
"""The certainty from which a track counts as text before it is read."""
_FIRST_LOOK_PIXELS = 800_000
"""A4 at about 90 ppi, where body text is 12 pixels high."""
_NARROWEST_PX = 640
"""A long screenshot is not reduced below this width."""
_MOST_PIXELS = 9_000_000
_MOST_ENLARGEMENT = 2.5
_SMALL_PX, _GOOD_PX, _LARGE_PX = 8.5, 13.0, 26.0
"""Thicknesses in the network's input. It is at its best between the first and the last."""
_SMALL_SHARE = 8
"""Per cent of the text. Less small type than this is no reason for a second look."""
_HEADLINE_REDUCTION = 3.5


@dataclass(frozen=True)
class Layout:
    tracks: list[Track]
    """In no order."""
    rule_points: Pixels
    scale: float
    """At which the body text was best seen."""
    grey: Pixels
    """The page at that scale."""

    def cover(self, tracks: list[Track]) -> Cover:
        return Cover(tracks, self.grey.shape, self.scale)


def find_lines(picture: Pixels, vertical: bool | None = None) -> Layout:
    """Return the lines of a grey or RGB page."""
    height, width = picture.shape[:2]
    largest = min(_MOST_ENLARGEMENT, (_MOST_PIXELS / (height * width)) ** 0.5)
    scale = min(1.0, largest, max((_FIRST_LOOK_PIXELS / (height * width)) ** 0.5, _NARROWEST_PX / min(height, width)))
    layout = _at_scale(picture, scale, vertical)
    better = min(_better_scale(layout), largest)
    if not 0.8 < better / scale < 1.2:
        layout = _at_scale(picture, better, vertical)
    tracks = _with_headlines(picture, layout, vertical)
    sure = mended([track for track in tracks if track.certainty > SURE], layout.rule_points)
    faint = mended([track for track in tracks if track.certainty <= SURE], layout.rule_points)
    if len(alone := sure or faint) == 1 and alone[0].is_single:
        sure, faint = [_filled(replace(alone[0], certainty=max(alone[0].certainty, SURE + 0.01)), layout)], []
    rules = np.concatenate([layout.rule_points, straight_rules(layout.grey, layout.scale, sure)])
    return replace(layout, tracks=_without_doubles([*sure, *faint], layout), rule_points=rules)


def _at_scale(picture: Pixels, scale: float, vertical: bool | None) -> Layout:
    maps = look(picture, scale)
    return Layout(trace(maps, vertical), maps.rule_points(), scale, maps.grey)


def _better_scale(layout: Layout) -> float:
    sure = [track for track in layout.tracks if track.certainty > SURE] or layout.tracks
    if not sure:
        return layout.scale * (2 if layout.scale < 0.7 else 1)  # The type may be too small to be noticed.
    sizes = np.repeat([track.thickness for track in sure], [1 + int(track.length / track.thickness) for track in sure])
    small, usual = np.percentile(sizes, (_SMALL_SHARE, 50)).tolist()
    if small * layout.scale < _SMALL_PX:
        return min(_GOOD_PX / small, _LARGE_PX / usual)
    return 1.5 * _GOOD_PX / small if small * layout.scale > _LARGE_PX else layout.scale


def _with_headlines(picture: Pixels, layout: Layout, vertical: bool | None) -> list[Track]:
    """Add the type that is too large to be seen whole at the body's scale."""
    least = 2 * _LARGE_PX / layout.scale
    if min(picture.shape[:2]) < least:
        return layout.tracks
    coarse = _at_scale(picture, layout.scale / _HEADLINE_REDUCTION, vertical).tracks
    body = [track for track in layout.tracks if track.certainty > SURE and track.thickness < 0.4 * least]
    body_cover = layout.cover(body)
    large = [
        track
        for track in coarse
        if track.thickness > least and track.certainty > SURE and body_cover.share(track) < 0.2
    ]
    cover = layout.cover(large)
    return large + [track for track in layout.tracks if not large or cover.share(track) < 0.5]


def _filled(track: Track, layout: Layout) -> Track:
    """A character alone on a page has no neighbours to show its size, so it is taken to fill its band."""
    reach = np.array([-0.7, 0.7])[:, None] * track.thickness
    (left, top), (right, bottom) = ((track.points.mean(axis=0) + reach) * layout.scale).astype(int).clip(0).tolist()
    part = layout.grey[top : bottom + 1, left : right + 1].astype(float)
    contrast = np.abs(part - np.median(part)) if part.size else np.zeros((1, 1))
    rows, columns = np.nonzero(contrast >= contrast.max() / 2)
    size = (max(np.ptp(rows), np.ptp(columns)) + 1) / layout.scale
    if np.ptp(rows) > 1.25 * np.ptp(columns) or not 0.3 < size / track.thickness < 1.3:
        return track  # A digit or a Latin letter, which stands lower than its band.
    x, y = (
        np.array([left + (columns.min() + columns.max()) / 2, top + (rows.min() + rows.max()) / 2]) + 0.5
    ) / layout.scale
    return replace(
        track,
        points=np.array([(x - size / 2, y), (x + size / 2, y)]),
        thickness=size,
        vertical=False,
        light=track.light[[0, -1]],
    )


def _without_doubles(tracks: list[Track], layout: Layout) -> list[Track]:
    """Where tracks overlap, as when a line is seen both ways, keep the one with more in its favour."""
    cover, kept = layout.cover([]), []
    for track in sorted(tracks, key=lambda track: -track.length * track.certainty**3):
        if cover.share(track) < 0.5:
            cover.add(track)
            kept.append(track)
    return kept
