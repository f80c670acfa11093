"""Selects the best proposed lines that do not overlap, so that each glyph of the page is read once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spotter.arrays import Indices, Mask, Numbers, inked_stretches
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.finder import SURE
from spotter.layout.strips import BAND_PX
from spotter.reader.contest import Contest
from spotter.reader.text_score import ScoredLine

LEAST_ACCURACY = 0.4
"""At a half, a line adds as many wrong characters as it saves from being lost, and losing is the worse fault."""
_COST_OF_A_LINE, _NARROWEST_GLYPH = 0.2, 0.5
"""In glyphs and in bands. Of two equal readings, the one in fewer pieces wins."""
_REACH = 0.42
"""A glyph claims this share of its line's thickness on each side of its middle."""
_REACH_OF_A_FAINT_SINGLE = 0.85
"""What the line finder hardly marked needs room to itself: half across a line, it is a piece of a seal or of ruby."""
_LEAST_REMNANT, _ACCURACY_OF_A_REMNANT = 2, 0.85
"""So many glyphs of a line that lost are still kept where no other line reads them, if the line was this good."""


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
    upright = {number for number, line in enumerate(lines) if line.strip.track.vertical}
    rivals = _rivals(lines, glyphs, clashes)
    winners = Contest(list(map(_merit, worthy)), rivals, _shared_merits(worthy, glyphs, clashes, rivals)).winners(
        upright
    )
    is_kept = np.ones(len(glyphs.owners), bool)
    is_kept[list(clashes)] = False
    owners, overreaches = glyphs.owners.tolist(), glyphs.overreaches.tolist()
    for glyph in sorted(clashes, key=lambda glyph: (owners[glyph] not in winners, overreaches[glyph], glyph)):
        is_kept[glyph] = not any(is_kept[other] for other in clashes[glyph])
    return [
        part
        for number, line in enumerate(lines)
        if number in winners or worthy[number].accuracy > _ACCURACY_OF_A_REMNANT
        for part in _parts(
            line, is_kept[starts[number] : starts[number + 1]], 1 if number in winners else _LEAST_REMNANT
        )
    ]


def _merit(proposal: ScoredLine) -> float:
    """Weigh by the glyphs' area, since rival readings of one place can differ in their number of glyphs."""
    line, thickness = proposal.line, proposal.line.strip.track.thickness
    first, last = line.strip.ends
    own = [span for span in map(line.spans.__getitem__, line.sure_path) if first <= span.centre <= last]
    area = sum([max(span.width / BAND_PX, _NARROWEST_GLYPH) ** 2 for span in own]) or _NARROWEST_GLYPH**2
    if len(line.text) == 1 and line.text.isascii():  # Read as a column, a lone digit would count by its height.
        area = _NARROWEST_GLYPH**2
    return (proposal.accuracy - LEAST_ACCURACY) * area * thickness**2 * (1 - _COST_OF_A_LINE / len(line.sure_path))


def _glyphs(line: GlyphLine, number: int) -> _Glyphs:
    track, spans, columns = line.strip.track, line.cuts.spans[line.sure_path], line.cuts.centres[line.sure_path]
    reach = _REACH_OF_A_FAINT_SINGLE if track.is_single and track.certainty <= SURE else _REACH
    reaches = np.full((len(spans), 2), reach * track.thickness)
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
    """Two lines exclude each other if they cross, or share more than the glyph at which they meet."""
    owners, overreaches, shared = glyphs.owners.tolist(), glyphs.overreaches.tolist(), Counter[tuple[int, int]]()
    for glyph, others in clashes.items():
        shared.update(
            {(owners[glyph], owners[other]) for other in others if not overreaches[glyph] | overreaches[other]}
        )
    rivals: list[set[int]] = [set() for _ in lines]
    for (one, other), count in shared.items():
        do_cross = lines[one].strip.track.vertical != lines[other].strip.track.vertical
        if do_cross or count > 1 or len(lines[one].sure_path) <= 2:
            rivals[one].add(other)
            rivals[other].add(one)
    return rivals


def _shared_merits(
    worthy: list[ScoredLine], glyphs: _Glyphs, clashes: dict[int, set[int]], rivals: list[set[int]]
) -> list[dict[int, float]]:
    """Return for each line the merit of the glyph at which it meets another, which must not count twice."""
    owners, overreaches = glyphs.owners.tolist(), glyphs.overreaches.tolist()
    shared: list[dict[int, float]] = [{} for _ in worthy]
    for glyph, others in clashes.items():
        for other in others:
            one, two = owners[glyph], owners[other]
            if one < two and two not in rivals[one] and not overreaches[glyph] | overreaches[other]:
                shared[one][two] = shared[two][one] = _merit(worthy[two]) / len(worthy[two].line.sure_path)
    return shared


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
