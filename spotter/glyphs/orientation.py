"""Settles how a page is turned, and which way a square grid of characters runs, by what reads best."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from spotter.glyphs.alphabet import Alphabet, embed
from spotter.glyphs.cells import CellLine, read_strips
from spotter.glyphs.geometry import crop_cells
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track, smooth_middle, stations

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 5, 12
_UPRIGHT_LEGIBILITY = 0.8
"""A page that reads this well as it is needs no trial of the other turns."""
_TURN_GAIN = 0.1
_SENSELESS_LOG_P = -6.3
"""Characters in a random order score about -8 each, and running text about -4."""
_SENSE_GAIN = 0.5
_GRID_PITCH = 1.45
"""Lines closer than this many thicknesses may be the cross-section of the true ones."""


def quarter_turns(canvas: Canvas, tracks: list[Track], known: Alphabet) -> int:
    """Return how many quarter turns anticlockwise make the glyphs most legible."""
    longest = sorted(
        tracks, key=lambda track: -track.certainty * min(track.length / track.thickness, _SAMPLE_CHARACTERS)
    )
    sample = read_strips([Strip.cut(canvas, _beginning(track)) for track in longest[:_SAMPLE_LINES]], known)
    if sum(len(line.path) for line in sample) < 5:
        return 0
    # Latin on its side is legible too, since columns hold it so; but then no CJK letter stands upright.
    lying = [line.strip.vertical and line.text.isascii() for line in sample]
    if np.mean([line.legibility for line in sample]) > _UPRIGHT_LEGIBILITY:
        return int(all(lying))
    crops = np.concatenate(
        [crop_cells(line.strip.ink, line.cuts.spans[line.path], line.strip.vertical) for line in sample]
    )
    rankings = [known.rank(embed(np.rot90(crops, turns, (1, 2)))) for turns in range(4)]
    scores = [float(np.exp(ranking.log_p[:, 0] + ranking.log_sound).mean()) for ranking in rankings]
    return int(np.argmax(scores)) if max(scores) > scores[0] + _TURN_GAIN else 0


def _beginning(track: Track) -> Track:
    count = max(2, int(np.count_nonzero(track.distances < _SAMPLE_CHARACTERS * track.thickness)))
    return replace(track, points=track.points[:count], light=track.light[:count])


def in_sensible_direction(lines: list[CellLine], profile: Profile, vertical: bool | None) -> list[CellLine]:
    """Characters on a square grid chain both ways, but make sense only one way. `vertical` settles a tie."""
    suspects = [
        line
        for line in lines
        if sum(map(bool, map(is_cjk_letter, line.text))) > max(1, 0.6 * len(line.text))
        and (_sense([line.text], profile) < _SENSELESS_LOG_P if vertical is None else line.strip.vertical != vertical)
    ]
    for direction in (False, True):
        for block in _tight_blocks([line for line in suspects if line.strip.vertical == direction]):
            chains = _crosswise(block)
            texts = ["".join(text for text, _ in chain) for chain in chains]
            gain = _sense(texts, profile) - _sense([line.text for line in block], profile)
            if gain > (_SENSE_GAIN if vertical is None else -_SENSE_GAIN):
                strips = [Strip.cut(block[0].strip.canvas, _through(chain, block)) for chain in chains]
                replaced = set(map(id, block))
                lines = [line for line in lines if id(line) not in replaced] + read_strips(strips, block[0].alphabet)
    return lines


Chain = list[tuple[str, tuple[float, float]]]
"""Characters with their centres."""


def _sense(texts: list[str], profile: Profile) -> float:
    return float(np.average([ngram_model(profile).mean_log_p(text) for text in texts], weights=list(map(len, texts))))


def _tight_blocks(lines: list[CellLine]) -> list[list[CellLine]]:
    def across(line: CellLine) -> float:
        return float(line.strip.track.points[:, 1 - line.strip.vertical].mean())

    blocks: list[list[CellLine]] = []
    for line in sorted(lines, key=across):
        track, axis = line.strip.track, int(line.strip.vertical)
        for block in blocks:
            last = block[-1].strip.track
            shared = min(track.points[-1, axis], last.points[-1, axis]) - max(
                track.points[0, axis], last.points[0, axis]
            )
            if shared > track.thickness and across(line) - across(block[-1]) < _GRID_PITCH * track.thickness:
                block.append(line)
                break
        else:
            blocks.append([line])
    return [block for block in blocks if len(block) > 2]


def _crosswise(block: list[CellLine]) -> list[Chain]:
    """Link each character to the one beside it in the next line."""
    axis, chains = int(block[0].strip.vertical), list[Chain]()
    for line in block:
        track = line.strip.track
        centres = track.at(line.strip.distances(line.cuts.spans[line.sure_path].mean(axis=1)))[0]
        ends = np.array([chain[-1][1][axis] for chain in chains] or [np.inf])
        for cell, centre in zip(line.sure_path, centres.tolist(), strict=True):
            nearest = int(np.abs(ends - centre[axis]).argmin())
            if abs(ends[nearest] - centre[axis]) < 0.5 * track.thickness:
                chains[nearest].append((line.best_text(cell), tuple(centre)))
            else:
                chains.append([(line.best_text(cell), tuple(centre))])
    return chains


def _through(chain: Chain, block: list[CellLine]) -> Track:
    model = block[0].strip.track
    vertical, thickness = not model.vertical, float(np.median([line.strip.track.thickness for line in block]))
    along, across = np.array([centre for _, centre in chain]).T[:: -1 if vertical else 1]
    ends = along.min() - thickness / 2, along.max() + thickness / 2
    points = smooth_middle(along, across, np.ones(len(along)), thickness, vertical, ends)
    return Track(points, thickness, vertical, np.full(len(stations(ends, thickness)), model.light.mean()))
