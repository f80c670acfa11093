"""Tightly set characters chain both ways. This proposes the tracks that run across the lines as they were read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.tracks import Track, smooth_middle, stations
from spotter.reader.line_measures import PageContext, mean_log_ps

_GRID_PITCH = 1.45
"""Lines closer than this many thicknesses may be the cross-section of the true ones."""
_LEAST_LINES, _MOST_LOSS_NATS = 3, 0.5
"""So many lines make words crosswise, and those are worth reading unless they score this much worse a character."""


class _Link(NamedTuple):
    """A character of a chain, with its centre along and across the lines that it was read in."""

    text: str
    along: float
    across: float


def crosswise_tracks(doubtful: list[GlyphLine], page: PageContext) -> Iterator[Track]:
    for vertical in (False, True):
        for grid in _grids([line for line in doubtful if line.strip.vertical == vertical and len(line.sure_path) > 1]):
            chains = _crosswise(grid)
            if len(grid) < _LEAST_LINES:  # A table's narrow column.
                is_worth_reading = vertical and (not page.is_vertical or all(line.is_figure for line in grid))
            else:
                crosswise = ["".join(link.text for link in chain) for chain in chains]
                gain = _sense(crosswise, page) - _sense([line.text for line in grid], page)
                is_worth_reading = gain > -_MOST_LOSS_NATS
            if is_worth_reading:
                yield from (_through(chain, grid) for chain in chains)


def _sense(texts: list[str], page: PageContext) -> float:
    return float(np.average(mean_log_ps(texts, page.profile), weights=list(map(len, texts))))


def _grids(lines: list[GlyphLine]) -> list[list[GlyphLine]]:
    """Group lines of one direction that lie tight against each other."""
    grids: list[list[GlyphLine]] = []
    for line in sorted(lines, key=_across):
        if grid := next((grid for grid in grids if _lies_against(grid[-1], line)), None):
            grid.append(line)
        else:
            grids.append([line])
    return grids


def _across(line: GlyphLine) -> float:
    return float(line.strip.track.points[:, 1 - line.strip.vertical].mean())


def _lies_against(last: GlyphLine, line: GlyphLine) -> bool:
    thickness = line.strip.track.thickness
    one, other = (member.strip.track.points[:, int(line.strip.vertical)] for member in (last, line))
    shared = min(one[-1], other[-1]) - max(one[0], other[0])
    return bool(shared > thickness) and _across(line) - _across(last) < _GRID_PITCH * thickness


def _crosswise(grid: list[GlyphLine]) -> list[list[_Link]]:
    """Link each character to the one beside it in the next line."""
    chains: list[list[_Link]] = []
    for line in grid:
        centres = line.points_at(line.cuts.centres[line.sure_path])[:, :: -1 if line.strip.vertical else 1]
        chain_ends = np.array([chain[-1].along for chain in chains] or [np.inf])
        for segment, centre in zip(line.sure_path, centres.tolist(), strict=True):
            link = _Link(line.best_text(segment), *centre)
            distances = np.abs(chain_ends - link.along)
            if distances.min() < line.strip.track.thickness / 2:
                chains[int(distances.argmin())].append(link)
            else:
                chains.append([link])
    return chains


def _through(chain: list[_Link], grid: list[GlyphLine]) -> Track:
    model, thickness = grid[0].strip.track, float(np.median([line.strip.track.thickness for line in grid]))
    # What ran across the old lines runs along the new one.
    along, across = np.array([link.across for link in chain]), np.array([link.along for link in chain])
    ends = along.min() - thickness / 2, along.max() + thickness / 2
    points = smooth_middle(along, across, np.ones(len(along)), thickness, not model.vertical, ends)
    light = np.full(len(stations(ends, thickness)), model.light.mean())
    return Track(points, thickness, not model.vertical, light, model.certainty)
