"""Reads a doubtful line in other ways."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.layout.finder import SURE
from spotter.layout.inking import Inking
from spotter.layout.strips import Strip
from spotter.layout.tracks import Track
from spotter.reader.text_score import DOUBTFUL, usual_legibility

_CLEAR = 0.93
"""A coloured line less legible than this may have a seal on it."""
_GAIN_A_GLYPH = 0.04
"""In legibility. Of several tries, one is a little better by chance."""
_WORTHLESS = 0.35
"""A glyph that is less legible counts against a reading."""
_WHOLE_GLYPH_PX = 24
_SHORT = 2.2
"""In characters. So short a track may run the other way."""
_LEAST_BUDGET_PX = 20_000
"""Half a page of strips, so that a page with few lines gets all its tries."""


def retry_doubtful(lines: list[GlyphLine]) -> list[GlyphLine]:
    """Return each line in its best reading. The tries cost no more than the first reading did."""
    budget_px = max(_LEAST_BUDGET_PX, sum(line.strip.ink.shape[1] for line in lines))
    usual, best = usual_legibility(lines), list(lines)
    for place, line in sorted(enumerate(lines), key=lambda numbered: -numbered[1].strip.track.certainty):
        if budget_px > 0 and line.strip.track.certainty > SURE and (strips := list(_other_strips(line, usual))):
            budget_px -= sum(strip.ink.shape[1] for strip in strips)
            rival = max(read_strips(strips, line.alphabet), key=_merit)
            if _merit(rival) > _merit(line) + _GAIN_A_GLYPH * (1 + len(line.path)):
                best[place] = rival
    return best


def _merit(line: GlyphLine) -> float:
    """Count the legible glyphs less the illegible, so that a reading cannot win by leaving glyphs out."""
    glyphs = sum(min(1.0, line.spans[segment].width / _WHOLE_GLYPH_PX) for segment in line.path)
    return (line.legibility - _WORTHLESS) * glyphs


def _other_strips(line: GlyphLine, usual: float) -> Iterator[Strip]:
    canvas, track = line.strip.canvas, line.strip.track
    if line.strip.is_coloured and line.legibility < _CLEAR:
        yield Strip.cut(canvas, track, Inking.BLACK_ONLY)
    if line.legibility >= DOUBTFUL * usual:
        return
    yield Strip.cut(canvas, track, Inking.OTHER_POLARITY)
    if line.strip.is_coloured:
        yield Strip.cut(canvas, track, Inking.BRIGHTNESS)
    if track.vertical and not track.is_single:  # A chart's axis or a table's head, turned on its side.
        yield Strip.cut(canvas, replace(track, on_its_side=True))
        yield Strip.cut(canvas, replace(track.backwards(), on_its_side=True))
    if track.characters < _SHORT:
        yield Strip.cut(canvas, Track.across(track.box, not track.vertical, track.light.mean() > 0, track.certainty))
