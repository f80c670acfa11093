"""Joins ink into fragments, and fragments into lines. Axis 1 always runs along the text."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from spotter.layout.components import components
from spotter.layout.ink import Pixels

JOIN_EM = 0.8


@dataclass(frozen=True)
class Extent:
    """From `start` to `end` along the text, and from `low` to `high` across it."""

    start: int
    end: int
    low: int
    high: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def thickness(self) -> int:
        return self.high - self.low

    def shared_across(self, other: Extent) -> int:
        return min(self.high, other.high) - max(self.low, other.low)

    def gap_along(self, other: Extent) -> int:
        return max(self.start, other.start) - min(self.end, other.end)


def around(extents: list[Extent]) -> Extent:
    return Extent(
        min(part.start for part in extents),
        max(part.end for part in extents),
        min(part.low for part in extents),
        max(part.high for part in extents),
    )


def find_fragments(text: Pixels, rules: Pixels, em_px: float) -> list[Extent]:
    """Return the stretches of ink that have no wide gap or rule along them."""
    smeared: Pixels = cv2.dilate(text, np.ones((1, int(JOIN_EM * em_px) | 1), np.uint8))
    labels, stats = components(smeared & (1 - rules), connectivity=4)
    found = []
    for label, (left, top, width, height, _) in enumerate(stats[1:].tolist(), 1):
        window = np.s_[top : top + height, left : left + width]
        own = text[window] & (labels[window] == label)
        cuts = [0, *(_valleys(own.sum(axis=1), em_px) if width > 5 * em_px else ()), height]
        for low, high in itertools.pairwise(cuts):
            start, first, length, thickness = cv2.boundingRect(own[low:high])
            if length:
                found.append(
                    Extent(left + start, left + start + length, top + low + first, top + low + first + thickness)
                )
    return found


def _valleys(profile: Pixels, em_px: float) -> list[int]:
    """Return where lines that touch, or a line and its ruby, part."""
    margin = max(2, int(0.38 * em_px))
    if len(profile) < 1.45 * em_px:
        return []
    before, after = np.maximum.accumulate(profile), np.maximum.accumulate(profile[::-1])[::-1]
    depth = ((profile + 1) / (np.minimum(before, after) + 1))[margin:-margin]
    if not len(depth) or depth.min() > 0.25:
        return []
    cut = int(depth.argmin()) + margin
    return [*_valleys(profile[:cut], em_px), cut, *(cut + below for below in _valleys(profile[cut:], em_px))]


def group_lines(fragments: list[Extent], em_px: float) -> list[list[Extent]]:
    """Group fragments that no gutter parts into lines, thickest first."""
    lines: list[list[Extent]] = []
    for fragment in sorted(fragments, key=lambda part: -min(part.thickness, 2 * part.length) * part.length**0.25):
        scored = [(_affinity(fragment, line, em_px), index) for index, line in enumerate(lines)]
        affinity, index = max(scored, default=(0.0, 0))
        if affinity > 0:
            lines[index].append(fragment)
        else:
            lines.append([fragment])
    return [own for line in lines for own in _in_step(line, em_px)]


def _in_step(line: list[Extent], em_px: float) -> Iterator[list[Extent]]:
    """Part a line at wide blanks after which the text is higher, lower or of another size: no one band would fit."""
    runs: list[list[Extent]] = []
    for part in sorted(line, key=lambda part: part.start):
        if not runs or part.gap_along(around(runs[-1])) > 2.5 * em_px:
            runs.append([])
        runs[-1].append(part)
    kept = runs[0]
    for before, after in itertools.pairwise(runs):
        one, other = around(before), around(after)
        thin, thick = sorted((one.thickness, other.thickness))
        apart = one.shared_across(other) < 0.75 * thin or thick > 1.7 * thin > em_px
        if apart and min(one.length, other.length) > 2.5 * em_px:
            yield kept
            kept = []
        kept = kept + after
    yield kept


def _affinity(fragment: Extent, line: list[Extent], em_px: float) -> float:
    leader = line[0]
    if fragment.shared_across(leader) < -em_px:
        return 0
    bodies = [part for part in line if part.thickness >= 0.7 * leader.thickness]
    nearest = min(bodies, key=fragment.gap_along)
    thin, thick = sorted((fragment.thickness, nearest.thickness))
    gap = max(0, min(fragment.gap_along(part) for part in line))
    shared = fragment.shared_across(nearest)
    unequal = fragment.thickness > 0.5 * em_px and thick > 1.9 * thin and thick > 1.6 * em_px
    if unequal and (gap > thick or fragment.length > 1.5 * thick):
        return 0  # Body text beside a headline or a picture.
    if gap > 3 * max(thick, em_px) and max(fragment.length, fragment.thickness) < 0.4 * em_px:
        return 0
    if gap > 6 * em_px and fragment.length < 2 * em_px and thick > 1.4 * thin:
        return 0  # A mark in the margin.
    if shared >= 0.5 * thin:
        return 1 + shared / thin / (1 + gap / em_px)
    # The strokes of 二, or a comma under the baseline.
    together = thin + thick - shared
    return 0.5 if together < 1.2 * em_px and gap < 1.5 * em_px and thin < 0.5 * em_px else 0


def is_ruby(line: Extent, others: list[Extent], em_px: float, vertical: bool) -> bool:
    """Whether small text hugs a line on its upper side, or a column on its right."""
    if line.thickness > 0.68 * em_px:
        return False
    for other in others:
        distance = line.low - other.high if vertical else other.low - line.high
        if (
            line.thickness < 0.64 * other.thickness
            and -0.25 * other.thickness < distance < 0.3 * other.thickness
            and line.gap_along(other) < 0
        ):
            return True
    return False
