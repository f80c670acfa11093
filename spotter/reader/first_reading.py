"""Reads each of the line finder's tracks once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dictionaries.language.profiles import LanguageChoice
from spotter.glyphs.alphabet import Alphabet, alphabet
from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.recognition import read_strips
from spotter.layout.finder import Layout, find_lines
from spotter.layout.strips import Canvas, Strip
from spotter.layout.tracks import Track
from spotter.reader.ellipses import reread_ellipses
from spotter.reader.text_score import usual_legibility

_MOST_CHARACTERS = 40_000
"""Twice what a broadsheet page holds. Lines beyond this are reported as unread, which bounds the work."""
_BATCH_CHARACTERS = 2000
_MARGIN_CHARACTERS = 2
"""What a strip's margins cost."""
_HOPELESS_LEGIBILITY = 0.2
"""If a whole batch of the surest lines reads no better, the page is noise or turned, and the rest is not tried."""
_VERY_SURE, _BEYOND_DOUBT = 0.75, 0.85
"""The line finder's certainties from which a track is reported although no glyph was read in it, or even cut."""


class FirstReading(NamedTuple):
    """The line finder's tracks, each read once."""

    canvas: Canvas
    layout: Layout
    lines: list[GlyphLine]
    """Those with a sure glyph."""
    unread: list[Track]

    def named_with(self, known: Alphabet) -> FirstReading:
        """Rank the glyphs again, once the language is known."""
        lines = (
            replace(each, ranking=known.rank(each.vectors, each.cuts.signs), alphabet=known) for each in self.lines
        )
        return self._replace(lines=[line for line in lines if line.sure_path])


def first_reading(canvas: Canvas, choice: LanguageChoice) -> FirstReading:
    """Read the surest tracks first. Those for which the page's share of work does not suffice stay unread."""
    layout, known, lines = find_lines(canvas.pixels, choice.vertical), alphabet(*choice.profiles), list[GlyphLine]()
    waiting = sorted(layout.tracks, key=lambda track: -track.certainty)
    for number, batch in enumerate(_batches(waiting), 1):
        read = read_strips([Strip.cut(canvas, track) for track in batch], known)
        lines += read
        if number * _BATCH_CHARACTERS >= _MOST_CHARACTERS or usual_legibility(read) < _HOPELESS_LEGIBILITY:
            break
    blank = [line.strip.track for line in lines if _is_illegible(line)]
    unread = [track for track in (*blank, *waiting[len(lines) :]) if track.certainty > _VERY_SURE]
    return FirstReading(canvas, layout, [line for line in reread_ellipses(lines) if line.sure_path], unread)


def _is_illegible(line: GlyphLine) -> bool:
    """In a bar code or an ornament, the cutter finds not even a doubtful glyph."""
    track = line.strip.track
    return not line.sure_path and not track.is_single and (bool(line.spans) or track.certainty > _BEYOND_DOUBT)


def _batches(tracks: list[Track]) -> Iterator[list[Track]]:
    start, characters = 0, 0.0
    for end, track in enumerate(tracks, 1):
        characters += track.characters + _MARGIN_CHARACTERS
        if characters > _BATCH_CHARACTERS or end == len(tracks):
            yield tracks[start:end]
            start, characters = end, 0.0
