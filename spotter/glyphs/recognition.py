"""Runs the glyph model on strips."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import median

import numpy as np

from spotter.glyphs.alphabet import Alphabet, embed
from spotter.glyphs.cutting import Cuts, cut
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.leaders import with_ellipses_counted, without_leaders
from spotter.glyphs.network_shapes import crop_segments
from spotter.layout.finder import SURE
from spotter.layout.strips import BAND_PX, Strip

_MISFIT_SIZE, _MISFIT_MIDDLE = 0.11, 0.08
"""A strip whose band is further off than this, in log size or in bands, is cut again. Training mostly saw less."""
_MOST_RESIZING = 0.5
"""In log size."""
_SMOOTHING_PX = 2.5 * BAND_PX
"""A line's middle at one place is a mean over the glyphs about this near, since one glyph may stand high or low."""
_MOST_ANCHORS = 60
_VOUCHED_NATS = 1.5


def read_strips(strips: list[Strip], alphabet: Alphabet) -> list[GlyphLine]:
    """Cut the strips, and rank all their segments in one batch."""
    if not strips:
        return []
    fitted = [_fitted(strip) for strip in strips]
    vectors = embed(np.concatenate([crop_segments(strip.ink, cuts.spans, strip.vertical) for strip, cuts in fitted]))
    ranking = alphabet.rank(vectors, np.concatenate([cuts.signs for _, cuts in fitted]))
    lines, start = [], 0
    for strip, cuts in fitted:
        part = slice(start, start + len(cuts.spans))
        line = _without_neighbours(GlyphLine(strip, cuts, vectors[part], ranking.only(part), alphabet))
        lines.append(with_ellipses_counted(without_leaders(line)))
        start = part.stop
    return lines


def _fitted(strip: Strip) -> tuple[Strip, Cuts]:
    """The cutter sees the glyphs larger than the line finder did, and may know their size and place better."""
    cuts = cut(strip)
    if len(cuts.odds) and cuts.odds.max() < 0 and strip.track.certainty > SURE:
        # The line finder saw the place among its neighbours: a dash in a table, which alone looks like a scratch.
        cuts = replace(cuts, odds=cuts.odds + _VOUCHED_NATS)
    is_sure = cuts.odds > 0
    centres = cuts.centres[is_sure]
    if len(centres) < 2:  # One glyph alone cannot show it.
        return strip, cuts
    log_size, anchors = median(cuts.log_size[is_sure].tolist()), centres[:: 1 + len(centres) // _MOST_ANCHORS]
    nearness = np.exp(-np.square((anchors[:, None] - centres) / _SMOOTHING_PX))
    middles = nearness @ cuts.middle[is_sure] / nearness.sum(axis=1)
    if abs(log_size) < _MISFIT_SIZE and np.abs(middles).max() < _MISFIT_MIDDLE:
        return strip, cuts
    strip = strip.refitted(anchors, middles, math.exp(min(max(log_size, -_MOST_RESIZING), _MOST_RESIZING)))
    return strip, cut(strip)


def _without_neighbours(line: GlyphLine) -> GlyphLine:
    first, last = line.strip.claimed
    is_claimed = (line.cuts.centres > first) & (line.cuts.centres < last)
    return line if is_claimed.all() else line.only(is_claimed)
