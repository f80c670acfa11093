"""Reads the ellipses that the line finder takes for leaders, and so leaves out of its tracks."""

from __future__ import annotations

from dataclasses import replace

from spotter.glyphs.glyph_line import GlyphLine
from spotter.glyphs.leaders import CLOSING_QUOTES, OPENING_QUOTES, count_ellipses, dotted_ends
from spotter.glyphs.recognition import read_strips
from spotter.layout.finder import SURE
from spotter.layout.joining import followers, joined
from spotter.layout.strips import Strip
from spotter.layout.tracks import Track

_LONGEST_ELLIPSIS = 14
"""In characters."""
_TRAILING = 3
"""A full stop and two ellipses. Dots that go on beyond these are a leader or a blank."""
_LEAST_LEGIBILITY = 0.5
"""What reads worse is junk or turned, and not worth a second reading."""
_CLEAR_GAP = _TRAILING + 2
"""Dots that lead to other text within so many characters are a short leader."""


def reread_ellipses(lines: list[GlyphLine]) -> list[GlyphLine]:
    return _with_trailing_ones(_with_quoted_ones(lines))


def _with_words(lines: list[GlyphLine]) -> list[GlyphLine]:
    return [line for line in lines if line.text.strip("…‥.·・") and line.strip.track.certainty > SURE]


def _reread(line: GlyphLine, track: Track) -> GlyphLine:
    (longer,) = read_strips([Strip.cut(line.strip.canvas, track, line.strip.inking)], line.alphabet)
    return longer


def _with_quoted_ones(lines: list[GlyphLine]) -> list[GlyphLine]:
    """Read across a long ellipsis inside quotation marks."""
    worded = _with_words(lines)
    if not any(line.text.endswith(OPENING_QUOTES) or line.text.startswith(CLOSING_QUOTES) for line in worded):
        return lines
    replacements: dict[int, GlyphLine | None] = {}
    for line, follower in zip(worded, followers([line.strip.track for line in worded]), strict=True):
        rest = worded[follower.number]
        is_open = line.text.endswith(OPENING_QUOTES) or rest.text.startswith(CLOSING_QUOTES)
        if is_open and follower.gap < _LONGEST_ELLIPSIS and not {id(line), id(rest)} & replacements.keys():
            parts = [line.strip.track, rest.strip.track]
            whole = _reread(line, replace(joined(parts), certainty=max(part.certainty for part in parts)))
            if count_ellipses(whole) > count_ellipses(line) + count_ellipses(rest):
                replacements |= {id(line): whole, id(rest): None}
    return [kept for line in lines if (kept := replacements.get(id(line), line))]


def _with_trailing_ones(lines: list[GlyphLine]) -> list[GlyphLine]:
    """Read a short ellipsis with which a line begins or ends, where it leads to nothing."""
    worded = _with_words(lines)
    ends = [dotted_ends(line) for line in worded]
    if not any(map(any, ends)):
        return lines
    nearest = followers([line.strip.track for line in worded])
    led_to = {follower.number for follower in nearest if follower.gap < _CLEAR_GAP}
    replacements = {}
    for number, (line, (at_start, at_end)) in enumerate(zip(worded, ends, strict=True)):
        track = line.strip.track
        before = _TRAILING * track.thickness * (at_start and number not in led_to)
        after = _TRAILING * track.thickness * (at_end and nearest[number].gap >= _CLEAR_GAP)
        if (before or after) and line.legibility > _LEAST_LEGIBILITY:
            longer = _reread(line, track.between(-before, track.length + after))
            if count_ellipses(longer) > count_ellipses(line) and len(longer.sure_path) > len(line.sure_path):
                replacements[id(line)] = longer
    return [replacements.get(id(line), line) for line in lines]
