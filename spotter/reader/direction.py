"""Settles which way tightly set characters run: they chain both ways, but make sense only one way."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from dictionaries.language.ngrams import encode, ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.layout.strips import Strip
from spotter.layout.tangles import rows_of_ink, tangles
from spotter.layout.tracks import Track, smooth_middle, stations

_SENSELESS_LOG_P = -6.3
"""Characters in a random order score about -8 each, and running text about -4."""
_SENSE_GAIN = 0.5
_LEAST_LETTER_SHARE = 0.6
"""Latin letters and digits stand on no grid."""
_GRID_PITCH, _LEAST_LINES = 1.45, 3
"""Lines closer than this many thicknesses may be the cross-section of the true ones."""


class _Link(NamedTuple):
    """A character of a chain, with its centre along and across the lines that it was read in."""

    text: str
    along: float
    across: float


def in_sensible_direction(lines: list[GlyphLine], profile: Profile, vertical: bool | None) -> list[GlyphLine]:
    """Return the lines, with each grid read the way that makes sense. `vertical` settles a tie."""
    for direction in (False, True):
        others = [line for line in lines if line.strip.vertical == direction != vertical and _is_square_type(line)]
        if vertical is None and len(others) >= _LEAST_LINES:
            senses = _log_ps([line.text for line in others], profile)
            others = [
                line for line, log_p in zip(others, senses, strict=True) if log_p < _SENSELESS_LOG_P * len(line.text)
            ]
        for grid in _grids(others):
            chains = _crosswise(grid)
            as_read, crosswise = [line.text for line in grid], ["".join(link.text for link in c) for c in chains]
            gain = (sum(_log_ps(crosswise, profile)) - sum(_log_ps(as_read, profile))) / len("".join(as_read))
            if gain > (_SENSE_GAIN if vertical is None else -_SENSE_GAIN):
                strips = [Strip.cut(grid[0].strip.canvas, _through(chain, grid)) for chain in chains]
                replaced = set(map(id, grid))
                lines = [line for line in lines if id(line) not in replaced] + read_strips(strips, grid[0].alphabet)
    return lines


def untangled(lines: list[GlyphLine], profile: Profile) -> list[GlyphLine]:
    """Where rows and columns cross, read the area's rows of ink instead, if they make more sense."""
    for tangle in tangles([line.strip.track for line in lines]):
        if not (as_read := [line for line in lines if line.strip.track in tangle.tracks]):
            continue
        canvas, known = as_read[0].strip.canvas, as_read[0].alphabet
        ways = [
            read_strips([Strip.cut(canvas, track) for track in tracks], known)
            for vertical in (False, True)
            if (tracks := rows_of_ink(canvas.pixels, tangle, vertical))
        ]
        ways = [way for way in ways if _legibility(way) > _legibility(as_read)]
        best = max([as_read, *ways], key=lambda way: _mean_log_p(way, profile))
        if best is not as_read:
            lines = [line for line in lines if line.strip.track not in tangle.tracks] + best
    return lines


def _legibility(lines: list[GlyphLine]) -> float:
    return sum(line.legibility * len(line.path) for line in lines) / max(1, sum(len(line.path) for line in lines))


def _mean_log_p(lines: list[GlyphLine], profile: Profile) -> float:
    texts = [line.text for line in lines if line.text]
    return sum(_log_ps(texts, profile)) / len("".join(texts)) if texts else -np.inf


def _is_square_type(line: GlyphLine) -> bool:
    return sum(bool(is_cjk_letter(char)) for char in line.text) > max(1, _LEAST_LETTER_SHARE * len(line.text))


def _log_ps(texts: list[str], profile: Profile) -> list[float]:
    """Score each text on its own, all in one table."""
    longest = max(map(len, texts))
    codes = encode("".join(text.ljust(longest) for text in texts)).reshape(len(texts), longest)
    log_p, _ = ngram_model(profile).score_rows(codes)
    return [float(row[: len(text)].sum()) for row, text in zip(log_p, texts, strict=True)]


def _grids(lines: list[GlyphLine]) -> list[list[GlyphLine]]:
    """Group lines of one direction that lie tight against each other."""
    grids: list[list[GlyphLine]] = []
    for line in sorted(lines, key=_across):
        if grid := next((grid for grid in grids if _lies_against(grid[-1], line)), None):
            grid.append(line)
        else:
            grids.append([line])
    return [grid for grid in grids if len(grid) >= _LEAST_LINES]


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
    return Track(points, thickness, not model.vertical, np.full(len(stations(ends, thickness)), model.light.mean()))
