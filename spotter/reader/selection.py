"""Selects the best proposed lines that do not overlap, so that each glyph of the page is read once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spotter.arrays import Indices, Mask, Numbers, inked_stretches
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import BAND_PX
from spotter.reader.text_score import ScoredLine

LEAST_ACCURACY = 0.4
"""At a half, a line adds as many wrong characters as it saves from being lost, and losing is the worse fault."""
_COST_OF_A_LINE = 0.1
"""In glyphs. Of two equal readings, the one in fewer pieces wins."""
_REACH = 0.42
"""A glyph claims this share of its line's thickness on each side of its middle."""
_LEAST_REMNANT = 2
"""In glyphs. So much of a line that lost is still kept, where no other line reads that place."""


class _Glyphs(NamedTuple):
    """The sure glyphs of all the lines, one line's after the other's."""

    owners: Indices
    boxes: Numbers
    overreaches: Mask
    """Whether it lies beyond the ends of its line's track, where it may be a neighbour's."""


def select(proposals: list[ScoredLine]) -> list[GlyphLine]:
    """Return the lines, the best first."""
    worthy = sorted((each for each in proposals if each.accuracy > LEAST_ACCURACY), key=_merit, reverse=True)
    if not worthy:
        return []
    lines = [each.line for each in worthy]
    glyphs = _Glyphs(*map(np.concatenate, zip(*map(_glyphs, lines, range(len(lines))), strict=True)))
    starts = glyphs.owners.searchsorted(np.arange(len(lines) + 1)).tolist()
    clashes = _clashes(glyphs, starts)
    winners = _best_set(list(map(_merit, worthy)), _rivals(lines, glyphs, clashes))
    is_kept = np.ones(len(glyphs.owners), bool)
    is_kept[list(clashes)] = False
    owners, overreaches = glyphs.owners.tolist(), glyphs.overreaches.tolist()
    for glyph in sorted(clashes, key=lambda glyph: (owners[glyph] not in winners, overreaches[glyph], glyph)):
        is_kept[glyph] = not any(is_kept[other] for other in clashes[glyph])
    return [
        part
        for number, line in enumerate(lines)
        for part in _parts(
            line, is_kept[starts[number] : starts[number + 1]], 1 if number in winners else _LEAST_REMNANT
        )
    ]


def _merit(proposal: ScoredLine) -> float:
    """Weigh by area, since rival readings of one place can differ in their number of glyphs."""
    line, thickness = proposal.line, proposal.line.strip.track.thickness
    length = (line.spans[line.sure_path[-1]].end - line.spans[line.sure_path[0]].start) / BAND_PX
    return (proposal.accuracy - LEAST_ACCURACY) * (max(length, 2 * _COST_OF_A_LINE) - _COST_OF_A_LINE) * thickness**2


def _glyphs(line: GlyphLine, number: int) -> _Glyphs:
    track, spans, columns = line.strip.track, line.cuts.spans[line.sure_path], line.cuts.centres[line.sure_path]
    reaches = np.full((len(spans), 2), _REACH * track.thickness)
    reaches[:, int(track.vertical)] = (spans[:, 1] - spans[:, 0]) * (track.thickness / BAND_PX / 2)
    centres, (first, last) = line.points_at(columns), line.strip.ends
    boxes = np.hstack([centres - reaches, centres + reaches])
    return _Glyphs(np.full(len(spans), number), boxes, (columns < first) | (columns > last))


def _clashes(glyphs: _Glyphs, starts: list[int]) -> dict[int, set[int]]:
    """Return for each contested glyph the other lines' glyphs that hold its centre, or whose centre it holds."""
    centres, found = (glyphs.boxes[:, :2] + glyphs.boxes[:, 2:]) / 2, defaultdict(set)
    xs, ys = np.ascontiguousarray(centres.T)
    lows, highs = (
        np.minimum.reduceat(glyphs.boxes[:, :2], starts[:-1]),
        np.maximum.reduceat(glyphs.boxes[:, 2:], starts[:-1]),
    )
    for start, end, (left, top), (right, bottom) in zip(
        starts, starts[1:], lows.tolist(), highs.tolist(), strict=False
    ):
        is_near = (xs > left) & (xs < right) & (ys > top) & (ys < bottom)
        is_near[start:end] = False
        if len(near := np.flatnonzero(is_near)):
            boxes = glyphs.boxes[start:end, None]
            own, others = np.nonzero(((centres[near] > boxes[..., :2]) & (centres[near] < boxes[..., 2:])).all(axis=2))
            for one, other in zip((own + start).tolist(), near[others].tolist(), strict=True):
                found[one].add(other)
                found[other].add(one)
    return found


def _rivals(lines: list[GlyphLine], glyphs: _Glyphs, clashes: dict[int, set[int]]) -> list[set[int]]:
    """Two lines exclude each other if they cross, or if one holds half of the other."""
    owners, overreaches, shared = glyphs.owners.tolist(), glyphs.overreaches.tolist(), Counter[tuple[int, int]]()
    for glyph, others in clashes.items():
        shared.update(
            {(owners[glyph], owners[other]) for other in others if not overreaches[glyph] | overreaches[other]}
        )
    rivals: list[set[int]] = [set() for _ in lines]
    for (one, other), count in shared.items():
        if lines[one].strip.track.vertical != lines[other].strip.track.vertical or 2 * count >= len(
            lines[one].sure_path
        ):
            rivals[one].add(other)
            rivals[other].add(one)
    return rivals


def _best_set(merits: list[float], rivals: list[set[int]]) -> set[int]:
    """Take the best first. Then give up any line whose rivals are together worth more."""

    def free(numbers: list[int], taken: set[int]) -> set[int]:
        added: set[int] = set()
        for number in numbers:
            if rivals[number].isdisjoint(taken) and rivals[number].isdisjoint(added):
                added.add(number)
        return added

    winners = free(list(range(len(merits))), set())
    for number in sorted(winners):
        # The columns across some rows stand or fall together.
        allies = {ally for rival in rivals[number] for ally in rivals[rival] if ally in winners}
        for given_up in ({number}, allies) if number in winners and rivals[number] else ():
            others = free(sorted(set().union(*(rivals[each] for each in given_up))), winners - given_up)
            if sum(merits[each] for each in others) > sum(merits[each] for each in given_up):
                winners = winners - given_up | others
                break
    return winners


def _parts(line: GlyphLine, is_kept: Mask, least_glyphs: int) -> Iterator[GlyphLine]:
    """Yield the stretches of the line's sure glyphs that are kept."""
    if is_kept.all():
        yield from [line] * (len(is_kept) >= least_glyphs)
        return
    spans, centres = line.cuts.spans[line.sure_path], line.cuts.centres
    for first, stop in inked_stretches(is_kept).tolist():
        after, before = spans[first - 1, 1] if first else -np.inf, spans[stop, 0] if stop < len(spans) else np.inf
        if len((part := line.only((centres > after) & (centres < before))).sure_path) >= least_glyphs:
            yield part
