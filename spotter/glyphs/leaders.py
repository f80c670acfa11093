"""Rows of dots: leaders and blanks to fill in are dropped, and ellipses are counted."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np

from spotter.arrays import Pixels, inked_stretches
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.blocks import Link

OPENING_QUOTES, CLOSING_QUOTES = tuple("「『“"), tuple("」』”")
_MIDDLE_DOTS = "…‥·・ㆍ•"
_DOTS = f"{_MIDDLE_DOTS}._-"
_LEADERS = re.compile(f"[{_DOTS}]{{4,}}(?=[(¥$₩]?[0-9ivxIVX]{{1,4}}[^{_DOTS}]{{0,6}}$)|[.·・ㆍ]{{7,}}|_{{3,}}")
"""Dots before a closing page number or price, more dots than an ellipsis has, and a form's blank."""
_LONG_ELLIPSIS = re.compile("[·・‥]*…[…·・‥]{2,}")
_COUNTED_ODDS = 8.0
"""An ellipsis whose dots were counted is surer than any cut."""
_RIM_PX = 20
"""The outer part of a strip's margin, which no glyph of the line reaches."""
_DOT_ROWS, _DOT_INK = 9, 90
"""The most that a dot is high, and the level that counts as its ink."""
_UNDERLINE_SHARE = 0.8


def without_leaders(line: GlyphLine) -> GlyphLine:
    """Drop the leaders inside a line, and those that begin at its ends."""
    path, (at_start, at_end) = line.path, dotted_ends(line)
    leaders = [path[match.start() : match.end()] for match in _LEADERS.finditer(line.initials)]
    # The line finder leaves leaders out, so dots that run on to the strip's very end are their beginning.
    if at_end:
        leaders.append(_first_dots(line, path[::-1])[::-1])
    if at_start:
        leaders.append(_first_dots(line, path))
    if not any(leaders):
        return line
    kept = np.ones(len(line.spans), bool)
    for segments in filter(None, leaders):
        kept &= (line.cuts.centres < line.spans[segments[0]].start) | (line.cuts.centres > line.spans[segments[-1]].end)
    return line.only(kept)


def dotted_ends(line: GlyphLine) -> tuple[bool, bool]:
    """Whether dots run out of the strip at its start, and at its end."""
    return _holds_dots(line.strip.ink[:, :_RIM_PX]), _holds_dots(line.strip.ink[:, -_RIM_PX:])


def _holds_dots(ink: Pixels) -> bool:
    """Whether the ink is thin, and broken along the line, unlike an underline."""
    inked = ink > _DOT_INK
    return bool(0 < np.count_nonzero(inked.any(axis=1)) <= _DOT_ROWS and inked.any(axis=0).mean() < _UNDERLINE_SHARE)


def _first_dots(line: GlyphLine, segments: list[int]) -> list[int]:
    """Return the first segments that hold only a dot. Names cannot tell: a leader's dot is named in many ways."""

    def is_dot(segment: int) -> bool:
        return _ink_height(line, segment) <= _DOT_ROWS and line.best_text(segment) not in "一ー!"

    return list(takewhile(is_dot, segments))


def without_stray_dots(ordered: list[GlyphLine]) -> list[GlyphLine]:
    """Drop what is left of a leader between a title and its page number, which only the reading order shows."""
    lines = list(ordered)
    for place in range(1, len(lines)):
        if lines[place - 1].placement.link == Link.BLANK and lines[place].is_figure:
            lines[place - 1], lines[place] = _stripped(lines[place - 1], at_end=True), _stripped(lines[place], False)
    # A stretch of a leader may also have been found as a line of its own.
    strays = {
        id(line)
        for title, line, number in zip(lines, lines[1:], lines[2:], strict=False)
        if title.placement.link == line.placement.link == Link.BLANK
        and number.placement.link == Link.NEW_LINE
        and (title.text[-1].isalpha() and not line.text.strip(_MIDDLE_DOTS) and number.text.isdigit())
    }
    return [line for line in lines if id(line) not in strays]


def _stripped(line: GlyphLine, at_end: bool) -> GlyphLine:
    while len(line.path) > 1 and line.best_text(segment := line.path[-1 if at_end else 0]) in _MIDDLE_DOTS:
        dot, centres = line.spans[segment], line.cuts.centres
        shorter = line.only(centres < dot.start if at_end else centres > dot.end)
        if not shorter.sure_path:
            break
        line = shorter
    return line


def with_ellipses_counted(line: GlyphLine) -> GlyphLine:
    """In a long row of dots the cutter cannot tell where each three begin, so the dots are counted."""
    if not (runs := list(_LONG_ELLIPSIS.finditer(line.initials))):
        return line
    spans, odds, kept = line.cuts.spans.copy(), line.cuts.odds.copy(), np.ones(len(line.spans), bool)
    for run in runs:
        first, last = line.path[run.start()], line.path[run.end() - 1]
        # From neighbour to neighbour, since the segments may have left out some dots.
        start = line.spans[line.path[run.start() - 1]].end + 1 if run.start() else max(0, line.spans[first].start)
        end = line.spans[line.path[run.end()]].start - 1 if run.end() < len(line.path) else line.spans[last].end
        darkest = line.strip.ink[:, int(start) : int(end) + 1].max(axis=0, initial=0)
        dots = inked_stretches(darkest > _DOT_INK) + int(start)
        count, named = len(dots) // 3, [segment for segment in range(first, last + 1) if line.best_text(segment) == "…"]
        if 0 < count <= len(named):
            kept[(line.cuts.centres > start) & (line.cuts.centres < end)] = False
            kept[named[:count]], odds[named[:count]] = True, _COUNTED_ODDS
            spans[named[:count]] = dots[: 3 * count].reshape(count, -1)[:, [0, -1]]
    return replace(line, cuts=replace(line.cuts, spans=spans, odds=odds)).only(kept)


def count_ellipses(line: GlyphLine) -> int:
    """Count the unsure ones too: in a long row of dots, no segment is sure."""
    return line.initials.count("…")


def has_thin_ellipses(line: GlyphLine) -> bool:
    """Whether some ellipsis is as thin as a row of dots. Rows of small type in a thick strip are named so too."""
    return any(_ink_height(line, segment) <= 2 * _DOT_ROWS for segment in line.path if line.best_text(segment) == "…")


def _ink_height(line: GlyphLine, segment: int) -> int:
    return int(np.count_nonzero((line.strip.ink[:, line.spans[segment].columns] > _DOT_INK).any(axis=1)))
