"""Proposes the digits of a form's row of boxes as one line, where the line finder marked each alone."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median

import numpy as np

from spotter.boxes import union
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.tracks import Track

_LEAST_BOXES = 5
_WIDEST_BOX, _MOST_ASIDE = 1.9, 0.25
"""In thicknesses. A table's cells are wider."""


def comb_tracks(lines: list[GlyphLine]) -> Iterator[Track]:
    alone = [line.track for line in lines if len(line.text) == 1 and line.text.isascii() and line.text.isalnum()]
    rows: list[list[Track]] = []
    for track in sorted(alone, key=lambda track: track.box.left):
        if row := next((row for row in rows if _is_next_box(row[-1], track)), None):
            row.append(track)
        else:
            rows.append([track])
    for row in rows:
        if len(row) >= _LEAST_BOXES and (box := union(track.box for track in row)):
            yield Track.across(box, False, row[0].light.mean() > 0, median(track.certainty for track in row))


def _is_next_box(last: Track, track: Track) -> bool:
    along, aside = (track.points.mean(axis=0) - last.points.mean(axis=0)) / np.maximum(last.thickness, track.thickness)
    return bool(along < _WIDEST_BOX and abs(aside) < _MOST_ASIDE)
