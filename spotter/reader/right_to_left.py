"""Level headings on a vertical page ran from right to left until the mid-20th century: each letter is a column."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dictionaries.language.ngrams import ngram_model
from dictionaries.language.profiles import Profile
from dictionaries.language.scripts import is_cjk_letter
from spotter.glyphs.glyph_line import GlyphLine
from spotter.layout.blocks import Link

_LEAST_GAIN_NATS = 5.0
"""A name such as 田中 also reads backwards, but is never so much likelier that way."""
_PAGE_VOTE_NATS = 3.0
"""The page's other headings count for or against by at most this."""
_NO_SPACE = -9.0


def with_leftward_rows(ordered: list[GlyphLine], profile: Profile) -> list[GlyphLine]:
    """Reverse the level rows of a vertical page that make far more sense from right to left."""
    if sum(len(line.text) * (1 if line.placement.vertical else -1) for line in ordered) <= 0:
        return ordered
    rows = list(_rows(ordered))
    gains = [_leftward_gain(row, profile) for row in rows]
    found = []
    for row, gain in zip(rows, gains, strict=True):
        vote = min(max(sum(gains) - gain, -_PAGE_VOTE_NATS), _PAGE_VOTE_NATS)
        found += _reversed(row) if gain + vote > _LEAST_GAIN_NATS else row
    return found


def _rows(ordered: list[GlyphLine]) -> Iterator[list[GlyphLine]]:
    start = 0
    for end, line in enumerate(ordered, 1):
        if line.placement.link in (Link.NEW_LINE, Link.RULE) or end == len(ordered):
            yield ordered[start:end]
            start = end


def _letters(line: GlyphLine) -> str:
    return "".join(filter(is_cjk_letter, line.text))


def _leftward_gain(row: list[GlyphLine], profile: Profile) -> float:
    letters = "".join(map(_letters, row))
    if row[0].placement.vertical or len(letters) < 2:
        return 0.0
    model = ngram_model(profile)
    return (model.mean_log_p(letters[::-1]) - model.mean_log_p(letters)) * len(letters)


def _reversed(row: list[GlyphLine]) -> list[GlyphLine]:
    """A page number in the row still runs rightwards. The links stay where they are: they join places, not lines."""
    return [
        replace(_leftwards(line) if len(_letters(line)) > 1 else line, placement=place.placement)
        for line, place in zip(row[::-1], row, strict=True)
    ]


def _leftwards(line: GlyphLine) -> GlyphLine:
    """Return the line on a strip that runs the other way, in which each glyph is still the right way round."""
    strip, mirror = line.strip, round(sum(line.strip.ends))
    ink = np.zeros((len(strip.ink), max(mirror, strip.ink.shape[1]) + 1), np.uint8)
    for segment in line.sure_path:
        columns = line.spans[segment].columns
        glyph = strip.ink[:, columns][:, : mirror - columns.start]
        ink[:, mirror - columns.start - glyph.shape[1] : mirror - columns.start] |= glyph
    turned = line.only(np.array(line.sure_path[::-1]))
    spans, no_spaces = mirror - turned.cuts.spans[:, ::-1], np.full_like(turned.cuts.space, _NO_SPACE)
    cuts = replace(turned.cuts, spans=spans, space=no_spaces)
    return replace(turned, strip=replace(strip, ink=ink, track=strip.track.backwards()), cuts=cuts)
