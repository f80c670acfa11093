"""A table that is printed sideways is turned as a whole, also where a cell's digits read well either way up."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from spotter.boxes import Box, union
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.strips import Strip
from spotter.reader.second_readings import WORTH_A_TRY, may_be_upright, on_its_side
from spotter.reader.text_score import ScoredLine

_LEAST_LINES, _LEAST_ACCURACY = 3, 0.7
"""So many lines must read this well on their sides. Fewer are the labels of a chart's axes."""


class TurnedRegion(NamedTuple):
    box: Box
    upwards: bool

    def holds(self, line: GlyphLine) -> bool:
        return self.box.overlap(line.strip.track.box) > 0.5

    def is_turn_of(self, line: GlyphLine) -> bool:
        return line.strip.track.on_its_side and line.strip.track.runs_upwards == self.upwards and self.holds(line)

    def unturned(self, proposals: list[ScoredLine]) -> Iterator[Strip]:
        """Yield, in the region's turn, the places in it that are not read so yet."""
        turned = [each.line.strip.track.box for each in proposals if self.is_turn_of(each.line)]
        for line in (each.line for each in proposals if each.on_text > WORTH_A_TRY and self.holds(each.line)):
            track = line.strip.track
            if may_be_upright(track) and all(track.box.overlap(box) < 0.5 for box in turned):
                turned.append(track.box)
                yield on_its_side(line, self.upwards)


def turned_regions(proposals: list[ScoredLine]) -> Iterator[TurnedRegion]:
    """Yield the box around the lines that are turned left, and the box around those that are turned right."""
    # Latin letters and digits also lie on their sides in a column, and so show nothing.
    turned = [
        each.line.strip.track
        for each in proposals
        if each.line.strip.track.on_its_side and each.accuracy > _LEAST_ACCURACY and not each.line.text.isascii()
    ]
    for upwards in (False, True):
        tracks = [track for track in turned if track.runs_upwards == upwards]
        if len(tracks) >= _LEAST_LINES and (box := union(track.box for track in tracks)):
            yield TurnedRegion(box.widened(round(tracks[0].thickness)), upwards)
