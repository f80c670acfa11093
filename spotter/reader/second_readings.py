"""Proposes other readings of the places whose first reading is in doubt."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.finder import SURE
from spotter.layout.inking import Inking
from spotter.layout.strips import Strip
from spotter.layout.tangles import rows_of_ink, tangles
from spotter.layout.tracks import Track
from spotter.reader.combs import comb_tracks
from spotter.reader.crosswise import crosswise_tracks
from spotter.reader.line_measures import FAINT, PageContext
from spotter.reader.text_score import ScoredLine

WORTH_A_TRY = 0.25
"""The chance of being text from which a line is read again. Junk gets no second reading."""
_POOR, _DOUBTFUL, _CLEAR = 0.6, 0.85, 0.96
"""Accuracies. The worse a line reads, the more is tried."""
_SHORT = 2.2
"""In characters. So short a track may run the other way."""
_LEAST_CLEAR_GLYPHS, _LEAST_STEP = 4, 0.4
"""A line is parted where so many glyphs are this much clearer than the rest. Fewer can read well by chance."""
_LEAST_FAINT_GLYPHS = 2
_SMALLER, _BASELINE = 0.87, 0.36
"""Shares of a thickness: of the page's usual one, and from a line's middle down to its baseline."""
_LEAST_BUDGET_PX = 20_000
"""Half a page of strips, so that a page with few lines gets all its tries."""


def second_readings(first: list[ScoredLine], page: PageContext, vertical: bool | None) -> Iterator[Strip]:
    """Yield strips that together cost no more than the first reading did. `vertical` is the user's direction."""
    budget_px = max(_LEAST_BUDGET_PX, sum(each.line.strip.ink.shape[1] for each in first))
    hopeful = sorted((each for each in first if each.on_text > WORTH_A_TRY), key=lambda each: -each.on_text)
    if not hopeful:
        return
    canvas, tracks = hopeful[0].line.strip.canvas, [each.line.strip.track for each in hopeful]
    for tangle in tangles(tracks):
        for direction in (False, True):
            yield from (Strip.cut(canvas, track) for track in rows_of_ink(canvas.pixels, tangle, direction))
    agreeing = (False, True) if vertical is None else (vertical,)
    doubtful = [each.line for each in hopeful if each.accuracy < _DOUBTFUL or each.line.strip.vertical not in agreeing]
    yield from (Strip.cut(canvas, track) for track in crosswise_tracks(doubtful, page))
    yield from (Strip.cut(canvas, track) for track in comb_tracks([each.line for each in hopeful]))
    sure = (each for each in hopeful if each.line.strip.track.certainty > SURE)
    for strip in (strip for each in sure for strip in _other_strips(each, page)):
        yield strip
        if (budget_px := budget_px - strip.ink.shape[1]) < 0:
            return


def parts_at_faint_ink(first: ScoredLine) -> list[Strip]:
    """Return the parts of a line that runs on into show-through, or none. The faint part is judged alone."""
    line = first.line
    is_faint = line.darkness < FAINT * (1 if first.accuracy < _DOUBTFUL else FAINT)
    is_mixed = sum(line.initials[place].isalnum() for place in np.flatnonzero(is_faint)) >= _LEAST_FAINT_GLYPHS
    return [Strip.cut(line.strip.canvas, part) for part in _unlike_parts(line)] if is_mixed else []


def on_its_side(line: GlyphLine, upwards: bool) -> Strip:
    """Return the line's place as level writing that is turned a quarter."""
    track = line.strip.track
    upright = track if track.vertical else _across(track)
    return Strip.cut(line.strip.canvas, upright.turned_on_its_side(upwards))


def may_be_upright(track: Track) -> bool:
    return track.vertical or track.characters < _SHORT


def _other_strips(first: ScoredLine, page: PageContext) -> Iterator[Strip]:
    strip, track = first.line.strip, first.line.strip.track
    inkings = [Inking.BLACK_ONLY] * (strip.is_coloured and first.accuracy < _CLEAR)
    if first.accuracy < _DOUBTFUL and track.light.mean() > 0:
        inkings.append(Inking.LIGHT_FILL)
    if first.accuracy < _POOR:
        inkings += [Inking.OTHER_POLARITY, *[Inking.BRIGHTNESS] * strip.is_coloured]
        inkings += [Inking.LIGHT_FILL, Inking.DARK_FILL] * (not track.is_single)
    yield from (Strip.cut(strip.canvas, track, inking) for inking in dict.fromkeys(inkings))
    if first.accuracy < _CLEAR and first.line.latin_segments and track.thickness < _SMALLER * page.thickness:
        # Small letters without ascenders look like capitals in smaller type. They keep their baseline.
        points = track.points - track.normals * _BASELINE * (page.thickness - track.thickness)
        yield Strip.cut(strip.canvas, replace(track, points=points, thickness=page.thickness))
    if first.accuracy < _CLEAR:
        yield from (Strip.cut(strip.canvas, part) for part in _unlike_parts(first.line))
    if first.accuracy < _POOR and track.vertical and not track.is_single:  # A chart's axis, or a sideways table.
        yield from (on_its_side(first.line, upwards) for upwards in (False, True))
    if first.accuracy < _POOR and track.characters < _SHORT:
        yield Strip.cut(strip.canvas, _across(track))


def _unlike_parts(line: GlyphLine) -> list[Track]:
    """Part a line where it turns faint or illegible: it may run on into show-through, a seal or a border."""
    if len(path := line.path) <= _LEAST_CLEAR_GLYPHS:
        return []
    clarity = line.ranking.legibility[path] * line.darkness
    counts, sums = np.arange(1, len(path)), clarity.cumsum()[:-1]
    steps = abs(sums / counts - (clarity.sum() - sums) / counts[::-1])
    first = 1 + int(np.argmax(steps * np.sqrt(counts * counts[::-1])))  # The likeliest change of the mean.
    clear_glyphs = first if sums[first - 1] / first > clarity.mean() else len(path) - first
    if steps[first - 1] < _LEAST_STEP or clear_glyphs < _LEAST_CLEAR_GLYPHS:
        return []
    track = line.strip.track
    seam = line.strip.distances(np.array(line.spans[path[first - 1]].end + line.spans[path[first]].start) / 2).item()
    if not 0 < seam < track.length:
        return []
    before, after = track.reach
    return [
        replace(track.between(0, seam), reach=(before, 0)),
        replace(track.between(seam, track.length), reach=(0, after)),
    ]


def _across(track: Track) -> Track:
    return Track.across(track.box, not track.vertical, track.light.mean() > 0, track.certainty)
