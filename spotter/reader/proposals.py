"""Proposes other readings of the places whose first reading is in doubt."""

from __future__ import annotations

from collections.abc import Iterator

from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.inking import Inking
from spotter.layout.strips import Strip
from spotter.layout.tangles import rows_of_ink, tangles
from spotter.layout.tracks import Track
from spotter.reader.crosswise import crosswise_tracks
from spotter.reader.line_measures import PageContext
from spotter.reader.text_score import ScoredLine

_WORTH_A_TRY = 0.25
"""The chance of being text from which a line is read again. Junk gets no second reading."""
_POOR, _DOUBTFUL, _CLEAR = 0.6, 0.85, 0.96
"""Accuracies. The worse a line reads, the more is tried."""
_SHORT = 2.2
"""In characters. So short a track may run the other way."""
_LEAST_BUDGET_PX = 20_000
"""Half a page of strips, so that a page with few lines gets all its tries."""


def other_readings(first: list[ScoredLine], page: PageContext, vertical: bool | None) -> Iterator[Strip]:
    """Yield strips that together cost no more than the first reading did. `vertical` is the user's direction."""
    budget_px = max(_LEAST_BUDGET_PX, sum(each.line.strip.ink.shape[1] for each in first))
    hopeful = sorted((each for each in first if each.on_text > _WORTH_A_TRY), key=lambda each: -each.on_text)
    if not hopeful:
        return
    canvas, tracks = hopeful[0].line.strip.canvas, [each.line.strip.track for each in hopeful]
    for tangle in tangles(tracks):
        for direction in (False, True):
            yield from (Strip.cut(canvas, track) for track in rows_of_ink(canvas.pixels, tangle, direction))
    agreeing = (False, True) if vertical is None else (vertical,)
    doubtful = [each.line for each in hopeful if each.accuracy < _DOUBTFUL or each.line.strip.vertical not in agreeing]
    yield from (Strip.cut(canvas, track) for track in crosswise_tracks(doubtful, page))
    for strip in (strip for each in hopeful for strip in _other_strips(each)):
        yield strip
        if (budget_px := budget_px - strip.ink.shape[1]) < 0:
            return


def on_its_side(line: GlyphLine, upwards: bool) -> Strip:
    """Return the line's place as level writing that is turned a quarter."""
    track = line.strip.track
    upright = track if track.vertical else _across(track)
    return Strip.cut(line.strip.canvas, upright.turned_on_its_side(upwards))


def may_be_upright(track: Track) -> bool:
    return track.vertical or track.characters < _SHORT


def _other_strips(first: ScoredLine) -> Iterator[Strip]:
    strip, track = first.line.strip, first.line.strip.track
    inkings = [Inking.BLACK_ONLY] * (strip.is_coloured and first.accuracy < _CLEAR)
    if first.accuracy < _DOUBTFUL and track.light.mean() > 0:
        inkings.append(Inking.LIGHT_FILL)
    if first.accuracy < _POOR:
        inkings += [Inking.OTHER_POLARITY, *[Inking.BRIGHTNESS] * strip.is_coloured]
        inkings += [Inking.LIGHT_FILL, Inking.DARK_FILL] * (not track.is_single)
    yield from (Strip.cut(strip.canvas, track, inking) for inking in dict.fromkeys(inkings))
    if first.accuracy < _POOR and track.vertical and not track.is_single:  # A chart's axis, or a sideways table.
        yield from (on_its_side(first.line, upwards) for upwards in (False, True))
    if first.accuracy < _POOR and track.characters < _SHORT:
        yield Strip.cut(strip.canvas, _across(track))


def _across(track: Track) -> Track:
    return Track.across(track.box, not track.vertical, track.light.mean() > 0, track.certainty)
