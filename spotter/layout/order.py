"""Reading order: cuts a page into bands, and runs of bands into columns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import cv2
import numpy as np

from spotter.layout.fragments import JOIN_EM, Extent, around

_SECTION_GAP_EM = 3.5
_CELLS_AN_EM = 6


@dataclass(frozen=True)
class Obstacles:
    em_px: float
    vertical: bool
    rules: list[Extent]
    inserts: frozenset[Extent]
    """Blocks that run in the other direction."""


def reading_groups(parts: list[Extent], page: Obstacles) -> Iterator[list[Extent]]:
    """Yield groups of fragments in reading order. No group crosses a gutter."""
    bands = _bands(parts, page.em_px)[:: -1 if page.vertical else 1]
    if not bands:
        return
    whole, cell_px = around(parts), page.em_px / _CELLS_AN_EM
    blocked = np.zeros((len(bands) + 1, int(whole.length / cell_px) + 1), np.uint8)
    walls = np.zeros_like(blocked)
    extents = [around(band) for band in bands]

    def cells(part: Extent) -> slice:
        return slice(
            max(0, round((part.start - whole.start) / cell_px)), max(0, round((part.end - whole.start) / cell_px))
        )

    for index, band in enumerate(bands):
        for part in band:
            blocked[index, cells(part)] = 1
        if index:
            low, high = sorted(_facing_edges(extents[index - 1], extents[index], page.vertical))
            walls[index] = high - low > _SECTION_GAP_EM * page.em_px
            for rule in page.rules:
                if rule.length > rule.thickness and low <= (rule.low + rule.high) / 2 <= high:
                    walls[index, cells(rule)] = 1
    blocked[-1] = 1
    # A rule between columns may stand in a gap far narrower than a gutter.
    open_only = cv2.morphologyEx(blocked, cv2.MORPH_CLOSE, np.ones((1, int(JOIN_EM * _CELLS_AN_EM) | 1), np.uint8))
    for rule in page.rules:
        middle = round(((rule.start + rule.end) / 2 - whole.start) / cell_px)
        if rule.thickness > rule.length and _CELLS_AN_EM <= middle < blocked.shape[1] - _CELLS_AN_EM:
            beside = np.array([rule.shared_across(extent) > -4 * page.em_px for extent in extents])
            open_only[:-1, middle][beside] = [_is_crossed(band, rule, page.em_px) for band in compress(bands, beside)]
    first = 0
    while first < len(bands):
        stops = np.bitwise_or(open_only[first:], walls[first:])
        stops[0] = open_only[first]
        for count, cell in _peaks(stops.argmax(axis=0).tolist()):
            position = whole.start + (cell + 0.5) * cell_px
            run = [part for band in bands[first : first + count] for part in band]
            before = [part for part in run if part.start + part.end < 2 * position]
            after = [part for part in run if part.start + part.end >= 2 * position]
            if before and after and _is_gutter(before, after, page):
                if _is_table(bands[first : first + count], position, page):
                    yield from bands[first : first + count]
                else:
                    yield from reading_groups(before, page)
                    yield from reading_groups(after, page)
                first += count
                break
        else:
            yield bands[first]
            first += 1


def _is_table(bands: list[list[Extent]], position: float, page: Obstacles) -> bool:
    """Many rows of short entries on both sides of a gap are a table, even with no rules between the rows."""
    rows = sum(len({part.start < position for part in band}) == 2 for band in bands)
    return rows > 3 and all(
        part.length < 7 * page.em_px and part not in page.inserts for band in bands for part in band
    )


def _is_crossed(band: list[Extent], rule: Extent, em_px: float) -> bool:
    """Rules are never quite straight, so text may reach a little past their middle."""
    return any(part.start + em_px < (rule.start + rule.end) / 2 < part.end - em_px for part in band)


def _facing_edges(first: Extent, second: Extent, vertical: bool) -> tuple[int, int]:
    return (first.low, second.high) if vertical else (first.high, second.low)


def _bands(parts: list[Extent], em_px: float) -> list[list[Extent]]:
    bands: list[list[Extent]] = []
    reach = -1.0
    for part in sorted(parts, key=lambda part: part.low):
        # The strokes of 二 or 三 alone on a line have blank rows between them.
        if part.low > reach and not (bands and part.high - bands[-1][0].low < 1.05 * em_px):
            bands.append([])
        bands[-1].append(part)
        reach = max(reach, part.high - 0.1 * part.thickness)
    return bands


def _peaks(depths: list[int]) -> list[tuple[int, int]]:
    """Return the depth and middle of each inner plateau that is deeper than its sides, deepest first."""
    edges = [0, *(np.flatnonzero(np.diff(depths)) + 1).tolist(), len(depths)]
    peaks = [
        (depths[start], (start + end - 1) // 2)
        for start, end in zip(edges[1:-1], edges[1:-1][1:], strict=False)
        if depths[start - 1] < depths[start] > depths[end]
    ]
    return sorted(peaks, key=lambda peak: -peak[0])


def _is_gutter(before: list[Extent], after: list[Extent], page: Obstacles) -> bool:
    """Tell a gutter between columns from the gap after list labels or between a table's cells."""
    em, sides = page.em_px, (before, after)
    extents = [around(side) for side in sides]
    if extents[0].shared_across(extents[1]) <= 0:
        return False
    solid = ({part for part in side if max(part.length, part.thickness) > 0.5 * em} for side in sides)
    if any(side and side <= page.inserts for side in solid):
        return True
    counts = [len(_bands([part for part in side if part.thickness > 0.5 * em], em)) for side in sides]
    ruled_px = sum(
        max(rule.shared_across(extents[0]), 0)
        for rule in page.rules
        if rule.thickness > max(rule.length, 2.5 * em)
        and extents[0].end - em <= (rule.start + rule.end) / 2 <= extents[1].start + em
    )
    if ruled_px > max(2 * em, 0.5 * extents[0].shared_across(extents[1])):
        return max(counts) > 1
    if min(counts) == 1 and max(counts) > 1:
        # A headline or a picture that stands beside several lines.
        single, several = sides[counts.index(1)], extents[counts.index(max(counts))]
        return max(part.thickness for part in single) > max(2 * em, 0.8 * several.thickness)
    running = [
        sum(part.length for part in side if part.length > 4 * em and part.thickness > 0.5 * em) for side in sides
    ]
    width_em = (extents[1].start - extents[0].end) / em
    if min(counts) < 3 or min(counts) * (width_em - 0.45) < 4.5:
        return False  # The blanks after punctuation line up over a few lines by chance.
    if width_em < 1.2 and max(extent.length for extent in extents) < 9.2 * em:
        return False  # The two halves of lines of verse.
    return (width_em > 3 and min(running) > 60 * em) or all(
        extent.length > 6 * em and length > 0.5 * count * min(extent.length, 24 * em)
        for count, extent, length in zip(counts, extents, running, strict=True)
    )
