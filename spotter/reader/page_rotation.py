"""Settles how a page is turned, by what reads best."""

from __future__ import annotations

from statistics import fmean

import numpy as np

from spotter.arrays import Pixels
from spotter.glyphs.alphabet import embed
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.network_shapes import crop_segments

_SAMPLE_LINES, _SAMPLE_GLYPHS, _LEAST_GLYPHS = 5, 12, 5
_UPRIGHT_LEGIBILITY = 0.8
"""A page that reads this well as it is needs no trial of the other turns."""
_TURN_GAIN = 0.1
"""In legibility."""


def quarter_turns(lines: list[GlyphLine]) -> int:
    """Return how many quarter turns anticlockwise make the glyphs most legible."""
    tracks = [line.strip.track for line in lines]
    merits = [track.certainty * min(track.characters, _SAMPLE_GLYPHS) for track in tracks]
    sample = [lines[place] for place in np.argsort(merits, kind="stable")[::-1][:_SAMPLE_LINES]]
    if sum(len(line.path) for line in sample) < _LEAST_GLYPHS:
        return 0
    if fmean(line.legibility for line in sample) > _UPRIGHT_LEGIBILITY:
        # Latin on its side is legible too, since columns hold it so; but then no CJK letter stands upright.
        return int(all(line.strip.vertical and line.text.isascii() for line in sample))
    crops = np.concatenate(list(map(_first_glyphs, sample)))
    rankings = (sample[0].alphabet.rank(embed(np.rot90(crops, turns, (1, 2)))) for turns in range(4))
    legibilities = [float(ranking.legibility.mean()) for ranking in rankings]
    return int(np.argmax(legibilities)) if max(legibilities) > legibilities[0] + _TURN_GAIN else 0


def _first_glyphs(line: GlyphLine) -> Pixels:
    return crop_segments(line.strip.ink, line.cuts.spans[line.path[:_SAMPLE_GLYPHS]], line.strip.vertical)
