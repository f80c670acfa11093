"""In tightly set text the network can see rows and columns at once. This finds such places, and their rows of ink."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from spotter.arrays import Indices, Mask, Numbers, Pixels, inked_stretches
from spotter.boxes import Box, union
from spotter.layout.finder import SURE
from spotter.layout.tracks import Track

_LEAST_CHARACTERS = 2.5
"""A shorter track has no sure direction."""
_CROSSING, _TOUCHING = 0.6, 0.25
"""The area that two boxes share, in characters."""
_REACH = 0.3
"""In thicknesses. Lines that lie closer are set as tightly, and belong to the tangle."""
_MOST_TANGLES = 12
"""A page with more is a picture or noise."""
_LEAST_THICKNESS_PX = 6
_SLOPES = np.linspace(-0.04, 0.04, 33)
"""A scan's skew, up to about two degrees."""
_BLANK = 0.15
"""A row of pixels between two lines may hold this much more ink than the emptiest, in thicknesses: descenders."""
_THINNEST, _THICKEST = 0.6, 1.35
"""Of a row of ink, in the tracks' usual thickness."""
_TWO_ROWS, _MOST_JOINING_INK = 1.7, 0.2
"""A stretch so thick is parted where it has no more than this share of a row's ink."""
_LEAST_INK_SHARE = 0.97
"""The rows must hold nearly all the ink, or text would be lost."""
_WIDEST_SPACE = 2.5
"""In characters. A wider blank parts two columns."""
_CERTAINTY = 0.8
"""The network was sure that there is text, if not of its direction."""


class Tangle(NamedTuple):
    tracks: list[Track]
    box: Box


def tangles(tracks: list[Track]) -> Iterator[Tangle]:
    """Yield the areas in which a row and a column cross, as true lines never do, with all the tracks in them."""
    long = [track for track in tracks if track.certainty > SURE and track.characters > _LEAST_CHARACTERS]
    rows, columns = ([track for track in long if track.vertical == vertical] for vertical in (False, True))
    crossed = [column for column in columns if any(_shared(column, row.box) > _CROSSING for row in rows)]
    for _ in range(_MOST_TANGLES):
        if not crossed:
            return
        tangle = _grown(crossed[0], tracks)
        yield tangle
        crossed = [track for track in crossed[1:] if track not in tangle.tracks]


def _grown(seed: Track, tracks: list[Track]) -> Tangle:
    """Take in the tracks within reach, until there are no more."""
    tangle, reach = Tangle([seed], seed.box), round(_REACH * seed.thickness)
    while True:
        area = tangle.box.widened(reach)
        near = [track for track in tracks if _shared(track, area) > _TOUCHING]
        if len(near) <= len(tangle.tracks):
            return tangle
        tangle = Tangle(near, union(track.box for track in near) or tangle.box)


def _shared(track: Track, box: Box) -> float:
    return track.box.shared_area(box) / track.thickness**2


def rows_of_ink(pixels: Pixels, tangle: Tangle, vertical: bool) -> list[Track]:
    """Return the area's lines in one direction, or none unless blanks part all of them."""
    left, top, right, bottom = tangle.box
    thickness = median(track.thickness for track in tangle.tracks)
    light = median(float(track.light.mean()) for track in tangle.tracks)
    ink = _ink(pixels[top:bottom, left:right], is_light=light > 0)
    across, along = np.nonzero(ink.T if vertical else ink)
    if not len(along) or thickness < _LEAST_THICKNESS_PX:
        return []
    slope = max(_SLOPES, key=lambda slope: np.square(np.bincount(_levelled(along, across, slope))).sum())
    levels = _levelled(along, across, slope)
    shift, profile = float(np.mean(across - slope * along - levels)), np.bincount(levels)
    found, held = [], 0
    for start, end in _rows(profile, thickness):
        if _THINNEST < (end - start) / thickness < _THICKEST:
            places = np.sort(along[(levels >= start) & (levels < end)])
            held += len(places)
            for part in np.split(places, np.flatnonzero(np.diff(places) > _WIDEST_SPACE * thickness) + 1):
                ends = np.array([part[0], part[-1] + 1], float)
                points = np.stack([ends, (start + end) / 2 + shift + slope * ends], axis=1)[:, :: -1 if vertical else 1]
                found.append(Track(np.add(points, (left, top)), thickness, vertical, np.full(2, light), _CERTAINTY))
    return found if held >= _LEAST_INK_SHARE * len(along) else []


def _ink(area: Pixels, is_light: bool) -> Mask:
    grey = cv2.cvtColor(area, cv2.COLOR_RGB2GRAY) if area.ndim == 3 else area
    _, ink = cv2.threshold(grey, 0, 1, cv2.THRESH_OTSU | (cv2.THRESH_BINARY if is_light else cv2.THRESH_BINARY_INV))
    return ink


def _levelled(along: Numbers, across: Numbers, slope: float) -> Indices:
    levels = np.rint(across - slope * along).astype(int)
    return np.asarray(levels - levels.min())


def _rows(profile: Numbers, thickness: float) -> Iterator[tuple[int, int]]:
    """Yield the inked stretches of a profile. Rows that touch are parted where the least ink joins them."""
    is_inked = profile > profile.min() + _BLANK * thickness
    for start, end in inked_stretches(is_inked).tolist():
        while end - start > _TWO_ROWS * thickness:
            first = start + int(_THINNEST * thickness) + 1
            cut = first + int(profile[first : start + int(_THICKEST * thickness)].argmin())
            if profile[cut] > _MOST_JOINING_INK * profile[start:cut].mean():
                break
            yield start, cut
            start = cut
        yield start, end
